"""Linear algebra, polynomials and modules over GF(2) and GF(4)."""

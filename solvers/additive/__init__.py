"""Builds additive codes over GF(4), and chooses the letters and coset that make a DNA code of one."""

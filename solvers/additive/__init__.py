"""Builds additive codes over GF(4), and chooses the letters and coset that make a DNA code of one.

An additive code is a set of words that is closed under XOR. It is held as a basis, in the form that
`solvers.algebra.gf2` describes, and its dimension is always counted over GF(2). The way to a DNA code is:

1. `symmetry_kinds` draws the kind of group for the code to keep. `construction` draws such a group from the
   maps of `monomials`, and a cut from `cutting`.
2. `building` finds a large code that the group keeps, directly or by its `parity_checks`.
3. `coset_choice` renames the letters and picks a coset, so that many words meet the instance's constraints.
   It uses `letters`, and on small codes also `letter_annealing`.

The solver in `linear` decides which of these to do next.
"""

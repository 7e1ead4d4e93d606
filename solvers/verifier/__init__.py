"""Checks codes, sharing no logic with the solvers."""

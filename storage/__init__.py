"""Codes and campaigns in SQLite or Postgres. Imports neither Ray nor numba."""

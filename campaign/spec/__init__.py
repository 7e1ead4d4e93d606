"""Reads and checks campaign files."""

"""Decides what runs next from stored state alone, with no Ray, SQL or clock."""

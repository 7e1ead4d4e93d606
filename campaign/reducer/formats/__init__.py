"""The formats in which bounds and tables are printed."""

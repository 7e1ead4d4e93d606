"""Search for, verify and tabulate DNA codes."""

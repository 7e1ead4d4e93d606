"""The reducer: turns stored codes into bounds and tables, and compares them with published figures."""

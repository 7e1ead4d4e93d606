"""The reducer: stored codes become bounds and tables, beside the published figures."""

"""`solve`: one instance, in this process on one core."""

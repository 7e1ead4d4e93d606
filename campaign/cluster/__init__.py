"""The only package that uses Ray: starting and joining it, its nodes, and the tasks that run on them."""

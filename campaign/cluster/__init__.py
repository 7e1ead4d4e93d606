"""All that knows Ray: starting and joining it, its nodes, and the tasks that run on them."""

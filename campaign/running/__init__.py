"""Runs a campaign: its lease, the driver's loop, progress and status. Importing it loads no Ray."""

"""What the commands do outside a campaign, each in a module named after its command, and shared measuring."""

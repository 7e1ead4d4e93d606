"""What the commands do, each in a module or folder named after its command.

`launch`, `resume`, `status` and `stop` are in `campaign.running`.
"""

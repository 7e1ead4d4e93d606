"""`check-pool`: whether samples can be told apart in one sequencing run.

A *read* is numbered 0 for the first index and 1 for the second, unless a docstring says otherwise. Two
indexes *clash* if one sequenced index could be within the allowed mismatches of both. A *reading* is one way
to understand the sample sheets, and a *doubt* is another reading that they leave possible.
"""

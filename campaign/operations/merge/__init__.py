"""`merge`: copies campaigns and codes from other databases into one.

The other databases are the *sources*, and the one that is written is the *target*. In `combining.py`, *ours*
is the target's copy of a campaign and *theirs* is a source's.
"""

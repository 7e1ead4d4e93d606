"""What a sample sheet says about how its indexes are read: cycles, masks, mismatches and orientation.

In these modules `read` is 0 for the first index and 1 for the second. A `place` is the text with which a
message says where something stands, such as "line 7".
"""

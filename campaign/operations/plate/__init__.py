"""`plate`: designs a plate of indexes, or picks wells from a kit, so that small groups can be pooled.

A *group* is a number of consecutive wells that are pooled. A *column* is all the i7s of a plate, or all
its i5s, which are the *reads* 0 and 1. `colours.py` defines needs, signals and demands.
"""

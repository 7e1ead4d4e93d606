"""Word lists as people save them: reading every form, and writing ours.

A file is read in three steps. `formats/` turns it into an `InputTable`, which is rows of cells. `layout.py`
finds the table's header and its columns of words. Then `collecting.py` takes out the words of a code, or
`samples.py` the samples of a pool.

In this package a *cell* is the text in one row and column of a user's table. Columns are counted from 0 and
lines from 1. An *aside* is a comment or markup, and a *note* tells the user what was passed over or assumed.
An argument `shortest` is the fewest letters that count as a word.
"""

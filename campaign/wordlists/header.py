"""Tells the header of a table from its titles and its first row of words."""

import re
from collections import Counter

from campaign.wordlists import headings
from campaign.wordlists.alphabet import UNAMBIGUOUS_LENGTH, Alphabet
from campaign.wordlists.columns import sound
from campaign.wordlists.rows import Row

# A second line of a header gives directions or types: "5'-3'", "string".
_SUBHEADING = re.compile(r"5.*3|\(.*\)|string|text|categorical", re.IGNORECASE)


def find_header(sample: list[Row], dna: list[int], alphabet: Alphabet, loose: bool) -> tuple[Row | None, int]:
    """Returns the header of a table, or None if it has none, and the line at which its data starts.

    `sample` is the table's first rows with their comments, since the header may be a comment. `dna` are the
    columns that mostly hold DNA. `loose` says that the rows were cut at spaces.
    """
    rows = [row for row in sample if not row.aside]
    columns = sound(dna, rows, alphabet) or dna
    first = _first_row(rows, columns, alphabet)
    later = sound(columns, [row for row in rows if row.line > first.line], alphabet)
    if later and all(first.at(each) and not alphabet.resembles_word(first.at(each)) for each in later):
        # That was a title or a header with DNA in it, which is reported when the rows are read.
        first, columns = _first_row(rows, later, alphabet), later
    above = [row for row in sample if row.line < first.line]
    below = [row for row in rows if row.line >= first.line]
    widths = {row.width for row in below}
    width = max(widths)

    def covers(row: Row) -> bool:
        return all(any(map(str.isalnum, row.at(each))) for each in columns)

    for row in reversed(above):
        titled = [i for i, cell in enumerate(row.cells) if headings.is_barcode(cell)]
        over_dna = any(alphabet.resembles_word(each.at(i)) for i in titled for each in below)
        wide = row.width == width or (not loose and row.width > 1 and (not row.aside or row.width > width))
        if over_dna and wide and width > 1 and not loose and (covers(row) or row.width > len(columns) + 1):
            data = (each for each in rows if each.line > row.line and not _is_subheading(each, titled))
            return row, min(next(data, first).line, first.line)
    for row in [row for row in above if not row.aside][-1:] + above[-1:]:
        wide = (
            row.width in widths if loose else row.width == width or (not row.aside and width > len(columns))
        )
        if wide and (covers(row) or is_plate_header(row, columns)):
            return row, first.line
    return None, first.line


def _is_subheading(row: Row, columns: list[int]) -> bool:
    """Whether a row below the header continues it: it has no first cell, or gives directions or types."""
    return not row.cells[0] or any(_SUBHEADING.fullmatch(row.at(each).strip("'")) for each in columns)


def _first_row(rows: list[Row], columns: list[int], alphabet: Alphabet) -> Row:
    """The first row with a word, even a faulty one.

    A short word such as "A" counts only in a row of the usual width, since it may be the start of a title.
    """
    cells = (row.at(each) for row in rows for each in columns)
    lengths = Counter(alphabet.length(cell) for cell in cells if alphabet.is_dna(cell))
    n = lengths.most_common(1)[0][0] if lengths else 0
    width = Counter(row.width for row in reversed(rows)).most_common(1)[0][0]

    def opens(row: Row, cell: str) -> bool:
        if headings.is_barcode(cell) and any(map(headings.is_name, row.cells)):
            return False
        if len(cell) == n and alphabet.is_word(cell) and cell.islower():
            return True
        if not alphabet.resembles_word(cell):
            return False
        if len(cell) >= min(n, UNAMBIGUOUS_LENGTH):
            return True
        return row.width == width and not headings.is_barcode(cell) and not is_plate_header(row, columns)

    return next((row for row in rows if any(opens(row, row.at(each)) for each in columns)), rows[0])


def is_plate_header(row: Row, columns: list[int] | tuple[int, ...]) -> bool:
    """Whether the columns are headed 1, 2, 3 or A, B, C, as on the map of a plate."""
    titles = [row.at(each).lstrip("0") for each in columns]
    if all(title.isdecimal() and len(title) < 3 for title in titles):
        numbers = list(map(int, titles))
    elif all(len(title) == 1 and title.isupper() for title in titles):
        numbers = list(map(ord, titles))
    else:
        return False
    return len({number - each for number, each in zip(numbers, columns, strict=True)}) == 1

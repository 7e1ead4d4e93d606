"""Finds the name that goes with each word of a table."""

import re
from collections.abc import Callable

from campaign.wordlists import headings
from campaign.wordlists.layout import Layout, Shape
from campaign.wordlists.rows import Row

Namer = Callable[[Row, int], str]
"""Gives the name of the word in a row and column."""


def find_namer(layout: Layout, loose: bool) -> Namer | None:
    """Returns the function that names each word of the layout, or None if the words have no names.

    `loose` says that the rows were cut at spaces, so that a name may fill several cells.
    """
    others = [each for each in layout.others if each not in layout.columns]
    if layout.shape is Shape.PLATE:
        return lambda row, column: _well(row.at(others[0]) if others else "", layout.heading(column))
    if not others:
        across = layout.header and len(layout.columns) > 1 and layout.shape is Shape.COLUMNS
        return (lambda _, column: layout.heading(column)) if across else None
    own = name_columns(layout)
    if loose and layout.header is None and len(set(own.values())) == 1:
        return lambda row, _: " ".join(filter(None, map(row.at, others)))
    return lambda row, column: row.at(own[column])


def name_columns(layout: Layout) -> dict[int, int]:
    """Returns, for each column of words, the column of their names. The layout must have other columns.

    Tables that stand side by side each have their own column of names.
    """
    others = [each for each in layout.others if each not in layout.columns]
    main = min(others, key=lambda each: (headings.name_rank(layout.heading(each)), each in layout.dna))
    first = min({*layout.columns, *(each for each in layout.dna if each not in layout.others)})

    def own(column: int) -> int:
        twin = column + main - first
        return twin if twin in others and _stem(layout.heading(twin)) == _stem(layout.heading(main)) else main

    return {column: own(column) for column in layout.columns}


def _stem(heading: str) -> str:
    """Returns the letters of a heading in lower case, so that Name, Name 2 and Name.1 are the same."""
    return re.sub(r"[\W\d_]", "", heading).casefold()


def _well(label: str, heading: str) -> str:
    """Returns the name of a well, such as A1, from the label of its row and the heading of its column."""
    letter, number = (label, heading) if heading.isdecimal() else (heading, label)
    return f"{letter}{number}" if len(letter) == 1 else f"{label} {heading}".strip()

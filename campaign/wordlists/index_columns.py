"""Decides which columns of a sheet are the indexes of its samples, and which index each of them is."""

from dataclasses import replace

from campaign.errors import InputError
from campaign.wordlists import headings
from campaign.wordlists.alphabet import UNMISTAKABLE_LENGTH, Alphabet
from campaign.wordlists.layout import Layout, Shape
from campaign.wordlists.naming import name_columns
from campaign.wordlists.rows import InputTable, Row
from campaign.wordlists.settings.values import BLANKS
from campaign.wordlists.word_list import shorten

NO_INDEX = BLANKS | {"noindex", "no index"}
"""What sample sheets write, in any case, in the place of an index."""

_READ_NAMES = {"i7": 0, "i1": 0, "index1": 0, "i5": 1, "i2": 1, "index2": 1}
_READ_NUMBERS = {"1": 0, "2": 1}
_READ_NUMBER_HEADINGS = ("indexreadnumber", "indexread")


def are_two_indexes(layout: Layout) -> bool:
    """Whether the layout's columns of words are the first and the second index of each sample.

    That is so only if the headings say it, or if there are none and the columns can be nothing else. Two
    lists side by side, a barcode beside a spacer, or two versions of one index would look safe as pairs when
    they are not.
    """
    if len(layout.columns) != 2 or layout.shape is not Shape.COLUMNS:
        return False
    named = any(each not in layout.columns for each in layout.others)
    side_by_side = named and len(set(name_columns(layout).values())) > 1
    if layout.header is None:
        return not side_by_side
    first, second = map(layout.heading, layout.columns)
    # Each of an i7 and an i5 may have a name of its own.
    by_adapter = headings.is_second_index(first) != headings.is_second_index(second)
    return headings.are_index_pair(first, second) and (by_adapter or not side_by_side)


def in_read_order(layout: Layout) -> Layout:
    """The layout with the i7 before the i5, where the headings tell them apart. Forward is the i7."""
    read_of = headings.direction_read if are_named_by_direction(layout) else headings.index_read
    first, second = (read_of(layout.heading(each)) for each in layout.columns)
    swapped = (first == 1 and second != 1) or (second == 0 and first != 0)
    return replace(layout, columns=layout.columns[::-1]) if swapped else layout


def are_named_by_direction(layout: Layout) -> bool:
    """Whether the two indexes are only called forward and reverse. Labs differ on which is then the i7."""
    titles = list(map(layout.heading, layout.columns))
    unnumbered = all(headings.index_read(each) is None for each in titles)
    return unnumbered and set(map(headings.direction_read, titles)) == {0, 1}


def with_empty_index(layout: Layout) -> Layout:
    """Returns a layout of one index with the empty column of the other added, if the table has one.

    Such a column is known by its heading. It may be empty in the first rows and filled far down.
    """
    (own,) = layout.columns
    for column, heading in enumerate(layout.header.cells if layout.header else []):
        partner = headings.is_index(heading) and headings.are_index_pair(layout.heading(own), heading)
        if partner and all(row.at(column).lower() in NO_INDEX for row in layout.body):
            return replace(layout, columns=tuple(sorted([own, column])))
    return layout


def read_number_column(layout: Layout) -> tuple[int, dict[str, int]] | None:
    """Finds the column that says whether a row gives a first or a second index.

    Returns None if there is none, and otherwise the column and a map from its `squashed` cells to 0 for the
    first index and 1 for the second. Illumina's files of kits have such a column, headed IndexReadNumber.
    """
    for column in layout.others if len(layout.columns) == 1 else ():
        cells = {headings.squashed(row.at(column)) for row in layout.body if row.at(layout.columns[0])}
        if headings.squashed(layout.heading(column)) in _READ_NUMBER_HEADINGS:
            return column, _READ_NAMES | _READ_NUMBERS
        if {"i7", "i5"} == cells or {"index1", "index2"} == cells:
            return column, _READ_NAMES
    return None


def layout_without_indexes(table: InputTable, rows: list[Row], alphabet: Alphabet) -> Layout | None:
    """The layout of a table of samples that has no DNA, and None for any other table.

    Its column of indexes is an empty one beyond the last. Raises InputError if names stand for the indexes.
    """
    header = next((row for row in rows if any(map(headings.is_name, row.cells))), None)
    body = [row for row in rows if header and row.line > header.line]
    if header is None or not body or table.paired:
        return None
    if any(_could_be_index(cell, header.at(i), alphabet) for row in body for i, cell in enumerate(row.cells)):
        return None
    columns = [column for column, heading in enumerate(header.cells) if headings.is_index(heading)]
    filled = ((row, row.at(each)) for row in body for each in columns if row.at(each).lower() not in NO_INDEX)
    for row, cell in filled:
        if cell.replace(" ", "").isdecimal():
            return None
        raise InputError(
            f"{table.unit} {row.line}: {shorten(cell)!r} is not DNA, and the indexes look like a kit's well "
            "names; their sequences are needed, so copy those in from the kit's own table"
        )
    if not any(headings.name_rank(heading) == 0 for heading in header.cells):
        return None
    width = max(len(row.cells) for row in (header, *body))
    return Layout(body[0].line, (width,), body, header, others=tuple(range(width)))


def _could_be_index(cell: str, heading: str, alphabet: Alphabet) -> bool:
    if headings.is_label(heading):
        return alphabet.is_sequence(cell, UNMISTAKABLE_LENGTH)
    return (
        alphabet.is_sequence(cell, 1 if headings.is_barcode(heading) else 2) and cell.lower() not in NO_INDEX
    )

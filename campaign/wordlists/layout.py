"""Finds the header of a table, then its columns. The first rows decide, and all are held to the result."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import islice

from campaign.errors import InputError
from campaign.wordlists import headings
from campaign.wordlists.alphabet import UNAMBIGUOUS_LENGTH, Alphabet
from campaign.wordlists.columns import mostly_dna, sort_columns, sound
from campaign.wordlists.rows import ALL, InputTable, NoWordsError, Row, UnfitOptionError
from campaign.wordlists.word_list import listing, shorten

# The layout is decided from this many rows, so that a huge file costs no more.
SAMPLE_ROWS = 2000
# A header may be a comment, with up to this many other comments between it and the data.
_COMMENTS_KEPT = 20
# A second line of a header gives directions or types: "5'-3'", "string".
_SUBHEADING = re.compile(r"5.*3|\(.*\)|string|text|categorical", re.IGNORECASE)


class Shape(Enum):
    COLUMNS = auto()
    GRID = auto()
    """Every cell is a word."""
    PLATE = auto()
    """A plate map: the columns and rows name the wells."""
    SPELLED_OUT = auto()
    """A letter a cell."""


@dataclass(frozen=True)
class Layout:
    """Words from line `start` on, in `columns`. Unless the user has `chosen` them, several may be a conflict.

    `dna` is every column that holds DNA, and `others` the rest. `body` is the first rows of words.
    """

    start: int
    columns: tuple[int, ...]
    body: list[Row]
    header: Row | None = None
    shape: Shape = Shape.COLUMNS
    dna: tuple[int, ...] = ()
    others: tuple[int, ...] = ()
    chosen: bool = False
    notes: tuple[str, ...] = ()

    def heading(self, column: int) -> str:
        return self.header.at(column) if self.header else ""

    def title(self, column: int) -> str:
        return shorten(self.heading(column)) or f"column {column + 1}"

    @property
    def lane_column(self) -> int | None:
        cells = self.header.cells if self.header else []
        return next((i for i, heading in enumerate(cells) if headings.is_lane(heading)), None)


def find_layout(
    table: InputTable, alphabet: Alphabet, column: str | None, sample_rows: int = SAMPLE_ROWS
) -> Layout:
    """`column` is a heading, a number from 1, several of those with commas between, or "all"."""
    sample = list(islice(_without_long_asides(table.filled_rows()), sample_rows))
    rows = [row for row in sample if not row.aside]
    if table.paired:
        if column is not None and column.lower() != ALL:
            raise UnfitOptionError("this form of file has no columns; leave out --column", "column")
        if not any(alphabet.resembles_word(row.cells[1]) for row in rows):
            raise NoWordsError
        return Layout(0, (1,), rows, dna=(1,), others=(0,), chosen=True)
    if column is not None and (named := _named_layout(sample, column, alphabet)):
        return named
    if not (dna := mostly_dna(rows[table.headed :], alphabet)):
        raise NoWordsError
    header, start = (
        (rows[0], rows[1].line) if table.headed else _find_header(sample, dna, alphabet, table.loose)
    )
    layout = _layout_below(header, start, rows, alphabet)
    if not layout.columns:
        raise NoWordsError
    if column is None:
        return _shaped(layout, table, sample)
    if column.lower() == ALL:
        every = tuple(sorted({*layout.columns, *sound(layout.dna, layout.body, alphabet)}))
        return replace(layout, columns=every, shape=_plate_shape(layout), chosen=True, notes=())
    columns = tuple(_numbered(part.strip(), layout) for part in column.split(","))
    return replace(layout, columns=columns, shape=_plate_shape(layout), chosen=True, notes=())


def _without_long_asides(rows: Iterator[Row]) -> Iterator[Row]:
    asides: list[Row] = []
    for row in rows:
        if row.aside:
            asides = [*asides[: _COMMENTS_KEPT - 1], row]
        else:
            yield from (*asides, row)
            asides = []


def _layout_below(header: Row | None, start: int, rows: list[Row], alphabet: Alphabet) -> Layout:
    body = [row for row in rows if row.line >= start and not (header and row.cells == header.cells)]
    found = sort_columns(header, body, alphabet)
    beside = [row for row in body if any(map(row.at, found.dna))]
    others = sorted({i for row in beside for i, cell in enumerate(row.cells) if cell} - set(found.candidates))
    layout = Layout(start, found.candidates, body, header, dna=found.dna, others=tuple(others))
    notes = (
        f"passed over {_called(layout, each)}, {reason}" for each, reason in sorted(found.passed.items())
    )
    return replace(layout, notes=tuple(notes))


def _called(layout: Layout, column: int) -> str:
    return f"the column {layout.title(column)}" if layout.heading(column) else layout.title(column)


def _find_header(
    sample: list[Row], dna: list[int], alphabet: Alphabet, loose: bool
) -> tuple[Row | None, int]:
    """The header, which may be a comment, and the line at which the data starts."""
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
        if wide and (covers(row) or _is_plate_header(row, columns)):
            return row, first.line
    return None, first.line


def _is_subheading(row: Row, columns: list[int]) -> bool:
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
        if len(cell) == n and alphabet.is_word(cell) and cell.islower():
            return True
        if not alphabet.resembles_word(cell):
            return False
        if len(cell) >= min(n, UNAMBIGUOUS_LENGTH):
            return True
        return row.width == width and not headings.is_barcode(cell) and not _is_plate_header(row, columns)

    return next((row for row in rows if any(opens(row, row.at(each)) for each in columns)), rows[0])


def _is_plate_header(row: Row, columns: list[int] | tuple[int, ...]) -> bool:
    """Whether the columns are headed 1, 2, 3 or A, B, C, as on the map of a plate."""
    titles = [row.at(each).lstrip("0") for each in columns]
    if all(title.isdecimal() and len(title) < 3 for title in titles):
        numbers = list(map(int, titles))
    elif all(len(title) == 1 and title.isupper() for title in titles):
        numbers = list(map(ord, titles))
    else:
        return False
    return len({number - each for number, each in zip(numbers, columns, strict=True)}) == 1


def _plate_shape(layout: Layout) -> Shape:
    if layout.header is None or not _is_plate_header(layout.header, layout.columns):
        return Shape.COLUMNS
    if len(layout.columns) > 2 and layout.heading(layout.columns[0]).lstrip("0") == "1":
        return Shape.PLATE
    by_number = layout.heading(layout.columns[0]).isdecimal()
    labels = [
        row.at(layout.others[0]) for row in layout.body if any(map(row.at, layout.columns)) and layout.others
    ]
    lettered = all(
        len(label) == 1 and label.isalpha() if by_number else label.isdecimal() for label in labels
    )
    return Shape.PLATE if labels and lettered and layout.header.width > 3 else Shape.COLUMNS


def _shaped(layout: Layout, table: InputTable, sample: list[Row]) -> Layout:
    columns = layout.columns
    if len(columns) > 1 and all(len(row.at(each)) <= 1 for row in layout.body for each in columns):
        letters = tuple(each for each in columns if not headings.is_label(layout.heading(each)))
        return replace(layout, columns=letters or columns, shape=Shape.SPELLED_OUT)
    if len(columns) > 1 and not layout.others and layout.header is None:
        titles = [row for row in sample if row.line < layout.start][-1:]
        if not any(headings.is_second_index(" ".join(row.cells)) for row in titles if len(columns) == 2):
            return replace(layout, shape=Shape.GRID)
    return replace(layout, shape=_plate_shape(layout))


def _named_layout(sample: list[Row], wanted: str, alphabet: Alphabet) -> Layout | None:
    """The layout under the headings `wanted`, matched exactly or else without regard to case and spacing."""
    rows = [row for row in sample if not row.aside]
    for names in ([wanted], [name.strip() for name in wanted.split(",")]):
        for spelling in (str, headings.loosely) if not any(map(str.isdecimal, names)) else ():
            for header in sorted(sample, key=lambda row: row.aside):
                titles = list(map(spelling, header.cells))
                if (
                    not all(name and spelling(name) in titles for name in names)
                    or rows[-1].line <= header.line
                ):
                    continue
                columns = tuple(_only_column(name, spelling(name), titles) for name in names)
                layout = _layout_below(header, header.line + 1, rows, alphabet)
                others = tuple(each for each in layout.others if each not in columns)
                return replace(layout, columns=columns, others=others, chosen=True, notes=())
    return None


def _only_column(name: str, spelled: str, titles: list[str]) -> int:
    columns = [i for i, title in enumerate(titles) if title == spelled]
    if len(columns) > 1:
        numbers = " or ".join(str(each + 1) for each in columns)
        raise InputError(f"several columns are headed {name!r}; give --column {numbers}, or --column {ALL}")
    return columns[0]


def _numbered(column: str, layout: Layout) -> int:
    width = max(len(row.cells) for row in layout.body)
    if column.isdecimal() and len(column) < 9 and 1 <= int(column) <= width:
        return int(column) - 1
    names = f"one of {listing(filter(None, layout.header.cells))}, or " if layout.header else ""
    raise UnfitOptionError(
        f"it has no column {column!r}; give --column {names}a number from 1 to {width}", "column"
    )

"""Finds the header of a table, then its columns. The first rows decide, and all are held to the result."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import islice

from campaign.errors import InputError
from campaign.wordlists import headings
from campaign.wordlists.alphabet import Alphabet
from campaign.wordlists.columns import mostly_dna, sort_columns, sound
from campaign.wordlists.header import find_header, is_plate_header
from campaign.wordlists.rows import ALL, InputTable, NoWordsError, Row, UnfitOptionError
from campaign.wordlists.word_list import listing, shorten

# The layout is decided from this many rows, so that a huge file costs no more.
SAMPLE_ROWS = 2000
# A header may be a comment, with up to this many other comments between it and the data.
_COMMENTS_KEPT = 20


class Shape(Enum):
    """How the words are arranged in a table."""

    COLUMNS = auto()
    """The words stand in one column or a few, and other columns may name or describe them."""
    GRID = auto()
    """Every cell is a word."""
    PLATE = auto()
    """A plate map: the columns and rows name the wells."""
    SPELLED_OUT = auto()
    """Each row is one word, with a letter in each cell."""


@dataclass(frozen=True)
class Layout:
    """Where the words stand in a table.

    - `start` is the line at which the data begins.
    - `columns` are the columns of words. Unless they are `chosen`, several may mean that the file is
      ambiguous.
    - `body` is the first rows of data, from which the layout was decided.
    - `dna` is every column that holds DNA, also those that were passed over.
    - `others` are the filled columns that were no candidates for the words, such as those of names.
    - `chosen` says that the user or the file's format settled the columns, so that they are no guess.
    - `notes` say which columns were passed over, and why.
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
        """Returns the column's heading, which is empty if it has none."""
        return self.header.at(column) if self.header else ""

    def title(self, column: int) -> str:
        """Returns what a message calls the column: its shortened heading, or else text such as "column 3"."""
        return shorten(self.heading(column)) or f"column {column + 1}"

    @property
    def lane_column(self) -> int | None:
        cells = self.header.cells if self.header else []
        return next((i for i, heading in enumerate(cells) if headings.is_lane(heading)), None)


def find_layout(
    table: InputTable, alphabet: Alphabet, column: str | None, sample_rows: int = SAMPLE_ROWS
) -> Layout:
    """Returns the layout of a table, as its first `sample_rows` rows show it.

    `column` is the user's choice: a heading, a number from 1, several of those with commas between, or "all".
    With None, the columns are found from the headings and the cells. Raises NoWordsError if nothing looks
    like a word, and UnfitOptionError if the table has no such column.
    """
    sample = list(islice(_without_long_asides(table.filled_rows()), sample_rows))
    rows = [row for row in sample if not row.aside]
    if table.paired:
        if column is not None and column.lower() != ALL:
            raise UnfitOptionError("this form of file has no columns; leave out --column", "column")
        if not any(alphabet.resembles_word(row.cells[1]) for row in rows):
            raise NoWordsError
        return Layout(0, (1,), rows, dna=(1,), others=(0,), chosen=True)
    if table.own and (column is None or headings.loosely(column) in ("word", "2")):
        return Layout(rows[1].line, (1,), rows[1:], rows[0], dna=(1,), others=(0,), chosen=True)
    if column is not None and (named := _named_layout(sample, column, alphabet)):
        return named
    if not (dna := mostly_dna(rows[table.headed :], alphabet)):
        raise NoWordsError
    header, start = (
        (rows[0], rows[1].line) if table.headed else find_header(sample, dna, alphabet, table.loose)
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
    """Yields the rows, with each run of asides cut to its first few and its last. A final run is dropped."""
    asides: list[Row] = []
    for row in rows:
        if row.aside:
            asides = [*asides[: _COMMENTS_KEPT - 1], row]
        else:
            yield from (*asides, row)
            asides = []


def _layout_below(header: Row | None, start: int, rows: list[Row], alphabet: Alphabet) -> Layout:
    """Returns the layout of the rows from line `start` on, with every candidate as a column of words."""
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


def _plate_shape(layout: Layout) -> Shape:
    """Returns PLATE if the headings and row labels are those of the map of a plate, and otherwise COLUMNS."""
    if layout.header is None or not is_plate_header(layout.header, layout.columns):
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
    """Returns the layout with the shape that its cells show, for a table whose columns were not chosen."""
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
    """Returns the layout under the heading `wanted`, or under several with commas between.

    They are matched exactly, or else without regard to case and spacing. Returns None if no row above the
    data has them all, or if one is a number.
    """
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
    """Returns the column whose title is `spelled`, the user's `name` as it is compared. It must be unique."""
    columns = [i for i, title in enumerate(titles) if title == spelled]
    if len(columns) > 1:
        numbers = " or ".join(str(each + 1) for each in columns)
        raise InputError(f"several columns are headed {name!r}; give --column {numbers}, or --column {ALL}")
    return columns[0]


def _numbered(column: str, layout: Layout) -> int:
    """Returns the column, from 0, that the user's number from 1 names. Raises UnfitOptionError if none."""
    width = max(len(row.cells) for row in layout.body)
    if column.isdecimal() and len(column) < 9 and 1 <= int(column) <= width:
        return int(column) - 1
    names = f"one of {listing(filter(None, layout.header.cells))}, or " if layout.header else ""
    raise UnfitOptionError(
        f"it has no column {column!r}; give --column {names}a number from 1 to {width}", "column"
    )

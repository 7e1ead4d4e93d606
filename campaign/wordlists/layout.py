"""Finds which rows and columns of a table hold the words. The first rows decide for the whole table."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from campaign.errors import InputError
from campaign.wordlists.alphabet import UNAMBIGUOUS_LENGTH, Alphabet
from campaign.wordlists.rows import InputTable, Row
from campaign.wordlists.word_list import shorten

ALL_COLUMNS = "all"

# The layout is decided from this many rows and columns, so that a huge file costs no more.
_SAMPLE_ROWS = 1000
_SAMPLE_COLUMNS = 1000
# An error message lists at most this many columns of words, or headings, to stay readable.
_COLUMNS_NAMED = 12
_HEADINGS_NAMED = 30
_SECTION = re.compile(r"\[(\w+)\]")
_NAME_HEADING = re.compile(r"name|id|sample|well", re.IGNORECASE)


class NoWordsError(InputError):
    """A table in which nothing looks like a word."""


@dataclass(frozen=True)
class Layout:
    """Words of `n` letters from line `start` on, in `columns` or, if that is None, in every cell.

    `spelled_out` rows have a letter a cell. `chosen` says that the user named the columns.
    """

    n: int
    start: int
    columns: tuple[int, ...] | None
    name_column: int | None = None
    header: Row | None = None
    spelled_out: bool = False
    chosen: bool = False


def data_rows(table: InputTable) -> Iterator[Row]:
    """The rows that are not empty. In an Illumina sample sheet, all but the first data section are asides."""
    sections = [_section(row) for row in islice(table.rows(), _SAMPLE_ROWS)]
    wanted = next((name for name in sections if name and name.endswith("data")), None)
    inside = wanted is None
    for row in table.rows():
        if wanted and (name := _section(row)):
            inside = name == wanted
        elif table.paired or any(row.cells):
            yield row if inside else row._replace(aside=True)


def _section(row: Row) -> str | None:
    match = _SECTION.fullmatch(row.cells[0]) if row.cells and not any(row.cells[1:]) else None
    return match[1].lower() if match else None


def find_layout(table: InputTable, alphabet: Alphabet, column: str | None) -> Layout:
    sample = list(islice(_without_long_asides(data_rows(table)), 2 * _SAMPLE_ROWS))
    rows = [row for row in sample if not row.aside]
    if table.paired:
        if column is not None:
            raise InputError("this form of file has no columns; leave out --column")
        if not any(alphabet.resembles_word(row.cells[1]) for row in rows):
            raise NoWordsError
        return Layout(_usual_length(rows, (1,), alphabet), 0, (1,), name_column=0, chosen=True)
    if column is not None and (named := _named_layout(sample, column, alphabet)):
        return named

    columns, others = _word_columns(rows, alphabet)
    if not columns:
        raise NoWordsError
    first = _first_row(rows, columns, alphabet)
    body = [row for row in rows if row.line >= first.line]
    header = _header(sample, first, columns)
    if column is not None:
        columns = columns if column.lower() == ALL_COLUMNS else (_numbered(column, header, first),)
    elif len(columns) > 1 and all(len(cell_at(row, each)) <= 1 for row in body for each in columns):
        return Layout(len(columns), first.line, columns, None, header, spelled_out=True)
    elif len(columns) > 1 and not others and header is None:
        return Layout(_usual_length(body, columns, alphabet), first.line, None)
    elif len(columns) > 1 and not _is_plate(header, columns):
        titles = ", ".join(_title(header, each) for each in columns[:_COLUMNS_NAMED])
        raise InputError(
            f"{table.unit} {first.line} has several columns of DNA ({titles}); "
            f"choose one with --column NAME or NUMBER, or read them all with --column {ALL_COLUMNS}"
        )
    n = _usual_length(body, columns, alphabet)
    return Layout(n, first.line, columns, _name_column(header, others), header, chosen=column is not None)


def cell_at(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _without_long_asides(rows: Iterator[Row]) -> Iterator[Row]:
    """The rows, keeping only the last of each run of asides, since only that one can be a header."""
    aside = None
    for row in rows:
        if not row.aside:
            yield from (aside, row) if aside else (row,)
        aside = row if row.aside else None


def _word_columns(rows: list[Row], alphabet: Alphabet) -> tuple[tuple[int, ...], list[int]]:
    """The columns that mostly hold words, and the other columns in use beside them."""
    for shortest in (UNAMBIGUOUS_LENGTH, 1):
        words: Counter[int] = Counter()
        filled: Counter[int] = Counter()
        exact: set[int] = set()
        for row in rows:
            cells = {i: cell for i, cell in enumerate(row.cells[:_SAMPLE_COLUMNS]) if cell}
            found = [
                i for i, cell in cells.items() if len(cell) >= shortest and alphabet.resembles_word(cell)
            ]
            words.update(found)
            filled.update(list(cells) if found else [])
            exact.update(i for i in found if alphabet.is_word(cells[i]))
        if mostly := {i for i in words if 2 * words[i] > filled[i]}:
            # Beside real words, a column of near misses is something else, such as degenerate primers.
            columns = mostly & exact or mostly
            return tuple(sorted(columns)), sorted(set(filled) - columns)
    return (), []


def _first_row(rows: list[Row], columns: tuple[int, ...], alphabet: Alphabet) -> Row:
    """The first row with a word, even a faulty one.

    A short word such as "A" counts only in a row of the usual width, since it may be the start of a title.
    """
    n = _usual_length(rows, columns, alphabet)
    width = Counter(map(_width, reversed(rows))).most_common(1)[0][0]

    def opens(row: Row, cell: str) -> bool:
        if len(cell) == n and alphabet.is_word(cell) and cell.islower():
            return True
        return alphabet.resembles_word(cell) and (
            len(cell) >= min(n, UNAMBIGUOUS_LENGTH) or _width(row) == width
        )

    return next((row for row in rows if any(opens(row, cell_at(row, each)) for each in columns)), rows[0])


def _header(sample: list[Row], first: Row, columns: tuple[int, ...]) -> Row | None:
    """The row above the words if it has a cell over each column. It may be a comment as wide as they are."""
    above = [row for row in sample if row.line < first.line]
    width = max(_width(row) for row in sample if row.line >= first.line and not row.aside)
    for row in [row for row in above if not row.aside][-1:] + above[-1:]:
        fits = _width(row) == width or (not row.aside and width > len(columns))
        if fits and all(any(map(str.isalnum, cell_at(row, each))) for each in columns):
            return row
    return None


def _width(row: Row) -> int:
    return max((i + 1 for i, cell in enumerate(row.cells) if cell), default=0)


def _is_plate(header: Row | None, columns: tuple[int, ...]) -> bool:
    """Whether the columns are headed 1, 2, 3 and so on, as on the map of a plate."""
    titles = [cell_at(header, each).lstrip("0") for each in columns] if header else []
    return len(titles) > 2 and titles == [str(number + 1) for number in range(len(titles))]


def _named_layout(sample: list[Row], name: str, alphabet: Alphabet) -> Layout | None:
    """The layout under the heading `name`, matched exactly or else without regard to case and spacing."""
    if name.isdecimal():
        return None
    for spelling in (str, _loosely):
        for header in sorted(sample, key=lambda row: row.aside):
            columns = tuple(
                i for i, cell in enumerate(header.cells) if cell and spelling(cell) == spelling(name)
            )
            if len(columns) > 1:
                numbers = " or ".join(str(each + 1) for each in columns)
                raise InputError(f"several columns are headed {name!r}; give --column {numbers}")
            body = [row for row in sample if row.line > header.line and not row.aside] if columns else []
            if body:
                n, others = _usual_length(body, columns, alphabet), _word_columns(body, alphabet)[1]
                return Layout(n, header.line + 1, columns, _name_column(header, others), header, chosen=True)
    return None


def _loosely(heading: str) -> str:
    return re.sub(r"[\s_#-]", "", heading).casefold()


def _numbered(column: str, header: Row | None, first: Row) -> int:
    if column.isdecimal() and len(column) < 9 and 1 <= int(column) <= len(first.cells):
        return int(column) - 1
    names = (
        f"one of {', '.join(shorten(cell) for cell in header.cells[:_HEADINGS_NAMED] if cell)}, or "
        if header
        else ""
    )
    raise InputError(
        f"it has no column {column!r}; give --column {names}a number from 1 to {len(first.cells)}"
    )


def _title(header: Row | None, column: int) -> str:
    return shorten(cell_at(header, column)) if header else f"column {column + 1}"


def _name_column(header: Row | None, others: list[int]) -> int | None:
    headed = [each for each in others if header and _NAME_HEADING.search(cell_at(header, each))]
    return next(iter(headed + others), None)


def _usual_length(rows: list[Row], columns: tuple[int, ...], alphabet: Alphabet) -> int:
    cells = [cell_at(row, each) for row in rows for each in columns]
    lengths = Counter(len(cell) for cell in cells if alphabet.is_word(cell))
    return lengths.most_common(1)[0][0] if lengths else 0

"""Reads the samples of a pool: each has a name, perhaps lanes, and up to two indexes of any lengths."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from campaign.errors import InputError
from campaign.wordlists import headings
from campaign.wordlists.alphabet import Alphabet
from campaign.wordlists.cutting import CellError, Cutter
from campaign.wordlists.layout import Layout, Shape
from campaign.wordlists.naming import find_namer, name_columns
from campaign.wordlists.opening import Input, ReadingOptions, layout_of, read_each
from campaign.wordlists.rows import ALL, InputTable, Row
from campaign.wordlists.spelling import parse_positions
from campaign.wordlists.walking import RowWalker
from campaign.wordlists.word_list import listing, shorten

MAX_SAMPLES = 100_000
"""The most samples that are read, over all lanes and files."""
MAX_INDEX_LENGTH = 64

# What sample sheets write in place of an index.
_NO_INDEX = {"na", "n/a", "nan", "none", "null", "noindex", "no index", "-"}
_LANE = re.compile(r"(?:lane|l)? ?0*(\d{1,2})(?:\.0)?(?:-0*(\d{1,2}))?", re.IGNORECASE)
_EVERY_LANE = ("", "*", ALL)
_SETTINGS = {
    "BarcodeMismatches": "the sheet's BarcodeMismatches settings are not read; give them with --mismatches",
    "OverrideCycles": "the sheet's OverrideCycles are not read; if they shorten the indexes, give "
    "--positions",
}


class Sample(NamedTuple):
    """`indexes` is the first and the second, either of which may be empty. No `lanes` means every lane.

    `place` is the line, with the file if there are several.
    """

    name: str
    indexes: tuple[str, str]
    lanes: tuple[str, ...]
    place: str


class SampleList(NamedTuple):
    """`columns` are the headings or numbers of those that were read."""

    samples: list[Sample]
    columns: list[str]
    notes: list[str]


def read_samples(inputs: Sequence[Input], options: ReadingOptions) -> SampleList:
    """The samples of all the files. Raises InputError rather than guess which columns are the indexes."""
    alphabet, positions = Alphabet(options.digits), parse_positions(options.positions)

    def read(each: Input, own: ReadingOptions) -> SampleList:
        table = each.table(own, alphabet)
        rows = sum(1 for _ in islice((row for row in table.filled_rows() if not row.aside), MAX_SAMPLES + 2))
        _check_count(rows - 1)
        reader = _SampleReader(table, alphabet, own.column, Cutter(alphabet, positions))
        found = reader.read(f"{each.source}, " * (len(inputs) > 1))
        found.notes.extend(note for setting, note in _SETTINGS.items() if setting in (each.text or ""))
        return found

    lists = read_each(inputs, options, read)
    _check_count(sum(len(each.samples) for each in lists))
    prefixes = [f"{each.source}: " * (len(inputs) > 1) for each in inputs]
    return SampleList(
        [sample for each in lists for sample in each.samples],
        list(dict.fromkeys(column for each in lists for column in each.columns)),
        [prefix + note for prefix, each in zip(prefixes, lists, strict=True) for note in each.notes],
    )


def _check_count(samples: int) -> None:
    if samples > MAX_SAMPLES:
        raise InputError(
            f"there are more than {MAX_SAMPLES:,} samples, the limit for a pool; "
            "check a lane at a time, or one index with `campaign verify`"
        )


class _SampleReader:
    def __init__(self, table: InputTable, alphabet: Alphabet, column: str | None, cutter: Cutter) -> None:
        layout = layout_of(table, alphabet, column)
        # A second index may begin far down the sheet, so every column that is headed like one is read.
        if not layout.chosen and layout.header and len(layout.columns) == 1:
            layout = _with_empty_indexes(layout)
        self._notes: list[str] = []
        self._dual = (column or "").lower() != ALL and self._is_dual(layout)
        if self._dual and not layout.chosen and _is_swapped(*map(layout.heading, layout.columns)):
            layout = replace(layout, columns=layout.columns[::-1])
        self._table, self._layout, self._alphabet, self._cutter = table, layout, alphabet, cutter
        self._walker = RowWalker(table, layout, alphabet, None)
        self._namer = find_namer(layout, table.loose) if layout.others or not self._dual else None

    def _is_dual(self, layout: Layout) -> bool:
        """Whether a row is one sample with two indexes, rather than a sample a cell."""
        columns = layout.columns
        if layout.shape is Shape.GRID and {row.width for row in layout.body} == {2}:
            self._notes.append(
                f"read each row as a sample with two indexes; --column {ALL} reads a sample a cell"
            )
            return True
        if layout.shape is not Shape.COLUMNS and not (layout.chosen and len(columns) == 2):
            if layout.shape is Shape.GRID:
                self._notes.append("read as a grid in which every cell is a sample")
            return False
        if len(columns) == 1:
            return False
        if len(columns) == 2 and (layout.chosen or _are_two_indexes(layout)):
            return True
        raise InputError(
            f"it has several columns of DNA ({listing(map(layout.title, columns))}); name the one or two "
            "indexes "
            f"with --column FIRST,SECOND, or give --column {ALL} if each cell is a sample of its own"
        )

    def read(self, prefix: str) -> SampleList:
        every = (sample for row, cells in self._walker for sample in self._samples(row, cells, prefix))
        samples = list(islice(every, MAX_SAMPLES + 1))
        layout = self._layout
        named = not self._table.paired and (layout.header or layout.others) and layout.shape is Shape.COLUMNS
        columns = [layout.heading(each) or str(each + 1) for each in layout.columns] if named else []
        return SampleList(samples, columns, [*self._walker.notes(), *self._cutter.notes(), *self._notes])

    def _samples(self, row: Row, cells: list[tuple[int, str]], prefix: str) -> Iterator[Sample]:
        layout = self._layout
        if self._dual and len(cells) > 2:
            raise InputError(
                f"{self._walker.at(row)} has {len(cells)} indexes where the others have 2; correct it"
            )
        if not cells and not self._is_sample_without_index(row):
            self._walker.skip(row)
            return
        first = layout.columns[0]
        groups = (
            [(first, list(map(row.at, layout.columns)))] if self._dual else [(i, [cell]) for i, cell in cells]
        )
        for column, texts in groups or [(first, [""])]:
            place = prefix + self._walker.at(row)
            indexes = self._indexes(row, texts)
            name = self._namer(row, column) if self._namer else ""
            yield Sample(name or "+".join(filter(None, indexes)) or place, indexes, self._lanes(row), place)

    def _is_sample_without_index(self, row: Row) -> bool:
        """In a sample sheet, a named row is a sample.

        In a list of barcodes it is an empty well or a remark.
        """
        layout = self._layout
        if (
            not self._namer
            or layout.shape is not Shape.COLUMNS
            or (len(layout.columns) > 1 and not self._dual)
        ):
            return False
        of_samples = layout.lane_column is not None or any(
            headings.name_rank(layout.heading(each)) == 0 for each in layout.others
        )
        return of_samples and len(row.cells) > 1 and bool(self._namer(row, layout.columns[0]))

    def _indexes(self, row: Row, cells: list[str]) -> tuple[str, str]:
        found: list[str] = []
        for cell in cells:
            absent = cell.lower() in _NO_INDEX or not (cell or self._table.paired)
            try:
                parts = [""] if absent else self._cutter.sequences(cell)
            except CellError as error:
                fix = (
                    error.fix
                    or "write each index in the letters ACGT and N, or start the line with # to leave it out"
                )
                raise InputError(f"{self._walker.at(row)}: {shorten(cell)!r} {error.fault}; {fix}") from None
            if (longest := max(map(len, parts))) > MAX_INDEX_LENGTH:
                raise InputError(
                    f"{self._walker.at(row)}: {shorten(cell)!r} has {longest} letters, and an index at most "
                    f"{MAX_INDEX_LENGTH}; if it is a whole oligo, give --positions A-B"
                )
            found += [self._alphabet.in_letters(part).upper() for part in parts]
        if any(found[2:]):
            raise InputError(
                f"{self._walker.at(row)} has more than two indexes; keep two, or choose with --column"
            )
        return found[0], found[1] if len(found) > 1 else ""

    def _lanes(self, row: Row) -> tuple[str, ...]:
        column = self._layout.lane_column
        cell = "" if column is None else row.at(column)
        if cell.lower() in _EVERY_LANE:
            return ()
        lanes: list[str] = []
        for part in [cell] if _LANE.fullmatch(cell) else re.split(r"\s*[,;+&/ ]\s*", cell):
            match = _LANE.fullmatch(part)
            span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else None
            if not span:
                raise InputError(
                    f"{self._walker.at(row)}: {shorten(cell)!r} is not a lane; "
                    "write a number, several as in 1+2 or 1-4, or nothing for every lane"
                )
            lanes += map(str, span)
        return tuple(dict.fromkeys(lanes))


def _with_empty_indexes(layout: Layout) -> Layout:
    cells = layout.header.cells if layout.header else []
    unread = [i for i, heading in enumerate(cells) if i not in layout.dna and headings.is_index(heading)]
    second = [
        i
        for i in unread
        if headings.is_second_index(cells[i]) or headings.is_second_index(cells[layout.columns[0]])
    ]
    empty = [i for i in second if all(row.at(i).lower() in {"", *_NO_INDEX} for row in layout.body)]
    return replace(layout, columns=tuple(sorted([*layout.columns, *empty[:1]])))


def _are_two_indexes(layout: Layout) -> bool:
    """Two lists side by side, or a barcode beside a spacer, would look safe as pairs when they are not."""
    first, second = map(layout.heading, layout.columns)
    if headings.is_second_index(first) != headings.is_second_index(second):
        return True
    if layout.others and len(set(name_columns(layout).values())) > 1:
        return False
    if layout.header is None:
        return True
    marked = all(headings.is_index(each) or headings.names_direction(each) for each in (first, second))
    copies = any(map(headings.is_other_strand, (first, second)))
    return marked and not copies and headings.loosely(first) != headings.loosely(second)


def _is_swapped(first: str, second: str) -> bool:
    return (headings.is_second_index(first) and not headings.is_second_index(second)) or (
        headings.is_first_index(second) and not headings.is_first_index(first)
    )

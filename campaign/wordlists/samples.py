"""Reads the samples of a pool: each has a name, perhaps lanes, and up to two indexes of any lengths."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

from campaign.errors import InputError
from campaign.wordlists import headings
from campaign.wordlists.alphabet import Alphabet
from campaign.wordlists.cutting import CellError, Cutter
from campaign.wordlists.index_columns import (
    NO_INDEX,
    are_named_by_direction,
    are_two_indexes,
    in_read_order,
    layout_without_indexes,
    read_number_column,
    with_empty_index,
)
from campaign.wordlists.layout import Layout, Shape
from campaign.wordlists.naming import find_namer
from campaign.wordlists.opening import Input, ReadingOptions, layout_of, read_each
from campaign.wordlists.rows import ALL, COMMENTS, InputTable, NoWordsError, Part, Row, Standing
from campaign.wordlists.sample_sheet import (
    Sample,
    SampleSheet,
    paired_by_name,
    split_index,
    without_catch_all,
)
from campaign.wordlists.settings.hints import unsettled
from campaign.wordlists.settings.sample_columns import SampleColumns
from campaign.wordlists.settings.survey import Survey
from campaign.wordlists.settings.values import Overrides, Setting
from campaign.wordlists.settings.vocabulary import Kind, Topic, meaning_of, topic_of
from campaign.wordlists.spelling import parse_positions
from campaign.wordlists.walking import RowWalker
from campaign.wordlists.word_list import listing, shorten

MAX_SAMPLES = 100_000
"""The most samples that are read, over all lanes and files."""
MAX_INDEX_LENGTH = 64

# Element's run manifest is known by these two headings.
_ELEMENT_HEADINGS = {"samplename", "index1"}
_TITLES = "the titles"


def read_samples(
    inputs: Sequence[Input], options: ReadingOptions, overrides: Overrides, split: int | None = None
) -> list[SampleSheet]:
    """Reads the files in `inputs`, and returns the samples and settings of each as a `SampleSheet`.

    `options` says how the files are laid out, and `overrides` holds what the user has settled in place of
    their own settings. `split` is the length of the i7 where both indexes are joined in one column.

    Raises InputError rather than guess which columns are the indexes, or pass over a setting.
    """
    alphabet, positions = Alphabet(options.digits), parse_positions(options.positions)

    def read(each: Input, own: ReadingOptions) -> SampleSheet:
        reader = _SampleReader(
            _in_memory(each.table(own, alphabet)),
            alphabet,
            own.column,
            Cutter(alphabet, positions),
            overrides,
        )
        return reader.read(each.source, f"{each.source}, " * (len(inputs) > 1), split)

    sheets = read_each(inputs, options, read)
    _check_count(sum(len(each.samples) for each in sheets))
    return sheets


def _in_memory(table: InputTable) -> InputTable:
    """Returns the table with its rows kept in a list. Raises InputError if there are too many for a pool.

    The rows are gone through several times, and a pool's are few enough to keep.
    """
    rows: list[Row] = []
    data = 0
    for row in table.filled_rows():
        rows.append(row)
        data += not row.aside
        _check_count(data - 1)
    return replace(table, rows=rows.__iter__)


def _check_count(samples: int) -> None:
    if samples > MAX_SAMPLES:
        raise InputError(
            f"there are more than {MAX_SAMPLES:,} samples, the limit for a pool; "
            "check a lane at a time, or one index with `campaign verify`"
        )


class _SampleReader:
    """Reads the samples and settings of one table. Creating it settles which columns are the indexes.

    `column` is the value of --column, if any. In its methods, `prefix` is the text that begins each place:
    the file's name if there are several files, and otherwise nothing.
    """

    def __init__(
        self, table: InputTable, alphabet: Alphabet, column: str | None, cutter: Cutter, overrides: Overrides
    ) -> None:
        self._table, self._alphabet, self._cutter, self._overrides = table, alphabet, cutter, overrides
        self._notes: list[str] = []
        self._skipped: list[Row] = []
        data = [row for row in table.rows() if not row.aside]
        layout = None if column is not None else layout_without_indexes(table, data, alphabet)
        self._has_indexes = layout is None
        layout = layout or self._find_layout(column)
        self._dual = (column or "").lower() != ALL and self._is_dual(layout)
        self._layout = layout = in_read_order(layout) if self._dual and not layout.chosen else layout
        self._walker = RowWalker(table, layout, alphabet, None)
        named = any(each not in layout.columns for each in layout.others)
        self._namer = find_namer(layout, table.loose) if named or not self._dual else None
        titles = {heading.casefold() for heading in layout.header.cells} if layout.header else set()
        self._is_element = titles >= _ELEMENT_HEADINGS
        self._read_numbers = read_number_column(layout) if not table.paired else None
        if self._read_numbers and overrides.ignores(
            layout.heading(self._read_numbers[0]), str(self._read_numbers[0] + 1)
        ):
            self._read_numbers = None
        self._columns = SampleColumns(
            layout, overrides, self._read_numbers[0] if self._read_numbers else None
        )

    def _find_layout(self, column: str | None) -> Layout:
        """Returns the layout, less the columns that --ignore names, and with any empty column of indexes."""
        layout = layout_of(self._table, self._alphabet, column)
        if layout.chosen or layout.header is None:
            return layout
        key, *values = layout.header.cells[: layout.header.width]
        if (
            meaning_of(key)
            and len(values) == 1
            and not headings.is_barcode(values[0])
            and not self._table.headed
        ):
            # That is no header, but a setting above a list that has none.
            return replace(layout, header=None)
        kept = tuple(each for each in layout.columns if not self._overrides.ignores(layout.heading(each)))
        if not kept:
            raise InputError("--ignore leaves no column of indexes; name the one to read with --column")
        layout = replace(layout, columns=kept)
        return with_empty_index(layout) if len(kept) == 1 else layout

    def _is_dual(self, layout: Layout) -> bool:
        """Whether each row is one sample with two indexes. Otherwise each cell is a sample of its own.

        Raises InputError if there are several columns of DNA, and nothing says which reading is meant.
        """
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
        if len(columns) == 2 and (layout.chosen or are_two_indexes(layout)):
            return True
        raise InputError(
            f"it has several columns of DNA ({listing(map(layout.title, columns))}), and the headings do not "
            "say that they are a first and a second index; name the one index with --column NAME or the two "
            f"with --column FIRST,SECOND, or give --column {ALL} if each cell is a sample of its own"
        )

    def read(self, source: str, prefix: str, split: int | None) -> SampleSheet:
        """Returns the sheet. `source` names the file, and `split` is as for `read_samples`."""
        layout = self._layout
        every = (sample for row, cells in self._walker for sample in self._samples(row, cells, prefix))
        samples = list(islice(every, MAX_SAMPLES + 1))
        if not self._has_indexes and len({each.lanes for each in samples}) < max(len(samples), 1):
            raise NoWordsError
        if self._read_numbers:
            samples = paired_by_name(
                samples, layout.heading(self._read_numbers[0]) or str(self._read_numbers[0] + 1)
            )
        samples, catch_all_notes = without_catch_all(samples)
        survey = self._survey(prefix)
        settings = survey.settings() + list(self._orientation_in_heading(prefix))
        hints = (*survey.hints, *self._own_hints(prefix))
        marked = list(self._marked_samples(prefix))
        if split is not None:
            samples, marked = ([split_index(each, split) for each in group] for group in (samples, marked))
        if self._is_lone_second_index(samples, settings):
            samples = [each._replace(indexes=("", each.indexes[0])) for each in samples]
        named = not self._table.paired and (layout.header or layout.others) and layout.shape is Shape.COLUMNS
        columns = [layout.heading(each) or str(each + 1) for each in layout.columns] if named else []
        notes = [*self._walker.notes(), *self._cutter.notes(), *self._notes, *catch_all_notes]
        columns = columns if self._has_indexes else []
        may_be_swapped = self._dual and not layout.chosen and are_named_by_direction(layout)
        return SampleSheet(source, samples, settings, columns, notes, marked, hints, may_be_swapped)

    def _is_lone_second_index(self, samples: list[Sample], settings: list[Setting]) -> bool:
        """Whether the only column of indexes is headed as the i5, and has to be taken for the second index.

        That is so only if the sheet has settings, which tell the two indexes apart. Without any, the column
        is checked as any list is.
        """
        (first, *more) = self._layout.columns
        if more or headings.index_read(self._layout.heading(first)) != 1:
            return False
        has_settings = bool(settings) or any(each.settings for each in samples)
        return has_settings and not any(each.indexes[1] for each in samples)

    def _survey(self, prefix: str) -> Survey:
        """Returns a survey of the titles, rows without a sample, comments, and the rest of the file."""
        table, layout = self._table, self._layout
        above = [
            row for row in table.rows() if not row.aside and row.line < layout.start and row != layout.header
        ]
        survey = Survey(self._overrides, self._columns.lane_column is not None, prefix)
        for rows, standing in ((above, Standing.AROUND), (self._skipped, Standing.AMONG)):
            if table.loose:
                rows = [Row(row.line, [" ".join(row.cells).strip()]) for row in rows]
            survey.add(Part(_TITLES, rows, table.unit, standing))
        comments = [row for row in table.rows() if row.aside and row != layout.header]
        for part in (Part(COMMENTS, comments, table.unit, Standing.ASIDE), *table.rest()):
            # Element's templates explain their settings in comments.
            if part.standing is not Standing.ASIDE or not self._is_element:
                survey.add(part)
        return survey

    def _own_hints(self, prefix: str) -> Iterator[Setting]:
        """Yields the hints in the header of the table.

        The header of Element's manifest also gives one, since Bases2Fastq will find the i5's strand by
        itself.
        """
        said = {(each.kind, each.read) for each in self._orientation_in_heading(prefix)}
        hints = self._columns.header_hints(f"{prefix}the header")
        yield from (each for each in hints if (each.kind, each.read) not in said)
        if self._is_element:
            text = "Bases2Fastq takes either strand of Index2"
            either = Setting(Kind.WRITTEN_REVERSED, 1, True, "orientation", text, f"{prefix}the header")
            yield from unsettled([either], self._overrides)

    def _orientation_in_heading(self, prefix: str) -> Iterator[Setting]:
        """Yields the setting that the i5 column's heading makes, if it speaks of the strand.

        A heading such as "i5 (reverse complement)" says whether that index is written reversed. Nothing is
        yielded for a single index, or if the user has settled the orientation.
        """
        heading = self._layout.heading(self._layout.columns[-1])
        if (
            self._dual
            and topic_of(heading) is Topic.ORIENTATION
            and Topic.ORIENTATION not in self._overrides.topics
        ):
            turned = headings.is_other_strand(heading) or "reverse" in heading.lower()
            yield Setting(
                Kind.WRITTEN_REVERSED, 1, turned, f"the heading {heading}", "", f"{prefix}the header"
            )

    def _marked_samples(self, prefix: str) -> Iterator[Sample]:
        """Yields a sample for each comment that would be one if its mark were part of a name, as in `#ctrl`.

        Element's manifest gives none, since its manual says that such lines are comments.
        """
        layout = self._layout
        start = layout.header.line if layout.header else 0
        for row in self._table.rows() if not self._is_element else ():
            cells = (
                [(each, row.at(each)) for each in layout.columns if row.at(each)] if row.doubtful_mark else []
            )
            name = row.doubtful_mark + row.at(0).removeprefix(row.doubtful_mark)
            if not cells or row.line <= start or 0 in layout.columns or self._overrides.ignores(name):
                continue
            try:
                samples = list(self._samples(row, cells, prefix))
            except InputError:
                continue
            yield from (each._replace(name=name) for each in samples)

    def _samples(self, row: Row, cells: list[tuple[int, str]], prefix: str) -> Iterator[Sample]:
        """Yields the samples of a row, whose filled `cells` of indexes are given as (column, cell).

        A row that has no sample is noted, and kept for the survey.
        """
        layout, at = self._layout, self._walker.at(row)
        if self._dual and len(cells) > 2:
            raise InputError(f"{at} has {len(cells)} indexes where the others have 2; correct it")
        if not cells and not self._is_sample_without_index(row):
            self._columns.check_no_settings(row, at)
            self._walker.skip(row)
            self._skipped.append(row)
            return
        lanes, lane_column = self._columns.lanes(row, at), self._columns.lane_column
        blank = lane_column is not None and not row.at(lane_column)
        settings = () if self._table.paired else self._columns.settings(row, at)
        hints = self._columns.hints(row, prefix + at)
        first = layout.columns[0]
        groups = (
            [(first, list(map(row.at, layout.columns)))] if self._dual else [(i, [cell]) for i, cell in cells]
        )
        for column, texts in groups or [(first, [""])]:
            name = self._namer(row, column) if self._namer else ""
            for indexes in self._index_pairs(row, texts):
                label = name or "+".join(filter(None, indexes)) or prefix + at
                linked = self._is_element and bool(name)
                yield Sample(label, indexes, lanes, prefix + at, settings, linked, blank, hints)

    def _is_sample_without_index(self, row: Row) -> bool:
        """Whether a row that has no index is a sample all the same.

        In a sample sheet, a named row is a sample. In a list of barcodes it is an empty well or a remark.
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
        is_row = len(row.cells) > 1 or not self._has_indexes
        return of_samples and is_row and bool(self._namer(row, layout.columns[0]))

    def _index_pairs(self, row: Row, cells: list[str]) -> list[tuple[str, str]]:
        """Returns the pairs of a first and a second index in a sample's cells. A missing index is empty.

        There is one pair, except in Element's manifest, where a cell may list several indexes.
        """
        sequences = [self._sequences(row, cell) for cell in cells]
        if self._is_element:
            firsts, seconds = [*sequences, [""]][:2]
            return list(islice(product(firsts, seconds), MAX_SAMPLES + 1))
        first, second, *more = [*(each for cell in sequences for each in cell), ""]
        if any(more):
            raise InputError(
                f"{self._walker.at(row)} has more than two indexes; keep two, or choose with --column"
            )
        if self._read_numbers is None:
            return [(first, second)]
        column, reads = self._read_numbers
        read = reads.get(headings.squashed(row.at(column)))
        if read is None or second:
            raise InputError(
                f"{self._walker.at(row)} is not one index with the number of its read; write 1 or 2 under "
                f"{self._layout.title(column)}"
            )
        return [("", first) if read else (first, "")]

    def _sequences(self, row: Row, cell: str) -> list[str]:
        """The indexes that a cell joins, in capital letters. A cell without any gives one that is empty."""
        if cell.lower() in NO_INDEX and (cell or not self._table.paired):
            return [""]
        try:
            parts = self._cutter.sequences(cell)
        except CellError as error:
            fix = error.fix or (
                "write each index in the letters ACGT and N, and not as its name in a kit, or start the line "
                "with # to leave it out"
            )
            raise InputError(f"{self._walker.at(row)}: {shorten(cell)!r} {error.fault}; {fix}") from None
        if (longest := max(map(len, parts))) > MAX_INDEX_LENGTH:
            raise InputError(
                f"{self._walker.at(row)}: {shorten(cell)!r} has {longest} letters, and an index at most "
                f"{MAX_INDEX_LENGTH}; if it is a whole oligo, give --positions A-B"
            )
        return [self._alphabet.in_letters(part).upper() for part in parts]

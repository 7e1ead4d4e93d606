"""Takes the words out of a table, all of one length."""

from array import array
from collections import Counter

import numpy as np

from campaign.errors import InputError
from campaign.wordlists import headings
from campaign.wordlists.alphabet import Alphabet
from campaign.wordlists.cutting import CellError, Cutter
from campaign.wordlists.index_columns import are_two_indexes
from campaign.wordlists.layout import Layout, Shape
from campaign.wordlists.naming import find_namer
from campaign.wordlists.rows import ALL, InputTable, NoWordsError, Row
from campaign.wordlists.spelling import LONGEST_GROUP, Notation
from campaign.wordlists.walking import RowWalker
from campaign.wordlists.word_list import WordList, listing, shorten
from solvers.codes.code import Code
from solvers.codes.instance import MAX_LENGTH
from solvers.codes.words import Packed, parse

# Words are converted this many at a time, which is fast in numpy and bounds the memory.
_BATCH = 2**16
# A few words share a letter or two at their ends by chance, but not this many.
_SHARED_LETTERS = 8
_CHECK_POOL = "`campaign check-pool`"


class Collector:
    """Takes the words out of a table's rows, according to its layout.

    Every filled cell in a column of words must be a word, of the length that is commonest in the first rows.
    `positions` is the part of each cell that is the word, or None for all of it. Raises InputError if the
    layout has several columns of DNA side by side and the user has not chosen among them.
    """

    def __init__(
        self, table: InputTable, layout: Layout, alphabet: Alphabet, positions: slice | None
    ) -> None:
        if len(layout.columns) > 1 and layout.shape is Shape.COLUMNS and not layout.chosen:
            raise InputError(
                f"{table.unit} {layout.body[0].line} has several columns of DNA "
                f"({listing(map(layout.title, layout.columns))}); choose one with --column NAME or "
                "NUMBER, or "
                f"read them all with --column {ALL}. If they are the two indexes of each sample, use "
                f"{_CHECK_POOL}, or `campaign plate --from` to pick wells"
            )
        self._table, self._layout, self._alphabet, self._positions = table, layout, alphabet, positions
        self._cutter = Cutter(alphabet, positions)
        self._cells = self._first_cells()
        self._faults: Counter[str] = Counter()
        self._lengths: Counter[int] = Counter()
        for cell in self._cells:
            try:
                self._lengths[len(self._cutter.word(cell))] += 1
            except CellError as error:
                self._faults[error.kind] += 1
        self._n = self._lengths.most_common(1)[0][0] if self._lengths else 0
        self._walker = RowWalker(table, layout, alphabet, self._n)

    def collect(self, source: str) -> WordList:
        """Returns the words with their names, lines and notes. `source` is what messages call the file.

        Raises InputError at the first cell that is not a word of the right length, and NoWordsError if there
        are no words.
        """
        n, is_word, whole = self._n, self._alphabet.is_word, self._positions is None
        namer = find_namer(self._layout, self._table.loose)
        packed: list[Packed] = []
        batch: list[str] = []
        lines = array("L")
        names: list[str] = []
        for row, cells in self._walker:
            if not cells:
                self._walker.skip(row)
            for column, cell in cells:
                batch.append(cell if whole and len(cell) == n and is_word(cell) else self._word(row, cell))
                lines.append(row.line)
                if namer:
                    names.append(namer(row, column))
                if len(batch) == _BATCH:
                    packed.append(self._pack(batch))
                    batch.clear()
        if not lines:
            raise NoWordsError
        code = Code(n, np.concatenate([*packed, self._pack(batch)]))
        notes = (*self._walker.notes(), *self._cutter.notes(), *self._flank_notes(), *self._shape_notes())
        dual = are_two_indexes(self._layout)
        return WordList(source, code, lines, names, self._table.unit, notes, self._column(), two_indexes=dual)

    def _first_cells(self) -> list[str]:
        """Returns the cells that should be words in the rows from which the layout was decided."""
        layout = self._layout
        if layout.shape is Shape.SPELLED_OUT:
            return ["".join(row.cells[layout.columns[0] :]) for row in layout.body]
        return [cell for row in layout.body for each in layout.columns if (cell := row.at(each))]

    def _pack(self, words: list[str]) -> Packed:
        return parse(self._alphabet.in_letters(" ".join(words)).split(), self._n)

    def _word(self, row: Row, cell: str) -> str:
        """Returns the word in the cell. Raises InputError if it has none, or one of another length."""
        try:
            word = self._cutter.word(cell)
        except CellError as error:
            raise InputError(
                f"{self._walker.at(row)}: {shorten(cell)!r} {error.fault}; {self._fix(row, error)}"
            ) from None
        if len(word) != self._n:
            count = f"{len(word)} letters" + " before its 'N'" * cell.upper().endswith("N")
            raise InputError(
                f"{self._walker.at(row)}: {shorten(cell)!r} has {count} where the others have {self._n}, "
                "and a code "
                f"has words of one length; correct it, or use {_CHECK_POOL} for samples of mixed lengths"
            )
        return word

    def _fix(self, row: Row, error: CellError) -> str:
        """Returns the advice that ends the message about a faulty cell.

        If none of the first cells is a word, it names an option that may help. Otherwise it says how to
        correct this cell.
        """
        elsewhere = not self._table.paired and sum(map(bool, row.cells)) > 1
        column = "; if the words are in another column, give --column" * elsewhere
        if error.kind in ("pair", "short"):
            return error.fix
        if self._lengths or (len(self._cells) < 2 and error.kind != "long"):
            return (error.fix or "correct it, or start the line with # to leave it out") + column
        if not any(map(self._alphabet.resembles_word, self._cells)):
            return "no cell of this column is a word; choose another with --column"
        fix = f"{error.fix}; if" if error.kind == "long" else "no row has a plain word; if"
        pool = f"; {_CHECK_POOL} takes indexes with Ns" * (error.kind == "N")
        return f"{fix} the word is a part of each, give {self._suggestion()}{pool}{column}"

    def _suggestion(self) -> str:
        """Returns advice to give --positions, if possible with the range in which the cells differ."""
        found = self._cutter.varying_positions(self._cells)
        if found is None or found[1] - found[0] >= min(MAX_LENGTH, found[2] - 1):
            return "its first and last letter with --positions A-B"
        return f"--positions {found[0]}-{found[1]}, where they differ"

    def _flank_notes(self) -> list[str]:
        """Returns a note if the words share so many letters at their ends that they may be whole oligos.

        Whole oligos are as far apart as their barcodes, but their GC counts and runs are not the same. Raises
        InputError instead if they also have modifications.
        """
        found = self._cutter.varying_positions(self._cells) if self._positions is None else None
        if found is None or (shared := self._n - (found[1] - found[0] + 1)) <= LONGEST_GROUP:
            return []
        if self._cutter.met(Notation.MODIFIED):
            raise InputError(
                f"it holds modified oligos that share {shared} letters; give {self._suggestion()}, "
                f"or --positions 1-{self._n} to check them whole"
            )
        if shared < _SHARED_LETTERS or len(self._cells) < 3:
            return []
        return [
            f"the words share {shared} letters at their ends; to check only the rest, give "
            f"{self._suggestion()}"
        ]

    def _shape_notes(self) -> list[str]:
        """Returns notes on a table that may be meant otherwise: a grid, several lanes, or two indexes."""
        layout, notes = self._layout, []
        if layout.shape is Shape.GRID:
            notes.append("read as a grid in which every cell is a word; --column NUMBER reads one column")
            if {row.width for row in layout.body} == {2}:
                notes.append(f"if each line is the two indexes of a sample, use {_CHECK_POOL}")
        lane = layout.lane_column
        if lane is not None and len({row.at(lane) for row in layout.body} - {""}) > 1:
            notes.append(f"read all lanes as one list; {_CHECK_POOL} checks each lane by itself")
        if layout.chosen and any(headings.is_second_index(layout.heading(each)) for each in layout.dna):
            notes.append(f"the samples have two indexes; {_CHECK_POOL} checks both together")
        return notes

    def _column(self) -> str | None:
        """Returns the value of `WordList.column`, which says which columns were read."""
        layout = self._layout
        if self._table.paired:
            return None
        if len(layout.columns) > 1:
            return ALL if set(layout.columns) >= set(layout.dna) - set(layout.others) else self._titles()
        if max(row.width for row in layout.body) == 1 and not headings.is_barcode(layout.heading(0)):
            return None
        return self._titles()

    def _titles(self) -> str:
        return ",".join(self._layout.heading(each) or str(each + 1) for each in self._layout.columns)

"""Takes the words out of a table, and reports whatever it skips."""

from array import array

import numpy as np

from campaign.errors import InputError
from campaign.wordlists.alphabet import UNAMBIGUOUS_LENGTH, Alphabet
from campaign.wordlists.layout import ALL_COLUMNS, Layout, NoWordsError, cell_at, data_rows
from campaign.wordlists.rows import InputTable, Row
from campaign.wordlists.word_list import WordList, shorten
from solvers.code import Code
from solvers.instance import MAX_LENGTH
from solvers.words import Packed, parse

# Words are converted this many at a time, which is fast in numpy and bounds the memory.
_BATCH = 2**16
# Skipped lines named for each reason; the rest are only counted.
_LINES_NAMED = 5


class Collector:
    """Reads every row according to a layout, so that no word is dropped silently.

    A cell in a column of words must be a word. A word found anywhere else gives an error or a note.
    """

    def __init__(self, table: InputTable, layout: Layout, alphabet: Alphabet) -> None:
        self._table = table
        self._layout = layout
        self._alphabet = alphabet
        self._passed_over: dict[str, list[int]] = {}

    def collect(self, source: str) -> WordList:
        layout, is_word = self._layout, self._alphabet.is_word
        packed: list[Packed] = []
        batch: list[str] = []
        lines = array("L")
        names: list[str] = []
        for row in data_rows(self._table):
            for word in self._cells(row):
                if len(word) != layout.n or layout.n > MAX_LENGTH or not is_word(word):
                    raise self._not_a_word(row, word)
                batch.append(word)
                lines.append(row.line)
                if layout.name_column is not None:
                    names.append(cell_at(row, layout.name_column))
                if len(batch) == _BATCH:
                    packed.append(self._pack(batch))
                    batch.clear()
        if not lines:
            raise NoWordsError
        code = Code(layout.n, np.concatenate([*packed, self._pack(batch)]))
        return WordList(source, code, lines, names, self._table.unit, self._notes())

    def _pack(self, words: list[str]) -> Packed:
        return parse(self._alphabet.in_letters(" ".join(words)).split(), self._layout.n)

    def _cells(self, row: Row) -> list[str]:
        """The cells of the row that have to be words."""
        layout = self._layout
        if row.aside or row.line < layout.start:
            self._check_skipped(row)
            return []
        if self._table.paired:
            return row.cells[1:]
        if layout.header and row.cells == layout.header.cells:
            return []
        if layout.columns is None:
            return [cell for cell in row.cells if cell]
        if layout.spelled_out:
            return ["".join(row.cells[layout.columns[0] :])]
        cells = [cell for each in layout.columns if (cell := cell_at(row, each))]
        if not cells or (not layout.chosen and len(row.cells) > len(cells)):
            self._check_beside(row, cells)
        return cells

    def _words_in(self, row: Row) -> list[str]:
        found = self._alphabet.words_within(" ".join(row.cells))
        return [word for word in found if len(word) == self._layout.n]

    def _check_skipped(self, row: Row) -> None:
        if row.aside or (self._layout.chosen and self._layout.header):
            if self._words_in(row):
                self._pass_over(row, "is a comment or heading, though it holds what could be a word")
            return
        n = self._layout.n
        tokens = " ".join(row.cells).split()
        near = [token for token in tokens if len(token) > UNAMBIGUOUS_LENGTH and abs(len(token) - n) <= 1]
        spoiled = [token for token in near if not token.istitle() and self._alphabet.resembles_word(token)]
        if suspects := self._words_in(row) + spoiled:
            raise InputError(
                f"{self._at(row)} holds {suspects[0]} but is not laid out like the words below; "
                "lay it out like them, or start it with # if it is not one of them"
            )

    def _check_beside(self, row: Row, cells: list[str]) -> None:
        strays = [word for word in self._words_in(row) if word not in cells]
        if strays and not self._layout.chosen:
            raise InputError(
                f"{self._at(row)} holds {strays[0]} outside the column of words; move it there, "
                f"or name the column to read with --column NAME or NUMBER (or {ALL_COLUMNS})"
            )
        if not cells:
            if any(len(cell) >= self._layout.n and self._alphabet.resembles_word(cell) for cell in row.cells):
                self._pass_over(row, "has DNA only outside the column of words")
            else:
                self._pass_over(row, "has no word")

    def _pass_over(self, row: Row, reason: str) -> None:
        self._passed_over.setdefault(reason, []).append(row.line)

    def _notes(self) -> tuple[str, ...]:
        notes = []
        if self._layout.columns is None:
            notes.append("read as a grid in which every cell is a word; --column NUMBER reads one column")
        for reason, lines in self._passed_over.items():
            notes += [f"skipped {self._table.unit} {line}, which {reason}" for line in lines[:_LINES_NAMED]]
            if len(lines) > _LINES_NAMED:
                notes.append(f"skipped {len(lines) - _LINES_NAMED} more like it")
        return tuple(notes)

    def _at(self, row: Row) -> str:
        return f"{self._table.unit} {row.line}"

    def _not_a_word(self, row: Row, text: str) -> InputError:
        n, symbols = self._layout.n, self._alphabet.symbols
        fix = "correct it, or start the line with # to leave it out"
        if not self._table.paired and sum(map(bool, row.cells)) > 1:
            fix += "; if the words are in another column, give --column"
        if not text:
            fault = "is empty"
        elif not self._alphabet.is_word(text):
            odd = text.lstrip(symbols)[0]
            fault = f"has {odd!r}, which is not one of {', '.join(symbols[:4])}"
        elif len(text) > MAX_LENGTH:
            fault, fix = f"has {len(text)} letters", f"words of up to {MAX_LENGTH} letters can be checked"
        else:
            fault = f"has {len(text)} letters where the others have {n}, and a code has words of one length"
        return InputError(f"{self._at(row)}: {shorten(text)!r} {fault}; {fix}")

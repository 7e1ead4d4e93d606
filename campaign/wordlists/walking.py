"""Holds every row of a table to its layout, so that no word is dropped in silence."""

from collections.abc import Iterator
from functools import lru_cache

from campaign.errors import InputError
from campaign.wordlists.alphabet import UNAMBIGUOUS_LENGTH, UNMISTAKABLE_LENGTH, Alphabet
from campaign.wordlists.layout import Layout, Shape
from campaign.wordlists.rows import ALL, InputTable, Row
from campaign.wordlists.tokens import Joining, sequences_in, tokens
from campaign.wordlists.word_list import shorten

# Skipped lines named for each reason; the rest are only counted.
_LINES_NAMED = 5
# Remarks repeat from row to row, so each is searched once.
_CACHED_CELLS = 1024


class RowWalker:
    """Gives the cells that have to be words. DNA found anywhere else gives an error or a note.

    `n` is the length of the words, or None if they may have any.
    """

    def __init__(self, table: InputTable, layout: Layout, alphabet: Alphabet, n: int | None) -> None:
        self._table, self._layout, self._alphabet, self._n = table, layout, alphabet, n
        self._known = {*layout.columns, *layout.dna}
        self._in_cell = lru_cache(_CACHED_CELLS)(self._find_in_cell)
        self._skipped: dict[str, list[int]] = {}

    def __iter__(self) -> Iterator[tuple[Row, list[tuple[int, str]]]]:
        """Yields each row of data, with the (column, cell) of each of its words.

        That list is empty if the row's columns of words are. Titles and comments are checked for words, and
        are not yielded.
        """
        layout, header = self._layout, self._layout.header
        for row in self._table.filled_rows():
            if row.aside or row.line < layout.start:
                self._check_title(row)
            elif self._table.paired:
                yield row, [(1, row.cells[1])]
            elif header is None or row.cells != header.cells:
                yield row, self._cells(row)

    def skip(self, row: Row) -> None:
        """Notes a row whose columns of words are empty."""
        elsewhere = any(map(self._alphabet.is_sequence, row.cells))
        self._note(row, "has DNA only outside the column of words" if elsewhere else "has no word")

    def notes(self) -> list[str]:
        """Returns the notes of the table and the layout, and those on the rows that were skipped so far."""
        notes = [*self._table.notes, *self._layout.notes]
        for reason, lines in self._skipped.items():
            notes += [f"skipped {self._table.unit} {line}, which {reason}" for line in lines[:_LINES_NAMED]]
            if len(lines) > _LINES_NAMED:
                notes.append(f"skipped {len(lines) - _LINES_NAMED} more like it")
        return notes

    def at(self, row: Row) -> str:
        """Returns the row's place as a message gives it, such as "line 7"."""
        return f"{self._table.unit} {row.line}"

    def _cells(self, row: Row) -> list[tuple[int, str]]:
        layout = self._layout
        if layout.shape is Shape.GRID:
            return [each for each in enumerate(row.cells) if each[1]]
        if layout.shape is Shape.SPELLED_OUT:
            return [(layout.columns[0], "".join(row.cells[layout.columns[0] :]))]
        cells = [(each, cell) for each in layout.columns if (cell := row.at(each))]
        if not layout.chosen and len(row.cells) > len(cells):
            self._check_beside(row, [cell for _, cell in cells])
        return cells

    def _is_like_a_word(self, sequence: str, slack: int = 0) -> bool:
        """Whether a sequence is within `slack` of the length of the words, with or without a tail of Ns.

        A very short sequence gets no slack. If the words may have any length, it must be unmistakably long.
        """
        parts = self._alphabet.spell(sequence).parts
        lengths = {len(text) for part in parts for text in (part, part.rstrip("Nn"))}
        if self._n is None:
            return max(lengths) >= UNMISTAKABLE_LENGTH
        slack = slack if max(lengths) > UNAMBIGUOUS_LENGTH else 0
        return any(abs(length - self._n) <= slack for length in lengths)

    def _sequences(self, cells: list[str]) -> list[str]:
        return [each for cell in cells if self._alphabet.may_hold_word(cell) for each in self._in_cell(cell)]

    def _find_in_cell(self, cell: str) -> list[str]:
        """Returns all that could be a word in the cell: a token, a run of groups, or part of other text."""
        found = sequences_in(cell, self._alphabet)
        joined = tokens(cell, self._alphabet, Joining.ALL)
        found += [
            each for each in joined if " " in each and each not in found and self._alphabet.is_dna(each)
        ]
        spelled = "\t".join(self._alphabet.spell(each).letters for each in found)
        within = self._alphabet.words_within(cell)
        return found + [word for word in within if word not in spelled or self._is_like_a_word(word)]

    def _short_words(self, row: Row) -> list[str]:
        """Returns the row's tokens that could be words, if the words have only two or three letters."""
        if self._n is None or not 1 < self._n < UNAMBIGUOUS_LENGTH:
            return []
        found = tokens("\t".join(row.cells), self._alphabet, Joining.NONE)
        return [each for each in found if len(each) == self._n and self._alphabet.resembles_word(each)]

    def _check_title(self, row: Row) -> None:
        """Makes sure that a title, header or comment hides no word.

        Raises InputError if a row that is no comment holds DNA of about the words' length, unless the user
        has chosen the columns under a header. Other DNA that could be a word gives a note.
        """
        found = self._sequences(row.cells) + ([] if row == self._layout.header else self._short_words(row))
        suspects = [each for each in found if self._is_like_a_word(each, slack=1)]
        if suspects and not row.aside and not (self._layout.chosen and self._layout.header):
            raise InputError(
                f"{self.at(row)} holds {shorten(suspects[0])} but is not laid out like the words below; "
                "lay it out like them, or start it with # if it is not one of them"
            )
        if suspects or any(self._alphabet.length(each) >= UNMISTAKABLE_LENGTH for each in found):
            self._note(row, "is a comment or heading, though it holds what could be a word")

    def _check_beside(self, row: Row, words: list[str]) -> None:
        """Raises InputError if the row seems to have a word outside the columns of DNA.

        `words` are the row's own, and a copy of one of them does not count.
        """
        alphabet = self._alphabet
        beside = self._sequences([cell for i, cell in enumerate(row.cells) if i not in self._known])
        for stray in beside if words else beside + self._short_words(row):
            own = {part.upper().rstrip("N") for word in words for part in alphabet.spell(word).parts}
            if {part.upper().rstrip("N") for part in alphabet.spell(stray).parts} <= own:
                continue
            in_place_of_a_word = not words and alphabet.length(stray) >= UNMISTAKABLE_LENGTH
            if in_place_of_a_word or (alphabet.is_dna(stray) and self._is_like_a_word(stray)):
                raise InputError(
                    f"{self.at(row)} holds {shorten(stray)} outside the column of words; move it there, "
                    f"or name the column to read with --column NAME or NUMBER (or {ALL})"
                )

    def _note(self, row: Row, reason: str) -> None:
        self._skipped.setdefault(reason, []).append(row.line)

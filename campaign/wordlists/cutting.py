"""Gets the letters out of a cell, and says what is wrong with one that has none to give."""

import re

from campaign.wordlists.alphabet import Alphabet
from campaign.wordlists.spelling import Notation
from campaign.wordlists.word_list import shorten
from solvers.codes.instance import MAX_LENGTH

# Around the word, an oligo may have any IUPAC letter. In "mA" and "rA" the first letter is a modification.
_OLIGO = re.compile(r"(?:[ACGTUNRYKMSWBDHVIacgtunykswbdhv0-3]|[mr](?![A-Z]))+")
# These may stand inside one sequence as well as between two.
_WEAK_JOINERS = (" ", "*")
_U_TO_T = str.maketrans("Uu", "Tt")


class CellError(Exception):
    """A cell that is not a word.

    `kind` is "empty", "symbol", "N", "pair", "long" or "short". `fault` completes a sentence that begins with
    the cell, as "is empty" does. `fix` is advice for the user, and may be empty.
    """

    def __init__(self, kind: str, fault: str, fix: str = "") -> None:
        self.kind, self.fault, self.fix = kind, fault, fix


class Cutter:
    """Cuts sequences out of cells, at `positions` if given, and remembers each notation that it met."""

    def __init__(self, alphabet: Alphabet, positions: slice | None) -> None:
        self._alphabet, self._positions = alphabet, positions
        self._examples: dict[Notation, str] = {}

    def sequences(self, cell: str) -> list[str]:
        """Returns the cell's one sequence, or the several indexes that it joins, each cut to the positions.

        They are in the alphabet's own symbols, and may hold Ns. Raises CellError if one is empty, has any
        other symbol, or is too short for the positions.
        """
        spelling = self._alphabet.spell(cell)
        parts, cut = list(spelling.parts), self._positions
        if cut is not None:
            blocks = spelling.joiner in _WEAK_JOINERS and (len(parts) > 2 or cut.stop > len(parts[0]))
            parts = [self._cut(part, cut) for part in ([spelling.letters] if blocks else parts)]
        for part in parts:
            if odd := part.lstrip(self._alphabet.symbols + "Nn")[:1]:
                raise self._odd_symbol(odd)
            if not part:
                raise CellError("empty", "is empty")
        for notation in spelling.notations:
            self._examples.setdefault(notation, cell)
        return parts

    def word(self, cell: str) -> str:
        """Returns the cell's one sequence, without any Ns at its end.

        Raises CellError as `sequences` does, and if the cell has several sequences, any other N, or more than
        `MAX_LENGTH` letters.
        """
        first, *more = self.sequences(cell)
        if more:
            joiner = self._alphabet.spell(cell).joiner
            whole = f"--positions 1-{self._alphabet.length(cell)} reads them as one word, and " * (
                joiner in _WEAK_JOINERS
            )
            raise CellError(
                "pair",
                f"has {joiner!r} between {len(more) + 1} sequences",
                f"{whole}`campaign check-pool` checks samples with two indexes",
            )
        word = first.rstrip("Nn")
        if len(word) > MAX_LENGTH:
            raise CellError(
                "long", f"has {len(first)} letters", f"words of up to {MAX_LENGTH} letters can be checked"
            )
        if not self._alphabet.is_word(word):
            raise self._odd_symbol("N")
        if word != first:
            self._examples.setdefault(Notation.N_TAIL, cell)
        return word

    def met(self, notation: Notation) -> bool:
        """Whether any cell that was cut so far used this notation."""
        return notation in self._examples

    def notes(self) -> list[str]:
        """Returns a note for each notation that was met, with the first cell that used it as an example."""
        return [each.value.format(shorten(self._examples[each])) for each in Notation if self.met(each)]

    def varying_positions(self, cells: list[str]) -> tuple[int, int, int] | None:
        """Returns the first and the last position at which the cells' oligos differ, and their length.

        Positions count from 1. Returns None if the oligos are all the same, or are not of one length.
        """
        oligos = {self._alphabet.spell(cell).letters.replace(" ", "").upper() for cell in cells}
        if len(oligos) < 2 or len(set(map(len, oligos))) > 1:
            return None
        varies = [len(set(letters)) > 1 for letters in zip(*oligos, strict=True)]
        return varies.index(True) + 1, len(varies) - varies[::-1].index(True), len(varies)

    def _cut(self, oligo: str, positions: slice) -> str:
        """Returns the oligo's letters at the positions.

        Raises CellError if the oligo is too short, or has a symbol that keeps them from being counted.
        """
        oligo = oligo.replace(" ", "").translate(_U_TO_T)
        known = match.end() if (match := _OLIGO.match(oligo)) else 0
        if known < len(oligo):
            raise CellError(
                "symbol", f"has {oligo[known]!r}, so its positions cannot be counted", "remove it"
            )
        if len(oligo) < positions.stop:
            raise CellError(
                "short", f"has only {len(oligo)} letters", f"give --positions that end by {len(oligo)}"
            )
        return oligo[positions]

    def _odd_symbol(self, symbol: str) -> CellError:
        fault = f"has {symbol!r}, which is not one of {', '.join(self._alphabet.symbols[:4])}"
        return CellError("N" if symbol == "N" else "symbol", fault)

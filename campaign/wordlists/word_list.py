"""A word list: the words of a file in their order, and where each one stood."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solvers.code import Code

# Long enough to quote the longest word whole, and short enough for one line of a message.
_QUOTED_LENGTH = 48


class Place(NamedTuple):
    """A word, with its name if it has one and its line (or spreadsheet row, or JSON item)."""

    word: str
    name: str | None
    line: int


@dataclass(frozen=True)
class WordList:
    """`code` keeps duplicates. `names` is empty or has an entry a word. `notes` say what was passed over."""

    source: str
    code: Code
    lines: Sequence[int]
    names: Sequence[str] = ()
    unit: str = "line"
    notes: tuple[str, ...] = ()

    def place(self, index: int) -> Place:
        word = Code(self.code.n, self.code.packed[index : index + 1]).words()[0]
        return Place(word, (self.names[index] or None) if self.names else None, self.lines[index])

    def describe(self, place: Place) -> str:
        name = f"{shorten(place.name)}, " if place.name else ""
        return f"{place.word} ({name}{self.unit} {place.line})"


def shorten(text: str) -> str:
    """A user's text at a length that fits in a message."""
    return text if len(text) <= _QUOTED_LENGTH else f"{text[: _QUOTED_LENGTH - 3]}..."

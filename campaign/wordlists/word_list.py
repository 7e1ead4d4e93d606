"""A word list: the words of a file in their order, and where each one stood."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from campaign.errors import InputError
from solvers.codes.code import Code

# Long enough to quote the longest word whole, and short enough for one line of a message.
_QUOTED_LENGTH = 48
# A message lists at most this many columns, sections or sheets, to stay readable.
_LISTED = 30


class Place(NamedTuple):
    """A word, with its name if it has one and its line (or spreadsheet row, or JSON item)."""

    word: str
    name: str | None
    line: int


class PlaceInFile(Place):
    """The place of a word in one of several files."""

    file: str
    unit: str


@dataclass(frozen=True)
class WordList:
    """The words that were read, in their order, and where each one stood.

    - `source` is what messages call the file.
    - `code` holds the words. It keeps duplicates, and has not been verified.
    - `lines` gives the line of each word, and `unit` is what messages call a line, such as "row".
    - `names` gives the name of each word, or is empty if they have none.
    - `notes` say what was passed over.
    - `column` is the heading or number of each column that was read, `all` for all of several, and None for a
      bare list.
    - `two_indexes` says that the words are the first and the second index of each row, in turn. Of several
      files, it says that of at least one.
    """

    source: str
    code: Code
    lines: Sequence[int]
    names: Sequence[str] = ()
    unit: str = "line"
    notes: tuple[str, ...] = ()
    column: str | None = None
    two_indexes: bool = field(default=False, kw_only=True)

    def place(self, index: int) -> Place:
        """Returns the word at this index in the list, with its name and line."""
        word = Code(self.code.n, self.code.packed[index : index + 1]).words()[0]
        return Place(word, (self.names[index] or None) if self.names else None, self.lines[index])

    def describe(self, place: Place) -> str:
        """Returns the word and its place as a message gives them, such as `AACG (liver, line 3)`."""
        name = f"{shorten(place.name)}, " if place.name else ""
        where = f"{place.file}, {place.unit}" if isinstance(place, PlaceInFile) else self.unit
        return f"{place.word} ({name}{where} {place.line})"


@dataclass(frozen=True)
class JoinedList(WordList):
    """Several files as one list."""

    parts: tuple[WordList, ...] = ()

    @classmethod
    def of(cls, parts: Sequence[WordList]) -> "JoinedList":
        """Joins the lists in order. Raises InputError unless their words have one length."""
        first = parts[0]
        if other := next((part for part in parts if part.code.n != first.code.n), None):
            raise InputError(
                f"{first.source} has words of {first.code.n} letters and {other.source} of "
                f"{other.code.n}, and a "
                "code has words of one length; to pool samples of mixed lengths, use `campaign check-pool`"
            )
        code = Code(first.code.n, np.concatenate([part.code.packed for part in parts]))
        names = (part.names or [""] * len(part.code) for part in parts)
        return cls(
            ", ".join(part.source for part in parts),
            code,
            list(chain.from_iterable(part.lines for part in parts)),
            list(chain.from_iterable(names)) if any(part.names for part in parts) else (),
            first.unit,
            tuple(f"{part.source}: {note}" for part in parts for note in part.notes),
            ", ".join(dict.fromkeys(part.column for part in parts if part.column)) or None,
            tuple(parts),
            two_indexes=any(part.two_indexes for part in parts),
        )

    def place(self, index: int) -> Place:
        part = self.parts[bisect_right(list(accumulate(len(part.code) for part in self.parts)), index)]
        place = PlaceInFile(*super().place(index))
        place.file, place.unit = part.source, part.unit
        return place


def shorten(text: str) -> str:
    """A user's text at a length that fits in a message."""
    return text if len(text) <= _QUOTED_LENGTH else f"{text[: _QUOTED_LENGTH - 3]}..."


def listing(texts: Iterable[str]) -> str:
    """A user's names with commas between, as many as fit in a message."""
    every = list(texts)
    return ", ".join(map(shorten, every[:_LISTED])) + ", ..." * (len(every) > _LISTED)

"""What every form of file is turned into: rows of cells."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

from campaign.errors import InputError

ALL = "all"
"""The value of --column and --section that reads every one."""
COMMENTS = "comments"
"""What --ignore calls a file's comments."""


class NoWordsError(InputError):
    """A table in which nothing looks like a word."""


class UnfitOptionError(InputError):
    """An `option` that names something which this file does not have."""

    def __init__(self, message: str, option: str) -> None:
        super().__init__(message)
        self.option = option


class Row(NamedTuple):
    """One row, with `cells` passed through `Alphabet.clean`. An `aside` is a comment or markup, not data.

    An aside has a `doubtful_mark` if that could also be the start of a name, as in `#ctrl`.
    """

    line: int
    cells: list[str]
    aside: bool = False
    doubtful_mark: str = ""

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells up to the last that is filled."""
        return max((i + 1 for i, cell in enumerate(self.cells) if cell), default=0)


class Standing(Enum):
    """Where a part of a file stands to the table that is read."""

    AROUND = auto()
    """It holds the table: the titles above it, or the object of which it is a member."""
    AMONG = auto()
    """It is the rows between and below those of the table."""
    BESIDE = auto()
    """It is another section or sheet, without a list of words."""
    FOREIGN = auto()
    """It belongs to a list of words that is not read."""
    ASIDE = auto()
    """It is the comments."""


class Part(NamedTuple):
    """A piece of a file that holds no words to read, but perhaps settings.

    `name` is that of its section, sheet or path, and `unit` is what messages call a row. With `table`, the
    first row is known to be a header.
    """

    name: str
    rows: list[Row]
    unit: str = "line"
    standing: Standing = Standing.BESIDE
    table: bool = False


@dataclass(frozen=True)
class InputTable:
    """The rows of a file, whatever its format.

    `rows` starts again at each call, and `unit` is what messages call a row. With `paired`, every row that is
    not an aside is a name and a word. With `headed`, the first row is known to be the header. `loose` rows
    were cut at spaces, so a name may fill several cells. In our `own` CSV, the header is followed by a name
    and a word in each row. `notes` say what else the file held, and `rest` gives those parts of it.
    """

    rows: Callable[[], Iterator[Row]]
    unit: str = "line"
    paired: bool = False
    headed: bool = False
    loose: bool = False
    own: bool = False
    notes: tuple[str, ...] = ()
    rest: Callable[[], Iterable[Part]] = tuple

    def filled_rows(self) -> Iterator[Row]:
        """Yields the rows that are not blank. A `paired` table keeps all, to report an empty word."""
        return (row for row in self.rows() if self.paired or any(row.cells))

    def noting(self, *notes: str) -> "InputTable":
        """Returns a copy of the table with these notes added."""
        return replace(self, notes=self.notes + notes)

    def beside(self, parts: Callable[[], Iterable[Part]]) -> "InputTable":
        """The table with more parts in its `rest`. They are read only if they are asked for."""
        return replace(self, rest=lambda: (*self.rest(), *parts()))

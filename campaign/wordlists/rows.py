"""What every form of file is turned into: rows of cells."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from campaign.errors import InputError

ALL = "all"
"""The value of --column and --section that reads every one."""


class NoWordsError(InputError):
    """A table in which nothing looks like a word."""


class UnfitOptionError(InputError):
    """An `option` that names something which this file does not have."""

    def __init__(self, message: str, option: str) -> None:
        super().__init__(message)
        self.option = option


class Row(NamedTuple):
    """One row, with `cells` passed through `Alphabet.clean`. An `aside` is a comment or markup, not data."""

    line: int
    cells: list[str]
    aside: bool = False

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells up to the last that is filled."""
        return max((i + 1 for i, cell in enumerate(self.cells) if cell), default=0)


@dataclass(frozen=True)
class InputTable:
    """The rows of a file, whatever its format.

    `rows` starts again at each call, and `unit` is what messages call a row. With `paired`, every row that is
    not an aside is a name and a word. With `headed`, the first row is known to be the header. `loose` rows
    were cut at spaces, so a name may fill several cells. `notes` say what else the file held.
    """

    rows: Callable[[], Iterator[Row]]
    unit: str = "line"
    paired: bool = False
    headed: bool = False
    loose: bool = False
    notes: tuple[str, ...] = ()

    def filled_rows(self) -> Iterator[Row]:
        return (row for row in self.rows() if self.paired or any(row.cells))

    def noting(self, *notes: str) -> "InputTable":
        return replace(self, notes=self.notes + notes)

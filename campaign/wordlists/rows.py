"""What every form of file is turned into: rows of cells."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple


class Row(NamedTuple):
    """One row, with `cells` passed through `Alphabet.clean`. An `aside` is a comment or markup, not data."""

    line: int
    cells: list[str]
    aside: bool = False


@dataclass(frozen=True)
class InputTable:
    """The rows of a file, whatever its format.

    `rows` starts again at each call, and `unit` is what messages call a row. With `paired`, every row that is
    not an aside is a name and a word.
    """

    rows: Callable[[], Iterator[Row]]
    unit: str = "line"
    paired: bool = False

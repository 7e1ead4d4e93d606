"""What every form of file is turned into: rows of cells."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple


class Row(NamedTuple):
    """`cells` are clean. An `aside` is a comment or other text that the form itself sets apart."""

    line: int
    cells: list[str]
    aside: bool = False


@dataclass(frozen=True)
class Table:
    """`rows` starts again at each call. With `paired`, every row that is no aside is a name and a word."""

    rows: Callable[[], Iterator[Row]]
    unit: str = "line"
    paired: bool = False

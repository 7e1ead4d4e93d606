"""The two sides of a comparison of pairs."""

from collections.abc import Callable
from typing import NamedTuple

from solvers.verifier.letters import Words

Progress = Callable[[float], None]

LAB_SIZE = 5000
"""Lists of up to so many words are compared in numpy alone, which takes about as long as loading numba."""


class Sides(NamedTuple):
    """Row i meets the columns from i + `skip` on: 1 if the rows are the first columns, 0 to include column i,
    and minus the number of rows to include them all.
    """

    n: int
    rows: Words
    columns: Words
    skip: int

    def first_column(self, row: int) -> int:
        return max(row + self.skip, 0)

    @property
    def pairs(self) -> int:
        """About how many pairs there are."""
        rows, columns = len(self.rows), len(self.columns)
        return rows * columns if self.skip < 0 else rows * (2 * columns - rows) // 2

    @property
    def is_lab_size(self) -> bool:
        return len(self.columns) <= LAB_SIZE

"""Restates the colour rules of `check-pool` in the form that a search needs.

A *need* is a set of letters of which every cycle of a pool must hold at least one, such as "CT" for the green
channel of XLEAP. An index gives a *signal* for each cycle and each need that its letter there meets. A group
of wells passes exactly when together they give every signal.
"""

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from campaign.operations.check_pool.colour import CHEMISTRIES, colour_problems
from campaign.operations.check_pool.placing import reverse_complement
from solvers.codes.code import Code
from solvers.codes.words import LETTERS, letters_at

Signals = NDArray[np.bool_]
"""A row for each well, and a column for each cycle and need."""


class Demand(NamedTuple):
    """What is asked of the colours of a plate: that certain groups of wells pass on all the `chemistries`."""

    chemistries: tuple[str, ...]
    sizes: tuple[int, ...]
    """The sizes of the groups that have to pass, from the first well on. Any later wells are in no group."""
    is_strict: bool = False
    """Whether a cycle has to avoid the warnings of `check-pool` as well as its errors."""

    def needs(self, read: int) -> NDArray[np.bool_]:
        """Returns a table that says for each of LETTERS which needs it meets, in the i7 (0) or the i5 (1)."""
        needs = _needs(self.chemistries, read == 1, self.is_strict)
        return np.array([[letter in need for need in needs] for letter in LETTERS])

    def signals(self, indexes: Code, read: int) -> Signals:
        """Returns the signals that `indexes` give as the i7 (`read` 0) or the i5 (1), cycle by cycle."""
        needs = self.needs(read)
        return np.hstack([needs[letters_at(indexes.packed, cycle)] for cycle in range(indexes.n)])

    def letters_that_pass_alone(self, read: int) -> set[str]:
        """Returns the letters with which an index needs no other in its pool."""
        return {letter for letter, met in zip(LETTERS, self.needs(read), strict=True) if met.all()}


def demands(chemistries: tuple[str, ...], wells: int, pool: int) -> list[Demand]:
    """Returns the demands to try for a plate of `wells` in groups of `pool`, from the strictest to the least.

    The least is that every whole group has no error. It is better if the wells left over also pass as a
    group, and better still if no cycle gets a warning, which two wells seldom manage.
    """
    size = min(pool, wells)
    whole = (size,) * (wells // size)
    every = (*whole, wells % size) if wells % size > 1 else whole
    wishes = [Demand(chemistries, every, is_strict=True)] if min(every) > 2 else []
    return list(dict.fromkeys([*wishes, Demand(chemistries, every), Demand(chemistries, whole)]))


@cache
def _needs(chemistries: Sequence[str], either_way: bool, is_strict: bool) -> list[set[str]]:
    """Returns the needs of a cycle on all the `chemistries`, by putting every set of letters to `check-pool`.

    With `either_way`, the complements of the letters have to pass too.
    """

    def fails(letters: str) -> bool:
        return any(
            is_strict or problem.severity == "error"
            for cycle in ([letters, reverse_complement(letters)] if either_way else [letters])
            for name in chemistries
            for problem in colour_problems(1, list(cycle), list(cycle), CHEMISTRIES[name])
        )

    failing = [
        set(each) for size in (1, 2, 3) for each in combinations(LETTERS, size) if fails("".join(each))
    ]
    # A cycle passes if it has a letter outside each failing set, and the largest such sets imply the others.
    return [set(LETTERS) - each for each in failing if not any(each < other for other in failing)]

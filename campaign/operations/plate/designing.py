"""Designs the columns of a new plate: finds a code for each as `solve` does, and arranges it in groups."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from campaign.errors import InputError
from campaign.operations.plate.arranging import arrange
from campaign.operations.plate.colours import Demand, Signals
from campaign.operations.plate.result import PlateNotFoundError
from campaign.operations.solve.budget import Budget
from campaign.operations.solve.count import check_count
from campaign.operations.solve.finding import Request, counted_out, find_at_once, find_by_search
from campaign.operations.solve.owned import Owned
from campaign.operations.verify.measuring import ProgressCallback
from campaign.running.interruption import Interruption
from solvers.codes.code import Code
from solvers.codes.instance import Instance
from solvers.codes.words import LETTERS, Packed, parse, without
from solvers.interface.registry import DEFAULT_SOLVER
from solvers.kernels.edit.filters import check_satisfiable
from solvers.portfolio.quick.balancing import SPARE_WORDS
from solvers.portfolio.quick.conflicts import Conflicts
from solvers.portfolio.quick.greedy import greedy_code, random_words
from solvers.upper_bounds.bounds import upper_bound

_DARK_STARTS = (("^GG",), ("^GG", "CC$"))
"""The motifs with which an i7 and an i5 begin with two dark cycles. An i5 may be read from its other end."""
_ATTEMPTS = 10
"""The most codes that are tried for the i5, if each shares too many words with the i7."""
_DRAWS = 256
"""The words that are drawn to replace one. In a plate that is not nearly full, a few of them fit."""


class Design(NamedTuple):
    """A request for a new plate."""

    instance: Instance
    wells: int
    reads: int
    """The number of indexes in a well."""
    demands: list[Demand]
    """What the colours should meet, from the best outcome to the least."""
    budget: Budget
    """The search time for each column."""
    seed: int


def design(request: Design, progress: ProgressCallback | None, notify: Callable[[str], None]) -> list[Code]:
    """Returns a code for each index of a well, with its words in the order of the wells.

    Raises InputError if the request is impossible, and PlateNotFoundError if the search gives up.
    """
    check_satisfiable(request.instance)
    check_count(request.instance, request.wells, upper_bound(request.instance))
    _check_pool_size(request)
    columns: list[Code] = []
    for read in range(request.reads):
        used = columns[0].packed if columns else np.empty(0, np.uint64)
        instance = _without_dark_starts(request, read)
        code = _unused_words(request._replace(instance=instance), read, used, progress, notify)
        random = np.random.default_rng([request.seed, read])
        tries = (_Column(instance, code, used, read, demand, random).arranged() for demand in request.demands)
        if (column := next(filter(None, tries), None)) is None:
            raise PlateNotFoundError(
                f"found {request.wells} words for {request.instance}, but no order in which every "
                f"{request.demands[-1].sizes[0]} wells have the colours; give a larger --pool, name one "
                "--chemistry, or loosen a constraint"
            )
        columns.append(column)
    return columns


def _check_pool_size(request: Design) -> None:
    """Raises InputError if a well has to pass by itself, and may have a letter with which it cannot."""
    least = request.demands[-1]
    passing = least.letters_that_pass_alone(request.reads - 1)
    if least.sizes[0] == 1 and (failing := sorted(set(LETTERS) - passing - set(request.instance.avoid))):
        avoiding = ", or give " + " ".join(f"--avoid {letter}" for letter in failing) if passing else ""
        raise InputError(
            f"a pool of one well is too small for {', '.join(least.chemistries)}, since a cycle with only "
            f"{' or only '.join(failing)} lacks a colour; pool at least 2 wells{avoiding}"
        )


def _without_dark_starts(request: Design, read: int) -> Instance:
    """Returns the instance with the `_DARK_STARTS` of this `read` avoided, as `check-pool` warns of them.

    If a greedy pass then no longer finds a word for every well, it returns the request's own instance.
    """
    instance = request.instance
    stricter = replace(instance, avoid=instance.avoid + _DARK_STARTS[read])
    is_easy = greedy_code(stricter, request.wells, Code.empty(instance.n), request.seed) is not None
    return stricter if is_easy else instance


def _unused_words(
    request: Design, read: int, used: Packed, progress: ProgressCallback | None, notify: Callable[[str], None]
) -> Code:
    """Returns a balanced code with a word for each well, none of which is among `used`.

    Raises PlateNotFoundError if the search finds too few such words.
    """
    instance, wells, budget = request.instance, request.wells, request.budget
    nothing_owned, count = Owned(Code.empty(instance.n)), wells
    for attempt in range(_ATTEMPTS):
        seed = request.seed + read + attempt
        search = Request(
            instance, DEFAULT_SOLVER, {}, seed, replace(budget, count=count), nothing_owned, None
        )
        with Interruption() as stop:
            found = find_at_once(search, stop) or find_by_search(search, stop, progress, notify)
            stop.pause()
        supply = (
            without(found.code.first(count + SPARE_WORDS, seed).packed, used) if found.code.size else used[:0]
        )
        if len(supply) >= wells:
            balanced = counted_out(search, Code(instance.n, supply), wells)
            # Respelling can happen to hit a used word.
            return Code(instance.n, supply[:wells]) if np.isin(balanced.packed, used).any() else balanced
        if found.code.size < count:
            break
        count = min(count + wells - len(supply), upper_bound(instance))
        budget = budget.less(found.seconds, found.steps)
    raise PlateNotFoundError(
        f"only {len(supply)} of the {wells} words for the {('i7', 'i5')[read]} were found for {instance}; "
        "allow more --time, or loosen a constraint"
    )


class _Column:
    """The words of one index read, while they are arranged to meet one demand."""

    def __init__(
        self,
        instance: Instance,
        code: Code,
        used: Packed,
        read: int,
        demand: Demand,
        random: np.random.Generator,
    ) -> None:
        """Starts from a copy of `code`. Its words stay a code for `instance`, and never one of `used`."""
        self._instance, self._words, self._used = instance, code.packed.copy(), used
        self._read, self._demand, self._random = read, demand, random
        self._conflicts = Conflicts(instance)

    def arranged(self) -> Code | None:
        """Returns the words in an order that meets the demand, or None if the search gives up."""
        order = arrange(self._signals(self._words), self._demand.sizes, self._random, self._replace)
        return None if order is None else Code(self._instance.n, self._words[order])

    def _signals(self, words: Packed) -> Signals:
        return self._demand.signals(Code(self._instance.n, words), self._read)

    def _replace(self, well: int, lacking: Signals) -> Signals:
        """Gives `well` a new word with as many of the `lacking` signals as can be, and returns its signals.

        If no such word fits the code, any other will do, so that the group can try other partners for it.
        """
        drawn = np.concatenate(
            [self._completing(lacking), random_words(self._instance, self._random, _DRAWS)]
        )
        drawn = without(drawn[self._conflicts.usable(drawn)], self._used)
        fitting = drawn[~self._conflicts.table(drawn, np.delete(self._words, well)).any(axis=1)]
        if len(fitting):
            self._words[well] = fitting[0]
        own: Signals = self._signals(self._words[well : well + 1])[0]
        return own

    def _completing(self, lacking: Signals) -> Packed:
        """Returns random words whose letter in each cycle gives as many `lacking` signals as any letter."""
        n = self._instance.n
        gains = lacking.reshape(n, -1).astype(int) @ self._demand.needs(self._read).T
        # Gains are whole numbers, so noise below 1 only decides between the best letters.
        letters = (gains + self._random.random((_DRAWS, n, len(LETTERS)))).argmax(axis=2)
        shifted = parse(LETTERS, 1)[letters] << np.arange(n, dtype=np.uint64)
        words: Packed = np.bitwise_or.reduce(shifted, axis=1)
        return words

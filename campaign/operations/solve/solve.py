"""Checks a request, searches, verifies and stores the code."""

import os
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np

from campaign.errors import InputError
from campaign.operations.measuring import ProgressCallback
from campaign.operations.solve.count import check_count
from campaign.operations.solve.search import Budget, run, while_compiling
from campaign.operations.solve.starts import find_start
from campaign.operations.verify import GcCount, gc_range
from campaign.reducer.published import known_upper_bound
from campaign.running.interruption import Interruption
from campaign.text.durations import parse_duration
from campaign.wordlists.reading import ReadingOptions, Words
from solvers import registry
from solvers.balancing import balanced_subset
from solvers.code import Code
from solvers.errors import InvalidCodeError
from solvers.instance import Instance
from solvers.verified import VerifiedCode
from solvers.verifier.check import verify
from solvers.words import without
from storage.codes import Provenance, best_codes, store_code
from storage.database import Database, open_database
from storage.errors import StorageError

# Short enough to wait for at a terminal.
DEFAULT_SECONDS = 10
# Longer, since a search with a count stops as soon as it has enough words.
DEFAULT_SECONDS_WITH_COUNT = 60

_COMPILING = "Compiling kernels for this machine. This happens once and is not search time."


@dataclass(frozen=True)
class Solution:
    """A verified code. `found` is the size that the search reached, of which a count keeps only so many.

    `stored` says that the database took it as the instance's best, and `stored_best` is that best afterwards.
    If the database failed after the search, `storage_error` says why, and the words are not lost.
    """

    instance: Instance
    code: Code = field(repr=False)
    found: int
    upper_bound: int
    solver: str
    seed: int
    steps: int
    seconds: float
    interrupted: bool = False
    stored: bool = False
    stored_best: int | None = None
    storage_error: str | None = None

    @property
    def words(self) -> list[str]:
        """Given words come first, in their order."""
        return self.code.words()

    @property
    def size(self) -> int:
        return len(self.code)

    @property
    def optimal(self) -> bool:
        """Whether no code for the instance is larger."""
        return self.size == self.upper_bound


def solve(
    n: int,
    d: int,
    *,
    rc: bool = False,
    gc: GcCount | None = None,
    max_run: int | None = None,
    solver: str = registry.DEFAULT_SOLVER,
    parameters: Mapping[str, Any] | None = None,
    time: float | str | None = None,
    steps: int | None = None,
    seed: int = 0,
    count: int | None = None,
    extend: Words | None = None,
    column: str | int | None = None,
    digits: str | None = None,
    sheet: str | None = None,
    from_catalogue: bool = False,
    db: str | os.PathLike[str] | None = None,
    store: bool = True,
    progress: ProgressCallback | None = None,
    notify: Callable[[str], None] = lambda message: None,
) -> Solution:
    """Searches for a large code of words of `n` letters that are `d` apart, as `campaign solve` does.

    The same `seed` and `steps` give the same code. With `count`, the search stops at that many words, and the
    result has exactly that many unless it fell short. Ctrl-C returns the best so far, marked `interrupted`.
    A request that cannot be served raises a ValueError before any search.
    """
    instance = Instance.of(n, d, rc, None if gc is None else gc_range(gc, n), max_run)
    budget = _budget(time, steps, count)
    registry.parse_parameters(solver, parameters)
    registry.check_served(solver, keeps_words=extend is not None)
    if not 0 <= seed < 2**63:
        raise InputError(f"the seed {seed} is out of range; give a whole number from 0 to 2^63 - 1")
    if count is not None:
        check_count(instance, count)
    options = ReadingOptions(None if column is None else str(column), digits, sheet)
    with while_compiling(cache(lambda: notify(_COMPILING))):
        start = find_start(instance, extend, options, from_catalogue, count, notify)
        searcher = registry.create(solver, instance, parameters, seed, start.code, start.keep or None)
        with open_database(db, create=True) if store else nullcontext() as database, Interruption() as stop:
            steps, seconds = run(searcher, budget, stop, progress)
            best, finder = searcher.best(), searcher.origin
            verified = _verify(instance, best, start.keep)
            bound = known_upper_bound(instance, len(best))
            solution = Solution(instance, best, len(best), bound, finder or solver, seed, steps, seconds)
            if database is not None:
                how = Provenance(
                    solver, finder, seed, dict(parameters or {}), start.parent, source=start.source
                )
                solution = _store(database, solution, verified, replace(how, cpu_seconds=seconds))
            code = _as_requested(instance, best, start.keep, count, seed)
            return replace(solution, code=code, interrupted=stop.asked)


def _budget(time: float | str | None, steps: int | None, count: int | None) -> Budget:
    if steps is None:
        default = DEFAULT_SECONDS if count is None else DEFAULT_SECONDS_WITH_COUNT
        return Budget(default if time is None else parse_duration(time), None, count)
    if time is not None:
        raise InputError("--time and --steps are two ways to end the search; give only one")
    if steps < 1:
        raise InputError(f"{steps} steps would search nothing; give 1 or more")
    return Budget(None, steps, count)


def _verify(instance: Instance, code: Code, keep: Code) -> VerifiedCode:
    try:
        verified = verify(instance, code)
        if len(without(keep.packed, code.packed)):
            raise InvalidCodeError("it lacks some of the given words")
    except InvalidCodeError as error:
        raise InvalidCodeError(
            f"the search gave an invalid code ({error}); this is a bug, so report it and try another solver"
        ) from None
    return verified


def _store(
    database: Database, solution: Solution, verified: VerifiedCode, provenance: Provenance
) -> Solution:
    try:
        stored = best_codes(database).get(solution.instance)
        before = stored.size if stored else 0
        store_code(database, verified, provenance)
    except StorageError as error:
        return replace(solution, storage_error=str(error))
    return replace(solution, stored=solution.size > before, stored_best=max(before, solution.size))


def _as_requested(instance: Instance, best: Code, keep: Code, count: int | None, seed: int) -> Code:
    """The given words first; with a count that was reached, exactly that many, balanced."""
    if count is not None and len(best) >= count:
        chosen = balanced_subset(instance, best, count, keep, seed)
        _verify(instance, chosen, keep)
        return chosen
    return Code(best.n, np.concatenate([keep.packed, without(best.packed, keep.packed)])) if keep else best

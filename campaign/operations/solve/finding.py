"""Finds a code for a checked request: at once where that is easy, and otherwise with a solver."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from campaign.operations.solve.budget import Budget
from campaign.operations.solve.owned import Owned
from campaign.operations.solve.starts import Start
from campaign.operations.verify.measuring import ProgressCallback
from campaign.running.interruption import Interruption
from solvers.codes.code import Code, CountedCode
from solvers.codes.instance import MAX_WORDS, Instance
from solvers.interface import registry
from solvers.interface.solver import Solver
from solvers.portfolio.quick import greedy
from solvers.portfolio.quick.balancing import SPARE_WORDS, balanced_subset
from solvers.portfolio.quick.scattering import scattered_codes
from solvers.portfolio.quick.shares import largest_share

_COMPILING = "Compiling kernels for this machine. This happens once and is not search time."
_LEAST_UNFINISHED = 1000
"""A lexicode of fewer words is complete within a step or two, so searching on would not balance it."""
_LEAST_GROWTH = 1.1
"""A search goes on for balance only while doubling its steps makes the code at least this much larger."""


@dataclass(frozen=True)
class Request:
    """A checked request for a search: the `solver` by name, with its `parameters`, `seed` and `budget`.

    `owned` holds the user's own words. `start` is a stored code to improve, or None to start from nothing.
    """

    instance: Instance
    solver: str
    parameters: Mapping[str, Any]
    seed: int
    budget: Budget
    owned: Owned
    start: Start | None


class Found(NamedTuple):
    """A `code` that is not yet verified, with the `steps` and `seconds` of search that it took.

    `origin` names the part of `auto`, or the quick method, that found it. It is None for a solver that has no
    parts, and if `auto` was given the code from outside.
    """

    code: Code
    origin: str | None
    steps: int
    seconds: float
    is_largest: bool = False
    """Whether the solver has shown that no subset of the kit is larger."""


def find_at_once(request: Request, stop: Interruption) -> Found | None:
    """Tries to meet the request by a greedy pass or with random words. Returns None if a solver is needed.

    It tries only if the user has left the method open, and has given a count or a kit. Without a count, the
    aim is the whole kit. The code falls short of its aim only if the time ran out or `stop` was asked. The
    result does not depend on which kernels are already compiled.
    """
    owned, target = request.owned, request.budget.count
    if target is None and owned.kit is not None:
        target = len(owned.keep) + len(owned.kit)
    if target is None or not _may_be_quick(request):
        return None
    begun = time.thread_time()

    def is_over() -> bool:
        return stop.asked or request.budget.share_spent(time.thread_time() - begun, 0) >= 1

    code = greedy.greedy_code(request.instance, target, owned.keep, request.seed, owned.kit)
    # A counted code is sampled from end to end, and is found and proved sooner than random words are.
    if code is None and owned.kit is None and (len(owned.keep) or not request.instance.is_countable):
        code = _scattered(request, target, is_over)
        if code is not None and not (is_over() or largest_share(code).is_balanced):
            # The filters favour some letters, and evening those out takes spare words.
            code = max(code, _scattered(request, _with_spares(target), is_over) or code, key=len)
    return None if code is None else Found(code, greedy.NAME, 0, time.thread_time() - begun)


def _may_be_quick(request: Request) -> bool:
    """Returns whether the user has left the method open, by giving no solver, parameter or start."""
    return request.solver == registry.DEFAULT_SOLVER and not (request.parameters or request.start)


def _scattered(request: Request, count: int, is_over: Callable[[], bool]) -> Code | None:
    """Returns at least `count` random words, or those in hand once `is_over`. None if they are too hard."""
    for code in scattered_codes(request.instance, count, request.owned.keep, request.seed):
        if len(code) >= count or is_over():
            return code.first(MAX_WORDS)
    return None


def _with_spares(count: int) -> int:
    """Returns the number of words from which `count` balanced ones are best chosen."""
    return count + min(count, SPARE_WORDS)


def find_by_search(
    request: Request, stop: Interruption, progress: ProgressCallback | None, notify: Callable[[str], None]
) -> Found:
    """Runs the request's solver until it has enough words, finishes, spends its budget or is stopped.

    Returns the best code, which may be short of the count. Of the two ways to find a code, only this one
    loads numba. A kernel is compiled when a step first calls it, and `notify` is told once if that happens.
    """
    from campaign.operations.solve.search import run, while_compiling

    owned, start = request.owned, request.start.code if request.start else None
    with while_compiling(cache(lambda: notify(_COMPILING))):
        solver = registry.create(
            request.solver,
            request.instance,
            request.parameters,
            request.seed,
            start,
            owned.keep or None,
            owned.kit,
        )
        goal = _Goal(request, solver)
        steps, seconds = run(solver, request.budget, goal.is_met, stop, progress)
        is_largest = owned.kit is not None and solver.finished and solver.size < MAX_WORDS
        found = Found(solver.best(), solver.origin, steps, seconds, is_largest)
    return _or_scattered(request, found, stop) if goal.is_unbalanced and _may_be_quick(request) else found


def _or_scattered(request: Request, found: Found, stop: Interruption) -> Found:
    """Returns balanced random words in place of the one-sided code `found`, if the budget left allows that.

    This serves a count that was too slow for `find_at_once`, where the solver lists one corner of a coset.
    """
    left, count = request.budget.less(found.seconds, found.steps), request.budget.count or 1
    begun = time.thread_time()
    for code in scattered_codes(request.instance, count, request.owned.keep, request.seed, left.work):
        seconds = time.thread_time() - begun
        if stop.asked or left.share_spent(seconds, 0) >= 1 or not largest_share(code).is_balanced:
            break
        if len(code) >= count:
            return Found(code.first(MAX_WORDS), greedy.NAME, found.steps, found.seconds + seconds)
    return found


def counted_out(request: Request, code: Code, count: int) -> Code:
    """Returns exactly `count` words with balanced letters, from a `code` that has at least so many.

    Words may be respelled, unless they are kept or come from a kit. Then the caller has to verify the result.
    """
    owned, seed = request.owned, request.seed
    supply = code.first(count + SPARE_WORDS, seed) if isinstance(code, CountedCode) else code
    return balanced_subset(request.instance, supply, count, owned.keep, seed, respell=owned.kit is None)


class _Goal:
    """Says when a search with a count may stop.

    A lexicode that has only just reached the count may still lack whole letters at its first positions. So
    while the words cannot be balanced, the search goes on for as many steps again, as long as that pays.
    """

    def __init__(self, request: Request, solver: Solver) -> None:
        self._request, self._solver = request, solver
        self._next_look = 0
        self._size_at_last_look = 0
        self.is_unbalanced = False
        """Whether the last look found that the code could not be balanced."""

    def is_met(self, steps: int) -> bool:
        """Returns whether the solver's code is good enough, after `steps` steps."""
        count, size = self._request.budget.count, self._solver.size
        if count is None or size < count or steps < self._next_look:
            return False
        has_stalled = size < _LEAST_GROWTH * self._size_at_last_look
        if has_stalled or count < _LEAST_UNFINISHED or self._request.owned.kit is not None:
            return True
        self._next_look, self._size_at_last_look = 2 * steps + 1, size
        code = self._solver.best()
        self.is_unbalanced = not (
            isinstance(code, CountedCode)
            or largest_share(code).is_balanced
            or largest_share(counted_out(self._request, code, count)).is_balanced
        )
        return not self.is_unbalanced

"""The close pairs among words, or between words and reverse complements.

Cut the positions into k parts. Two words less than d apart agree on k - d + 1 whole parts, so it is enough to
compare the words that share a bucket, once for each choice of that many parts.
"""

from collections.abc import Callable, Iterator
from itertools import combinations, islice
from math import comb, inf
from typing import NamedTuple

import numpy as np

from solvers.verifier.buckets import bucketed
from solvers.verifier.letters import Words, distances, reverse_complements
from solvers.verifier.scan import FAR, Batch, Indices, Ranges, scan

Progress = Callable[[float], None]

_SORT_COST = 600  # Bucketing a word costs as much as comparing this many pairs.
_MOST_PASSES = 1000
_SAMPLE_ROWS = 64


class Pair(NamedTuple):
    """Two words by their index, and their distance."""

    first: int
    second: int
    distance: int


class Pairs:
    """The pairs i < j of words; if `mirrored`, each word i with the reverse complement of each word j >= i.

    With `leading`, only pairs whose i is below it. `progress` is told the share done of each search.
    """

    def __init__(
        self,
        words: Words,
        n: int,
        mirrored: bool = False,
        leading: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        self._n = n
        self._rows = words[:leading]
        self._columns = reverse_complements(words, n) if mirrored else words
        self._skip = 0 if mirrored else 1
        self._progress = progress

    def find_close(self, d: int) -> Pair | None:
        """Some pair less than `d` apart, if there is one."""
        for indices, batch in self._search(self._plan(d)):
            if batch.nearest.min() < d:
                return next(self._partners(int(indices[batch.nearest.argmin()]), d))
        return None

    def count_close(self, d: int, listed: int) -> tuple[int, list[Pair]]:
        """How many pairs are less than `d` apart, and the first `listed` of them."""
        close = np.zeros(len(self._rows), np.int64)
        for indices, batch in self._search(self._plan(d), count_below=d):
            close[indices] += batch.close
        pairs = (pair for row in np.flatnonzero(close) for pair in self._partners(int(row), d))
        return int(close.sum()), list(islice(pairs, listed))

    def least_distance(self) -> int | None:
        """The least distance of any pair; None if there is no pair."""
        first_rows = self._all_pairs(self._rows[:_SAMPLE_ROWS])[1]
        least = min((int(batch.nearest.min()) for batch in scan(first_rows)), default=FAR)
        if least == FAR:
            return None
        while least > 0:
            # A closer pair may allow a cheaper plan, and then the search starts again.
            plan, before = self._plan(least), least
            for _, batch in self._search(plan):
                least = min(least, int(batch.nearest.min()))
                if least < before and (least == 0 or self._plan(least) != plan):
                    break
            else:
                return least
        return least

    def _partners(self, row: int, d: int) -> Iterator[Pair]:
        apart = distances(self._columns[row + self._skip :], self._rows[row])
        for offset in np.flatnonzero(apart < d):
            yield Pair(row, row + self._skip + int(offset), int(apart[offset]))

    def _plan(self, d: int) -> list[int]:
        """The cheapest sets of positions to bucket by; the empty set alone means comparing every pair."""
        n, rows, columns = self._n, len(self._rows), len(self._columns)
        pairs = rows * (columns - rows / 2)

        def cost(k: int) -> float:
            passes, shared_letters = comb(k, d - 1), n * (k - d + 1) / k
            sorting = _SORT_COST * (columns + 2000)
            return passes * (sorting + pairs / 4**shared_letters) if passes <= _MOST_PASSES else inf

        k = min(range(d, n + 1), key=cost, default=None)
        if k is None or 2 * cost(k) > pairs:
            return [0]
        # Interleaved parts share out a prefix or suffix that all the words have in common.
        parts = [sum(1 << position for position in range(start, n, k)) for start in range(k)]
        return [sum(chosen) for chosen in combinations(parts, k - d + 1)]

    def _search(self, plan: list[int], count_below: int = 0) -> Iterator[tuple[Indices, Batch]]:
        """Batches, each with the indices of its rows. A pair is counted in the first pass that has it."""
        for number, positions in enumerate(plan):
            indices, ranges = (
                bucketed(self._rows, self._columns, positions, self._skip)
                if positions
                else self._all_pairs(self._rows)
            )
            total, done = max(1, int((ranges.last - ranges.first).sum())), 0
            for batch in scan(ranges, count_below, positions, tuple(plan[:number])):
                yield indices[batch.rows], batch
                if self._progress:
                    done += int((ranges.last[batch.rows] - ranges.first[batch.rows]).sum())
                    self._progress((number + done / total) / len(plan))

    def _all_pairs(self, rows: Words) -> tuple[Indices, Ranges]:
        indices = np.arange(len(rows), dtype=np.int64)
        last = np.full(len(rows), len(self._columns), np.int64)
        return indices, Ranges(rows, self._columns, indices + self._skip, last)

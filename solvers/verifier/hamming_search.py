"""The search for close pairs under Hamming distance.

Cut the positions into k parts. Two words less than d apart agree on k - d + 1 whole parts, so it is enough to
compare the words that share a bucket, once for each choice of that many parts.
"""

from collections.abc import Iterator
from math import comb, inf

import numpy as np

from solvers.verifier.letters import Words, shared_positions
from solvers.verifier.scan import FAR, Batch, Indices, Ranges, scan
from solvers.verifier.sides import Progress, Sides

_SORT_COST = 600  # Bucketing a word costs as much as comparing this many pairs.
_MOST_PASSES = 1000
_SAMPLE_ROWS = 64


class HammingSearch:
    def __init__(self, sides: Sides, progress: Progress | None) -> None:
        self._sides, self._progress = sides, progress

    def close_row(self, d: int) -> int | None:
        """Some row that is less than `d` from a column."""
        for indices, batch in self._search(self._plan(d)):
            if batch.nearest.min() < d:
                return int(indices[batch.nearest.argmin()])
        return None

    def close_counts(self, d: int) -> Indices:
        """For each row, how many columns are less than `d` from it."""
        close = np.zeros(len(self._sides.rows), np.int64)
        for indices, batch in self._search(self._plan(d), count_below=d):
            close[indices] += batch.close
        return close

    def least_distance(self) -> int | None:
        """The least distance of any pair; None if there is no pair."""
        first_rows = self._all_pairs(self._sides.rows[:_SAMPLE_ROWS])[1]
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

    def _plan(self, d: int) -> list[int]:
        """The cheapest sets of positions to bucket by; the empty set alone means comparing every pair."""
        n, columns, pairs = self._sides.n, len(self._sides.columns), self._sides.pairs
        if self._sides.is_lab_size:
            return [0]

        def cost(k: int) -> float:
            passes, shared_letters = comb(k, d - 1), n * (k - d + 1) / k
            sorting = _SORT_COST * (columns + 2000)
            return passes * (sorting + pairs / 4**shared_letters) if passes <= _MOST_PASSES else inf

        k = min(range(d, n + 1), key=cost, default=None)
        if k is None or 2 * cost(k) > pairs:
            return [0]
        return shared_positions(n, k, d - 1)

    def _search(self, plan: list[int], count_below: int = 0) -> Iterator[tuple[Indices, Batch]]:
        """Batches, each with the indices of its rows. A pair is counted in the first pass that has it."""
        for number, positions in enumerate(plan):
            if positions:
                from solvers.verifier.buckets import bucketed

                indices, ranges = bucketed(self._sides.rows, self._sides.columns, positions, self._sides.skip)
            else:
                indices, ranges = self._all_pairs(self._sides.rows)
            total, done = max(1, int((ranges.last - ranges.first).sum())), 0
            for batch in scan(ranges, count_below, positions, tuple(plan[:number])):
                yield indices[batch.rows], batch
                if self._progress:
                    done += int((ranges.last[batch.rows] - ranges.first[batch.rows]).sum())
                    self._progress((number + done / total) / len(plan))

    def _all_pairs(self, rows: Words) -> tuple[Indices, Ranges]:
        indices = np.arange(len(rows), dtype=np.int64)
        last = np.full(len(rows), len(self._sides.columns), np.int64)
        return indices, Ranges(rows, self._sides.columns, indices + self._sides.skip, last)

"""The search for close pairs under an edit metric: by deletions and buckets, or through every pair."""

from collections.abc import Iterator

import numpy as np

from solvers.verifier.deletions import Join, plan_join, run_join
from solvers.verifier.edit_distances import metric_distances, shapes
from solvers.verifier.letters import Counts
from solvers.verifier.scan import FAR, Indices
from solvers.verifier.sides import Progress, Sides

_TILE_PAIRS = 2**15
"""So many pairs keep numpy's arrays in the processor's cache."""
_COMPILED_TILE = 32
"""The compiled tables take so many times as many pairs between two chances for Ctrl-C."""
_MOST_PAIRS_HELD = 2**23
# In nanoseconds for one pair: a column of its compiled table, and a state of its table under `free`.
_LETTER_COST = 0.2
_FREE_STATE_COST = 0.3


class EditSearch:
    def __init__(self, sides: Sides, metric: str, progress: Progress | None) -> None:
        self._sides, self._metric = sides, metric
        self._progress = progress or (lambda share: None)

    def close_row(self, d: int) -> int | None:
        """Some row that is less than `d` from a column."""
        everything = range(len(self._sides.rows))
        if joins := self._plan(everything, d):
            return next((int(rows[0]) for rows, _ in self._joined(everything, joins) if len(rows)), None)
        for start, apart in self._tiles(everything, d):
            if apart.min() < d:
                return start + int(apart.min(axis=1).argmin())
        return None

    def close_counts(self, d: int) -> Indices:
        """For each row, how many columns are less than `d` from it."""
        counts = np.zeros(len(self._sides.rows), np.int64)
        pending = [range(len(counts))]
        while pending:
            rows = pending.pop()
            if not (joins := self._plan(rows, d)):
                for start, apart in self._tiles(rows, d):
                    counts[start : start + len(apart)] += (apart < d).sum(axis=1)
            elif (pairs := self._distinct_pairs(rows, joins)) is not None:
                counts += np.bincount(pairs >> 32, minlength=len(counts))
            else:
                pending += [rows[len(rows) // 2 :], rows[: len(rows) // 2]]
        return counts

    def least_distance(self) -> int | None:
        """Rules out one distance after another while buckets pay, and then goes through the pairs."""
        everything, step = range(len(self._sides.rows)), 2 if self._metric == "free" else 1
        ruled_out, d = 0, 1
        while self._plan(everything, d):
            if self.close_row(d) is not None:
                return ruled_out
            ruled_out, d = d, d + step
        least = FAR
        for rows, columns in self._tile_places(everything):
            least = min(least, int(self._tile(rows, columns, least).min()))
            if least == ruled_out:
                break
        return None if least == FAR else least

    def _plan(self, rows: range, d: int) -> list[Join]:
        """A join for each shape, the cheapest first; none if comparing every pair is quicker."""
        sides, columns = self._sides, len(self._sides.columns)
        if sides.is_lab_size:
            return []
        joins = []
        for shape in shapes(self._metric, sides.n, d):
            if shape.left >= shape.right:
                joins.append(plan_join(shape, len(rows), columns))
            elif not self._is_symmetric(rows):
                # The side with more deletions is looked up, so this join runs from columns to rows.
                turned = shape._replace(left=shape.right, right=shape.left)
                joins.append(plan_join(turned, columns, len(rows))._replace(shape=shape))
        pair_cost = _FREE_STATE_COST * (d + 1) ** 3 / 6 if self._metric == "free" else _LETTER_COST * sides.n
        pairs = len(rows) * (columns - sides.first_column((rows.start + rows.stop) // 2))
        return sorted(joins) if sum(join.cost for join in joins) < pair_cost * pairs else []

    def _is_symmetric(self, rows: range) -> bool:
        """Whether the rows are the columns, so that a shape also finds the pairs of its mirror image."""
        return self._sides.skip == 1 and len(rows) == len(self._sides.columns)

    def _joined(self, rows: range, joins: list[Join]) -> Iterator[tuple[Indices, Indices]]:
        """Batches of close pairs, as rows and columns. A pair can come many times."""
        sides = self._sides
        words, done, total = sides.rows[rows.start : rows.stop], 0.0, sum(join.cost for join in joins)
        twin = rows.start if sides.skip == 1 else len(sides.columns)
        for join in joins:
            shape, turned = join.shape, join.shape.left < join.shape.right
            if turned:
                swapped = join._replace(shape=shape._replace(left=shape.right, right=shape.left))
                found = run_join(swapped, sides.columns, words, -twin, -len(sides.columns))
            else:
                both_ways = self._is_symmetric(rows) and shape.left != shape.right
                least = -len(rows) if both_ways else rows.start + sides.skip
                found = run_join(join, words, sides.columns, twin, least)
            for left, right, share in found:
                i, j = (right + rows.start, left) if turned else (left + rows.start, right)
                if self._is_symmetric(rows):
                    i, j = np.minimum(i, j), np.maximum(i, j)
                wanted = j >= i + sides.skip
                self._progress((done + share * join.cost) / total)
                yield i[wanted], j[wanted]
            done += join.cost
        self._progress(1)

    def _distinct_pairs(self, rows: range, joins: list[Join]) -> Indices | None:
        """Each close pair once, as row << 32 | column; None if there are too many to hold."""
        batches, held = [np.empty(0, np.int64)], 0
        for i, j in self._joined(rows, joins):
            batches.append(i << 32 | j)
            held += len(i)
            if held > _MOST_PAIRS_HELD:
                batches = [_once_each(batches)]
                held = len(batches[0])
                if held > _MOST_PAIRS_HELD // 2:
                    return None
        return _once_each(batches)

    def _tiles(self, rows: range, enough: int) -> Iterator[tuple[int, Counts]]:
        for tile_rows, columns in self._tile_places(rows):
            yield tile_rows.start, self._tile(tile_rows, columns, enough)

    def _tile_places(self, rows: range) -> Iterator[tuple[range, range]]:
        sides, start = self._sides, rows.start
        pairs = _TILE_PAIRS * (1 if sides.is_lab_size else _COMPILED_TILE)
        while start < rows.stop and (columns := range(sides.first_column(start), len(sides.columns))):
            stop = min(start + max(pairs // min(len(columns), _TILE_PAIRS), 1), rows.stop)
            for left in range(0, len(columns), _TILE_PAIRS):
                yield range(start, stop), columns[left : left + _TILE_PAIRS]
            self._progress(sides._replace(rows=sides.rows[:stop]).pairs / max(sides.pairs, 1))
            start = stop
        self._progress(1)

    def _tile(self, rows: range, columns: range, enough: int) -> Counts:
        """The distances of the rows from the columns, with FAR where the two make no pair."""
        sides = self._sides
        left, right = sides.rows[rows.start : rows.stop], sides.columns[columns.start : columns.stop]
        if sides.is_lab_size:
            apart = metric_distances(self._metric, left[:, None], right, sides.n, enough)
        else:
            from solvers.verifier.edit_kernels import compiled_distances

            apart = compiled_distances(self._metric, left, right, sides.n, enough)
        if sides.first_column(rows[-1]) > columns.start:
            apart[np.tri(len(rows), len(columns), rows.start + sides.skip - columns.start - 1, np.bool_)] = (
                FAR
            )
        return apart


def _once_each(batches: list[Indices]) -> Indices:
    pairs = np.concatenate(batches)
    pairs.sort()
    first = np.ones(len(pairs), np.bool_)
    first[1:] = pairs[1:] != pairs[:-1]
    return pairs[first]

"""Hamming distances of each word of one array from a range of another."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.verifier.letters import Counts, Words, distances, planes
from solvers.verifier.sides import LAB_SIZE

Indices = NDArray[np.int64]

FAR = 255
_NUMPY_TILE = 2**16
_PAIRS_A_CALL = 2**28


class Ranges(NamedTuple):
    """Row i meets columns `first[i]` to `last[i]` - 1. Neither end ever falls from one row to the next."""

    rows: Words
    columns: Words
    first: Indices
    last: Indices


class Batch(NamedTuple):
    """For some consecutive rows: the least distance met (FAR if none), and how many close pairs counted."""

    rows: slice
    nearest: Counts
    close: Indices


def scan(ranges: Ranges, d: int = 0, agree: int = 0, differ: tuple[int, ...] = ()) -> Iterator[Batch]:
    """Scans in batches short enough for Ctrl-C.

    A pair counts as close if it is less than `d` apart, agrees at the positions `agree`, and differs
    somewhere in each set of positions in `differ`.
    """
    if not agree and len(ranges.rows) * len(ranges.columns) <= LAB_SIZE**2:
        yield from _scan_in_numpy(ranges, d)
        return
    from solvers.verifier.scan_kernels import TILE_ROWS, scan_tiles

    row_g, row_s = planes(ranges.rows)
    column_g, column_s = planes(ranges.columns)
    masks = np.array([agree, *differ], np.uint32)
    work = np.cumsum(ranges.last - ranges.first)
    start = 0
    while start < len(work):
        stop = max(start + TILE_ROWS, int(np.searchsorted(work, work[start] + _PAIRS_A_CALL)))
        rows = slice(start, min(stop, len(work)))
        batch = Batch(rows, np.full(rows.stop - start, FAR, np.uint8), np.zeros(rows.stop - start, np.int64))
        scan_tiles(
            (row_g[rows], row_s[rows], ranges.first[rows], ranges.last[rows]),
            (column_g, column_s),
            (d, masks),
            (batch.nearest, batch.close),
        )
        yield batch
        start = rows.stop


def _scan_in_numpy(ranges: Ranges, d: int) -> Iterator[Batch]:
    height = max(_NUMPY_TILE // max(len(ranges.columns), 1), 1)
    for top in range(0, len(ranges.rows), height):
        rows = slice(top, min(top + height, len(ranges.rows)))
        first, last = ranges.first[rows, None], ranges.last[rows, None]
        columns = np.arange(first[0, 0], last[-1, 0])
        apart = distances(ranges.rows[rows, None], ranges.columns[columns])
        apart[(columns < first) | (columns >= last)] = FAR
        close = (apart < d).sum(axis=1) if d else np.zeros(len(apart), np.int64)
        yield Batch(rows, apart.min(axis=1, initial=FAR), close)

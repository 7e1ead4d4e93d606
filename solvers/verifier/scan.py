"""The verifier's one kernel: each word of one array against a range of another."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from solvers.jit import kernel
from solvers.verifier.letters import Counts, Words, planes

Indices = NDArray[np.int64]

FAR = 255
_TILE_ROWS = 128
_TILE_COLUMNS = 2048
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
    row_g, row_s = planes(ranges.rows)
    column_g, column_s = planes(ranges.columns)
    masks = np.array([agree, *differ], np.uint32)
    work = np.cumsum(ranges.last - ranges.first)
    start = 0
    while start < len(work):
        stop = max(start + _TILE_ROWS, int(np.searchsorted(work, work[start] + _PAIRS_A_CALL)))
        rows = slice(start, min(stop, len(work)))
        batch = Batch(rows, np.full(rows.stop - start, FAR, np.uint8), np.zeros(rows.stop - start, np.int64))
        _scan_tiles(
            (row_g[rows], row_s[rows], ranges.first[rows], ranges.last[rows]),
            (column_g, column_s),
            (d, masks),
            (batch.nearest, batch.close),
        )
        yield batch
        start = rows.stop


@intrinsic
def _ones(_: Any, value: Any) -> Any:
    return types.uint32(types.uint32), lambda context, builder, signature, values: builder.ctpop(values[0])


@kernel
def _scan_tiles(rows: Any, columns: Any, rule: Any, results: Any) -> None:
    """A tile of columns stays in the first-level cache while a tile of rows passes over it."""
    row_g, row_s, first, last = rows
    column_g, column_s = columns
    d, masks = rule
    nearest, close = results
    for top in range(0, len(row_g), _TILE_ROWS):
        bottom = min(top + _TILE_ROWS, len(row_g))
        for left in range(first[top], last[bottom - 1], _TILE_COLUMNS):
            for i in range(top, bottom):
                # Unsigned indices and 32-bit values let LLVM vectorise the loops over j.
                span = range(np.uint64(max(left, first[i])), np.uint64(min(left + _TILE_COLUMNS, last[i])))
                g, s = row_g[i], row_s[i]
                least = np.uint32(FAR)
                for j in span:
                    least = min(least, _ones(np.uint32((g ^ column_g[j]) | (s ^ column_s[j]))))
                if least < nearest[i]:
                    nearest[i] = least
                if least >= d:
                    continue
                count = np.uint32(0)
                if masks[0] == 0:
                    for j in span:
                        apart = _ones(np.uint32((g ^ column_g[j]) | (s ^ column_s[j])))
                        count = np.uint32(count + np.uint32(apart < np.uint32(d)))
                else:
                    for j in span:
                        differences = np.uint32((g ^ column_g[j]) | (s ^ column_s[j]))
                        if _ones(differences) < d and differences & masks[0] == 0:
                            k = 1
                            while k < len(masks) and differences & masks[k]:
                                k += 1
                            count = np.uint32(count + np.uint32(k == len(masks)))
                close[i] += count

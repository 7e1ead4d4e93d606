"""Groups words by their letters at some positions, so that only words of one bucket need comparing."""

from typing import Any

import numpy as np

from solvers.jit import kernel
from solvers.verifier.letters import Words, both_planes
from solvers.verifier.scan import Indices, Ranges

_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)


def bucketed(rows: Words, columns: Words, positions: int, skip: int) -> tuple[Indices, Ranges]:
    """The rows' indices in bucket order, and ranges where row i meets its bucket from column i + `skip` on.

    `skip` is 0, or 1 where the rows are the first columns. Buckets are found by a hash, so words that
    differ at the positions may share one too.
    """
    bits = min(2 * positions.bit_count() + 3, len(columns).bit_length())
    row_keys, column_keys = (_keys(words, positions, bits) for words in (rows, columns))
    row_sizes, column_sizes = (np.bincount(keys, minlength=2**bits) for keys in (row_keys, column_keys))
    row_ends, column_ends = np.cumsum(row_sizes), np.cumsum(column_sizes)
    indices = np.empty(len(rows), np.int64)
    ordered, first = np.empty_like(columns), np.empty_like(indices)
    _distribute(
        (row_keys, row_ends - row_sizes),
        (column_keys, column_ends - column_sizes),
        columns,
        skip,
        (indices, first, ordered),
    )
    return indices, Ranges(rows[indices], ordered, first, np.repeat(column_ends, row_sizes))


def _keys(words: Words, positions: int, bits: int) -> Indices:
    keys = words & both_planes(positions)
    keys *= _GOLDEN_RATIO
    keys ^= keys >> 32
    keys *= _GOLDEN_RATIO
    keys >>= 64 - bits
    return keys.view(np.int64)


@kernel
def _distribute(row_buckets: Any, column_buckets: Any, columns: Any, skip: int, results: Any) -> None:
    """A stable counting sort of both sides at once, in which each row notes how full its bucket is."""
    row_keys, next_row = row_buckets
    column_keys, next_column = column_buckets
    indices, first, ordered = results
    for i in range(len(columns)):
        if i < len(row_keys):
            key = row_keys[i]
            indices[next_row[key]] = i
            first[next_row[key]] = next_column[key] + skip
            next_row[key] += 1
        ordered[next_column[column_keys[i]]] = columns[i]
        next_column[column_keys[i]] += 1

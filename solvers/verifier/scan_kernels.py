"""The compiled loop of scan.py."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from solvers.jit import kernel

TILE_ROWS = 128
_TILE_COLUMNS = 2048
_NO_PAIR = 255


@intrinsic
def ones(_: Any, value: Any) -> Any:
    return types.uint32(types.uint32), lambda context, builder, signature, values: builder.ctpop(values[0])


@kernel
def scan_tiles(rows: Any, columns: Any, rule: Any, results: Any) -> None:
    """A tile of columns stays in the first-level cache while a tile of rows passes over it."""
    row_g, row_s, first, last = rows
    column_g, column_s = columns
    d, masks = rule
    nearest, close = results
    for top in range(0, len(row_g), TILE_ROWS):
        bottom = min(top + TILE_ROWS, len(row_g))
        for left in range(first[top], last[bottom - 1], _TILE_COLUMNS):
            for i in range(top, bottom):
                # Unsigned indices and 32-bit values let LLVM vectorise the loops over j.
                span = range(np.uint64(max(left, first[i])), np.uint64(min(left + _TILE_COLUMNS, last[i])))
                g, s = row_g[i], row_s[i]
                least = np.uint32(_NO_PAIR)
                for j in span:
                    least = min(least, ones(np.uint32((g ^ column_g[j]) | (s ^ column_s[j]))))
                if least < nearest[i]:
                    nearest[i] = least
                if least >= d:
                    continue
                count = np.uint32(0)
                if masks[0] == 0:
                    for j in span:
                        apart = ones(np.uint32((g ^ column_g[j]) | (s ^ column_s[j])))
                        count = np.uint32(count + np.uint32(apart < np.uint32(d)))
                else:
                    for j in span:
                        differences = np.uint32((g ^ column_g[j]) | (s ^ column_s[j]))
                        if ones(differences) < d and differences & masks[0] == 0:
                            k = 1
                            while k < len(masks) and differences & masks[k]:
                                k += 1
                            count = np.uint32(count + np.uint32(k == len(masks)))
                close[i] += count

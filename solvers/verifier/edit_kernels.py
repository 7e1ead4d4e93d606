"""The distances of edit_distances.py, compiled, for long lists that buckets do not help.

The innermost loops run over a strip of columns, with 32-bit values, so that LLVM vectorises them.
"""

from typing import Any

import numpy as np

from solvers.jit import kernel, leaf
from solvers.verifier.edit_distances import shapes
from solvers.verifier.letters import Counts, Words, planes
from solvers.verifier.scan_kernels import ones

_STRIP = 512
_Lane = np.uint32
_ONE = _Lane(1)


def compiled_distances(metric: str, rows: Words, columns: Words, n: int, enough: int) -> Counts:
    """As `metric_distances`, for each row with each column."""
    apart = np.empty((len(rows), -(-len(columns) // _STRIP), _STRIP), np.uint8)
    strips = planes(np.resize(columns, apart.shape[1:]))
    if metric == "free":
        radius = min(enough, n + 1) // 2
        goals = np.zeros((radius + 1, 2 * radius + 1, 2 * radius + 1), np.uint32)
        for e in range(radius + 1):
            for shape in shapes(metric, n, 2 * e + 1):
                goals[e, shape.left, shape.right] = (1 << shape.length) - 1
        _free(planes(rows), strips, goals, apart)
    else:
        _from_table(planes(rows), strips, n, metric == "seqlev", apart)
    return apart.reshape(len(rows), -1)[:, : len(columns)]


@kernel
def _from_table(rows: Any, strips: Any, n: int, open_ended: bool, apart: Any) -> None:
    rises, falls, least = np.empty(_STRIP, _Lane), np.empty(_STRIP, _Lane), np.empty(_STRIP, _Lane)
    for strip in range(len(strips[0])):
        g, s = strips[0][strip], strips[1][strip]
        for i in range(len(rows[0])):
            for j in range(_STRIP):
                rises[j], falls[j], least[j] = ~_Lane(0), 0, n
            for column in range(n):
                letter_g, letter_s = _Lane(-(rows[0][i] >> column & 1)), _Lane(-(rows[1][i] >> column & 1))
                _next_column(letter_g, letter_s, g, s, rises, falls)
                if open_ended:
                    _lower_to_entry(least, rises, falls, _Lane((1 << n) - 1), _Lane(column + 1))
            for row in range(1 if open_ended else n, n + 1):
                _lower_to_entry(least, rises, falls, _Lane((1 << row) - 1), _Lane(n))
            for j in range(_STRIP):
                apart[i, strip, j] = least[j]


@leaf
def _next_column(letter_g: Any, letter_s: Any, g: Any, s: Any, rises: Any, falls: Any) -> None:
    for j in range(len(g)):
        up, down, equal = rises[j], falls[j], _Lane(~((g[j] ^ letter_g) | (s[j] ^ letter_s)))
        as_diagonal = _Lane((_Lane((equal & up) + up) ^ up) | equal | down)
        above_left = _Lane(_Lane(down | ~(as_diagonal | up)) << _ONE | _ONE)
        rises[j] = _Lane((up & as_diagonal) << _ONE) | _Lane(~(as_diagonal | above_left))
        falls[j] = above_left & as_diagonal


@leaf
def _lower_to_entry(least: Any, rises: Any, falls: Any, rows: Any, top: Any) -> None:
    for j in range(len(least)):
        least[j] = min(least[j], _Lane(top + ones(_Lane(rises[j] & rows)) - ones(_Lane(falls[j] & rows))))


@kernel
def _free(rows: Any, strips: Any, goals: Any, apart: Any) -> None:
    """`passed[p + 1, q + 1]` is updated in place, from the most deletions down. The borders stay empty."""
    most_edits = goals.shape[1] - 1
    passed = np.zeros((most_edits + 2, most_edits + 2, _STRIP), _Lane)
    for strip in range(len(strips[0])):
        g, s = strips[0][strip], strips[1][strip]
        for i in range(len(rows[0])):
            result = apart[i, strip]
            result[:] = most_edits + 1
            for edits in range(most_edits + 1):
                for p in range(edits, -1, -1):
                    own = _Lane(rows[0][i] >> p), _Lane(rows[1][i] >> p)
                    for q in range(edits - p, -1, -1):
                        here, neighbours = passed[p + 1, q + 1], (passed[p, q + 1], passed[p + 1, q])
                        # When all the edits are deletions, there is no earlier value to substitute from.
                        _slide(here, _Lane(-1 if p + q < edits else 0), neighbours, own, (g, s), _Lane(q))
                        if edits % 2 == 0:
                            _lower_where(result, np.uint8(max(edits - 1, 0)), here, goals[edits // 2, p, q])


@leaf
def _slide(here: Any, earlier: Any, neighbours: Any, own: Any, others: Any, deleted: Any) -> None:
    (above, before), (g, s), shift = neighbours, others, _Lane(deleted & 31)
    for j in range(len(here)):
        start = _Lane((here[j] << _ONE | _ONE) & earlier | above[j] | before[j])
        ahead = _Lane(((own[0] ^ _Lane(g[j] >> shift)) | (own[1] ^ _Lane(s[j] >> shift))) & ~start)
        here[j] = _Lane(ahead - _ONE) & ~ahead


@leaf
def _lower_where(result: Any, value: Any, passed: Any, goal: Any) -> None:
    for j in range(len(result)):
        result[j] = min(result[j], value if passed[j] >= goal else np.uint8(255))

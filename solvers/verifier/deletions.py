"""Finds the pairs that fit a shape without comparing all of them.

Each word is listed with every choice of its deletions. What remains is a question of Hamming distance, which
buckets answer.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from math import comb
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.verifier.edit_distances import Shape
from solvers.verifier.letters import Words, both_planes, shared_positions
from solvers.verifier.scan import Indices

_TABLE_SIZE = 2**23
"""The most shortened words in buckets at once. They take up to 250 MB."""
_BATCH_SIZE = 2**22
"""The most shortened words that are looked up between two chances for Ctrl-C."""
_MOST_PASSES = 2000

# In nanoseconds, as measured on codes of 10,000 to 200,000 words.
_LOOK_UP_COST = 8
_FILING_COST = 12
_COMPARING_COST = 2
_PASS_COST = 20_000


class Join(NamedTuple):
    """How to search for one shape: into how many `parts` to cut the positions, at about what `cost` in ns."""

    cost: float
    shape: Shape
    parts: int


def plan_join(shape: Shape, left_words: int, right_words: int) -> Join:
    """The cheapest number of parts. With none, all words share one bucket."""
    choices = [comb(shape.length + deletions, deletions) for deletions in (shape.left, shape.right)]
    if max(choices) > _BATCH_SIZE:
        return Join(np.inf, shape, 0)
    left, right = left_words * choices[0], right_words * choices[1]
    tables, batches = 1 + right // _TABLE_SIZE, 1 + left // max(_BATCH_SIZE, min(right, _TABLE_SIZE))

    def cost(parts: int) -> float:
        passes = max(comb(parts, shape.substitutions), 1)
        shared = shape.length * (parts - shape.substitutions) / parts if parts else 0
        each = tables * left * _LOOK_UP_COST + batches * right * _FILING_COST + _PASS_COST
        return passes * (each + _COMPARING_COST * left * right / 4**shared)

    options = range(shape.substitutions + 1, shape.length + 1)
    parts = min([0, *(k for k in options if comb(k, shape.substitutions) <= _MOST_PASSES)], key=cost)
    return Join(cost(parts), shape, parts)


def run_join(join: Join, left: Words, right: Words, twin: int) -> Iterator[tuple[Indices, Indices, float]]:
    """Indices into `left` and `right` of the pairs that fit, some more than once, and the share done.

    Word i of `left` is not paired with word i + `twin` of `right`.
    """
    from solvers.verifier.deletion_kernels import file_words, look_up

    shape = join.shape
    passes = shared_positions(shape.length, join.parts, shape.substitutions) if join.parts else [0]
    left_choices, right_choices = (_choices(shape.length, count) for count in (shape.left, shape.right))
    table_words = _TABLE_SIZE // len(right_choices)
    # Each batch files the table anew, which is wasteful unless the batch is as large.
    batch_words = max(_BATCH_SIZE, min(len(right), table_words) * len(right_choices)) // len(left_choices)
    done, total = 0, len(left) * len(right) * len(passes)
    for right_start in range(0, len(right), table_words):
        table = _shortened(right, right_start, table_words, right_choices, shape.length)
        for left_start in range(0, len(left), batch_words):
            batch = _shortened(left, left_start, batch_words, left_choices, shape.length)
            found = np.empty((len(table[0]) + _BATCH_SIZE // 16, 2), np.int64)
            for positions in passes:
                key = both_planes(positions), np.uint64(64 - len(table[0]).bit_length())
                buckets, row = file_words(table, key), 0
                while row < len(batch[0]):
                    row, count = look_up(batch, row, buckets, key, (shape.substitutions, twin), found)
                    yield found[:count, 0].copy(), found[:count, 1].copy(), done / total
                done += min(table_words, len(right) - right_start) * min(batch_words, len(left) - left_start)


def _choices(length: int, deletions: int) -> NDArray[np.uint8]:
    """The positions at which to delete, one after the other.

    One at `length` changes no letter that counts.
    """
    return np.array(list(combinations_with_replacement(range(length + 1), deletions)), np.uint8)


def _shortened(words: Words, start: int, count: int, choices: NDArray[np.uint8], length: int) -> Any:
    from solvers.verifier.deletion_kernels import shorten

    return shorten(np.array(words[start : start + count]), start, choices, both_planes(2**length - 1))

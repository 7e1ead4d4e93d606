"""Finds the pairs that fit a shape without comparing all of them.

Each word is listed with every choice of its deletions. What remains is a question of Hamming distance, which
buckets answer.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.verifier.edit_distances import Shape
from solvers.verifier.letters import Words, both_planes, shared_positions
from solvers.verifier.scan import Indices

Shortened = tuple[Words, NDArray[np.int32]]
"""Words after deletions, and the index of the word that each came from."""

_TABLE_SIZE = 2**22
"""The most shortened words on each side at once. A search takes up to 60 bytes for each."""
_MOST_PASSES = 2000
_CACHED_BITS = 15
"""The buckets of 2^15 words fit in the processor's cache."""
_MOST_COARSE_BITS = 7
"""Writing to more than 2^7 places at a time is slow."""

# In nanoseconds, as measured on codes of 10,000 to 200,000 words.
_LOOK_UP_COST = 8
_FILING_COST = 12
_COMPARING_COST = 3
_PASS_COST = 20_000


class Join(NamedTuple):
    """How to search for one shape: into how many `parts` to cut the positions, at about what `cost` in ns."""

    cost: float
    shape: Shape
    parts: int


def plan_join(shape: Shape, left_words: int, right_words: int) -> Join:
    """The cheapest number of parts. With none, all words share one bucket."""
    choices = [comb(shape.length + deletions, deletions) for deletions in (shape.left, shape.right)]
    if max(choices) > _TABLE_SIZE:
        return Join(np.inf, shape, 0)
    left, right = left_words * choices[0], right_words * choices[1]
    tables, batches = 1 + right // _TABLE_SIZE, 1 + left // _TABLE_SIZE

    def cost(parts: int) -> float:
        passes = max(comb(parts, shape.substitutions), 1)
        shared = shape.length * (parts - shape.substitutions) / parts if parts else 0
        each = tables * left * _LOOK_UP_COST + batches * right * _FILING_COST + _PASS_COST
        return passes * (each + _COMPARING_COST * left * right / 4**shared)

    options = range(shape.substitutions + 1, shape.length + 1)
    parts = min([0, *(k for k in options if comb(k, shape.substitutions) <= _MOST_PASSES)], key=cost)
    return Join(cost(parts), shape, parts)


def run_join(
    join: Join, left: Words, right: Words, twin: int, least: int
) -> Iterator[tuple[Indices, Indices, float]]:
    """Indices into `left` and `right` of the pairs that fit, some more than once, and the share done.

    Word i of `left` is not paired with word i + `twin` of `right`, and need not be with those before i +
    `least`.
    """
    shape = join.shape
    passes = shared_positions(shape.length, join.parts, shape.substitutions) if join.parts else [0]
    left_choices, right_choices = (_choices(shape.length, count) for count in (shape.left, shape.right))
    table_words = _TABLE_SIZE // len(right_choices)
    batch_words = _TABLE_SIZE // len(left_choices)
    done, total = 0, len(left) * len(right) * len(passes)
    for right_start in range(0, len(right), table_words):
        rights = right[right_start : right_start + table_words]
        table = _shortened(rights, right_start, right_choices, shape.length)
        for left_start in range(0, len(left), batch_words):
            lefts = left[left_start : left_start + batch_words]
            if left_start + least >= right_start + len(rights):
                done += len(passes) * (len(left) - left_start) * len(rights)
                break
            is_table = (shape.left, left_start) == (shape.right, right_start) and np.array_equal(
                lefts, rights
            )
            batch = table if is_table else _shortened(lefts, left_start, left_choices, shape.length)
            for number, pairs in _matches(batch, table, passes, (shape.substitutions, twin)):
                yield pairs[:, 0], pairs[:, 1], (done + number * len(lefts) * len(rights)) / total
            done += len(passes) * len(lefts) * len(rights)


def _matches(
    batch: Shortened, table: Shortened, passes: list[int], rule: tuple[int, int]
) -> Iterator[tuple[int, Indices]]:
    """The number of the pass, and some pairs of owners that it found."""
    from solvers.verifier.deletion_kernels import file_words, look_up

    bits = len(table[0]).bit_length()
    coarse_bits = min(max(bits - _CACHED_BITS, 0), _MOST_COARSE_BITS)
    buckets = _room(table, bits)
    coarse_table = _room(table, coarse_bits)
    coarse_batch = coarse_table if batch is table else _room(batch, coarse_bits)
    found = np.empty((len(table[0]) + _TABLE_SIZE // 16, 2), np.int32)
    for number, positions in enumerate(passes):
        key, coarse_key = ((both_planes(positions), np.uint64(64 - each)) for each in (bits, coarse_bits))
        rows, columns = batch, table
        if coarse_bits:
            # Sorted by the first bits of their bucket, both sides then work on one stretch of memory at a
            # time.
            file_words(table, coarse_key, coarse_table)
            if batch is not table:
                file_words(batch, coarse_key, coarse_batch)
            rows, columns = coarse_batch[:2], coarse_table[:2]
        file_words(columns, key, buckets)
        row = 0
        while row < len(rows[0]):
            row, count = look_up(buckets[:2] if batch is table else rows, row, buckets, key, rule, found)
            yield number, found[:count].astype(np.int64)


def _room(words: Shortened, bits: int) -> tuple[Words, NDArray[np.int32], NDArray[np.int32]]:
    return np.empty_like(words[0]), np.empty_like(words[1]), np.empty(2**bits + 1, np.int32)


def _choices(length: int, deletions: int) -> NDArray[np.uint8]:
    """The positions at which to delete, one after the other.

    One at `length` changes no letter that counts.
    """
    return np.array(list(combinations_with_replacement(range(length + 1), deletions)), np.uint8)


def _shortened(words: Words, first_owner: int, choices: NDArray[np.uint8], length: int) -> Shortened:
    from solvers.verifier.deletion_kernels import shorten

    room = np.empty(len(words) * len(choices), np.uint64), np.empty(len(words) * len(choices), np.int32)
    count = shorten(np.array(words), first_owner, choices, both_planes(2**length - 1), room)
    return room[0][:count], room[1][:count]

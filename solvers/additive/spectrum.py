"""Chooses the letters of a large code through its dual.

A choice says which sum of a letter's two bits becomes `g`. The `g` planes then form a binary code B, and by
MacWilliams' identity one Walsh-Hadamard transform over the dual of B counts the words of the right GC count
in every coset. A choice that is itself a word of the code's dual makes all weights in B even, which about
doubles that count.
"""

from math import comb
from typing import NamedTuple

import numpy as np

from solvers.additive.choices import next_choice
from solvers.additive.cosets import allowed_offsets, count_words, is_narrowed, palindromes, rename
from solvers.algebra.gf2 import Vectors, g_of, include, null_space, random_combination, s_of
from solvers.instance import Instance
from solvers.jit import inlined, kernel, leaf
from solvers.kernels.bits import lowest_bit, popcount
from solvers.kernels.rng import Rng
from solvers.kernels.rules import Rules

MAX_DUAL_DIMENSION = 17
"""A larger transform would outlast a turn. Codes with so large a dual are small, and are annealed instead."""
_NEAR_BEST = 0.97
"""The transform ignores runs, so under a run limit every choice this near the best is counted exactly."""


class TransformSpace(NamedTuple):
    """By weight of a dual word, its term in MacWilliams' identity for the GC range; then scratch space."""

    krawtchouk: Vectors
    counts: Vectors
    planes: Vectors
    dual: Vectors
    moves: Vectors
    tags: Vectors
    free: Vectors


def transform_space(instance: Instance) -> TransformSpace:
    n, counts = instance.n, range(instance.gc_min, instance.gc_max + 1)
    krawtchouk = [
        sum((-1) ** j * comb(i, j) * comb(n - i, w - j) for w in counts for j in range(min(i, w) + 1))
        for i in range(n + 1)
    ]
    return TransformSpace(
        np.array(krawtchouk, np.int64),
        np.empty(1 << MAX_DUAL_DIMENSION, np.int64),
        *np.empty((5, 96), np.int64),
    )


@leaf
def _dual(basis: Vectors, count: int, support: int, dual: Vectors, images: Vectors) -> int:
    """Fills `dual` with a basis of the vectors inside `support` that are orthogonal to the first `count`."""
    size = 0
    while support:
        dual[size] = support & -support
        images[size] = 0
        for i in range(count):
            images[size] |= np.int64((basis[i] & dual[size]) != 0) << i
        support &= support - 1
        size += 1
    return null_space(dual, images, size)


@leaf
def _walsh_hadamard(values: Vectors, dimension: int) -> None:
    for level in range(dimension):
        width = 1 << level
        for start in range(0, 1 << dimension, 2 * width):
            for k in range(np.uint64(start), np.uint64(start + width)):
                other = k + np.uint64(width)
                values[k], values[other] = values[k] + values[other], values[k] - values[other]


@leaf
def _best_coset(
    rng: Rng, rules: Rules, space: TransformSpace, basis: Vectors, fixed: Vectors, choice: int
) -> tuple[int, int, int]:
    """For one choice: the most words of the right GC count in a coset (-1 if none), its offset, the work."""
    offset, count = allowed_offsets(rules, fixed, choice, is_narrowed(rules, basis), space.moves)
    if count < 0:
        return -1, 0, 200
    offset ^= random_combination(rng, space.moves, count)
    rank = 0
    for i in range(len(basis)):
        rank = include(space.planes, rank, g_of(rename(basis[i], choice)))
    if rules.n - rank > MAX_DUAL_DIMENSION:
        return 0, offset, 500
    size = _dual(space.planes, rank, (1 << rules.n) - 1, space.dual, space.tags)
    kept = _independent_moves(space, count, size)
    best = _fullest_coset(space, size, kept, g_of(offset))
    for i in range(kept):
        offset ^= space.free[i] if best >> i & 1 else 0
    # Each word of B is the `g` plane of the same number of codewords.
    words = space.counts[best] >> size << (len(basis) - rank)
    return words, offset, 1500 + (2 << size) + (kept << kept) // 2


@inlined
def _independent_moves(space: TransformSpace, count: int, size: int) -> int:
    """Puts in `free` the moves that reach different cosets of B, and returns how many there are.

    Above its 32 bits, each of the `size` dual vectors gets its inner product with each of those moves.
    """
    kept = 0
    for i in range(count):
        syndrome = 0
        for k in range(size):
            syndrome |= (popcount(space.dual[k] & g_of(space.moves[i])) & 1) << k
        if include(space.tags, kept, syndrome) > kept:
            space.free[kept] = space.moves[i]
            for k in range(size):
                space.dual[k] |= (syndrome >> k & 1) << (32 + kept)
            kept += 1
    return kept


@inlined
def _fullest_coset(space: TransformSpace, size: int, kept: int, offset_g: int) -> int:
    """Fills `counts` with 2^size times the words in range for each sum of free moves. Returns the best."""
    counts = space.counts
    for k in range(1 << kept):
        counts[k] = 0
    word = 0
    for done in range(1, (1 << size) + 1):
        sign = 1 - 2 * (popcount(word & offset_g) & 1)
        counts[word >> 32] += sign * space.krawtchouk[popcount(s_of(word))]
        word ^= space.dual[lowest_bit(done)]  # a Gray code visits the whole dual
    _walsh_hadamard(counts, kept)
    best = 0
    for k in range(1 << kept):
        if counts[k] > counts[best]:
            best = k
    return best


@kernel
def choose_letters(
    rng: Rng, rules: Rules, space: TransformSpace, basis: Vectors, places: Vectors, budget: int
) -> tuple[Vectors, int, int]:
    """The best coset that `budget` buys, the size of its code (-1 if RC allows no coset), and the work."""
    ones = (1 << rules.n) - 1
    dual, images = np.empty(64, np.int64), np.empty(64, np.int64)
    dual = dual[: _dual(basis, len(basis), ones << 32 | ones, dual, images)].copy()
    fixed = palindromes(basis, rules.n)
    if rules.rc:
        dual = palindromes(dual, rules.n)
    best, trial = np.zeros(len(basis) + 1, np.int64), np.zeros(len(basis) + 1, np.int64)
    size = top = -1
    choice = leader = ones << 32
    work = 0
    while work < budget:
        count, trial[0], spent = _best_coset(rng, rules, space, basis, fixed, choice)
        work += spent
        if count >= top:
            top, leader = count, choice
        if count >= 0 and (count >> rules.rc > size if not rules.max_run else count >= _NEAR_BEST * top):
            for i in range(len(basis)):
                trial[1 + i] = rename(basis[i], choice)
            exact = count_words(rules, trial)
            work += 600 + (1 << len(basis)) // 8
            if exact > size:
                size, best = exact, trial.copy()
        choice, spent = next_choice(rng, rules, dual, places, leader)
        choice |= is_narrowed(rules, basis) << (32 + rules.n // 2)
        work += spent
    return best, size, work

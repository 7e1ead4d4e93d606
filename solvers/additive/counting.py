"""Counts the words of the DNA code that a coset of an additive code gives.

A count is a float here, since it can reach 2^64. `Coset.size` gives the exact number.
"""

from functools import lru_cache
from math import comb
from typing import NamedTuple

import numpy as np

from solvers.additive.cosets import BASIS, OFFSET, THIRD_STEP, is_narrowed, mirrored, third_coset
from solvers.algebra.gf2 import Vectors, dual_basis, g_of, include, null_space
from solvers.algebra.span_table import TABLE_DIMENSION, extend_span
from solvers.algebra.submodules import BASIS_ROOM
from solvers.codes.instance import Instance
from solvers.jit import kernel
from solvers.kernels.bits import lowest_bit, popcount
from solvers.kernels.lanes import WIDTH, equal, load, splat
from solvers.kernels.rules import Rules, admitted_lanes, gc_excess

# The charges of work, in the unit of `solvers.kernels.work`.
_LISTING_SETUP_WORK, _LISTED_WORDS_PER_WORK = 600, 8
_PLANES_SETUP_WORK, _WORK_PER_PLANE = 1500, 2


class WordCount(NamedTuple):
    """The result of counting words."""

    size: float
    """The number of words."""
    work: int
    """The work that counting took."""


@lru_cache(maxsize=16)
def krawtchouk_sums(instance: Instance) -> Vectors:
    """Returns the coefficients with which MacWilliams' identity counts the words in the instance's GC range.

    Entry i, for i from 0 to n, is the term of a dual word of weight i. It is the sum of the Krawtchouk
    polynomials K_w(i) over the GC counts w in the range.
    """
    n, counts = instance.n, range(instance.gc_min, instance.gc_max + 1)
    sums = [
        sum((-1) ** j * comb(i, j) * comb(n - i, w - j) for w in counts for j in range(min(i, w) + 1))
        for i in range(n + 1)
    ]
    return np.array(sums, np.int64)


@kernel
def count_words(rules: Rules, krawtchouk: Vectors, coset: Vectors) -> WordCount:
    """Returns the size of the DNA code that the coset array `coset` gives under `rules`, and the work.

    The code has the words of the coset, and of its third coset if any, that meet the GC range and the limit
    on runs. With RC the coset must be closed under reverse complement. Each pair then counts once, and a word
    that is its own partner does not count. `krawtchouk` comes from `krawtchouk_sums`.

    A coset array holds a word of the coset, then the step to a further coset (the third coset) or 0, and then
    the basis of the additive code.
    """
    size, work = 0.0, 0
    for index in range(1 + (coset[THIRD_STEP] != 0)):
        part = third_coset(coset, rules.n) if index else coset
        if rules.max_run:
            size += _count_by_listing(rules, part[OFFSET], part[BASIS:])
            work += _LISTING_SETUP_WORK + (1 << len(part) - BASIS) // _LISTED_WORDS_PER_WORK
            continue
        count, spent = _count_by_planes(rules, krawtchouk, part[OFFSET], part[BASIS:])
        size, work = size + count, work + spent
        self_paired = _self_paired(rules, part[OFFSET], part[BASIS:]) if rules.rc else part[:0]
        if len(self_paired):
            count, spent = _count_by_planes(rules, krawtchouk, self_paired[0], self_paired[1:])
            size, work = size - count, work + spent
    return WordCount(size / 2 if rules.rc else size, work)


@kernel
def _count_by_planes(rules: Rules, krawtchouk: Vectors, offset: int, basis: Vectors) -> WordCount:
    """Returns how many words of the coset `offset` + span(`basis`) have a GC count in range, and the work.

    A GC count depends on the `g` plane alone, and the codewords' `g` planes form a binary code. If that code
    is smaller than its dual, it is listed. Otherwise the dual is listed, and MacWilliams' identity gives the
    count from `krawtchouk`, the table of `krawtchouk_sums`.

    `rules` gives the length and the GC range.
    """
    planes, dual = np.zeros(BASIS_ROOM, np.int64), np.zeros(BASIS_ROOM, np.int64)
    rank, count, plane = np.int64(0), 0, 0
    for vector in basis:
        rank = include(planes, rank, g_of(vector))
    if 2 * rank <= rules.n:
        for done in range(1, (1 << rank) + 1):
            count += gc_excess(rules, popcount(plane ^ g_of(offset))) == 0
            plane ^= planes[lowest_bit(done)]
    else:
        size = dual_basis(planes, rank, (1 << rules.n) - 1, dual)
        for done in range(1, (1 << size) + 1):
            count += (1 - 2 * (popcount(plane & g_of(offset)) & 1)) * krawtchouk[popcount(plane)]
            plane ^= dual[lowest_bit(done)]
        count >>= size
    work = int(_PLANES_SETUP_WORK + (_WORK_PER_PLANE << min(rank, rules.n - rank)))
    # Each plane belongs to the same number of words.
    return WordCount(count * 2.0 ** (len(basis) - rank), work)


@kernel
def _self_paired(rules: Rules, offset: int, basis: Vectors) -> Vectors:
    """Returns the words of the coset `offset` + span(`basis`) that are their own reverse complement.

    `rules` gives the length. If that is odd and no codeword has the middle `s` bit, the middle letter is not
    complemented. The words form a coset, which is returned as one array: its offset, and then its basis. The
    array is empty if there are no such words.
    """
    n, count = rules.n, len(basis)
    flip = (1 << n) - 1 ^ np.int64(is_narrowed(rules, basis)) << n // 2
    # The last row is the offset's. It ends up last among the solutions, if its image cancels.
    vectors, images = np.empty(count + 1, np.int64), np.empty(count + 1, np.int64)
    for i in range(count + 1):
        vectors[i] = basis[i] if i < count else offset
        images[i] = vectors[i] ^ mirrored(vectors[i], n) ^ (0 if i < count else flip)
    found = null_space(vectors, images, count + 1)
    if images[count]:
        return vectors[:0]
    vectors[0], vectors[found - 1] = vectors[found - 1], vectors[0]
    return vectors[:found]


@kernel
def _count_by_listing(rules: Rules, offset: int, basis: Vectors) -> int:
    """Returns how many words of the coset `offset` + span(`basis`) meet the GC range and the limit on runs.

    It looks at every word, with one word in each vector lane. With RC it leaves out the words that equal
    their reverse complement apart from the middle letter, and counts both words of each other pair.

    `rules` gives the length, the GC range, the limit on runs and whether RC applies.
    """
    n = rules.n
    tabled = min(len(basis), TABLE_DIMENSION)
    # Rows 2 and 3 hold each word's sum with its reversal, which is linear in the word.
    table = np.zeros((4, 1 << TABLE_DIMENSION), np.uint32)
    gs, ss, skew_gs, skew_ss = table[0], table[1], table[2], table[3]
    for index in range(tabled):
        extend_span(gs, ss, index, basis[index])
        extend_span(skew_gs, skew_ss, index, basis[index] ^ mirrored(basis[index], n))
    lanes = (1 << min(WIDTH, 1 << tabled)) - 1
    rounds = 1 << (len(basis) - tabled)
    word = offset
    count = 0
    for done in range(1, rounds + 1):
        skew = word ^ mirrored(word, n) ^ ((1 << n) - 1) ^ (n % 2) << (n // 2)
        for start in range(0, 1 << tabled, WIDTH):
            mask = admitted_lanes(rules, load(gs, start) ^ splat(word >> 32), load(ss, start) ^ splat(word))
            if rules.rc:
                same_g = equal(load(skew_gs, start), splat(skew >> 32))
                mask &= ~(same_g & equal(load(skew_ss, start), splat(skew)))
            count += popcount(mask & lanes)
        if done < rounds:
            word ^= basis[tabled + lowest_bit(done)]
    return count

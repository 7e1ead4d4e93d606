"""Finds the best coset of an additive code by a transform over its dual, without listing words.

A *choice* of letters says, for each position, which sum of a letter's two bits becomes `g`. The `g` planes of
the codewords then form a binary code B. By MacWilliams' identity, one Walsh-Hadamard transform over the dual
of B counts the words of the right GC count in every coset.
"""

from typing import NamedTuple

import numpy as np

from solvers.additive.cosets import allowed_offsets, is_narrowed, rename
from solvers.additive.counting import krawtchouk_sums
from solvers.additive.sampled_offsets import LARGEST_SAMPLED, sampled_offset, sampling_work
from solvers.algebra.gf2 import Vectors, dual_basis, g_of, include, random_combination, s_of
from solvers.codes.instance import Instance
from solvers.jit import inlined, kernel, leaf
from solvers.kernels.bits import lowest_bit, popcount
from solvers.kernels.rng import Rng
from solvers.kernels.rules import Rules

MAX_DUAL_DIMENSION = 17
"""The largest dual of B that is transformed, since a larger one would outlast a turn. With so large a dual B
itself is small, and `sampled_offsets` lists it.
"""
_SCRATCH_ROOM = 96
"""The length of the small scratch arrays.

There are at most 64 moves from palindromes and 32 from positions.
"""

# The charges of work, in the unit of `solvers.kernels.work`.
_NO_OFFSET_WORK = 200  # finding that RC allows no coset


@inlined
def _transform_work(dual_dimension: int, move_count: int) -> int:
    """Returns the work charged for one Walsh-Hadamard transform over the dual of a binary code.

    The dual has 2^`dual_dimension` words, and the transform has 2^`move_count` values.
    """
    return 1500 + (2 << dual_dimension) + (move_count << move_count) // 2


class Estimate(NamedTuple):
    """The best coset for one choice of letters, as the transform sees it."""

    words: float
    """How many of its words have a GC count in range. It is -1 if RC allows no coset."""
    offset: int
    """A word of the coset, in the renamed letters."""
    work: int
    """The work that the estimate took."""


class TransformSpace(NamedTuple):
    """The table and the scratch arrays that `choose_letters` needs for one instance."""

    krawtchouk: Vectors
    """The instance's `krawtchouk_sums`."""
    counts: Vectors
    """The values that are transformed. They end up as one count for each coset."""
    planes: Vectors
    """A basis of the binary code B of the `g` planes."""
    dual: Vectors
    """A basis of the dual of B in the lower 32 bits, and its products with the `free` moves in the upper."""
    moves: Vectors
    """The vectors that lead from one allowed offset to another."""
    syndromes: Vectors
    """An echelon basis of the syndromes of the `free` moves."""
    free: Vectors
    """A largest set of the moves whose sums all lead to different cosets of B."""


def transform_space(instance: Instance) -> TransformSpace:
    """Returns a new table and scratch arrays with which `choose_letters` can work on the instance.

    The table holds the Krawtchouk sums with which MacWilliams' identity counts the words in the instance's GC
    range. `choose_letters` searches for the renaming of letters and the coset that give an additive code the
    most such words.
    """
    counts = np.empty(1 << MAX_DUAL_DIMENSION, np.int64)
    return TransformSpace(krawtchouk_sums(instance), counts, *np.zeros((5, _SCRATCH_ROOM), np.int64))


@leaf
def _walsh_hadamard(values: Vectors, dimension: int) -> None:
    """Applies the unscaled Walsh-Hadamard transform in place to the first 2^`dimension` of `values`."""
    for level in range(dimension):
        width = 1 << level
        for start in range(0, 1 << dimension, 2 * width):
            for k in range(np.uint64(start), np.uint64(start + width)):
                other = k + np.uint64(width)
                values[k], values[other] = values[k] + values[other], values[k] - values[other]


@kernel
def best_offset(
    rng: Rng,
    rules: Rules,
    space: TransformSpace,
    basis: Vectors,
    palindrome_basis: Vectors,
    choice: int,
    limit: int,
) -> Estimate:
    """Finds the coset with the most words in the GC range, for the code `basis` renamed by `choice`.

    Returns that number of words, the coset's offset and the work. With RC, only cosets that are closed under
    reverse complement are considered, and `palindrome_basis` must span the codewords that reversal fixes. The
    arrays of `space` are overwritten.

    If the transform would take more work than `limit` and sampling takes less, the coset is only the best of
    a sample.

    The number of words is -1 if RC allows no coset. `rules` gives the
    length and whether RC applies. A choice of letters is a packed word with a nonzero letter at each
    position, which says how the letters there are renamed: the new `g` bit is the old `g` for C, the old `s`
    for T, and their XOR for G. Random choices are drawn from `rng`.
    """
    offset, count = allowed_offsets(rules, palindrome_basis, choice, is_narrowed(rules, basis), space.moves)
    if count < 0:
        return Estimate(-1.0, 0, _NO_OFFSET_WORK)
    offset ^= random_combination(rng, space.moves, count)
    rank = np.int64(0)
    for i in range(len(basis)):
        rank = include(space.planes, rank, g_of(rename(basis[i], choice)))
    dual_dimension = dual_basis(space.planes, rank, (1 << rules.n) - 1, space.dual)
    kept = _independent_moves(space, count, dual_dimension)
    # Each word of B is the `g` plane of the same number of codewords.
    words_per_plane = 2.0 ** (len(basis) - rank)
    work = _transform_work(dual_dimension, kept)
    is_too_slow = rank <= LARGEST_SAMPLED and work > max(limit, sampling_work(rank))
    if is_too_slow or dual_dimension > MAX_DUAL_DIMENSION:
        offset, planes = sampled_offset(rng, rules, space.planes[:rank], offset, space.free[:kept])
        return Estimate(planes * words_per_plane, offset, sampling_work(rank))
    best = _fullest_coset(space, dual_dimension, kept, g_of(offset))
    for i in range(kept):
        offset ^= space.free[i] if best >> i & 1 else 0
    return Estimate((space.counts[best] >> dual_dimension) * words_per_plane, offset, work)


@inlined
def _independent_moves(space: TransformSpace, count: int, dual_dimension: int) -> int:
    """Copies to `space.free` those of the first `count` of `space.moves` that have independent syndromes.

    Returns how many it kept. Their sums all lead to different cosets of the binary code whose dual is
    `space.dual[:dual_dimension]`. Bit 32 + i of each dual vector is set to its inner product with
    kept move i.

    A move is a vector that is added to a coset's offset to reach another coset.
    """
    kept = 0
    for i in range(count):
        syndrome = 0
        for k in range(dual_dimension):
            syndrome |= (popcount(space.dual[k] & g_of(space.moves[i])) & 1) << k
        if include(space.syndromes, kept, syndrome) > kept:
            space.free[kept] = space.moves[i]
            for k in range(dual_dimension):
                space.dual[k] |= (syndrome >> k & 1) << (32 + kept)
            kept += 1
    return kept


@inlined
def _fullest_coset(space: TransformSpace, dual_dimension: int, kept: int, offset_g: int) -> int:
    """Returns the sum of free moves that leads to the coset with the most `g` planes in the GC range.

    Bit i of the result is set if the sum includes `space.free[i]`, for i below `kept`. The sum is to be added
    to an offset whose `g` plane is `offset_g`. `space.dual[:dual_dimension]` must span the dual of the binary
    code of the `g` planes, as prepared by `_independent_moves`. For every mask, `space.counts` is left with
    2^`dual_dimension` times that coset's number of planes in range.

    A move is a vector that is added to a coset's offset to reach another coset.
    """
    counts = space.counts
    for k in range(1 << kept):
        counts[k] = 0
    word = 0
    for done in range(1, (1 << dual_dimension) + 1):
        sign = 1 - 2 * (popcount(word & offset_g) & 1)
        counts[word >> 32] += sign * space.krawtchouk[popcount(s_of(word))]
        word ^= space.dual[lowest_bit(done)]  # A Gray code visits the whole dual.
    _walsh_hadamard(counts, kept)
    best = 0
    for k in range(1 << kept):
        if counts[k] > counts[best]:
            best = k
    return best

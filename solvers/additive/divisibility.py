"""Solves for choices of letters that make the GC counts of an additive code divisible by 2, or nearly by 4.

A *choice* is a packed word with a nonzero letter at each position. That letter says which sum of a codeword's
two bits there becomes its `g` bit, as `cosets.rename` describes. The `g` planes of the renamed codewords form
a binary code B, whose weights are the GC counts.

If all weights of B are even, a coset can have twice the average number of words with one GC count. If the
inner product on B has rank r, the weights modulo 4 are biased too, which adds 2 * 2^(-r/2) times the average.
So rank 0 gives four times the average, rank 2 three times, and rank 4 two and a half times.

Even weights are a linear condition on the choice. So is the condition that one given codeword has a plane
that is orthogonal to all of B. Under a choice of rank r, one codeword in 2^r has such a plane. The search
therefore guesses a few such codewords, solves the equations, and looks among the solutions for one without a
zero letter. One guess finds a choice of rank 0, and some tens or hundreds find one of rank 2. In the
literature on the MinRank problem, this is called the kernel attack.
"""

from typing import NamedTuple

import numpy as np

from solvers.algebra.affine import narrow, narrow_by, random_point
from solvers.algebra.gf2 import Vectors, g_of, include, inner_products, random_combination, s_of
from solvers.algebra.submodules import BASIS_ROOM
from solvers.jit import inlined, kernel, leaf
from solvers.jit.inner import inner
from solvers.kernels.bits import lowest_bit, popcount
from solvers.kernels.rng import Rng, below
from solvers.kernels.rules import Rules

_MOST_LISTED = 8
"""Solutions are listed once at most this many dimensions are left, which takes as long as one more guess."""
_FREEDOM_PER_POSITION = 0.42
"""Three letters in four are nonzero. So a space of solutions needs about log2(4/3) dimensions for each
position to hold one that has no zero letter by chance.
"""
_SPARE_GUESSES = 3
"""Random codewords may depend on each other, so up to this many more are guessed than the code's dimension.
"""
_BOTH_BITS = 1 << 32 | 1
"""The mask of the letter at position 0."""

# The charges of work, in the unit of `solvers.kernels.work`.
_GUESS_WORK, _GUESS_WORK_PER_DIRECTION = 60, 7
_FIXING_WORK_PER_DIRECTION = 5


class Choices(NamedTuple):
    """An affine space of choices for one code, with a scratch array for searching it."""

    space: Vectors
    """The space in the form of `solvers.algebra.affine`, at its full length. Its points may have zero
    letters.
    """
    positions: int
    """The number of positions whose letters can be chosen freely. With RC, these settle the others."""
    narrowed: Vectors
    """The part of the space that is left during one guess."""


class Proposal(NamedTuple):
    """A choice of letters to try."""

    choice: int
    """The choice, or 0 if none was found."""
    work: int
    """The work that finding it took."""


@kernel
def allowed_choices(rules: Rules, basis: Vectors, keeps_middle: bool, even: bool) -> Choices:
    """Returns the space of the choices that `rules` allow for the code with this `basis`.

    With RC those are palindromes, and with `keeps_middle` they leave the middle letters as they are. With
    `even`, the space is narrowed to the choices that make all GC counts even, unless that would force a zero
    letter on some position.
    """
    n, count = rules.n, 0
    space = np.zeros(BASIS_ROOM, np.int64)
    positions = (n + 1 - keeps_middle) // 2 if rules.rc else n
    for j in range(positions):
        for plane in (0, 32):
            space[count] = (1 << j | (1 << n - 1 - j if rules.rc else 0)) << plane
            count += 1
    space[count] = np.int64(keeps_middle) << (32 + n // 2)
    count += 1
    narrowed = space.copy()
    if even:
        left = narrow(narrowed, count, basis, len(basis), 0)
        if _reaches_every_position(narrowed, left, n):
            space, count = narrowed, left
    return Choices(space[:count].copy(), positions, narrowed)


@inlined
def _reaches_every_position(space: Vectors, count: int, n: int) -> bool:
    """Returns whether, at each of `n` positions, some point of the affine space has a nonzero letter."""
    used = 0
    for k in range(np.uint64(count)):
        used |= space[k]
    return popcount(g_of(used) | s_of(used)) == n


@inlined
def chance_freedom(choices: Choices) -> int:
    """Returns the dimension at which a part of `choices` holds about one true choice by chance."""
    return int(_FREEDOM_PER_POSITION * choices.positions)


@leaf
def guess_choice(rng: Rng, n: int, basis: Vectors, choices: Choices, freedom: int) -> Proposal:
    """Makes one attempt to find, among `choices`, one of low rank for the code of length `n` with `basis`.

    Random codewords are required to have planes orthogonal to all others, until the solutions have at most
    `freedom` dimensions or are few enough to list. The lower `freedom` is, the lower is the rank of the
    result, and the more often the attempt fails and gives the choice 0.
    """
    listed = min(_MOST_LISTED, chance_freedom(choices))
    space, count, work = choices.narrowed, len(choices.space), 0
    for k in range(np.uint64(count)):
        space[k] = choices.space[k]
    for _ in range(len(basis) + _SPARE_GUESSES):
        if count - 1 <= max(freedom, listed):
            break
        work += _GUESS_WORK + _GUESS_WORK_PER_DIRECTION * count
        count = _require_orthogonal(choices, count, basis, random_combination(rng, basis, len(basis)))
    # Any freedom that is left is used up by giving positions random letters, none of which is zero.
    position = below(rng, max(1, choices.positions))
    for _ in range(choices.positions):
        if count - 1 <= listed:
            break
        work += _FIXING_WORK_PER_DIRECTION * count
        count = _fix_letter(rng, choices, count, position)
        position = (position + 1) % choices.positions
    if not _reaches_every_position(space, count, n):
        return Proposal(0, work + _GUESS_WORK)
    choice, points = random_point(rng, space, count), 1 << (count - 1)
    for done in range(1, points + 1):
        if popcount(g_of(choice) | s_of(choice)) == n:
            return Proposal(choice, work + _GUESS_WORK + done)
        choice ^= space[lowest_bit(done)]  # A Gray code visits the whole space.
    return Proposal(0, work + _GUESS_WORK + points)


@inner
def _require_orthogonal(choices: Choices, count: int, basis: Vectors, word: int) -> int:
    """Narrows `choices.narrowed[:count]` to where the plane of `word` is orthogonal to those of all `basis`.

    Returns the new count. At one position, the product of two planes is quadratic in the two bits of the
    choice. But those are never both zero, so their product is their sum plus one, and the equation is linear.
    """
    for vector in basis:
        crossed = (g_of(word) & s_of(vector)) ^ (s_of(word) & g_of(vector))
        equation = word & vector ^ (crossed << 32 | crossed)
        count = narrow_by(choices.narrowed, count, equation, popcount(crossed) & 1)
        if count == 0:
            break
    return count


@inner
def _fix_letter(rng: Rng, choices: Choices, count: int, position: int) -> int:
    """Narrows `choices.narrowed[:count]` to one nonzero letter at `position`, and returns the new count.

    The letter is drawn from those that the space has there. The count is 0 if it has only the zero letter.
    """
    space, mask = choices.narrowed, _BOTH_BITS << position
    letter = random_point(rng, space, count) & mask
    for k in range(count):
        letter = letter if letter else space[k] & mask
    if letter == 0:
        return 0
    for bit in (position, 32 + position):
        count = narrow_by(space, count, 1 << bit, letter >> bit & 1) if count else 0
    return count


@leaf
def gain_of(basis: Vectors, choice: int, scratch: Vectors) -> float:
    """Estimates from the GC counts modulo 4 how good the letters `choice` are for the code `basis`.

    Returns the words of one GC count in the best coset, as a multiple of those in an average one. That is
    between 1 and 4. `scratch` needs room for twice the code's dimension.
    """
    count, rank, odd = len(basis), np.int64(0), 0
    planes = scratch[count:]
    for i in range(np.uint64(count)):
        planes[i] = g_of(basis[i] & choice) ^ s_of(basis[i] & choice)
        odd |= popcount(planes[i]) & 1
    for i in range(count):
        rank = include(scratch, rank, inner_products(planes[i], planes, count))
    return float(2 - odd + 2 * 0.5 ** (rank / 2))


@inlined
def gain_work(dimension: int) -> int:
    """Returns the work that is charged for `gain_of` on a code of this dimension."""
    return 60 + dimension**2

"""Proposes choices of letters for `spectrum`. A choice holds a letter other than 0 for each position.

Most words have the right GC count where the weights of the binary code B of the `g` planes are divisible.
Even weights double the count. If the inner product on B has rank r, the weights modulo 4 are biased too,
which adds 2 * 2^(-r/2) times the average. Both are linear conditions on the choice.
"""

import numpy as np

from solvers.additive.cosets import mirrored
from solvers.algebra.gf2 import Vectors, dual_basis, g_of, include, letter_bits, random_combination, s_of
from solvers.algebra.submodules import BASIS_ROOM
from solvers.jit import inlined, kernel, leaf
from solvers.kernels.bits import popcount
from solvers.kernels.rng import Rng, below, random_bits
from solvers.kernels.rules import Rules

_WALK_STEPS = 3000
"""A few microseconds of looking for a solution with no zero in it."""
_PERIODIC_TRIES = 24
"""Periodic choices are cheap to draw and mostly poor, so the most divisible of so many is proposed."""
_LARGEST_RANKED = 30
"""Above this dimension the rank is too high to matter."""


@kernel
def next_choice(rng: Rng, rules: Rules, basis: Vectors, places: Vectors, leader: int) -> tuple[int, int]:
    """A periodic choice, the best one with a position drawn again, or a solved one; and the work."""
    kind = below(rng, 8)
    if kind == 0:
        position = below(rng, (rules.n + rules.rc) >> rules.rc)
        return _completed(rng, rules, leader & ~((1 << 32 | 1) << position)), 100
    if kind > 3 or len(basis) > _LARGEST_RANKED:
        return _completed(rng, rules, _solved_choice(rng, rules, basis)), 8000
    rows, best, most = np.empty(BASIS_ROOM, np.int64), 0, -1.0
    for _ in range(_PERIODIC_TRIES):
        choice = _completed(rng, rules, _periodic_choice(rng, places))
        gain = _gain(basis, choice, rows)
        if gain > most:
            best, most = choice, gain
    return best, _PERIODIC_TRIES * (200 + 2 * len(basis) ** 2)


@leaf
def _gain(basis: Vectors, choice: int, rows: Vectors) -> float:
    """By about how many average cosets the best one exceeds the average, from the weights modulo 2 and 4."""
    count, rank, odd = len(basis), np.int64(0), 0
    planes = rows[_LARGEST_RANKED + 1 :]
    for i in range(count):
        planes[i] = g_of(basis[i] & choice) ^ s_of(basis[i] & choice)
        odd |= popcount(planes[i]) & 1
    for i in range(count):
        products = 0
        for k in range(count):
            products |= (popcount(planes[i] & planes[k]) & 1) << k
        rank = include(rows, rank, products)
    return float(1 - odd + 2 * 0.5 ** (rank / 2))


@kernel
def _solved_choice(rng: Rng, rules: Rules, basis: Vectors) -> int:
    """A choice that makes the weights even, and as many codewords orthogonal to all of B as there is room
    for.
    """
    n, ones, count = rules.n, (1 << rules.n) - 1, len(basis)
    equations, solutions = np.empty(BASIS_ROOM, np.int64), np.empty(BASIS_ROOM, np.int64)
    rank = np.int64(0)
    for j in range(n // 2 if rules.rc else 0):
        for shift in (0, 32):
            rank = include(equations, rank, (1 << j | 1 << n - 1 - j) << shift)
    for vector in basis:
        rank = include(equations, rank, vector)
    # Three letters in four are not zero, so a solution without one needs 0.42 dimensions a position, or luck.
    most_equations = 2 * n - int(0.42 * (n >> rules.rc)) + 6 - below(rng, 10)
    kept, unmet = rank, 0
    for _ in range(count if count <= _LARGEST_RANKED else 0):
        word = random_combination(rng, basis, count)
        for vector in basis:
            # The product of two planes is affine in the choice. The first equation with a constant cancels it
            # in the others, and is itself left to chance.
            crossed = (g_of(word) & s_of(vector)) ^ (s_of(word) & g_of(vector))
            equation = word & vector ^ (crossed << 32 | crossed)
            if popcount(crossed) & 1:
                unmet = unmet if unmet else equation
                equation ^= unmet
            rank = include(equations, rank, equation)
        if rank > most_equations:
            break
        kept = rank
    return _heavy_word(rng, solutions[: dual_basis(equations, kept, ones << 32 | ones, solutions)], n)


@inlined
def _completed(rng: Rng, rules: Rules, choice: int) -> int:
    """`choice` with random letters for its zeros, and with RC its first half mirrored onto the second."""
    n = rules.n
    for j in range(n):
        if not choice & (1 << 32 | 1) << j:
            choice |= letter_bits(1 + below(rng, 3)) << j
    if rules.rc:
        half = (1 << ((n + 1) // 2)) - 1
        choice &= half << 32 | half
        choice |= mirrored(choice, n)
    return choice


@leaf
def _heavy_word(rng: Rng, dual: Vectors, n: int) -> int:
    """A word of the span with as few zeros as a short random walk finds."""
    word = best = random_combination(rng, dual, len(dual))
    for _ in range(_WALK_STEPS if len(dual) > 10 else 3 << len(dual) if len(dual) else 0):
        weight = popcount(g_of(best) | s_of(best))
        if weight == n:
            break
        word ^= dual[below(rng, len(dual))]
        if popcount(g_of(word) | s_of(word)) > weight:
            best = word
    return best


@leaf
def _periodic_choice(rng: Rng, places: Vectors) -> int:
    """A choice that repeats along the cycles of the code's shift, so that B keeps some of its symmetry."""
    period = 1 if below(rng, 2) else 1 + below(rng, 7)
    slope, key = below(rng, 3), random_bits(rng, 62) | 1
    choice = 0
    for j in range(len(places)):
        cycle, x = places[j, 0], places[j, 1]
        letter = 1 + (((key * (1 + 8 * cycle + x % period) ** 3) >> 40 & 0xFFFF) + slope * x) % 3
        choice |= letter_bits(letter) << j
    return choice

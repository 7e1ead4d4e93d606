"""Proposes choices of letters for `spectrum`. A choice holds a letter other than 0 for each position."""

from solvers.additive.cosets import mirrored
from solvers.algebra.gf2 import Vectors, g_of, letter_bits, random_combination, s_of
from solvers.jit import inlined, leaf
from solvers.kernels.bits import popcount
from solvers.kernels.rng import Rng, below, random_bits
from solvers.kernels.rules import Rules

_WALK_STEPS = 3000
"""About two microseconds of looking for a word of full weight in the dual."""


@inlined
def next_choice(rng: Rng, rules: Rules, dual: Vectors, places: Vectors, leader: int) -> tuple[int, int]:
    """A periodic choice, the best one with a position drawn again, or a heavy dual word; and the work."""
    kind = below(rng, 4)
    if kind == 0:
        return _completed(rng, rules, _periodic_choice(rng, places)), 0
    if kind == 1:
        position = below(rng, (rules.n + rules.rc) >> rules.rc)
        return _completed(rng, rules, leader & ~((1 << 32 | 1) << position)), 0
    return _completed(rng, rules, _heavy_word(rng, dual, rules.n)), 2000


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
    """A word of the dual with as few zeros as a short random walk finds."""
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

"""Monomial maps, which move positions and rename letters additively, and random ones for a code to keep.

The positions are split into cycles. A *shift* turns every cycle by one step, and applies the cycle's *wrap*
to the letter that goes round: none for a cyclic code, a scaling for a constacyclic or quasi-twisted one.
"""

from functools import cache
from itertools import accumulate
from math import lcm
from random import Random
from typing import TypeAlias

from solvers.algebra.cycles import permute_cycles, units
from solvers.algebra.gf2 import Vectors, as_vectors
from solvers.algebra.polynomials import PRODUCT

LetterMap: TypeAlias = tuple[int, ...]
"""An additive bijection of GF(4), as the images of 0, 1, 2 and 3."""
Monomial: TypeAlias = list[tuple[int, LetterMap]]
"""For each position, where it goes (-1 for nowhere) and what becomes of its letter."""

SAME = PRODUCT[1]
SCALINGS = PRODUCT[1:]
CONJUGATION = (0, 1, 3, 2)
_CONJUGATIONS = (CONJUGATION, (0, 2, 1, 3), (0, 3, 2, 1))
_BITS = (0, 1, 1 << 32, 1 << 32 | 1)

_UNTWISTED_CHANCE = 0.4
"""How often a shift is plainly cyclic, on top of the times that a random wrap is."""


def matrix_of(monomial: Monomial) -> Vectors:
    columns = [0] * 64
    for source, (target, letters) in enumerate(monomial):
        if target >= 0:
            columns[source] = _BITS[letters[1]] << target
            columns[32 + source] = _BITS[letters[2]] << target
    return as_vectors(columns)


def support_of(positions: range | list[int]) -> int:
    """The bits of a vector that hold these positions."""
    return int(as_vectors([sum(_BITS[3] << j for j in positions)])[0])


def shift_of(lengths: list[int], wraps: list[LetterMap]) -> Monomial:
    return _affine(lengths, wraps, 1, [1] * len(lengths), list(range(len(lengths))), SAME)


def shift_order(lengths: list[int], wraps: list[LetterMap]) -> int:
    """The order of the shift, but for a power of 2, which adds no irreducible factor."""
    return lcm(*(k * (3 if wrap in SCALINGS[1:] else 1) for k, wrap in zip(lengths, wraps, strict=True)))


@cache
def _then(first: LetterMap, second: LetterMap) -> LetterMap:
    return (0, second[first[1]], second[first[2]], second[first[3]])


@cache
def _power(letters: LetterMap, exponent: int) -> LetterMap:
    result = SAME
    for _ in range(exponent % 6):
        result = _then(result, letters)
    return result


@cache
def _after_turns(letters: LetterMap, wrap: LetterMap) -> list[LetterMap]:
    """`letters`, then the wrap 0 to 5 times. Six times is the identity for every wrap."""
    return [_then(letters, _power(wrap, turns)) for turns in range(6)]


def draw_wraps(random: Random, lengths: list[int], linear: bool) -> list[LetterMap]:
    """What the shift does to the letter that wraps around each cycle, alike on all cycles where it can be."""
    choices = SCALINGS if linear else SCALINGS + _CONJUGATIONS
    wrap = SAME if random.random() < _UNTWISTED_CHANCE else random.choice(choices)
    wraps = []
    for k in lengths:
        roots = [each for each in choices if _power(each, lengths[0] // k) == wrap]
        wraps.append(random.choice(roots or choices))
    return wraps


def _affine(
    lengths: list[int], wraps: list[LetterMap], a: int, cs: list[int], cycles: list[int], letters: LetterMap
) -> Monomial:
    """x -> ax + c from each cycle to its image in `cycles`, with a wrap for each turn it takes."""
    starts = [0, *accumulate(lengths)]
    monomial = []
    for k, c, cycle in zip(lengths, cs, cycles, strict=True):
        maps = _after_turns(letters, wraps[cycle])
        monomial += [(starts[cycle] + (a * x + c) % k, maps[(a * x + c) // k % 6]) for x in range(k)]
    return monomial


def draw_multiplier(random: Random, lengths: list[int], wraps: list[LetterMap]) -> Monomial:
    """A map x -> ax that normalises the shift. It conjugates the letters where the wrap needs that."""
    a = random.choice(units(3 * lengths[0]))
    twisted = wraps[0] != SAME
    conjugate = a % 3 == 2 if twisted else random.random() < 0.5
    cycles = permute_cycles(lengths, random.randint(1, lengths.count(lengths[0])))
    return _affine(lengths, wraps, a, [0] * len(lengths), cycles, CONJUGATION if conjugate else SAME)


def draw_involution(random: Random, lengths: list[int], wraps: list[LetterMap]) -> Monomial:
    """A map x -> ax + c of order two, or an empty list."""
    m = lengths[0]
    a = random.choice([-1, 1, random.choice([a for a in units(3 * m) if a * a % m == 1 % m])])
    cycles = permute_cycles(lengths, random.choice((1, 2)))
    cs = [
        0 if cycle != own else k // 2 * (1 - k % 2) if a == 1 else random.choice((0, -1, -1, k // 2))
        for own, (k, cycle) in enumerate(zip(lengths, cycles, strict=True))
    ]
    conjugate = a % 3 == 2 if wraps[0] in SCALINGS[1:] else random.random() < 0.4
    monomial = _affine(lengths, wraps, a, cs, cycles, CONJUGATION if conjugate else SAME)
    for source, (target, letters) in enumerate(monomial):
        if monomial[target][0] != source or _then(letters, monomial[target][1]) != SAME:
            return []
    return monomial


def fixed_positions(involution: Monomial) -> int:
    return sum(source == target for source, (target, _) in enumerate(involution))


def reversal(n: int, conjugates: bool) -> Monomial:
    """Reversal, which for odd n may conjugate the middle letter."""
    return [(n - 1 - j, CONJUGATION if conjugates and 2 * j == n - 1 else SAME) for j in range(n)]

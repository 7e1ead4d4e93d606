"""Monomial maps, and the random ones that an additive code is asked to keep.

A *monomial map* moves the positions of a word, and renames the letters at each position by a map that
respects XOR. It therefore keeps distances, and takes additive codes to additive codes.

The positions are split into consecutive cycles, whose `lengths` are listed longest first. A *shift* turns
every cycle by one step, and applies the cycle's *wrap* to the letter that goes from its end to its start. The
wrap is the identity for a cyclic code, and a scaling for a constacyclic or quasi-twisted one.
"""

from functools import cache
from itertools import accumulate
from math import lcm
from random import Random
from typing import NamedTuple, TypeAlias

from solvers.algebra.cycles import permute_cycles, units
from solvers.algebra.gf2 import Vectors, as_vectors
from solvers.algebra.polynomials import PRODUCT

LetterMap: TypeAlias = tuple[int, ...]
"""A renaming of the letters that respects XOR, given as the images of 0, 1, 2 and 3. There are six."""
Monomial: TypeAlias = list[tuple[int, LetterMap]]
"""A monomial map. Entry j holds the position to which j goes, or -1 if it is dropped, and its letter map."""

SAME = PRODUCT[1]
"""The letter map that changes nothing."""
SCALINGS = PRODUCT[1:]
"""The multiplications by 1, 2 and 3, which are the letter maps that are linear over GF(4)."""
CONJUGATION = (0, 1, 3, 2)
"""The map x -> x^2 of GF(4). It fixes A and T, and exchanges C and G."""
_CONJUGATIONS = (CONJUGATION, (0, 2, 1, 3), (0, 3, 2, 1))
"""The three letter maps that are not linear over GF(4). Each exchanges two of the nonzero letters."""
_BITS = (0, 1, 1 << 32, 1 << 32 | 1)
"""For each letter, the vector that has it at position 0."""

_SCALED_WRAP_CHANCE = 0.5
"""How often the longest cycle of a linear code gets a scaling as its wrap, if 3 divides its length. On other
lengths that gives no new codes.
"""
_CONJUGATING_WRAP_CHANCE = 0.12
"""How often the longest cycle of a code that need not be linear gets conjugation as its wrap."""
_CONJUGATING_CHANCE = 0.5
"""How often a second generator conjugates the letters, where that is possible and makes a difference. Both
kinds are worth trying.
"""


class _AffineMap(NamedTuple):
    """A map that sends index x of each cycle to index ax + c of a cycle of the same length."""

    multiplier: int
    """The factor a, which is the same for all cycles."""
    offsets: list[int]
    """The term c for each cycle."""
    targets: list[int]
    """For each cycle, the index of the cycle to which it goes."""
    letters: LetterMap
    """The renaming that is applied to every letter."""


def matrix_of(monomial: Monomial) -> Vectors:
    """Returns the map `monomial` as a matrix over GF(2), whose entry i is the image of bit i of a vector.

    A monomial map is a list that gives, for each position, the position to which it goes and a renaming
    of its letters.
    """
    columns = [0] * 64
    for source, (target, letters) in enumerate(monomial):
        if target >= 0:
            columns[source] = _BITS[letters[1]] << target
            columns[32 + source] = _BITS[letters[2]] << target
    return as_vectors(columns)


def support_of(positions: range | list[int]) -> int:
    """Returns the mask of the bits that hold `positions` in both planes of a vector, as a signed int64."""
    return int(as_vectors([sum(_BITS[3] << j for j in positions)])[0])


def shift_of(lengths: list[int], wraps: list[LetterMap]) -> Monomial:
    """Returns the shift that turns each cycle by one step.

    Cycle i has `lengths[i]` positions, and `wraps[i]` renames the letter that goes from its end to its start.
    The result lists, for each position, the position to which it goes and a renaming of its letters.
    """
    return _affine(lengths, wraps, _AffineMap(1, [1] * len(lengths), list(range(len(lengths))), SAME))


def shift_order(lengths: list[int], wraps: list[LetterMap]) -> int:
    """Returns the order of the shift with these cycle `lengths` and `wraps`, up to a power of 2.

    That is enough for factoring x^m - 1, because doubling m adds no new irreducible factor. The shift turns
    each cycle of positions by one step. A wrap is the renaming of the letter that a shift carries from the
    end of a cycle to its start.
    """
    return lcm(*(k * (3 if wrap in SCALINGS[1:] else 1) for k, wrap in zip(lengths, wraps, strict=True)))


@cache
def _then(first: LetterMap, second: LetterMap) -> LetterMap:
    """Returns the letter map that applies `first` and then `second`.

    A letter map is the tuple of the images of the letters 0 to 3.
    """
    return (0, second[first[1]], second[first[2]], second[first[3]])


@cache
def _power(letters: LetterMap, exponent: int) -> LetterMap:
    """Returns the letter map `letters` applied `exponent` times. The exponent may be negative.

    A letter map is the tuple of the images of the letters 0 to 3.
    """
    result = SAME
    for _ in range(exponent % 6):
        result = _then(result, letters)
    return result


@cache
def _after_turns(letters: LetterMap, wrap: LetterMap) -> list[LetterMap]:
    """Returns six letter maps, of which number i applies `letters` once and then `wrap` i times.

    Six are enough, because the sixth power of every letter map is the identity. A letter map is the tuple of
    the images of the letters 0 to 3.
    """
    return [_then(letters, _power(wrap, turns)) for turns in range(6)]


def draw_wraps(random: Random, lengths: list[int], linear: bool, keeps_g: bool) -> list[LetterMap]:
    """Returns a random wrap for each cycle of a shift whose cycles have these `lengths`.

    With `linear` the wraps are scalings, so that the shift is linear over GF(4). With `keeps_g` they leave
    the `g` bit of every letter alone. Where it can, a shorter cycle gets a wrap that amounts to the longest
    cycle's wrap over one full turn of that cycle. The shift then acts alike on all cycles.
    """
    if linear:
        choices = SCALINGS
        is_scaled = lengths[0] % 3 == 0 and random.random() < _SCALED_WRAP_CHANCE
        wrap = SCALINGS[1] if is_scaled else SAME
    else:
        choices = (SAME, CONJUGATION) if keeps_g else SCALINGS + _CONJUGATIONS
        wrap = CONJUGATION if random.random() < _CONJUGATING_WRAP_CHANCE else SAME
    wraps = []
    for k in lengths:
        roots = [each for each in choices if _power(each, lengths[0] // k) == wrap]
        wraps.append(random.choice(roots or choices))
    return wraps


def _affine(lengths: list[int], wraps: list[LetterMap], affine: _AffineMap) -> Monomial:
    """Returns the monomial map that `affine` describes, on cycles with these `lengths` and `wraps`.

    An index ax + c may lie outside its cycle. It is then reduced modulo the cycle's length, and the letter
    passes through the cycle's wrap once for each full turn.

    `affine` sends index x of each cycle to index ax + c of a cycle of the same length, and renames the
    letters. A wrap is the renaming of the letter that a shift carries from the end of a cycle to its
    start. A monomial map is a list that gives, for each position, the position to which it goes and a
    renaming of its letters.
    """
    a, starts = affine.multiplier, [0, *accumulate(lengths)]
    monomial = []
    for k, c, cycle in zip(lengths, affine.offsets, affine.targets, strict=True):
        maps = _after_turns(affine.letters, wraps[cycle])
        monomial += [(starts[cycle] + (a * x + c) % k, maps[(a * x + c) // k % 6]) for x in range(k)]
    return monomial


def draw_multiplier(random: Random, lengths: list[int], wraps: list[LetterMap], period: int) -> Monomial:
    """Returns a random multiplier for the shift with these cycle `lengths` and `wraps`.

    A multiplier sends index x of each cycle to index ax. It also rotates cycles of equal length in sets of
    `period`, and if that is above 1, so many applications of it move nothing.
    """
    a, letters = _draw_factor(random, lengths[0], wraps[0], period if period > 1 else 0)
    return _affine(
        lengths, wraps, _AffineMap(a, [0] * len(lengths), permute_cycles(lengths, period), letters)
    )


def _draw_factor(random: Random, m: int, wrap: LetterMap, order: int) -> tuple[int, LetterMap]:
    """Returns a factor a and a letter map with which x -> ax normalises a shift of cycles of length `m`.

    The map's order divides `order`, or is free if that is 0. A scaling as the shift's `wrap` settles whether
    the letters are conjugated. Otherwise that is left to chance, unless the order is odd.
    """
    modulus = 3 * m if wrap in SCALINGS[1:] else m
    a = random.choice([a for a in units(modulus) if pow(a, order, modulus) == 1 % modulus])
    if modulus > m:
        return a, CONJUGATION if a % 3 == 2 else SAME
    return a, CONJUGATION if order % 2 == 0 and random.random() < _CONJUGATING_CHANCE else SAME


def draw_involution(
    random: Random, lengths: list[int], wraps: list[LetterMap], period: int, linear: bool
) -> Monomial:
    """Draws a monomial map x -> ax + c on cycles with these `lengths` and `wraps`, to be its own inverse.

    With `period` 2 the map also exchanges cycles in pairs. It may conjugate the letters, and unless the code
    is to be `linear`, it decides that anew for each position that is a cycle by itself. Returns the map if it
    is its own inverse, and otherwise an empty list.
    """
    a, letters = _draw_factor(random, lengths[0], wraps[0], 2)
    cycles = permute_cycles(lengths, period)
    offsets = [
        _draw_offset(random, a, length) if target == cycle else 0
        for cycle, (length, target) in enumerate(zip(lengths, cycles, strict=True))
    ]
    monomial = _affine(lengths, wraps, _AffineMap(a, offsets, cycles, letters))
    for j in range(len(monomial) - lengths.count(1), 0 if linear else len(monomial)):
        if monomial[j][0] == j:
            monomial[j] = (j, random.choice((SAME, CONJUGATION)))
    for source, (target, letters) in enumerate(monomial):
        if monomial[target][0] != source or _then(letters, monomial[target][1]) != SAME:
            return []
    return monomial


def _draw_offset(random: Random, a: int, length: int) -> int:
    """Returns a term c with which x -> ax + c is likely to be its own inverse on a cycle of `length`.

    `a` is the map's factor. Random choices are drawn from `random`.
    """
    if a == 1:
        return 0 if length % 2 else length // 2
    return random.choice((0, -1, -1, length // 2))


def fixed_positions(involution: Monomial) -> int:
    """Returns how many positions the map `involution` leaves in place, whatever it does to their letters.

    `involution` lists, for each position, the position to which it goes and a renaming of its letters.
    """
    return sum(source == target for source, (target, _) in enumerate(involution))


def reversal(n: int, conjugates: bool) -> Monomial:
    """Returns the monomial map that reverses a word of `n` letters.

    If `conjugates` is set and n is odd, the map also exchanges C and G at the middle position. The result
    lists, for each position, the position to which it goes and a renaming of its letters.
    """
    return [(n - 1 - j, CONJUGATION if conjugates and 2 * j == n - 1 else SAME) for j in range(n)]

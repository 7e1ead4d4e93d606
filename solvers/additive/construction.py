"""Blueprints: a random symmetry group for a code, at a length near n, and the way from there to length n."""

from itertools import accumulate
from math import lcm
from random import Random
from typing import NamedTuple, TypeAlias

import numpy as np

from solvers.algebra.cycles import draw_cycle_lengths, permute_cycles, units
from solvers.algebra.gf2 import Vectors, as_vectors, evaluate
from solvers.algebra.polynomials import PRODUCT, cyclotomic_factors
from solvers.algebra.submodules import Module
from solvers.instance import MAX_LENGTH, Instance
from solvers.linear.parameters import Parameters

LetterMap: TypeAlias = tuple[int, ...]
"""An additive bijection of GF(4), as the images of 0, 1, 2 and 3."""
Monomial: TypeAlias = list[tuple[int, LetterMap]]
"""For each position, where it goes (-1 for nowhere) and what becomes of its letter."""

SAME = PRODUCT[1]
_SCALINGS = PRODUCT[1:]
_CONJUGATIONS = ((0, 1, 3, 2), (0, 2, 1, 3), (0, 3, 2, 1))
_BITS = (0, 1, 1 << 32, 1 << 32 | 1)


class Blueprint(NamedTuple):
    module: Module
    shortened: int  # the bits that must be zero in the words that are kept
    fold: Vectors  # to length n; with RC it turns the group's involution into reversal
    narrow: bool  # whether the involution moves the middle letter, so that two letters must go there
    places: Vectors  # for each of the n positions, its cycle and its index in that cycle


def matrix_of(monomial: Monomial) -> Vectors:
    columns = [0] * 64
    for source, (target, letters) in enumerate(monomial):
        if target >= 0:
            columns[source] = _BITS[letters[1]] << target
            columns[32 + source] = _BITS[letters[2]] << target
    return as_vectors(columns)


def support_of(positions: range | list[int]) -> int:
    return int(as_vectors([sum(_BITS[3] << j for j in positions)])[0])


def plain_module(instance: Instance, max_dimension: int) -> Module:
    """Length n with no symmetry but the reversal that RC needs."""
    n = instance.n
    mirror = matrix_of([(n - 1 - j if instance.rc else j, SAME) for j in range(n)])
    return Module(mirror[None], np.zeros((1, 64), np.int64), support_of(range(n)), instance.d, max_dimension)


def draw_blueprint(
    random: Random, instance: Instance, parameters: Parameters, max_dimension: int
) -> Blueprint | None:
    """None if the group drawn has no involution that can become reversal."""
    n = instance.n
    extra = random.choice([0, 0, 0, 0, 1, 1, 1, 2, 2, 3, -1, -2, random.randint(3, 8)])
    length = max(instance.d, min(n + min(extra, parameters.overshoot), MAX_LENGTH))
    lengths = draw_cycle_lengths(random, length)
    linear = random.random() >= parameters.additive
    wraps = _draw_wraps(random, lengths, linear)
    shift = _affine(lengths, wraps, 1, [1] * len(lengths), list(range(len(lengths))), SAME)
    second = [(j, SAME) for j in range(length)]
    if instance.rc:
        drawn = (_draw_involution(random, lengths, wraps) for _ in range(6))
        second = next((each for each in drawn if each and _middles(each) <= 1 + max(0, length - n)), [])
    elif random.random() < 0.35:
        second = _draw_multiplier(random, lengths, wraps)
    cut = _draw_cut(random, instance, second) if second else None
    if cut is None:
        return None
    fold, shortened, punctured = cut

    scalar = matrix_of([(j, PRODUCT[2]) for j in range(length)])
    generators = np.array([matrix_of(second), matrix_of(shift), scalar][: 2 + linear])
    order = lcm(*(k * (3 if wrap in _SCALINGS[1:] else 1) for k, wrap in zip(lengths, wraps, strict=True)))
    factors = evaluate(cyclotomic_factors(order, 4 if linear else 2), generators[1], scalar)
    d, dimension = instance.d + len(punctured), max_dimension + 2 * len(shortened)
    places = np.zeros((n, 2), np.int64)
    cells = [(cycle, x) for cycle, k in enumerate(lengths) for x in range(k)]
    for (target, _), cell in zip(fold, cells, strict=True):
        if target >= 0:
            places[target] = cell
    module = Module(generators, factors, support_of(range(length)), d, min(dimension, max_dimension + 2))
    narrow = any(target == n // 2 and second[j][1] != SAME for j, (target, _) in enumerate(fold))
    return Blueprint(
        module, support_of(shortened), matrix_of(fold), instance.rc and n % 2 == 1 and narrow, places
    )


def _then(first: LetterMap, second: LetterMap) -> LetterMap:
    return (0, second[first[1]], second[first[2]], second[first[3]])


def _power(letters: LetterMap, exponent: int) -> LetterMap:
    result = SAME
    for _ in range(exponent % 6):
        result = _then(result, letters)
    return result


def _draw_wraps(random: Random, lengths: list[int], linear: bool) -> list[LetterMap]:
    """What the shift does to the letter that wraps around each cycle, alike on all cycles where it can be."""
    choices = _SCALINGS if linear else _SCALINGS + _CONJUGATIONS
    wrap = SAME if random.random() < 0.4 else random.choice(choices)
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
        maps = [_then(letters, _power(wraps[cycle], turns)) for turns in range(6)]
        monomial += [(starts[cycle] + (a * x + c) % k, maps[(a * x + c) // k % 6]) for x in range(k)]
    return monomial


def _draw_multiplier(random: Random, lengths: list[int], wraps: list[LetterMap]) -> Monomial:
    a = random.choice(units(3 * lengths[0]))
    twisted = wraps[0] != SAME
    conjugate = a % 3 == 2 if twisted else random.random() < 0.5
    cycles = permute_cycles(lengths, random.randint(1, lengths.count(lengths[0])))
    return _affine(lengths, wraps, a, [0] * len(lengths), cycles, _CONJUGATIONS[0] if conjugate else SAME)


def _draw_involution(random: Random, lengths: list[int], wraps: list[LetterMap]) -> Monomial:
    """A map x -> ax + c of order two, or an empty list."""
    m = lengths[0]
    a = random.choice([-1, 1, random.choice([a for a in units(3 * m) if a * a % m == 1 % m])])
    cycles = permute_cycles(lengths, random.choice((1, 2)))
    cs = [
        0 if cycle != own else k // 2 * (1 - k % 2) if a == 1 else random.choice((0, -1, -1, k // 2))
        for own, (k, cycle) in enumerate(zip(lengths, cycles, strict=True))
    ]
    conjugate = a % 3 == 2 if wraps[0] in _SCALINGS[1:] else random.random() < 0.4
    monomial = _affine(lengths, wraps, a, cs, cycles, _CONJUGATIONS[0] if conjugate else SAME)
    for source, (target, letters) in enumerate(monomial):
        if monomial[target][0] != source or _then(letters, monomial[target][1]) != SAME:
            return []
    return monomial


def _middles(involution: Monomial) -> int:
    return sum(source == target for source, (target, _) in enumerate(involution))


def _draw_cut(
    random: Random, instance: Instance, second: Monomial
) -> tuple[Monomial, list[int], list[int]] | None:
    """The fold to length n, the positions it shortens and the positions it punctures."""
    n, length = instance.n, len(second)
    fold: Monomial = [(-1, SAME)] * length
    if instance.rc:
        pairs = [[j, target] for j, (target, _) in enumerate(second) if j < target]
        singles = [[j] for j, (target, _) in enumerate(second) if j == target]
        if n % 2 and singles:
            (middle,) = singles.pop(random.randrange(len(singles)))
            # A letter that the involution fixes becomes 2, the one that survives narrowing.
            fixed = random.choice([a for a in (1, 2, 3) if second[middle][1][a] == a])
            fold[middle] = (n // 2, next(each for each in _SCALINGS if each[fixed] == 2))
        gone = singles + [pairs.pop(random.randrange(len(pairs))) for _ in range(len(pairs) - n // 2)]
        for position, (left, right) in enumerate(pairs):
            fold[left], fold[right] = (position, SAME), (n - 1 - position, second[right][1])
    else:
        gone = [[j] for j in random.sample(range(length), max(0, length - n))]
        for position, source in enumerate(j for j in range(length) if [j] not in gone):
            fold[source] = (position, SAME)
    shortened: list[int] = []
    punctured: list[int] = []
    for positions in gone:
        (shortened if random.random() < 0.5 else punctured).extend(positions)
    return (fold, shortened, punctured) if instance.d + len(punctured) <= length else None

"""A construction: a random symmetry group at a length near n, and how to cut its codes to length n."""

from random import Random
from typing import NamedTuple

import numpy as np

from solvers.additive.monomials import (
    SAME,
    SCALINGS,
    LetterMap,
    Monomial,
    draw_involution,
    draw_multiplier,
    draw_wraps,
    fixed_positions,
    matrix_of,
    shift_of,
    shift_order,
    support_of,
)
from solvers.algebra.cycles import draw_cycle_lengths
from solvers.algebra.gf2 import Vectors, evaluate
from solvers.algebra.polynomials import PRODUCT, cyclotomic_factors
from solvers.algebra.submodules import Module
from solvers.instance import MAX_LENGTH, Instance

_EXTRA_POSITIONS = (0, 0, 0, 0, 1, 1, 1, 2, 2, 3, -1, -2)
"""How much longer than n a code is built. Most good codes are within a position or two of a symmetric one."""
_MULTIPLIER_CHANCE = 0.35
"""A multiplier narrows the search, but many good codes have none."""
_INVOLUTION_TRIES = 6


class Construction(NamedTuple):
    module: Module
    shortened: int  # the bits that must be zero in the words that are kept
    fold: Vectors  # the matrix to length n; with RC it turns the group's involution into reversal
    narrow: bool  # whether the involution changes the middle letter, which then has to be T or G
    places: Vectors  # for each of the n positions, its cycle and its index in that cycle


class _Cut(NamedTuple):
    """The map to length n, and the positions that it removes by shortening and by puncturing."""

    fold: Monomial
    shortened: list[int]
    punctured: list[int]


def plain_module(instance: Instance, max_dimension: int) -> Module:
    """Length n with no symmetry but the reversal that RC needs."""
    n = instance.n
    mirror = matrix_of([(n - 1 - j if instance.rc else j, SAME) for j in range(n)])
    return Module(mirror[None], np.zeros((1, 64), np.int64), support_of(range(n)), instance.d, max_dimension)


def draw_construction(
    random: Random, instance: Instance, additive: float, overshoot: int, max_dimension: int
) -> Construction | None:
    """None if the group drawn has no involution that can become reversal, or the cut leaves no distance.

    `additive` is the chance that the code need not be linear, and `overshoot` the most positions to cut.
    """
    n = instance.n
    extra = random.choice([*_EXTRA_POSITIONS, random.randint(3, 8)])
    length = max(instance.d, min(n + min(extra, overshoot), MAX_LENGTH))
    lengths = draw_cycle_lengths(random, length)
    linear = random.random() >= additive
    wraps = draw_wraps(random, lengths, linear)
    second = _draw_second_generator(random, instance, lengths, wraps)
    cut = _draw_cut(random, instance, second) if second else None
    if cut is None:
        return None
    scalar = matrix_of([(j, PRODUCT[2]) for j in range(length)])
    generators = np.array([matrix_of(second), matrix_of(shift_of(lengths, wraps)), scalar][: 2 + linear])
    factors = evaluate(
        cyclotomic_factors(shift_order(lengths, wraps), 4 if linear else 2), generators[1], scalar
    )
    # Puncturing a position costs one of distance, and shortening one costs two of dimension.
    d, dimension = instance.d + len(cut.punctured), max_dimension + 2 * min(1, len(cut.shortened))
    module = Module(generators, factors, support_of(range(length)), d, dimension)
    changes_middle = any(target == n // 2 and second[j][1] != SAME for j, (target, _) in enumerate(cut.fold))
    narrow = instance.rc and n % 2 == 1 and changes_middle
    return Construction(
        module, support_of(cut.shortened), matrix_of(cut.fold), narrow, _places(n, lengths, cut)
    )


def _draw_second_generator(
    random: Random, instance: Instance, lengths: list[int], wraps: list[LetterMap]
) -> Monomial:
    """With RC an involution, or an empty list if none fits. Without RC a multiplier or the identity."""
    length = sum(lengths)
    if instance.rc:
        # Reversal fixes one position at most, so any other fixed ones have to be cut.
        most_fixed = 1 + max(0, length - instance.n)
        drawn = (draw_involution(random, lengths, wraps) for _ in range(_INVOLUTION_TRIES))
        return next((each for each in drawn if each and fixed_positions(each) <= most_fixed), [])
    if random.random() < _MULTIPLIER_CHANCE:
        return draw_multiplier(random, lengths, wraps)
    return [(j, SAME) for j in range(length)]


def _places(n: int, lengths: list[int], cut: _Cut) -> Vectors:
    places = np.zeros((n, 2), np.int64)
    cells = [(cycle, x) for cycle, k in enumerate(lengths) for x in range(k)]
    for (target, _), cell in zip(cut.fold, cells, strict=True):
        if target >= 0:
            places[target] = cell
    return places


def _draw_cut(random: Random, instance: Instance, second: Monomial) -> _Cut | None:
    draw_fold = _draw_mirrored_fold if instance.rc else _draw_plain_fold
    fold, gone = draw_fold(random, instance.n, second)
    cut = _Cut(fold, [], [])
    for positions in gone:
        (cut.shortened if random.random() < 0.5 else cut.punctured).extend(positions)
    return cut if instance.d + len(cut.punctured) <= len(second) else None


def _draw_plain_fold(random: Random, n: int, second: Monomial) -> tuple[Monomial, list[list[int]]]:
    """A map that removes random positions, and those positions."""
    length = len(second)
    fold: Monomial = [(-1, SAME)] * length
    gone = [[j] for j in random.sample(range(length), max(0, length - n))]
    for position, source in enumerate(j for j in range(length) if [j] not in gone):
        fold[source] = (position, SAME)
    return fold, gone


def _draw_mirrored_fold(random: Random, n: int, involution: Monomial) -> tuple[Monomial, list[list[int]]]:
    """A map that turns the involution into reversal, and the pairs and single positions that it removes."""
    fold: Monomial = [(-1, SAME)] * len(involution)
    pairs = [[j, target] for j, (target, _) in enumerate(involution) if j < target]
    singles = [[j] for j, (target, _) in enumerate(involution) if j == target]
    if n % 2 and singles:
        (middle,) = singles.pop(random.randrange(len(singles)))
        # A letter that the involution fixes becomes 2, the one that survives narrowing.
        fixed = random.choice([a for a in (1, 2, 3) if involution[middle][1][a] == a])
        fold[middle] = (n // 2, next(each for each in SCALINGS if each[fixed] == 2))
    gone = singles + [pairs.pop(random.randrange(len(pairs))) for _ in range(len(pairs) - n // 2)]
    for position, (left, right) in enumerate(pairs):
        fold[left], fold[right] = (position, SAME), (n - 1 - position, involution[right][1])
    return fold, gone

"""A construction: a random symmetry group at a length near n, and how to cut its codes to length n."""

from random import Random
from typing import NamedTuple

import numpy as np

from solvers.additive.cutting import Cut, Plan, draw_plan
from solvers.additive.monomials import (
    SAME,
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
    cut: Cut
    places: Vectors  # for each of the n positions, its cycle and its index in that cycle
    surplus: int  # the dimensions that shortening costs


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
    if not second:
        return None
    plan = draw_plan(random, instance, second)
    shortened = [j for positions in plan.gone if random.random() < 0.5 for j in positions]
    # Puncturing a position costs one of distance, and shortening one costs two of dimension.
    d, surplus = instance.d + sum(map(len, plan.gone)) - len(shortened), 2 * len(shortened)
    if d > length:
        return None
    scalar = matrix_of([(j, PRODUCT[2]) for j in range(length)])
    generators = np.array([matrix_of(second), matrix_of(shift_of(lengths, wraps)), scalar][: 2 + linear])
    polynomials = cyclotomic_factors(shift_order(lengths, wraps), 4 if linear else 2)
    factors = evaluate(polynomials, generators[1], scalar)
    module = Module(generators, factors, support_of(range(length)), d, max_dimension + surplus)
    return Construction(module, plan.cut(shortened), _places(n, lengths, plan), surplus)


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


def _places(n: int, lengths: list[int], plan: Plan) -> Vectors:
    places = np.zeros((n, 2), np.int64)
    cells = [(cycle, x) for cycle, k in enumerate(lengths) for x in range(k)]
    for (target, _), cell in zip(plan.fold, cells, strict=True):
        if target >= 0:
            places[target] = cell
    return places

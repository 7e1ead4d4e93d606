"""Draws the kind of symmetry that an additive code is asked to keep.

The groups have two generators: a *shift*, which turns cycles of positions, and a second map that may rotate
those cycles among themselves. Two things mark the groups of the rare codes that beat all others:

- They move almost every position freely, which means that only the identity fixes it. - Their order suits the
dimension. A random code of that dimension has some number of *light* words, whose weight is below d, and a
group sorts those into orbits. Each orbit divides the chance of a code with none by about e. So a small group
leaves no chance, while a large one keeps so few codes that a handful of draws sees them all. The rare codes
in our catalogue have from 4 to 12 light words for each element of their group.
"""

from functools import cache, lru_cache
from itertools import accumulate
from math import comb, exp, log2
from random import Random
from typing import NamedTuple

from solvers.algebra.cycles import divisors, draw_short_cycles
from solvers.codes.instance import MAX_LENGTH, Instance

_EXTRA_POSITIONS = (0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, -1)
"""A code is built longer than n by a random one of these numbers. Most good codes are within a position or
two of a symmetric one.
"""
_MANY_EXTRA_POSITIONS = (3, 8)
"""One more such number is drawn from this range, so that symmetric codes further away are sometimes tried."""
_PERIOD_WEIGHTS = {1: 1.0, 2: 1.0, 3: 0.2, 4: 0.3}
"""How likely each period is. Longer periods have given few of the best codes."""
_LIGHT_WORDS_PER_ELEMENT = 7
"""The likeliest order of a group, scalars included, is the expected number of light words divided by this."""
_ORDER_SPREAD = 1.0
"""The weights of the orders follow a bell curve, with a standard deviation of this many doublings."""
_SMALL_ORDER_WEIGHT, _LARGE_ORDER_WEIGHT = 0.05, 0.2
"""The least weight of an order below and above the likeliest. Some famous codes have far larger groups."""
_WEIGHT_PER_SHORT_ORBIT, _WEIGHT_PER_LEFTOVER = 0.6, 0.88
"""Positions that the group does not move freely leave part of a code with little symmetry. So each orbit of
such positions multiplies the group's weight by the first number, and each such position by the second.
"""
_ORTHOGONAL_CHANCE = 0.3
"""How often a code that need not be linear is built to have self-orthogonal `g` planes, where that can pay.
"""
_MOST_LENGTH_PER_DISTANCE = 2.5
"""It can pay only if the length is at most this many times the distance. Other codes are too large to have a
self-orthogonal plane.
"""


class SymmetryKind(NamedTuple):
    """What a construction's group looks like, before its letter maps and multipliers are drawn."""

    lengths: tuple[int, ...]
    """The lengths of the shift's cycles, longest first. Their sum is the code's length before the cut."""
    linear: bool
    """Whether the code must be linear over GF(4), and not only additive."""
    period: int = 1
    """The second generator rotates cycles of equal length in sets of this many. With 1 it moves no cycle."""
    orthogonal: bool = False
    """Whether the `g` planes of the codewords must form a self-orthogonal binary code.

    Some coset then has all its GC counts equal modulo 4, and so twice as many words of one count as even
    weights give. That is as good as one more dimension.
    """

    @classmethod
    def restored(cls, saved: list) -> "SymmetryKind":
        """Returns the kind whose fields are in the list `saved`. Up to version 0.2 there were only two."""
        lengths, *others = saved
        return cls(tuple(lengths), *others)


def draw_kind(
    random: Random, instance: Instance, dimension: int, additive: float, overshoot: int
) -> SymmetryKind:
    """Returns a random kind of symmetry on about as many positions as the instance has.

    It suits a code of about this `dimension` over GF(2).
    `additive` is the chance that the code need not be linear. `overshoot` is the most positions by which the
    code may be longer than the instance's words.
    """
    extra = random.choice([*_EXTRA_POSITIONS, random.randint(*_MANY_EXTRA_POSITIONS)])
    length = max(instance.d, min(instance.n + min(extra, overshoot), MAX_LENGTH))
    linear = random.random() >= additive
    # A linear code has an even dimension, and three scalars come with every element of its group.
    light_words = 2.0 ** (dimension + (linear and dimension % 2)) * light_share(instance.n, instance.d)
    likeliest_order = max(
        2, min(round(light_words / _LIGHT_WORDS_PER_ELEMENT / (3 if linear else 1)), length)
    )
    shapes, cumulative_weights = _cycles_and_periods(length, instance.rc, likeliest_order)
    ((cycle, period),) = random.choices(shapes, cum_weights=cumulative_weights)
    free = length // (cycle * period) * period
    lengths = [cycle] * free + draw_short_cycles(random, cycle, length - cycle * free)
    may_pay = instance.gc_min == instance.gc_max and instance.n <= _MOST_LENGTH_PER_DISTANCE * instance.d
    orthogonal = may_pay and not linear and random.random() < _ORTHOGONAL_CHANCE
    return SymmetryKind(tuple(sorted(lengths, reverse=True)), linear, period, orthogonal)


@cache
def light_share(n: int, d: int) -> float:
    """Returns the share of all words of `n` letters that have fewer than `d` nonzero ones."""
    return sum(comb(n, i) * 3**i for i in range(d)) / 4**n


@lru_cache(maxsize=256)
def _cycles_and_periods(
    length: int, rc: bool, likeliest_order: int
) -> tuple[list[tuple[int, int]], list[float]]:
    """Returns the pairs of a cycle length and a period that fit `length` positions, with cumulative weights.

    With RC the second generator must be an involution, so the period is 1 or 2.
    """
    weights = {
        (cycle, period): _freeness(length, cycle, period) * _order_weight(cycle * period, likeliest_order)
        for cycle in range(min(2, length), length + 1)
        for period in _PERIOD_WEIGHTS
        if cycle * period <= length and (period <= 2 or not rc)
    }
    return list(weights), list(accumulate(weights.values()))


def _order_weight(order: int, likeliest: int) -> float:
    """Returns the weight of groups of this `order`, which is 1 at the `likeliest` order."""
    bell = exp(-((log2(order / likeliest) / _ORDER_SPREAD) ** 2) / 2)
    return max(bell, _SMALL_ORDER_WEIGHT if order < likeliest else _LARGE_ORDER_WEIGHT)


def _freeness(length: int, cycle: int, period: int) -> float:
    """Returns a weight for how freely a group of this `cycle` and `period` moves `length` positions."""
    order = cycle * period
    rest, short_orbits = length % order, 0
    for size in reversed(divisors(cycle)):
        short_orbits, rest = short_orbits + rest // size, rest % size
    leftover_weight = _WEIGHT_PER_SHORT_ORBIT**short_orbits * _WEIGHT_PER_LEFTOVER ** (length % order)
    return _PERIOD_WEIGHTS[period] * leftover_weight

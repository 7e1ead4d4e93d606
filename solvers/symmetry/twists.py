"""Draws twists that can be added to a group. A *twist* renames letters and moves no position.

The twists are given by packed words that form an additive code of distance d, which conjugation by the group
has to keep. Where GC counts matter, a word's planes are the masks `u` and `t` of letter maps that keep them.
With any GC count, a twist is the translation that XORs the word onto every other.
"""

from math import lcm
from random import Random
from typing import NamedTuple

import numpy as np

from solvers.algebra.gf2 import Vectors, as_vectors, as_words, evaluate
from solvers.algebra.growing import grow
from solvers.algebra.polynomials import cyclotomic_factors
from solvers.algebra.submodules import BASIS_ROOM, Module
from solvers.codes.instance import Instance
from solvers.codes.symmetry import AFFINE_BITS, LETTER_MAP, PAIR_KEEPING, SWAP, TARGET_SHIFT
from solvers.kernels.rng import Rng
from solvers.symmetry.elements import Elements, translation, twist
from solvers.symmetry.group import Group

_MAX_PERIOD = 120
"""Twists are grown from the factors of x^period - 1, and factoring a longer one costs too much."""
_TWIST_TRIES = 24
"""The tries that `growing.grow` gets to enlarge a space of twists.

More find larger spaces, but cost more.
"""
_FIRST_GENERATOR_CHANCE = 0.5
"""The chance that the factors are those of the first generator, which is often a shift of long cycles."""
_WORK = 100_000
"""The work that is charged for the Python around one draw."""


class DrawnTwists(NamedTuple):
    """The result of `draw_twists`."""

    generators: list[list[int]]
    """The twists, each as a list of position maps. The list is empty if none was found."""
    work: int
    """The work that the draw took."""


def draw_twists(random: Random, rng: Rng, instance: Instance, group: Group, max_order: int) -> DrawnTwists:
    """Returns generators that rename letters and move no position, to add to `group`, and the work.

    They keep the GC range of `instance`, and enlarge the group to at most `max_order` elements. The list is
    empty if none is found. `random` and `rng` make the random choices of Python code and of kernels.
    """
    n, any_gc = instance.n, instance.allows_any_gc
    # Each dimension of the space of twists doubles the order.
    room = (max_order // group.order).bit_length() - 1
    shift = (
        group.generators[0] if random.random() < _FIRST_GENERATOR_CHANCE else random.choice(group.elements)
    )
    period = _period(shift.tolist())
    if any_gc:
        period *= _letter_period(shift, period)
    if room < 1 or period > _MAX_PERIOD:
        return DrawnTwists([], 0)
    conjugation = _conjugation_of_translations if any_gc else _conjugation
    matrices = np.array([conjugation(element) for element in group.generators[::-1]])
    factors = evaluate(cyclotomic_factors(period, 2), conjugation(shift), matrices[0])
    # Twists that keep GC counts may use `t` alone, or both `u` and `t`.
    low_plane = (1 << n) - 1
    both_planes = low_plane << 32 | low_plane
    support = int(as_vectors([both_planes if any_gc else random.choice((low_plane, both_planes))])[0])
    basis = np.zeros(BASIS_ROOM, np.int64)
    module = Module(matrices, factors, support, instance.d, random.randint(1, room))
    dimension, work = grow(rng, module, basis, 0, _TWIST_TRIES)
    element_of = translation if any_gc else twist
    return DrawnTwists([element_of(n, vector) for vector in as_words(basis[:dimension])], work + _WORK)


def _conjugation(element: Elements) -> Vectors:
    """Returns the 64 columns of the matrix over GF(2) by which conjugating with `element` acts on twists.

    A twist renames letters and moves no position. It is the packed word `u << 32 | t`, where a bit of `t`
    complements any letter at its position, and a bit of `u` only G and C. Conjugation permutes the bits of
    both halves as the element permutes positions. If the element swaps GC with AT, it also adds `u` to `t`.
    """
    columns = np.zeros(64, np.int64)
    columns[: len(element)] = moved = np.left_shift(1, element >> TARGET_SHIFT, dtype=np.int64)
    columns[32 : 32 + len(element)] = moved << 32 | (moved if element[0] & SWAP else 0)
    return columns


def _conjugation_of_translations(element: Elements) -> Vectors:
    """Returns the matrix over GF(2) by which conjugating with `element` acts on translations.

    That is the linear part of the element, as the images of the 64 bits of a packed word.
    """
    a, b, _, d, e, _ = AFFINE_BITS[element & LETTER_MAP].T << (element >> TARGET_SHIFT)
    columns = np.zeros(64, np.int64)
    columns[: len(element)] = b << 32 | e
    columns[32 : 32 + len(element)] = a << 32 | d
    return columns


def _letter_period(element: Elements, period: int) -> int:
    """Returns 3 if `element` may need three times `period` applications to become a translation, and else 1.

    `period` is the order of its permutation of positions. The result is 3 if at some position the element
    parts the pair G and C, and 3 * `period` is at most `_MAX_PERIOD`. A further factor of 2 is ignored, since
    it gives x^period - 1 no new irreducible factors over GF(2).
    """
    return 3 if (element & LETTER_MAP >= PAIR_KEEPING).any() and 3 * period <= _MAX_PERIOD else 1


def _period(element: list[int]) -> int:
    """Returns the order of the permutation of positions in `element`, a list of position maps.

    That is the least common multiple of its cycle lengths. Letter maps are ignored.
    """
    period, unseen = 1, set(range(len(element)))
    while unseen:
        j, length = unseen.pop(), 1
        while (j := element[j] >> TARGET_SHIFT) in unseen:
            unseen.remove(j)
            length += 1
        period = lcm(period, length)
    return period

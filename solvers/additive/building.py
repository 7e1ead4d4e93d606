"""Builds an additive code from a construction.

The code is first grown, or drawn by its parity checks, under the construction's group. It is then cut to
length n. Last it is *completed*: any vector that still fits is added, with no regard for the group.
"""

from functools import lru_cache
from math import log2
from typing import NamedTuple

import numpy as np

from solvers.additive.construction import Construction
from solvers.additive.cosets import palindromes
from solvers.additive.cutting import Cut
from solvers.additive.monomials import SAME, matrix_of, reversal, support_of
from solvers.additive.parity_checks import check_module, draw_code
from solvers.algebra.gf2 import Vectors, apply, include, null_space
from solvers.algebra.growing import grow
from solvers.algebra.submodules import BASIS_ROOM, Built, Module
from solvers.codes.instance import MAX_WORDS, Instance
from solvers.jit import kernel
from solvers.kernels.bits import popcount
from solvers.kernels.rng import Rng, below
from solvers.kernels.rules import Rules, rules_of

_LARGEST_LISTED = 26
"""The largest dimension under a limit on runs. Every word of a coset is then looked at, and more than 2^26
words would outlast a step.
"""
_COMPLETION_TRIES = 256
"""Completion ends after this many random vectors in a row have failed. More tries find rarer vectors, but
leave less time for other codes.
"""
_FEWEST_GROWTH_TRIES, _GROWTH_DOUBLINGS = 16, 7
"""Growing tries 16, 32, ... or 1,024 seeds for each factor, drawn anew for each code, so that quick attempts
and thorough ones are mixed.
"""
_TRIAL_SHARE = 0.2
"""Growing is given up after this share of its budget, if no code has come up to the dimension of interest."""
_IDENTITY = np.left_shift(1, np.arange(64, dtype=np.int64))

# The charges of work, in the unit of `solvers.kernels.work`.
_WORK_PER_ATTEMPT = 500
_CUT_WORK_PER_VECTOR = 50


class Goal(NamedTuple):
    """What `build` is to look for, and how."""

    dimension: int
    """The least dimension that is of interest, after the cut and before completion."""
    by_checks: bool
    """Whether to draw the code's parity checks, which suits a high rate, and not to grow its basis."""
    budget: int
    """The work after which no further attempt is begun."""


class BestBasis(NamedTuple):
    """The result of `build`."""

    basis: Vectors
    """The basis of the largest code found. It is empty if no code reached the goal's dimension."""
    work: int
    """The work that all attempts took."""


class _Finishing(NamedTuple):
    """All that is needed to turn a code that a group keeps into a code for the instance."""

    rules: Rules
    """The constraints of the instance."""
    cut: Cut
    """The way to length n."""
    plain: Module
    """The module of length n in which the code is completed."""


def max_dimension(instance: Instance) -> int:
    """Returns the largest dimension over GF(2) that is of use in an additive code for the instance.

    There is no limit but the whole space if the instance has plain Hamming distance and no limit on runs,
    since a coset's words can then be counted without listing them. Otherwise a code has to be listed, so its
    dimension need only suffice for MAX_WORDS words with a GC count in range.
    """
    if instance.is_countable:
        return 2 * instance.n
    share = instance.gc_patterns / 2**instance.n
    return min(_LARGEST_LISTED, int(log2(MAX_WORDS / share)) + 1 + instance.rc)


def build(rng: Rng, instance: Instance, construction: Construction, goal: Goal) -> BestBasis:
    """Builds codes for the instance by `construction`, and returns the basis of the largest with the work.

    `goal` says whether to draw parity checks or to grow a basis, and gives the budget of work and the least
    dimension of interest. The basis is empty if no code reaches that dimension. A large code only probably
    has the instance's distance, so prove it with `has_distance`.

    A construction is a symmetry group for the code to keep, with a way to cut the code to the instance's
    length. Random choices are drawn from `rng`.
    """
    module = construction.module
    d = module.d
    if goal.by_checks:
        bits = int(np.bitwise_count(np.int64(module.support).view(np.uint64)))
        checks = bits - construction.surplus - goal.dimension
        if checks < 0:
            return BestBasis(np.zeros(0, np.int64), 0)
        module = check_module(module, checks)
    return _build(rng, module, d, _finishing(instance, construction.cut), goal)


def adapted(rng: Rng, instance: Instance, basis: Vectors, cut: Cut, wanted: int) -> Vectors:
    """Applies `cut` to the code with this `basis`, completes it for the instance, and returns the new basis.

    The result is empty if the cut leaves fewer than `wanted` dimensions, or more than are of use. Its
    distance is not proved.

    A cut removes and moves positions to bring a code to the instance's length. To complete a code is to add
    random basis vectors for as long as its distance allows. Random choices are drawn from `rng`.
    """
    room = np.zeros(BASIS_ROOM, np.int64)
    room[: len(basis)] = basis
    finished = _finish(rng, _finishing(instance, cut), room, len(basis), wanted)
    return room[: finished.dimension].copy()


def _finishing(instance: Instance, cut: Cut) -> _Finishing:
    """Returns what the kernels need to apply `cut` to a code and to complete it for the instance.

    A cut removes and moves positions to bring a code to the instance's length. To complete a code is to add
    random basis vectors for as long as its distance allows.
    """
    return _Finishing(rules_of(instance), cut, _plain_module(instance, cut.conjugates))


@lru_cache(maxsize=16)
def _plain_module(instance: Instance, conjugates: bool) -> Module:
    """Returns the module in which codes for the instance are completed.

    It has length n, and no symmetry but the reversal that RC needs. `conjugates` says whether that reversal
    exchanges C and G at the middle position.

    A module is a space of words with a group of matrices that a code in it must keep, and limits on
    that code's distance and dimension. To complete a code is to add random basis vectors for as long as
    its distance allows.
    """
    n = instance.n
    mirror = matrix_of(reversal(n, conjugates) if instance.rc else [(j, SAME) for j in range(n)])
    return Module(
        mirror[None], np.zeros((1, 64), np.int64), support_of(range(n)), instance.d, max_dimension(instance)
    )


@kernel
def _build(rng: Rng, module: Module, d: int, finishing: _Finishing, goal: Goal) -> BestBasis:
    """Builds and finishes codes until the goal's budget is spent, and returns the largest with the work.

    `d` is the distance that a code needs before its cut. With `goal.by_checks`, `module` is the space of the
    parity checks, and the first success ends the search. Otherwise it is the space of the code itself.

    `finishing` says how each code is cut to the instance's length and then enlarged by any vectors that still
    fit. The result holds the basis of the largest finished code, which is empty if none reached
    `goal.dimension`. Random choices are drawn from `rng`.
    """
    best, basis = np.zeros(0, np.int64), np.zeros(BASIS_ROOM, np.int64)
    work = reached = 0
    while work < goal.budget:
        if not goal.by_checks and work > _TRIAL_SHARE * goal.budget and reached < goal.dimension:
            break
        if goal.by_checks:
            built = draw_code(rng, module, d, basis)
        else:
            tries = _FEWEST_GROWTH_TRIES << below(rng, _GROWTH_DOUBLINGS)
            built = _grown(rng, module, basis, tries, goal.dimension)
        work += built.work + _WORK_PER_ATTEMPT
        reached = max(reached, built.dimension - popcount(finishing.cut.shortened))
        wanted = max(goal.dimension, len(best))
        if built.dimension >= wanted:
            finished = _finish(rng, finishing, basis, built.dimension, wanted)
            work += finished.work
            if finished.dimension > len(best):
                best = basis[: finished.dimension].copy()
                if goal.by_checks:  # Further draws would have the same number of checks.
                    break
    return BestBasis(best, work)


@kernel
def _grown(rng: Rng, module: Module, basis: Vectors, tries: int, wanted: int) -> Built:
    """Grows a code in `module` from nothing, writes it to `basis`, and returns its dimension and the work.

    `tries` is the most seeds to try for a factor. A code with self-orthogonal planes that reaches the
    dimension `wanted` is then grown further without that condition, since more words can only help.
    """
    built = grow(rng, module, basis, np.int64(0), tries)
    if not module.orthogonal or built.dimension < wanted:
        return built
    generators, factors, support, d, largest, even, _ = module
    free = Module(generators, factors, support, d, largest, even, 0)
    larger = grow(rng, free, basis, built.dimension, tries)
    return Built(larger.dimension, built.work + larger.work)


@kernel
def _finish(rng: Rng, finishing: _Finishing, basis: Vectors, dimension: int, wanted: int) -> Built:
    """Cuts the code `basis[:dimension]` to length n and completes it, in place.

    In between, the code is narrowed to the words whose middle `s` bit is zero, if RC needs that. Returns the
    new dimension and the work. The dimension is 0 if the cut leaves fewer than `wanted` dimensions, or more
    than are of use.

    `finishing` holds the length n, the other constraints and the cut, which removes and moves positions. To
    complete a code is to add random basis vectors for as long as its distance allows. Random choices are
    drawn from `rng`.
    """
    rules, cut, plain = finishing
    dimension = _folded(basis, dimension, cut.shortened, cut.fold)
    if not wanted <= dimension <= plain.max_dimension:
        return Built(0, _CUT_WORK_PER_VECTOR * dimension)
    support, middle = plain.support, 1 << rules.n // 2
    if rules.rc and rules.n % 2 and not cut.conjugates:
        letters = 0
        for word in palindromes(basis[:dimension], rules.n):
            letters |= word & (middle << 32 | middle)
        if letters == 0:
            support &= ~middle
            dimension = _folded(basis, dimension, middle, _IDENTITY.copy())
    module = Module(plain.generators, plain.factors, support, plain.d, plain.max_dimension, False, 0)
    return grow(rng, module, basis, dimension, np.int64(_COMPLETION_TRIES))


@kernel
def _folded(basis: Vectors, dimension: int, shortened: int, fold: Vectors) -> int:
    """Shortens the code `basis[:dimension]` and maps it by a matrix, in place. Returns the new dimension.

    Only the words that are zero on the bit mask `shortened` are kept, and the matrix `fold` is
    applied to them.
    """
    images = np.empty(dimension, np.int64)
    for i in range(dimension):
        images[i] = basis[i] & shortened
    kept = np.int64(0)
    for i in range(null_space(basis, images, dimension)):
        kept = include(basis, kept, apply(fold, basis[i]))
    return int(kept)

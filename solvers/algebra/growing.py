"""Grows an additive code that a group of linear maps keeps, one small submodule at a time.

The search is a randomised greedy one. It spins random seeds, as `submodules` explains, and keeps each result
that has no *light* word, which is a nonzero word of weight below d.

Once the code is nearly full, almost every seed fails, and most of them because the seed itself is too near a
codeword. So a seed is weighed against the code before any of its images is computed, and so is each image in
its turn. A typical failure then costs some tens of nanoseconds.
"""

from typing import NamedTuple

import numpy as np

from solvers.algebra.distance import InformationSet, new_information_set, probe_distance
from solvers.algebra.gf2 import Vectors, apply, g_of, include, inner_products, random_combination, s_of
from solvers.algebra.span_table import TABLE_DIMENSION, extend_span, scan_coset, truncate_span
from solvers.algebra.submodules import (
    PROBE_ROUNDS,
    Built,
    Module,
    seed_space,
    seed_space_work,
    seeds_to_try,
    spin_work,
    symplectic_products,
)
from solvers.codes.words import Plane
from solvers.jit import kernel
from solvers.jit.inner import inner, inner_inlined
from solvers.kernels.bits import lowest_bit, popcount
from solvers.kernels.rng import Rng, below

LARGEST_SCANNED = 17
"""Up to this dimension every new word is weighed, which is quicker there than probing, and is certain."""
_PARTLY_SCANNED = 14
"""In a larger code, a seed is weighed only against a subcode of this dimension before the code is probed.
That takes about as long as one round of probing.
"""

# The charges of work, in the unit of `solvers.kernels.work`.
_SETUP_WORK = 500
_WORK_PER_SEED = 3
_WORK_PER_MIXED_SEED = 20
_WORK_PER_TABLED_WORD = 1


class _Growth(NamedTuple):
    """The code that is being grown, with the scratch arrays for weighing its words."""

    basis: Vectors
    """Its echelon basis, with room for more vectors."""
    gs: Plane
    """The `g` planes of the span of its first TABLE_DIMENSION vectors, or of all if it has fewer."""
    ss: Plane
    """The `s` planes of the same words."""
    information_set: InformationSet
    """The scratch space of `probe_distance`."""


@kernel
def grow(rng: Rng, module: Module, basis: Vectors, dimension: int, tries: int) -> Built:
    """Extends the code `basis[:dimension]` in place by random submodules, while it keeps distance `module.d`.

    Each round picks one of the module's factors and tries up to `tries` of its seeds. A factor is given up
    when all of them fail, and the search ends when no factor is left. Returns the new dimension and the work.

    Above the dimension LARGEST_SCANNED the distance is only probable, and the caller has to prove
    it with `has_distance`.

    A submodule is the span of one vector, its seed, and all images of that under the group of `module`. A
    factor is a matrix of `module.factors`, and its seeds are vectors that it maps into the code. Random
    choices are drawn from `rng`.
    """
    gs = np.zeros(1 << TABLE_DIMENSION, np.uint32)
    ss = np.zeros(1 << TABLE_DIMENSION, np.uint32)
    for index in range(min(dimension, TABLE_DIMENSION)):
        extend_span(gs, ss, index, basis[index])
    growth, seeds = _Growth(basis, gs, ss, new_information_set()), np.zeros(65, np.int64)
    alive = np.arange(len(module.factors))  # The first `remaining` entries are the factors still in play.
    remaining = len(alive)
    work = _SETUP_WORK
    while remaining:
        pick = below(rng, remaining)
        count = seed_space(module, alive[pick], basis, dimension, seeds)
        grown = _try_seeds(rng, module, growth, dimension, seeds, count, seeds_to_try(tries, count))
        work += seed_space_work(count) + grown.work
        if grown.dimension == dimension:
            remaining -= 1
            alive[pick] = alive[remaining]
        dimension = grown.dimension
    return Built(dimension, work)


@inner
def _try_seeds(
    rng: Rng, module: Module, growth: _Growth, dimension: int, seeds: Vectors, count: int, tries: int
) -> Built:
    """Adds to the code of `dimension` in `growth` the submodule of the first seed that fits, if any does.

    The seeds are `tries` different nonzero sums of `seeds[:count]`, so all are tried if there are no more
    than that. They follow a Gray code, which reaches each from the last by one XOR. The vectors of `seeds`
    are mixed at random as the Gray code comes to need them. Returns the new dimension and the work.
    """
    seed = mixed = work = 0
    for number in range(1, tries + 1):
        index = lowest_bit(number)
        if index == mixed:
            _mix(rng, seeds, index, count)
            mixed += 1
            work += _WORK_PER_MIXED_SEED
        seed ^= seeds[index]
        work += _WORK_PER_SEED
        if not _has_parity(module, seed):
            continue
        scanned = dimension if dimension < LARGEST_SCANNED else _PARTLY_SCANNED
        check = scan_coset(growth.gs, growth.ss, growth.basis, scanned, seed, module.d)
        work += check.work
        if check.passed:
            spun = _spin_while_heavy(rng, module, growth, dimension, seed)
            work += spun.work
            if spun.dimension > dimension:
                return Built(spun.dimension, work)
            truncate_span(growth.gs, growth.ss, min(dimension, TABLE_DIMENSION))
    return Built(dimension, work)


@inner_inlined
def _has_parity(module: Module, word: int) -> bool:
    """Returns whether `word` by itself meets the conditions `module.even` and `module.orthogonal`."""
    is_odd = module.even and popcount(g_of(word) | s_of(word)) & 1 == 1
    return not is_odd and popcount(word & module.orthogonal) & 1 == 0


@inner_inlined
def _keeps_parities(module: Module, basis: Vectors, index: int) -> bool:
    """Returns whether `module.even` and `module.orthogonal` still hold once `basis[index]` joins the code."""
    word = basis[index]
    if module.even and symplectic_products(word, basis, index):
        return False
    if module.orthogonal and inner_products(word & module.orthogonal, basis, index):
        return False
    return _has_parity(module, word)


@inner_inlined
def _mix(rng: Rng, seeds: Vectors, index: int, count: int) -> None:
    """Makes `seeds[index]` a random sum of `seeds[index:count]`, in such a way that these keep their span."""
    other = index + below(rng, count - index)
    seeds[index], seeds[other] = seeds[other], seeds[index]
    seeds[index] ^= random_combination(rng, seeds[index + 1 :], count - index - 1)


@inner
def _spin_while_heavy(rng: Rng, module: Module, growth: _Growth, dimension: int, seed: int) -> Built:
    """Extends the code of `dimension` in `growth` by `seed` and its images, until a light word turns up.

    The seed itself must have been weighed against the code already. Returns the new dimension and the work.
    The dimension is the old one if the submodule has a light word, exceeds `module.max_dimension`, or breaks
    `module.even` or `module.orthogonal`. The table of `growth` may then hold words outside the code.
    """
    basis = growth.basis
    new, done, work = include(basis, dimension, seed), dimension, 0
    while done < new:
        if new > module.max_dimension or not _keeps_parities(module, basis, done):
            return Built(dimension, work)
        if dimension < done < LARGEST_SCANNED:
            check = scan_coset(growth.gs, growth.ss, basis, done, basis[done], module.d)
            work += check.work
            if not check.passed:
                return Built(dimension, work)
        if done < TABLE_DIMENSION:
            extend_span(growth.gs, growth.ss, done, basis[done])
            work += _WORK_PER_TABLED_WORD << done
        for k in range(len(module.generators)):
            new = include(basis, new, apply(module.generators[k], basis[done]))
        work += spin_work(len(module.generators), 1)
        done += 1
    if new <= LARGEST_SCANNED:
        return Built(new, work)
    check = probe_distance(rng, growth.information_set, basis, new, module.d, np.int64(PROBE_ROUNDS))
    return Built(new if check.passed else dimension, work + check.work)

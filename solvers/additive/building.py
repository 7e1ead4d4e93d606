"""Builds codes from a construction: grow, cut to length n, then add what vectors still fit."""

import numpy as np

from solvers.additive.construction import Construction
from solvers.additive.cosets import palindromes
from solvers.algebra.gf2 import Vectors, apply, include, null_space
from solvers.algebra.submodules import BASIS_ROOM, Module, grow
from solvers.jit import kernel
from solvers.kernels.rng import Rng, below
from solvers.kernels.rules import Rules

_IDENTITY = np.left_shift(1, np.arange(64, dtype=np.int64))


@kernel
def cut(basis: Vectors, dimension: int, shortened: int, fold: Vectors) -> int:
    """Keeps the words that are zero on the `shortened` bits, and folds them. Returns the dimension."""
    images = np.empty(dimension, np.int64)
    for i in range(dimension):
        images[i] = basis[i] & shortened
    kept = 0
    for i in range(null_space(basis, images, dimension)):
        kept = include(basis, kept, apply(fold, basis[i]))
    return kept


@kernel
def complete(
    rng: Rng, rules: Rules, plain: Module, basis: Vectors, dimension: int, narrow: bool
) -> tuple[int, int]:
    """Adds what vectors still fit, after narrowing the middle letter if RC needs it (see cosets.py)."""
    support = plain.support
    if rules.rc and rules.n % 2:
        middle = 0
        for word in palindromes(basis[:dimension], rules.n):
            middle |= word & (1 << 32 | 1) << (rules.n // 2)
        if narrow or middle == 0:
            support &= ~(1 << (rules.n // 2))
            dimension = cut(basis, dimension, ~support, _IDENTITY.copy())
    module = Module(plain.generators, plain.factors, support, plain.d, plain.max_dimension)
    return grow(rng, module, basis, dimension, np.int64(64))


@kernel
def build(
    rng: Rng, rules: Rules, construction: Construction, plain: Module, record: int, budget: int
) -> tuple[Vectors, int]:
    """The largest basis that `budget` buys, and the work. It is empty if all are far below `record`."""
    best = np.zeros(0, np.int64)
    basis = np.zeros(BASIS_ROOM, np.int64)
    work = 0
    while work < budget:
        dimension, spent = grow(rng, construction.module, basis, np.int64(0), 4 << below(rng, 7))
        dimension = cut(basis, dimension, construction.shortened, construction.fold)
        work += spent + 500
        if max(record - 2, len(best)) <= dimension <= plain.max_dimension:
            dimension, spent = complete(rng, rules, plain, basis, dimension, construction.narrow)
            work += spent
            if dimension > len(best):
                best = basis[:dimension].copy()
    return best, work

"""Builds codes of high rate from the parity-check side.

The checks of a code that a group keeps are a module too, and for a high rate a small one. So draw that
module, one smallest submodule at a time, and keep it if the code that it checks has no light word.
"""

import numpy as np

from solvers.algebra.distance import new_information_set, probe_distance
from solvers.algebra.gf2 import Vectors, dual_basis, random_combination, transposed
from solvers.algebra.submodules import BASIS_ROOM, PROBE_ROUNDS, Module, seed_space, spin
from solvers.jit import kernel
from solvers.kernels.rng import Rng, below

_FEWER_CHECKS = 4
"""How far below the number allowed a module is still tested. Beyond that it has all but no chance."""
_TRIES = 24
"""Last submodules tried on the same earlier ones, which spreads the cost of finding the seeds."""
_OVERSIZED_TRIES = 2
"""A factor whose seeds spin to too many checks this often is given up."""


def check_module(module: Module, checks: int) -> Module:
    """The space for up to `checks` parity checks: what keeps a code keeps its dual, once transposed."""
    return Module(transposed(module.generators), transposed(module.factors), module.support, 0, checks)


@kernel
def draw_code(rng: Rng, module: Module, d: int, basis: Vectors) -> tuple[int, int]:
    """Draws checks from `check_module` until a code seems to have distance d, or no more checks fit.

    Fills `basis` with that code. Returns its dimension, which is 0 if there is none, and the work.
    """
    checks, seeds, space = np.zeros(BASIS_ROOM, np.int64), np.empty(64, np.int64), new_information_set()
    if d == 1:
        return dual_basis(checks, np.int64(0), module.support, basis), 1000
    alive = np.arange(len(module.factors))
    remaining, rank, work = len(alive), np.int64(0), 600
    while remaining and rank < module.max_dimension:
        pick = below(rng, remaining)
        count = seed_space(module, alive[pick], checks, rank, seeds)
        work += 800 + 60 * count
        before, oversized = rank, 0
        for _ in range(min(_TRIES, (1 << min(count, 30)) - 1)):
            new = spin(module, checks, before, random_combination(rng, seeds, count))
            work += 60 * len(module.generators) * ((new if new > 0 else module.max_dimension) - before) + 30
            oversized += new < 0
            if oversized == _OVERSIZED_TRIES:
                break
            if new <= before:
                continue
            if new >= module.max_dimension - _FEWER_CHECKS:
                dimension = dual_basis(checks, new, module.support, basis)
                probed = probe_distance(rng, space, basis, dimension, d, np.int64(PROBE_ROUNDS))
                work += 50 * new + abs(probed)
                if probed > 0:
                    return dimension, work
            # A submodule that leaves room for one more like it is kept, and a last one is drawn again.
            if new < module.max_dimension:
                rank = new
                if 2 * new - before <= module.max_dimension or below(rng, 2):
                    break
            else:
                rank = before
        else:
            remaining = 0 if rank == before and count else remaining
        if rank == before and remaining:
            remaining -= 1
            alive[pick] = alive[remaining]
    return 0, work

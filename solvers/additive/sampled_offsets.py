"""Finds a good coset of a small additive code by counting the words of a sample of cosets.

This serves where the transform of `spectrum` would take too long, as it does on a long code of low dimension.
The `g` planes of the codewords form a binary code B. Its *radical* is the part of B that is orthogonal to all
of B. A coset's weights are biased modulo 4 only if adding a word of the radical never changes them modulo 4.
That is a linear condition on the offset, so the sample is drawn from the offsets that meet it.
"""

import numpy as np

from solvers.algebra.affine import narrow, random_point
from solvers.algebra.gf2 import Vectors, g_of, inner_products, null_space
from solvers.algebra.submodules import BASIS_ROOM
from solvers.codes.words import Plane
from solvers.jit import inlined, kernel
from solvers.jit.inner import inner
from solvers.kernels.bits import popcount
from solvers.kernels.lanes import WIDTH, load, splat
from solvers.kernels.rng import Rng
from solvers.kernels.rules import Rules, admitted_lanes

LARGEST_SAMPLED = 15
"""The largest dimension of B that is listed. The dual of a larger B is small enough for the transform."""
_SAMPLES = 48
"""The number of cosets that are counted. Half have the wrong residue modulo 4, and the others differ little.
"""

# The charges of work, in the unit of `solvers.kernels.work`.
_SETUP_WORK, _WORK_PER_SAMPLE, _PLANES_PER_WORK = 2000, 40, 16


@inlined
def sampling_work(rank: int) -> int:
    """Returns the work that is charged for `sampled_offset` where B has the dimension `rank`."""
    return _SETUP_WORK + _SAMPLES * (_WORK_PER_SAMPLE + (1 << rank) // _PLANES_PER_WORK)


@kernel
def sampled_offset(rng: Rng, rules: Rules, planes: Vectors, offset: int, moves: Vectors) -> tuple[int, int]:
    """Returns the best of a sample of offsets, and how many words of B its coset has in the GC range.

    `planes` is a basis of B. The offsets are the packed word `offset` plus any sum of `moves`, which must be
    independent and fewer than BASIS_ROOM. `rules` gives the length and the GC range.
    """
    table = np.zeros(max(WIDTH, 1 << len(planes)), np.uint32)
    for index in range(len(planes)):
        for k in range(np.uint64(1 << index)):
            table[np.uint64(1 << index) + k] = table[k] ^ planes[index]
    offsets = _biased_offsets(rules, planes, offset, moves)
    best, most = offset, -1
    for _ in range(_SAMPLES):
        trial = random_point(rng, offsets, len(offsets))
        count = _count_in_range(rules, table, 1 << len(planes), g_of(trial))
        if count > most:
            best, most = trial, count
    return best, most


@kernel
def _biased_offsets(rules: Rules, planes: Vectors, offset: int, moves: Vectors) -> Vectors:
    """Returns the affine space of the most promising offsets among `offset` plus the sums of `moves`.

    If B, which `planes` spans, has only even weights, they have the parity of the least GC count of `rules`.
    They also bias the weights modulo 4. A condition that no offset meets is left out.
    """
    rank, scratch = len(planes), np.empty(BASIS_ROOM, np.int64)
    space = np.append(moves, offset)
    equations, values, odd = planes << 32, 0, 0
    for i in range(rank):
        scratch[i] = inner_products(planes[i], planes, rank)
        odd |= popcount(planes[i]) & 1
    radical = null_space(equations, scratch, rank)
    for i in range(radical):
        values |= (popcount(equations[i]) >> 1 & 1) << i
    if not odd:
        parity = np.full(1, ((1 << rules.n) - 1) << 32, np.int64)
        space = _narrowed_if_possible(space, parity, rules.gc_min & 1)
    return _narrowed_if_possible(space, equations[:radical], values)


@kernel
def _narrowed_if_possible(space: Vectors, equations: Vectors, values: int) -> Vectors:
    """Returns the part of the affine `space` that solves the equations, or all of it if no point does.

    Bit i of `values` is the inner product that a solution has with `equations[i]`.
    """
    narrowed = space.copy()
    count = narrow(narrowed, len(space), equations, len(equations), values)
    return narrowed[:count].copy() if count else space


@inner
def _count_in_range(rules: Rules, table: Plane, size: int, offset_g: int) -> int:
    """Returns how many of the first `size` planes in `table` have a GC count in range, plus `offset_g`."""
    no_runs = Rules(rules.n, rules.d, rules.rc, rules.gc_min, rules.gc_max, 0)
    lanes, count = (1 << min(WIDTH, size)) - 1, 0
    for start in range(0, size, WIDTH):
        count += popcount(admitted_lanes(no_runs, load(table, start) ^ splat(offset_g), splat(0)) & lanes)
    return count

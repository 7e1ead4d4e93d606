"""Anneals the representatives of a code that has only a few full orbits.

With so few, most conflicts lie within an orbit, and no orbit that fits can be found by chance. So every move
is judged by its exact cost: the total by which the words near a representative fall short of distance d.
"""

import numpy as np

from solvers.algebra.gf2 import Vectors, g_of, s_of
from solvers.groups.action import Action
from solvers.jit import inlined, kernel
from solvers.kernels.lanes import WIDTH
from solvers.kernels.rng import Rng, below, next64, random_bits
from solvers.kernels.rules import Rules, random_pattern
from solvers.packing.orbit_buffer import OrbitBuffer, overlap, place

_SWEEP = 16
"""Moves tried on one representative before its orbit is written out for the others to see."""
_EXPONENTIAL = -np.log((np.arange(1024) + 0.5) / 1024)
"""Quantiles of the rise that is accepted at temperature 1, since a logarithm would cost as much as a move."""


@kernel
def anneal_few(
    rng: Rng, rules: Rules, action: Action, count: int, temperature: float, budget: int
) -> tuple[Vectors, int, int]:
    """Returns `count` representatives, the least cost that was reached and the work.

    At cost 0 they all fit.
    """
    order, room = action.order, count * action.order + WIDTH
    buffer = OrbitBuffer(np.zeros(room, np.uint32), np.zeros(room, np.uint32), 0, count)
    words, cost = np.empty(count, np.int64), 0
    for orbit in range(count):
        g = random_pattern(rng, rules.n, rules.gc_min + below(rng, rules.gc_max - rules.gc_min + 1))
        words[orbit] = g << 32 | random_bits(rng, rules.n)
        cost += overlap(action, buffer, orbit * order, orbit * order, g, s_of(words[orbit]), rules.d)
        place(action, buffer, orbit * order, g, s_of(words[orbit]))
    least, work, size = cost, 0, count * order
    move_work = 12 + len(action.table) * (2 + action.nibbles // 2) + (size - order) // 12
    while cost and work < budget:
        orbit = below(rng, count)
        own, word = orbit * order, words[orbit]
        before = overlap(action, buffer, size, own, g_of(word), s_of(word), rules.d)
        for _ in range(_SWEEP):
            bits = np.int64(next64(rng))
            new = _moved(word, bits, rules.n)
            after = overlap(action, buffer, size, own, g_of(new), s_of(new), rules.d)
            if after - before <= temperature * _EXPONENTIAL[bits & 1023]:
                word, before, cost = new, after, cost + after - before
                least = min(least, cost)
                if cost == 0:
                    break
        words[orbit] = word
        place(action, buffer, own, g_of(word), s_of(word))
        work += (_SWEEP + 2) * move_work
    return words, int(least), work + 20_000


@inlined
def _moved(word: int, bits: int, n: int) -> int:
    """Flips `s` at one or two positions, or exchanges a G or C with an A or T.

    Neither changes the GC count.
    """
    i, j = 1 << ((bits >> 10 & 4095) * n >> 12), 1 << ((bits >> 22 & 4095) * n >> 12)
    flips = (i if bits >> 34 & 1 else 0) | (j if bits >> 35 & 1 else 0)
    if bits >> 36 & 1 and ((word >> 32 & i) == 0) != ((word >> 32 & j) == 0):
        return word ^ (i | j) << 32 ^ flips
    return word ^ (i | j if flips == i | j else i)

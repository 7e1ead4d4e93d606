"""Chooses the orbits that annealing will try to fit together: some full ones, and short ones for the rest."""

import numpy as np

from solvers.algebra.gf2 import Vectors, g_of, s_of
from solvers.groups.action import Action, orbit_weight, stabiliser_order
from solvers.groups.elements import Elements
from solvers.jit import kernel
from solvers.kernels.lanes import WIDTH
from solvers.kernels.rng import Rng, below, random_bits
from solvers.kernels.rules import Rules, random_pattern
from solvers.packing.short_orbits import BATCH, draw_fixed_words

MOST_ORBITS = 7
"""With more, a set of lengths that can fit is too seldom drawn."""
_DRAWS = 12
"""Stabilisers drawn for the short orbits. About half fix no word that is far from its images."""


@kernel
def draw_orbits(
    rng: Rng, rules: Rules, action: Action, elements: Elements, full: int, wanted: int
) -> tuple[Vectors, int, int]:
    """Representatives of `full` full orbits, then of short ones until they give `wanted` words or more.

    Returns them, the number of words that they give, which may be too few, and the work.
    """
    words, batch = np.empty(MOST_ORBITS, np.int64), np.empty(BATCH, np.int64)
    gs, ss = np.empty(action.order + WIDTH, np.uint32), np.empty(action.order + WIDTH, np.uint32)
    for orbit in range(full):
        g = random_pattern(rng, rules.n, rules.gc_min + below(rng, rules.gc_max - rules.gc_min + 1))
        words[orbit] = g << 32 | random_bits(rng, rules.n)
    count, size, work = full, full * (action.order >> rules.rc), 5000
    for _ in range(_DRAWS):
        if size >= wanted or count == MOST_ORBITS or action.order == 1:
            break
        drawn, spent = draw_fixed_words(rng, rules, elements, batch)
        work += spent
        for word in batch[:drawn]:
            fixers = stabiliser_order(action, g_of(word), s_of(word), rules.d)
            work += 10
            if fixers > 0:
                weight = orbit_weight(rules, action, word, fixers, gs, ss)
                words[count], count, size = word, count + (weight > 0), size + weight
                break
    return words[:count].copy(), size, work

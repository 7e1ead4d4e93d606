"""Hopping: orbits jump to holes anywhere in the space, and the code stays valid throughout.

A hole that only one orbit blocks takes that orbit's place. Jumps to holes that touch more words, at exactly
distance d, are preferred: the code packs tighter, until room opens for another orbit.
"""

import numpy as np

from solvers.algebra.gf2 import Vectors, g_of, s_of
from solvers.groups.action import Action, self_check, weigh
from solvers.jit import inlined, kernel
from solvers.kernels.bits import lowest_bit
from solvers.kernels.lanes import WIDTH
from solvers.kernels.rng import Rng, below, uniform
from solvers.kernels.rules import Rules
from solvers.kernels.scan import near_mask
from solvers.packing.beam import find_holes
from solvers.packing.orbit_buffer import Crowd, overlap, place

_PULL = 0.25
_NARROWEST = 16


@inlined
def _blocker(action: Action, crowd: Crowd, size: int, g: int, s: int, d: int) -> int:
    """Where the one orbit too close to a word starts; `size` if there is none, -1 if it cannot make way."""
    own = size
    for at in range(0, size, WIDTH):
        mask = near_mask(crowd.gs, crowd.ss, at, size, g, s, d)
        while mask:
            k = at + lowest_bit(mask)
            mask &= mask - 1
            if own == size and k >= crowd.fixed:
                own = k - (k - crowd.fixed) % action.order
            elif not own <= k < own + action.order:
                return -1
            if crowd.gs[k] == g and crowd.ss[k] == s:
                return -1
    return own


@kernel
def hop(
    rng: Rng, rules: Rules, action: Action, crowd: Crowd, orbits: Vectors, budget: int
) -> tuple[Vectors, int]:
    """Lets the full `orbits` hop, and adds those that come to fit. Returns the orbits and the work."""
    order, d = action.order, rules.d
    size = crowd.fixed
    for word in orbits:
        place(action, crowd, size, g_of(word), s_of(word))
        size += order
    widest = max(_NARROWEST, min(256 << below(rng, 3), 4 * budget // (rules.n * (size + 60))))
    width, temperature = max(_NARROWEST, widest // 8), 0.8 + 2 * uniform(rng)
    holes = np.empty(widest + 1, np.int64)
    scratch_gs, scratch_ss = np.empty(order + WIDTH, np.uint32), np.empty(order + WIDTH, np.uint32)
    work, full = size, crowd.fixed + crowd.most * order
    while work < budget and size < full:
        count, spent = find_holes(
            rng, rules, crowd.gs, crowd.ss, size, width, _PULL * below(rng, 4) / 2, holes
        )
        work += spent + count * (10 + size // 24)
        before = size
        for k in range(count):
            g, s = g_of(holes[k]), s_of(holes[k])
            own = _blocker(action, crowd, size, g, s, d)
            if own < 0 or own == full or self_check(action, g, s, d) != 1:
                continue
            if weigh(rules, action, holes[k], np.int64(1), scratch_gs, scratch_ss) != order >> rules.rc:
                continue
            if own == size:
                size += order
            else:
                old_g, old_s = np.int64(crowd.gs[own]), np.int64(crowd.ss[own])
                touches = overlap(action, crowd, size, own, g, s, d + 1)
                work += 50 + size // 6 + order
                if overlap(action, crowd, size, own, old_g, old_s, d + 1) - touches > -temperature * np.log(
                    uniform(rng)
                ):
                    continue
            place(action, crowd, own, g, s)
        # While orbits still fit, narrow beams find them soonest.
        width = max(_NARROWEST, width // 2) if size > before else min(widest, width * 3 // 2)

    found = np.empty((size - crowd.fixed) // order, np.int64)
    for k in range(len(found)):
        found[k] = np.int64(crowd.gs[crowd.fixed + k * order]) << 32 | np.int64(
            crowd.ss[crowd.fixed + k * order]
        )
    return found, work

"""The walk: add an orbit that does not fit, then change letters of the representatives until all fit.

Sampling finds a compatible orbit only while one word in millions is such. The walk follows the gradient of
the paper's infeasibility measure instead, and every change moves a whole orbit. Short orbits stay put.
"""

import numpy as np
from numpy.typing import NDArray

from solvers.algebra.gf2 import Vectors, g_of, letter_bits, s_of
from solvers.groups.action import Action
from solvers.jit import inlined, kernel
from solvers.kernels.bits import lowest_bit, popcount
from solvers.kernels.lanes import WIDTH, count_bits, equal, largest, load, maximum, splat, store, where
from solvers.kernels.rng import Rng, below, random_bits, uniform
from solvers.kernels.rules import Rules, random_pattern
from solvers.kernels.scan import near_mask
from solvers.packing.orbit_buffer import Crowd, overlap, place

# Odd multipliers that turn one random number into a different tie-break for each of the 96 moves.
_NOISE = (np.arange(1, 97, dtype=np.uint64) ** 3 * 0x9E3779B97F4A7C15 >> 32 | 1).astype(np.uint32)


@inlined
def _gc_excess(rules: Rules, count: int) -> int:
    return max(rules.gc_min - count, count - rules.gc_max, 0)


@inlined
def _cost(rules: Rules, action: Action, crowd: Crowd, size: int, own: int, g: int, s: int) -> int:
    """Twice the infeasibility that a word would bring as the walker whose orbit starts at `own`."""
    return overlap(action, crowd, size, own, g, s, rules.d) + 2 * _gc_excess(rules, popcount(g))


@inlined
def _best_change(
    rng: Rng, rules: Rules, crowd: Crowd, size: int, own: int, barred: int, gains: NDArray[np.int32]
) -> tuple[int, int, int]:
    """The best one-letter change as an XOR mask, its gain if the other words stood still, and a rival.

    Leaving a letter gains one for each word that is too close and shares it. Taking a letter loses one for
    each word within d that has it. The rival is the index of a word that is too close, or -1.
    """
    g, s, one = np.int64(crowd.gs[own]), np.int64(crowd.ss[own]), splat(1)
    leave0 = leave1 = a0 = a1 = b0 = b1 = c0 = c1 = splat(0)
    rival = -1
    for at in range(0, size, WIDTH):
        mask = near_mask(crowd.gs, crowd.ss, at, size, g, s, rules.d + 1)
        while mask:
            k = at + lowest_bit(mask)
            mask &= mask - 1
            if k == own:
                continue
            dg, ds = np.int64(crowd.gs[k]) ^ g, np.int64(crowd.ss[k]) ^ s
            close = popcount(dg | ds) < rules.d
            rival = k if close else rival
            shared, a, b, c = ~(dg | ds) * close, ds & ~dg, dg & ~ds, dg & ds
            leave0, leave1 = leave0 + where(shared, one), leave1 + where(shared >> 16, one)
            a0, a1 = a0 + where(a, one), a1 + where(a >> 16, one)
            b0, b1 = b0 + where(b, one), b1 + where(b >> 16, one)
            c0, c1 = c0 + where(c, one), c1 + where(c >> 16, one)
    count, ones = popcount(g), (1 << rules.n) - 1
    down = splat(_gc_excess(rules, count - 1) - _gc_excess(rules, count))
    up = splat(_gc_excess(rules, count + 1) - _gc_excess(rules, count))
    gc0, gc1 = where(g, down) + where(~g, up), where(g >> 16, down) + where(~g >> 16, up)
    noise, top = splat(random_bits(rng, 32) | 1), splat(-(1 << 30))
    for k, lanes in enumerate((a0, a1, b0 + gc0, b1 + gc1, c0 + gc0, c1 + gc1)):
        shut = (~ones | barred) >> (WIDTH * (k & 1))
        jitter = count_bits(load(_NOISE, k * WIDTH) * noise)
        gain = ((leave1 if k & 1 else leave0) - lanes) * splat(64) + jitter - where(shut, splat(1 << 29))
        store(gains, k * WIDTH, gain)
        top = maximum(top, gain)
    best = largest(top)
    k = below(rng, 6)
    while not equal(load(gains, k * WIDTH), splat(best)):
        k = k + 1 if k < 5 else 0
    position = WIDTH * (k & 1) + lowest_bit(equal(load(gains, k * WIDTH), splat(best)))
    return letter_bits(1 + k // 2) << position, best >> 6, rival


@kernel
def walk(
    rng: Rng,
    rules: Rules,
    action: Action,
    crowd: Crowd,
    walkers: Vectors,
    temperature: float,
    budget: int,
) -> tuple[Vectors, Vectors, int]:
    """Returns the walkers as they are, the last of their states in which all fitted, and the work."""
    order, fixed, most = action.order, crowd.fixed, crowd.most
    gains = np.empty(96, np.int32)  # for each of the 3 changes at each of 32 positions
    words, hot, barred = np.empty(most, np.int64), np.empty(most, np.int64), np.zeros(most, np.int64)
    is_hot = np.zeros(most, np.bool_)
    fitted = words[:0].copy()
    count = heat = infeasibility = work = 0
    while True:
        size = fixed + count * order
        if count < len(walkers) or infeasibility == 0:
            if count >= len(walkers):
                fitted = words[:count].copy()
                work += count
                if count == most or work > budget:
                    break
            word, cost = 0, 1 << 30
            for _ in range(1 if count < len(walkers) else 12):
                g, s = (
                    random_pattern(rng, rules.n, (rules.gc_min + rules.gc_max) // 2),
                    random_bits(rng, rules.n),
                )
                if count < len(walkers):
                    g, s = g_of(walkers[count]), s_of(walkers[count])
                tried = _cost(rules, action, crowd, size, size, g, s)
                work += 60 + size // 12
                if tried < cost:
                    word, cost = g << 32 | s, tried
            words[count] = word
            place(action, crowd, size, g_of(word), s_of(word))
            if cost:
                hot[heat], is_hot[count] = count, True
                heat += 1
            infeasibility += cost
            count += 1
            continue
        if work > budget:
            break

        # Every conflict has a hot walker in it. The others move too, to make room.
        pick = below(rng, heat) if below(rng, 2) else -1
        walker = hot[pick] if pick >= 0 else below(rng, count)
        own, word = fixed + walker * order, words[walker]
        change, gain, rival = _best_change(rng, rules, crowd, size, own, barred[walker], gains)
        work += 250 + size // 5
        if rival < 0 and pick >= 0 and _gc_excess(rules, popcount(g_of(word))) == 0:
            heat -= 1
            hot[pick], is_hot[walker] = hot[heat], False
        elif rival >= fixed and not is_hot[(rival - fixed) // order]:
            hot[heat], is_hot[(rival - fixed) // order] = (rival - fixed) // order, True
            heat += 1
        allowed = -temperature * np.log(uniform(rng) + 1e-12)
        barred[walker] = 0
        if -gain > allowed:
            continue
        g, s = g_of(word ^ change), s_of(word ^ change)
        cost = _cost(rules, action, crowd, size, own, g, s)
        rise = cost - _cost(rules, action, crowd, size, own, g_of(word), s_of(word))
        work += 50 + size // 7 + 2 * order
        barred[walker] = g_of(change) | s_of(change)
        if rise <= 2 * allowed:
            words[walker] = word ^ change
            place(action, crowd, own, g, s)
            infeasibility += rise
            if cost and not is_hot[walker]:
                hot[heat], is_hot[walker] = walker, True
                heat += 1
    return words[:count].copy(), fitted, work

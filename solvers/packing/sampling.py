"""Collects candidate orbits: those whose words are far from each other and from the words that stay."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.algebra.gf2 import Vectors, g_of, s_of
from solvers.groups.action import Action, orbit_key, self_check, weigh
from solvers.groups.elements import Elements
from solvers.jit import inlined, kernel, leaf
from solvers.kernels.bits import popcount
from solvers.kernels.lanes import WIDTH
from solvers.kernels.rng import Rng, below, next64
from solvers.kernels.rules import Rules, break_runs, random_pattern
from solvers.kernels.scan import near_mask
from solvers.packing.beam import find_holes
from solvers.packing.short_orbits import draw_fixed_words
from solvers.words import Plane

_BATCH = 128
_WIDEST = 2048
_RANDOM, _SHORT, _BEAM = range(3)


class Pool(NamedTuple):
    """Candidate orbits, each as one of its words and its weight."""

    gs: Plane
    ss: Plane
    weights: NDArray[np.int32]
    keys: Vectors  # a hash set of the orbits met
    scratch_gs: Plane
    scratch_ss: Plane


class Background(NamedTuple):
    """Words of which a candidate may come too close to `slack` at most."""

    gs: Plane
    ss: Plane
    size: int
    slack: int


@kernel
def empty_pool(capacity: int, order: int) -> Pool:
    room = (capacity // 64 + 1) * 64
    slots = 64
    while slots < 3 * capacity:
        slots *= 2
    return Pool(
        np.zeros(room, np.uint32),
        np.zeros(room, np.uint32),
        np.zeros(room, np.int32),
        np.zeros(slots, np.int64),
        np.zeros(order + 3 * WIDTH, np.uint32),
        np.zeros(order + 3 * WIDTH, np.uint32),
    )


@leaf
def _admit(rules: Rules, action: Action, pool: Pool, count: int, word: int, fixers: int) -> int:
    """Adds an orbit unless it is there already or gives no word. Returns the new count."""
    key = orbit_key(action, g_of(word), s_of(word))
    slot = key >> 32 & (len(pool.keys) - 1)
    while pool.keys[slot]:
        if pool.keys[slot] == key:
            return count
        slot = (slot + 1) & (len(pool.keys) - 1)
    weight = weigh(rules, action, word, fixers, pool.scratch_gs, pool.scratch_ss)
    if weight == 0:
        return count
    pool.keys[slot] = key
    pool.gs[count], pool.ss[count], pool.weights[count] = g_of(word), s_of(word), weight
    return count + 1


@leaf
def admit_words(rules: Rules, action: Action, pool: Pool, words: Vectors) -> int:
    """Fills an empty pool with the orbits of a code's words, and returns how many there are."""
    count = np.int64(0)
    for word in words:
        fixers = self_check(action, g_of(word), s_of(word), rules.d)
        if fixers > 0:
            count = _admit(rules, action, pool, count, word, fixers)
    return int(count)


@inlined
def _draw_words(rng: Rng, rules: Rules, batch: Vectors) -> int:
    """Random words. Each GC pattern is the one before, rotated, with two positions exchanged."""
    n, ones = rules.n, (1 << rules.n) - 1
    g = random_pattern(rng, n, rules.gc_min + below(rng, rules.gc_max - rules.gc_min + 1))
    for k in range(_BATCH):
        bits = np.int64(next64(rng))
        i, j, turn = (
            (bits >> 32 & 1023) * n >> 10,
            (bits >> 42 & 1023) * n >> 10,
            (bits >> 52 & 1023) * n >> 10,
        )
        g ^= (1 << i | 1 << j) * ((g >> i ^ g >> j) & 1)
        g = (g << turn | g >> (n - turn)) & ones
        batch[k] = g << 32 | break_runs(rules, g, bits & ones)
    return _BATCH


@inlined
def _crowded(background: Background, g: int, s: int, d: int) -> int:
    """The blocks read before too many near words were found, or 0 if there are few enough."""
    near = 0
    for start in range(0, background.size, WIDTH):
        near += popcount(near_mask(background.gs, background.ss, start, background.size, g, s, d))
        if near > background.slack:
            return 1 + start // WIDTH
    return 0


@leaf
def _screen(
    rules: Rules,
    action: Action,
    background: Background,
    pool: Pool,
    count: int,
    capacity: int,
    batch: Vectors,
    size: int,
) -> tuple[int, int]:
    """Admits the orbits of a batch that pass. Returns the new count and the work."""
    work = 0
    for k in range(size):
        g, s = g_of(batch[k]), s_of(batch[k])
        blocks = _crowded(background, g, s, rules.d)
        if blocks:
            work += 6 + blocks
            continue
        fixers = self_check(action, g, s, rules.d)
        work += background.size // WIDTH + (4 + action.nibbles) * max(-fixers, 0)
        if fixers > 0 and count < capacity:
            count = _admit(rules, action, pool, count, batch[k], fixers)
            work += 40 + action.order
    return count, work


@kernel
def sample(
    rng: Rng,
    rules: Rules,
    action: Action,
    elements: Elements,
    background: Background,
    pool: Pool,
    count: int,
    capacity: int,
    enough: int,
    budget: int,
) -> tuple[int, int]:
    """Adds candidates until the pool or the budget is used up, or `enough` random words have been tried.

    Returns the count and the work. A group that gives nothing early on is given up.
    """
    batch = np.empty(_WIDEST + 1, np.int64)
    spent, found = np.zeros(3, np.int64), np.zeros(3, np.int64)
    work = drawn = 0
    short_share = 0.0 if action.order == 1 else 0.15 * (1 + below(rng, 4))
    widest = min(_WIDEST, 2 * budget // (rules.n * (background.size + 60)))
    # Where random words can cover the whole space in time, nothing else is as thorough.
    may_search = background.size > 0 and widest >= 16 and 30 * enough > budget
    while count < capacity and work < (budget if count else budget // 3):
        # Short orbits get most of the work for as long as full ones are all but impossible.
        share = short_share if found[_RANDOM] + found[_BEAM] > 8 or action.order == 1 else 0.8
        due = spent[_SHORT] < share * work or (drawn >= enough and spent[_SHORT] < 1000 * action.order)
        source = _SHORT if due and found[_SHORT] < share * capacity else _RANDOM
        if source == _RANDOM and drawn >= enough:
            break
        if (
            source == _RANDOM
            and may_search
            and (found[_BEAM] + 3) * spent[_RANDOM] > (found[_RANDOM] + 1) * (spent[_BEAM] + 20_000)
        ):
            source = _BEAM
        before, had = work, count
        if source == _BEAM:
            width = max(16, widest >> below(rng, 3))
            size, cost = find_holes(
                rng, rules, background.gs, background.ss, background.size, width, 0.0, batch
            )
        elif source == _SHORT:
            size, cost = draw_fixed_words(rng, rules, elements, batch)
        else:
            size = _draw_words(rng, rules, batch)
            cost, drawn = 600 + 8 * size, drawn + size
        count, checked = _screen(rules, action, background, pool, count, capacity, batch, size)
        work += cost + checked
        spent[source] += work - before
        found[source] += count - had
    return count, work

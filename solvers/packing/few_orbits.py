"""Anneals the representatives of a code that has only a few orbits.

With so few, most conflicts lie within an orbit, and no orbit that fits can be found by chance. So every move
is judged by its exact cost: the total by which the words near a representative fall short of distance d.
A short orbit stays short, because its representative moves only among the words that its stabiliser fixes.
"""

from typing import NamedTuple

import numpy as np

from solvers.algebra.gf2 import Vectors, g_of, s_of
from solvers.groups.action import Action, images
from solvers.groups.elements import Elements, map_letter
from solvers.jit import inlined, kernel, leaf
from solvers.kernels.bits import popcount
from solvers.kernels.lanes import WIDTH, count_bits, load, maximum, splat, store, total
from solvers.kernels.rng import Rng, below, next64
from solvers.kernels.rules import Rules, gc_excess
from solvers.kernels.scan import distances
from solvers.packing.short_orbits import letter_at, letter_image
from solvers.words import Plane

_SWEEP = 16
"""Moves tried on one representative before its orbit is written out for the others to see."""
_EXPONENTIAL = -np.log((np.arange(1024) + 0.5) / 1024)
"""Quantiles of the rise that is accepted at temperature 1, since a logarithm would cost as much as a move."""
_WHOLE = 12
"""The weight of a word of a full orbit. The group gives each word of a short orbit k times, so those weigh
this over the root of k. Over k itself, a conflict between two very short orbits would hardly count."""


class _Images(NamedTuple):
    """Every representative's images, in whole vectors, and their weights, which are 0 in spare lanes."""

    gs: Plane
    ss: Plane
    weights: Plane


class _Freedom(NamedTuple):
    """How a representative may move. Its stabiliser splits the positions into classes, and each class has up
    to four `options` for its letters. `fixers` is the order of the stabiliser."""

    masks: Vectors
    options: Vectors
    classes: Vectors
    fixers: Vectors


@kernel
def anneal_few(
    rng: Rng,
    rules: Rules,
    action: Action,
    elements: Elements,
    start: Vectors,
    temperature: float,
    budget: int,
) -> tuple[Vectors, float, int]:
    """Anneals from the representatives `start`. Returns them, the least cost that was reached and the work.

    At cost 0 they all fit.
    """
    words, count, stride = start.copy(), len(start), len(action.table) * WIDTH
    room = count * stride
    placed = _Images(np.zeros(room, np.uint32), np.zeros(room, np.uint32), np.zeros(room, np.uint32))
    freedom = _Freedom(
        np.zeros((count, 32), np.int64),
        np.zeros((count, 32, 4), np.int64),
        np.zeros(count, np.int64),
        np.zeros(count, np.int64),
    )
    cost, fixing = 0, np.empty(len(elements), np.int64)
    for orbit in range(count):
        _find_freedom(elements, words[orbit], freedom, orbit, fixing)
        for k in range(action.order):
            placed.weights[orbit * stride + k] = max(1, round(_WHOLE / np.sqrt(freedom.fixers[orbit])))
        cost += _cost(action, placed, orbit, freedom.fixers[orbit], words[orbit], rules.d)
        _place(action, placed, orbit, words[orbit])
    least, work, allowance = cost, 0, temperature * _WHOLE**2
    move_work = 20 + len(action.table) * (2 + action.nibbles // 2) + room // 12
    while cost and work < budget:
        orbit = below(rng, count)
        word, fixers = words[orbit], freedom.fixers[orbit]
        before = _cost(action, placed, orbit, fixers, word, rules.d)
        for _ in range(_SWEEP):
            bits = np.int64(next64(rng))
            new = _moved(rules, freedom, orbit, word, bits)
            if new == word:
                work += 5
                continue
            after = _cost(action, placed, orbit, fixers, new, rules.d)
            work += move_work
            if after - before <= allowance * _EXPONENTIAL[bits & 1023]:
                word, before, cost = new, after, cost + after - before
                least = min(least, cost)
                if cost == 0:
                    break
        words[orbit] = word
        _place(action, placed, orbit, word)
        work += 2 * move_work
    return words, least / _WHOLE**2, work + 20_000 + 4 * count * elements.size


@leaf
def _find_freedom(elements: Elements, word: int, freedom: _Freedom, orbit: int, fixing: Vectors) -> None:
    """Fills in one orbit's freedom. `fixing` is scratch space for the elements of the stabiliser."""
    n, fixers = elements.shape[1], 0
    for k in range(len(elements)):
        image = 0
        for j in range(n):
            image |= letter_image(np.int64(elements[k, j]), letter_at(word, j))
        if image == word:
            fixing[fixers] = k
            fixers += 1
    classes = covered = 0
    for j in range(n):
        if covered >> j & 1:
            continue
        found = positions = 0
        for letter in range(4):
            letters, consistent = 0, True
            for k in range(fixers):
                cell = int(np.int64(elements[fixing[k], j]))
                consistent &= cell >> 3 != j or map_letter(cell, letter) == letter
                letters, positions = letters | letter_image(cell, letter), positions | 1 << (cell >> 3)
            if consistent:
                freedom.options[orbit, classes, found] = letters
                found += 1
        for k in range(found, 4):
            freedom.options[orbit, classes, k] = freedom.options[orbit, classes, k - found]
        freedom.masks[orbit, classes] = positions << 32 | positions
        classes, covered = classes + 1, covered | positions
    freedom.classes[orbit], freedom.fixers[orbit] = classes, fixers


@inlined
def _moved(rules: Rules, freedom: _Freedom, orbit: int, word: int, bits: int) -> int:
    """Gives a class new letters, and a second class too if the GC count needs that. It may change nothing."""
    new = word
    for _ in range(4):
        bits >>= 10
        chosen = (bits & 255) * freedom.classes[orbit] >> 8
        tried = new & ~freedom.masks[orbit, chosen] | freedom.options[orbit, chosen, bits >> 8 & 3]
        if gc_excess(rules, popcount(g_of(tried))) == 0 and tried != word:
            return tried
        new = tried if new == word else new
    return word


@inlined
def _place(action: Action, placed: _Images, orbit: int, word: int) -> None:
    for block in range(len(action.table)):
        gs, ss = images(action, block, g_of(word), s_of(word))
        at = (orbit * len(action.table) + block) * WIDTH
        store(placed.gs, at, gs)
        store(placed.ss, at, ss)


@inlined
def _cost(action: Action, placed: _Images, orbit: int, fixers: int, word: int, d: int) -> int:
    """Twice the weighted total by which a word would fall short of distance d, in this orbit's place.

    Its own images count half, as each such pair is seen from both ends.
    """
    g, s, stride = g_of(word), s_of(word), len(action.table) * WIDTH
    own, limit, zero = orbit * stride, splat(d), splat(0)
    others = mine = zero
    for low, high in ((0, own), (own + stride, len(placed.gs))):
        for at in range(low, high, WIDTH):
            short = maximum(limit - distances(placed.gs, placed.ss, at, g, s), zero)
            others = others + short * load(placed.weights, at)
    for block in range(len(action.table)):
        gs, ss = images(action, block, g, s)
        mine = mine + maximum(limit - count_bits((gs ^ splat(g)) | (ss ^ splat(s))), zero)
    weight, identities = np.int64(placed.weights[own]), stride - action.order + fixers
    return weight * (total(others + others + mine * splat(weight)) - weight * identities * d)

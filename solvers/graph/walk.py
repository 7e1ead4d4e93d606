"""Looks for holes in a code whose words are too many to go through: anneals one word at a time.

The cost of a word is the number of words in its way. One with none joins the code at once. Those with few
are noted, since the tabu search may make room for them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.edit.flaws import sound_letters
from solvers.graph.orbits import Graph, Obstacles, add_orbit, count_conflicts, orbit_size, packed
from solvers.jit import inlined, leaf
from solvers.kernels.rng import Rng, below, random_bits, uniform
from solvers.words import Packed

_MOVE_WORK = 150
_TRIES_PER_LETTER = 30


class WalkSettings(NamedTuple):
    temperature: float
    moves: int
    """The moves of one walk."""
    from_code: float
    """The share of walks that begin at a word of the code."""
    repeats: float
    """The greatest chance that a letter of a random word is copied from the one before."""
    depth: int
    """Words with fewer than this in their way are noted."""


class Finds(NamedTuple):
    """Room for the leaders that joined the code, and for the words noted with their tightness."""

    leaders: Packed
    words: Packed
    tightness: NDArray[np.int32]


@leaf
def walk(
    graph: Graph, obstacles: Obstacles, settings: WalkSettings, finds: Finds, rng: Rng, budget: int
) -> tuple[int, int, int]:
    """Returns the number of new leaders, that of words noted, and the work."""
    joined = noted = work = left = g = s = cost = 0
    while work < budget and joined < len(finds.leaders) and noted < len(finds.words):
        work += _MOVE_WORK
        if left:
            left -= 1
            new_g, new_s = _mutated(rng, graph.n, g, s)
            most = cost + int(-settings.temperature * np.log(1.0 - uniform(rng)))
        else:
            new_g, new_s, spent = _first_word(graph, obstacles, settings, rng)
            most, work = 1 << 30, work + spent
        if (new_g == g and new_s == s and left) or sound_letters(
            graph.filters, new_g, new_s, graph.n
        ) < graph.n:
            continue
        size = orbit_size(graph, new_g, new_s)
        near = max(-size, 0)
        work += _MOVE_WORK if len(graph.maps) > 1 else 0
        for way in range(1 + graph.two_way):
            more, spent = count_conflicts(
                graph, obstacles, new_g, new_s, max(most, settings.depth - 1) - near, way == 1
            )
            near, work = near + more, work + spent
        if near == 0:
            add_orbit(graph, obstacles)
            finds.leaders[joined], joined, left = packed(new_g, new_s), joined + 1, 0
            continue
        if size > 0 and near < settings.depth:
            finds.words[noted], finds.tightness[noted], noted = packed(new_g, new_s), near, noted + 1
        if near <= most:
            g, s, cost, left = new_g, new_s, near, left if most < 1 << 30 else settings.moves
    return joined, noted, work


@inlined
def _first_word(graph: Graph, obstacles: Obstacles, settings: WalkSettings, rng: Rng) -> tuple[int, int, int]:
    """A word of the code, or a random one that steps back from each flaw; and the work.

    It may have a flaw.
    """
    n = graph.n
    if obstacles.used[0] and uniform(rng) < settings.from_code:
        k = below(rng, obstacles.used[0])
        return np.int64(obstacles.gs[k]), np.int64(obstacles.ss[k]), 0  # type: ignore[return-value]
    repeats = settings.repeats * uniform(rng)
    g = s = sound = tries = 0
    while sound < n and tries < _TRIES_PER_LETTER * n:
        # Mostly only the flawed letter is drawn again, but a dead end needs more.
        while sound and uniform(rng) < 0.25:
            sound -= 1
        g, s, letter = g & (1 << sound) - 1, s & (1 << sound) - 1, random_bits(rng, 2)
        for place in range(sound, n):
            g, s = g | (letter >> 1) << place, s | (letter & 1) << place
            if uniform(rng) >= repeats:
                letter = random_bits(rng, 2)
        sound, tries = sound_letters(graph.filters, g, s, n), tries + 1
    return g, s, tries * _MOVE_WORK


@inlined
def _mutated(rng: Rng, n: int, g: int, s: int) -> tuple[int, int]:
    """Deletes a letter and inserts one. Half of the time it is at the same place, which is a substitution."""
    gone, bits = below(rng, n), random_bits(rng, 3)
    place = gone if bits >> 2 else below(rng, n)
    return _moved(g, gone, place, bits >> 1 & 1), _moved(s, gone, place, bits & 1)


@inlined
def _moved(plane: int, gone: int, place: int, bit: int) -> int:
    plane = plane & (1 << gone) - 1 | plane >> gone + 1 << gone
    return plane & (1 << place) - 1 | bit << place | plane >> place << place + 1

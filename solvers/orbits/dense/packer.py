"""The packer for Hamming distance, and its three methods of enlarging a packing.

- "refill" is a large neighbourhood search. It frees some orbits, samples others that fit the rest, and picks
  a heavy compatible set of them by tabu search.
- "hop" lets full orbits jump to holes until room opens for another.
- "anneal" adds a full orbit that does not fit, and changes letters until it does.
"""

from functools import cached_property, partial
from math import sqrt
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.algebra.gf2 import Vectors, as_vectors, as_words, null_space
from solvers.codes.code import Code
from solvers.codes.instance import Instance
from solvers.codes.recipe import Recipe
from solvers.codes.words import pack, reverse_complement, unpack
from solvers.interface.solver import search_limit_with
from solvers.kernels.lanes import WIDTH
from solvers.kernels.rng import Rng
from solvers.kernels.rules import rules_of
from solvers.orbits.dense import tabu
from solvers.orbits.dense.annealing import anneal
from solvers.orbits.dense.hop import hop
from solvers.orbits.dense.orbit_buffer import OrbitBuffer
from solvers.orbits.dense.sampling import (
    Candidates,
    Limits,
    Obstacles,
    admit_words,
    no_candidates,
    sample,
    weigh_orbits,
)
from solvers.orbits.engine.packer import OrbitCost, Packer, RowWriter
from solvers.orbits.engine.packing import NO_WORDS, Packing
from solvers.symmetry.action import expand
from solvers.symmetry.elements import translation
from solvers.symmetry.group import Group, base_group

METHODS = ("refill", "hop", "anneal")

_MAX_CANDIDATES = 1 << 15
"""The most candidates of a refill. The rows of this many orbits would fill the tabu search's cache twice."""
_MAX_NEW_WORDS = 1 << 19
"""The most words in all new candidates together. It bounds a refill's memory and time under a large group."""
_CAPACITY_DOUBLINGS = (-0.5, 2)
"""A refill wants the root of its budget in candidates, times 2 to a random power in this range.

More candidates offer better sets, and leave the tabu search fewer moves to find them.
"""
_BUDGET_PER_NEW_WORD, _FREE_CANDIDATES = 12, 64
"""Beyond the first 64 candidates, a refill takes only as many as leave this much budget for each word."""
_DRAWS_PER_ORBIT, _MOST_DRAWS = 6, 1 << 40
"""After six random words for each orbit, all but one orbit in 400 have been seen. The cap avoids overflow."""
_SLACK_CHANCE = 0.4
"""How often a refill takes candidates that push out a few words, in place of those that fit a hole."""
_SLACKS = (1, 2, 2, 3)
"""Such a refill draws from these how many conflicts a candidate may have. More admits more but worse ones."""
_TOO_FEW_FOR_SLACK = 8
"""A packing of at most this many orbits gets no such refill, since a few words are a large part of it."""
_SHRINK, _WIDEN = 0.75, 1.3
"""The factors that adapt the freed share. Candidates multiply quickly as a hole grows, so they are near 1."""
_FIRST_FREED_SHARE = 0.2
"""The freed share of a packing made from given words. It is low so that most of a good code survives."""
_CENTRE_WORDS = 32
"""The distance from an orbit is measured to at most this many of its words, which bounds the cost."""
_DISTANCE_BLURS = (1, 4, 99)
"""Random noise of one of these sizes is added to those distances: it breaks ties, blurs, or drowns them."""
_MAX_ANNEALED = 1 << 12
"""The most orbits that annealing moves. More orbits than this would each be moved too seldom."""
_LEAST_MOVING_ORBITS = 3
"""Hopping and annealing make room by moving other orbits, so they need a few."""
_TEMPERATURE_FACTORS = (0.7, 1.3)
"""Each call scales the temperature by a random factor in this range, as no one value suits every code."""
_SPARE_WORDS, _SPARE_ORBITS = 1024, 8
"""One call may double the moving orbits, and add this many words and orbits besides. That bounds memory."""
_CALL_WORK, _WORK_PER_WORD, _WORK_PER_ORBIT = 50_000, 3, 30
"""The work of the Python around one method: in all, for each word that it lists, and for each orbit."""


class _Pool(NamedTuple):
    """A pool of candidate orbits, with the number of its entries that are in use."""

    candidates: Candidates
    """The arrays that kernels work on."""
    size: int
    """The number of orbits in them."""

    def representatives(self) -> Vectors:
        """Returns the representative of each orbit, as a packed word."""
        return pack(self.candidates.gs[: self.size], self.candidates.ss[: self.size]).view(np.int64)

    def weights(self) -> np.ndarray:
        """Returns the number of words that each orbit gives the code."""
        return self.candidates.weights[: self.size]


class _Opening(NamedTuple):
    """The way in which a refill opens up a packing."""

    free: Vectors
    """The representatives of the orbits that may leave."""
    staying: Vectors
    """The representatives of the orbits that stay."""
    obstacles: Obstacles
    """The words that new candidates have to avoid."""


class DensePacker(Packer):
    """Enlarges packings for one instance, under any group.

    Attributes:
        pinned: The packed words that every code must keep, with their reverse complements under RC.
        room: The most words that a packing can usefully add to the kept ones.
    """

    def __init__(self, instance: Instance, keep: Code) -> None:
        """Prepares to pack orbits into codes for `instance`.

        The words of `keep`, which may be empty, stay in every code, and new orbits must be far enough from
        them.
        """
        super().__init__(instance, keep, Recipe.of(instance, ()))
        self.rules = rules_of(instance)
        self.pinned = self.closure(keep)
        self.room = search_limit_with(instance, keep) - len(keep)

    @cached_property
    def cache(self) -> Vectors:
        """Returns the tabu search's scratch space, which is allocated at first use and serves all refills."""
        return np.empty(tabu.CACHE_CHUNKS, np.int64)

    def closure(self, code: Code) -> Vectors:
        """Returns the code's packed words, followed under RC by their reverse complements."""
        mirrored = [reverse_complement(code.packed, code.n)] if self.instance.rc else []
        return as_vectors(np.concatenate([code.packed, *mirrored]))

    def packing_of(self, group: Group, words: Vectors) -> Packing:
        """Returns a new packing of the orbits of the packed `words` under `group`.

        `words` may hold one word of each orbit or several. The caller ensures that the orbits fit each other.
        """
        pool = self._pool_of(group, words, 0)
        size = int(pool.weights().sum())
        return Packing(group, pool.representatives(), size, freed=_FIRST_FREED_SHARE)

    def packing_from(self, code: Code, max_order: int) -> Packing:
        """Returns a packing that holds the words of `code`, apart from those that the user keeps.

        Its group takes as many of the symmetries recorded in `code.recipe` as fit in `max_order` elements. If
        the code is no union of that group's orbits, has no such record, or words are kept, the group is the
        identity alone, or with RC the identity and reverse complement.
        """
        words = self.closure(code)
        base = group = base_group(self.instance)
        if code.recipe is not None and not len(self.pinned):
            for generator in _generators(code.recipe, self.instance.allows_any_gc):
                larger = Group(
                    [*group.generators, generator], max_order
                )  # Its order is 0 if it is too large.
                group = larger if larger.order > group.order else group
            packing = self.packing_of(group, words)
            if packing.size == len(code) and self.code_of(packing) == code:
                return packing
        return self.packing_of(base, words[~np.isin(words, self.pinned)])

    def weights(self, group: Group, words: Vectors) -> NDArray[np.int32]:
        """Returns how many codewords each packed word's orbit under `group` gives, or 0 if two conflict."""
        return weigh_orbits(self.rules, group.action, words)

    def row_writer(self, group: Group, vertices: Vectors) -> RowWriter:
        """Returns a function that finds conflicts among the orbits under `group` of the words `vertices`.

        It takes an index into `vertices` and an array, and sets there a bit for each orbit that conflicts
        with that one.
        """
        candidates = no_candidates(len(vertices), group.order)
        candidates.gs[: len(vertices)], candidates.ss[: len(vertices)] = unpack(vertices.view(np.uint64))
        return partial(
            tabu.write_row, tabu.ConflictGraph(group.action, candidates, len(vertices), self.rules.d)
        )

    def cost(self, group: Group) -> OrbitCost:
        """Returns the work of validating one orbit of `group`, and that of comparing it with 64 others."""
        return OrbitCost(_WORK_PER_ORBIT + group.order // 2, tabu.comparison_work(group.order))

    def enlarge(
        self,
        random: Random,
        rng: Rng,
        packing: Packing,
        method: str,
        temperature: float,
        budget: int,
    ) -> int:
        """Tries to enlarge `packing` in place for about `budget` work, and returns the work spent.

        The packing stays valid and never shrinks. The `method` "refill" replaces some orbits by a set that is
        at least as heavy, "hop" moves whole orbits to free places, and "anneal" adds an orbit and changes
        letters at about this `temperature` until all fit. A packing of very few orbits is refilled whatever
        the method. Annealing ignores a limit on runs, so hopping replaces it where there is one. `random` and
        `rng` make the random choices of Python code and of kernels.
        """
        group = packing.group
        if method == "refill" or packing.size < _LEAST_MOVING_ORBITS * self.full_weight(group):
            return self._refill(random, rng, packing, budget)
        method = "hop" if self.instance.max_run else method
        return self._move(rng, packing, method, temperature * random.uniform(*_TEMPERATURE_FACTORS), budget)

    def _refill(self, random: Random, rng: Rng, packing: Packing, budget: int) -> int:
        """Frees some orbits of `packing`, and puts the heaviest compatible set found in their place.

        Up to half of `budget` goes to sampling candidates, and the rest to the tabu search. Returns the work.
        The packing changes in place, and never shrinks. `random` and `rng` make the random choices of Python
        code and of kernels.
        """
        group = packing.group
        capacity = _candidates_for(random, group, budget)
        free, staying, obstacles = self._free_orbits(random, packing, capacity)
        pool = self._pool_of(group, free, capacity)
        freed_weight = int(pool.weights().sum())
        draws = min(_DRAWS_PER_ORBIT * self.space // group.order, _MOST_DRAWS)
        limits = Limits(pool.size + capacity, draws, budget // 2)
        count, work = sample(
            rng, self.rules, group.action, group.elements, obstacles, pool.candidates, pool.size, limits
        )
        python_work = _python_work(obstacles.size, len(packing.orbits))
        if not obstacles.slack and len(packing.orbits):
            packing.freed = _next_freed_share(packing.freed, count - pool.size, capacity)
        if count > pool.size:
            graph = tabu.ConflictGraph(group.action, pool.candidates, count, self.rules.d)
            best = tabu.search(rng, graph, pool.size, self.cache, budget - work)
            work += best.work
            packing.orbits = np.concatenate([staying, best.orbits])
            packing.size += best.weight - freed_weight
            if best.weight > freed_weight:
                packing.annealed = NO_WORDS
        return work + python_work

    def _free_orbits(self, random: Random, packing: Packing, capacity: int) -> _Opening:
        """Draws by `random` the orbits of `packing` that may be replaced by better ones.

        Returns them, the orbits that stay, and the words that new orbits must avoid. `capacity` is the number
        of new candidates that the refill can take. The packing is not changed.
        """
        group, orbits = packing.group, packing.orbits
        may_use_slack = (
            packing.freed < 1 and not len(self.pinned) and _TOO_FEW_FOR_SLACK < len(orbits) < capacity
        )
        if may_use_slack and random.random() < _SLACK_CHANCE:
            # Every orbit is free, and the candidates are those that would push out only a few words.
            return _Opening(orbits, orbits[:0], self._obstacles(group, orbits, random.choice(_SLACKS)))
        freed = min(round(packing.freed * len(orbits) + random.random()), capacity // 2)
        if 0 < freed < len(orbits):
            orbits = self._nearest_first(random, group, orbits)
        free, staying = orbits[:freed], orbits[freed:]
        return _Opening(free, staying, self._obstacles(group, staying, 0))

    def _nearest_first(self, random: Random, group: Group, orbits: Vectors) -> Vectors:
        """Returns the representatives `orbits`, sorted by their blurred distance from a random one's orbit.

        Freeing the first few then leaves one large hole, in place of many small ones. The orbits are those of
        `group`, and `random` draws the centre and the blur.
        """
        rng = np.random.default_rng(random.getrandbits(32))
        centre = group.words(orbits[rng.integers(len(orbits))][None])[:_CENTRE_WORDS]
        differ = (orbits[:, None] ^ centre).view(np.uint64)
        apart = np.bitwise_count((differ | differ >> np.uint64(32)).astype(np.uint32)).min(axis=1)
        return orbits[np.argsort(apart + rng.random(len(orbits)) * random.choice(_DISTANCE_BLURS))]

    def _obstacles(self, group: Group, orbits: Vectors, slack: int) -> Obstacles:
        """Returns the words that a new orbit must avoid: the kept ones, and the `orbits` under `group`.

        `orbits` holds one word of each. A new orbit's representative may conflict with `slack` of these
        words.
        """
        gs, ss, size = expand(group.action, orbits, self.pinned)
        return Obstacles(gs, ss, size, slack)

    def _move(self, rng: Rng, packing: Packing, method: str, temperature: float, budget: int) -> int:
        """Tries to fit more full orbits into `packing`, in place, by the `method` "anneal" or "hop".

        A full orbit has a different word for every element of the group, and only orbits that give the code
        all of those are moved. To hop is to jump to a free place, and to anneal is to change single letters
        at this `temperature`. `rng` makes the random choices. Returns the work, which is about `budget`.
        """
        group = packing.group
        weight = self.full_weight(group)
        pool = self._pool_of(group, packing.orbits, 0)
        orbits, moving = pool.representatives(), pool.weights() == weight
        if method == "anneal":
            moving[_MAX_ANNEALED:] = False
        staying, movers = orbits[~moving], orbits[moving]
        staying_weight = int(pool.weights()[~moving].sum())
        if method == "anneal" and len(packing.annealed):
            movers = packing.annealed
        buffer = self._buffer(group, staying, len(movers), self.room - staying_weight)
        if method == "anneal":
            last, fitted, work = anneal(rng, self.rules, group.action, buffer, movers, temperature, budget)
            packing.annealed = last if len(last) <= _MAX_ANNEALED else NO_WORDS
        else:
            fitted, work = hop(rng, self.rules, group.action, buffer, movers, budget)
            if len(fitted) != len(movers):
                packing.annealed = NO_WORDS
        size = staying_weight + weight * len(fitted)
        if size >= packing.size:
            packing.orbits, packing.size = np.concatenate([fitted, staying]), size
        return work + _python_work(buffer.fixed, pool.size)

    def _buffer(self, group: Group, staying: Vectors, movers: int, room: int) -> OrbitBuffer:
        """Returns a buffer of words that begins with the kept ones and the orbits of `staying` under `group`.

        `staying` holds one word of each orbit, and none of these words will move. After them is empty space
        for at least `movers` full orbits. It has space for more, up to a little over twice that many, as far
        as they are needed for these orbits to give `room` codewords.
        """
        weight = self.full_weight(group)
        useful = -(-room // weight)
        most = max(movers, min(2 * movers + _SPARE_WORDS // weight + _SPARE_ORBITS, useful))
        gs, ss, fixed = expand(group.action, staying, self.pinned)
        spare = np.zeros(most * group.order + WIDTH, np.uint32)
        return OrbitBuffer(np.concatenate([gs, spare]), np.concatenate([ss, spare]), fixed, most)

    def _pool_of(self, group: Group, words: Vectors, spare: int) -> _Pool:
        """Returns the distinct valid orbits of the `words` under `group`, with room for `spare` more."""
        candidates = no_candidates(len(words) + spare, group.order)
        return _Pool(candidates, admit_words(self.rules, group.action, candidates, words))


def _generators(recipe: Recipe, any_gc: bool) -> list[list[int]]:
    """Returns group elements that are likely to map the code of `recipe` to itself.

    A recipe describes a code by generators of its group and a word of each orbit or coset. The elements are
    those generators and, for an additive code, the translations by a basis of its codewords. Unless `any_gc`
    says that every GC count is allowed, only the codewords whose `g` plane is zero serve, which keep GC
    counts. Each element is a list of position maps, which say where each position moves and how its letter is
    renamed.
    """
    basis = as_vectors(recipe.basis)
    words = as_words(basis if any_gc else basis[: null_space(basis, basis >> 32, len(basis))])
    return [*(list(each.maps) for each in recipe.symmetries), *(translation(recipe.n, x) for x in words)]


def _python_work(words: int, orbits: int) -> int:
    """Returns the work of preparing a kernel's call that lists so many `words`, for a packing of `orbits`."""
    return _CALL_WORK + _WORK_PER_WORD * words + _WORK_PER_ORBIT * orbits


def _candidates_for(random: Random, group: Group, budget: int) -> int:
    """Returns how many new orbits of `group` a search of `budget` work should choose among, by `random`.

    The tabu search costs about the square of that number, and each candidate costs about the group's order.
    """
    wanted = sqrt(budget) * 2 ** random.uniform(*_CAPACITY_DOUBLINGS)
    affordable = budget / _BUDGET_PER_NEW_WORD / group.order + _FREE_CANDIDATES
    return int(min(wanted, affordable, _MAX_CANDIDATES, _MAX_NEW_WORDS / group.order))


def _next_freed_share(share: float, found: int, capacity: int) -> float:
    """Returns the fraction of a packing's orbits to take out when it is next refilled.

    Last time the fraction `share` was taken out, and `found` candidate orbits turned up for the gap, in a
    pool with room for `capacity`. The fraction shrinks if the pool was full, and grows, up to 1, if it was at
    most a quarter full.
    """
    if found == capacity:
        return share * _SHRINK
    return share if found > capacity / 4 else min(1.0, share * _WIDEN)

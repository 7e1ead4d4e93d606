"""A trial: one group, the best union of its orbits so far, and the ways to enlarge that."""

from dataclasses import dataclass, field
from functools import cached_property
from math import comb, sqrt
from random import Random

import numpy as np

from solvers.algebra.gf2 import Vectors, as_vectors
from solvers.bounds import search_limit
from solvers.code import Code
from solvers.groups.action import expand
from solvers.groups.elements import Elements
from solvers.groups.group import Group
from solvers.instance import Instance
from solvers.kernels.lanes import WIDTH
from solvers.kernels.rng import Rng
from solvers.kernels.rules import rules_of
from solvers.packing import tabu
from solvers.packing.annealing import walk
from solvers.packing.hop import hop
from solvers.packing.orbit_buffer import Crowd
from solvers.packing.sampling import Background, Pool, admit_words, empty_pool, sample
from solvers.words import pack, reverse_complement

METHODS = ("refill", "hop", "walk")
NOTHING: Vectors = np.zeros(0, np.int64)

_MAX_CANDIDATES = 1 << 15
_MAX_NEW_WORDS = 1 << 19
_MAX_WALKERS = 1 << 12
_CALL_WORK = 50_000


@dataclass
class Trial:
    generators: Elements
    order: int
    orbits: Vectors = field(default_factory=lambda: NOTHING)
    size: int = 0
    walkers: Vectors = field(default_factory=lambda: NOTHING)
    """Where the walk stands: one full orbit more than `orbits` has, with conflicts."""
    freed: float = 1.0
    """The share of the orbits that a refill gives up; it follows the number of candidates found."""
    work: int = 0
    stale: int = 0
    """The work since the size last grew."""

    def group(self) -> Group:
        return Group(self.generators, self.order)


class Bench:
    """Works on the trials of one instance. Each method returns its work."""

    def __init__(self, instance: Instance, keep: Code) -> None:
        self.instance, self.rules = instance, rules_of(instance)
        self.pinned = self.closure(keep)
        self.room = search_limit(instance) - len(keep)
        self.space = (
            sum(comb(instance.n, w) for w in range(instance.gc_min, instance.gc_max + 1)) << instance.n
        )

    @cached_property
    def cache(self) -> Vectors:
        return np.empty(tabu.CACHE_WORDS, np.int64)

    def closure(self, code: Code) -> Vectors:
        """The code's words, and with RC their reverse complements."""
        mirrored = [reverse_complement(code.packed, code.n)] if self.instance.rc else []
        return as_vectors(np.concatenate([code.packed, *mirrored]))

    def words(self, group: Group, orbits: Vectors) -> Vectors:
        gs, ss, count = expand(group.action, orbits, NOTHING)
        return pack(gs[:count], ss[:count]).view(np.int64)

    def trial_of(self, group: Group, words: Vectors) -> Trial:
        """The trial that holds these words, which the group must keep."""
        pool, count = self._pool(group, words, 0)
        orbits = pack(pool.gs[:count], pool.ss[:count]).view(np.int64)
        return Trial(group.generators, group.order, orbits, int(pool.weights.sum()), freed=0.2)

    def enlarge(
        self,
        random: Random,
        rng: Rng,
        trial: Trial,
        group: Group,
        method: str,
        temperature: float,
        budget: int,
    ) -> int:
        """Spends about `budget` on one of METHODS. Walking knows nothing of runs, so there it hops."""
        before = trial.size
        if method != "refill" and 3 * (group.order >> self.instance.rc) <= trial.size:
            method = "hop" if self.instance.max_run else method
            work = self._move(rng, trial, group, method, temperature * random.uniform(0.7, 1.3), budget)
        else:
            work = self._refill(random, rng, trial, group, budget)
        trial.work += work
        trial.stale = trial.stale + work if trial.size == before else 0
        return work

    def _refill(self, random: Random, rng: Rng, trial: Trial, group: Group, budget: int) -> int:
        """Frees some orbits, samples others that fit the rest, and keeps the heaviest compatible set."""
        orbits = trial.orbits
        wanted = sqrt(budget) * 2 ** random.uniform(-0.5, 2)
        capacity = int(
            min(wanted, budget / 12 / group.order + 64, _MAX_CANDIDATES, _MAX_NEW_WORDS / group.order)
        )
        # With slack every orbit is free, and the candidates are those that would push out only a few.
        loose = (
            trial.freed < 1 and not len(self.pinned) and 8 < len(orbits) < capacity and random.random() < 0.4
        )
        freed = (
            len(orbits) if loose else min(round(trial.freed * len(orbits) + random.random()), capacity // 2)
        )
        orbits = self._nearest_first(random, group, orbits) if 0 < freed < len(orbits) else orbits
        free, core = orbits[:freed], orbits[freed:]
        gs, ss, size = expand(group.action, orbits if loose else core, self.pinned)
        background = Background(gs, ss, size, random.choice((1, 2, 2, 3)) if loose else 0)

        pool, start = self._pool(group, free, capacity)
        before, enough = int(pool.weights.sum()), min(6 * self.space // group.order, 1 << 40)
        count, work = sample(
            rng,
            self.rules,
            group.action,
            group.elements,
            background,
            pool,
            start,
            start + capacity,
            enough,
            budget // 2,
        )
        if not loose and len(orbits):
            trial.freed = min(
                1.0,
                trial.freed
                * (0.75 if count - start == capacity else 1.0 if count - start > capacity / 4 else 1.3),
            )
        if count > start:
            chosen, weight, spent = tabu.search(
                rng, group.action, pool, count, start, self.rules.d, self.cache, budget - work
            )
            work += spent
            trial.orbits, trial.size = np.concatenate([core, chosen]), trial.size + weight - before
            if weight > before:
                trial.walkers = NOTHING
        return work + _CALL_WORK + 3 * size + 30 * len(orbits)

    def _move(
        self, rng: Rng, trial: Trial, group: Group, method: str, temperature: float, budget: int
    ) -> int:
        """Tries to fit more full orbits by letting the full orbits there are walk or hop."""
        weight = group.order >> self.instance.rc
        pool, count = self._pool(group, trial.orbits, 0)
        orbits = pack(pool.gs[:count], pool.ss[:count]).view(np.int64)
        moving = pool.weights[:count] == weight
        if method == "walk":
            moving[_MAX_WALKERS:] = False
        staying, movers = orbits[~moving], orbits[moving]
        base = int(pool.weights[:count][~moving].sum())
        if method == "walk" and len(trial.walkers):
            movers = trial.walkers
        most = max(len(movers), min(2 * len(movers) + 1024 // weight + 8, -((base - self.room) // weight)))
        gs, ss, fixed = expand(group.action, staying, self.pinned)
        spare = np.zeros(most * group.order + WIDTH, np.uint32)
        crowd = Crowd(np.concatenate([gs, spare]), np.concatenate([ss, spare]), fixed, most)
        if method == "walk":
            walkers, fitted, work = walk(rng, self.rules, group.action, crowd, movers, temperature, budget)
            trial.walkers = walkers if len(walkers) <= _MAX_WALKERS else NOTHING
        else:
            fitted, work = hop(rng, self.rules, group.action, crowd, movers, budget)
            trial.walkers = trial.walkers if len(fitted) == len(movers) else NOTHING
        if base + weight * len(fitted) >= trial.size:
            trial.orbits, trial.size = np.concatenate([fitted, staying]), base + weight * len(fitted)
        return work + _CALL_WORK + 3 * fixed + 30 * count

    def _pool(self, group: Group, words: Vectors, spare: int) -> tuple[Pool, int]:
        pool = empty_pool(len(words) + spare, group.order)
        return pool, admit_words(self.rules, group.action, pool, words)

    def _nearest_first(self, random: Random, group: Group, orbits: Vectors) -> Vectors:
        """The orbits by distance from a random one: neighbours leave one large hole, not many small."""
        rng = np.random.default_rng(random.getrandbits(32))
        centre = self.words(group, orbits[rng.integers(len(orbits))][None])[:32]
        differ = (orbits[:, None] ^ centre).view(np.uint64)
        apart = np.bitwise_count((differ | differ >> np.uint64(32)).astype(np.uint32)).min(axis=1)
        return orbits[np.argsort(apart + rng.random(len(orbits)) * random.choice((1, 4, 99)))]

"""The search for a code of a few orbits: many groups get a moment of annealing, and near misses more."""

from dataclasses import asdict, dataclass
from math import exp
from random import Random

from solvers.algebra.gf2 import Vectors
from solvers.checkpoint import State
from solvers.groups.elements import Elements
from solvers.groups.group import Group
from solvers.kernels.rng import Rng
from solvers.packing.few_orbits import anneal_few
from solvers.packing.orbit_lengths import draw_orbits
from solvers.packing.packer import OrbitPacker
from solvers.packing.packing import Packing
from solvers.work import MILLISECOND

_MOST_FULL = 4
"""With more full orbits, the packer's own annealing and hopping do as well."""
_SHORT_CHANCE, _ONE_FEWER_CHANCE = 0.4, 0.3
"""How often short orbits stand in for the last full one, and then also for the one before it."""
MOST_WORDS = 400
"""With reverse complements.

So few orbits make a larger code only by algebraic luck, which a refill finds sooner.
"""
_MOST_EXCESS = 1.6
"""A code this many times the best so far is all but sure not to exist."""
_KEPT = 16
_COST_SCALE = 1.5
"""An attempt gets e times less work for each this much of cost that it could not anneal away."""
_FIRST_WORK, _MOST_WORK = MILLISECOND // 8, 15 * MILLISECOND
_TEMPERATURES = (0.45, 1.15)
"""Of the ranges tried, this one reached the best known size in most of the tables' small cells."""


def orbits_to_pass(words: int, order: int) -> int:
    """The fewest full orbits that have more than `words` words, or 0 if they have too many more to exist."""
    count = words // order + 1
    return count if count * order <= _MOST_EXCESS * words + 2 else 0


@dataclass
class Attempt:
    """Orbits of `size` words under one group, and the least cost that `work` brought them to."""

    generators: Elements
    order: int
    orbits: Vectors
    size: int
    cost: float = 1e9
    work: int = 0

    @property
    def promise(self) -> float:
        return exp(-self.cost / _COST_SCALE) / self.work


class NearMisses:
    """Each method returns a packing if it makes one fit that is meant to pass `size` words, and its work."""

    def __init__(self, packer: OrbitPacker) -> None:
        self._packer = packer
        self.attempts: list[Attempt] = []

    def try_group(self, random: Random, rng: Rng, group: Group, size: int) -> tuple[Packing | None, int]:
        rules = self._packer.rules
        words = size << rules.rc
        full = orbits_to_pass(words, group.order)
        if not full or random.random() < _SHORT_CHANCE:
            full = max(0, words // group.order - (random.random() < _ONE_FEWER_CHANCE))
        if full > _MOST_FULL:
            return None, 0
        orbits, planned, work = draw_orbits(rng, rules, group.action, group.elements, full, size + 1)
        if not size < planned <= _MOST_EXCESS * size + 1:
            return None, work
        attempt = Attempt(group.generators, group.order, orbits, planned)
        self.attempts.append(attempt)
        packing, spent = self._anneal(random, rng, attempt, group, _FIRST_WORK)
        return packing, work + spent

    def deepen(self, random: Random, rng: Rng, size: int) -> tuple[Packing | None, int]:
        self.attempts = [each for each in self.attempts if each.size > size]
        if not self.attempts:
            return None, 0
        # The least cost falls with the work, so an attempt that has had much is judged more harshly.
        attempt = random.choices(self.attempts, [each.promise + 1e-300 for each in self.attempts])[0]
        group = Group(attempt.generators, attempt.order)
        return self._anneal(random, rng, attempt, group, min(_MOST_WORK, 2 * attempt.work))

    def _anneal(
        self, random: Random, rng: Rng, attempt: Attempt, group: Group, budget: int
    ) -> tuple[Packing | None, int]:
        temperature, rules = random.uniform(*_TEMPERATURES), self._packer.rules
        orbits, cost, work = anneal_few(
            rng, rules, group.action, group.elements, attempt.orbits, temperature, budget
        )
        attempt.cost, attempt.work = min(attempt.cost, cost), attempt.work + work
        unsolved = [each for each in self.attempts if each.cost]
        self.attempts = sorted(unsolved, key=lambda each: -each.promise)[:_KEPT]
        return None if cost else self._packer.packing_of(group, orbits), work + group.work

    def save(self) -> list[State]:
        return [asdict(attempt) for attempt in self.attempts]

    def restore(self, state: list[State]) -> None:
        self.attempts = [Attempt(**fields) for fields in state]

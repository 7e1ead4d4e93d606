"""The search for a code of a few full orbits: many groups get a moment of annealing, and near misses get
more.
"""

from dataclasses import asdict, dataclass
from math import exp
from random import Random

from solvers.checkpoint import State
from solvers.groups.elements import Elements
from solvers.groups.group import Group
from solvers.instance import Instance
from solvers.kernels.rng import Rng
from solvers.kernels.rules import rules_of
from solvers.packing.few_orbits import anneal_few
from solvers.packing.packing import Packing
from solvers.work import MILLISECOND

MOST_ORBITS = 4
"""With more, the packer's own annealing and hopping do as well."""
MOST_WORDS = 400
"""With reverse complements.

So few orbits make a larger code only by algebraic luck, which short orbits find.
"""
_MOST_EXCESS = 1.6
"""A code this many times the best so far is all but sure not to exist."""
_KEPT = 16
_COST_SCALE = 3.0
"""An attempt gets e times less work for each this much of cost that it could not anneal away."""
_FIRST_WORK, _MOST_WORK = MILLISECOND // 8, 60 * MILLISECOND
_TEMPERATURES = (0.9, 1.7)
"""Codes of one orbit were found soonest between these."""


def orbits_to_pass(words: int, order: int) -> int:
    """The fewest full orbits that have more than `words` words, or 0 if they have too many more to exist."""
    count = words // order + 1
    return count if count * order <= _MOST_EXCESS * words + 2 else 0


@dataclass
class Attempt:
    """`count` orbits under one group, and the least cost that `work` brought them to."""

    generators: Elements
    order: int
    count: int
    cost: int = 1 << 30
    work: int = 0

    @property
    def promise(self) -> float:
        return exp(-self.cost / _COST_SCALE) / self.work


class NearMisses:
    """Each method returns a packing of more than `words` words if it finds one, and its work."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.attempts: list[Attempt] = []

    def try_group(self, random: Random, rng: Rng, group: Group, words: int) -> tuple[Packing | None, int]:
        count = orbits_to_pass(words, group.order)
        if not 0 < count <= MOST_ORBITS:
            return None, 0
        attempt = Attempt(group.generators, group.order, count)
        self.attempts.append(attempt)
        return self._anneal(random, rng, attempt, group, _FIRST_WORK)

    def deepen(self, random: Random, rng: Rng, words: int) -> tuple[Packing | None, int]:
        self.attempts = [each for each in self.attempts if each.count * each.order > words]
        if not self.attempts:
            return None, 0
        # The least cost falls with the work, so an attempt that has had much is judged more harshly.
        attempt = random.choices(self.attempts, [each.promise + 1e-300 for each in self.attempts])[0]
        group = Group(attempt.generators, attempt.order)
        return self._anneal(random, rng, attempt, group, min(_MOST_WORK, 2 * attempt.work))

    def _anneal(
        self, random: Random, rng: Rng, attempt: Attempt, group: Group, budget: int
    ) -> tuple[Packing | None, int]:
        temperature, rules = random.uniform(*_TEMPERATURES), rules_of(self._instance)
        orbits, cost, work = anneal_few(rng, rules, group.action, attempt.count, temperature, budget)
        attempt.cost, attempt.work = min(attempt.cost, cost), attempt.work + work
        self.attempts = sorted(self.attempts, key=lambda each: -each.promise)[:_KEPT]
        size = attempt.count * group.order >> self._instance.rc
        return None if cost else Packing(group.generators, group.order, orbits, size), work + group.work

    def save(self) -> list[State]:
        return [asdict(attempt) for attempt in self.attempts]

    def restore(self, state: list[State]) -> None:
        self.attempts = [Attempt(**fields) for fields in state]

"""The linear search: build additive codes of the largest dimension, then choose their letters."""

from dataclasses import dataclass
from random import Random

from solvers.additive.building import build
from solvers.additive.construction import draw_construction, plain_module
from solvers.additive.coset_choice import best_coset, code_in, useful_dimension
from solvers.algebra.gf2 import Vectors
from solvers.checkpoint import State
from solvers.code import Code
from solvers.instance import Instance
from solvers.kernels.rng import Rng
from solvers.kernels.rules import rules_of
from solvers.linear.parameters import Parameters
from solvers.packing import polishing
from solvers.packing.packer import OrbitPacker
from solvers.turns import TurnBasedSolver
from solvers.work import MILLISECOND, STEP_WORK

_POOL = 12
"""The codes kept for another choice of letters; codes of equal dimension differ in what they can give."""
_DRAW_WORK = 150_000
"""The Python that draws a construction."""


@dataclass
class BuiltCode:
    """An additive code, the seed of its construction, and the most words that a coset of it gave."""

    seed: int
    basis: Vectors
    places: Vectors
    size: int


class LinearSearch(TurnBasedSolver):
    def __init__(
        self, instance: Instance, parameters: Parameters, seed: int, keep: Code | None = None
    ) -> None:
        super().__init__(instance, parameters, seed, keep)
        self.plain = plain_module(instance, useful_dimension(instance))
        self.pool: list[BuiltCode] = []
        self.polisher = polishing.Polisher(OrbitPacker(instance, self.keep), self.keep)
        self.extended = 0  # work spent on extension
        self.record = 0  # the largest dimension that gave a code
        self.balance = 0  # work spent on building, less the work spent on letters

    @property
    def reach(self) -> int:
        return self.pool[0].size if self.pool else 0

    def turn(self, random: Random, rng: Rng) -> int:
        # The first steps built the code; extending one that is about to be replaced would be in vain.
        due = self.extended < self.parameters.extend * (self.steps - 10) * STEP_WORK
        if due and self.size <= polishing.LARGEST_POLISHED:
            self.code, work = self.polisher.turn(random, rng, self.code, None, 5 * MILLISECOND)
            self.extended += work
            return work
        if self.pool and self.balance > 0 and random.random() < 0.1:
            built = self.pool[int(len(self.pool) * random.random() ** 2)]
            return self._choose_letters(rng, built, MILLISECOND << random.randrange(4))
        if self.pool and random.random() < 0.1:
            return self._build(random, rng, random.choice(self.pool).seed, 2 * MILLISECOND)
        return self._build(random, rng, random.getrandbits(62), MILLISECOND // 2)

    def _build(self, random: Random, rng: Rng, seed: int, budget: int) -> int:
        construction = draw_construction(
            Random(seed),
            self.instance,
            self.parameters.additive,
            self.parameters.overshoot,
            self.plain.max_dimension,
        )
        if construction is None:
            return _DRAW_WORK // 2
        basis, work = build(rng, rules_of(self.instance), construction, self.plain, self.record, budget)
        self.balance = min(self.balance + work // 2, 20 * MILLISECOND)
        # A smaller code can still win, by having more of its words at the right GC count.
        behind = self.record - len(basis)
        hopeful = 2 ** len(basis) >> self.instance.rc > self.reach and behind <= 2
        if hopeful and (behind < 0 or self.balance > 0 or (behind == 0 and random.random() < 0.3)):
            work += self._choose_letters(
                rng, BuiltCode(seed, basis, construction.places, -1), MILLISECOND // 3
            )
        return work + _DRAW_WORK

    def _choose_letters(self, rng: Rng, built: BuiltCode, budget: int) -> int:
        coset, size, work = best_coset(rng, self.instance, built.basis, built.places, budget)
        self.balance -= work
        if size > built.size:
            built.size = size
            self.record = max(self.record, len(built.basis))
            rivals = [each for each in self.pool if each is not built and each.seed != built.seed]
            twins = [each for each in self.pool if each.seed == built.seed]
            winner = max([built, *twins], key=lambda each: each.size)
            self.pool = sorted([winner, *rivals], key=lambda each: -each.size)[:_POOL]
        if size > self.size:
            self.offer(code_in(self.instance, coset))
            work += 10 << len(built.basis)
        return work + 30_000

    def save(self) -> State:
        pool = [
            {"blueprint": each.seed, "basis": each.basis, "places": each.places, "size": each.size}
            for each in self.pool
        ]
        tallies = [self.record, self.balance, self.extended]
        return super().save() | {"pool": pool, "polish": self.polisher.save(), "tallies": tallies}

    def restore(self, state: State) -> None:
        super().restore(state)
        self.pool = [
            BuiltCode(each["blueprint"], each["basis"], each["places"], each["size"])
            for each in state["pool"]
        ]
        self.polisher.restore(state["polish"])
        self.record, self.balance, self.extended = state["tallies"]

    @classmethod
    def warm_up(cls) -> None:
        cls(Instance.of(10, 5), Parameters(), 0).step()
        polishing.warm_up()

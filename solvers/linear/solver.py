"""The linear search: build additive codes of the largest dimension, then choose their letters."""

from dataclasses import asdict, dataclass
from random import Random

from solvers.additive.building import build
from solvers.additive.construction import draw_blueprint, plain_module
from solvers.additive.coset_choice import best_coset, code_in, useful_dimension
from solvers.algebra.gf2 import Vectors
from solvers.checkpoint import State
from solvers.code import Code
from solvers.instance import Instance
from solvers.kernels.rng import Rng
from solvers.kernels.rules import rules_of
from solvers.linear.parameters import Parameters
from solvers.packing import polishing
from solvers.packing.packer import Bench
from solvers.turns import MILLISECOND, STEP_WORK, TurnTaker

_POOL = 12
_DRAW_WORK = 150_000


@dataclass
class Find:
    """An additive code, the seed of its blueprint, and the most words that a coset of it gave."""

    blueprint: int
    basis: Vectors
    places: Vectors
    size: int


class LinearSearch(TurnTaker):
    def __init__(
        self, instance: Instance, parameters: Parameters, seed: int, keep: Code | None = None
    ) -> None:
        super().__init__(instance, parameters, seed, keep)
        self.plain = plain_module(instance, useful_dimension(instance))
        self.pool: list[Find] = []
        self.polisher = polishing.Polisher(Bench(instance, self.keep), self.keep)
        self.extended = 0  # work spent on extension
        self.record = 0
        self.balance = 0  # work spent on building, less the work spent on letters

    @property
    def reach(self) -> int:
        return self.pool[0].size if self.pool else 0

    def turn(self, random: Random, rng: Rng) -> int:
        # The first steps find the code; extending one that is about to be replaced would be in vain.
        due = self.extended < self.parameters.extend * (self.steps - 10) * STEP_WORK
        if due and self.size <= polishing.MAX_WORDS:
            self.code, work = self.polisher.turn(random, rng, self.code, None, 5 * MILLISECOND)
            self.extended += work
            return work
        if self.pool and self.balance > 0 and random.random() < 0.1:
            find = self.pool[int(len(self.pool) * random.random() ** 2)]
            return self._letter(rng, find, MILLISECOND << random.randrange(4))
        if self.pool and random.random() < 0.1:
            return self._build(random, rng, random.choice(self.pool).blueprint, 2 * MILLISECOND)
        return self._build(random, rng, random.getrandbits(62), MILLISECOND // 2)

    def _build(self, random: Random, rng: Rng, seed: int, budget: int) -> int:
        blueprint = draw_blueprint(Random(seed), self.instance, self.parameters, self.plain.max_dimension)
        if blueprint is None:
            return _DRAW_WORK // 2
        basis, work = build(rng, rules_of(self.instance), blueprint, self.plain, self.record, budget)
        self.balance = min(self.balance + work // 2, 20 * MILLISECOND)
        # A smaller code can still win, by having more of its words at the right GC count.
        behind = self.record - len(basis)
        hopeful = 2 ** len(basis) >> self.instance.rc > self.reach and behind <= 2
        if hopeful and (behind < 0 or self.balance > 0 or (behind == 0 and random.random() < 0.3)):
            work += self._letter(rng, Find(seed, basis, blueprint.places, -1), MILLISECOND // 3)
        return work + _DRAW_WORK

    def _letter(self, rng: Rng, find: Find, budget: int) -> int:
        coset, size, work = best_coset(rng, self.instance, find.basis, find.places, budget)
        self.balance -= work
        if size > find.size:
            find.size = size
            self.record = max(self.record, len(find.basis))
            rivals = [each for each in self.pool if each is not find and each.blueprint != find.blueprint]
            twins = [each for each in self.pool if each.blueprint == find.blueprint]
            winner = max([find, *twins], key=lambda each: each.size)
            self.pool = sorted([winner, *rivals], key=lambda each: -each.size)[:_POOL]
        if size > self.size:
            self.offer(code_in(self.instance, coset))
            work += 10 << len(find.basis)
        return work + 30_000

    def save(self) -> State:
        pool = [asdict(find) for find in self.pool]
        tallies = [self.record, self.balance, self.extended]
        return super().save() | {"pool": pool, "polish": self.polisher.save(), "tallies": tallies}

    def restore(self, state: State) -> None:
        super().restore(state)
        self.pool = [Find(**find) for find in state["pool"]]
        self.polisher.restore(state["polish"])
        self.record, self.balance, self.extended = state["tallies"]

    @classmethod
    def warm_up(cls) -> None:
        cls(Instance.of(10, 5), Parameters(), 0).step()
        polishing.warm_up()

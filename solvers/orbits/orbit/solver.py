"""The solver `orbit`: a race of random groups under Hamming distance.

Beside the tasks of every race, which `solvers.orbits.engine.search` lists, it has three of its own.

| Task | Does |
|---|---|
| polish | Searches on from a good code under a subgroup |
| few | Tries to make a layout of a few orbits fit |
| pairs | Looks for two full orbits that fit, in a pool of random ones |

Under RC the search works on a code together with its reverse complements, and every group holds that map. So
there are two ways to count: `size` is the number of words in the code, and `words` includes their reverse
complements, which doubles it under RC.
"""

from math import isqrt
from random import Random

from solvers.codes.code import Code
from solvers.codes.instance import Instance
from solvers.interface.checkpoint import State
from solvers.kernels.rng import Rng, seeded
from solvers.kernels.work import MILLISECOND
from solvers.orbits.dense import near_misses, polishing
from solvers.orbits.dense.methods import MethodChoice, order_class
from solvers.orbits.dense.packer import DensePacker
from solvers.orbits.dense.pair_search import PairSearch
from solvers.orbits.engine import whole_graph
from solvers.orbits.engine.packing import Packing
from solvers.orbits.engine.race import Pace
from solvers.orbits.engine.search import LONGEST_TURN, RaceOfGroups, Task
from solvers.orbits.engine.turn_result import TurnResult
from solvers.orbits.orbit.parameters import Parameters
from solvers.symmetry.families import GroupSampler
from solvers.symmetry.group import Group, base_group

_PACE = Pace(
    class_of=order_class,
    places=4,
    rounds=5,
    promoted=0.2,
    tolerance=0.07,
    small_code_tolerance=0.0,
    growing_promise=0.05,
    stale_offset=5 * MILLISECOND,
    sharpness=1,
    foresight=0.0,
)
"""There are countless groups and each is cheap to try, so few are promoted. Leaders are judged mildly."""
_WHOLE_SHARE = 0.1
"""The work on whole graphs, as a share of that for exploring, deepening and polishing."""

# Exploring.
_VARIED = 0.4
"""How often a new group is a variation on that of a leader. The other draws are independent of the race."""
_VARIED_TOLERANCE = 0.08
"""A leader that lacks this share of the best size is varied e times less often."""
_LEAST_WORDS, _MOST_ORDER_PER_WORD = 4, 5
"""A group may have five elements for each word, counting at least four words. Larger ones seldom help."""
_MOST_WORDS_PER_ELEMENT = 12
"""Most winners have between a twelfth as many elements as the code has words, and as many.

A smaller group is tried only with a chance that depends on how well its order class has done.
"""
_CLASS_TOLERANCE = 0.1
"""An order class whose best packing lacks this share of the best size has e times less promise."""
_LEAST_CLASS_CHANCE, _CLASS_CHANCE_RANGE = 0.02, 0.5
"""A class that has been tried gets a chance of 2% to 52% by its promise, so that none is ever shut out."""

# Polishing.
_POLISHING_DIVISOR = 20
"""After t ms of search, a turn of polishing gets 1 + sqrt(t / 20) ms. Longer turns would be fewer."""
_OFFERED_POLISH_FACTOR = 2
"""Polishing gets this many times its share while the race is behind the best code, as after an offer."""
_RIVAL_TOLERANCE, _RIVAL_LEAST_SHARE, _RIVAL_CHANCE = 0.04, 0.9, 0.6
"""Polishing draws a leader with this tolerance.

If that has 90% of the best size, it is polished 60% of the time. A slightly smaller code under another group
may have more room to grow than the best one.
"""

# Codes of a few orbits.
_FEW_WORDS, _MOST_FEW = 100, 3
"""The parameter `few` holds at this many words, reverse complements included.

The smaller the code, the more often few orbits win. So their share is inversely proportional to the words, up
to three times `few`.
"""
_STEPS_BEFORE_PAIRS = 150
"""Pairs get no work before this step. They pay only once a single group can have a good part of a second."""
_PATIENCE = 0.2
"""A pool of orbits is kept while a pair that fits is expected within this share of all work so far."""

# The work of the Python around the kernels.
_EXPLORE_WORK, _NEW_POOL_WORK = 60_000, 40_000
"""The work of a turn that draws a group for the race or for a pool, beside the sampler's own."""


class OrbitSearch(RaceOfGroups):
    """The solver `orbit`. It draws symmetry groups, and searches for large unions of their orbits."""

    packer: DensePacker

    def __init__(
        self, instance: Instance, parameters: Parameters, seed: int, keep: Code | None = None
    ) -> None:
        """Prepares a search of `instance` whose random choices follow from `seed`.

        Every code that it finds holds the words of `keep`, if that is given. `parameters` holds the user's
        settings.
        """
        packer = DensePacker(instance, Code.empty(instance.n) if keep is None else keep)
        super().__init__(instance, parameters, seed, packer, _PACE)
        self.methods = MethodChoice(packer.space)
        self.polisher = polishing.Polisher(packer)
        self.near_misses = near_misses.NearMisses(packer)
        self.pairs = PairSearch(instance)
        self._steps_before_pairs = _STEPS_BEFORE_PAIRS

    @property
    def tasks(self) -> dict[str, Task]:
        """The tasks of every race and this solver's own three, by name."""
        return super().tasks | {"polish": self._polish, "few": self._few, "pairs": self._pairs}

    def offer(self, code: Code) -> None:
        """Takes the valid `code` as the best so far, if it is larger than the present one.

        If `code.recipe` records symmetries of the code, as when it comes from a neighbouring instance, their
        group may also join those that compete for the search's work.
        """
        has_group = code.recipe is not None and code.recipe.symmetries
        if has_group and self.is_new(code) and len(code) <= polishing.LARGEST_POLISHED:
            packing = self.packer.packing_from(code, self.parameters.max_order)
            if packing.group.order > 2:  # A base group has one or two elements, and is in the race anyway.
                self.race.enter(packing)
        super().offer(code)

    def turn(self, random: Random, rng: Rng) -> int:
        """Does a turn of the task that is furthest behind, which may enlarge the best code. Returns the work.

        The very first turn packs orbits of the smallest allowed group instead, so that there is a code.
        `random` and `rng` make the random choices of Python code and of kernels.
        """
        if not self.race.classes:
            return self._adopt(random, rng, Packing(base_group(self.instance)))
        return super().turn(random, rng)

    @property
    def _words(self) -> int:
        """Returns the number of words in the best code, counting their reverse complements too under RC."""
        return self.size << self.instance.rc

    def shares(self) -> dict[str, float]:
        """Returns the names of the tasks that can help now, each with its relative share of the work."""
        explore, polish, few = self.parameters.explore, self.parameters.polish, self.parameters.few
        shares = {"explore": explore, "deepen": 1 - explore - polish, "polish": polish}
        if self.reach < self.size:
            shares["polish"] *= _OFFERED_POLISH_FACTOR
        if len(self.keep):  # Kept words have no symmetry, so no new group can serve.
            del shares["explore"]
        else:
            shares["whole"] = _WHOLE_SHARE
        if self.size > polishing.LARGEST_POLISHED:
            del shares["polish"]
        is_small = 0 < self._words < near_misses.MOST_WORDS
        if few and is_small and "explore" in shares and not self.instance.max_run:
            shares["few"] = few * min(_MOST_FEW, _FEW_WORDS / self._words)
            if self.steps > self._steps_before_pairs:
                # The second factor keeps pairs from catching up on the steps before they began.
                shares["pairs"] = min(few, shares["few"]) * (1 - self._steps_before_pairs / self.steps)
        return shares

    def new_packing(self, random: Random, rng: Rng) -> TurnResult:
        """Draws a new group, or varies a good one. Returns a packing of it with no orbits yet, and the work.

        The packing is None if the draw fails or the group is not worth a try. `random` and `rng` make the
        random choices of Python code and of kernels.
        """
        words, max_order = max(_LEAST_WORDS, self._words), self.parameters.max_order
        sampler = GroupSampler(random, rng, self.instance, min(max_order, _MOST_ORDER_PER_WORD * words))
        if random.random() < _VARIED:
            group = sampler.varied(self.race.choose_leader(random, _VARIED_TOLERANCE).group)
        else:
            group = sampler.fresh()
        work = sampler.work + _EXPLORE_WORK
        if group is None:
            return TurnResult(None, work)
        is_large_enough = _MOST_WORDS_PER_ELEMENT * group.order >= min(words, max_order)
        is_worth_a_try = is_large_enough or random.random() < self._chance_of_class(group)
        return TurnResult(Packing(group) if is_worth_a_try else None, work)

    def _chance_of_class(self, group: Group) -> float:
        """Returns the chance with which to try a small `group`, by how well groups of like order have done.

        It is 1 for a class that has not been tried.
        """
        if (best := self.race.best_of_class(group)) is None:
            return 1.0
        return _LEAST_CLASS_CHANCE + _CLASS_CHANCE_RANGE * self.race.promise(best.size, _CLASS_TOLERANCE)

    def improve(self, random: Random, rng: Rng, packing: Packing, budget: int) -> int:
        """Spends about `budget` work on enlarging `packing` in place, and returns the work spent.

        A method that succeeds is credited, so that it is chosen more often. `random` and `rng` make the
        random choices of Python code and of kernels.
        """
        method, before = self.methods.choose(random, packing), packing.size
        work = self.packer.enlarge(random, rng, packing, method, self.parameters.temperature, budget)
        if packing.size > before:
            self.methods.credit(method, packing)
        return work

    def _polish(self, random: Random, rng: Rng) -> int:
        """Searches on from the best code or one nearly as large, mostly under a subgroup. Returns the work.

        A larger code becomes the solver's best. `random` and `rng` make the random choices of Python code and
        of kernels.
        """
        leader = self.race.choose_leader(random, _RIVAL_TOLERANCE)
        is_close = leader.size >= _RIVAL_LEAST_SHARE * self.size
        rival = leader if is_close and random.random() < _RIVAL_CHANCE else None
        self.code, work = self.polisher.turn(random, rng, self.code, rival, self._polishing_budget())
        return work

    def _few(self, random: Random, rng: Rng) -> int:
        """Tries to pass the best code by changing letters until a few orbits fit. Returns the work.

        A code that it finds enters the race, and becomes the solver's best if it is larger. `random` and
        `rng` make the random choices of Python code and of kernels.
        """
        packing, work = self.near_misses.turn(random, rng, self.size, self.parameters.max_order)
        return work + self._adopt(random, rng, packing)

    def _pairs(self, random: Random, rng: Rng) -> int:
        """Tries to pass the best code with two full orbits, among many random ones. Returns the work.

        If the search for pairs has no suitable group, the turn only draws one for it. A pair that fits enters
        the race, and becomes the solver's best code if it is larger. `random` and `rng` make the random
        choices of Python code and of kernels.
        """
        if not self.pairs.has_group(self._words):
            sampler = GroupSampler(random, rng, self.instance, min(self.parameters.max_order, self._words))
            if group := sampler.fresh():
                self.pairs.start(group)
            return sampler.work + _NEW_POOL_WORK
        packing, work = self.pairs.turn(rng, int(_PATIENCE * self.work_so_far))
        return work + self._adopt(random, rng, packing)

    def _adopt(self, random: Random, rng: Rng, packing: Packing | None) -> int:
        """Tries briefly to add orbits to the new `packing`, in place, and enters it in the race.

        Its code becomes the solver's best if it is larger. `random` and `rng` make the random choices of
        Python code and of kernels. Returns the work, which is 0 if `packing` is None.
        """
        if packing is None:
            return 0
        work = self.enlarge(random, rng, packing, MILLISECOND)
        self.race.enter(packing)
        return work

    def _polishing_budget(self) -> int:
        """Returns the work allowed to a turn of polishing, which grows as the root of all work so far."""
        return min(LONGEST_TURN, isqrt(self.work_so_far * MILLISECOND // _POLISHING_DIVISOR) + MILLISECOND)

    def branch(self, seed: int) -> None:
        """Gives a copy of the search the new `seed`, and starts its search for codes of two orbits at once.

        Several workers together reach the age at which pairs pay long before any one of them does.
        """
        super().branch(seed)
        self._steps_before_pairs, self.pairs = 0, PairSearch(self.instance)
        shares = self.shares()
        if "pairs" in shares:
            level = int(self.spent.get("deepen", 0) * shares["pairs"] / shares["deepen"])
            self.spent = self.spent | {"pairs": level}

    def save(self) -> State:
        """Returns all that `restore` needs to go on with the search, for a checkpoint."""
        return super().save() | {
            "methods": self.methods.save(),
            "polish": self.polisher.save(),
            "plans": self.near_misses.save(),  # Checkpoints keep this old word for layouts.
            "pairs": self.pairs.save(),
        }

    def restore(self, state: State) -> None:
        """Takes up the search for which `save`, of this or an earlier release, gave `state`."""
        super().restore(state)
        # Up to version 0.2, the race held the record of the methods.
        self.methods.restore(state["methods"] if "methods" in state else state["race"]["reach"])
        self.polisher.restore(state["polish"])
        if "plans" in state:
            self.near_misses.restore(state["plans"])
        else:
            # A checkpoint of version 0.1 lacks two tasks. They start level, and do not catch up on lost work.
            self.spent = self.spent | dict.fromkeys(("few", "pairs"), self.spent["deepen"])
        self.pairs.restore(state.get("pairs"))

    @classmethod
    def warm_up(cls) -> None:
        """Compiles or loads every kernel that a step may call, by running each part on a small instance."""
        instance = Instance.of(10, 5, rc=True)
        sampler = GroupSampler(Random(0), seeded(0), instance, 64)
        for _ in range(100):  # So many draws reach every family of groups.
            sampler.fresh()
            sampler.solvable(12)
        few = near_misses.NearMisses(DensePacker(instance, Code.empty(instance.n)))
        for seed in range(20):
            few.turn(Random(seed), seeded(0), size=8, max_order=64)
        pairs = PairSearch(instance)
        pairs.start(base_group(instance))
        pairs.turn(seeded(0), patience=0)
        polishing.warm_up()
        small = Instance.of(4, 2, rc=True)  # With RC the base group is not trivial.
        whole_graph.warm_up(DensePacker(small, Code.empty(small.n)), base_group(small))

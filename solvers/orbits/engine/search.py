"""The search that `orbit` and `graph` both are: a race of groups, each with a union of its orbits.

Each turn does one task, namely the one that is furthest behind its share of the work. A solver may add tasks
to these three.

| Task | Does |
|---|---|
| explore | Puts a new packing on trial: it is enlarged in rounds for as long as it keeps up with its peers |
| deepen | Searches further under the group of a leader of the race |
| whole | Runs an iterated local search on all orbits of a leader's group, if they are few enough |
"""

from abc import abstractmethod
from collections.abc import Callable
from random import Random
from typing import Any, ClassVar

from solvers.codes.code import Code
from solvers.codes.instance import Instance
from solvers.interface.checkpoint import State
from solvers.interface.solver import MOST_WORDS_IN_A_LESSON, Lesson
from solvers.interface.turns import TurnBasedSolver
from solvers.kernels.rng import Rng
from solvers.kernels.work import MILLISECOND, STEP_WORK
from solvers.orbits.engine.packer import Packer
from solvers.orbits.engine.packing import Packing
from solvers.orbits.engine.race import Pace, Race
from solvers.orbits.engine.turn_result import TurnResult
from solvers.orbits.engine.whole_graph import WholeGraphSearch

Task = Callable[[Random, Rng], int]
"""Does one turn with the given generators, and returns its work."""

LONGEST_TURN = 80 * MILLISECOND
"""The largest budget of a turn, which keeps a step well under a second."""
_FIRST_ROUND, _FIRST_ROUND_PER_ELEMENT = MILLISECOND // 7, 1000
"""The budget of a new packing's first round: in all, and for each element of its group.

Most groups are of no use, and show it at once, so many short trials beat a few long ones.
"""
_ROUND_GROWTH = 3
"""Each round has this many times the budget of the one before."""
_ROUND_TOLERANCE = 0.5
"""A packing that lacks this share of the best size goes on to another round e times less often.

From the third round on the share is divided by the number of earlier rounds, as the packing has had more
time.
"""
_SHORTEST_DEEPENING, _DEEPENING_DIVISOR = 3 * MILLISECOND, 3
"""A leader gets a third of the work that it has had, and at least 3 ms. So its searches lengthen steadily."""
_CODE_WORK, _CODE_WORK_PER_WORD = 100_000, 30
"""The work of turning a packing into a code: in all, and for each word."""


class RaceOfGroups(TurnBasedSolver):
    """A base for solvers that search for a large union of orbits under many groups at once."""

    packing_type: ClassVar[type[Packing]] = Packing
    """The kind of packing that the solver's packer enlarges."""

    def __init__(self, instance: Instance, parameters: Any, seed: int, packer: Packer, pace: Pace) -> None:
        """Prepares a race of groups on `instance`, whose random choices follow from `seed`.

        `parameters` are the solver's settings, and `pace` those of the race. `packer` finds the orbits that
        fit, and every code holds the words that it keeps.
        """
        super().__init__(instance, parameters, seed, packer.keep)
        self.packer = packer
        self.race = Race(pace)
        self.whole_graph = WholeGraphSearch(packer)
        self.on_trial: Packing | None = None
        """The new packing that is being worked on, if any. It is not in the race yet."""
        self.round = 0
        """The number of rounds that it has had."""
        self.spent: dict[str, int] = {}
        """The work that each task has had so far."""

    @property
    def tasks(self) -> dict[str, Task]:
        """The solver's tasks, by name.

        They are not kept in an attribute. The solver would then refer to itself, and its large arrays would
        outlast each slice until Python next collected its cycles.
        """
        return {"explore": self._explore, "deepen": self._deepen, "whole": self._whole}

    @abstractmethod
    def shares(self) -> dict[str, float]:
        """Returns the names of the tasks that can help now, each with its relative share of the work."""

    @abstractmethod
    def new_packing(self, random: Random, rng: Rng) -> TurnResult:
        """Returns a group with some or no orbits to try next, or None if the draw fails, and the draw's work.

        `random` and `rng` make the random choices of Python code and of kernels.
        """

    @abstractmethod
    def improve(self, random: Random, rng: Rng, packing: Packing, budget: int) -> int:
        """Tries to enlarge `packing` in place, and returns the work.

        The packing stays valid and never shrinks. The work is about `budget`, or the least that is useful.
        `random` and `rng` make the random choices of Python code and of kernels.
        """

    @property
    def reach(self) -> int:
        """The most words that any group in the race or on trial has reached so far, plus the kept words."""
        return max(self.race.size, self.on_trial.size if self.on_trial else 0) + len(self.keep)

    def turn(self, random: Random, rng: Rng) -> int:
        """Does a turn of the task furthest behind its share of the total work. Returns the turn's work.

        The tasks, such as trying new groups or searching on under good ones, are those that `shares` names.
        The turn may enlarge the best code. `random` and `rng` make the random choices of Python code and of
        kernels.
        """
        shares = self.shares()
        if not self.whole_graph.is_due(self.work_so_far):
            shares.pop("whole", None)
        task = min(shares, key=lambda task: self.spent.get(task, 0) / shares[task])
        work = self.tasks[task](random, rng)
        self.spent[task] = self.spent.get(task, 0) + work
        return work

    @property
    def work_so_far(self) -> int:
        """The work that the solver has done, estimated as STEP_WORK for each step that it has begun."""
        return self.steps * STEP_WORK

    def _explore(self, random: Random, rng: Rng) -> int:
        """Searches under a new group, or the one still on trial, for up to a step. Returns the work.

        The search goes in rounds of growing length. When the group falls behind or has had all its rounds,
        its code enters the race. A code that is the largest so far becomes the solver's best. `random` and
        `rng` make the random choices of Python code and of kernels. A step is STEP_WORK units of work, about
        20 ms.
        """
        work = 0
        if self.on_trial is None:
            (self.on_trial, work), self.round = self.new_packing(random, rng), 0
        while (packing := self.on_trial) and work < STEP_WORK:
            first_budget = _FIRST_ROUND + _FIRST_ROUND_PER_ELEMENT * packing.group.order
            was_being_built = packing.is_being_built
            work += self.enlarge(random, rng, packing, first_budget * _ROUND_GROWTH**self.round)
            if not was_being_built and not self._passes_round(random, packing):
                self.race.enter(packing)
                self.on_trial = None
        return work

    def _passes_round(self, random: Random, packing: Packing) -> bool:
        """Counts the round of search that the new `packing` has had, and returns whether it gets another.

        It does if it has rounds left, and keeps up with the best size and with similar groups at that round.
        `random` decides close cases. Its size is recorded for later comparisons.
        """
        hopeless = random.random() > self.race.promise(packing.size, _ROUND_TOLERANCE / max(1, self.round))
        # `promotes` also records the size for later peers, so it is asked even of a hopeless packing.
        promoted = self.race.promotes(random, packing, self.round)
        self.round += 1
        return promoted and not hopeless and self.round < self.race.pace.rounds

    def _deepen(self, random: Random, rng: Rng) -> int:
        """Gives one of the race's largest codes a longer search under its own group. Returns the work.

        It is ranked again, and becomes the solver's best code if it is larger. `random` and `rng` make the
        random choices of Python code and of kernels.
        """
        packing = self.race.choose_to_deepen(random)
        budget = min(LONGEST_TURN, max(packing.work // _DEEPENING_DIVISOR, _SHORTEST_DEEPENING))
        work = self.enlarge(random, rng, packing, budget)
        self.race.enter(packing)
        return work

    def _whole(self, random: Random, rng: Rng) -> int:
        """Goes on with a local search among all orbits of one of the race's best groups. Returns the work.

        A larger code under that group enters the race, and becomes the solver's best if it is the largest.
        `random` and `rng` make the random choices of Python code and of kernels.
        """
        packing, work = self.whole_graph.turn(random, rng, self.race, self.work_so_far)
        if packing:
            self.race.enter(packing)
            work += self.take_if_best(packing)
        return work

    def enlarge(self, random: Random, rng: Rng, packing: Packing, budget: int) -> int:
        """Spends about `budget` work on enlarging `packing` in place, and returns the work spent.

        Its tallies of work are updated, and its code becomes the solver's best if it is larger. `random` and
        `rng` make the random choices of Python code and of kernels.
        """
        before = packing.size
        work = self.improve(random, rng, packing, budget)
        packing.note_search(before, work)
        return work + self.take_if_best(packing)

    def take_if_best(self, packing: Packing) -> int:
        """Makes the code of `packing` the solver's best if it is larger. Returns the work, or else 0."""
        if packing.size + len(self.keep) <= self.size:
            return 0
        self.code = self.packer.code_of(packing)
        return _CODE_WORK + _CODE_WORK_PER_WORD * self.size

    def is_new(self, code: Code) -> bool:
        """Returns whether an offered `code` is larger than the best one and than every code in the race.

        The race is ahead of the best code only if `learn` has already brought it that code's orbits.
        """
        return len(code) > max(self.size, self.reach)

    def branch(self, seed: int) -> None:
        """Turns a restored copy of a search into an independent one, whose random choices follow from `seed`.

        It drops the group on trial and the search among all orbits of a group, since the original goes on
        with those.
        """
        super().branch(seed)
        self.on_trial = None
        self.whole_graph.give_up()

    def lessons(self) -> list[Lesson]:
        """Returns what other searches can learn: the best group and orbits of each class of groups.

        One with more than MOST_WORDS_IN_A_LESSON orbits is left out.
        """
        return [
            Lesson(f"class {number}", best.size, self.packing_type(best.group, best.orbits, best.size).save())
            for number, (best, *_) in self.race.classes.items()
            if len(best.orbits) <= MOST_WORDS_IN_A_LESSON
        ]

    def learn(self, lesson: Lesson) -> None:
        """Enters in the race the group and orbits of `lesson`, which `lessons` of another search gave."""
        self.race.enter(self.packing_type.restore(lesson.content))

    def save(self) -> State:
        """Returns all that `restore` needs to go on with the race, for a checkpoint."""
        return super().save() | {
            "race": self.race.save(),
            "on_trial": self.on_trial and self.on_trial.save(),
            "round": self.round,
            "whole_graph": self.whole_graph.save(),
            "spent": self.spent,
        }

    def restore(self, state: State) -> None:
        """Takes up the race for which `save` gave `state`. Up to version 0.2, that had fewer entries."""
        super().restore(state)
        self.race.restore(state["race"], self.packing_type.restore)
        self.on_trial = state.get("on_trial") and self.packing_type.restore(state["on_trial"])
        self.round, self.spent = state.get("round", 0), state["spent"]
        if "whole_graph" in state:
            self.whole_graph.restore(state["whole_graph"])

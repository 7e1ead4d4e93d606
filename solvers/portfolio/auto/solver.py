"""The solver `auto`, an algorithm portfolio.

It shares its steps among the other solvers, its members, by how well each is doing. Before a member takes a
step, it is offered the best code that any of them has found.
"""

from dataclasses import asdict
from math import exp, sqrt

from solvers.codes.code import Code, CountedCode
from solvers.codes.errors import RequestError
from solvers.codes.instance import Instance
from solvers.codes.patching import patched
from solvers.interface import registry
from solvers.interface.checkpoint import State
from solvers.interface.solver import Lesson, Solver, search_limit_with
from solvers.interface.turns import TurnBasedSolver
from solvers.portfolio.auto.climbing import Climb
from solvers.portfolio.auto.filtering import filtered
from solvers.portfolio.auto.parameters import Parameters

_LARGEST_CODE = {"sa": 5_000, "vns": 20_000}
"""The size of code past which a member gets no more steps.

These solvers search one word at a time, at a cost that grows with the code, and do not pay past these sizes.
"""
_FLOOR = {"orbit": 0.06, "linear": 0.2}
"""The fraction of its weight that a member keeps when far behind.

It keeps some because one lucky find can double its code.
"""
_TOLERANCE = 0.25
"""The lag, as a fraction of the best size, at which a member's share above the floor falls by a factor e.

A smaller value gives more steps to the member that is ahead, and a larger one more to the others.
"""
_LINEAR_IN_FULL = 128
"""The size of code from which `linear` has its full weight.

Small additive codes are soon all seen, so below this size its weight shrinks with the square root of the
size.
"""
_BONUS = 0.3
"""The most that one improvement adds to a member's payoff. More would follow a run of luck for longer."""
_BONUS_DECAY = 0.7
"""The fraction of a member's payoff that is left after each of its steps.

So a bonus lasts for a few steps.
"""
_BONUS_WEIGHT_EXPONENT = 0.25
"""A payoff is multiplied by the member's weight to this power.

With 1, a member of small weight would gain next to nothing by improving. With 0, weights would not matter.
"""
_FULL_GAIN = 0.02
"""An improvement by this fraction earns the whole bonus. One word more in thousands earns next to none."""
_STEPS_BEFORE_UNFILTERED = 10
"""Under filters, `graph` has this many steps alone.

It may be enough, and the others take a minute to compile.
"""
_IDLE = 1e-9
"""The share of a member that runs only if no other can. It is not 0, so that the shares never add up to 0."""
_IDLE_CREDIT = -1e9
"""The credit that an idle member counts as having when the next is chosen. It is below any real credit."""
_SAVED = ("code", "finder", "steps", "credit", "payoff")
"""The attributes that a checkpoint holds under their own names, which therefore cannot change."""


class Portfolio(Solver):
    """A solver that gives each step to one of the other solvers, and keeps the best code that they find.

    Attributes
    ----------
    weights
        The weight of each solver that can serve this search, by name.
    code, finder
        The best code so far, and the name of the member that found it, or None if it was offered.
    members
        The solvers that exist at present, by name. Each is created when it is first given a step.
    credit
        For each member, the steps that it is owed: its shares so far, less the steps that it has had.
    payoff
        For each member, what is left of the bonuses for its recent improvements.
    filtered_sizes
        For each member that ignores the filters, the most words of one of its codes that passed them.
    """

    counts = True

    def __init__(
        self, instance: Instance, parameters: Parameters, seed: int, keep: Code | None = None
    ) -> None:
        """Sets up a search of `instance` by several solvers, whose codes hold all words of `keep`, if any.

        `parameters` gives each solver's weight, and those take part that have a weight above 0 and can do
        this search. `seed` decides all random choices.

        Raises RequestError if no solver is left.
        """
        super().__init__(instance, parameters, seed, keep)
        self.weights = {
            name: weight
            for name, weight in asdict(parameters).items()
            if weight
            and name in registry.parts(registry.DEFAULT_SOLVER, instance)
            and (registry.SOLVERS[name].serves_keep or not len(self.keep))
        }
        if not self.weights:
            task = "keep given words" if len(self.keep) else f"search {instance}"
            able = "orbit" if instance.is_plain_hamming else registry.GENERAL_SOLVER
            raise RequestError(f"no solver left in auto can {task}; give {able} a weight above 0")
        counts = any(registry.SOLVERS[name].counts for name in self.weights)
        self.limit = search_limit_with(instance, self.keep, counts)
        self.code = self.keep
        self.finder: str | None = None
        self.members: dict[str, Solver] = {}
        self.steps = 0
        self.credit = dict.fromkeys(self.weights, 0.0)
        self.payoff = dict.fromkeys(self.weights, 0.0)
        self.filtered_sizes: dict[str, int] = {}
        self.climb = Climb()

    def step(self) -> None:
        """Lets one of the portfolio's solvers take a step: the one furthest behind its due share of steps.

        If it finds a larger code, that becomes the best code, and the solver's share grows for a while.
        Nothing happens if the search is finished.
        """
        if self.finished:
            return
        name = self._next_member()
        # The step's number is part of the seed, so a member that is created again does not repeat itself.
        member = self.members.get(name) or self._create_member(name, self.seed + (self.steps << 64))
        found = self._step_unfiltered(name) if member.instance != self.instance else self._step_member(member)
        self.steps += 1
        self.payoff[name] *= _BONUS_DECAY
        if found is not None and found.size > self.size:
            gain = found.size / max(self.size, 1) - 1
            self.payoff[name] += _BONUS * min(1.0, gain / _FULL_GAIN)
            self.climb.note_gain(self.steps - 1, self.size)
            self.offer(found)
            self.finder = name

    def _step_member(self, member: Solver) -> Code | None:
        """Offers `member` the best code so far, and lets it take one step.

        Returns the member's code if that is now larger than the best, and otherwise None. A code from `vns`,
        `sa` or `ea` gets the best code's recipe, with lists of the words to add and to drop, if the two codes
        differ in few words.

        A member is one of the solvers among which the portfolio shares its steps. A recipe is a short
        description, by cosets or symmetries, from which a code's words can be rebuilt.
        """
        member.offer(self.code)
        member.step()
        if member.size <= self.size:
            return None
        return (
            member.best() if isinstance(member, TurnBasedSolver) else patched(member.best(), self.code.recipe)
        )

    def _step_unfiltered(self, name: str) -> Code | None:
        """Lets the member `name`, which searches without the instance's filters, take one step.

        If its own code grew, returns the part of it that passes the filters, which may be smaller than the
        best, and raises `filtered_sizes[name]` to that part's size if it was lower. Otherwise returns None.

        A member is one of the solvers among which the portfolio shares its steps. The filters are the
        instance's forbidden motifs and its longest stem.
        """
        member, before = self.members[name], self.members[name].size
        member.step()
        if member.size == before:
            return None
        found = filtered(self.instance, member.best(), self.keep)
        self.filtered_sizes[name] = max(found.size, self.filtered_sizes.get(name, 0))
        return found

    def _next_member(self) -> str:
        """Returns the name of the member that takes the next step, by smooth weighted round robin.

        A member's entry in `credit` is the number of steps that it is owed. The call adds to each entry the
        fraction of all steps that the member deserves at present. The member that is owed most is chosen, and
        its entry falls by 1. Idle members are passed over while any other can run.

        A member is one of the solvers among which the portfolio shares its steps.
        """
        shares = {name: self._share(name) for name in self.weights}
        total = sum(shares.values())
        for name, share in shares.items():
            self.credit[name] += share / total
        owed = {
            name: credit if shares[name] > _IDLE else _IDLE_CREDIT for name, credit in self.credit.items()
        }
        chosen = max(owed, key=lambda name: owed[name])
        self.credit[chosen] -= 1
        return chosen

    def _share(self, name: str) -> float:
        """Returns the present claim of the member `name` on the steps, which counts relative to the others'.

        That is its weight, scaled down while its own codes lag, plus a bonus for its recent improvements. A
        member is one of the solvers among which the portfolio shares its steps.
        """
        weight, member = self.weights[name], self.members.get(name)
        if self._is_idle(name):
            return _IDLE * min(weight, 1.0)
        if name == "linear" and member:
            weight *= min(1.0, sqrt(max(self.size, 1) / _LINEAR_IN_FULL))
        if isinstance(member, TurnBasedSolver):
            weight *= self._lag_factor(name, member)
        return weight + self.payoff[name] * self.weights[name] ** _BONUS_WEIGHT_EXPONENT

    def _is_idle(self, name: str) -> bool:
        """Returns whether the member `name` should get steps only if no other member can use them.

        That is so if it has finished, if the best code has too many words for it, or if the best code is a
        `CountedCode`, whose words are not listed, and the member needs a list. It is also so in the
        portfolio's first _STEPS_BEFORE_UNFILTERED steps, if the member cannot observe the instance's filters
        on motifs or stems.

        A member is one of the solvers among which the portfolio shares its steps.
        """
        member = self.members.get(name)
        cannot_count = isinstance(self.code, CountedCode) and not registry.SOLVERS[name].counts
        too_early = self._ignores_filters(name) and self.steps < _STEPS_BEFORE_UNFILTERED
        is_finished = member is not None and member.finished
        too_large = self.size > _LARGEST_CODE.get(name, self.size)
        return cannot_count or too_early or is_finished or too_large

    def _lag_factor(self, name: str, member: TurnBasedSolver) -> float:
        """Returns the factor by which to scale the weight of the solver `member`, which is called `name`.

        The weight sets its share of the portfolio's steps. The factor is a constant for that solver plus a
        term that is 1 if it has reached the size of the portfolio's best code by itself, and falls
        exponentially as it lags. A member that has had few steps is judged more mildly.
        """
        tolerance = _TOLERANCE + 1 / (1 + member.steps)
        reach = self.filtered_sizes.get(name, 0) if self._ignores_filters(name) else member.reach
        return _FLOOR.get(name, 1.0) + exp((reach / max(self.size, 1) - 1) / tolerance)

    def _ignores_filters(self, name: str) -> bool:
        """Returns whether the instance has motif or stem filters that the member `name` cannot observe."""
        return self.instance.has_filters and not registry.SOLVERS[name].serves_any_instance

    def _create_member(self, name: str, seed: int) -> Solver:
        """Creates the solver `name` with `seed` and default parameters, adds it to `members` and returns it.

        A solver that cannot observe the filters is given the instance without them.
        """
        instance = self.instance.without_filters() if self._ignores_filters(name) else self.instance
        self.members[name] = registry.create(name, instance, seed=seed, keep=self.keep)
        return self.members[name]

    @property
    def size(self) -> int:
        """The number of words in the best code so far."""
        return self.code.size

    @property
    def origin(self) -> str | None:
        """The name of the portfolio's solver that found the best code, or None if it came from outside."""
        return self.finder

    def best(self) -> Code:
        """Returns the largest code found or offered so far."""
        return self.code

    def offer(self, code: Code) -> None:
        """Takes the valid `code` as the best if it is larger than the best so far.

        Any of the solvers `vns`, `sa` and `ea` whose own code is smaller is then dropped, to start afresh at
        its next step.
        """
        if code.size > self.size:
            self.code, self.finder = code, None
            # A solver of the paper has only its code to remember, so once overtaken it starts afresh.
            self.members = {
                name: member
                for name, member in self.members.items()
                if isinstance(member, TurnBasedSolver) or member.size >= code.size
            }

    @property
    def divisible(self) -> bool:
        """Whether copies of the search, run in parallel with different seeds, would find more than one alone.

        They would not while the code is growing in frequent small gains, nor while the member that matters
        most would itself gain nothing from copies. That is the only member, or else the one that found the
        best code.

        A member is one of the solvers among which the portfolio shares its steps.
        """
        foremost = [
            each for name, each in self.members.items() if len(self.members) == 1 or name == self.finder
        ]
        return not self.climb.goes_on(self.steps, self.size) and all(each.divisible for each in foremost)

    def branch(self, seed: int) -> None:
        """Gives the portfolio and its solvers the new `seed`, so that copies of one search go different ways.

        The solvers `vns`, `sa` and `ea` hold the state of their random generators, so they are dropped and
        start afresh at their next step. The best code stays.
        """
        super().branch(seed)
        self.members = {
            name: each for name, each in self.members.items() if isinstance(each, TurnBasedSolver)
        }
        for member in self.members.values():
            member.branch(seed)

    def lessons(self) -> list[Lesson]:
        """Returns the lessons of all members, with the member's name and a colon before each topic.

        A member is one of the solvers among which the portfolio shares its steps. A lesson is a finding that
        one search passes to others of the same instance, with a topic and a merit that ranks it.
        """
        return [
            lesson._replace(topic=f"{name}:{lesson.topic}")
            for name, member in self.members.items()
            for lesson in member.lessons()
        ]

    def learn(self, lesson: Lesson) -> None:
        """Passes `lesson`, another search's finding, to the member that its topic names, if that has begun.

        A member is one of the solvers among which the portfolio shares its steps.
        """
        name, _, topic = lesson.topic.partition(":")
        if name in self.members:
            self.members[name].learn(lesson._replace(topic=topic))

    def save(self) -> State:
        """Returns the portfolio's own state, together with the seed and the state of each member."""
        members = {name: {"seed": each.seed, "state": each.save()} for name, each in self.members.items()}
        return {name: getattr(self, name) for name in _SAVED} | {
            "members": members,
            "filtered": self.filtered_sizes,
            **self.climb.save(),
        }

    def restore(self, state: State) -> None:
        """Continues from a `state` that `save` returned, and creates and restores each member in it."""
        for name in _SAVED:
            setattr(self, name, state[name])
        self.filtered_sizes = state.get("filtered", {})
        self.climb.restore(state)
        self.members = {}
        for name, saved in state["members"].items():
            self._create_member(name, saved["seed"]).restore(saved["state"])

    @classmethod
    def warm_up(cls) -> None:
        """Compiles, or loads from the cache, the kernels of every solver that can be a member."""
        for name in asdict(Parameters()):
            registry.warm_up(name)

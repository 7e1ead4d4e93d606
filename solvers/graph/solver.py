"""`graph`: races codes under the few symmetries that any metric keeps, and improves them by tabu search."""

from math import comb
from random import Random

import numpy as np

from solvers.checkpoint import State
from solvers.code import Code
from solvers.edit.filters import admitted
from solvers.graph.entrant import Entrant
from solvers.graph.improver import Improver
from solvers.graph.kit import Kit
from solvers.graph.lexicode import Cursor
from solvers.graph.parameters import Parameters
from solvers.graph.race import Race
from solvers.graph.symmetry import TRIVIAL, group_of, leaders_of, orbit_words, subgroups, symmetries_of
from solvers.instance import MAX_WORDS, Instance
from solvers.kernels.rng import Rng, seeded
from solvers.turns import TurnBasedSolver
from solvers.words import without


class GraphSearch(TurnBasedSolver):
    """Kept words need only keep their distance. Given `candidates`, no other word is added."""

    def __init__(
        self,
        instance: Instance,
        parameters: Parameters,
        seed: int,
        keep: Code | None = None,
        candidates: Code | None = None,
    ) -> None:
        super().__init__(instance, parameters, seed, keep)
        kept = self.keep.packed
        # The upper bound is on admitted words, which kept ones need not be.
        self.limit = min(self.limit + int((~admitted(instance, kept)).sum()), MAX_WORDS)
        self.improver = Improver(instance, parameters, len(kept), self.limit)
        self.kit = None if candidates is None else Kit(self.improver, kept, candidates.packed)
        self.symmetries = TRIVIAL if len(kept) or self.kit else group_of(instance)
        groups = [group for group in subgroups(self.symmetries) if len(group) <= parameters.max_order]
        lexicodes = self.improver.has_balls and not self.kit and _lexicodes_pay(instance)
        self.race = Race(instance.n, groups, kept, parameters.explore, lexicodes)

    def turn(self, random: Random, rng: Rng) -> int:
        if self.kit:
            entrant, work = self.kit.entrant, self.kit.turn(random, rng)
        else:
            entrant = self.race.next_entrant(random)
            size = entrant.size
            work = self.improver.turn(entrant, random, rng)
            self.race.record(entrant, work, entrant.size > size, random)
        if entrant.size > self.size:
            words = orbit_words(entrant.leaders, self.instance.n, entrant.group)
            self.code = Code(self.instance.n, words[:MAX_WORDS])
        return work

    @property
    def reach(self) -> int:
        return self.size

    @property
    def finished(self) -> bool:
        return super().finished or (self.kit is not None and self.kit.finished)

    def offer(self, code: Code) -> None:
        """The code joins the race under all the symmetry that it has."""
        if len(code) <= self.size:
            return
        self.code, kept = code, self.keep.packed
        group = symmetries_of(code.packed, code.n, self.symmetries)
        leaders = np.concatenate([kept, without(leaders_of(code.packed, code.n, group), kept)])
        if self.kit:
            self.kit.entrant = Entrant(group, leaders, len(code))
        else:
            self.race.enter(Entrant(group, leaders, len(code)))

    def save(self) -> State:
        return super().save() | {"search": (self.kit or self.race).save()}

    def restore(self, state: State) -> None:
        super().restore(state)
        (self.kit or self.race).restore(state["search"])

    @classmethod
    def warm_up(cls) -> None:
        instance, random, rng = Instance.of(8, 3, gc=(0, 8), metric="levenshtein"), Random(0), seeded(0)
        improver = Improver(instance, Parameters(), 0, MAX_WORDS)
        entrant = Entrant(
            subgroups(group_of(instance))[1], np.empty(0, np.uint64), 0, Cursor([0, 1, 2, 3]), letters=5
        )
        improver.survey(entrant, random, rng)
        improver.turn(entrant, random, rng)
        improver.walk(entrant, random, rng)


def _lexicodes_pay(instance: Instance) -> bool:
    n, radius = instance.n, instance.d - 1
    return comb(n, radius) * 3**radius <= (50_000 if n > 17 else 10_000_000)

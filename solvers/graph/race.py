"""Which code gets the next turn.

New codes are begun under each group in turn, and the larger get more work.
"""

from dataclasses import dataclass, field
from random import Random

import numpy as np

from solvers.checkpoint import State
from solvers.graph.entrant import Entrant
from solvers.graph.lexicode import Cursor
from solvers.graph.symmetry import TRIVIAL, Group, leaders_of, orbit_words, subgroups
from solvers.words import Packed
from solvers.work import MILLISECOND

_MOST_ENTRANTS = 12
_MOST_LEADERS = 200_000
"""Beyond the best code, entrants are dropped once they have this many leaders, to keep checkpoints small."""
_PATIENCE = 4
"""An entrant is stale once it has had this many times the work that its last gain took, and _LEAST_STALE."""
_LEAST_STALE = 300 * MILLISECOND
_TRIAL_WORK = 60 * MILLISECOND
"""What a new code gets after its lexicode, at least, before it has to compete."""


@dataclass
class Race:
    n: int
    groups: list[Group]
    keep: Packed
    explore: float
    lexicodes: bool
    entrants: list[Entrant] = field(default_factory=list)
    on_trial: Entrant | None = None
    trial_left: int = 0
    begun: int = 0
    explored: int = 0
    work: int = 0

    def next_entrant(self, random: Random) -> Entrant:
        if (self.on_trial is None and self.explored <= self.explore * self.work) or not (
            self.entrants or self.on_trial
        ):
            self.on_trial, self.trial_left = self._new_entrant(random), _TRIAL_WORK
        if self.on_trial and (
            self.begun <= 2 or self.explored <= self.explore * self.work or not self.entrants
        ):
            return self.on_trial
        ranked = sorted(self.entrants, key=lambda each: (-each.size, each.work))
        weights = [1 / (rank + 1) ** 1.5 / (8 if _is_stale(each) else 1) for rank, each in enumerate(ranked)]
        return random.choices(ranked, weights)[0]

    def record(self, entrant: Entrant, work: int, gained: bool, random: Random) -> None:
        was_stale = _is_stale(entrant)
        entrant.work += work
        self.work += work
        if gained:
            entrant.gained_at = entrant.work
        if entrant is self.on_trial:
            self.explored += work
            self.trial_left = max(_TRIAL_WORK, entrant.work) if entrant.cursor else self.trial_left - work
            if self.trial_left <= 0 or (self.begun == 2 and not entrant.cursor):
                self.on_trial = None
                self.enter(entrant)
        elif _is_stale(entrant) and not was_stale and entrant.group != TRIVIAL:
            group = random.choice([each for each in subgroups(entrant.group) if each != entrant.group])
            words = orbit_words(entrant.leaders, self.n, entrant.group)
            self.enter(Entrant(group, leaders_of(words, self.n, group), entrant.size))

    def enter(self, entrant: Entrant) -> None:
        ranked = sorted([entrant, *self.entrants], key=lambda each: -each.size)
        self.entrants, leaders = ranked[:1], 0
        for each in ranked[1:_MOST_ENTRANTS]:
            leaders += len(each.leaders)
            if leaders <= _MOST_LEADERS and sum(other.group == each.group for other in self.entrants) < 2:
                self.entrants.append(each)

    def _new_entrant(self, random: Random) -> Entrant:
        number, self.begun = self.begun, self.begun + 1
        if number < 2:
            group = TRIVIAL
        elif number < 1 + len(self.groups):
            group = sorted(
                self.groups, key=lambda each: abs(np.log2(len(each) / 5)) if each != TRIVIAL else 9
            )[number - 2]
        elif self.entrants and random.random() < 0.5:
            group = random.choice([each.group for each in self.entrants[:4]])
            group = group if len(group) <= max(map(len, self.groups)) else TRIVIAL
        else:
            group = random.choice(self.groups)
        digits = random.sample(range(4), 4) if group == TRIVIAL else [0, 1, 2, 3]
        cursor = (
            Cursor(digits)
            if self.lexicodes and number and (number <= len(self.groups) or group == TRIVIAL)
            else None
        )
        return Entrant(group, self.keep, len(self.keep), cursor)

    def save(self) -> State:
        entrants = {
            "entrants": [each.save() for each in self.entrants],
            "on_trial": self.on_trial and self.on_trial.save(),
        }
        return entrants | {name: getattr(self, name) for name in _SAVED}

    def restore(self, state: State) -> None:
        self.entrants = [Entrant.restored(each) for each in state["entrants"]]
        self.on_trial = state["on_trial"] and Entrant.restored(state["on_trial"])
        for name in _SAVED:
            setattr(self, name, state[name])


_SAVED = ("trial_left", "begun", "explored", "work")


def _is_stale(entrant: Entrant) -> bool:
    return entrant.work > _PATIENCE * entrant.gained_at + _LEAST_STALE

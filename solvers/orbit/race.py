"""The race of groups: many get a moment, and those that beat their peers get ever longer.

Small groups need longer to show what they can do, so a group's peers are those of about its own order.
"""

from dataclasses import asdict
from math import exp
from random import Random

from solvers.checkpoint import State
from solvers.packing.packer import METHODS, Trial
from solvers.turns import MILLISECOND

_CLASSES = 15
_LEADERS = 4
_MEMORY = 24
_PROMOTED = 0.2


class Race:
    def __init__(self) -> None:
        self.leaders: list[list[Trial]] = [[] for _ in range(_CLASSES)]
        self.size = 0
        self.recent: dict[str, list[int]] = {}
        self.reach = {method: [0] * _CLASSES for method in METHODS}

    def promise(self, size: int, tolerance: float) -> float:
        """1 for the best size so far, and e times less for each `tolerance` of it that is missing."""
        return exp(min(0.0, size + 0.5 - self.size) / (tolerance * self.size + 0.5))

    def promise_of_order(self, order: int) -> float:
        """How well groups of about this order have done."""
        trials = self.leaders[order.bit_length()]
        return 0.02 + 0.5 * self.promise(trials[0].size, 0.1) if trials else 1.0

    def promotes(self, random: Random, trial: Trial, round_: int) -> bool:
        """Whether the trial is among the best fifth of its peers after this round."""
        sizes = self.recent.setdefault(f"{trial.order.bit_length()}/{round_}", [])
        above, tied = sum(size > trial.size for size in sizes), sizes.count(trial.size)
        rank = (above + (tied + 1) * random.random()) / (len(sizes) + 1)
        sizes[:] = [*sizes[-_MEMORY:], trial.size]
        return trial.size > 0 and rank < _PROMOTED

    def choose_method(self, random: Random, trial: Trial, listable: bool) -> str:
        """Mostly the method that has gone further with groups of this order."""
        # A refill needs few orbits in the code or few in the space; otherwise hopping is the stronger.
        priors = (1.0, 0.3, 0.05) if listable or trial.size < 3 * trial.order else (0.3, 1.0, 0.12)
        reaches = [self.reach[method][trial.order.bit_length()] for method in METHODS]
        odds = [
            prior * (3 if reach == max(reaches) else 1) for prior, reach in zip(priors, reaches, strict=True)
        ]
        return random.choices(METHODS, odds)[0]

    def credit(self, method: str, trial: Trial) -> None:
        reach = self.reach[method]
        reach[trial.order.bit_length()] = max(reach[trial.order.bit_length()], trial.size)

    def enter(self, trial: Trial) -> None:
        rank = trial.order.bit_length()
        self.leaders[rank] = shortlist(self.leaders[rank], trial)
        self.size = max(self.size, trial.size)

    def choose_leader(self, random: Random, tolerance: float) -> Trial:
        trials = [trial for trials in self.leaders for trial in trials]
        return random.choices(trials, [self.promise(trial.size, tolerance) for trial in trials])[0]

    def choose_to_deepen(self, random: Random) -> Trial:
        """A leader that is good or still growing, and has not had much work in vain."""
        trials = [trial for trials in self.leaders for trial in trials]
        odds = [
            max(self.promise(trial.size, 0.07), 0.05 if trial.size and not trial.stale else 0.0)
            / (trial.stale + 5 * MILLISECOND)
            for trial in trials
        ]
        return random.choices(trials, odds)[0]

    def save(self) -> State:
        leaders = [asdict(trial) for trials in self.leaders for trial in trials]
        return {"leaders": leaders, "recent": self.recent, "reach": self.reach}

    def restore(self, state: State) -> None:
        self.leaders = [[] for _ in range(_CLASSES)]
        for fields in state["leaders"]:
            self.leaders[fields["order"].bit_length()].append(Trial(**fields))
        self.size = max((fields["size"] for fields in state["leaders"]), default=0)
        self.recent, self.reach = state["recent"], state["reach"]


def shortlist(trials: list[Trial], entrant: Trial) -> list[Trial]:
    """The best few. Of equal sizes, the one that has had less work comes first."""
    others = [trial for trial in trials if trial is not entrant]
    return sorted([entrant, *others], key=lambda trial: (-trial.size, trial.work))[:_LEADERS]

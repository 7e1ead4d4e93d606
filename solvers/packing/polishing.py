"""Polishing: the best codes again under subgroups of their groups, down to single words."""

from dataclasses import asdict, replace
from random import Random

from solvers.checkpoint import State
from solvers.code import Code
from solvers.instance import Instance
from solvers.kernels.rng import Rng, seeded
from solvers.orbit.race import shortlist
from solvers.packing.codes import code_of, trial_from
from solvers.packing.packer import METHODS, Bench, Trial
from solvers.patching import patched
from solvers.recipe import Recipe
from solvers.turns import MILLISECOND

MAX_WORDS = 120_000
"""Past this, scans are too slow to find a hole in a turn."""
_MAX_ORDER = 256
_TEMPERATURE = 0.2


class Polisher:
    def __init__(self, bench: Bench, keep: Code) -> None:
        self.bench, self.keep = bench, keep
        self.trials: list[Trial] = []

    def turn(
        self, random: Random, rng: Rng, best: Code, rival: Trial | None, budget: int
    ) -> tuple[Code, int]:
        """Polishes `best`, an earlier result or `rival`. Returns the best code now and the work."""
        bench, work = self.bench, 0
        if not self.trials or self.trials[0].size + len(self.keep) < len(best):
            self.trials = shortlist(self.trials, trial_from(bench, best, _MAX_ORDER))
            work += MILLISECOND // 4 + 400 * len(best)
        trial = replace(rival) if rival else self.trials[int(len(self.trials) * random.random() ** 3)]
        group, target = trial.group(), trial.size
        if group.order > 1 + bench.instance.rc and (rival or random.random() < 0.8):
            words = bench.words(group, trial.orbits)
            group = group.subgroup(random, bench.instance)
            trial = bench.trial_of(group, words)
            work += MILLISECOND // 4 + len(words) * (60 + group.order)
        while True:
            before = trial.size
            method = random.choices(METHODS, (0.4, 0.5, 0.1))[0]
            work += bench.enlarge(random, rng, trial, group, method, _TEMPERATURE, budget + 100 * trial.size)
            if trial.size == before or work > 5 * budget:
                break
        if trial.size > target:
            self.trials = shortlist(self.trials, trial)
        if trial.size + len(self.keep) > len(best):
            best = patched(code_of(bench, trial, group, self.keep), best.recipe)
            work += MILLISECOND + 300 * len(best)
        return best, work

    def save(self) -> State:
        return {"trials": [asdict(trial) for trial in self.trials]}

    def restore(self, state: State) -> None:
        self.trials = [Trial(**fields) for fields in state["trials"]]


def warm_up() -> None:
    """Runs every method once, on the translations of a small linear code."""
    instance, random, rng = Instance.of(8, 4), Random(0), seeded(0)
    bench = Bench(instance, Code.empty(8))
    trial = trial_from(bench, Code.from_recipe(Recipe.of(instance, (15 << 32,), (15,))), 2)
    for method in ("refill", *METHODS):
        bench.enlarge(random, rng, trial, trial.group(), method, _TEMPERATURE, MILLISECOND)

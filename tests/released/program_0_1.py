"""A program written against version 0.1. It has to keep working, so never edit it: add one for a new release.

It uses the Python API, and adds a solver of each kind in the way that the docs describe.
"""

import sys
import types
from dataclasses import asdict, astuple, dataclass
from itertools import product

import campaign
from campaign import (
    Bound,
    CampaignStatus,
    ImpossibleCountError,
    InputError,
    Instance,
    LaunchResult,
    RequestError,
    Solution,
    StorageError,
    Verification,
    Violation,
)
from solvers import registry
from solvers.code import Code
from solvers.instance import MAX_LENGTH, MAX_WORDS
from solvers.metaheuristic import Metaheuristic
from solvers.solver import Solver
from solvers.turns import MILLISECOND, STEP_WORK, TurnTaker


@dataclass(frozen=True)
class Parameters:
    tries: int = 3


def with_another_word(instance, code):
    words = code.words()
    for letters in product("ACGT", repeat=instance.n):
        word = "".join(letters)
        far = all(sum(a != b for a, b in zip(word, other, strict=True)) >= instance.d for other in words)
        if far and instance.gc_min <= word.count("G") + word.count("C") <= instance.gc_max:
            return Code.from_words(instance.n, [*words, word])
    return code


class Greedy(TurnTaker):
    def turn(self, random, rng):
        self.offer(with_another_word(self.instance, self.code))
        return STEP_WORK + 0 * MILLISECOND

    @property
    def reach(self):
        return self.size

    @classmethod
    def warm_up(cls):
        pass


class Edited(Metaheuristic):
    def _search(self):
        self.offer(with_another_word(self.instance, self.best()))

    def _start_over(self):
        assert self.space.tally.words == self.size

    def _save_search(self):
        return {}

    def _restore_search(self, state):
        pass

    @classmethod
    def warm_up(cls):
        pass


for name, kind in {"greedy": Greedy, "edited": Edited}.items():
    for part, members in {"parameters": {"Parameters": Parameters}, "solver": {"Own": kind}}.items():
        sys.modules[f"{name}.{part}"] = module = types.ModuleType(part)
        vars(module).update(members)
    registry.SOLVERS[name] = registry.Entry(name, "Own", True)
    assert issubclass(kind, Solver)
    solution = campaign.solve(4, 3, solver=name, parameters={"tries": 1}, steps=3, store=False)
    assert isinstance(solution, Solution)
    assert (solution.size, solution.found, solution.steps, solution.solver) == (3, 3, 3, name)
    solver = registry.create(name, Instance.of(4, 3), None, 0, solution.code)
    solver.restore(solver.save())
    assert solver.best() == solution.code == Code.from_bytes(solution.code.to_bytes())

instance = Instance(8, 4, True, 3, 5, 2)
assert instance == Instance.of(8, 4, True, (3, 5), 2)
assert astuple(instance)[:6] == (8, 4, True, 3, 5, 2)
assert (str(instance), instance.gc_label, instance.is_standard) == ("RC(8,4) gc 3-5 max-run 2", "3-5", False)
assert (MAX_LENGTH, MAX_WORDS) == (32, 4_194_304)

plate = campaign.solve(8, 3, gc="40-60%", max_run=2, count=12, solver="ea", seed=1, db="lab.db")
assert len(plate.words) == len(plate.code) == len(plate.code.packed) == 12
assert plate.stored and plate.stored_best == plate.found and not plate.interrupted

result = campaign.verify({"liver": "ACGTTGCA", "skin": "ACGTTGCT"}, distance=3, rc=False, gc=(0, 8))
assert isinstance(result, Verification) and isinstance(result.violations[0], Violation)
assert (result.valid, result.min_distance, result.detects, result.corrects) == (False, 1, 0, 0)
assert [(place.word, place.name) for place in result.violations[0].words][1] == ("ACGTTGCT", "skin")
assert result.to_json()["instance"]["n"] == 8

(bound,) = campaign.bounds(8, 3, False, db="lab.db")
assert bound.instance == plate.instance and bound.size == plate.found
assert Bound(4, 3, False, 2, 2, None, 12, 12, True, "vns", 12, 12).instance == Instance.of(4, 3)
(shipped,) = campaign.bounds(4, 3, False, catalogue=True)
assert asdict(shipped).items() >= {"size": 12, "optimal": True, "paper": 12, "max_run": None}.items()

with open("small.yaml", "w") as file:
    file.write("name: small\nsolvers: [ea]\ninstances:\n  - {preset: paper, n: 8, d: [5, 6], rc: false}\n")
forecast = campaign.launch("small.yaml", "lab.db", None, 1, "1s", dry_run=True)
assert isinstance(forecast, LaunchResult) and isinstance(forecast, CampaignStatus)
assert (forecast.pending, forecast.cpu_seconds_left) == (2, 2)
assert campaign.status(db="lab.db") == []

for error, call in {
    ImpossibleCountError: lambda: campaign.solve(8, 5, count=1000),
    RequestError: lambda: campaign.solve(4, 5),
    InputError: lambda: campaign.resume(db="lab.db"),
    StorageError: lambda: campaign.bounds(db="missing.db"),
}.items():
    try:
        call()
    except error:
        continue
    raise AssertionError(f"no {error.__name__}")
print("done")

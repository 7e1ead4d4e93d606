"""The contract that every registered solver keeps."""

import gc
import subprocess
import sys
import weakref

import pytest

from solvers.codes.instance import Instance
from solvers.interface import registry
from tests.support.reference import is_valid
from tests.support.solving import greedy_code, resumed_at_every_step, stepped

ODD_INSTANCES = [
    Instance.of(1, 1),
    Instance.of(1, 1, rc=True),
    Instance.of(2, 2, rc=True, gc=(0, 2)),
    Instance.of(3, 1, gc=(0, 3), max_run=1),
    Instance.of(7, 3, gc=0),
    Instance.of(7, 4, rc=True, gc=7),
    Instance.of(8, 5, rc=True, gc=(3, 5), max_run=2),
    Instance.of(9, 6, max_run=1),
    Instance.of(12, 3, gc=0, max_run=1),
    Instance.of(31, 22, rc=True, gc=20),
    Instance.of(32, 24, gc=(0, 32)),
    Instance.of(32, 32, rc=True),
]
OPEN = Instance.of(10, 6, rc=True)

every_solver = pytest.mark.parametrize("name", registry.SOLVERS)


@every_solver
@pytest.mark.parametrize("instance", ODD_INSTANCES, ids=str)
def test_codes_are_valid_and_never_shrink(name, instance):
    solver, size = registry.create(name, instance, seed=1), 0
    for _ in range(2):
        solver.step()
        assert size <= solver.size == len(solver.best()) <= solver.limit
        size = solver.size
    assert is_valid(instance, solver.best().words())


@every_solver
def test_a_checkpoint_between_steps_changes_nothing(name):
    straight = stepped(registry.create(name, OPEN, seed=5), 8)
    assert straight.size > 20
    assert resumed_at_every_step(name, OPEN, None, 8, seed=5).best() == straight.best()


@every_solver
def test_seeds_give_different_codes(name):
    first, second = (stepped(registry.create(name, Instance.of(12, 7), seed=seed), 2) for seed in (1, 2**70))
    assert first.best() != second.best()


@pytest.mark.parametrize("name", [name for name, entry in registry.SOLVERS.items() if entry.serves_keep])
def test_kept_words_stay_in_a_growing_code(name):
    keep = greedy_code(OPEN, 7)
    assert registry.create(name, OPEN, keep=keep).best() == keep
    words = resumed_at_every_step(name, OPEN, None, 5, keep=keep).best().words()
    assert set(keep.words()) < set(words)
    assert is_valid(OPEN, words)


@every_solver
def test_only_a_larger_offer_is_taken(name):
    code = greedy_code(OPEN, 15)
    solver = registry.create(name, OPEN, start=code)
    solver.offer(greedy_code(OPEN, 15, seed=1))
    assert solver.best() == code
    assert stepped(solver, 2).size >= 15
    assert is_valid(OPEN, solver.best().words())


@every_solver
def test_search_stops_at_the_upper_bound(name):
    solver = registry.create(name, Instance.of(4, 4))
    for _ in range(50):
        if not solver.finished:
            solver.step()
    code = solver.best()
    assert solver.finished
    assert len(code) == 4
    assert stepped(solver, 1).best() == code


STEPS_AFTER_WARM_UP = """
import sys
import weakref
from numba.core import event
from solvers.interface import registry
from solvers.codes.instance import Instance

name = sys.argv[1]
short_turns = {f"{each}_steps": 1 for each in ("iterated_greedy", "clique_search", "seed_building")}
parameters = {"vns": short_turns | {"hybrid_search_steps": 1}, "ea": {"patience": 50}}.get(name)
registry.warm_up(name)
with event.install_recorder("numba:compiler_lock") as recorder:
    for instance in (Instance.of(7, 4), Instance.of(9, 6, True, (4, 5), 2)):
        solver = registry.create(name, instance, parameters)
        for _ in range(9):
            solver.step()
print(len(recorder.buffer))
"""


@pytest.mark.slow
@every_solver
def test_warm_up_leaves_nothing_to_compile(name):
    result = subprocess.run([sys.executable, "-c", STEPS_AFTER_WARM_UP, name], capture_output=True, text=True)
    assert result.stdout == "0\n", result.stderr


@every_solver
def test_a_solver_is_freed_as_soon_as_it_is_dropped(name):
    """A worker makes a solver for each slice, and would pile up those that wait for the cycle collector."""
    solver = stepped(registry.create(name, OPEN, seed=1), 2)
    gc.disable()
    try:
        reference = weakref.ref(solver)
        del solver
        assert reference() is None
    finally:
        gc.enable()

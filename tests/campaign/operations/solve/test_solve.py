import os
import signal
from collections import Counter

import numba
import numpy as np
import pytest

import campaign
from campaign.catalogue import file_format
from campaign.catalogue.folder import Catalogue
from campaign.operations.solve import solve as solving
from campaign.operations.solve.search import Budget, run
from campaign.running.interruption import Interruption
from solvers import registry
from solvers.code import Code
from solvers.errors import InvalidCodeError
from solvers.instance import Instance
from storage.codes import Provenance, all_codes, load_code
from storage.database import open_database
from storage.errors import StorageError
from tests.support import reference

LAB = {"n": 10, "d": 4, "gc": (4, 6), "max_run": 2}


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CAMPAIGN_DB", raising=False)
    monkeypatch.setenv("CAMPAIGN_CATALOGUE", str(tmp_path))


def stored(db=None):
    with open_database(db) as database:
        return [(each, load_code(database, each)) for each in all_codes(database)]


def test_the_code_is_valid_and_stored_with_its_provenance(db_location):
    solution = campaign.solve(9, 5, rc=True, solver="ea", steps=2, seed=3, db=db_location)
    ((record, code),) = stored(db_location)
    assert reference.is_valid(Instance.of(9, 5, rc=True), solution.words)
    assert (solution.steps, solution.stored, code) == (2, True, solution.code)
    assert (record.provenance.solver, record.provenance.seed) == ("ea", 3)


def test_seed_and_steps_decide_the_code_whatever_is_stored():
    fresh = campaign.solve(12, 7, solver="ea", steps=1, seed=1, store=False)
    better = campaign.solve(12, 7, solver="orbit", steps=10)
    again = campaign.solve(12, 7, solver="ea", steps=1, seed=1)
    assert again.words == fresh.words != campaign.solve(12, 7, solver="ea", steps=1, seed=2).words
    assert (again.stored, again.stored_best) == (False, better.size)


def test_the_search_stops_at_the_upper_bound():
    solution = campaign.solve(4, 4, time="1h", store=False)
    assert (solution.size, solution.optimal) == (4, True)


def test_the_lab_request_keeps_the_owned_words_first_and_balances_the_letters():
    owned = campaign.solve(**LAB, count=384).words[::4]
    solution = campaign.solve(**LAB, count=384, extend=owned, seed=1)
    assert solution.words[:96] == owned
    assert solution.size == 384
    assert reference.is_valid(Instance.of(**LAB), solution.words)
    assert all(
        95 <= each <= 97 for column in zip(*solution.words, strict=True) for each in Counter(column).values()
    )


def test_given_words_come_first_without_a_count_and_are_recorded_by_their_file(tmp_path):
    (tmp_path / "own.txt").write_text("ttttgggg\naaaacccc\n")
    solution = campaign.solve(8, 4, steps=2, extend="own.txt")
    assert solution.words[:2] == ["TTTTGGGG", "AAAACCCC"]
    assert len(set(solution.words)) == solution.found > 2
    assert stored()[0][0].provenance.source == "own.txt"


def test_a_count_that_the_given_words_meet_needs_no_search():
    solution = campaign.solve(4, 2, count=2, extend=["GGTT", "AACC"])
    assert (solution.words, solution.steps) == (["GGTT", "AACC"], 0)


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        (
            {"count": 1000},
            r"upper bound is 112; try length 10.*length 11, where \d+ words are known.*distance 3",
        ),
        ({"count": 0}, "1 or more"),
        ({"n": 20, "d": 2, "count": 5_000_000}, "stops at 4,194,304"),
        ({"steps": 0}, "1 or more"),
        ({"steps": 5, "time": 5}, "only one"),
        ({"time": "soon"}, "not a duration"),
        ({"seed": -1}, "seed"),
        ({"solver": "magic"}, "choose from"),
        ({"parameters": {"speed": 9}}, "no parameter"),
        ({"d": 9}, "does not fit"),
        ({"column": "index"}, "--extend"),
        ({"extend": ["AACC"]}, "4 letters, not 8"),
        ({"extend": ["AAAACCCC", "AAAACCCG"]}, r"AAAACCCC \(item 1\) is at distance 1 from AAAACCCG"),
        ({"extend": ["AAAACCCC", "CCCCAAAA"], "count": 1}, "already holds 2"),
        ({"extend": ["AAAACCCC"], "solver": "linear"}, "cannot keep"),
        ({"extend": ["AAAACCCC"], "from_catalogue": True}, "--extend or --from-catalogue"),
    ],
)
def test_a_request_that_cannot_be_served_is_refused_and_changes_nothing(request_, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        campaign.solve(**{"n": 8, "d": 5} | request_)
    assert list(tmp_path.iterdir()) == []


def test_the_catalogue_is_a_start_only_on_request(tmp_path):
    known = campaign.solve(12, 7, solver="orbit", steps=10, store=False)
    text = file_format.write(known.instance, known.code, Provenance("orbit"))
    Catalogue(tmp_path).path(known.instance).write_text(text)
    assert campaign.solve(12, 7, solver="ea", steps=1, store=False).size < known.size
    assert campaign.solve(12, 7, solver="ea", steps=1, from_catalogue=True).size >= known.size
    assert stored()[0][0].provenance.parent.startswith("catalogue GC(12,7)")


@pytest.mark.parametrize("words", [["AAAACCCC", "AAAACCCG"], ["CCCCAAAA"]], ids=["too close", "word lost"])
def test_an_invalid_code_from_a_solver_is_never_stored(words, monkeypatch):
    solver = type(registry.create("ea", Instance.of(8, 4)))
    monkeypatch.setattr(solver, "best", lambda self: Code.from_words(8, words))
    with pytest.raises(InvalidCodeError):
        campaign.solve(8, 4, solver="ea", steps=1, extend=["AAAACCCC"])
    assert stored() == []


def test_the_words_survive_a_database_that_fails_after_the_search(monkeypatch):
    def fail(*_):
        raise StorageError("the disk is full")

    monkeypatch.setattr(solving, "store_code", fail)
    solution = campaign.solve(8, 4, solver="ea", steps=1)
    assert (solution.size > 0, solution.stored, solution.storage_error) == (True, False, "the disk is full")


def test_a_signal_keeps_the_best_so_far_and_the_handlers_come_back():
    def interrupt_once_under_way(_, share):
        if share > 0 and ": 0 words" not in _:
            os.kill(os.getpid(), signal.SIGTERM)

    before = signal.getsignal(signal.SIGTERM)
    solution = campaign.solve(12, 6, solver="ea", time="1h", progress=interrupt_once_under_way)
    assert solution.interrupted
    assert stored()[0][0].size == solution.size > 0
    assert signal.getsignal(signal.SIGTERM) is before


def test_an_interruption_does_not_wait_for_the_compiler():
    uncompiled = numba.njit(lambda values: values.sum())

    class Compiling:
        finished, size = False, 0

        def step(self):
            os.kill(os.getpid(), signal.SIGINT)
            uncompiled(np.ones(3))

    with Interruption() as interruption:
        steps, _ = run(Compiling(), Budget(None, 5, None), interruption, None)
    assert (steps, uncompiled.signatures) == (0, [])

"""What a worker compiles before a slice, and what it derives from the lessons of one."""

import pytest

from campaign.cluster import performing, worker
from campaign.cluster.heartbeat import ControlFolder
from campaign.scheduling.orders import DerivationOrder, SliceOrder, Task
from solvers.codes.instance import Instance
from solvers.interface import registry
from tests.support.solving import stepped


@pytest.mark.parametrize(
    ("metric", "needed", "needless"),
    [("hamming", {"orbit", "linear"}, {"graph"}), ("levenshtein", {"graph"}, {"orbit", "linear"})],
)
def test_auto_compiles_only_the_solvers_that_serve_the_instance(
    monkeypatch, tmp_path, metric, needed, needless
):
    warmed = set()

    def note_and_stop(solvers):
        warmed.update(solvers)
        raise StopIteration

    monkeypatch.setattr(performing, "warm", note_and_stop)
    order = SliceOrder(0, Instance.of(8, 4, metric=metric), None, 0, "auto", {}, 1, 1.0, 0)
    worker.perform(Task(order, None, None), ControlFolder(tmp_path), stall_seconds=60)
    assert needed <= warmed
    assert needless.isdisjoint(warmed)


@pytest.mark.slow
def test_an_additive_code_that_has_lost_on_its_instance_still_serves_a_neighbour(tmp_path):
    source, target = Instance.of(12, 6), Instance.of(11, 5)

    def perform(order, code=None):
        return worker.perform(Task(order, code, None), ControlFolder(tmp_path), stall_seconds=60)

    # The search is offered a code that it will not beat, without the additive code behind that.
    winner = stepped(registry.create("linear", source), 20).best()
    winner = type(winner).from_words(source.n, winner.words())
    searched = perform(
        SliceOrder(0, source, "start", 0, "linear", {}, 1, 0.1, winner.size), winner.to_bytes()
    )
    assert searched.lessons and all(each.serves_neighbours for each in searched.lessons)
    (found,) = perform(DerivationOrder(1, source, None, winner.size, {target: 0}, searched.lessons)).found
    assert (found.code.instance, found.how) == (target, "puncturing") and found.code.size > 200
    assert not perform(DerivationOrder(2, source, None, winner.size, {target: 4**7}, searched.lessons)).found

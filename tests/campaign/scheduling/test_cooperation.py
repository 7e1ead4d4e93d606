"""How the scheduler puts several workers on one instance, and how it spends a wall time."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from campaign.published.figures import paper_cells
from campaign.scheduling import lessons
from campaign.scheduling.idle_cores import unusable_cores, waiting_cores
from campaign.scheduling.job_counts import count_jobs
from campaign.scheduling.lessons import LessonBoard, PackedLesson
from campaign.scheduling.orders import (
    DerivationOrder,
    DerivedCodes,
    Failed,
    FoundCode,
    SliceOrder,
    SliceResult,
    Task,
    UnreadableCheckpoint,
)
from campaign.scheduling.plan import revise
from campaign.scheduling.scheduler import Scheduler
from solvers.codes.instance import Instance
from solvers.upper_bounds.bounds import search_limit
from storage.state import Job
from testbed.simulation import Model, SimulatedPool, spec
from testbed.unverified import sealed

CELL, OTHER = Instance.of(14, 5), Instance.of(22, 5)


def result(order, divisible=True, **changes):
    state = None if order.is_branch else b"state"
    return replace(SliceResult(order.seconds, 1, 0, state, None, divisible), **changes)


def fill(scheduler, workers):
    return list(iter(lambda: scheduler.next_order(workers), None))


def run(scheduler, workers, model, wall_time=float("inf"), after_each=lambda: None):
    pool = SimulatedPool(workers, model)
    while not scheduler.finished and (pool.now < wall_time or scheduler.outstanding):
        while pool.now < wall_time and pool.vacancies():
            if not (order := scheduler.next_order(workers, wall_time - pool.now)):
                break
            pool.submit(Task(order, None, None))
        for order, outcome in pool.collect(0):
            scheduler.record(order, outcome)
            after_each()
    return pool


@pytest.mark.parametrize("repeats", [1, 8])
def test_a_search_that_cannot_be_divided_keeps_its_instances_time_and_the_others_join_afterwards(repeats):
    scheduler = Scheduler(revise(None, spec([CELL], 4000, repeats=repeats)))
    for divisible in (False, False, True):
        (order,) = fill(scheduler, 16)
        assert (order.job, order.is_branch, order.until_divisible) == (0, False, True)
        assert "15 of 16 cores are idle" in waiting_cores(scheduler.budgets, 16, busy=1)
        scheduler.record(order, result(order, divisible))
    orders = fill(scheduler, 16)
    assert Counter(order.is_branch for order in orders) == {False: repeats, True: 16 - repeats}
    assert len({order.seed for order in orders}) == 16
    assert {order.job for order in orders if order.is_branch} == {0}
    assert waiting_cores(scheduler.budgets, 16, busy=16) is None


def test_spare_workers_go_to_another_instance_meanwhile():
    scheduler = Scheduler(revise(None, spec([CELL, OTHER], 4000)))
    for order in fill(scheduler, 16):
        scheduler.record(order, result(order, divisible=order.instance == OTHER))
    assert Counter(order.instance for order in fill(scheduler, 16)) == {CELL: 1, OTHER: 15}


def test_a_resumed_campaign_goes_on_with_the_job_that_is_ahead_and_with_new_branches():
    state, seeds = revise(None, spec([CELL], 4000, repeats=3)), []
    state.jobs[1].size, state.jobs[1].has_checkpoint = 7, True
    for _ in range(2):
        scheduler = Scheduler(state)
        (first,) = fill(scheduler, 8)
        assert first.job == 1
        scheduler.record(first, result(first))
        for order in fill(scheduler, 8):
            scheduler.record(order, result(order))
            seeds += [order.seed] * order.is_branch
    assert len(set(seeds)) == len(seeds) == 10


def test_the_extra_seeds_of_version_0_2_count_as_spent_time_and_run_no_more():
    state = revise(None, spec([CELL], 100))
    state.jobs += [Job(number, CELL, "auto", number, {}, cpu_seconds=10.0) for number in range(1, 8)]
    pool = run(Scheduler(state), 1, result)
    assert {task.order.job for task in pool.tasks} == {0}
    assert state.jobs[0].cpu_seconds == pytest.approx(30)


def test_lessons_reach_the_later_slices_of_their_own_instance_only():
    scheduler = Scheduler(revise(None, spec([CELL, OTHER], 4000)))
    for order in fill(scheduler, 6):
        assert order.lessons is None
        scheduler.record(order, result(order))
    posted = []
    for order in fill(scheduler, 6):
        found = [PackedLesson("groups", order.number, b"x")] if order.instance == CELL else []
        scheduler.record(order, result(order, lessons=tuple(found)))
        posted += found
    assert len(posted) > 1
    for order in fill(scheduler, 6):
        assert order.lessons == ((max(posted),) if order.instance == CELL else ())


def test_a_lesson_that_serves_neighbours_is_offered_to_them_once():
    source, target = Instance.of(20, 10), Instance.of(19, 9)
    shared, private = PackedLesson("code", 1, b"x", serves_neighbours=True), PackedLesson("groups", 1, b"y")
    model = Model()

    def with_lessons(order):
        if isinstance(order, SliceOrder):
            return replace(model(order), lessons=(shared, private) if order.instance == source else ())
        return DerivedCodes([FoundCode(sealed(target, 500, b"z"), "puncturing")] if order.lessons else [])

    scheduler = Scheduler(revise(None, spec([source, target], 300)))
    orders = [task.order for task in run(scheduler, 1, with_lessons).tasks]
    (offer,) = [each for each in orders if isinstance(each, DerivationOrder) and each.lessons]
    assert (offer.instance, offer.slot, offer.lessons) == (source, None, (shared,))
    assert list(offer.targets) == [target] and scheduler.state.sizes[target]["derived"] == 500
    parent = scheduler.take_changes().codes[target, "derived"].provenance.parent
    assert parent == "GC(20,10), an additive code that its search built"


def test_a_board_keeps_the_best_lesson_on_each_topic_within_its_size():
    draw, board = random.Random(0), LessonBoard()
    posted = [PackedLesson(f"topic {draw.randrange(9)}", draw.random(), bytes(100)) for _ in range(200)]
    for start in range(0, 200, 5):
        board.post(posted[start : start + 5])
    topics = {each.topic for each in posted}
    assert set(board.lessons) == {max(each for each in posted if each.topic == topic) for topic in topics}
    for number in range(50):
        board.post([PackedLesson(f"large {number}", 0, bytes(draw.randrange(2 * lessons.MOST_BYTES)))])
        assert 0 < sum(len(each.data) for each in board.lessons) <= lessons.MOST_BYTES


def test_branches_that_keep_failing_are_given_up_and_the_job_spends_the_time():
    state = revise(None, spec([CELL], 400))
    pool = run(Scheduler(state), 4, lambda order: Failed("boom") if order.is_branch else result(order))
    assert sum(task.order.is_branch for task in pool.tasks) < 10
    counts = count_jobs(Scheduler(state))
    assert (counts.done, counts.failed, counts.errors) == (1, 0, ("branches of GC(14,5): boom",))
    assert counts.cpu_seconds == pytest.approx(400)


def test_a_branch_that_cannot_read_the_checkpoint_leaves_it_to_the_job():
    scheduler = Scheduler(revise(None, spec([CELL], 400)))
    (first,) = fill(scheduler, 2)
    scheduler.record(first, result(first))
    _, branch = fill(scheduler, 2)
    scheduler.take_changes()
    scheduler.record(branch, UnreadableCheckpoint())
    assert not scheduler.take_changes().checkpoints and not fill(scheduler, 2)


def test_a_small_budget_is_not_spread_over_every_core_and_the_launch_says_so():
    scheduler = Scheduler(revise(None, spec([CELL], 16)))
    assert "only 4 of 64 cores" in unusable_cores(scheduler.budgets, 64)
    assert count_jobs(scheduler).wall_seconds(64) == 4
    (first,) = fill(scheduler, 64)
    scheduler.record(first, result(first))
    assert len(fill(scheduler, 64)) == 4
    assert unusable_cores(Scheduler(scheduler.state, wall_time=5).budgets, 64) is None


def test_jobs_whose_whole_budgets_are_running_count_as_work_for_their_cores():
    scheduler = Scheduler(revise(None, spec([CELL], 12, ["vns"], 12)))
    assert len(fill(scheduler, 9)) == 12
    assert unusable_cores(scheduler.budgets, 9) is None


@pytest.mark.parametrize("wall_time", [None, 3600])
def test_a_named_solver_is_never_branched_and_the_launch_says_what_would_use_the_cores(wall_time):
    scheduler = Scheduler(revise(None, spec([CELL], 4000, ["vns"])), wall_time=wall_time)
    note = unusable_cores(scheduler.budgets, 500)
    assert "only 1 of 500 cores" in note and "`repeats`" in note
    for _ in range(3):
        (order,) = fill(scheduler, 500)
        assert (order.lessons, order.until_divisible) == (None, False)
        scheduler.record(order, result(order))


@pytest.mark.parametrize(("solver", "workers"), [("ea", 1), ("auto", 1), ("auto", 2), ("auto", 64)])
def test_a_wall_time_is_spent_on_all_workers_in_the_proportions_of_the_budgets(solver, workers):
    asked = spec([CELL], 1, [solver])
    asked = replace(asked, entries=asked.entries + spec([OTHER], 3, [solver]).entries)
    state = revise(None, asked)

    def model(order):
        return result(order, seconds=min(order.seconds, 0.2) if order.until_divisible else order.seconds)

    pool = run(Scheduler(state, wall_time=1000), workers, model, wall_time=1000)
    seconds = Counter()
    for job in state.jobs:
        seconds[job.instance] += job.cpu_seconds
    assert pool.now == pytest.approx(1000)
    assert seconds.total() == pytest.approx(1000 * workers, rel=0.001)
    assert seconds[OTHER] / seconds[CELL] == pytest.approx(3, rel=0.1)
    assert [entry.seconds for entry in state.entries.values()] == [1, 3]


def test_a_wall_time_ends_early_once_every_code_is_optimal():
    closing = [Instance.of(n, n) for n in (8, 12)]
    scheduler = Scheduler(revise(None, spec(closing, 1)), wall_time=1000)
    assert run(scheduler, 4, Model(dict.fromkeys(closing, 0.1)), wall_time=1000).now < 1


def test_the_results_of_a_large_cluster_come_evenly_and_no_faster_than_those_of_a_small_one():
    state = revise(None, spec([CELL], 10**9, ["ea"], repeats=5000))
    scheduler = Scheduler(state, wall_time=1000)
    times = [task.order.seconds for task in run(scheduler, 5000, result, wall_time=334).tasks[:5000]]
    assert max(Counter(int(seconds) for seconds in times).values()) <= 35


@pytest.mark.parametrize("workers", [2, 64])
def test_the_count_of_jobs_that_are_done_never_falls(workers):
    cells = [cell for cell in paper_cells() if cell.n <= 12]
    scheduler, done = Scheduler(revise(None, spec(cells, 3))), []
    model = Model({cell: 0.003 for cell in cells if search_limit(cell) < 100})
    run(scheduler, workers, model, after_each=lambda: done.append(count_jobs(scheduler).done))
    assert done == sorted(done) and done[-1] == len(cells)

"""What lets several workers search one instance: branches, lessons, and knowing when they would not help."""

import pytest

from solvers.codes.instance import Instance
from solvers.interface import checkpoint, registry
from solvers.interface.solver import Lesson
from solvers.verifier.check import verify
from tests.support.solving import plain_state, stepped

INSTANCES = [
    Instance.of(13, 7, rc=True),
    Instance.of(11, 5, gc=(4, 7), avoid="GGC"),
    Instance.of(9, 5, rc=True, metric="levenshtein"),
]


def copy_of(solver):
    copy = registry.create("auto", solver.instance, seed=solver.seed)
    copy.restore(checkpoint.decode(checkpoint.encode(solver.save())))
    return copy


def branch_of(solver, seed):
    copy = copy_of(solver)
    copy.branch(seed)
    return copy


def merits(solver):
    return {lesson.topic: lesson.merit for lesson in solver.lessons()}


@pytest.fixture(scope="module", params=INSTANCES, ids=str)
def main(request):
    return stepped(registry.create("auto", request.param, seed=1), 20)


def test_branches_differ_from_the_main_search_and_from_each_other_and_give_valid_codes(main):
    searches = [stepped(each, 4) for each in (copy_of(main), branch_of(main, 2), branch_of(main, 3))]
    name = "orbit" if main.instance.is_plain_hamming else "graph"
    first, second, third = (plain_state(each.members[name].save()["race"]) for each in searches)
    assert first != second != third != first
    for search in searches:
        assert verify(main.instance, search.best()).size >= main.size


def test_the_main_search_takes_up_what_a_branch_has_learned_and_stays_valid(main):
    pupil, teacher, own = copy_of(main), stepped(branch_of(main, 5), 20), merits(main)
    news = [lesson for lesson in teacher.lessons() if lesson.merit > own.get(lesson.topic, 0)]
    assert news
    for topic, merit, content, _ in news:
        pupil.learn(Lesson(topic, merit, checkpoint.decode(checkpoint.encode(content))))
    # A member keeps only its few best kinds of symmetry, so that a lesson on another need not show.
    taken = [lesson for lesson in news if "kind" not in lesson.topic]
    assert all(merits(pupil).get(lesson.topic) == lesson.merit for lesson in taken)
    pupil.offer(teacher.best())
    assert verify(main.instance, stepped(copy_of(pupil), 5).best()).size >= teacher.size


def test_a_lexicode_cannot_be_divided_until_it_is_complete():
    solver = registry.create("auto", Instance.of(13, 4, gc=(0, 13), metric="levenshtein"))
    stepped(solver, 12)
    assert solver.members["graph"].on_trial.cursor
    while solver.members["graph"].in_opening:
        assert not solver.divisible
        solver.step()
    assert solver.members["graph"].divisible


def test_a_search_for_a_lucky_group_can_soon_be_divided():
    solver = registry.create("auto", Instance.of(14, 9))
    assert not stepped(solver, 1).divisible
    assert copy_of(stepped(solver, 24)).divisible


def test_a_branch_leaves_the_code_on_trial_and_the_next_groups_to_the_main_search():
    solver = registry.create("auto", Instance.of(8, 4, gc=(0, 8), metric="levenshtein"))
    while solver.steps < 3 or solver.members["graph"].in_opening:
        solver.step()
    while not solver.members["graph"].on_trial:
        solver.step()
    branches = [branch_of(solver, seed).members["graph"] for seed in range(8)]
    assert not any(each.on_trial for each in branches)
    assert len({each.groups[each.begun - each.opening] for each in branches}) > 3

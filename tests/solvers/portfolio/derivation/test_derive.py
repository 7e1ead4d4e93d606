"""Every derivation gives a valid code, from words, orbits and linear codes alike."""

from random import Random

import pytest

from solvers.codes.code import Code, CountedCode
from solvers.codes.instance import Instance
from solvers.interface import registry
from solvers.portfolio.derivation.derive import derive
from solvers.portfolio.derivation.halving import halved_by_recipe, halved_by_words
from solvers.portfolio.derivation.neighbours import neighbours
from solvers.verifier.check import verify
from tests.support.solving import stepped

SOURCES = [
    Instance.of(2, 1, rc=True),
    Instance.of(8, 4),
    Instance.of(9, 4),
    Instance.of(10, 5, rc=True),
    Instance.of(11, 6, rc=True),
    Instance.of(13, 7, rc=True),
    Instance.of(9, 5, rc=True, gc=(3, 6), max_run=2),
    Instance.of(10, 5, gc=3, max_run=1),
    Instance.of(31, 20, rc=True),
    Instance.of(32, 20),
]


def found(name, instance, steps=2):
    return stepped(registry.create(name, instance, seed=1), steps).best()


@pytest.mark.parametrize("name", ["ea", "orbit", "linear"])
@pytest.mark.parametrize("source", SOURCES, ids=str)
def test_every_derived_code_is_valid_and_beats_what_it_must(source, name):
    code, steps = found(name, source), set()
    for target in neighbours(source):
        if derived := derive(source, code, target, 0):
            verify(target, derived.code, pairwise=True)
            assert Code.from_bytes(derived.code.to_bytes()) == derived.code
            assert derive(source, code, target, derived.code.size) is None
            steps.add(derived.step)
    assert steps


def test_the_steps_give_at_least_their_textbook_sizes():
    source = Instance.of(10, 5, rc=True)
    code = found("ea", source)

    def size(*target):
        return len(derive(source, code, Instance.of(*target), 0).code)

    assert size(10, 5) == 2 * len(code)
    assert size(10, 4, True) == size(11, 5, True) == len(code)


def test_lengthening_an_odd_rc_code_keeps_every_word():
    source = Instance.of(9, 5, rc=True)
    code = found("ea", source)
    assert len(derive(source, code, Instance.of(10, 5, rc=True), 0).code) == len(code)


@pytest.mark.parametrize("n", [9, 10])
def test_shortening_keeps_a_quarter(n):
    code = found("ea", Instance.of(n, 4))
    assert 4 * len(derive(Instance.of(n, 4), code, Instance.of(n - 1, 4), 0).code) >= len(code)


def test_halving_undoes_doubling():
    mirrored, plain = Instance.of(12, 7, rc=True), Instance.of(12, 7)
    code = stepped(registry.create("orbit", mirrored, {"polish": 0.01}, seed=3), 5).best()
    assert code.recipe.symmetries
    doubled = derive(mirrored, code, plain, 0).code
    for half in (
        halved_by_recipe(plain, doubled, mirrored, 0),
        halved_by_words(plain, shuffled(doubled), mirrored, 0),
    ):
        verify(mirrored, half, pairwise=True)
        assert len(half) >= len(code)


def shuffled(code):
    """The code with its positions in another order, and without its recipe."""
    order = Random(1).sample(range(code.n), code.n)
    return Code.from_words(code.n, ["".join(word[j] for j in order) for word in code.words()])


def test_an_involution_of_the_additive_code_gives_rc_at_an_odd_length():
    # The [12, 6, 6] code has an involution with two fixed positions that conjugates their letters.
    source, target = Instance.of(12, 6), Instance.of(11, 5, rc=True)
    half = derive(source, found("linear", source, 10), target, 0).code
    verify(target, half, pairwise=True)
    assert len(half) > 0.7 * 1848 / 2
    assert len({word[5] for word in half.words()}) == 3


@pytest.mark.parametrize(
    "source", [Instance.of(20, 5), Instance.of(19, 4, True), Instance.of(22, 6, True, (9, 12))], ids=str
)
def test_a_counted_code_gives_proved_codes_to_its_neighbours(source):
    code = found("linear", source, 4)
    derived = {target: derive(source, code, target, 0) for target in neighbours(source)}
    counted = [verify(target, each.code) for target, each in derived.items() if each and each.code.coset]
    assert isinstance(code, CountedCode) and len(counted) > 4
    assert max(each.size for each in counted) > code.size


def test_a_group_serves_an_instance_that_no_step_on_words_reaches():
    source, target = Instance.of(13, 7), Instance.of(13, 8)
    derived = derive(source, found("orbit", source, 5), target, 0)
    assert derived.step == "regrouping"
    verify(target, derived.code, pairwise=True)


def test_puncturing_a_linear_code_keeps_far_more_than_puncturing_its_words():
    source, target = Instance.of(12, 6), Instance.of(11, 5)
    code = found("linear", source, 10)
    by_words = derive(source, Code(12, code.packed), target, 0).code
    assert len(derive(source, code, target, 0).code) > 1.5 * len(by_words)


def test_an_instance_that_is_no_neighbour_gets_nothing():
    source = Instance.of(8, 4)
    assert derive(source, found("ea", source), Instance.of(8, 6), 0) is None

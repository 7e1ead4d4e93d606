"""Additive codes have the distance, and cosets the number of words, that the search claims."""

from random import Random

import numpy as np
import pytest

from solvers import registry
from solvers.additive.building import build
from solvers.additive.construction import draw_construction, plain_module
from solvers.additive.coset_choice import best_coset, code_in
from solvers.algebra.gf2 import as_words
from solvers.code import Code
from solvers.instance import MAX_WORDS, Instance
from solvers.kernels.rng import seeded
from solvers.kernels.rules import rules_of
from solvers.recipe import span
from solvers.verifier.check import verify
from solvers.words import distinct, reverse, unpack
from tests.support.solving import stepped

INSTANCES = [
    Instance.of(7, 3),
    Instance.of(12, 5, rc=True),
    Instance.of(13, 6, rc=True),
    Instance.of(11, 3, rc=True),
    Instance.of(14, 6, gc=(3, 8)),
    Instance.of(10, 4, rc=True, gc=(4, 6), max_run=2),
    Instance.of(32, 18),
]


def built(instance, count):
    random, rng, plain = Random(1), seeded(1), plain_module(instance, 16)
    while count:
        if construction := draw_construction(random, instance, 0.3, 4, 16):
            count -= 1
            yield build(rng, rules_of(instance), construction, plain, 0, 100_000)[0], construction.places


@pytest.mark.parametrize("instance", INSTANCES, ids=str)
def test_a_built_code_has_the_distance_and_with_rc_is_reversible(instance):
    for basis, _ in built(instance, 40):
        words = span(as_words(basis))
        g, s = unpack(words[1:])
        assert np.bitwise_count(g | s).min(initial=instance.n) >= instance.d
        assert not instance.rc or np.array_equal(distinct(reverse(words, instance.n)), distinct(words))


@pytest.mark.parametrize("instance", INSTANCES, ids=str)
def test_a_chosen_coset_holds_a_valid_code_of_the_size_claimed(instance):
    sizes = []
    for basis, places in built(instance, 15):
        coset, size, _ = best_coset(seeded(2), instance, basis, places, 200_000)
        if size >= 0:
            code = code_in(instance, coset)
            verify(instance, code, pairwise=True)
            assert len(code) == size
            sizes.append(size)
    assert len(sizes) > 7


def test_the_choice_of_letters_doubles_the_average_coset():
    # A [12, 6, 6] code has 4^6 * C(12, 6) / 2^12 = 924 words in an average coset.
    assert stepped(registry.create("linear", Instance.of(12, 6)), 10).size >= 2 * 924


def test_the_search_stops_at_the_limit_on_words():
    solver = registry.create("linear", Instance.of(20, 2))
    solver.step()
    assert solver.finished
    assert len(solver.best()) == MAX_WORDS
    assert len(solver.best().to_bytes()) < 1000


def test_an_extended_code_keeps_a_recipe():
    instance = Instance.of(13, 5, rc=True)
    solver = stepped(registry.create("linear", instance, {"extend": 0.8}), 25)
    code = solver.best()
    verify(instance, code, pairwise=True)
    assert len(code) > solver.reach
    assert len(code.recipe.representatives) + len(code.recipe.added) < len(code) / 2
    assert Code.from_bytes(code.to_bytes()) == code

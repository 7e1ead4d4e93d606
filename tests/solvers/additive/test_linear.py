"""Additive codes have the distance, and cosets the number of words, that the search claims."""

from math import comb
from random import Random

import numpy as np
import pytest

from solvers.additive.building import Goal, build
from solvers.additive.construction import draw_construction
from solvers.additive.coset_choice import best_coset, code_in, conjugates_middle
from solvers.additive.symmetry_kinds import draw_kind
from solvers.algebra.gf2 import as_words
from solvers.codes.code import Code, CountedCode
from solvers.codes.instance import MAX_WORDS, Instance
from solvers.codes.recipe import span
from solvers.codes.words import unpack
from solvers.interface import registry
from solvers.kernels.rng import seeded
from solvers.verifier.check import verify
from tests.support.solving import resumed_at_every_step, stepped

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
    """Codes from both sides: grown, and drawn by their checks."""
    random, rng = Random(1), seeded(1)
    while count:
        kind = draw_kind(random, instance, instance.n - 2, 0.5, 4)
        if construction := draw_construction(random, instance, kind, 16):
            by_checks = count % 2 == 0 and instance.n < 14
            wanted = 2 * (instance.n - instance.d) - 2 if by_checks else 0
            basis = build(rng, instance, construction, Goal(wanted, by_checks, 100_000)).basis
            if 0 < len(basis) <= 18:
                count -= 1
                yield basis, construction.places


@pytest.mark.parametrize("instance", INSTANCES, ids=str)
def test_a_built_code_has_the_distance_and_with_rc_is_reversible(instance):
    for basis, _ in built(instance, 40):
        words = span(as_words(basis))
        g, s = unpack(words[1:])
        assert np.bitwise_count(g | s).min(initial=instance.n) >= instance.d
        assert not instance.rc or conjugates_middle(basis, instance.n) is not None


@pytest.mark.parametrize("instance", INSTANCES, ids=str)
def test_a_chosen_coset_holds_a_valid_code_of_the_size_claimed(instance):
    sizes = []
    for basis, places in built(instance, 15):
        coset, size, _ = best_coset(seeded(2), instance, basis, places, 200_000)
        if size >= 0:
            code = code_in(instance, coset, size)
            verify(instance, code, pairwise=True)
            assert len(code) == size
            sizes.append(size)
    assert len(sizes) > 7


def test_the_choice_of_letters_doubles_the_average_coset():
    # A [12, 6, 6] code has 4^6 * C(12, 6) / 2^12 = 924 words in an average coset.
    assert stepped(registry.create("linear", Instance.of(12, 6)), 10).size >= 2 * 924


def test_a_code_under_a_run_limit_stops_at_the_limit_on_words():
    solver = stepped(registry.create("linear", Instance.of(16, 2, max_run=6)), 2)
    assert solver.finished
    assert solver.size == len(solver.best()) == MAX_WORDS
    assert len(solver.best().to_bytes()) < 1000


@pytest.mark.parametrize("name", ["linear", "auto"])
@pytest.mark.parametrize(
    "instance",
    [
        Instance.of(30, 3),
        Instance.of(21, 5, True),
        Instance.of(24, 7, True, (8, 13)),
        Instance.of(32, 2, gc=3),
        Instance.of(32, 1, gc=(0, 32)),
        Instance.of(31, 1, True),
    ],
    ids=str,
)
def test_a_large_code_is_counted_and_beats_the_gilbert_varshamov_bound(name, instance):
    code = resumed_at_every_step(name, instance, None, 4).best()
    assert isinstance(code, CountedCode)
    verify(instance, code)
    verify(instance, code.first(3000, seed=1))
    ball = sum(comb(instance.n, i) * 3**i for i in range(instance.d))
    assert code.size >= (instance.gc_patterns << instance.n) // ball // (1 + instance.rc) // (1 + instance.rc)


def test_an_extended_code_keeps_a_recipe():
    instance = Instance.of(13, 5, rc=True)
    # With some seeds the extension replaces over half of the words, and a recipe is then not worth keeping.
    solver = stepped(registry.create("linear", instance, {"extend": 0.8}, seed=2), 25)
    code = solver.best()
    verify(instance, code, pairwise=True)
    assert len(code) > solver.reach
    assert len(code.recipe.representatives) + len(code.recipe.added) < len(code) / 2
    assert Code.from_bytes(code.to_bytes()) == code

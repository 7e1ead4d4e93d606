"""A grown code keeps its group and its conditions, and with enough tries nothing more fits."""

from random import Random

import numpy as np
import pytest

from solvers.additive.construction import draw_construction
from solvers.additive.monomials import SAME, matrix_of, support_of
from solvers.additive.symmetry_kinds import draw_kind
from solvers.algebra.gf2 import as_words, keeps
from solvers.algebra.growing import grow
from solvers.algebra.submodules import BASIS_ROOM, Module
from solvers.codes.instance import Instance
from solvers.codes.recipe import span
from solvers.codes.words import unpack
from solvers.kernels.rng import seeded


def grown(module, seed, tries):
    basis = np.zeros(BASIS_ROOM, np.int64)
    return basis[: grow(seeded(seed), module, basis, 0, tries).dimension]


def weights(words):
    g, s = unpack(words)
    return np.bitwise_count(g | s)


@pytest.mark.parametrize(
    "instance", [Instance.of(12, 6), Instance.of(19, 10, rc=True), Instance.of(31, 20)], ids=str
)
def test_a_grown_code_meets_every_condition_of_its_module(instance):
    random, seen = Random(1), set()
    for seed in range(200):
        construction = draw_construction(random, instance, draw_kind(random, instance, 10, 0.7, 2), 14)
        if construction is None:
            continue
        module = construction.module
        basis = grown(module, seed, 64)
        words = span(as_words(basis))
        assert len(set(words.tolist())) == 2 ** len(basis) <= 2**module.max_dimension
        assert weights(words[1:]).min(initial=module.d) >= module.d
        assert all(keeps(generator, basis) for generator in module.generators)
        assert not module.even or not (weights(words) % 2).any()
        assert not (np.bitwise_count((basis[:, None] & basis & module.orthogonal).view(np.uint64)) % 2).any()
        if len(basis) > 4:
            seen.add((module.even, module.orthogonal != 0))
    assert len(seen) == 4


@pytest.mark.parametrize(("n", "d"), [(5, 3), (6, 3), (6, 4), (7, 5)])
def test_with_a_try_for_every_seed_no_word_is_left_that_fits(n, d):
    identity = matrix_of([(j, SAME) for j in range(n)])
    module = Module(identity[None], np.zeros((1, 64), np.int64), support_of(range(n)), d, 2 * n)
    everything = span(as_words(identity[identity != 0]))
    for seed in range(5):
        words = span(as_words(grown(module, seed, 4**n)))
        assert weights(everything[:, None] ^ words).min(axis=1).max() < d

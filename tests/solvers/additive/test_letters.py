"""The search for letters finds what trying every renaming finds, and letters that were hidden on purpose."""

from itertools import product
from random import Random

import numpy as np
import pytest

from solvers.additive.construction import single_cycle_places
from solvers.additive.coset_choice import best_coset, code_in
from solvers.additive.cosets import rename
from solvers.additive.divisibility import gain_of
from solvers.algebra.gf2 import as_vectors, as_words, echelon
from solvers.codes.instance import Instance
from solvers.codes.recipe import span
from solvers.codes.words import unpack
from solvers.kernels.rng import seeded
from solvers.kernels.work import MILLISECOND


def choice_of(letters):
    return int(
        as_vectors([sum((letter >> 1 << 32 | letter & 1) << j for j, letter in enumerate(letters))])[0]
    )


def random_code(random, n, dimension):
    return echelon(
        as_vectors([random.getrandbits(n) << 32 | random.getrandbits(n) for _ in range(dimension)])
    )


def planes_under(basis, choice):
    return unpack(span(as_words(np.array([rename(vector, choice) for vector in basis]))))[0]


def words_found(instance, basis, seed, budget, beat=0):
    coset, size, _ = best_coset(seeded(seed), instance, basis, single_cycle_places(instance.n), budget, beat)
    assert size < 0 or code_in(instance, coset, size).size == size
    return size


def with_hidden_letters(random, n, dimension, spoilers):
    """A code whose planes are self-orthogonal but for `spoilers` of them, under randomly renamed letters."""
    planes = []
    while len(planes) < dimension:
        plane = random.getrandbits(n)
        others = planes if len(planes) < dimension - spoilers else []
        if all((plane & other).bit_count() % 2 == 0 for other in [plane, *others]):
            planes.append(plane)
    basis = as_vectors([plane << 32 | random.getrandbits(n) for plane in planes])
    scrambling = choice_of(random.choices((1, 2, 3), k=n))
    return echelon(np.array([rename(vector, scrambling) for vector in basis]))


def test_the_gain_is_the_bias_of_the_best_coset_modulo_four():
    random, n, gains = Random(1), 8, set()
    offsets = np.arange(2**n, dtype=np.uint32)[:, None]
    for _ in range(400):
        basis, choice = (
            random_code(random, n, random.randint(1, 4)),
            choice_of(random.choices((1, 2, 3), k=n)),
        )
        planes = planes_under(basis, choice)
        if not (np.bitwise_count(planes) % 2).any():
            fullest = (np.bitwise_count(offsets ^ planes) % 4 == 0).mean(axis=1).max()
            gain = gain_of(basis, choice, np.zeros(16, np.int64))
            assert gain == pytest.approx(4 * fullest)
            gains.add(gain)
    assert gains >= {3, 4}


def test_a_short_code_gets_the_best_of_all_letters_and_cosets():
    random, n = Random(2), 6
    offsets = np.arange(2**n, dtype=np.uint32)[:, None]
    for seed in range(6):
        basis = random_code(random, n, random.randint(4, 8))
        best = max(
            (np.bitwise_count(offsets ^ planes_under(basis, choice_of(letters))) == 3).sum(axis=1).max()
            for letters in product((1, 2, 3), repeat=n)
        )
        assert words_found(Instance.of(n, 1), basis, seed, 2 * MILLISECOND) == best


@pytest.mark.parametrize(("n", "dimension"), [(24, 11), (28, 10), (30, 14), (32, 13)])
@pytest.mark.parametrize(("spoilers", "gain", "budget"), [(0, 4, MILLISECOND // 5), (1, 3, 20 * MILLISECOND)])
def test_letters_that_make_gc_counts_divisible_are_found_again(n, dimension, spoilers, gain, budget):
    random, instance = Random(3), Instance.of(n, 1)
    average = 2 ** (dimension - n) * instance.gc_patterns
    for seed in range(4):
        basis = with_hidden_letters(random, n, dimension, spoilers)
        assert words_found(instance, basis, seed, budget) > 0.95 * gain * average


def test_a_code_is_passed_over_only_if_it_cannot_beat_the_size_asked_for():
    instance, basis = Instance.of(26, 1), with_hidden_letters(Random(4), 26, 12, 0)
    size = words_found(instance, basis, 1, MILLISECOND)
    assert words_found(instance, basis, 1, MILLISECOND, beat=size - 1) == size
    assert words_found(instance, basis, 1, MILLISECOND, beat=2 * size) == -1

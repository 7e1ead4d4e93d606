"""The searches for codes of a few orbits: annealing them, and pairing them from a pool."""

from itertools import combinations
from random import Random

import numpy as np
import pytest

from solvers import checkpoint
from solvers.code import Code
from solvers.groups.families import GroupSampler
from solvers.groups.group import Group
from solvers.instance import Instance
from solvers.kernels.rng import seeded
from solvers.kernels.rules import rules_of
from solvers.orbit.near_misses import NearMisses
from solvers.orbit.pair_search import PairSearch
from solvers.packing.codes import code_of
from solvers.packing.orbit_pairs import grow_pool
from solvers.packing.packer import OrbitPacker
from solvers.packing.packing import NO_WORDS
from solvers.words import spell
from solvers.work import MILLISECOND
from tests.support import reference


def cyclic_group(n):
    return Group([[(j + 1) % n << 3 for j in range(n)]], n)


def rotations(word):
    return [word[j:] + word[:j] for j in range(len(word))]


def words_of(instance, packing):
    nothing = Code.empty(instance.n)
    return code_of(OrbitPacker(instance, nothing), packing, packing.group(), nothing).words()


@pytest.mark.parametrize(("n", "d", "size"), [(19, 15, 19), (23, 18, 23)])
def test_annealing_finds_a_cyclic_code_of_a_few_orbits(n, d, size):
    instance, group, random, rng = Instance.of(n, d), cyclic_group(n), Random(1), seeded(1)
    search, packing, spent = NearMisses(OrbitPacker(instance, Code.empty(n))), None, 0
    while not packing and spent < 5000 * MILLISECOND:
        packing, work = search.deepen(random, rng, size - 1)
        if not packing:
            packing, _ = search.try_group(random, rng, group, size - 1)
        spent += work + MILLISECOND
    words = words_of(instance, packing)
    assert len(words) == packing.size == size
    assert reference.is_valid(instance, words)


@pytest.mark.parametrize(
    "instance",
    [Instance.of(12, 8), Instance.of(14, 10, rc=True), Instance.of(11, 7, rc=True, gc=(3, 6))],
    ids=str,
)
def test_annealed_full_and_short_orbits_make_a_valid_code(instance):
    random, rng, with_short_orbits = Random(1), seeded(1), 0
    sampler = GroupSampler(random, rng, instance, 16)
    search = NearMisses(OrbitPacker(instance, Code.empty(instance.n)))
    for group in filter(None, (sampler.fresh() for _ in range(1500))):
        if packing := search.try_group(random, rng, group, 12)[0]:
            words = words_of(instance, packing)
            assert len(words) == packing.size
            assert reference.is_valid(instance, words)
            with_short_orbits += (
                12 << instance.rc < packing.size << instance.rc < len(packing.orbits) * group.order
            )
    assert with_short_orbits >= 3


def test_a_pool_holds_full_orbits_and_knows_the_least_cost_of_a_pair():
    instance, rng, pool, cost = Instance.of(17, 13), seeded(1), NO_WORDS, 1000
    while len(pool) < 40:
        pool, cost, _ = grow_pool(rng, rules_of(instance), cyclic_group(17).action, pool, cost, MILLISECOND)
        assert cost > 0
        words = spell(pool.view(np.uint64), 17)
        costs = [
            sum(max(0, 13 - reference.distance(left, image)) for image in rotations(right))
            for left, right in combinations(words, 2)
        ]
        assert cost == min(costs, default=1000)
    assert all(reference.is_valid(instance, rotations(word)) for word in words)


def pair_of_orbits(instance, patience, through_checkpoints=False):
    """What a pair search under the cyclic shift ends with, and after how many turns."""
    search, rng, packing, turns = PairSearch(instance), seeded(1), None, 0
    search.start(cyclic_group(instance.n))
    while search.has_group(3 * instance.n // 2):
        if through_checkpoints:
            saved, search = checkpoint.encode({"pairs": search.save()}), PairSearch(instance)
            search.restore(checkpoint.decode(saved)["pairs"])
        packing, turns = search.turn(rng, patience)[0], turns + 1
    return packing and words_of(instance, packing), turns


def test_pairing_finds_two_orbits_and_a_checkpoint_changes_nothing():
    instance = Instance.of(19, 14)
    words, turns = pair_of_orbits(instance, 10**12)
    assert turns > 1
    assert len(words) == 38
    assert reference.is_valid(instance, words)
    assert pair_of_orbits(instance, 10**12, through_checkpoints=True) == (words, turns)


def test_pairing_leaves_a_group_whose_pairs_are_far_from_fitting():
    assert pair_of_orbits(Instance.of(17, 13), 10 * MILLISECOND) == (None, 1)

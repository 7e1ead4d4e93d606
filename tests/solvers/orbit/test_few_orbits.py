"""The searches for codes of a few full orbits: annealing them, and pairing them from a pool."""

from itertools import combinations
from random import Random

import numpy as np
import pytest

from solvers import checkpoint
from solvers.code import Code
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


@pytest.mark.parametrize(("n", "d"), [(19, 15), (23, 18)])
def test_annealing_finds_a_cyclic_code_of_one_orbit_near_the_plotkin_bound(n, d):
    instance, random, rng = Instance.of(n, d), Random(1), seeded(1)
    search = NearMisses(instance)
    packing, spent = search.try_group(random, rng, cyclic_group(n), n - 2)
    while not packing and spent < 5000 * MILLISECOND:
        packing, work = search.deepen(random, rng, n - 2)
        spent += work
    words = words_of(instance, packing)
    assert len(words) == packing.size == n
    assert reference.is_valid(instance, words)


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

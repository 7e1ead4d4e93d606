from collections import Counter

import numpy as np

from solvers.kernels import rng


def test_the_generator_is_splitmix64():
    state = np.zeros(1, np.uint64)
    assert [rng.next64(state) for _ in range(2)] == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]


def test_keys_decide_the_stream():
    assert rng.seeded(1, "a") == rng.seeded(1, "a")
    assert len({int(rng.seeded(*keys)[0]) for keys in [(1,), (2,), (1, "a"), (1 + 2**64,)]}) == 4


def test_draws_cover_their_ranges_evenly():
    state = rng.seeded(0)
    for draw in (
        lambda: rng.below(state, 4),
        lambda: rng.random_bits(state, 2),
        lambda: rng.uniform(state) * 4,
    ):
        counts = Counter(int(draw()) for _ in range(4000))
        assert sorted(counts) == [0, 1, 2, 3]
        assert min(counts.values()) > 900

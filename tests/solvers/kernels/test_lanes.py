import os
import subprocess
import sys

import numba
import numpy as np
import pytest
from llvmlite import binding

from scripts.benchmarks.cpu_targets import AVX2
from solvers.kernels import lanes
from solvers.kernels.lanes import WIDTH, load, store


@numba.njit
def every_operation(values, out):
    a, b = load(values, 1), load(values, 1 + WIDTH)
    results = (a ^ b, a | b, a & b, a + b, a - b, a * b, lanes.maximum(a, b), lanes.minimum(a, b))
    for row, result in enumerate((*results, lanes.count_bits(a), lanes.where(0b101, a), lanes.splat(-7))):
        store(out, row * WIDTH, result)
    return lanes.less(a, b), lanes.equal(a, b), lanes.largest(a), lanes.total(a)


def test_lanes_match_numpy():
    values = np.random.default_rng(0).integers(-4, 4, 1 + 2 * WIDTH).astype(np.int32)
    a, b = values[1:].reshape(2, WIDTH)
    out, bits = np.zeros((11, WIDTH), np.int32), 1 << np.arange(WIDTH)
    assert every_operation(values, out) == (bits[a < b].sum(), bits[a == b].sum(), a.max(), a.sum())
    expected = [a ^ b, a | b, a & b, a + b, a - b, a * b, np.maximum(a, b), np.minimum(a, b)]
    expected += [np.bitwise_count(a.view(np.uint32)), np.where(bits & 0b101, a, 0), np.full(WIDTH, -7)]
    assert np.array_equal(out, expected)


@numba.njit
def looked_up(table, indices, out):
    store(out, 0, lanes.look_up(load(table, 0), load(indices, 0)))


def test_a_look_up_takes_each_index_modulo_the_width():
    table, indices = np.random.default_rng(1).integers(-1000, 1000, (2, WIDTH)).astype(np.int32)
    out = np.zeros(WIDTH, np.int32)
    looked_up(table, indices, out)
    assert np.array_equal(out, table[indices % WIDTH])


@pytest.mark.skipif(not binding.get_host_cpu_features().get("avx2"), reason="this processor has no AVX2")
def test_the_lanes_are_also_right_with_avx2_alone():
    checks = "test_lanes_match_numpy(); test_a_look_up_takes_each_index_modulo_the_width()"
    program = f"import runpy; exec({checks!r}, runpy.run_path({__file__!r}))"
    subprocess.run([sys.executable, "-c", program], env=os.environ | AVX2, check=True)


def test_padding_leaves_a_whole_vector_past_any_count():
    assert [lanes.padded(count) for count in (0, 15, 16)] == [16, 16, 32]

from functools import reduce

import numpy as np
import pytest

from solvers.algebra.polynomials import PRODUCT, cyclotomic_factors


def times(left, right):
    result = [0] * (len(left) + len(right) - 1)
    for i, a in enumerate(left):
        for j, b in enumerate(right):
            result[i + j] ^= PRODUCT[a][b]
    return result


@pytest.mark.parametrize("field", [2, 4])
@pytest.mark.parametrize("m", [1, 3, 7, 15, 17, 29, 39])
def test_there_is_one_factor_for_each_cyclotomic_coset_and_they_multiply_back(m, field):
    factors = [np.trim_zeros(row, "f").tolist() for row in cyclotomic_factors(m, field)]
    cosets = {frozenset(i * field**k % m for k in range(m)) for i in range(m)}
    assert sorted(len(factor) - 1 for factor in factors) == sorted(map(len, cosets))
    assert reduce(times, factors) == [1] + [0] * (m - 1) + [1]

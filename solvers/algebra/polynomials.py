"""The irreducible factors of x^m - 1 over GF(2) and GF(4), whose kernels are a shift's smallest submodules.

GF(4) is 0, 1, 2, 3 with XOR as addition and 2 * 2 = 3. A polynomial is its coefficients, highest first.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

PRODUCT: tuple[tuple[int, ...], ...] = ((0, 0, 0, 0), (0, 1, 2, 3), (0, 2, 3, 1), (0, 3, 1, 2))
INVERSE = (0, 1, 3, 2)


@cache
def cyclotomic_factors(m: int, field: int) -> NDArray[np.int8]:
    """The distinct irreducible factors of x^m - 1 over GF(`field`), a row each, padded with leading zeros."""
    if m % 2 == 0:
        return cyclotomic_factors(m // 2, field)
    factors = [[1] + [0] * (m - 1) + [1]]
    cosets = {frozenset(i * field**k % m for k in range(m)) for i in range(m)}
    # Berlekamp: the sum of x^i over a cyclotomic coset is a constant modulo every irreducible factor.
    for coset in sorted(cosets, key=min):
        if len(factors) == len(cosets):
            break
        splitter = [int(i in coset) for i in range(m - 1, -1, -1)]
        parts = (_gcd(f, [*splitter[:-1], splitter[-1] ^ c]) for f in factors for c in range(field))
        factors = [part for part in parts if len(part) > 1]
    width = max(map(len, factors))
    return np.array([[0] * (width - len(f)) + f for f in factors], np.int8)


def _gcd(monic: list[int], other: list[int]) -> list[int]:
    while other := _remainder(other, monic):
        monic, other = [PRODUCT[INVERSE[other[0]]][c] for c in other], monic
    return monic


def _remainder(dividend: list[int], monic: list[int]) -> list[int]:
    rest = list(dividend)
    while rest and (rest[0] == 0 or len(rest) >= len(monic)):
        if rest[0]:
            times = PRODUCT[rest[0]]
            rest[: len(monic)] = [a ^ times[b] for a, b in zip(rest, monic, strict=False)]
        del rest[0]
    return rest

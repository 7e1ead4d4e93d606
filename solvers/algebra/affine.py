"""Solves linear equations over GF(2) one batch at a time, by narrowing an affine space of solutions.

An *affine space* is held as the first `count` entries of an array. The last of them is one of its points, and
the others are independent *directions*. Its points are the sums of that point with any of the directions. A
`count` of 0 stands for the empty space.
"""

import numpy as np

from solvers.algebra.gf2 import Vectors, random_combination
from solvers.jit import inlined
from solvers.kernels.bits import popcount
from solvers.kernels.rng import Rng


@inlined
def narrow(space: Vectors, count: int, equations: Vectors, number: int, values: int) -> int:
    """Narrows the affine space `space[:count]` in place to the solutions of some equations.

    A point is kept if its inner product with `equations[i]` is bit i of `values`, for each i below `number`.
    Returns the new count. The space must not be empty, but may become so.
    """
    for i in range(number):
        count = narrow_by(space, count, equations[i], values >> i & 1)
        if count == 0:
            break
    return count


@inlined
def narrow_by(space: Vectors, count: int, equation: int, value: int) -> int:
    """Narrows `space[:count]` in place to the points whose inner product with `equation` is `value`.

    Returns the new count. The space must not be empty, but may become so.
    """
    point, pivot = space[count - 1], count - 2
    is_wrong = popcount(point & equation) & 1 != value
    while pivot >= 0 and popcount(space[pivot] & equation) & 1 == 0:
        pivot -= 1
    if pivot < 0:
        return 0 if is_wrong else count
    # This direction changes the product. It is added to all others that do, and then removed.
    direction = space[pivot]
    for k in range(np.uint64(pivot)):
        space[k] ^= direction & -(popcount(space[k] & equation) & 1)
    space[pivot] = space[count - 2]
    space[count - 2] = point ^ direction if is_wrong else point
    return count - 1


@inlined
def random_point(rng: Rng, space: Vectors, count: int) -> int:
    """Returns a uniformly random point of the affine space `space[:count]`, which must not be empty."""
    return space[count - 1] ^ random_combination(rng, space, count - 1)

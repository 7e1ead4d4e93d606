"""Finds the small submodules from which an additive code with a symmetry group is put together.

A *submodule* is a subspace that the group maps into itself. To *spin* a vector, called the *seed*, is to add
its images under the group until their span is a submodule.
"""

from typing import NamedTuple

import numpy as np

from solvers.algebra.gf2 import Vectors, apply, g_of, include, inner_products, null_space, reduce_all, s_of
from solvers.jit import inlined, kernel, leaf
from solvers.kernels.bits import lowest_bit

BASIS_ROOM = 72
"""The length of an array for a basis. It holds 64 vectors, and lets a Gray code read past the last."""
PROBE_ROUNDS = 40
"""A large code is believed to have its distance after this many information sets. A word of lower weight
nearly always shows in the first few.
"""

_MOST_POWERS = 3
"""Seeds are sought among the vectors that one of this many powers of the first generator fixes. A generator
that permutes the factors fixes none of one factor's seeds, but its square or cube does.
"""


@inlined
def seed_space_work(count: int) -> int:
    """Returns the work that is charged for a call of `seed_space` that found `count` vectors.

    That call finds a basis of the vectors by which a code with a symmetry group is worth extending next.
    """
    return 600 + 30 * count


@inlined
def spin_work(generators: int, added: int) -> int:
    """Returns the work charged for a `spin` that added `added` vectors under `generators` matrices.

    To spin a vector, the seed, is to add it to a code together with all its images under a group.
    """
    return 25 * generators * added + 10


@inlined
def seeds_to_try(tries: int, dimension: int) -> int:
    """Returns `tries`, or the number of nonzero seeds in a space of `dimension` if that is smaller.

    `tries` is the most attempts wanted, and a seed is a vector by which to try extending a code. A space over
    GF(2) has 2^`dimension` - 1 nonzero vectors.
    """
    return min(tries, (1 << min(dimension, 30)) - 1)  # The inner limit only keeps the shift from overflowing.


class Built(NamedTuple):
    """The result of a kernel that writes the basis of a code to an array of its caller."""

    dimension: int
    """How many entries at the start of that array are the basis."""
    work: int
    """The work that the kernel took."""


class Module(NamedTuple):
    """A space of vectors with a group that acts on it, and the limits on a code that is grown in it."""

    generators: Vectors
    """The matrices that must keep the code. Seeds that the first of them fixes are preferred."""
    factors: Vectors
    """The matrix f(T) for each irreducible factor f of x^m - 1, where T is a shift of order m in the group.
    Seeds are drawn from their null spaces, because those spin to small submodules.
    """
    support: int
    """A mask of the bits that a vector may hold."""
    d: int
    """The least weight that a nonzero codeword may have."""
    max_dimension: int
    """The largest dimension over GF(2) that the code may have."""
    even: bool = False
    """Whether all weights must be even, which rules out about half of the light words at once."""
    orthogonal: int = 0
    """A mask of bits, among which any two codewords must share an even number of ones. The group must keep
    that inner product. The mask 0 requires nothing.
    """


@inlined
def symplectic_products(vector: int, others: Vectors, count: int) -> int:
    """Returns a mask whose bit i is the symplectic product of `vector` and `others[i]`, for i below `count`.

    That product is the parity of the number of positions at which two words have different nonzero letters.
    For two words of even weight, it is 0 exactly if their sum has even weight too.
    """
    return inner_products(s_of(vector) << 32 | g_of(vector), others, count)


@leaf
def spin(module: Module, basis: Vectors, dimension: int, seed: int) -> int:
    """Extends the code `basis[:dimension]` in place by `seed` and all its images under the module's group.

    Returns the new dimension, or -1 if that would exceed `module.max_dimension`. No word is weighed. The
    first `dimension` vectors never change.
    """
    new = include(basis, dimension, seed)
    done = dimension
    while done < new:
        if new > module.max_dimension:
            return -1
        for k in range(len(module.generators)):
            new = include(basis, new, apply(module.generators[k], basis[done]))
        done += 1
    return new


@kernel
def seed_space(module: Module, factor: int, basis: Vectors, dimension: int, seeds: Vectors) -> int:
    """Writes to `seeds` a basis of the vectors that are worth spinning next, and returns its dimension.

    These are the vectors, taken modulo the code `basis[:dimension]`, that the matrix `module.factors[factor]`
    maps into the code. They should spin to a smallest submodule. They are also orthogonal to the code, in
    whichever sense `module.even` and `module.orthogonal` ask for. Those that the first generator fixes are
    preferred, if there are any.

    To spin a vector, the seed, is to add it to a code together with all its images under a group.
    """
    images = np.empty(64, np.int64)
    free = module.support
    for i in range(dimension):
        free &= ~(basis[i] & -basis[i])
    count = 0
    while free:
        seeds[count] = free & -free
        images[count] = module.factors[factor, lowest_bit(free)]
        free &= free - 1
        count += 1
    reduce_all(basis, dimension, images, count)
    count = null_space(seeds, images, count)
    if module.even:
        # The group keeps the symplectic product, so if a seed is orthogonal to the code, its images are too.
        for k in range(count):
            images[k] = symplectic_products(seeds[k], basis, dimension)
        count = null_space(seeds, images, count)
    if module.orthogonal:
        for k in range(count):
            images[k] = inner_products(seeds[k] & module.orthogonal, basis, dimension)
        count = null_space(seeds, images, count)
    return _prefer_fixed(module.generators[0], basis, dimension, seeds, count)


@kernel
def _prefer_fixed(matrix: Vectors, basis: Vectors, dimension: int, seeds: Vectors, count: int) -> int:
    """Narrows the span of `seeds[:count]` in place to the vectors that `matrix`, or a low power of it, fixes.

    Vectors are taken modulo the code `basis[:dimension]`. Returns the new count. Nothing changes if only the
    zero vector is fixed.
    """
    moved, fixed, images = seeds[:count].copy(), np.empty(64, np.int64), np.empty(64, np.int64)
    for _ in range(_MOST_POWERS):
        for k in range(count):
            moved[k] = apply(matrix, moved[k])
            fixed[k], images[k] = seeds[k], moved[k] ^ seeds[k]
        reduce_all(basis, dimension, images, count)
        found = null_space(fixed, images, count)
        if found:
            for k in range(found):
                seeds[k] = fixed[k]
            return found
    return count

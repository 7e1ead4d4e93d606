"""Linear algebra over GF(2) on packed words held as int64.

A matrix is its 64 columns. A basis is in echelon form: no vector holds the lowest bit of an earlier one.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from solvers.jit import inlined, kernel, leaf
from solvers.kernels.bits import lowest_bit, popcount
from solvers.kernels.rng import Rng, next64

Vectors: TypeAlias = NDArray[np.int64]


def as_vectors(words: Any) -> Vectors:
    """Packed words, whose top bit may be set, as kernels take them."""
    return np.array(words, np.uint64).view(np.int64)


def as_words(vectors: Vectors) -> tuple[int, ...]:
    return tuple(vectors.view(np.uint64).tolist())


@inlined
def g_of(vector: int) -> int:
    return (vector >> 32) & 0xFFFFFFFF


@inlined
def s_of(vector: int) -> int:
    return vector & 0xFFFFFFFF


@inlined
def letter_bits(letter: int) -> int:
    """The word with one letter, from 0 to 3, at position 0."""
    return (letter >> 1) << 32 | (letter & 1)


@inlined
def apply(matrix: Vectors, vector: int) -> int:
    image = 0
    while vector:
        image ^= matrix[lowest_bit(vector)]
        vector &= vector - 1
    return image


@inlined
def residue(basis: Vectors, dimension: int, vector: int) -> int:
    """The one vector of the coset that holds no basis vector's lowest bit; 0 for a vector of the span."""
    for i in range(dimension):
        row = basis[i]
        vector ^= row if vector & row & -row else 0
    return vector


@inlined
def include(basis: Vectors, dimension: int, vector: int) -> int:
    """Extends the basis to span `vector`, and returns its dimension."""
    rest = residue(basis, dimension, vector)
    if rest == 0:
        return dimension
    basis[dimension] = rest
    return dimension + 1


@leaf
def null_space(vectors: Vectors, images: Vectors, count: int) -> int:
    """Leaves first in `vectors` a basis of the combinations whose images cancel; returns its dimension."""
    found = 0
    for i in range(count):
        vector, image = vectors[i], images[i]
        if image == 0:
            vectors[found] = vector
            found += 1
            continue
        pivot = image & -image
        for j in range(i + 1, count):
            hit = -np.int64((images[j] & pivot) != 0)
            images[j] ^= image & hit
            vectors[j] ^= vector & hit
    return found


@inlined
def random_combination(rng: Rng, vectors: Vectors, count: int) -> int:
    return apply(vectors, np.int64(next64(rng) >> np.uint64(64 - count))) if count else 0


@kernel
def evaluate(polynomials: NDArray[np.int8], matrix: Vectors, scalar: Vectors) -> Vectors:
    """f(matrix) for each row f of GF(4) coefficients, highest first. `scalar` multiplies by the element 2."""
    results = np.zeros((len(polynomials), 64), np.int64)
    for bit in range(64):
        power = 1 << bit
        for degree in range(polynomials.shape[1] - 1, -1, -1):
            scaled = apply(scalar, power)
            for f in range(len(polynomials)):
                coefficient = polynomials[f, degree]
                results[f, bit] ^= (power if coefficient & 1 else 0) ^ (scaled if coefficient & 2 else 0)
            power = apply(matrix, power)
    return results


@leaf
def dual_basis(basis: Vectors, dimension: int, support: int, dual: Vectors) -> int:
    """Fills `dual` with a basis of the vectors inside `support` that are orthogonal to an echelon basis.

    Returns its dimension. Each bit that is no pivot gives one vector, which also has the pivots that it
    needs.
    """
    for i in range(dimension):
        support &= ~(basis[i] & -basis[i])
    size = 0
    while support:
        dual[size] = support & -support
        support &= support - 1
        size += 1
    # A row holds no earlier row's pivot, so setting the pivots from the last row back undoes nothing.
    for i in range(dimension - 1, -1, -1):
        row = basis[i]
        for k in range(np.uint64(size)):
            dual[k] |= row & -row & -(popcount(dual[k] & row) & 1)
    return size


def transposed(matrices: Vectors) -> Vectors:
    """Each of an array of matrices, transposed."""
    bits = np.unpackbits(matrices.astype("<i8").view(np.uint8), bitorder="little").reshape(-1, 64, 64)
    columns = np.packbits(bits.transpose(0, 2, 1).copy(), bitorder="little")
    return columns.view("<i8").astype(np.int64).reshape(-1, 64)


@kernel
def echelon(vectors: Vectors) -> Vectors:
    """A basis of their span."""
    basis, dimension = np.zeros(65, np.int64), np.int64(0)
    for vector in vectors:
        dimension = include(basis, dimension, vector)
    return basis[:dimension].copy()


@leaf
def keeps(matrix: Vectors, basis: Vectors) -> bool:
    """Whether the matrix maps the span into itself."""
    outside = 0
    for vector in basis:
        outside |= residue(basis, len(basis), apply(matrix, vector))
    return outside == 0

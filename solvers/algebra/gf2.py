"""Linear algebra over GF(2) on packed words.

A *vector* is a packed word held as an int64: its `g` plane is the upper 32 bits and its `s` plane the lower.
Vectors are added by XOR. A *matrix* is an array of 64 vectors, in which entry i is the image of bit i.

A *basis* is always in echelon form. The lowest set bit of each basis vector is its *pivot*, and no vector
holds the pivot of an earlier one. Kernels often take a basis as an array with spare room and a `dimension`,
which says how many of its entries are in use.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from solvers.jit import inlined, kernel, leaf
from solvers.kernels.bits import popcount
from solvers.kernels.rng import Rng, next64

Vectors: TypeAlias = NDArray[np.int64]


def as_vectors(words: Any) -> Vectors:
    """Returns a sequence of packed words as the int64 array that kernels take.

    The bits stay the same, so a word whose top bit is set becomes a negative number.
    """
    return np.array(words, np.uint64).view(np.int64)


def as_words(vectors: Vectors) -> tuple[int, ...]:
    """Returns int64 vectors as packed words, which are never negative. This undoes `as_vectors`."""
    return tuple(vectors.view(np.uint64).tolist())


@inlined
def g_of(vector: int) -> int:
    """Returns the `g` plane of a vector, in which bit j says that letter j is G or C."""
    return (vector >> 32) & 0xFFFFFFFF


@inlined
def s_of(vector: int) -> int:
    """Returns the `s` plane of a vector, in which bit j says that letter j is T or G."""
    return vector & 0xFFFFFFFF


@inlined
def letter_bits(letter: int) -> int:
    """Returns the vector that has `letter`, from 0 to 3, at position 0 and zeros elsewhere.

    The letters 0 to 3 are A, T, C and G. The letter's high bit goes to the `g` plane and its low bit to the
    `s` plane.
    """
    return (letter >> 1) << 32 | (letter & 1)


@inlined
def apply(matrix: Vectors, vector: int) -> int:
    """Returns `matrix` times `vector`, which is the XOR of `matrix[i]` over the set bits i of `vector`."""
    # With no branch and a fixed length, this loop runs in vector lanes.
    image = 0
    for bit in range(64):
        image ^= matrix[bit] & -(vector >> bit & 1)
    return image


@inlined
def inner_products(vector: int, others: Vectors, count: int) -> int:
    """Returns a mask whose bit i is the inner product over GF(2) of `vector` and `others[i]`.

    It has a bit for each of the first `count` of `others`, which must be 64 at most.
    """
    products = 0
    for i in range(np.uint64(count)):
        products |= (popcount(vector & others[i]) & 1) << np.int64(i)
    return products


@inlined
def residue(basis: Vectors, dimension: int, vector: int) -> int:
    """Reduces `vector` by the first `dimension` vectors of an echelon basis, and returns what is left.

    The result holds no pivot of the basis. It is the same for all vectors of one coset of the span, and it is
    0 exactly if `vector` lies in the span.
    """
    for i in range(dimension):
        row = basis[i]
        vector ^= row if vector & row & -row else 0
    return vector


@inlined
def reduce_all(basis: Vectors, dimension: int, vectors: Vectors, count: int) -> None:
    """Replaces each of `vectors[:count]` by its `residue`, which is quicker than one call for each."""
    for i in range(dimension):
        row = basis[i]
        pivot = row & -row
        for k in range(np.uint64(count)):
            vectors[k] ^= row if vectors[k] & pivot else 0


@inlined
def include(basis: Vectors, dimension: int, vector: int) -> int:
    """Extends the echelon basis `basis[:dimension]` in place to span `vector`, and returns the new dimension.

    Nothing changes if the vector lies in the span already. The array must have room for one more entry.
    """
    rest = residue(basis, dimension, vector)
    if rest == 0:
        return dimension
    basis[dimension] = rest
    return dimension + 1


@leaf
def null_space(vectors: Vectors, images: Vectors, count: int) -> int:
    """Finds the null space of the linear map that sends `vectors[i]` to `images[i]`, for i below `count`.

    The vectors must be independent. Returns the dimension of the null space, and leaves a basis of it, which
    need not be in echelon form, at the start of `vectors`. Gaussian elimination overwrites both arrays.
    """
    found = 0
    for i in range(count):
        vector, image = vectors[i], images[i]
        if image == 0:
            vectors[found] = vector
            found += 1
            continue
        pivot = image & -image
        for j in range(np.uint64(i + 1), np.uint64(count)):
            hit = -np.int64((images[j] & pivot) != 0)
            images[j] ^= image & hit
            vectors[j] ^= vector & hit
    return found


@inlined
def random_combination(rng: Rng, vectors: Vectors, count: int) -> int:
    """Returns the XOR of a uniformly random subset of the first `count` vectors. The subset may be empty.

    Random choices are drawn from `rng`.
    """
    chosen, total = np.int64(next64(rng)), 0
    for i in range(np.uint64(count)):
        total ^= vectors[i] & -(chosen >> np.int64(i) & 1)
    return total


@kernel
def evaluate(polynomials: NDArray[np.int8], matrix: Vectors, scalar: Vectors) -> Vectors:
    """Returns an array with the matrix f(`matrix`) for each polynomial f over GF(4).

    Each row of `polynomials` holds the coefficients of one f, highest degree first. `scalar` is the matrix
    that multiplies a vector by the field element 2. It has no effect if all coefficients are 0 or 1.
    """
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
    """Writes to `dual` a basis of the dual of the echelon basis `basis[:dimension]`, and returns its length.

    The dual consists of the vectors that have bits only inside the mask `support`, and share an even
    number of set bits with every basis vector. The basis must lie inside `support`. The result is not
    in echelon form.
    """
    # Each bit that is no pivot starts one dual vector, which then gets the pivots that make it orthogonal.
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
    """Returns the transpose of each 64 by 64 bit matrix in `matrices`, which has one matrix in each row.

    A matrix is 64 integers, of which number i is the image of bit i of a vector.
    """
    bits = np.unpackbits(matrices.astype("<i8").view(np.uint8), bitorder="little").reshape(-1, 64, 64)
    columns = np.packbits(bits.transpose(0, 2, 1).copy(), bitorder="little")
    return columns.view("<i8").astype(np.int64).reshape(-1, 64)


@kernel
def echelon(vectors: Vectors) -> Vectors:
    """Returns a new array with a basis, in echelon form, of the span of `vectors`."""
    basis, dimension = np.zeros(65, np.int64), np.int64(0)
    for vector in vectors:
        dimension = include(basis, dimension, vector)
    return basis[:dimension].copy()


@leaf
def keeps(matrix: Vectors, basis: Vectors) -> bool:
    """Returns whether `matrix` maps the span of the echelon basis `basis` into itself.

    The matrix is over GF(2), and `matrix[i]` is the image of bit i of a vector.
    """
    outside = 0
    for vector in basis:
        outside |= residue(basis, len(basis), apply(matrix, vector))
    return outside == 0

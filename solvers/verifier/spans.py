"""The verifier's linear algebra: spans of vectors over GF(2), and the weights of their words."""

from collections.abc import Iterable, Sequence

import numpy as np

from solvers.verifier.letters import Words, distances
from solvers.verifier.scan import Ranges, scan

_BLOCK_DIMENSION = 16
"""So many vectors span a block of words that stays in the processor's cache."""


def echelon(basis: Iterable[int]) -> list[int]:
    """Independent vectors with the same span and different leading bits, the largest first."""
    vectors: list[int] = []
    for vector in basis:
        if rest := reduce(int(vector), vectors):
            vectors = sorted([*vectors, rest], reverse=True)
    return vectors


def reduce(word: int, vectors: list[int]) -> int:
    """The smallest word of the coset, given vectors in echelon form."""
    for vector in vectors:
        word = min(word, word ^ vector)
    return word


def combinations(vectors: Sequence[int]) -> Words:
    """Entry i is the XOR of the vectors whose bits are set in i."""
    table = np.zeros(2 ** len(vectors), np.uint64)
    for bit, vector in enumerate(vectors):
        table[2**bit : 2 ** (bit + 1)] = table[: 2**bit] ^ np.uint64(vector)
    return table


def dual_basis(basis: Sequence[int], bits: Iterable[int]) -> list[int]:
    """A basis of the vectors on these bits that share an even number of bits with each of `basis`."""
    dual = [1 << bit for bit in bits]
    for vector in basis:
        odd = [each for each in dual if (each & vector).bit_count() % 2]
        dual = [each for each in dual if each not in odd] + [each ^ odd[0] for each in odd[1:]]
    return dual


def least_weight(basis: Sequence[int]) -> int:
    """The least Hamming weight of a sum of one or more of the vectors."""
    columns, rows = combinations(basis[:_BLOCK_DIMENSION]), combinations(basis[_BLOCK_DIMENSION:])[1:]
    first = np.zeros(len(rows), np.int64)
    nearest = [batch.nearest.min() for batch in scan(Ranges(rows, columns, first, first + len(columns)))]
    return int(min([distances(columns[1:], np.uint64(0)).min(), *nearest]))


def hamming_weights(basis: Sequence[int], n: int) -> list[int]:
    """How many words of the span have each Hamming weight from 0 to n."""
    block = combinations(basis[:_BLOCK_DIMENSION])
    g, s = (block >> 32).astype(np.uint32), block.astype(np.uint32)
    counts = np.zeros(n + 1, np.int64)
    for shift in combinations(basis[_BLOCK_DIMENSION:]).tolist():
        counts += np.bincount(np.bitwise_count(g ^ shift >> 32 | s ^ shift % 2**32), minlength=n + 1)
    return counts.tolist()


def plane_weights(basis: Sequence[int], offset: int, signs: int, n: int) -> list[int]:
    """By weight, the planes of a coset: each counts -1 if it shares an odd number of bits with `signs`, else
    1.
    """
    planes = combinations(basis) ^ np.uint64(offset)
    odd = np.bitwise_count(planes & np.uint64(signs)) % 2 == 1
    plus, minus = (
        np.bincount(np.bitwise_count(part), minlength=n + 1) for part in (planes[~odd], planes[odd])
    )
    return (plus - minus).tolist()

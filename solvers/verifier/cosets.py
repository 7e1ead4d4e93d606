"""A proof of distance for words that lie in a few cosets of an additive code.

The XOR of two words lies in the XOR of their cosets, and its weight is their distance. So distinct words are
d apart if neither the additive code (zero aside) nor the XOR of two of the cosets has a word lighter than d.
The basis is only a hint: the cosets are worked out from the words, and a wrong basis makes the proof fail.
"""

from collections.abc import Sequence

import numpy as np

from solvers.verifier.letters import Words
from solvers.verifier.scan import Ranges, scan

_COLUMN_DIMENSION = 14
_MOST_COSETS = 2048
_ROWS_AT_ONCE = 2**18


def proves_distance(words: Words, basis: Sequence[int], d: int) -> bool:
    """Whether the words are shown to be `d` apart, with less work than comparing all pairs."""
    ordered = np.sort(words)
    if (ordered[1:] == ordered[:-1]).any():
        return False
    vectors = _echelon(basis)
    cosets = np.unique(_reduced(words, vectors))
    if len(cosets) > _MOST_COSETS:
        return False
    differences = np.unique(cosets[:, None] ^ cosets)[1:]
    if (len(differences) + 1) << len(vectors) > len(words) ** 2 // 2:
        return False
    # A word of the span, zero aside, is its last vector plus a word of the span of the earlier ones.
    return _all_heavy(differences, vectors, d) and all(
        _all_heavy(np.array([vector], np.uint64), vectors[:index], d) for index, vector in enumerate(vectors)
    )


def _echelon(basis: Sequence[int]) -> list[int]:
    """Independent vectors with the same span and different leading bits, the largest first."""
    vectors: list[int] = []
    for vector in basis:
        if rest := _reduce(int(vector), vectors):
            vectors = sorted([*vectors, rest], reverse=True)
    return vectors


def _reduce(word: int, vectors: list[int]) -> int:
    """The smallest word of the coset."""
    for vector in vectors:
        word = min(word, word ^ vector)
    return word


def _reduced(words: Words, vectors: list[int]) -> Words:
    """`_reduce` for each word. It is linear, so it is the XOR of one table entry for every 16 bits."""
    result = np.zeros_like(words)
    for shift in range(0, 64, 16):
        table = _combinations([_reduce(1 << bit, vectors) for bit in range(shift, shift + 16)])
        result ^= table[(words >> shift).astype(np.uint16)]
    return result


def _combinations(vectors: Sequence[int]) -> Words:
    """Entry i is the XOR of the vectors whose bits are set in i."""
    table = np.zeros(2 ** len(vectors), np.uint64)
    for bit, vector in enumerate(vectors):
        table[2**bit : 2 ** (bit + 1)] = table[: 2**bit] ^ np.uint64(vector)
    return table


def _all_heavy(offsets: Words, vectors: list[int], d: int) -> bool:
    """Whether every offset plus every word of the span has weight `d` or more."""
    columns = _combinations(vectors[:_COLUMN_DIMENSION])
    shifts = _combinations(vectors[_COLUMN_DIMENSION:])
    stride = max(1, _ROWS_AT_ONCE // len(shifts))
    for start in range(0, len(offsets), stride):
        rows = (offsets[start : start + stride, None] ^ shifts).ravel()
        first = np.zeros(len(rows), np.int64)
        if any(batch.nearest.min() < d for batch in scan(Ranges(rows, columns, first, first + len(columns)))):
            return False
    return True

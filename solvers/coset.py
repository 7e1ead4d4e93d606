"""The words of a coset of an additive code that an instance admits, counted and drawn without listing them.

A word's GC count depends on its `g` plane alone. The `g` planes of a coset are a coset of a binary code, and
each belongs to equally many words. So it is enough to number the planes whose weight is in range. A plane is
cut into two halves of at most 16 positions, and two halves fit together if their syndromes do.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solvers.instance import Instance
from solvers.recipe import Recipe, span
from solvers.shuffling import shuffled_range
from solvers.words import Packed, reverse, reverse_complement

_WEIGHT_BITS = 6
"""A half's sort key is its syndrome, followed by its weight in this many bits."""
_TABLE_BITS = 16


@dataclass(frozen=True)
class Coset:
    """The words `offset` XOR any XOR of `basis` vectors, with a GC count in range.

    With `halve`, only those that are smaller than their reverse complement. The coset then has to be closed
    under reverse complement, or be *narrowed*: n is odd, every middle letter is T or G, and it is closed
    under the map that complements all but the middle letter.
    """

    n: int
    gc_min: int
    gc_max: int
    halve: bool
    offset: int
    basis: tuple[int, ...]

    @classmethod
    def of(cls, instance: Instance, offset: int, basis: Sequence[int]) -> "Coset":
        return cls(instance.n, instance.gc_min, instance.gc_max, instance.rc, offset, tuple(basis))

    @classmethod
    def of_recipe(cls, recipe: Recipe) -> "Coset | None":
        """The coset that a recipe lists, if it is one coset with no word added, dropped or cut for its runs.
        """
        r = recipe
        if len(r.representatives) != 1 or r.symmetries or r.added or r.dropped or r.max_run:
            return None
        return cls(r.n, r.gc_min, r.gc_max, r.halve, r.representatives[0], r.basis)

    def recipe(self) -> Recipe:
        """The recipe that lists the same words, for a coset that is small enough."""
        return Recipe(self.n, self.gc_min, self.gc_max, None, self.halve, (self.offset,), basis=self.basis)

    @cached_property
    def size(self) -> int:
        total = _Numbering(self).total
        if not self.halve:
            return total
        unpaired = self._unpaired()
        return (total - (unpaired.size if unpaired else 0)) // 2

    def batches(self, seed: int) -> Iterator[Packed]:
        """Every word once, in a pseudo-random order that the seed decides, a bounded number at a time."""
        numbering = _Numbering(self)
        for numbers in shuffled_range(numbering.total, seed):
            words = numbering.words(numbers)
            yield words[words < reverse_complement(words, self.n)] if self.halve else words

    def _unpaired(self) -> "Coset | None":
        """The words that are paired with themselves: their skew, word XOR reversal, is the flip."""
        n, middle = self.n, self.n % 2 << self.n // 2
        narrowed = not any(vector & middle for vector in self.basis)
        vectors = np.array([*self.basis, self.offset], np.uint64)
        skews = (vectors ^ reverse(vectors, n)).tolist()
        skews[-1] ^= (1 << n) - 1 ^ (middle if narrowed else 0)
        # With the skew above the word's own 64 bits, elimination leaves the words whose skew is zero.
        *rows, start = (skew << 64 | vector for skew, vector in zip(skews, vectors.tolist(), strict=True))
        echelon = _echelon(rows)
        offset = _reduced(start, echelon)
        if offset >> 64:
            return None
        return replace(self, halve=False, offset=offset, basis=tuple(row for row in echelon if not row >> 64))


class _Numbering:
    """Numbers the `total` words with a GC count in range, before halving."""

    def __init__(self, coset: Coset) -> None:
        rows = _echelon(coset.basis)
        lifts, same_plane = [row for row in rows if row >> 32], [row for row in rows if not row >> 32]
        # Reducing a plane by the lifts leaves its syndrome, and what was taken off is a codeword.
        units = [1 << 32 + j for j in range(coset.n)]
        rests = [_reduced(unit, lifts) for unit in units]
        codewords = [unit ^ rest for unit, rest in zip(units, rests, strict=True)]
        base, cut = _reduced(coset.offset, lifts), coset.n // 2
        left, right = (
            span([rest >> 32 for rest in part]) << np.uint64(_WEIGHT_BITS)
            for part in (rests[:cut], rests[cut:])
        )
        right |= np.bitwise_count(np.arange(len(right)))
        order = np.argsort(right, kind="stable")
        wanted = left ^ np.uint64(base >> 32 << _WEIGHT_BITS)
        weights = np.bitwise_count(np.arange(len(left))).astype(np.int64)
        first, end = (
            np.searchsorted(right[order], wanted + np.maximum(0, limit - weights).astype(np.uint64))
            for limit in (coset.gc_min, coset.gc_max + 1)
        )
        self._ends = np.cumsum(end - first)
        self._shifts = end - self._ends
        self._left, self._right = span(codewords[:cut]) ^ np.uint64(base), span(codewords[cut:])[order]
        self._same_plane = same_plane
        self.total = int(self._ends[-1]) << len(same_plane)

    def words(self, numbers: Packed) -> Packed:
        """A number's high bits choose the plane, and its low bits a sum of vectors that keep the plane."""
        planes = (numbers >> np.uint64(len(self._same_plane))).astype(np.int64)
        lefts = np.searchsorted(self._ends, planes, side="right")
        words = self._left[lefts] ^ self._right[planes + self._shifts[lefts]]
        for start in range(0, len(self._same_plane), _TABLE_BITS):
            table = span(self._same_plane[start : start + _TABLE_BITS])
            words ^= table[numbers >> np.uint64(start) & np.uint64(len(table) - 1)]
        return words


def _echelon(vectors: Iterable[int]) -> list[int]:
    """A basis of the span with different leading bits, the largest first."""
    rows: list[int] = []
    for vector in vectors:
        if rest := _reduced(vector, rows):
            rows = sorted([*rows, rest], reverse=True)
    return rows


def _reduced(vector: int, rows: list[int]) -> int:
    """The vector with every row's leading bit cleared."""
    for row in rows:
        if vector >> row.bit_length() - 1 & 1:
            vector ^= row
    return vector

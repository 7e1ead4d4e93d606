"""Compares every two samples of a lane as a demultiplexer would, in numpy alone."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# Pairs that are compared at once: few enough for the arrays to stay in the processor's cache.
_PAIRS_AT_ONCE = 2**16
_FAR = 255
"""More than any distance, and than the mismatches that any two samples allow together."""


class Comparison(NamedTuple):
    """What `compare` found among all pairs of rows."""

    total: int
    """The number of pairs that collide."""
    first: list[tuple[int, int]]
    """The row numbers of the earliest of those pairs."""
    separation: int | None
    """The least, over all pairs, of the distance that decides a collision. None if there is no pair.

    That is the larger of a pair's distances in the two reads. Under `strict` it is the smaller, if both rows
    have both indexes.
    """
    least: list[int | None]
    """For each read, the least distance between two samples that have that index, or None if no two do."""


class _Planes:
    """One index of every row, packed into integers so that many pairs can be compared at once.

    A letter takes two bits, and a third says whether there is a letter to compare. There is none at an N or
    past the end of an index. `absent` says for each row whether its index is empty.
    """

    def __init__(self, indexes: Sequence[str]) -> None:
        width = next(bits for bits in (16, 32, 64) if bits >= max(map(len, indexes)))
        text = "".join(index.ljust(width, "N") for index in indexes)
        letters = np.frombuffer(text.encode(), np.uint8).reshape(-1, width)
        self._high, self._low, self._known = (
            np.packbits(np.isin(letters, list(group)), axis=1).view(f"u{width // 8}").ravel()
            for group in (b"CG", b"GT", b"ACGT")
        )
        self.absent = np.array([not index for index in indexes])

    def distances(self, rows: slice, columns: slice) -> NDArray[Any]:
        """Returns the table of `index_distance` from each index in `rows` to each in `columns`."""
        differ = self._high[rows, None] ^ self._high[columns]
        differ |= self._low[rows, None] ^ self._low[columns]
        differ &= self._known[rows, None] & self._known[columns]
        counts: NDArray[Any] = np.bitwise_count(differ)
        return counts


def index_distance(first: str, second: str) -> int:
    """Returns the number of positions in which two indexes differ.

    They are lined up from the left. A position counts only if both have a letter there, and neither has an N.
    """
    return sum(a != b and "N" not in (a, b) for a, b in zip(first, second, strict=False))


def compare(
    reads: Sequence[Sequence[str]],
    mismatches: Sequence[int | Sequence[int]],
    listed: int,
    strict: bool = False,
    owners: Sequence[int] = (),
) -> Comparison:
    """Finds the pairs of rows that collide, and lists the first `listed` of them.

    `reads` has, for each index read, the index of every row. One that is missing clashes with any.
    `mismatches` has, for each index read, what all rows allow or what each does. Two indexes clash if they
    differ in no more than what the two allow together. Rows collide if they clash in every read or, with
    `strict`, in any that both have. Rows with the same number in `owners` are one sample, and never collide.
    """
    planes, size = list(map(_Planes, reads)), len(reads[0])
    allowed = [np.broadcast_to(np.array(each, np.uint8), size) for each in mismatches[: len(reads)]]
    uniform = [bool((each == each[0]).all()) for each in allowed]
    owner = np.array(owners) if len(set(owners)) < len(owners) else None
    count, separation, least = 0, _FAR, [_FAR] * len(planes)
    first: list[tuple[int, int]] = []
    step = max(1, _PAIRS_AT_ONCE // size)
    # A block's rows meet the samples after its first row, so its left corner holds pairs that are not wanted.
    unwanted = np.tri(min(step, size), k=-1, dtype=bool)
    for start in range(0, size - 1, step):
        rows, columns = slice(start, min(start + step, size - 1)), slice(start + 1, size)
        height = rows.stop - start
        blocks = [each.distances(rows, columns) for each in planes]
        for read, (block, each) in enumerate(zip(blocks, planes, strict=True)):
            block[:, :height][unwanted[:height, :height]] = _FAR
            if owner is not None:
                block[owner[rows, None] == owner[columns]] = _FAR
            present = block[~each.absent[rows]][:, ~each.absent[columns]] if each.absent.any() else block
            least[read] = min(least[read], int(present.min(initial=_FAR)))
        clashes = [
            block <= (2 * each[0] if same else each[rows, None] + each[columns])
            for block, each, same in zip(blocks, allowed, uniform, strict=True)
        ]
        deciding, colliding = np.maximum(blocks[0], blocks[-1]), clashes[0] & clashes[-1]
        if strict:
            # Where a pair shares only one index, the usual rule already goes by that one.
            lacking = planes[0].absent | planes[-1].absent
            both = ~(lacking[rows, None] | lacking[columns])
            deciding = np.where(both, np.minimum(blocks[0], blocks[-1]), deciding)
            colliding |= both & (clashes[0] | clashes[-1])
        separation = min(separation, int(deciding.min()))
        if found := int(np.count_nonzero(colliding)):
            count += found
            pairs = np.argwhere(colliding)[: listed - len(first)].tolist() if len(first) < listed else []
            first += [(start + row, start + 1 + column) for row, column in pairs]
    return Comparison(count, first, _unless_far(separation), list(map(_unless_far, least)))


def _unless_far(distance: int) -> int | None:
    return None if distance == _FAR else distance

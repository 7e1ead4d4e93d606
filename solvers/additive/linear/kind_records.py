"""Learns which kinds of symmetry give large codes for an instance, so that those are drawn more often."""

from random import Random
from typing import NamedTuple

from solvers.additive.symmetry_kinds import SymmetryKind

_PER_DIMENSION = 2.5
"""Each further dimension that a kind of symmetry has reached multiplies its odds by this factor. A higher
value stays closer to the best kinds of symmetry, and tries the others less.
"""
_FRESH_DRAWS = 4
"""The odds of a kind of symmetry are divided by this number plus its draws.

That way every good one gets its turn.
"""
_KEPT = 64
"""The most kinds of symmetry that are remembered, which keeps a draw quick and a checkpoint small."""


class _Record(NamedTuple):
    """How one kind of symmetry has done."""

    dimension: int
    """The largest dimension of a code that was built with it, plus 1 if it asks for orthogonal planes."""
    draws: int
    """How often it has been tried, counted from the first time that it gave a code."""


class KindRecords:
    """Remembers the most successful kinds of symmetry, and draws among them by their success."""

    def __init__(self) -> None:
        """Starts with no kind of symmetry on record."""
        self._records: dict[SymmetryKind, _Record] = {}

    def choose(self, random: Random) -> SymmetryKind | None:
        """Returns a random kind of symmetry from those on record, or None if there is none.

        Those that have reached large dimensions in few draws are the likeliest. Random choices are drawn from
        `random`.
        """
        known = list(self._records)
        return random.choices(known, [self._odds(each) for each in known])[0] if known else None

    def note(self, kind: SymmetryKind, dimension: int) -> None:
        """Records that a draw of `kind` gave a code of `dimension`, where 0 means that it gave none.

        A kind of symmetry comes on record with its first code. If there are then too many, the one with the
        smallest dimension is forgotten.
        """
        if dimension or kind in self._records:
            best, draws = self._records.get(kind, (0, 0))
            self._records[kind] = _Record(max(best, dimension), draws + 1)
        if len(self._records) > _KEPT:
            worst = min(self._records, key=lambda each: (self._records[each].dimension, self._odds(each)))
            del self._records[worst]

    def best(self, count: int) -> dict[SymmetryKind, int]:
        """Returns the `count` kinds that have reached the largest dimensions, with those dimensions."""
        ranked = sorted(self._records.items(), key=lambda item: -item[1].dimension)
        return {kind: record.dimension for kind, record in ranked[:count]}

    def _odds(self, kind: SymmetryKind) -> float:
        """Returns the weight with which `choose` draws `kind`, which must be on record.

        The weight rises with the largest dimension that codes of that kind have reached, and falls with the
        number of its draws.
        """
        dimension, draws = self._records[kind]
        return _PER_DIMENSION**dimension / (_FRESH_DRAWS + draws)

    def save(self) -> list[list]:
        """Returns the records for a checkpoint, as lists of a kind's fields, its dimension and its draws."""
        return [[*kind, *record] for kind, record in self._records.items()]

    def restore(self, state: list[list]) -> None:
        """Replaces the records by those in `state`, which `save` returned."""
        self._records = {
            SymmetryKind.restored(fields): _Record(best, draws) for *fields, best, draws in state
        }

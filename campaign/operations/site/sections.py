"""The tables of the site, and how their cells are shaded, marked and rounded."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from campaign.published.presets import MAX_EDIT_WORDS, is_cut_short
from campaign.reducer.comparison import Score, Standing
from campaign.reducer.tables import Cell, report_of
from solvers.codes.instance import HAMMING, Instance
from storage.codes import StoredCode

_MOST_DIGITS = 6
"""A table rounds a longer number, so that all its columns fit on a wide screen."""
_KEPT_DIGITS = 3
ROOM_STEPS = (1.25, 2, 5, 20)
"""The ratios of upper to lower bound at which a cell's shade changes."""


class _Kind(NamedTuple):
    """A table that the site may have, with the `anchor` of its links and the `name` that heads it.

    `example` is a campaign file that fills it. A table that has one is shown even if it has no code yet.
    """

    anchor: str
    name: str
    metric: str = HAMMING
    any_gc: bool = True
    rc: bool = False
    example: str | None = None


_KINDS = (
    _Kind("gc", "Table 1: GC content", any_gc=False, example="tables.yaml"),
    _Kind("rc", "Table 2: GC content and RC", any_gc=False, rc=True, example="tables.yaml"),
    _Kind("edit", "Edit distance", "levenshtein", example="examples/edit-tables.yaml"),
    _Kind("any-gc", "Any GC count", example="examples/any-gc.yaml"),
    _Kind("any-gc-rc", "Any GC count and RC", rc=True),
    _Kind("edit-rc", "Edit distance and RC", "levenshtein", rc=True),
    _Kind("seqlev", "Sequence-Levenshtein distance", "seqlev"),
    _Kind("seqlev-rc", "Sequence-Levenshtein distance and RC", "seqlev", rc=True),
    _Kind("free", "FREE distance", "free"),
    _Kind("free-rc", "FREE distance and RC", "free", rc=True),
)


@dataclass(frozen=True)
class Section:
    """One table of the site, with its `cells` by length and distance.

    `constraints` says what its codes meet, and `score` how they stand against `reference`.
    """

    kind: _Kind
    constraints: str
    reference: str
    score: Score | None
    cells: dict[tuple[int, int], Cell]

    @property
    def lengths(self) -> list[int]:
        return sorted({n for n, _ in self.cells})

    @property
    def distances(self) -> list[int]:
        return sorted({d for _, d in self.cells})


def sections_of(best: Mapping[Instance, StoredCode]) -> list[Section]:
    """Returns the tables for these codes. As in every format, a length without any code has no row."""
    sections = []
    for kind in _KINDS:
        report = report_of(best, "", kind.metric, kind.any_gc)
        cells = {(c.instance.n, c.instance.d): c for c in report.cells if c.instance.rc == kind.rc}
        score = next((table.score for table in report.tables if table.rc == kind.rc), None)
        if cells or kind.example:
            sections.append(Section(kind, report.wording.constraints, report.wording.reference, score, cells))
    return sections


def standing_of(cell: Cell) -> Standing | None:
    """Returns how the cell's code stands against the published sizes, or None if it is not compared.

    As in the scores, a cell whose published code is too large for the catalogue is not said to be below.
    """
    standing = cell.hardest.standing if cell.stored and cell.hardest else None
    return None if standing == "below" and is_cut_short(cell.instance) else standing


def was_cut(cell: Cell) -> bool:
    """Returns whether the cell's code ends just where the catalogue cuts an edit code short."""
    return is_cut_short(cell.instance) and cell.stored is not None and cell.stored.size == MAX_EDIT_WORDS


def room(size: int, bound: int) -> int:
    """Returns the shade of a cell, from 0: how many of ROOM_STEPS the ratio `bound / size` has reached."""
    return bisect_right(ROOM_STEPS, bound / size)


class Rounded(NamedTuple):
    """A number as `digits` times ten to the power `exponent`, which is None if the number is exact."""

    digits: str
    exponent: int | None


def rounded(number: int, up: bool) -> Rounded:
    """Shortens a long number. A lower bound is rounded down and an upper bound `up`, so both stay true."""
    if len(str(number)) <= _MOST_DIGITS:
        return Rounded(str(number), None)
    unit = 10 ** (len(str(number)) - _KEPT_DIGITS)
    text = str((-(-number // unit) if up else number // unit) * unit)
    return Rounded(f"{text[0]}.{text[1:_KEPT_DIGITS]}", len(text) - 1)

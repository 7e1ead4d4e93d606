"""The sets of instances that the tables and the catalogue hold, and that a campaign file can name."""

from collections.abc import Callable, Collection
from functools import cache

from campaign.reducer.published import edit_records, paper_cells
from campaign.text.ranges import parse_gc
from solvers.instance import HAMMING, Instance

MAX_EDIT_WORDS = 200_000
"""Edit codes are lists, so larger ones take too long to search and too much room to ship."""


@cache
def full_cells() -> tuple[Instance, ...]:
    """The paper's tables with their blanks filled in."""
    return tuple(Instance.of(n, d, rc) for rc in (False, True) for n in range(4, 31) for d in range(3, n + 1))


@cache
def edit_cells() -> tuple[Instance, ...]:
    """The cells of the Levenshtein table whose published code is small enough to search for."""
    return tuple(cell for cell, record in edit_records().items() if record.size <= MAX_EDIT_WORDS)


@cache
def lab_sets() -> tuple[Instance, ...]:
    """The barcode sets that labs ask for most often."""
    return tuple(
        Instance.of(n, d, gc=parse_gc("40-60%", n), max_run=2, metric=metric)
        for metric in (HAMMING, "levenshtein")
        for n in range(6, 13)
        for d in range(3, 6)
    )


PRESETS: dict[str, Callable[[], Collection[Instance]]] = {
    "paper": paper_cells,
    "full": full_cells,
    "edit": edit_cells,
    "lab": lab_sets,
}

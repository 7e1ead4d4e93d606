"""Compares our sizes with published ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import geometric_mean
from typing import Literal

from campaign.reducer.bounds import Bound
from campaign.reducer.published import paper_cells

Standing = Literal["above", "equal", "below"]


def standing(size: int, reference: int | None) -> Standing | None:
    if reference is None:
        return None
    return "above" if size > reference else "equal" if size == reference else "below"


@dataclass(frozen=True)
class Score:
    """How many of the paper's cells we beat, equal or fall short of. `missing` ones have no code.

    `ratio` is the geometric mean of our size over the paper's best, on the open cells that have a code.
    """

    above: int
    equal: int
    below: int
    missing: int
    open_filled: int
    open_cells: int
    ratio: float | None

    def __str__(self) -> str:
        text = f"{self.above} above, {self.equal} equal, {self.below} below"
        if self.missing:
            text += f", {self.missing} without a code"
        if self.ratio is not None:
            part = "" if self.open_filled == self.open_cells else f"{self.open_filled} of "
            text += f"; geometric mean ratio {self.ratio:.3f} on {part}the {self.open_cells} open cells"
        return text


def score(found: Sequence[Bound], rc: bool | None = None) -> Score:
    """The score of Table 1 (`rc` false), Table 2 (true) or both (None)."""
    sizes = {bound.instance: bound.size for bound in found}
    cells = {instance: cell for instance, cell in paper_cells().items() if rc in (None, instance.rc)}
    filled = [(sizes[instance], cell) for instance, cell in cells.items() if instance in sizes]
    standings = [standing(size, cell.best) for size, cell in filled]
    ratios = [size / cell.best for size, cell in filled if cell.is_open]
    return Score(
        above=standings.count("above"),
        equal=standings.count("equal"),
        below=standings.count("below"),
        missing=len(cells) - len(filled),
        open_filled=len(ratios),
        open_cells=sum(cell.is_open for cell in cells.values()),
        ratio=geometric_mean(ratios) if ratios else None,
    )

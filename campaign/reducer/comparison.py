"""Compares our sizes with published ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import geometric_mean
from typing import Literal, NamedTuple

from campaign.published.figures import (
    PublishedValue,
    any_gc_records,
    edit_records,
    paper_cells,
    published_instances,
    published_values,
    with_each_gc_count,
)
from campaign.published.presets import is_cut_short, scored_edit_cells
from campaign.reducer.bound import Bound
from solvers.codes.instance import HAMMING, Instance

Standing = Literal["above", "equal", "below"]


def standing(size: int, reference: int | None) -> Standing | None:
    """Says whether `size` is above, equal to or below `reference`. Returns None if there is no reference."""
    if reference is None:
        return None
    return "above" if size > reference else "equal" if size == reference else "below"


class Comparison(NamedTuple):
    """One published size for `instance`, beside the size of our code that it is compared with."""

    instance: Instance
    published: PublishedValue
    ours: Instance
    """The instance of our code. It has another GC count if the published size is for the best count."""
    size: int | None
    """The size of our code, or None if we have none."""

    @property
    def standing(self) -> Standing | None:
        return None if self.size is None else standing(self.size, self.published.size)


def comparisons(instance: Instance, sizes: Mapping[Instance, int]) -> list[Comparison]:
    """Returns one `Comparison` for each published size of the instance, the largest size first.

    `sizes` gives the size of our best code for each instance that has one. A size that was published for the
    best GC count is set beside our largest code over all single counts.
    """
    found = []
    for value in published_values(instance):
        rivals = [instance, *with_each_gc_count(instance)] if value.best_gc_count else [instance]
        ours = max(rivals, key=lambda each: sizes.get(each, 0))
        found.append(Comparison(instance, value, ours, sizes.get(ours)))
    return found


def shortfalls(sizes: Mapping[Instance, int]) -> list[Comparison]:
    """Every published size that our `sizes` are below, or have no code for.

    Of several such sizes for one instance, only the largest is given.
    """
    found = []
    for instance in published_instances():
        found += [each for each in comparisons(instance, sizes) if each.standing in ("below", None)][:1]
    return found


@dataclass(frozen=True)
class Score:
    """How many cells of a published table we beat, equal or fall short of. `missing` ones have no code.

    `ratio` is the geometric mean of our size over the published one, on the open cells that have a code.
    The tables for any GC count take their mean on all cells, as `mean_on` says.
    `left_out` cells have a code but are in none of the figures, because the catalogue cuts them short.
    """

    above: int
    equal: int
    below: int
    missing: int
    open_filled: int
    open_cells: int
    ratio: float | None
    mean_on: str = "open cells"
    left_out: int = 0

    @property
    def cells(self) -> int:
        return self.above + self.equal + self.below + self.missing

    def __str__(self) -> str:
        text = f"{self.above} above, {self.equal} equal, {self.below} below"
        if self.missing:
            text += f", {self.missing} without a code"
        if self.ratio is not None:
            part = "" if self.open_filled == self.open_cells else f"{self.open_filled} of "
            text += f"; geometric mean ratio {self.ratio:.3f} on {part}the {self.open_cells} {self.mean_on}"
        if self.left_out:
            text += f"; {self.left_out} left out, which the catalogue cuts short"
        return text


def score(
    found: Sequence[Bound], rc: bool | None = None, metric: str = HAMMING, any_gc: bool = False
) -> Score:
    """Compares the sizes in `found` with a published table, and returns how many are above, equal and below.

    The table is the paper's. With `any_gc` it is Brouwer's table for any GC count, and with an edit `metric`
    it is the table for that metric. `rc` keeps only the cells with RC if it is True, only those without if it
    is False, and all if it is None. The result also has the mean ratio of our sizes to the published ones.
    """
    sizes = {bound.instance: bound.size for bound in found}
    is_paper = metric == HAMMING and not any_gc
    if is_paper:
        published = {each: (cell.best, cell.is_open) for each, cell in paper_cells().items()}
    else:
        published = {each: (record.size, True) for each, record in any_gc_records().items()}
        published |= {each: (edit_records()[each].size, True) for each in scored_edit_cells()}
    cells = {
        each: value for each, value in published.items() if each.metric == metric and rc in (None, each.rc)
    }
    filled = [(sizes[each], best, is_open) for each, (best, is_open) in cells.items() if each in sizes]
    standings = [standing(size, best) for size, best, _ in filled]
    ratios = [size / best for size, best, is_open in filled if is_open]
    return Score(
        above=standings.count("above"),
        equal=standings.count("equal"),
        below=standings.count("below"),
        missing=len(cells) - len(filled),
        open_filled=len(ratios),
        open_cells=sum(is_open for _, is_open in cells.values()),
        ratio=geometric_mean(ratios) if ratios else None,
        mean_on="open cells" if is_paper else "cells",
        left_out=sum(is_cut_short(each) for each in sizes if each.metric == metric and rc in (None, each.rc)),
    )

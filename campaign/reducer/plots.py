"""What the plots of the results page show, as numbers."""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from campaign.published.figures import paper_cells
from campaign.published.presets import is_cut_short
from campaign.reducer.bound import Bound
from campaign.reducer.comparison import standing
from solvers.codes.instance import Instance
from storage.codes import Improvement

# (seconds of search, size), rising in both.
Growth = list[tuple[float, int]]

# A log scale cannot show 0, so earlier times are drawn here.
_EARLIEST_SECONDS = 0.01
# Points on each curve: enough to look smooth at the width of the page.
_SAMPLES = 120


@dataclass(frozen=True)
class SizeQuartiles:
    """Sizes over search time, as quartiles over `cells` cells. The times are evenly spaced on a log scale.

    Sizes are relative to the paper's best on the open cells, or without such cells to the final size.
    """

    cells: int
    against_paper: bool
    seconds: list[float]
    lower: list[float]
    median: list[float]
    upper: list[float]


def growth(history: Sequence[Improvement]) -> dict[Instance, Growth]:
    """Returns for each instance the points at which the largest size of any search rose, in order of time."""
    steps: dict[Instance, Growth] = defaultdict(list)
    for step in sorted(history, key=lambda step: (step.cpu_seconds, -step.size)):
        own = steps[step.instance]
        if not own or step.size > own[-1][1]:
            own.append((step.cpu_seconds, step.size))
    return dict(steps)


def size_quartiles(steps: Mapping[Instance, Growth]) -> SizeQuartiles:
    """Returns the quartiles over time of the instances' sizes. `steps` is from `growth`, and is not empty."""
    paper = paper_cells()
    references = {each: paper[each].best for each in steps if each in paper and paper[each].is_open}
    against_paper = bool(references)
    references = references or {each: own[-1][1] for each, own in steps.items()}
    times = [max(seconds, _EARLIEST_SECONDS) for each in references for seconds, _ in steps[each]]
    first = math.floor(math.log10(min(times)))
    seconds = np.logspace(first, math.floor(math.log10(max(times))) + 1, _SAMPLES).tolist()
    ratios = [[_size_at(steps[each], time) / size for time in seconds] for each, size in references.items()]
    lower, median, upper = np.quantile(ratios, [0.25, 0.5, 0.75], axis=0).tolist()
    return SizeQuartiles(len(references), against_paper, seconds, lower, median, upper)


def wins(found: Sequence[Bound]) -> dict[str, Counter[str]]:
    """Counts, for each solver, its cells that are "above", "equal" to or "below" the size in their table.

    A cell without such a size counts as "new". The solver with the most cells comes first. Cells that the
    catalogue cuts short are left out, as they are from every count.
    """
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for bound in found:
        if is_cut_short(bound.instance):
            continue
        reference = bound.paper if bound.instance.is_standard else bound.published
        counts[bound.solver][standing(bound.size, reference) or "new"] += 1
    return dict(sorted(counts.items(), key=lambda item: (-item[1].total(), item[0])))


def _size_at(steps: Growth, seconds: float) -> int:
    """Returns the size that had been reached after so many seconds, which is 0 before the first point."""
    reached = bisect_right(steps, (seconds, math.inf))
    return steps[reached - 1][1] if reached else 0

"""The tables as one HTML page, which needs no script and no other file."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from campaign.reducer import plots
from campaign.reducer.comparison import standing
from campaign.reducer.formats.markup import fill
from campaign.reducer.tables import Report
from campaign.reducer.wording import credit, provenance_facts
from campaign.text.durations import format_duration

# The ratios, in either direction, at which a cell's shade deepens.
_SHADE_STEPS = (1.1, 1.5, 3)
# More horizontal grid lines than this would crowd their labels.
_MAX_GRID_STEPS = 6
# A size this large gets a gap after every three digits.
_GROUPED_FROM = 10_000


@dataclass(frozen=True)
class Frame:
    """The box of an SVG plot, which turns times and values into coordinates from its top left corner.

    Across its `width`, seconds run from `first` to `last` on a log scale. Up its `height`, values run from 0
    to `top`.
    """

    width: int
    height: int
    first: float
    last: float
    top: float

    def x(self, seconds: float) -> float:
        share = math.log(max(seconds, self.first) / self.first) / math.log(self.last / self.first)
        return round(self.width * share, 1)

    def y(self, value: float) -> float:
        return round(self.height * (1 - value / self.top), 1)

    def points(self, seconds: Sequence[float], values: Sequence[float]) -> str:
        """Returns the curve through these times and values as SVG points, in the form `x,y x,y`."""
        return " ".join(
            f"{self.x(time)},{self.y(value)}" for time, value in zip(seconds, values, strict=True)
        )

    def stairs(self, steps: plots.Growth) -> str:
        """Returns an SVG path across the box, which starts at 0 and steps up to each size at its time."""
        rises = "".join(f"H{self.x(seconds)}V{self.y(size)}" for seconds, size in steps)
        return f"M0 {self.height}{rises}H{self.width}"

    def decades(self) -> list[float]:
        """Returns the powers of ten from `first` to `last`, which are the times to mark on the axis."""
        return [
            10.0**power for power in range(round(math.log10(self.first)), round(math.log10(self.last)) + 1)
        ]

    def levels(self) -> list[float]:
        """Returns the values of the horizontal grid lines, which start at 0 and are a power of two apart."""
        step = 2.0 ** math.ceil(math.log2(self.top / _MAX_GRID_STEPS))
        return [step * count for count in range(int(self.top / step) + 1)]


def render(report: Report) -> str:
    growth = plots.growth(report.history)
    return fill(
        "tables.html.jinja",
        report,
        against_published=Counter(
            cell.hardest.standing for cell in report.cells if cell.bound and cell.hardest
        ),
        growth=growth,
        progress=plots.size_quartiles(growth) if growth else None,
        wins=plots.wins(report.bounds),
        shade_steps=_SHADE_STEPS,
        Frame=Frame,
        credit=credit,
        shade=_shade,
        grouped=_grouped,
        standing=standing,
        duration=format_duration,
        provenance_facts=provenance_facts,
    )


def _grouped(size: int) -> str:
    """Returns the size as HTML, in which each group of three digits of a large size is a span.

    The style sheet makes the gaps between the groups, so that a size is copied as a plain number.
    """
    if size < _GROUPED_FROM:
        return str(size)
    return "".join(f"<span>{group}</span>" for group in f"{size:,}".split(","))


def _shade(size: int, reference: int | None) -> str:
    """The style class of a cell: `new`, `equal`, or `above` or `below` with a depth from 0 to 3."""
    if reference is None:
        return "new"
    if size == reference:
        return "equal"
    return f"{standing(size, reference)}{bisect_right(_SHADE_STEPS, max(size / reference, reference / size))}"

"""Lays out the page's plots and maps, as coordinates and labels that a template can draw."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from campaign.operations.compare.curves import Values, times
from campaign.operations.compare.results import VariantResult
from campaign.reducer.formats.page import Frame
from solvers.codes.instance import Instance

# More grid lines than these would crowd their labels.
_MAX_GRID_STEPS = 5
_MAX_TIME_MARKS = 6


class Mark(NamedTuple):
    """A grid line: its place along the axis, and its label."""

    place: float
    label: str


class Plot(NamedTuple):
    """Curves over time on a log scale, in a box whose origin is at its top left."""

    width: int
    height: int
    times: list[Mark]
    """The grid lines of the time axis, labelled in seconds."""
    levels: list[Mark]
    """The grid lines of the vertical axis."""
    paths: dict[str, str]
    """The SVG path of each variant's curve."""
    target: float | None
    """The height of the target's line, if there is one."""


def size_plot(curves: Mapping[str, Values], width: int, height: int, target: int | None = None) -> Plot:
    """Returns the plot of each variant's sizes, or ratios of sizes, with a line at `target` if in view.

    Good solvers end within a few percent of each other, which an axis from 0 would hide. So the axis starts
    just under the lowest curve's value halfway along the plot.
    """
    low = min(float(values[len(values) // 2]) for values in curves.values())
    high = max(float(target or 0), *(float(values[-1]) for values in curves.values()))
    whole = all((2 * values % 1 == 0).all() for values in curves.values()) and high > 1
    # Equal curves still get an axis with some height.
    step = _round_step(max(high - low, high / 100) / (_MAX_GRID_STEPS - 1) or 1)
    step = max(step, 1) if whole else step
    levels = range(max(math.ceil(low / step) - 1, 0), max(math.ceil(high / step - 1e-9), 1) + 1)
    return _plot(curves, width, height, {step * each: _label(step * each) for each in levels}, target)


def share_plot(curves: Mapping[str, Values], width: int, height: int) -> Plot:
    """Returns the plot of each variant's share of runs at the target, on an axis from 0 to 100%."""
    return _plot(curves, width, height, {share: f"{share:.0%}" for share in (0, 0.25, 0.5, 0.75, 1)}, None)


def _round_step(least: float) -> float:
    """Returns the first of 1, 2 or 5 times a power of ten that is at least this large."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)


def _label(level: float) -> str:
    """Returns the label of a level, in a short form such as 1.5e6 from a million on."""
    return f"{level:g}" if level < 1e6 else f"{level:.4g}".replace("e+0", "e").replace("e+", "e")


def _plot(
    curves: Mapping[str, Values], width: int, height: int, levels: Mapping[float, str], target: int | None
) -> Plot:
    """Returns the plot of `curves`, whose values are at the sample `times`, each drawn as a staircase.

    `levels` has the label of each horizontal grid line by its value. The axis runs from the least to the
    greatest.
    """
    # One time more than the curves have leaves room to show their last values.
    seconds = times(max(map(len, curves.values())) + 1)
    bottom = min(levels)
    frame = Frame(width, height, float(seconds[0]), float(seconds[-1]), max(levels) - bottom)
    paths = {}
    for variant, values in curves.items():
        heights = [frame.y(value - bottom) for value in values.tolist()]
        rises = "".join(
            f"H{frame.x(seconds[at])}V{heights[at]}" for at in np.flatnonzero(np.diff(values)) + 1
        )
        paths[variant] = f"M0 {heights[0]}{rises}H{width}"
    return Plot(
        width,
        height,
        _time_marks(frame),
        [Mark(frame.y(level - bottom), label) for level, label in levels.items()],
        paths,
        None if target is None or target < bottom else frame.y(target - bottom),
    )


def _time_marks(frame: Frame) -> list[Mark]:
    """Returns a mark at each power of ten, with others between them or only every second one, as fits."""
    decades = frame.decades()
    factors = (1, 3) if len(decades) <= _MAX_TIME_MARKS // 2 else (1,)
    seconds = [factor * decade for decade in decades for factor in factors if factor * decade <= frame.last]
    return [
        Mark(frame.x(each), f"{each:g}") for each in seconds[:: math.ceil(len(seconds) / _MAX_TIME_MARKS)]
    ]


class Map(NamedTuple):
    """The instances that differ only in length and distance, as a grid."""

    title: str
    lengths: list[int]
    distances: list[int]
    cells: dict[tuple[int, int], Instance]


def maps(instances: Sequence[Instance]) -> list[Map]:
    """Returns a map for each family of `instances`, whose members differ only in length and distance."""
    families: dict[str, dict[tuple[int, int], Instance]] = defaultdict(dict)
    for instance in instances:
        families[_family(instance)][instance.n, instance.d] = instance
    return [
        Map(title, sorted({n for n, _ in cells}), sorted({d for _, d in cells}), cells)
        for title, cells in families.items()
    ]


def _family(instance: Instance) -> str:
    """Returns the instance's name with letters for its length and distance, such as `RC(n,d) max-run 2`."""
    name = str(instance).replace(f"({instance.n},{instance.d})", "(n,d)", 1)
    return name.replace(f" gc {instance.gc_label}", " gc any", 1) if instance.allows_any_gc else name


def winners(results: Mapping[str, VariantResult]) -> list[str]:
    """Returns the variants with the largest median on an instance, or none if it has no ranks."""
    best = min(result.rank or math.inf for result in results.values())
    return [variant for variant, result in results.items() if result.rank == best]

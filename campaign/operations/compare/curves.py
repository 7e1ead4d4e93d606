"""Sizes and reached targets over time, sampled at fixed times for the plots."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from campaign.operations.compare.results import Comparison, Curve

# A solver's step takes about 20 ms, so next to nothing is recorded before this.
_FIRST_SECONDS = 0.01
# Enough for a curve to look smooth on a log scale.
_TIMES_IN_A_DECADE = 12

Values = NDArray[np.float64]


def times(count: int) -> Values:
    """Returns the first `count` times at which curves are sampled. They are evenly spaced on a log scale."""
    return _FIRST_SECONDS * 10 ** (np.arange(count) / _TIMES_IN_A_DECADE)


def times_until(seconds: float) -> Values:
    """Returns the sample times up to the first that is later than `seconds`."""
    decades = math.log10(max(seconds, _FIRST_SECONDS) / _FIRST_SECONDS)
    return times(math.floor(decades * _TIMES_IN_A_DECADE) + 2)


def curve_of(sizes: Sequence[Values], hits: Sequence[float], moments: Values) -> Curve:
    """Returns the median size of some runs, and the share of them at the target, at each of the `moments`.

    `sizes` has for each run its size at each moment. `hits` has the times, in ascending order, at which runs
    reached the target, and nothing for a run that missed it.
    """
    return Curve(np.median(sizes, axis=0), np.searchsorted(hits, moments, side="right") / len(sizes))


def mean_curves(comparison: Comparison) -> tuple[dict[str, Values], dict[str, Values]]:
    """Returns two curves for each variant: its relative size, and the share of its runs at their target.

    Both are means over the ranked instances whose runs all have traces, and the second is over those of them
    that have a target. A size is relative to the largest of its instance. An instance keeps its last value
    once its budget has ended. A dictionary is empty if no instance qualifies.
    """
    table = comparison.by_instance()
    traced = [each for each in comparison.ranked if all(result.traced for result in table[each].values())]
    length = max((len(curve.median_size) for curve in comparison.curves.values()), default=0)
    sizes = {variant: np.zeros(length) for variant in comparison.variants}
    shares = {variant: np.zeros(length) for variant in comparison.variants}
    with_target = 0
    for instance in traced:
        results = table[instance].values()
        largest = max(result.best for result in results)
        with_target += any(result.target is not None for result in results)
        for variant in comparison.variants:
            curve = comparison.curves[instance, variant]
            sizes[variant] += _prolonged(curve.median_size, length) / float(largest) if largest else 1
            shares[variant] += _prolonged(curve.share_reached, length)
    return (
        {variant: total / len(traced) for variant, total in sizes.items() if traced},
        {variant: total / with_target for variant, total in shares.items() if with_target},
    )


def _prolonged(values: Values, length: int) -> Values:
    """Returns `values` extended to `length` by repeating the last one."""
    return values[np.minimum(np.arange(length), len(values) - 1)]

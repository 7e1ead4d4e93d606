"""Measures the runs of one instance: their sizes at a common budget, and their times to a target."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from campaign.operations.compare import curves
from campaign.operations.compare.results import Curve, VariantResult
from campaign.operations.compare.samples import Sample, all_independent
from campaign.operations.compare.significance import ranks
from campaign.operations.compare.targets import Targets
from solvers.codes.instance import Instance

# A run can stop only between two steps of about 20 ms, so equal budgets never give quite equal times. A run
# that exceeds the common budget by no more than the larger of these margins counts as having had the same.
_MARGIN_SECONDS = 0.05
_MARGIN_SHARE = 0.01


class Measured(NamedTuple):
    """The figures of one variant on one instance. `curve` is None unless all its runs have traces."""

    result: VariantResult
    median: Fraction
    """The exact median. Sizes reach 2^64, where a float would make ties of different ones."""
    curve: Curve | None


class _Counted(NamedTuple):
    """The part of a `run` that the comparison counts: its first `seconds`, and its `size` by then."""

    run: Sample
    seconds: float
    size: int


def measure(
    instance: Instance, runs: Mapping[str, Sequence[Sample]], targets: Targets, most_seconds: float
) -> dict[str, Measured]:
    """Returns the figures of each variant, given its runs on one instance. No run counts past `most_seconds`.

    If a run would have to be cut short but has no trace, there is no common budget. All runs then count with
    their final sizes, and get no rank.
    """
    everyone = [run for own in runs.values() for run in own]
    least = min(_common_budget(everyone), most_seconds)
    budget = least if all(run.has_trace for run in everyone if _exceeds(run, least)) else None
    counted = {variant: [_cut(run, budget) for run in own] for variant, own in runs.items()}
    target = targets(instance, max(each.size for own in counted.values() for each in own))
    moments = curves.times_until(max(each.seconds for own in counted.values() for each in own))
    medians = [_median([each.size for each in own]) for own in counted.values()]

    measured = {}
    for (variant, own), median, rank in zip(counted.items(), medians, ranks(medians), strict=True):
        traced = all(each.run.has_trace for each in own)
        timing = _follow(own, target, moments) if traced else _Timing()
        result = VariantResult(
            instance=instance,
            variant=variant,
            runs=len(own),
            best=max(each.size for each in own),
            median=int(median) if median.denominator == 1 else float(median),
            worst=min(each.size for each in own),
            rank=None if budget is None else rank,
            budget_seconds=budget,
            runs_cut=sum(each.seconds < each.run.cpu_seconds for each in own),
            target=target,
            reached=None if target is None else sum(each.size >= target for each in own),
            first_seconds=timing.first,
            half_seconds=timing.half,
            expected_seconds=timing.expected,
            traced=traced,
            independent=all_independent(each.run.independent for each in own),
        )
        measured[variant] = Measured(result, median, timing.curve)
    return measured


def _common_budget(runs: Sequence[Sample]) -> float:
    """Returns the least time that a run has had.

    A run that ended at the upper bound would hold the same code at any later time, so it limits nothing.
    """
    open_ended = [run.cpu_seconds for run in runs if not run.optimal]
    return min(open_ended) if open_ended else max(run.cpu_seconds for run in runs)


def _exceeds(run: Sample, budget: float) -> bool:
    """Returns whether the run has had more than `budget` seconds, by more than the margin."""
    return run.cpu_seconds > budget + max(_MARGIN_SECONDS, _MARGIN_SHARE * budget)


def _cut(run: Sample, budget: float | None) -> _Counted:
    """Returns the run as it stood after `budget` seconds. It counts whole if it had no more, or for None."""
    if budget is None or not _exceeds(run, budget):
        return _Counted(run, run.cpu_seconds, run.size)
    return _Counted(run, budget, run.size_at(budget))


def _median(sizes: Sequence[int]) -> Fraction:
    ordered = sorted(sizes)
    return Fraction(ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2], 2)


class _Timing(NamedTuple):
    """What only traces can tell. `VariantResult` defines the three times."""

    curve: Curve | None = None
    first: float | None = None
    half: float | None = None
    expected: float | None = None


def _follow(runs: Sequence[_Counted], target: int | None, moments: curves.Values) -> _Timing:
    """Returns the curve of one variant's runs at the `moments`, and their times to `target`.

    A run that missed the target still counts among the runs of which half must reach it, and its time counts
    towards the expected time. All three times are None if there is no target or no run reached it.
    """
    hits, sizes, spent_on_misses = [], [], 0.0
    for run, seconds, size in runs:
        sizes.append(run.sizes_at(np.minimum(moments, seconds)))
        if target is not None and size >= target:
            hits.append(run.seconds_to(target))
        else:
            spent_on_misses += seconds
    hits.sort()
    curve = curves.curve_of(sizes, hits, moments)
    if not hits:
        return _Timing(curve)
    half = math.ceil(len(runs) / 2)
    expected = (sum(hits) + spent_on_misses) / len(hits)
    return _Timing(curve, hits[0], hits[half - 1] if len(hits) >= half else None, expected)

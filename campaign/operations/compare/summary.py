"""Turns runs into a comparison, one instance at a time. It reads no database."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from statistics import fmean

from campaign.errors import InputError
from campaign.operations.compare import sentences, significance
from campaign.operations.compare.measuring import Measured, measure
from campaign.operations.compare.results import Comparison, Standing
from campaign.operations.compare.samples import Sample, all_independent
from campaign.operations.compare.selection import has_begun
from campaign.operations.compare.sentences import LeftOut
from campaign.operations.compare.targets import Targets
from campaign.running.runs import Run
from solvers.codes.instance import METRICS, Instance

Row = dict[str, Measured]
"""The variants that ran on one instance."""


class NameClashError(Exception):
    """Two campaigns use one variant's name for different parameters, so their runs must not be joined."""


class _Intake:
    """Sorts runs by variant, and keeps account of the campaigns, the variants and the runs left out."""

    def __init__(self, by_campaign: bool) -> None:
        self._by_campaign = by_campaign
        self.campaigns: set[str] = set()
        self.variants: set[str] = set()
        self.left_out: Counter[LeftOut] = Counter()

    def samples(self, runs: Iterable[Run]) -> dict[str, list[Sample]]:
        """Returns the runs of one instance that can be compared, by variant.

        Runs that failed, have not begun or repeat another's search are counted in `left_out`. Raises
        NameClashError if two campaigns give one variant different parameters.
        """
        searches: dict[str, dict[object, Sample]] = defaultdict(dict)
        parameters: dict[str, tuple[str, object]] = {}
        for run in runs:
            variant = f"{run.campaign}: {run.variant}" if self._by_campaign else run.variant
            self.campaigns.add(run.campaign)
            self.variants.add(variant)
            if run.failed or not has_begun(run):
                self.left_out[LeftOut.FAILED if run.failed else LeftOut.NOT_STARTED] += 1
                continue
            first_campaign, first_parameters = parameters.setdefault(variant, (run.campaign, run.parameters))
            if run.campaign != first_campaign and run.parameters != first_parameters:
                raise NameClashError(variant)
            # Unless it was offered codes, a search is fixed by its seed. Of two copies, the longer is kept.
            search = (run.campaign, run.repeat) if run.independent is False else run.seed
            sample = Sample.of(run)
            if other := searches[variant].get(search):
                self.left_out[LeftOut.REPEATED] += 1
                sample = max(other, sample, key=lambda each: each.cpu_seconds)
            searches[variant][search] = sample
        return {variant: list(own.values()) for variant, own in searches.items()}


def summarise(
    runs: Iterable[Run],
    target: str,
    targets: Targets,
    most_seconds: float = math.inf,
    by_campaign: bool = False,
) -> Comparison:
    """Returns the comparison of the runs, among which those of one instance must come together.

    `target` names the source of `targets`. With `by_campaign`, each campaign's variants count as its own.
    Without it, NameClashError may be raised. Raises InputError if no run can be compared.
    """
    rows: dict[Instance, Row] = {}
    intake = _Intake(by_campaign)
    for instance, own in groupby(runs, key=lambda run: run.instance):
        if samples := intake.samples(own):
            rows[instance] = measure(instance, samples, targets, most_seconds)
    if not rows:
        raise InputError(sentences.nothing_to_compare(intake.left_out))

    rows = {each: rows[each] for each in sorted(rows, key=lambda it: (METRICS.index(it.metric), it.sort_key))}
    variants = sorted({variant for row in rows.values() for variant in row}, key=_name_order)
    ranked = {instance: row for instance, row in rows.items() if _is_ranked(row, variants)}
    standings = _standings(list(ranked.values()), variants)
    order = [standing.variant for standing in standings]
    friedman = significance.friedman([[_rank(row[variant]) for row in ranked.values()] for variant in order])
    pairs = significance.pair_tests({each: [row[each].median for row in ranked.values()] for each in order})
    results = [row[variant].result for row in rows.values() for variant in sorted(row, key=_name_order)]
    absent = sorted(intake.variants.difference(variants), key=_name_order)
    return Comparison(
        campaigns=tuple(sorted(intake.campaigns)),
        target=target,
        variants=tuple(variants),
        results=tuple(results),
        ranked=tuple(ranked),
        standings=tuple(standings),
        friedman=friedman,
        pairs=tuple(pairs),
        conclusions=tuple(sentences.conclusions(len(variants), len(ranked), standings, friedman, pairs)),
        notes=tuple(sentences.notes(results, target, intake.left_out, absent, most_seconds < math.inf)),
        curves={
            (instance, variant): each.curve
            for instance, row in rows.items()
            for variant, each in row.items()
            if each.curve is not None
        },
    )


def _name_order(name: str) -> list[tuple[str, float]]:
    """Returns a key that sorts the numbers in names by value, so that `pools=8` comes before `pools=16`."""
    parts = re.findall(r"(\D*)(\d+(?:\.\d+)?|$)", name)
    return [*((text, float(number or 0)) for text, number in parts), (name, 0)]


def _is_ranked(row: Row, variants: Sequence[str]) -> bool:
    """Returns whether all the `variants` ran on the row's instance, and have a common budget there."""
    return len(row) == len(variants) and all(each.result.rank is not None for each in row.values())


def _rank(measured: Measured) -> float:
    assert measured.result.rank is not None
    return measured.result.rank


def _standings(rows: Sequence[Row], variants: Sequence[str]) -> list[Standing]:
    """Returns the variants by mean rank over the rows, each of which holds them all."""
    if not rows:
        return []
    largest = [max(each.median for each in row.values()) for row in rows]
    winners = [
        {variant for variant, each in row.items() if each.median == top}
        for row, top in zip(rows, largest, strict=True)
    ]
    standings = []
    for variant in variants:
        own = [row[variant] for row in rows]
        standing = Standing(
            variant=variant,
            mean_rank=fmean(map(_rank, own)),
            wins=sum(variant in each and len(each) == 1 for each in winners),
            ties=sum(variant in each and len(each) > 1 for each in winners),
            mean_ratio=fmean(each.median / top if top else 1 for each, top in zip(own, largest, strict=True)),
            reached=sum(each.result.reached or 0 for each in own),
            runs_with_target=sum(each.result.runs for each in own if each.result.target is not None),
            independent=all_independent(each.result.independent for each in own),
        )
        standings.append(standing)
    return sorted(standings, key=lambda standing: standing.mean_rank)

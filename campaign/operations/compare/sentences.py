"""What a comparison says in words: what its tests show, and what the reader must know about its runs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from enum import Enum, auto

from campaign.operations.compare.results import FriedmanTest, PairTest, Standing, VariantResult
from campaign.operations.compare.significance import LEVEL, MAX_PAIRED_VARIANTS, instances_needed
from campaign.text.durations import format_duration

# Friedman's p-value is an approximation, which scipy calls reliable only above this many instances.
_FEW_INSTANCES = 10
# A sentence names this many things at most, and counts the rest.
_MOST_NAMED = 6


class LeftOut(Enum):
    """Why a run is not compared."""

    NOT_STARTED = auto()
    FAILED = auto()
    REPEATED = auto()


_REASONS = {
    LeftOut.NOT_STARTED: "not started",
    LeftOut.FAILED: "that failed (`campaign status` says why)",
    LeftOut.REPEATED: "with the same seed as a run of another campaign, which would count one search twice",
}


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    """Returns the names as they stand in a sentence, such as `a, b and c`."""
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def p_text(p_value: float) -> str:
    """Returns a p-value with two digits, or with more if two would put it on the wrong side of the level."""
    short = f"{p_value:.2g}"
    return short if (float(short) <= LEVEL) == (p_value <= LEVEL) else f"{p_value:.5g}"


def nothing_to_compare(left_out: Counter[LeftOut]) -> str:
    """Returns the error message for a choice whose runs were all left out, given their counts by reason."""
    return (
        f"there is nothing to compare: the choice holds only {_left_out(left_out)}; "
        "run the campaign with `campaign resume`"
    )


def _left_out(left_out: Counter[LeftOut]) -> str:
    """Returns the counts of the runs left out as a phrase, such as "3 runs not started"."""
    return listed(
        [f"{counted(left_out[why], 'run')} {text}" for why, text in _REASONS.items() if left_out[why]]
    )


def conclusions(
    variants: int,
    instances: int,
    standings: Sequence[Standing],
    friedman: FriedmanTest | None,
    pairs: Sequence[PairTest],
) -> Iterator[str]:
    """Yields what the tests show on so many variants and ranked instances, or why there are none."""
    if variants == 1:
        yield "There is only one variant, so there is nothing to test it against."
        return
    if not instances:
        yield "Nothing is ranked or tested, because on no instance can all variants be compared."
        return
    if all(standing.ties == instances for standing in standings):
        yield (
            "All variants have the same median on every ranked instance, so no test can tell them apart. "
            "Harder instances or a shorter budget may."
        )
        return
    if friedman:
        finding = "do not all rank alike" if friedman.p_value <= LEVEL else "may all rank alike"
        rough = ", which is only a rough value on so few instances" if instances <= _FEW_INSTANCES else ""
        yield f"By Friedman's test the variants {finding} (p = {p_text(friedman.p_value)}{rough})."
    yield _pairs_finding(variants, pairs)
    if dependent := [standing.variant for standing in standings if standing.independent is False]:
        yield (
            f"The tests assume independent runs, so take any p-value that involves {listed(dependent)} as a "
            "description only."
        )
    yield (
        "The tests show whether a variant tends to find larger codes on instances like these in this much "
        "time. They do not show by how much or what a longer search would find, and a difference that is not "
        "significant may still be real."
    )


def _pairs_finding(variants: int, pairs: Sequence[PairTest]) -> str:
    """Returns sentences on which variants beat which, or on why the tests of `pairs` show no difference."""
    if variants > MAX_PAIRED_VARIANTS:
        return (
            f"The {variants:,} variants are too many to test in pairs. Choose up to {MAX_PAIRED_VARIANTS} "
            "with --variant, and test those on new runs."
        )
    method = "Wilcoxon's test" + (" with Holm's correction" if len(pairs) > 1 else "")
    beaten = [
        f"{pair.better} beats {pair.second if pair.better == pair.first else pair.first}"
        for pair in pairs
        if pair.better
    ]
    if beaten:
        rest = "" if len(beaten) == len(pairs) else " No other difference is significant."
        return f"By {method}, at the {LEVEL:.0%} level, {listed(beaten)}.{rest}"
    finding = f"By {method}, no difference between two variants is significant at the {LEVEL:.0%} level."
    needed = instances_needed(len(pairs))
    differing = max(pair.wins + pair.losses for pair in pairs)
    if differing < needed:
        finding += (
            f" None could be: that takes {needed} instances on which two variants differ, and there "
            f"{'is' if differing == 1 else 'are'} only {differing}."
        )
    return finding


def notes(
    results: Sequence[VariantResult],
    target: str,
    left_out: Counter[LeftOut],
    absent: Sequence[str],
    has_time: bool,
) -> Iterator[str]:
    """Yields what was cut short, left out or unknown.

    `absent` names the variants with no run to compare, and `has_time` says whether the user limited the time.
    """
    if left_out:
        yield f"Left out: {_left_out(left_out)}."
    if absent:
        yield f"No run of {listed(absent)} is left to compare."
    if cut := [each for each in results if each.runs_cut]:
        budgets = [each.budget_seconds or 0 for each in cut]
        span = " to ".join(dict.fromkeys(map(format_duration, (min(budgets), max(budgets)))))
        limit = ", or at --time if that is less" if has_time else ""
        yield (
            f"Runs are compared at the least common budget of their instance{limit}. On {_instances(cut)} "
            f"that cuts {counted(sum(each.runs_cut for each in cut), 'run')} short, at {span}."
        )
    if untraced := [each for each in results if not each.traced]:
        yield (
            f"On {_instances(untraced)} there are runs that an earlier version began, which kept no traces. "
            "Their final sizes are known. Their times to the target, their curves and whether they were "
            "independent are not."
        )
    if unequal := [each for each in results if each.budget_seconds is None]:
        yield (
            f"On {_instances(unequal)} such runs had more time than the common budget, and cannot be cut "
            "short. The final sizes are shown there, and are not ranked."
        )
    variants = len({each.variant for each in results})
    present = Counter(each.instance for each in results)
    if partial := [each for each in results if present[each.instance] < variants]:
        yield (
            f"The standings and tests leave out {_instances(partial)} on which not every variant has run. "
            "Name the campaigns, or choose variants with --variant, to rank more."
        )
    if without := [each for each in results if each.target is None]:
        yield f"There is no target for {_instances(without)}, where --target {target} has no size."
    if dependent := list(dict.fromkeys(each.variant for each in results if each.independent is False)):
        yield (
            f"Runs of {listed(dependent)} are not independent: they were offered other codes, as with `auto` "
            "or a start from stored codes. Their seeds do not repeat them."
        )


def row_notes(left_out: Counter[LeftOut], untraced: int, trace: bool) -> Iterator[str]:
    """Yields what the rows of runs, or with `trace` of improvements, lack."""
    if left_out:
        yield f"Left out: {_left_out(left_out)}."
    if untraced:
        lack = "the improvements from before the upgrade are missing" if trace else "`independent` is unknown"
        yield f"An earlier version, which kept no traces, began {counted(untraced, 'run')}. There {lack}."


def _instances(results: Sequence[VariantResult]) -> str:
    """Returns how many different instances the `results` are for, as a phrase such as "3 instances"."""
    return counted(len({each.instance for each in results}), "instance")

"""Describes the result of `verify` in sentences."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from campaign.cli.messages import counted

if TYPE_CHECKING:
    from campaign.operations.verify import Verification


def report_lines(result: "Verification") -> Iterator[str]:
    gc = str(result.gc_min) if result.gc_min == result.gc_max else f"{result.gc_min}-{result.gc_max}"
    yield f"{counted(result.size, 'word')} of {counted(result.n, 'letter')}"
    yield f"  least distance     {'-' if result.min_distance is None else result.min_distance}"
    yield f"  least RC distance  {result.min_rc_distance}"
    yield f"  GC count           {gc}"
    yield f"  longest run        {result.max_run}"
    if not result.valid:
        yield from violation_lines(result)
        return
    yield f"Valid for {result.instance}."
    if result.detects is not None:
        yield f"It detects {counted(result.detects, 'substitution error')} and corrects {result.corrects}."
    yield _comparison(result)


def violation_lines(result: "Verification") -> Iterator[str]:
    yield f"Not valid: {counted(result.violation_count, 'violation')}."
    for violation in result.violations:
        yield f"  {violation.message}"
    if rest := result.violation_count - len(result.violations):
        yield f"  and {rest} more"


def _comparison(result: "Verification") -> str:
    size, known, bound = result.size, result.best_known, result.upper_bound
    if size == bound:
        return "It is optimal: it reaches the upper bound."
    if known is None:
        return f"No best known size is on file for these constraints; the upper bound is {bound}."
    relation = "is above" if size > known else "equals" if size == known else "is below"
    best = f"the best known size on file, {known} ({result.best_known_source})"
    return f"It {relation} {best}; the upper bound is {bound}."

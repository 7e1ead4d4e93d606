"""Describes the result of `verify` in sentences."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from campaign.cli.messages import counted
from solvers.codes.instance import HAMMING

if TYPE_CHECKING:
    from campaign.operations.verify.verification import Verification


def headline(result: "Verification") -> str:
    """Returns a line such as "96 words of 10 letters". For a false certificate it names the instance."""
    if not result.exact and not result.size and not result.valid:
        return f"A certificate for {result.instance}"
    return f"{counted(result.size, 'word')} of {counted(result.n, 'letter')}"


def report_lines(result: "Verification") -> Iterator[str]:
    """Yields the text report: the measures, and then the violations or what a valid code achieves."""
    yield headline(result)
    for label, value in _measures(result) if result.exact else _proved_bounds(result):
        yield f"  {label:<18} {value}"
    if not result.valid:
        yield from violation_lines(result)
        return
    yield f"Valid for {result.instance}."
    if result.detects is not None:
        yield from _guarantees(result, result.detects)
    yield _comparison(result)


def _measures(result: "Verification") -> Iterator[tuple[str, object]]:
    """Yields a label and a value for each measure of a list of words."""
    if result.column is not None:
        yield "column", result.column
    if result.metric != HAMMING:
        yield "metric", result.metric
    yield "least distance", "-" if result.min_distance is None else result.min_distance
    yield "least RC distance", result.min_rc_distance
    yield "GC count", _gc(result)
    yield "longest run", result.max_run
    place = f"{result.largest_share_letter} at position {result.largest_share_position}"
    yield "largest share", f"{result.largest_share:.1%} ({place})"


def _proved_bounds(result: "Verification") -> Iterator[tuple[str, object]]:
    """Yields a label and a value for each bound that a certificate proves, where no words were measured."""
    if result.min_distance is not None:
        yield "least distance", f"at least {result.min_distance} (a proved lower bound)"
    if result.min_rc_distance is not None:
        yield "least RC distance", f"at least {result.min_rc_distance} (a proved lower bound)"
    if result.size:
        yield "GC count", "within " * (result.gc_min < result.gc_max) + _gc(result)


def _gc(result: "Verification") -> str:
    return str(result.gc_min) if result.gc_min == result.gc_max else f"{result.gc_min}-{result.gc_max}"


def _guarantees(result: "Verification", detects: int) -> Iterator[str]:
    """Yields sentences on how many errors the code detects and corrects, and under which conditions.

    Only `free` guarantees correction inside a longer read, since `seqlev` has no triangle inequality.
    """
    if result.metric == HAMMING:
        yield f"It detects {counted(detects, 'substitution error')} and corrects {result.corrects}."
        if result.min_edit_distance is not None:
            yield f"With insertions and deletions, its least edit distance is {result.min_edit_distance}."
        return
    errors = f"{counted(detects, 'edit')} (substitutions, insertions or deletions)"
    if result.metric == "free":
        yield f"It detects {errors} and corrects {result.corrects}, also at the start of a longer read."
        return
    yield f"Where both ends of the word are known, it detects {errors} and corrects {result.corrects}."
    yield f"Inside a longer read, {result.metric} does not guarantee correction; --metric free does."


def violation_lines(result: "Verification") -> Iterator[str]:
    """Yields the number of violations, a line for each that is listed, and the number of the others."""
    yield f"Not valid: {counted(result.violation_count, 'violation')}."
    for violation in result.violations:
        yield f"  {violation.message}"
    if rest := result.violation_count - len(result.violations):
        yield f"  and {rest} more"


def _comparison(result: "Verification") -> str:
    """Returns a sentence that compares a valid code's size with the best known size and the upper bound."""
    size, known, bound = result.size, result.best_known, result.upper_bound
    proof = ", by a proof that we only quote" if result.quoted else ""
    if size == bound:
        return f"It is optimal{proof}: it reaches the upper bound."
    limit = f"the upper bound is {bound}{proof}"
    if known is None:
        return f"No best known size is on file for these constraints; {limit}."
    if result.only_stricter_known and size >= known:
        return (
            f"No best known size is on file for these constraints, only {known} for stricter ones "
            f"({result.best_known_source}); {limit}."
        )
    relation = "is above" if size > known else "equals" if size == known else "is below"
    best = f"the best known size on file, {known} ({result.best_known_source})"
    return f"It {relation} {best}; {limit}."

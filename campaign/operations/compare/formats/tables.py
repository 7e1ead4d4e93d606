"""The tables for people, as cells of text. The terminal, LaTeX and the page each set them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from campaign.operations.compare.results import Comparison, VariantResult
from campaign.operations.compare.rows import RunRows
from campaign.operations.compare.sentences import counted, listed, p_text
from campaign.operations.compare.targets import TARGET_NAMES

_NOTHING = "-"
_UNKNOWN = "?"
_DEPENDENT = "*"
DEPENDENT_KEY = f"A {_DEPENDENT} marks runs that are not independent."


class Table(NamedTuple):
    """A table of text cells, which each format sets in its own way."""

    headings: tuple[str, ...]
    alignments: str
    """A letter for each column: l for left or r for right, as in LaTeX."""
    rows: Callable[[], Iterator[tuple[str, ...]]]
    """Yields the rows anew at each call, since there may be too many to keep."""
    key: str = ""
    """What the columns mean."""


def introduction(comparison: Comparison) -> str:
    """Returns the opening sentences, which say what was compared and what the target is."""
    instances = len({result.instance for result in comparison.results})
    runs = sum(result.runs for result in comparison.results)
    return (
        f"{counted(runs, 'run')} of {counted(len(comparison.variants), 'variant')} on "
        f"{counted(instances, 'instance')}, from {listed(comparison.campaigns)}. "
        f"The target is {TARGET_NAMES[comparison.target]}."
    )


def marked(name: str, independent: bool | None) -> str:
    """Returns the name, with a mark if its runs are known not to be independent."""
    return name + _DEPENDENT if independent is False else name


def size_text(size: int | float) -> str:
    return str(size) if isinstance(size, int) else f"{size:.1f}"


def seconds_text(seconds: float | None) -> str:
    """Returns a time with about three digits. It is always in seconds, so that a column reads easily."""
    if seconds is None:
        return _NOTHING
    return f"{seconds:.{2 if seconds < 10 else 1 if seconds < 100 else 0}f}s"


def budget_text(result: VariantResult) -> str:
    """Returns the time at which the instance's runs are compared, or "unequal" if they have no common one."""
    return "unequal" if result.budget_seconds is None else seconds_text(result.budget_seconds)


def results(comparison: Comparison) -> Table:
    """Returns the table with a row for each instance and variant. An instance is named in its first row."""

    def rows() -> Iterator[tuple[str, ...]]:
        for instance, own in comparison.by_instance().items():
            for place, result in enumerate(own.values()):
                shared = (str(instance), budget_text(result), str(result.target or _NOTHING))
                yield (*(("", "", "") if place else shared), *_result_cells(result))

    key = (
        "Sizes are those at the budget, in CPU seconds for each run. Under first and half stand the times by "
        f"which one run, and half of all runs, had reached the target; {_NOTHING} means that too few did."
    )
    if not all(result.traced for result in comparison.results):
        key += f" A {_UNKNOWN} is a time that was not recorded."
    if any(result.independent is False for result in comparison.results):
        key += f" {DEPENDENT_KEY}"
    sizes = ("best", "median", "worst")
    headings = ("instance", "budget", "target", "variant", "runs", *sizes, "rank", "reached", "first", "half")
    return Table(headings, "lrrlrrrrrrrr", rows, key)


def _result_cells(result: VariantResult) -> tuple[str, ...]:
    """Returns the cells of a row of `results`, from the column "variant" on."""
    reached = result.reached or 0
    times = [(result.first_seconds, reached > 0), (result.half_seconds, 2 * reached >= result.runs)]
    return (
        marked(result.variant, result.independent),
        *map(size_text, (result.runs, result.best, result.median, result.worst)),
        _NOTHING if result.rank is None else f"{result.rank:.1f}".removesuffix(".0"),
        _NOTHING if result.reached is None else str(result.reached),
        *(_UNKNOWN if happened and not result.traced else seconds_text(time) for time, happened in times),
    )


def overall(comparison: Comparison) -> list[Table]:
    """Returns the table of standings and that of the pairs' tests, where they have rows."""
    both = [(_standings, comparison.standings), (_pairs, comparison.pairs)]
    return [make(comparison) for make, rows in both if rows]


def _standings(comparison: Comparison) -> Table:
    """Returns the table with a row for each variant, over all ranked instances."""

    def rows() -> Iterator[tuple[str, ...]]:
        for each in comparison.standings:
            reached = f"{each.reached}/{each.runs_with_target}" if each.runs_with_target else _NOTHING
            figures = (f"{each.mean_rank:.2f}", str(each.wins), str(each.ties), f"{each.mean_ratio:.3f}")
            yield (marked(each.variant, each.independent), *figures, reached)

    key = (
        f"Over {counted(len(comparison.ranked), 'instance')}, by median size. A win is the largest median "
        "alone, a tie is a share in it, and the ratio is to that median."
    )
    return Table(("variant", "mean rank", "wins", "ties", "mean ratio", "reached"), "lrrrrr", rows, key)


def _pairs(comparison: Comparison) -> Table:
    """Returns the table with a row for the test of each pair of variants."""

    def rows() -> Iterator[tuple[str, ...]]:
        for each in comparison.pairs:
            counts = map(str, (each.wins, each.ties, each.losses))
            p_values = map(p_text, (each.p_value, each.p_holm))
            yield (each.first, each.second, *counts, *p_values, each.better or "undecided")

    headings = ("variant", "against", "wins", "ties", "losses", "p", "p (Holm)", "better")
    key = "Wilcoxon's signed-rank test on the ratios of the medians. Wins, ties and losses count instances."
    return Table(headings, "llrrrrrl", rows, key)


def runs(source: RunRows) -> Table:
    """Returns the table of runs or improvements. It names the instance, and leaves the parameters out."""

    def rows() -> Iterator[tuple[str, ...]]:
        for run, (seconds, steps, size) in source.states():
            variant = marked(run.variant, run.independent) + (" (failed)" if run.failed else "")
            figures = (str(run.seed), str(size), f"{seconds:.3f}", str(steps))
            yield (str(run.instance), run.campaign, variant, *figures)

    headings = ("instance", "campaign", "variant", "seed", "size", "cpu_seconds", "steps")
    return Table(headings, "lllrrrr", rows, DEPENDENT_KEY)

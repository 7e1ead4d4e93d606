"""A LaTeX document, whose tables can be copied into a paper."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from campaign.operations.compare.formats import tables
from campaign.operations.compare.formats.filling import fill
from campaign.operations.compare.results import Comparison, VariantResult
from campaign.operations.compare.rows import RunRows
from campaign.reducer.formats.markup import latex_text

# Each variant takes three columns, and this many fit across a page. Further ones get another table.
_VARIANTS_IN_A_TABLE = 3
# This many rows fit on a page. Plain tables of that length line up after one run of LaTeX, unlike long ones.
_ROWS_IN_A_TABLE = 48
# These signs are common in our own sentences and figures, and need not be set in typewriter type.
_PLAIN_SIGNS = {"-": "-{}", "*": "$^*$", "%": r"\%", "'": "'", "?": "?{}", "`": ""}


def summary(comparison: Comparison) -> Iterator[str]:
    """Yields a LaTeX document with the comparison's tables, piece by piece."""
    variants, step = comparison.variants, _VARIANTS_IN_A_TABLE
    by_instance = comparison.by_instance()

    def lines(chosen: Sequence[str]) -> Iterator[list[str]]:
        """Yields the cells of each instance on which one of the chosen variants has run."""
        for instance, own in by_instance.items():
            if not own.keys().isdisjoint(chosen):
                some = next(iter(own.values()))
                shared = (str(instance), tables.budget_text(some), str(some.target or "-"))
                best_rank = min(result.rank or 0 for result in own.values())
                cells = (cell for variant in chosen for cell in _cells(own.get(variant), best_rank))
                yield [*map(_escape, shared), *cells]

    groups = [variants[start : start + step] for start in range(0, len(variants), step)]
    return _fill("summary.tex.jinja", comparison=comparison, groups=groups, lines=lines)


def rows(source: RunRows) -> Iterator[str]:
    """Yields a LaTeX document that lists the runs or their improvements, piece by piece."""
    return _fill("rows.tex.jinja", source=source)


def _fill(template: str, **values: object) -> Iterator[str]:
    return fill(template, escape=_escape, page_rows=_ROWS_IN_A_TABLE, **values)


def _cells(result: VariantResult | None, best_rank: float) -> tuple[str, str, str]:
    """Returns a variant's best size, its median, and how many of its runs reached the target, as LaTeX.

    The median is bold if the variant has `best_rank`. The cells are empty for None, a variant that did not
    run.
    """
    if result is None:
        return "", "", ""
    median = tables.size_text(result.median)
    reached = f"{'-' if result.reached is None else result.reached}/{result.runs}"
    return (
        str(result.best),
        rf"\textbf{{{median}}}" if result.rank == best_rank else median,
        _escape(tables.marked(reached, result.independent)),
    )


@lru_cache(maxsize=1024)
def _escape(text: str) -> str:
    """Returns the text as LaTeX. The empty group keeps a `[` from being read as part of a line break."""
    for_latex = latex_text(text)
    for sign, plain in _PLAIN_SIGNS.items():
        for_latex = for_latex.replace(latex_text(sign), plain)
    return "{}" + for_latex if for_latex.startswith("[") else for_latex

"""`compare`: summarises the runs of campaigns, or lists them."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path

from campaign.errors import InputError
from campaign.operations.compare.formats import latex, page, text, tidy
from campaign.operations.compare.results import Comparison
from campaign.operations.compare.rows import RunRows
from campaign.operations.compare.selection import Selection
from campaign.operations.compare.summary import NameClashError, summarise
from campaign.operations.compare.targets import targets_from
from campaign.text.durations import parse_duration
from campaign.text.saving import save

# For each format, the functions that write a summary and rows.
_WRITERS = {
    "table": (text.summary, text.rows),
    "json": (tidy.summary_json, tidy.rows_json),
    "csv": (tidy.summary_csv, tidy.rows_csv),
    "latex": (latex.summary, latex.rows),
    "html": (page.summary, page.rows),
}
_BY_SUFFIX = {".json": "json", ".csv": "csv", ".tex": "latex", ".html": "html", ".htm": "html"}


def compare(
    names: str | Iterable[str] | None = None,
    *,
    db: str | PathLike[str] | None = None,
    target: str = "best",
    time: str | float | None = None,
    by_campaign: bool = False,
    variant: str | Iterable[str] = (),
    n: int | str | None = None,
    d: int | str | None = None,
    rc: bool | None = None,
    metric: str | None = None,
    runs: bool = False,
    trace: bool = False,
    format: str | None = None,
    out: str | PathLike[str] | None = None,
) -> Comparison | RunRows:
    """Compares the solvers of stored campaigns, as `campaign compare` does. It only reads the database.

    The runs of each instance are compared at the least time that any of them has had. The variants are ranked
    on each instance by their median size, and the differences are tested over all instances.

    Parameters
    ----------
    names : str or list of str, optional
        The campaigns. The default is all of them. Runs of one variant in several campaigns are joined.
    db : str or path, optional
        An SQLite file or a Postgres URL. The default is `CAMPAIGN_DB`, then `campaign.db`.
    target : str
        The size that counts as reached: the "best" of all runs compared, the best in the "paper", the best
        "published" one, or the one in the "catalogue".
    time : str or float, optional
        Compares the runs as they stood after this much search at most: seconds, or a duration such as "5m".
    by_campaign : bool
        Whether to keep each campaign's variants apart, under names such as "before: sa".
    variant : str or list of str, optional
        Only these variants. A solver's name chooses all its variants.
    n, d : int or str, optional
        Only instances with this length, or this distance. Each may be a range such as "21..24", and in `d`
        the letter n stands for the length.
    rc : bool, optional
        Only instances with the reverse-complement constraint if true, or without it if false.
    metric : str, optional
        Only instances with this metric.
    runs : bool
        Whether to give one row for each run, in place of the summary.
    trace : bool
        Whether to give one row for each improvement of each run, in place of the summary.
    format : str, optional
        What to write to `out`: "table", "json", "csv", "latex" or "html". The default follows from the ending
        of `out`, and is otherwise "table".
    out : str or path, optional
        A file to write the result to. An earlier file stays until the new one is complete.

    Returns
    -------
    Comparison or RunRows
        The summary, or with `runs` or `trace` the rows. Read the `notes` of either for what it lacks.

    Raises
    ------
    InputError
        If an argument is unknown or does not fit another, if no chosen run has begun, or if `out` cannot be
        written.
    RequestError
        If no instance can have this `n`, `d` or `metric`.
    StorageError
        If the database is missing or cannot be read, or has no campaign of one of the names.

    Examples
    --------
    >>> import campaign, pathlib
    >>> _ = pathlib.Path("tiny.yaml").write_text(
    ...     "{solvers: [vns, sa], repeats: 2, instances: [{n: 4, d: 3..4}]}"
    ... )
    >>> _ = campaign.launch("tiny.yaml", db="tiny.db", workers=1, quiet=True)
    >>> comparison = campaign.compare("tiny", db="tiny.db", out="tiny.html")
    >>> [(each.variant, each.mean_rank, each.wins, each.ties) for each in comparison.standings]
    [('sa', 1.5, 0, 2), ('vns', 1.5, 0, 2)]
    >>> [row.size for row in campaign.compare(db="tiny.db", d=3, runs=True)]
    [12, 12, 12, 12]
    """
    form = format_for(format, out)
    selection = Selection(db, _texts(names), _texts(variant), n, d, rc, metric)
    result: Comparison | RunRows
    if runs and trace:
        raise InputError("--runs and --trace each choose what a row is; give one of them")
    if runs or trace:
        if target != "best" or time is not None or by_campaign:
            raise InputError(
                "--target, --time and --by-campaign apply to the summary, and rows show the runs as they "
                f"are; leave them out, or leave out {'--runs' if runs else '--trace'}"
            )
        result = RunRows(selection, trace)
    else:
        result = _summary(selection, target, math.inf if time is None else parse_duration(time), by_campaign)
    if out is not None:
        save(out, render(result, form))
    return result


def format_for(asked: str | None, out: str | PathLike[str] | None) -> str:
    """Returns the format that was asked for, or else the one that the name of the file suggests."""
    if asked is None:
        return _BY_SUFFIX.get(Path(out or "").suffix.lower(), "table")
    if asked not in _WRITERS:
        raise InputError(f"there is no format {asked!r}; choose from {', '.join(_WRITERS)}")
    return asked


def render(result: Comparison | RunRows, form: str) -> Iterator[str]:
    """Yields the text of the result in one of the formats, piece by piece."""
    write_summary, write_rows = _WRITERS[form]
    return write_summary(result) if isinstance(result, Comparison) else write_rows(result)


def _texts(given: str | Iterable[str] | None) -> tuple[str, ...]:
    """Returns one text or several as a tuple, which is empty for None."""
    return (given,) if isinstance(given, str) else tuple(given or ())


def _summary(selection: Selection, target: str, most_seconds: float, by_campaign: bool) -> Comparison:
    """Reads the chosen runs and returns their comparison, in which no run counts past `most_seconds`.

    If two campaigns use one variant's name for different parameters, it starts again with the campaigns kept
    apart, and says so in a note.
    """
    targets = targets_from(target)
    try:
        return summarise(selection.read(traces=True), target, targets, most_seconds, by_campaign)
    except NameClashError as clash:
        note = f"The campaigns are kept apart, because they gave {clash} different parameters."
    apart = summarise(selection.read(traces=True), target, targets, most_seconds, by_campaign=True)
    return replace(apart, notes=(note, *apart.notes))

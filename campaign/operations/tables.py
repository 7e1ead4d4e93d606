"""`tables`: the stored codes laid out as the published tables are, as text, a file or a site."""

from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from campaign.errors import InputError
from campaign.operations.export import NothingStoredError
from campaign.operations.site.site import Progress, Site, write_site
from campaign.reducer import tables as layout
from campaign.reducer.bound import Bound
from campaign.reducer.comparison import Score
from campaign.reducer.formats import markup, page, rows, text
from campaign.reducer.sources import open_source
from campaign.text.saving import save
from solvers.codes.instance import HAMMING

FORMATS = ("text", "markdown", "latex", "csv", "html")
_BY_SUFFIX = {".md": "markdown", ".tex": "latex", ".csv": "csv", ".html": "html", ".htm": "html"}


@dataclass(frozen=True)
class Tables:
    """The tables that `tables` returns. `text` writes them out, and `bounds` and `score` give their figures.

    Attributes
    ----------
    report : Report
        The layout, which every format is made from. Its fields may change between releases.
    format : str
        The format that `text` gives by default.
    site : Site or None
        The site that was written, with its first page `index`, its number of `cells` and its `size` in bytes.

    Examples
    --------
    >>> import campaign
    >>> found = campaign.tables(catalogue=True)
    >>> len(found.bounds), found.score.cells
    (810, 533)
    """

    report: layout.Report = field(repr=False)
    format: str = "text"
    site: Site | None = None

    @property
    def bounds(self) -> list[Bound]:
        """One row for each cell that has a code."""
        return self.report.bounds

    @property
    def score(self) -> Score:
        """How many published cells are `above`, `equal`, `below` or `missing`, and the mean `ratio`."""
        return self.report.score

    def text(self, format: str | None = None, width: int | None = None) -> str:
        """The tables in a format of `tables`. In plain text, columns wrap at `width` if that is given."""
        match _checked_format(format or self.format):
            case "markdown":
                return markup.markdown(self.report)
            case "latex":
                return markup.latex(self.report)
            case "csv":
                return rows.as_csv(self.bounds)
            case "html":
                return page.render(self.report)
        return text.render(self.report, width)


def tables(
    *,
    campaign: str | None = None,
    metric: str = HAMMING,
    gc: str | None = None,
    format: str | None = None,
    out: str | PathLike[str] | None = None,
    site: str | PathLike[str] | None = None,
    db: str | PathLike[str] | None = None,
    catalogue: bool = False,
    progress: Progress | None = None,
) -> Tables:
    """Lays out the best stored codes beside the published sizes, as `campaign tables` does.

    By default these are Tables 1 and 2 of Montemanni, Smith and Koul, for GC count floor(n/2).

    Parameters
    ----------
    campaign : str, optional
        Only the codes of this campaign.
    metric : str
        "levenshtein", "seqlev" or "free" gives the table of that metric, which is for any GC count.
    gc : "any", optional
        Gives the table for Hamming distance and any GC count, beside Brouwer's.
    format : str, optional
        "text", "markdown", "latex", "csv" or "html". The default follows the ending of `out`, and is
        otherwise "text".
    out : str or path, optional
        A file to write the tables to.
    site : str or path, optional
        A folder to write a static site to: all the tables, and for each cell a page with its certificate and
        proof. An earlier site there is replaced, and other files stay. It takes none of the four options
        above, and the result then holds Tables 1 and 2.
    db : str or path, optional
        An SQLite file or a Postgres URL. The default is `CAMPAIGN_DB`, then `campaign.db`.
    catalogue : bool
        Whether to read the codes that ship with the package, in place of a database.
    progress : callable, optional
        While a site is written, it is called with the task at hand and the share of it that is done.

    Returns
    -------
    Tables
        The tables, with their rows and their score.

    Raises
    ------
    NothingStoredError
        If no stored code belongs in the tables. Nothing is written then.
    RequestError
        If the metric does not exist.
    InputError
        If options contradict each other, the output cannot be written, or the site would replace a file
        that it did not write.
    StorageError
        If the database is missing or cannot be read, or has no such campaign.

    Examples
    --------
    >>> import campaign
    >>> found = campaign.tables(metric="levenshtein", catalogue=True, out="edit.tex")
    >>> found.format, found.bounds[0].size
    ('latex', 16)
    >>> print(found.text("csv").splitlines()[1])
    4,3,false,0,4,,16,16,true,...
    """
    if site is not None:
        if (metric, gc, format, out) != (HAMMING, None, None, None):
            raise InputError("--site writes all the tables; leave out --metric, --gc, --format and --out")
        return _with_site(site, campaign, db, catalogue, progress or (lambda task, share: None))
    if gc is not None and str(gc).strip().lower() != "any":
        raise InputError(
            f"there is no table for the GC count {gc!r}; leave out --gc for floor(n/2), or give --gc any"
        )
    form = _checked_format(format or _BY_SUFFIX.get(Path(out or "").suffix.lower(), "text"))
    report = layout.tables(db, catalogue, campaign, metric, any_gc=gc is not None)
    if not report.bounds:
        raise NothingStoredError(
            f"No code from {report.subject} belongs in the tables yet: they need "
            f"{report.wording.constraints}, with no limit on runs and no filter"
        )
    result = Tables(report, form)
    if out is not None:
        save(out, [result.text()])
    return result


def _with_site(
    folder: str | PathLike[str],
    campaign: str | None,
    db: str | PathLike[str] | None,
    catalogue: bool,
    progress: Progress,
) -> Tables:
    """Writes the site to `folder`, and returns Tables 1 and 2 with the record of that site.

    Raises NothingStoredError if there is no code to show.
    """
    if folder == "":
        raise InputError("--site needs the name of a folder; give . for the current one")
    with open_source(db, catalogue) as source:
        if not source.best_codes(campaign):
            raise NothingStoredError(f"There is no code from {layout.subject_of(source, campaign)} yet")
        site = write_site(Path(folder), source, campaign, progress)
    return Tables(layout.tables(db, catalogue, campaign), site=site)


def _checked_format(form: str) -> str:
    if form not in FORMATS:
        raise InputError(f"there is no format {form!r}; choose from {', '.join(FORMATS)}")
    return form

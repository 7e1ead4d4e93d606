"""The contents of the tables in the paper's layout, independent of the output format."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike

from campaign.published.figures import PaperCell, QuotedBound, Record, paper_cells, quoted_bound, records
from campaign.reducer.bound import Bound, bound_of
from campaign.reducer.comparison import Comparison, Score, Standing, comparisons, score, standing
from campaign.reducer.sources import Source, open_source
from campaign.reducer.wording import Wording, wording_for
from campaign.text.terminal import printable
from solvers.codes.instance import HAMMING, Instance
from solvers.upper_bounds.bounds import ProvedBound, proved_bound
from storage.codes import Improvement, StoredCode

# The paper prints each table in two parts: up to this length, and beyond it from this distance on.
_LAST_SHORT_LENGTH = 20
_FIRST_LONG_DISTANCE = 13
# A part that is wider than this many characters is split. The paper's own parts just fit.
_PART_WIDTH = 125
# What a column takes besides its digits: a gap, and the marks after a size.
_COLUMN_MARGIN = 3
# The letter that marks a value which the paper quotes from earlier work.
_EARLIER = "B"


@dataclass(frozen=True)
class UpperBound:
    """The bound that we prove for a cell, and a tighter one from a source if there is one."""

    proved: ProvedBound
    quoted: QuotedBound | None

    @property
    def bound(self) -> int:
        return (self.quoted or self.proved).bound

    @property
    def reason(self) -> str:
        """Why `bound` holds, in whole sentences."""
        if self.quoted is None:
            return self.proved.reason
        return f"Quoted from {self.quoted.source}, and not proved here. {self.quoted.reason}"


@dataclass(frozen=True)
class Cell:
    """One (n, d) of a table. It has our code, a value to compare it with, or both.

    `stored` and `bound` are None if we have no code. `paper` is its cell in the paper's tables and `record`
    that in a published table for any GC count, if it has one.
    """

    instance: Instance
    stored: StoredCode | None
    bound: Bound | None
    paper: PaperCell | None
    record: Record | None
    comparisons: list[Comparison]
    """Every published size for the cell, the largest first."""

    @property
    def upper(self) -> UpperBound:
        size = self.stored.size if self.stored else 0
        return UpperBound(proved_bound(self.instance), quoted_bound(self.instance, size))

    @property
    def hardest(self) -> Comparison | None:
        """The comparison in which our size has the lowest ratio to the published one.

        Without a code it is that of the largest published size. It is None if nothing is published.
        """
        if self.bound is None:
            return self.comparisons[0] if self.comparisons else None
        return min(self.comparisons, key=lambda each: (each.size or 0) / each.published.size, default=None)

    @property
    def reference(self) -> int | None:
        """The paper's best, or in the other tables the published size."""
        return self.paper.best if self.paper else self.record.size if self.record else None

    @property
    def standing(self) -> Standing | None:
        return standing(self.bound.size, self.reference) if self.bound else None

    @property
    def letter(self) -> str:
        """The initial of the solver that found our code, or nothing if we have no code."""
        return self.bound.solver[0].upper() if self.bound else ""

    @property
    def optimal_mark(self) -> str:
        """`*` if our code is optimal, `*q` if that rests on a quoted bound, and otherwise nothing."""
        if self.bound is None or not self.bound.optimal:
            return ""
        return "*q" if self.bound.quoted else "*"

    @property
    def reference_letter(self) -> str:
        """The mark after the paper's best: the initial of the paper's method, or B for an earlier value.

        A `?` follows if we doubt the figure. A cell that is not in the paper has no mark.
        """
        if self.paper is None:
            return ""
        letter = self.paper.method[0].upper() if self.paper.own == self.paper.best else _EARLIER
        return letter + ("?" if self.paper.is_doubtful else "")


@dataclass(frozen=True)
class Part:
    """A block of a table: for each length, a cell or a blank for each of `distances`."""

    distances: list[int]
    rows: dict[int, list[Cell | None]]

    @property
    def has_references(self) -> bool:
        """Whether each length needs a second line, for the values that we compare with."""
        return any(cell and cell.reference for row in self.rows.values() for cell in row)


@dataclass(frozen=True)
class Table:
    """The table of the codes with RC or of those without, in blocks that each fit the width of a page."""

    rc: bool
    title: str
    parts: list[Part]
    score: Score


@dataclass(frozen=True)
class Report:
    """Everything that a format may show. `subject` says whose codes these are, and holds users' text."""

    subject: str
    tables: list[Table]
    bounds: list[Bound]
    score: Score
    history: list[Improvement]
    """The sizes over time. It is empty for the catalogue, which keeps only final codes."""
    metric: str = HAMMING
    any_gc: bool = False

    @property
    def is_paper(self) -> bool:
        """Whether these are the paper's Tables 1 and 2."""
        return self.metric == HAMMING and not self.any_gc

    @property
    def wording(self) -> Wording:
        return wording_for(self.metric, self.any_gc)

    @property
    def cells(self) -> list[Cell]:
        """The cells of all tables, with or without a code."""
        rows = (row for table in self.tables for part in table.parts for row in part.rows.values())
        return [cell for row in rows for cell in row if cell]

    @property
    def letters(self) -> str:
        """What the letters after our sizes and the paper's stand for."""
        if not self.is_paper:
            return self.solver_letters
        names = {bound.solver for bound in self.bounds} | {cell.method for cell in paper_cells().values()}
        return (
            f"{_initials(names)}; {_EARLIER} an earlier value that the paper quotes; ? a figure that we doubt"
        )

    @property
    def solver_letters(self) -> str:
        """What the letters after our own sizes stand for."""
        return _initials({bound.solver for bound in self.bounds})


def tables(
    db: str | PathLike[str] | None = None,
    catalogue: bool = False,
    campaign: str | None = None,
    metric: str = HAMMING,
    any_gc: bool = False,
) -> Report:
    """The tables of the best stored codes, or of one campaign's.

    These are the paper's two, unless `any_gc` or an edit `metric` asks for those with any GC count.
    """
    Instance.of(1, 1, metric=metric)  # Refuses an unknown metric.
    with open_source(db, catalogue) as source:
        best, history = source.best_codes(campaign), source.history(campaign)
    return report_of(best, subject_of(source, campaign), metric, any_gc, history)


def subject_of(source: Source, campaign: str | None) -> str:
    """Says whose codes the tables hold."""
    return printable(source.name if campaign is None else f"the campaign {campaign}")


def report_of(
    best: Mapping[Instance, StoredCode],
    subject: str,
    metric: str = HAMMING,
    any_gc: bool = False,
    history: Sequence[Improvement] = (),
) -> Report:
    """Lays out those of the `best` codes that have a place in the tables of `metric` and `any_gc`.

    `subject` says whose codes they are. An edit metric implies `any_gc`. Of the `history`, the report keeps
    the points of its own cells.
    """
    any_gc = any_gc or metric != HAMMING

    def has_place(each: Instance) -> bool:
        gc = (0, each.n) if any_gc else None
        return each.metric == metric and each == Instance.of(each.n, each.d, each.rc, gc, metric=metric)

    cells = cells_of(filter(has_place, {*best, *paper_cells(), *records()}), best)
    rows = [cell.bound for cell in cells.values() if cell.bound]
    titles = wording_for(metric, any_gc).titles
    shown = [
        Table(rc, titles[rc], list(_parts(rc, cells)), score(rows, rc, metric, any_gc))
        for rc in (False, True)
        if not any_gc or any(bound.rc == rc for bound in rows)
    ]
    steps = [step for step in history if step.instance in cells]
    return Report(subject, shown, rows, score(rows, None, metric, any_gc), steps, metric, any_gc)


def cells_of(instances: Iterable[Instance], best: Mapping[Instance, StoredCode]) -> dict[Instance, Cell]:
    """The cell of each of the `instances`, in their usual order, given the `best` code of all instances."""
    sizes = {each: stored.size for each, stored in best.items()}
    return {
        each: Cell(
            each,
            best.get(each),
            bound_of(best[each]) if each in best else None,
            paper_cells().get(each),
            records().get(each),
            comparisons(each, sizes),
        )
        for each in sorted(instances, key=lambda each: each.sort_key)
    }


def _initials(names: set[str]) -> str:
    """Returns a key to the names' first letters, such as "L linear, O orbit"."""
    return ", ".join(f"{name[0].upper()} {name}" for name in sorted(names))


def _parts(rc: bool, cells: Mapping[Instance, Cell]) -> Iterator[Part]:
    """Yields the blocks of the table with or without RC, divided as in the paper and further if too wide.

    Lengths without any code are left out, so that a small campaign gives a small table.
    """
    lengths = {each.n for each, cell in cells.items() if each.rc == rc and cell.bound}
    blocks: dict[tuple[bool, bool], dict[tuple[int, int], Cell]] = {}
    for each, cell in cells.items():
        if each.rc == rc and each.n in lengths:
            is_long = each.n > _LAST_SHORT_LENGTH
            blocks.setdefault((is_long, is_long and each.d >= _FIRST_LONG_DISTANCE), {})[each.n, each.d] = (
                cell
            )
    for _, block in sorted(blocks.items()):
        for distances in _column_groups(block):
            rows = {n: [block.get((n, d)) for d in distances] for n in sorted(lengths)}
            yield Part(distances, {n: row for n, row in rows.items() if any(row)})


def _column_groups(block: Mapping[tuple[int, int], Cell]) -> list[list[int]]:
    """Splits the distances of a block, whose cells are keyed by (n, d), into groups of about equal width.

    There are as few groups as it takes to fit a page.
    """
    widths: dict[int, int] = {}
    for (_, d), cell in block.items():
        largest = max(cell.bound.size if cell.bound else 0, cell.reference or 0)
        widths[d] = max(widths.get(d, 0), len(str(largest)) + _COLUMN_MARGIN)
    total, before = sum(widths.values()), 0
    groups: list[list[int]] = [[] for _ in range(-(-total // _PART_WIDTH))]
    for d, width in sorted(widths.items()):
        groups[(before + width // 2) * len(groups) // total].append(d)
        before += width
    return groups

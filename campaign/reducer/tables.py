"""The contents of Tables 1 and 2 in the paper's layout, independent of the output format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike

from campaign.reducer.bounds import Bound, bound_of
from campaign.reducer.comparison import Score, Standing, score, standing
from campaign.reducer.published import PaperCell, paper_cells
from campaign.reducer.sources import open_source
from campaign.text.terminal import printable
from solvers.instance import Instance
from storage.codes import Improvement, StoredCode

# The paper prints each table in two parts: up to this length, and beyond it.
_LAST_SHORT_LENGTH = 20
# The letter that marks a value which the paper quotes from earlier work.
_EARLIER = "B"


@dataclass(frozen=True)
class Cell:
    """One (n, d) of a table. It has our code, the paper's value, or both."""

    instance: Instance
    stored: StoredCode | None
    bound: Bound | None
    paper: PaperCell | None

    @property
    def standing(self) -> Standing | None:
        return standing(self.bound.size, self.bound.paper) if self.bound else None

    @property
    def letter(self) -> str:
        return self.bound.solver[0].upper() if self.bound else ""

    @property
    def paper_letter(self) -> str:
        if self.paper is None:
            return ""
        letter = self.paper.method[0].upper() if self.paper.own == self.paper.best else _EARLIER
        return letter + ("?" if self.paper.is_doubtful else "")


@dataclass(frozen=True)
class Part:
    """A block of a table: for each length, a cell or a blank for each of `distances`."""

    distances: list[int]
    rows: dict[int, list[Cell | None]]


@dataclass(frozen=True)
class Table:
    rc: bool
    parts: list[Part]
    score: Score

    @property
    def title(self) -> str:
        return "Table 2. GC content and reverse complement" if self.rc else "Table 1. GC content"


@dataclass(frozen=True)
class Report:
    """Everything that a format may show. `subject` says whose codes these are, and holds users' text."""

    subject: str
    tables: list[Table]
    bounds: list[Bound]
    score: Score
    history: list[Improvement]

    @property
    def letters(self) -> str:
        """What the letters after the sizes stand for."""
        names = {bound.solver for bound in self.bounds} | {cell.method for cell in paper_cells().values()}
        solvers = ", ".join(f"{name[0].upper()} {name}" for name in sorted(names))
        return f"{solvers}; {_EARLIER} an earlier value that the paper quotes; ? a figure that we doubt"


def tables(
    db: str | PathLike[str] | None = None, catalogue: bool = False, campaign: str | None = None
) -> Report:
    """The tables of the best stored codes, or of one campaign's. Only standard instances enter them."""
    with open_source(db, catalogue) as source:
        best = {each: stored for each, stored in source.best_codes(campaign).items() if each.is_standard}
        history = [step for step in source.history(campaign) if step.instance in best]
    found = {instance: bound_of(best[instance]) for instance in sorted(best, key=lambda each: each.sort_key)}
    rows = list(found.values())
    subject = source.name if campaign is None else f"the campaign {campaign}"
    both = [Table(rc, _parts(rc, best, found), score(rows, rc)) for rc in (False, True)]
    return Report(printable(subject), both, rows, score(rows), history)


def _parts(rc: bool, best: Mapping[Instance, StoredCode], found: Mapping[Instance, Bound]) -> list[Part]:
    """Lengths without any code are left out, so that a small campaign gives a small table."""

    def cell(n: int, d: int) -> Cell | None:
        instance = Instance.of(n, d, rc) if d <= n else None
        if instance is None or (instance not in best and instance not in paper_cells()):
            return None
        return Cell(instance, best.get(instance), found.get(instance), paper_cells().get(instance))

    def part(lengths: Sequence[int]) -> Part:
        distances = [d for d in range(1, lengths[-1] + 1) if any(cell(n, d) for n in lengths)]
        return Part(distances, {n: [cell(n, d) for d in distances] for n in lengths})

    lengths = sorted({instance.n for instance in best if instance.rc == rc})
    short = [n for n in lengths if n <= _LAST_SHORT_LENGTH]
    return [part(group) for group in (short, lengths[len(short) :]) if group]

"""Published figures, for comparison only. `campaign/data/README.md` gives their sources and caveats."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from math import comb
from typing import NamedTuple

from solvers.codes.instance import HAMMING, Instance
from solvers.upper_bounds.bounds import upper_bound

CITATION = (
    'R. Montemanni, D. H. Smith and N. Koul, "Three metaheuristics for the construction of constant '
    'GC-content DNA codes", Lecture Notes in Management Science 6 (2014), 167-175'
)
CAVEAT = (
    "The paper's figures were read from a scan, and a language model rebuilt its damaged Table 2. "
    "Our list of later values is incomplete and partly unrefereed, so a larger code may be known elsewhere."
)
EDIT_CITATION = (
    "S. Houghten's online table; Yeung, arXiv:2609.39081; Weindel and Heckel, arXiv:2504.00613; Stone 2026"
)
EDIT_CAVEAT = (
    "These are the best sizes we found, for Levenshtein distance with no other constraint. Some are "
    "unrefereed, we checked the codes of only four, and a larger code may be known elsewhere."
)
ANY_GC_CITATION = "A. E. Brouwer's online table of general quaternary codes, as of 2017"
ANY_GC_CAVEAT = (
    "The sizes of (11,7), (12,7) and (12,8) are from an unrefereed source of 2026, and a larger code may be "
    "known elsewhere."
)

PAPER = "Montemanni, Smith and Koul 2014"
BROUWER = "Brouwer's table of quaternary codes, 2017"
HOUGHTEN = "Houghten's online table"

_STRICTER = " That holds here too, since these constraints are stricter."

# What the column `evidence` says of a size for which the source chose the GC count.
_ANY_COUNT = ", any w"
_EVIDENCE = {
    "code file": "the source gives the words",
    "claim": "the source gives only the number",
    "quoted": "we saw it only at second hand",
}


@dataclass(frozen=True)
class PaperCell:
    """A cell of the paper's tables.

    `own` is the size that the paper's `method` reached, and `earlier` the best from before that it quotes, if
    any. `marked_optimal` is the paper's claim that no larger code exists. `upper_bound` is our addition,
    which fixes whether the cell counts as open. `note` says why we doubt the cell, and is empty if we do not.
    """

    own: int
    method: str
    earlier: int | None
    marked_optimal: bool
    upper_bound: int
    note: str

    @property
    def best(self) -> int:
        return max(self.own, self.earlier or 0)

    @property
    def is_doubtful(self) -> bool:
        """Whether the scan, or the paper itself, may have this figure wrong; `note` says why."""
        return bool(self.note)

    @property
    def is_open(self) -> bool:
        """Whether neither the paper nor the upper bound filed with it rules out a larger code."""
        return not self.marked_optimal and self.best < self.upper_bound


@dataclass(frozen=True)
class PublishedValue:
    """A size that a source gives for an instance.

    Attributes
    ----------
    size : int
        The number of words.
    source : str
        Who published it.
    note : str
        How well it is attested, or why we doubt it. It may be empty.
    best_gc_count : bool
        Whether the source chose the GC count that gave it the most words. The size then has to be compared
        with the best code over all single GC counts.

    Examples
    --------
    >>> import campaign
    >>> (value,) = campaign.show(14, 3, rc=True, catalogue=True).published
    >>> value.size, value.best_gc_count
    (768768, True)
    """

    size: int
    source: str
    note: str = ""
    best_gc_count: bool = False


@dataclass(frozen=True)
class Record:
    """A cell of a published table without a limit on the GC count: the best size, and who gave it.

    `upper_bound` is the limit that the table gives, if any, and `bound_source` names that table. The limit
    equals `size` where the code is said to be optimal.
    """

    size: int
    source: str
    upper_bound: int | None
    bound_source: str


class QuotedBound(NamedTuple):
    """An upper bound that rests on the word of `source`. `reason` says in a sentence why it applies."""

    bound: int
    source: str
    reason: str


@dataclass(frozen=True)
class ToolSet:
    """The size of a barcode set from another tool."""

    tool: str
    size: int


@cache
def paper_cells() -> Mapping[Instance, PaperCell]:
    """The cells that the paper fills, Table 1 first."""
    return {
        _instance(row): PaperCell(
            own=int(row["own"]),
            method=row["method"],
            earlier=int(row["earlier"]) if row["earlier"] else None,
            marked_optimal=bool(row["marked_optimal"]),
            upper_bound=int(row["upper_bound"]),
            note=row["note"],
        )
        for row in _rows("paper_tables.csv")
    }


@cache
def later_values() -> Mapping[Instance, PublishedValue]:
    """The largest value we know from other sources, for the cells of Tables 1 and 2 that have one."""
    rows = sorted(_rows("later_records.csv"), key=lambda row: int(row["size"]))
    return {_instance(row): _published_value(row) for row in rows}


@cache
def edit_records() -> Mapping[Instance, Record]:
    """The table for Levenshtein distance with no other constraint."""
    table = {}
    for row in _rows("edit_records.csv"):
        bound = row["size"] if row["optimal"] else row["upper_bound"]
        bound_source = row["source"] if row["optimal"] else HOUGHTEN
        cell = unconstrained(int(row["n"]), int(row["d"]), "levenshtein")
        table[cell] = Record(int(row["size"]), row["source"], int(bound) if bound else None, bound_source)
    return table


@cache
def any_gc_records() -> Mapping[Instance, Record]:
    """The table for Hamming distance with no other constraint, which is that of A4(n,d)."""
    return {
        unconstrained(int(row["n"]), int(row["d"])): Record(
            int(row["size"]), row["source"], int(row["upper_bound"]), BROUWER
        )
        for row in _rows("any_gc_records.csv")
    }


@cache
def records() -> Mapping[Instance, Record]:
    """The cells of both tables that put no limit on the GC count."""
    return {**edit_records(), **any_gc_records()}


@cache
def other_records() -> Mapping[Instance, PublishedValue]:
    """Sizes under constraints that have no table here: no letter twice in a row, or edits with GC and RC."""
    values = {}
    for row in _rows("other_records.csv"):
        max_run = int(row["max_run"]) if row["max_run"] else None
        instance = Instance.of(
            int(row["n"]), int(row["d"]), row["rc"] == "1", int(row["gc"]), max_run, metric=row["metric"]
        )
        values[instance] = _published_value(row)
    return values


@cache
def tool_sets() -> Mapping[Instance, ToolSet]:
    """The barcode sets of other tools, each under the instance that describes its constraints."""
    sets = {}
    for row in _rows("tool_sets.csv"):
        numbers = {key: int(value) for key, value in row.items() if value.isdecimal()}
        instance = Instance.of(
            numbers["n"],
            numbers["d"],
            gc=(numbers["gc_min"], numbers["gc_max"]),
            max_run=numbers.get("max_run"),
            metric=row["metric"],
            avoid=row["avoid"].split(),
            max_stem=numbers.get("max_stem"),
        )
        sets[instance] = ToolSet(row["tool"], numbers["size"])
    return sets


def paper_best(instance: Instance) -> int | None:
    """Returns the larger of the paper's own size and the earlier one that it quotes.

    Returns None if the paper has no cell for the instance.
    """
    cell = paper_cells().get(instance)
    return cell.best if cell else None


def published_instances() -> list[Instance]:
    """Every instance that has a row in one of the files of published sizes, once each."""
    return list(dict.fromkeys([*paper_cells(), *later_values(), *records(), *other_records(), *tool_sets()]))


def published_values(instance: Instance) -> list[PublishedValue]:
    """Every published size that we know for these constraints, the largest first.

    A size for the best GC count is given for each single count, since we do not know which one reached it.
    """
    values = []
    if cell := paper_cells().get(instance):
        doubt = f"; we doubt this cell: {cell.note}" if cell.note else ""
        values.append(PublishedValue(cell.own, PAPER, f"found by their {cell.method}{doubt}"))
        if cell.earlier:
            values.append(PublishedValue(cell.earlier, PAPER, "the best earlier value, which they quote"))
    values += [each[instance] for each in (later_values(), other_records()) if instance in each]
    if not instance.is_standard and (value := value_for_best_gc_count(instance)):
        values.append(value)
    if record := records().get(instance):
        values.append(PublishedValue(record.size, record.source))
    if tool_set := tool_sets().get(instance):
        values.append(PublishedValue(tool_set.size, tool_set.tool, "a barcode set of that tool"))
    return sorted(values, key=lambda value: -value.size)


def published_best(instance: Instance) -> int | None:
    """The best published value we know for these constraints, the paper's included."""
    return max((value.size for value in published_values(instance)), default=None)


def value_for_best_gc_count(instance: Instance) -> PublishedValue | None:
    """The published size for the best GC count, if there is one and the instance has a single count."""
    if instance.gc_min != instance.gc_max or not instance.is_countable:
        return None
    value = later_values().get(Instance.of(instance.n, instance.d, instance.rc))
    return value if value and value.best_gc_count else None


def with_each_gc_count(instance: Instance) -> list[Instance]:
    """The instance with each single GC count from 0 to n in place of its own."""
    return [replace(instance, gc_min=count, gc_max=count) for count in range(instance.n + 1)]


def unconstrained(n: int, d: int, metric: str = HAMMING) -> Instance:
    """The instance that asks only for the distance: any GC count, no RC and no filter."""
    return Instance.of(n, d, gc=(0, n), metric=metric)


def known_upper_bound(instance: Instance, size: int) -> int:
    """The bound that we prove, or a tighter published one that a code of `size` words does not refute.

    It is for showing. A search stops only at the bound that we prove.
    """
    quoted = quoted_bound(instance, size)
    return quoted.bound if quoted else upper_bound(instance)


def quoted_bound(instance: Instance, size: int = 0) -> QuotedBound | None:
    """The least published upper bound that is below ours and at least `size`, or None if there is none."""
    usable = [each for each in _quoted_bounds(instance) if size <= each.bound < upper_bound(instance)]
    return min(usable, key=lambda each: each.bound, default=None)


def _quoted_bounds(instance: Instance) -> list[QuotedBound]:
    """Every published upper bound that holds for the instance."""
    n, d, found = instance.n, instance.d, []
    plain = Instance(n, d, instance.rc, instance.gc_min, instance.gc_max)
    cell = paper_cells().get(plain)
    if cell and cell.marked_optimal:
        reason = f"The paper marks {cell.best:,} as optimal for {plain}."
        found.append(QuotedBound(cell.best, PAPER, reason + _STRICTER * (instance != plain)))
    # Every code keeps its distance under Hamming's metric, and every edit code under Levenshtein's too.
    for metric in [HAMMING] if instance.metric == HAMMING else [HAMMING, "levenshtein"]:
        record = records().get(unconstrained(n, d, metric))
        if record is None or record.upper_bound is None:
            continue
        reason = f"No code of length {n} and {metric.title()} distance {d} has more than "
        reason += f"{record.upper_bound:,} words."
        if instance.metric != metric:
            reason += _STRICTER
        if instance.rc:
            reason += " An RC code and its reverse complements form such a code of twice the size."
        found.append(
            QuotedBound(record.upper_bound // (2 if instance.rc else 1), record.bound_source, reason)
        )
    return found


def coset_average(instance: Instance) -> int | None:
    """Returns the size that some coset of the best known linear code must reach, for a cell of Table 1.

    That is the mean number of words with GC count n/2 in a coset, rounded up. Returns None for any other
    instance, and if no linear code is on file for its n and d.
    """
    n = instance.n
    dimension = _linear_dimensions().get((n, instance.d))
    if dimension is None or instance.rc or not instance.is_standard:
        return None
    return -(-(4**dimension) * comb(n, n // 2) // 2**n)


@cache
def _linear_dimensions() -> dict[tuple[int, int], int]:
    return {(int(row["n"]), int(row["d"])): int(row["k"]) for row in _rows("linear_codes.csv")}


def _rows(name: str) -> list[dict[str, str]]:
    """Returns the rows of the CSV file of this name in `campaign/data/`."""
    return list(csv.DictReader((files("campaign") / "data" / name).read_text("utf-8").splitlines()))


def _instance(row: Mapping[str, str]) -> Instance:
    return Instance.of(int(row["n"]), int(row["d"]), rc=row["rc"] == "1")


def _published_value(row: Mapping[str, str]) -> PublishedValue:
    evidence = row["evidence"].removesuffix(_ANY_COUNT)
    return PublishedValue(int(row["size"]), row["source"], _EVIDENCE[evidence], evidence != row["evidence"])

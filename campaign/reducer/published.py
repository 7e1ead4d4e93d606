"""Published figures, for comparison only. `campaign/data/README.md` gives their sources and caveats."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from math import comb

from solvers.bounds import upper_bound
from solvers.instance import Instance

CITATION = (
    'R. Montemanni, D. H. Smith and N. Koul, "Three metaheuristics for the construction of constant '
    'GC-content DNA codes", Lecture Notes in Management Science 6 (2014), 167-175'
)
CAVEAT = (
    "The paper's figures were read from a scan, and a language model rebuilt its damaged Table 2. "
    "Our list of later values is incomplete and partly unrefereed, so a larger code may be known elsewhere."
)


@dataclass(frozen=True)
class PaperCell:
    """What the paper's `method` reached (`own`), and the best it knew from before (`earlier`)."""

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
class LaterValue:
    """A size from another source, above the paper's best or in a cell that the paper leaves blank."""

    size: int
    evidence: str
    source: str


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
def later_values() -> Mapping[Instance, LaterValue]:
    """The largest value we know from other sources, for the instances that have one."""
    rows = sorted(_rows("later_records.csv"), key=lambda row: int(row["size"]))
    return {_instance(row): LaterValue(int(row["size"]), row["evidence"], row["source"]) for row in rows}


def paper_best(instance: Instance) -> int | None:
    """The larger of the paper's own value and the earlier one that it quotes."""
    cell = paper_cells().get(instance)
    return cell.best if cell else None


def published_best(instance: Instance) -> int | None:
    """The best published value we know, the paper's included."""
    later = later_values().get(instance)
    return max(paper_best(instance) or 0, later.size if later else 0) or None


def known_upper_bound(instance: Instance, size: int) -> int:
    """Our upper bound, or an optimum that the paper quotes, unless a code of `size` words refutes that."""
    cell = paper_cells().get(instance)
    if cell and cell.marked_optimal and size <= cell.best:
        return min(upper_bound(instance), cell.best)
    return upper_bound(instance)


def coset_average(instance: Instance) -> int | None:
    """For a cell of Table 1, the size that some coset of the best known linear code must reach."""
    n = instance.n
    dimension = _linear_dimensions().get((n, instance.d))
    if dimension is None or instance.rc or not instance.is_standard:
        return None
    return -(-(4**dimension) * comb(n, n // 2) // 2**n)


@cache
def _linear_dimensions() -> dict[tuple[int, int], int]:
    return {(int(row["n"]), int(row["d"])): int(row["k"]) for row in _rows("linear_codes.csv")}


def _rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((files("campaign") / "data" / name).read_text("utf-8").splitlines()))


def _instance(row: Mapping[str, str]) -> Instance:
    return Instance.of(int(row["n"]), int(row["d"]), rc=row["rc"] == "1")

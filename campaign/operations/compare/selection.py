"""Which runs to compare, and reading them from the database."""

from collections.abc import Iterator
from dataclasses import dataclass
from os import PathLike

from campaign.errors import InputError
from campaign.running.runs import Run, read_runs
from campaign.text.ranges import parse_range
from solvers.codes.instance import HAMMING, MAX_LENGTH, Instance
from storage.codes import storable
from storage.database import open_database

# An error lists this many of the variants that there are. A sweep may have thousands.
_MOST_SUGGESTED = 12


@dataclass(frozen=True)
class Selection:
    """A choice of runs, by the arguments of `compare`. An empty tuple or None chooses all.

    Raises InputError or RequestError if no instance can have the `n`, `d` or `metric`.
    """

    db: str | PathLike[str] | None
    names: tuple[str, ...] = ()
    variants: tuple[str, ...] = ()
    n: int | str | None = None
    d: int | str | None = None
    rc: bool | None = None
    metric: str | None = None

    def __post_init__(self) -> None:
        Instance.of(1, 1, metric=HAMMING if self.metric is None else self.metric)
        if self.n is not None:
            Instance.of(parse_range(str(self.n)).start, 1)
        if self.d is not None:
            Instance.of(MAX_LENGTH, parse_range(str(self.d), MAX_LENGTH).start)

    def read(self, traces: bool) -> Iterator[Run]:
        """Yields the chosen runs by instance, with those that have not begun.

        Raises InputError at the end if there was none, or if no run has one of the variants' names.
        """
        known: dict[str, str] = {}
        instance, is_chosen, found = None, False, False
        with open_database(self.db) as db:
            names = list(dict.fromkeys(map(storable, self.names))) or None
            for run in read_runs(db, names, traces, unstarted=True):
                known[run.variant] = run.solver
                if run.instance != instance:
                    instance, is_chosen = run.instance, self._has(run.instance)
                if is_chosen and (not self.variants or {run.variant, run.solver} & set(self.variants)):
                    found = True
                    yield run
        self._check(known, found)

    def _has(self, instance: Instance) -> bool:
        """Returns whether `instance` fits the choice of `n`, `d`, `rc` and `metric`."""
        return (
            (self.n is None or instance.n in parse_range(str(self.n)))
            and (self.d is None or instance.d in parse_range(str(self.d), instance.n))
            and self.rc in (None, instance.rc)
            and self.metric in (None, instance.metric)
        )

    def _check(self, known: dict[str, str], found: bool) -> None:
        """Raises InputError if there is no run, if a chosen variant does not exist, or if no run was chosen.

        `known` has the solver of each variant that was read, and `found` says whether any run fitted the
        choice.
        """
        if not known:
            raise InputError("the database holds no run of a campaign; start one with `campaign launch FILE`")
        for name in self.variants:
            if name not in known and name not in known.values():
                choices = ", ".join(map(repr, list(known)[:_MOST_SUGGESTED]))
                more = " and others" if len(known) > _MOST_SUGGESTED else ""
                raise InputError(f"no run has the variant or solver {name!r}; choose from {choices}{more}")
        if not found:
            raise InputError("no run fits the choice of --n, --d, --rc, --metric and --variant; widen it")


def has_begun(run: Run) -> bool:
    return run.steps > 0 or run.cpu_seconds > 0 or run.size > 0

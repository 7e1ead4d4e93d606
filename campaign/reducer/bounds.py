"""Bounds: the size of each instance's best code, beside the published values and the upper bound."""

from dataclasses import dataclass, fields
from os import PathLike

from campaign.catalogue.folder import SHIPPED, Catalogue
from campaign.reducer.cells import lab_sets
from campaign.reducer.published import known_upper_bound, paper_best, published_best
from campaign.reducer.sources import open_source
from solvers.bounds import upper_bound
from solvers.instance import HAMMING, MAX_LENGTH, METRICS, Instance
from storage.codes import Provenance, StoredCode


@dataclass(frozen=True)
class Bound:
    """One row of `campaign bounds`.

    `paper` is the paper's best and `published` the best published value we know; None where there is none.
    `quoted` says that `upper_bound` is an optimum that we take from a source and cannot prove ourselves.
    """

    n: int
    d: int
    rc: bool
    gc_min: int
    gc_max: int
    max_run: int | None
    size: int
    upper_bound: int
    optimal: bool
    solver: str
    paper: int | None
    published: int | None
    metric: str = HAMMING
    avoid: tuple[str, ...] = ()
    max_stem: int | None = None
    quoted: bool = False

    @property
    def instance(self) -> Instance:
        return Instance(**{each.name: getattr(self, each.name) for each in fields(Instance)})


def bounds(
    n: int | None = None,
    d: int | None = None,
    rc: bool | None = None,
    *,
    db: str | PathLike[str] | None = None,
    catalogue: bool = False,
    metric: str | None = None,
    all: bool = False,
) -> list[Bound]:
    """The best stored code of every instance with this `n`, `d` and `rc`; None matches any.

    Other metrics than Hamming's, and motif and stem filters, show only with a `metric` or with `all`. The lab
    sets of the shipped catalogue show only with `all`.
    """
    # A length or distance that no instance can have is a mistake, not a search that finds nothing.
    Instance.of(MAX_LENGTH if n is None else n, 1 if d is None else d)
    Instance.of(1, 1, metric=HAMMING if metric is None else metric)
    with open_source(db, catalogue) as source:
        best = source.best_codes()
        hidden = set(lab_sets()) if isinstance(source, Catalogue) and source.folder == SHIPPED else set()

    def is_shown(instance: Instance) -> bool:
        if metric not in (None, instance.metric):
            return False
        return all or (instance not in hidden and (metric is not None or instance.is_plain_hamming))

    return [
        bound_of(best[instance])
        for instance in sorted(best, key=lambda instance: (METRICS.index(instance.metric), instance.sort_key))
        if n in (None, instance.n)
        and d in (None, instance.d)
        and rc in (None, instance.rc)
        and is_shown(instance)
    ]


def bound_of(stored: StoredCode) -> Bound:
    instance = stored.instance
    limit = known_upper_bound(instance, stored.size)
    return Bound(
        **vars(instance),
        size=stored.size,
        upper_bound=limit,
        optimal=stored.size >= limit,
        solver=finder(stored.provenance),
        paper=paper_best(instance),
        published=published_best(instance),
        quoted=limit < upper_bound(instance),
    )


def finder(provenance: Provenance) -> str:
    """The method that found a code, which for `auto` is one of its parts."""
    return provenance.origin or provenance.solver

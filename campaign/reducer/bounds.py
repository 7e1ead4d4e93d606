"""Bounds: the size of each instance's best code, beside the published values and the upper bound."""

from dataclasses import dataclass
from os import PathLike

from campaign.reducer.published import known_upper_bound, paper_best, published_best
from campaign.reducer.sources import open_source
from solvers.instance import MAX_LENGTH, Instance
from storage.codes import Provenance, StoredCode


@dataclass(frozen=True)
class Bound:
    """One row of `campaign bounds`.

    `paper` is the paper's best and `published` the best published value we know; None where there is none.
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

    @property
    def instance(self) -> Instance:
        return Instance(self.n, self.d, self.rc, self.gc_min, self.gc_max, self.max_run)


def bounds(
    n: int | None = None,
    d: int | None = None,
    rc: bool | None = None,
    *,
    db: str | PathLike[str] | None = None,
    catalogue: bool = False,
) -> list[Bound]:
    """The best stored code of every instance with this `n`, `d` and `rc`; None matches any."""
    # A length or distance that no instance can have is a mistake, not a search that finds nothing.
    Instance.of(MAX_LENGTH if n is None else n, 1 if d is None else d)
    with open_source(db, catalogue) as source:
        best = source.best_codes()
    return [
        bound_of(best[instance])
        for instance in sorted(best, key=lambda instance: instance.sort_key)
        if n in (None, instance.n) and d in (None, instance.d) and rc in (None, instance.rc)
    ]


def bound_of(stored: StoredCode) -> Bound:
    instance = stored.instance
    limit = known_upper_bound(instance, stored.size)
    return Bound(
        **{name: getattr(instance, name) for name in ("n", "d", "rc", "gc_min", "gc_max", "max_run")},
        size=stored.size,
        upper_bound=limit,
        optimal=stored.size >= limit,
        solver=finder(stored.provenance),
        paper=paper_best(instance),
        published=published_best(instance),
    )


def finder(provenance: Provenance) -> str:
    """The method that found a code, which for `auto` is one of its parts."""
    return provenance.origin or provenance.solver

"""A bound: the size of an instance's best code, beside the published values and the upper bound."""

from dataclasses import dataclass, fields

from campaign.published.figures import paper_best, published_best, quoted_bound
from solvers.codes.instance import HAMMING, Instance
from solvers.upper_bounds.bounds import proved_bound
from storage.codes import Provenance, StoredCode


@dataclass(frozen=True)
class Bound:
    """The size of an instance's best code, beside the published sizes and the upper bound.

    It is one row of `campaign bounds`.

    Attributes
    ----------
    n, d, rc, gc_min, gc_max, max_run, metric, avoid, max_stem
        The constraints, as in `Instance`. The property `instance` gives them as one.
    size : int
        The exact number of words in the code.
    upper_bound : int
        No code for the instance has more words.
    optimal : bool
        Whether `size` has reached `upper_bound`.
    solver : str
        The method that found the code.
    paper : int or None
        The best size in the tables of Montemanni, Smith and Koul. None if they have none.
    published : int or None
        The best published size that we know for exactly these constraints. Our list is incomplete.
    quoted : bool
        Whether `upper_bound` is a bound that we take from a source and cannot prove ourselves.
    upper_bound_reason : str
        A few words that name the argument for `upper_bound`, such as "linear program", or its source.

    Examples
    --------
    >>> import campaign
    >>> (bound,) = campaign.bounds(5, 3, rc=False, catalogue=True)
    >>> bound.size, bound.paper, bound.optimal
    (30, 30, True)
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
    upper_bound_reason: str = ""

    @property
    def instance(self) -> Instance:
        return Instance(**{each.name: getattr(self, each.name) for each in fields(Instance)})


def bound_of(stored: StoredCode) -> Bound:
    """Returns the size of a stored code, beside the published sizes and the upper bound of its instance."""
    instance = stored.instance
    proved, quoted = proved_bound(instance), quoted_bound(instance, stored.size)
    limit = (quoted or proved).bound
    return Bound(
        **vars(instance),
        size=stored.size,
        upper_bound=limit,
        optimal=stored.size >= limit,
        solver=finder(stored.provenance),
        paper=paper_best(instance),
        published=published_best(instance),
        quoted=quoted is not None,
        upper_bound_reason=f"quoted from {quoted.source}" if quoted else proved.short_reason,
    )


def finder(provenance: Provenance) -> str:
    """The method that found a code, which for `auto` is one of its parts."""
    return provenance.origin or provenance.solver

"""Everything that a scheduler needs to know of a campaign, and how it is read."""

from collections import defaultdict
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

from sqlalchemy import Connection, Row, select

from solvers.codes.instance import Instance
from storage.database import reads
from storage.instances import INSTANCE_COLUMNS, instance_of
from storage.models import campaigns, checkpoints, codes, entries, instances, jobs

BRANCHES = -1
"""The `repeat` of the one row in `jobs` that adds up all the branches of an `auto` instance."""


def solver_of(variant: str) -> str:
    """Returns the name of a variant's solver, such as `sa` for `sa(focus=0.5)`."""
    return variant.partition("(")[0]


@dataclass(eq=False)
class StoredEntry:
    """The work asked for on an instance, and the state of derivation from it.

    `solvers` gives the parameters of each variant, by its name, and each variant has `repeats` jobs.
    `seconds` is the budget of search time for all of them together.

    `derived_size` is the size of the last code that was used to derive codes for its neighbours. `failures`
    and `error` are those of that derivation.
    """

    instance: Instance
    solvers: dict[str, dict[str, Any]]
    repeats: int
    seconds: float
    derived_size: int = 0
    failures: int = 0
    error: str | None = None

    @property
    def solver_names(self) -> set[str]:
        """The solvers that its variants use."""
        return set(map(solver_of, self.solvers))


@dataclass(eq=False)
class Job:
    """One variant with one seed on one instance, and how far its search has come.

    `number` is its place in the campaign's list of jobs. `repeat` tells the jobs of one variant and instance
    apart, counting from 0, or is `BRANCHES`. `failures` counts errors since its last good slice. `revision`
    must rise with every change, since a driver's write replaces only a row with a lower one.
    """

    number: int
    instance: Instance
    solver: str
    repeat: int
    parameters: dict[str, Any]
    revision: int = 0
    cpu_seconds: float = 0.0
    steps: int = 0
    size: int = 0
    failures: int = 0
    error: str | None = None
    has_checkpoint: bool = False
    variant: str = ""
    """The solver's name, followed in a sweep by the swept values. If left out, it is the solver's name."""
    independent: bool | None = True
    """Whether its seed and steps alone have decided its code. It is None if an older format did not say."""
    traced: bool = True
    """Whether its trace has been kept from its first step."""

    def __post_init__(self) -> None:
        self.variant = self.variant or self.solver

    @property
    def has_lost_checkpoint(self) -> bool:
        """Whether it has searched, and has no checkpoint to continue from."""
        return self.cpu_seconds > 0 and not self.has_checkpoint


@dataclass(frozen=True)
class BadNode:
    """A node that the driver has set aside, and its latest error."""

    name: str
    error: str


@dataclass
class CampaignState:
    """A campaign's plan and progress, without the words of its codes, its checkpoints and its traces.

    `entries` is the work that is asked for now. `jobs` is indexed by the jobs' numbers, and also keeps those
    that are no longer asked for. `sizes` gives the size of each stored code, by instance and then by slot.
    """

    name: str
    seed: int
    entries: dict[Instance, StoredEntry] = field(default_factory=dict)
    jobs: list[Job] = field(default_factory=list)
    sizes: defaultdict[Instance, dict[str, int]] = field(default_factory=lambda: defaultdict(dict))
    bad_nodes: tuple[BadNode, ...] = ()


def read_state(connection: Connection, name: str) -> CampaignState | None:
    """Returns the state of the campaign with this name, or None if it has no stored plan."""
    campaign = connection.execute(select(campaigns).filter_by(name=name)).first()
    if campaign is None or campaign.seed is None:
        return None
    by_id = {row.id: instance_of(row) for row in connection.execute(select(instances))}
    state = CampaignState(name, int(campaign.seed), sizes=read_sizes(connection, campaign.id))
    state.bad_nodes = tuple(BadNode(each["name"], each["error"]) for each in campaign.bad_nodes or ())
    own = {"campaign_id": campaign.id}
    for row in connection.execute(select(entries).filter_by(**own).order_by(entries.c.instance_id)):
        state.entries[by_id[row.instance_id]] = _record(StoredEntry, row, instance=by_id[row.instance_id])
    saved = set(connection.scalars(select(checkpoints.c.job_number).filter_by(**own)))
    for row in connection.execute(select(jobs).filter_by(**own).order_by(jobs.c.number)):
        state.jobs.append(
            _record(Job, row, instance=by_id[row.instance_id], has_checkpoint=row.number in saved)
        )
    return state


load_state = reads(read_state)


def read_sizes(connection: Connection, campaign_id: int) -> defaultdict[Instance, dict[str, int]]:
    """Returns the sizes of a campaign's codes, by instance and slot."""
    sizes: defaultdict[Instance, dict[str, int]] = defaultdict(dict)
    query = select(codes.c.slot, codes.c.size, *INSTANCE_COLUMNS).join_from(codes, instances)
    for row in connection.execute(query.where(codes.c.campaign_id == campaign_id)):
        sizes[instance_of(row)][row.slot] = row.size
    return sizes


_Record = TypeVar("_Record", StoredEntry, Job)


def _record(kind: type[_Record], row: Row[Any], **extra: Any) -> _Record:
    """Builds a `kind` from the row's columns of the same names. `extra` gives the fields that it lacks."""
    values = row._asdict() | extra
    return kind(**{each.name: values[each.name] for each in fields(kind)})

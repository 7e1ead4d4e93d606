"""The progress of stored campaigns. It only reads, so it is safe beside a launch."""

from dataclasses import dataclass, field
from os import PathLike

from campaign.running.lease_holder import describe_holder, holder_has_died
from campaign.scheduling.job_counts import count_jobs
from campaign.scheduling.scheduler import Scheduler
from storage.codes import campaign_names, storable, unknown_campaign
from storage.database import Database, open_database
from storage.leases import ActiveLease, active_lease
from storage.state import BadNode, CampaignState, load_state


@dataclass(frozen=True)
class CampaignStatus:
    """Counts of jobs, and the search time used.

    `derivations` counts codes not yet offered to their neighbours, `errors` says why each failed job or
    derivation failed, and `driver` names the process that is running the campaign. `bad_nodes` are those that
    its latest driver has set aside.
    """

    name: str
    done: int
    running: int
    pending: int
    failed: int
    cpu_seconds: float
    derivations: int
    errors: tuple[str, ...]
    driver: str | None
    bad_nodes: tuple[BadNode, ...] = field(default=(), kw_only=True)


def status(name: str | None = None, db: str | PathLike[str] | None = None) -> list[CampaignStatus]:
    """The status of one campaign, or of each campaign in the database."""
    with open_database(db) as database:
        names = campaign_names(database) if name is None else [name]
        return [
            status_of(Scheduler(stored_state(database, each)), active_lease(database, each)) for each in names
        ]


def stored_state(db: Database, name: str) -> CampaignState:
    state = load_state(db, storable(name))
    if state is None:
        raise unknown_campaign(name, campaign_names(db))
    return state


def status_of(scheduler: Scheduler, held: ActiveLease | None = None) -> CampaignStatus:
    """A campaign's status. The count of running slices comes from the lease, so it is 0 without a driver."""
    counts = count_jobs(scheduler)
    live = held if held and not holder_has_died(held) else None
    running = min(live.running, counts.unfinished) if live else 0
    return CampaignStatus(
        name=scheduler.state.name,
        done=counts.done,
        running=running,
        pending=counts.unfinished - running,
        failed=counts.failed,
        cpu_seconds=counts.cpu_seconds,
        derivations=len(scheduler.derivations),
        errors=counts.errors,
        driver=describe_holder(live) if live else None,
        bad_nodes=scheduler.state.bad_nodes,
    )

"""The progress of stored campaigns. It only reads, so it is safe beside a launch."""

from dataclasses import dataclass
from os import PathLike

from campaign.running.holders import describe, has_died
from campaign.scheduling.scheduler import Scheduler
from campaign.scheduling.tally import tally
from storage.codes import campaign_names, storable, unknown_campaign
from storage.database import Database, open_database
from storage.leases import Tenure, tenure
from storage.state import CampaignState, load_state


@dataclass(frozen=True)
class CampaignStatus:
    """Counts of jobs, and the search time used.

    `derivations` counts codes not yet offered to their neighbours, `errors` says why each failed job or
    derivation failed, and `driver` names the process that is running the campaign.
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


def status(name: str | None = None, db: str | PathLike[str] | None = None) -> list[CampaignStatus]:
    """The status of one campaign, or of each campaign in the database."""
    with open_database(db) as database:
        names = campaign_names(database) if name is None else [name]
        return [status_of(Scheduler(stored_state(database, each)), tenure(database, each)) for each in names]


def stored_state(db: Database, name: str) -> CampaignState:
    state = load_state(db, storable(name))
    if state is None:
        raise unknown_campaign(name, campaign_names(db))
    return state


def status_of(scheduler: Scheduler, held: Tenure | None = None) -> CampaignStatus:
    """No job is stored as running: slices count as running only while a live driver vouches for them."""
    counts = tally(scheduler)
    live = held if held and not has_died(held) else None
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
        driver=describe(live) if live else None,
    )

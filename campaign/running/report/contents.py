"""What a report shows, read from the database."""

from datetime import UTC, datetime
from typing import NamedTuple

from campaign.reducer.bound import Bound, bound_of
from campaign.reducer.tables import Report, report_of
from campaign.running.status import CampaignStatus, stored_status
from campaign.running.table_kinds import table_kinds
from campaign.text.terminal import printable
from solvers.codes.instance import Instance
from storage.codes import Improvement, best_codes, history
from storage.database import open_database

# As many as fit beside the list of nodes on one screen.
_FINDS_SHOWN = 12


class Contents(NamedTuple):
    """What one page of the report shows of a campaign, as it was at `time`."""

    time: datetime
    status: CampaignStatus
    finds: list[Improvement]
    """The latest improvement of each of a few instances, the newest first."""
    tables: Report | None
    """The tables that hold most of the campaign's codes, or None if no code has a place in any."""
    others: list[Bound]
    """The best sizes of the instances that those tables do not show."""


def read_contents(name: str, location: str | None) -> Contents:
    """Reads what the report shows of the campaign `name` from the database at `location`.

    None stands for the default database. Raises StorageError if it cannot be read.
    """
    with open_database(location) as db:
        now, status = datetime.now(UTC), stored_status(db, name)
        best, steps = best_codes(db, name), history(db, name)
    tables = None
    if kinds := table_kinds(best):
        tables = report_of(best, printable(f"the campaign {name}"), kinds[0].metric, kinds[0].any_gc, steps)
    shown = {bound.instance for bound in tables.bounds} if tables else set()
    others = [bound_of(stored) for instance, stored in best.items() if instance not in shown]
    return Contents(now, status, _latest_finds(steps), tables, others)


def _latest_finds(steps: list[Improvement]) -> list[Improvement]:
    """Returns the improvement that gave each instance its best size, the newest first and only a few.

    `steps` holds all the campaign's improvements, the oldest first.
    """
    best: dict[Instance, Improvement] = {}
    for step in steps:
        if step.instance not in best or step.size > best[step.instance].size:
            best[step.instance] = step
    return sorted(best.values(), key=lambda step: step.time, reverse=True)[:_FINDS_SHOWN]

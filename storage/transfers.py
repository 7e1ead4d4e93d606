"""Writes parts of other databases' campaigns into this one, all in one transaction."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from sqlalchemy import Connection, delete, select, update

from storage.campaign_store import rows_of
from storage.codes import Improvement, NewCode, put_codes, put_history
from storage.database import reads, writes
from storage.engines import in_batches, insert, upsert
from storage.errors import BusyError
from storage.instances import instance_ids
from storage.leases import DeathTest, require_idle
from storage.models import campaigns, checkpoints, entries, jobs, traces
from storage.snapshots import NAMELESS, CampaignCopy, JobData, read_copies
from storage.state import Job, StoredEntry
from storage.traces import put_traces


@dataclass(frozen=True)
class Transfer:
    """What one campaign of a source adds to the target."""

    into: CampaignCopy
    """The target's copy, of which the name, seed and uid are used."""
    is_new: bool
    """Whether the target has yet to get that campaign."""
    entries: list[StoredEntry] | None
    """The campaign's whole new plan, or None if it keeps its own."""
    jobs: dict[int, Job]
    """The jobs to add or replace, by their numbers in the source. Each bears its number in the target."""
    job_data: JobData
    codes: list[NewCode]
    history: list[Improvement]


@reads
def related_copies(
    connection: Connection, names: Collection[str], uids: Collection[str]
) -> list[CampaignCopy]:
    """Returns the campaigns that have one of these names or uids."""
    return read_copies(connection, _related_names(connection, names, uids))


@writes
def transfer(
    connection: Connection,
    names: Collection[str],
    uids: Collection[str],
    choose: Callable[[list[CampaignCopy]], list[Transfer]],
    has_died: DeathTest,
) -> None:
    """Gives `choose` the campaigns that have one of these names or uids, and writes what it returns.

    Raises LeaseError if one of those is running, unless its driver `has_died`.
    """
    related = _related_names(connection, names, uids)
    for name in sorted(related - {NAMELESS}):
        require_idle(connection, name, has_died)
    for each in choose(read_copies(connection, related)):
        if each.is_new:
            _add_campaign(connection, each.into)
        _write(connection, each)


def _related_names(connection: Connection, names: Collection[str], uids: Collection[str]) -> set[str]:
    rows = connection.execute(select(campaigns.c.name, campaigns.c.uid))
    return {row.name for row in rows if row.name in names or row.uid in uids}


def _add_campaign(connection: Connection, copy: CampaignCopy) -> None:
    """Adds the campaign's row. Raises BusyError if another command has stored a campaign of that name.

    A launch that failed to store its plan may have left a row without a seed, which is then used.
    """
    name = copy.state.name
    added = insert(connection, campaigns).values(name=name).on_conflict_do_nothing()
    connection.execute(added)
    require_idle(connection, name)
    claim = update(campaigns).filter_by(name=name, seed=None).values(seed=str(copy.state.seed), uid=copy.uid)
    if not connection.execute(claim).rowcount:
        raise BusyError(f"another command is storing the campaign {name!r}")


def _write(connection: Connection, new: Transfer) -> None:
    owner = connection.execute(select(campaigns.c.id).filter_by(name=new.into.state.name)).scalar_one()
    ids = instance_ids(
        connection,
        {each.instance for part in (new.entries or (), new.jobs.values(), new.history) for each in part}
        | {each.code.instance for each in new.codes},
    )
    if new.entries is not None:
        connection.execute(delete(entries).filter_by(campaign_id=owner))
        upsert(connection, entries, rows_of(new.entries, owner, ids))
    for batch in in_batches(new.jobs):
        numbers = {number: new.jobs[number].number for number in batch}
        upsert(connection, jobs, rows_of((new.jobs[number] for number in batch), owner, ids))
        _replace_job_data(connection, owner, numbers, new.job_data)
    put_history(connection, owner, ids, new.history)
    put_codes(connection, owner, ids, new.codes)


def _replace_job_data(connection: Connection, owner: int, numbers: dict[int, int], data: JobData) -> None:
    """Gives jobs the source's checkpoints and traces. `numbers` maps the source's numbers to the target's."""
    for table in (checkpoints, traces):
        old = delete(table).filter_by(campaign_id=owner).where(table.c.job_number.in_(list(numbers.values())))
        connection.execute(old)
    put_traces(connection, owner, {number: data.trace(source) for source, number in numbers.items()})
    for source, number in numbers.items():
        if (saved := data.checkpoint(source)) is not None:
            upsert(connection, checkpoints, [{"campaign_id": owner, "job_number": number, "data": saved}])

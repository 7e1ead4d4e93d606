"""Takes things out of a database: false or damaged codes, a campaign, or its checkpoints."""

from collections.abc import Sequence

from sqlalchemy import Connection, delete, select, update

from storage.codes import StoredCode, best_among, put_history, read_codes, read_history
from storage.database import writes
from storage.instances import instance_ids
from storage.leases import DeathTest, require_idle
from storage.models import NO_CAMPAIGN, campaigns, checkpoints, codes, entries, improvements, jobs, traces


@writes
def remove_campaign(connection: Connection, name: str, has_died: DeathTest) -> int:
    """Removes the campaign with all that is its own, and returns how many of its codes were kept.

    Those are the database's best for their instances. They pass to the owner of the codes from `solve`, with
    their points in the history. Raises LeaseError if the campaign is running, unless its driver `has_died`.
    """
    require_idle(connection, name, has_died)
    owner = _campaign_id(connection, name)
    if owner is None:
        return 0
    best = [stored for stored in best_among(read_codes(connection)).values() if stored.campaign == name]
    for stored in best:
        _disown(connection, stored)
    sizes = {stored.instance: stored.size for stored in best}
    last_points = [each for each in read_history(connection, name) if each.size == sizes.get(each.instance)]
    put_history(connection, NO_CAMPAIGN, instance_ids(connection, sizes), last_points)
    for table in (traces, checkpoints, jobs, entries, improvements, codes):
        connection.execute(delete(table).filter_by(campaign_id=owner))
    connection.execute(delete(campaigns).filter_by(id=owner))
    return len(best)


@writes
def remove_checkpoints(connection: Connection, name: str, has_died: DeathTest) -> None:
    """Removes the campaign's checkpoints. Raises LeaseError if it runs, unless its driver `has_died`."""
    require_idle(connection, name, has_died)
    connection.execute(delete(checkpoints).filter_by(campaign_id=_campaign_id(connection, name)))


def _campaign_id(connection: Connection, name: str) -> int | None:
    """Returns the campaign's id, or None if it is gone, as it is when a lost commit is tried again."""
    return connection.scalar(select(campaigns.c.id).filter_by(name=name).where(campaigns.c.id != NO_CAMPAIGN))


def _disown(connection: Connection, best: StoredCode) -> None:
    """Moves a code out of its campaign. It replaces a code in its slot there, unless that one is larger."""
    row = connection.execute(select(codes.c.instance_id, codes.c.slot).filter_by(id=best.id)).one()
    place = {"campaign_id": NO_CAMPAIGN, "instance_id": row.instance_id, "slot": row.slot}
    connection.execute(delete(codes).filter_by(**place).where(codes.c.size <= best.size))
    # On Postgres, a `solve` may have stored a larger one there since the best codes were read.
    if connection.execute(select(codes.c.id).filter_by(**place)).first() is None:
        connection.execute(update(codes).filter_by(id=best.id).values(campaign_id=NO_CAMPAIGN))


@writes
def remove_codes(connection: Connection, unwanted: Sequence[StoredCode]) -> None:
    """Removes the codes and their last points in the history, all or none.

    A code that has been replaced by a larger one since it was read stays. Raises LeaseError if one belongs to
    a running campaign.
    """
    for campaign in sorted({stored.campaign for stored in unwanted if stored.campaign}):
        require_idle(connection, campaign)
    for stored in unwanted:
        this_code = {"id": stored.id, "size": stored.size}
        row = connection.execute(
            select(codes.c.campaign_id, codes.c.instance_id).filter_by(**this_code)
        ).first()
        if row is None:
            continue
        owner = {"campaign_id": row.campaign_id, "instance_id": row.instance_id}
        connection.execute(delete(codes).filter_by(**this_code))
        connection.execute(
            delete(improvements).filter_by(**owner, solver=stored.provenance.solver, size=stored.size)
        )
        _restart_jobs(connection, owner, stored.size)


def _restart_jobs(connection: Connection, owner: dict[str, int], size: int) -> None:
    """Makes the jobs that reached this size begin again, since they may hold the removed code.

    `owner` holds the `campaign_id` and `instance_id` of the jobs.
    """
    numbers = select(jobs.c.number).filter_by(**owner, size=size)
    campaign = {"campaign_id": owner["campaign_id"]}
    for table in (checkpoints, traces):
        connection.execute(delete(table).filter_by(**campaign).where(table.c.job_number.in_(numbers)))
    # The trace of an `auto` instance also has points for the codes of its other jobs, and for derived ones.
    of_instance = traces.c.job_number.in_(select(jobs.c.number).filter_by(**owner))
    connection.execute(delete(traces).filter_by(**campaign, size=size).where(of_instance))
    fresh = {"size": 0, "steps": 0, "cpu_seconds": 0.0, "independent": True, "traced": True}
    restart = update(jobs).filter_by(**owner, size=size).values(**fresh, revision=jobs.c.revision + 1)
    connection.execute(restart)
    connection.execute(update(entries).filter_by(**owner, derived_size=size).values(derived_size=0))

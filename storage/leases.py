"""One driver a campaign: a lease that lapses by the database's clock, and that every write must hold."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, select, update

from storage.database import Database, reads, writes
from storage.engines import clock, insert
from storage.errors import LeaseError
from storage.models import campaigns

LEASE_SECONDS = 30.0


@dataclass(frozen=True)
class Lease:
    """A driver's claim. `token` is its own random text, and `holder` describes it to others."""

    campaign: str
    token: str
    holder: dict[str, Any]


@dataclass(frozen=True)
class Tenure:
    """A lease that has not lapsed, as others see it. `running` counts its slices in progress."""

    lease: Lease
    expires: float
    running: int


def acquire(db: Database, lease: Lease, displace: str | None = None) -> Tenure | None:
    """Takes the campaign unless a token other than `displace` holds it; then returns that tenure instead."""

    def attempt(connection: Connection) -> Tenure | None:
        connection.execute(insert(connection, campaigns).values(name=lease.campaign).on_conflict_do_nothing())
        connection.execute(
            select(campaigns.c.id).filter_by(name=lease.campaign).with_for_update(key_share=True)
        )
        held = _tenure(connection, lease.campaign)
        if held is not None and held.lease.token not in (lease.token, displace):
            return held
        claim = update(campaigns).filter_by(name=lease.campaign)
        connection.execute(claim.values(lease_token=lease.token, lease_holder=lease.holder))
        renew(connection, lease, running=0)
        return None

    return db.transact(attempt, write=True)


def renew(connection: Connection, lease: Lease, running: int) -> int:
    """Extends the lease and gives the campaign's id. Until the transaction ends, nobody can take over."""
    renewal = (
        update(campaigns)
        .filter_by(name=lease.campaign, lease_token=lease.token)
        .values(lease_expires=clock(connection) + LEASE_SECONDS, running=running)
    )
    if not connection.execute(renewal).rowcount:
        raise LeaseError(
            f"another driver took over the campaign {lease.campaign!r} while this one was out of touch, "
            "so this one has stopped; follow the campaign with `campaign status`"
        )
    return connection.execute(select(campaigns.c.id).filter_by(name=lease.campaign)).scalar_one()


@writes
def release(connection: Connection, lease: Lease) -> None:
    held = update(campaigns).filter_by(name=lease.campaign, lease_token=lease.token)
    connection.execute(held.values(lease_token=None, lease_holder=None, lease_expires=None, running=None))


@reads
def tenure(connection: Connection, campaign: str) -> Tenure | None:
    return _tenure(connection, campaign)


def _tenure(connection: Connection, campaign: str) -> Tenure | None:
    query = select(campaigns).filter_by(name=campaign).where(campaigns.c.lease_expires > clock(connection))
    row = connection.execute(query).first()
    if row is None:
        return None
    return Tenure(Lease(campaign, row.lease_token, row.lease_holder), row.lease_expires, row.running)

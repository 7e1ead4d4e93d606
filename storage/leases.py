"""Leases, which allow one driver for each campaign.

A lease expires by the database's clock unless it is renewed, and every write checks that it is still held.
"""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import Connection, select, update

from storage.database import Database, reads, writes
from storage.engines import clock, insert
from storage.errors import LeaseError
from storage.models import campaigns

# A lease is renewed this often even with nothing to store, so another driver soon sees that its holder lives.
RENEWAL_SECONDS = 2.0
# Many renewals long, so a slow driver keeps its campaign, yet a dead one is replaced within a minute.
LEASE_SECONDS = 30.0


@dataclass(frozen=True)
class Lease:
    """A driver's claim on the campaign of this name.

    `token` is a random text that only this driver uses, and `holder` describes the driver to others.
    """

    campaign: str
    token: str
    holder: dict[str, Any]


@dataclass(frozen=True)
class ActiveLease:
    """A stored lease that has not expired.

    `expires` is in seconds since 1970, by the database's clock. `running` counts its driver's slices in
    progress at the last renewal.
    """

    lease: Lease
    expires: float
    running: int


DeathTest = Callable[[ActiveLease], bool]
"""Whether the holder of a lease is known to be dead, so that nobody need wait for the lease to expire."""


class Renewal(NamedTuple):
    """What a driver learns when it renews its lease."""

    campaign_id: int
    stop_asked: bool


def acquire(db: Database, lease: Lease, displace: str | None = None) -> ActiveLease | None:
    """Takes the lease and returns None, or returns the active lease of another driver that prevents it.

    `displace` is the token of a holder known to be dead, whose lease may be taken before it expires.
    """

    def attempt(connection: Connection) -> ActiveLease | None:
        new = insert(connection, campaigns).values(name=lease.campaign, uid=secrets.token_hex(16))
        connection.execute(new.on_conflict_do_nothing())
        held = _lock(connection, lease.campaign)
        if held is not None and held.lease.token not in (lease.token, displace):
            return held
        claim = update(campaigns).filter_by(name=lease.campaign)
        connection.execute(claim.values(lease_token=lease.token, lease_holder=lease.holder))
        renew(connection, lease, running=0)
        return None

    return db.transact(attempt, write=True)


def renew(connection: Connection, lease: Lease, running: int) -> Renewal:
    """Extends the lease by `LEASE_SECONDS`, and records that `running` slices are in progress.

    Raises LeaseError if another driver has taken over. Otherwise none can until the transaction ends.
    """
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
    query = select(campaigns.c.id, campaigns.c.stop_token).filter_by(name=lease.campaign)
    row = connection.execute(query).one()
    return Renewal(row.id, row.stop_token == lease.token)


@writes
def request_stop(connection: Connection, campaign: str) -> ActiveLease | None:
    """Asks the campaign's driver to stop, and returns its lease. Returns None if no lease is active.

    The request names that lease's token, so it means nothing to a later driver.
    """
    if held := _lock(connection, campaign):
        connection.execute(update(campaigns).filter_by(name=campaign).values(stop_token=held.lease.token))
    return held


@writes
def release(connection: Connection, lease: Lease) -> None:
    """Gives up the lease, so that another driver can start at once. Does nothing if it is no longer held."""
    held = update(campaigns).filter_by(name=lease.campaign, lease_token=lease.token)
    connection.execute(held.values(lease_token=None, lease_holder=None, lease_expires=None, running=None))


@reads
def active_lease(connection: Connection, campaign: str) -> ActiveLease | None:
    """Returns the campaign's lease, or None if it has none that is unexpired."""
    return _active_lease(connection, campaign)


def require_idle(connection: Connection, campaign: str, has_died: DeathTest = lambda _: False) -> None:
    """Raises LeaseError if the campaign has an active lease, unless its driver `has_died`.

    It locks the campaign's row, so that no driver can start until the transaction ends.
    """
    if (held := _lock(connection, campaign)) and not has_died(held):
        raise running_error(campaign)


def running_error(campaign: str) -> LeaseError:
    """Returns the error for a change that has to wait until the campaign's driver has ended."""
    return LeaseError(
        f"the campaign {campaign!r} is running; end it with `campaign stop` or let it finish, then try "
        f"again. If its driver has died, wait {LEASE_SECONDS:.0f} s"
    )


def _lock(connection: Connection, campaign: str) -> ActiveLease | None:
    """Locks the campaign's row until the transaction ends, and returns its active lease if it has one."""
    connection.execute(select(campaigns.c.id).filter_by(name=campaign).with_for_update(key_share=True))
    return _active_lease(connection, campaign)


def _active_lease(connection: Connection, campaign: str) -> ActiveLease | None:
    query = select(campaigns).filter_by(name=campaign).where(campaigns.c.lease_expires > clock(connection))
    row = connection.execute(query).first()
    if row is None:
        return None
    return ActiveLease(Lease(campaign, row.lease_token, row.lease_holder), row.lease_expires, row.running)

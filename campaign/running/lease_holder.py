"""Who holds a campaign's lease, and when another driver may take it."""

import os
import secrets
import socket
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from storage import leases
from storage.database import Database
from storage.errors import LeaseError, StorageError
from storage.leases import LEASE_SECONDS, ActiveLease, Lease

# Two readings of one process's start time can differ slightly.
_START_TOLERANCE_SECONDS = 1
# Well below the time between a live driver's renewals, so that one is seen promptly.
_POLL_SECONDS = 0.5


class RunTerms(NamedTuple):
    """What a driver's lease tells others of its launch, since the stored plan does not say it."""

    workers: int | None = None
    """The number of workers, unless that depends on a cluster."""
    wall_time: float | None = None
    ends_at: float | None = None
    """When the wall time is over, in seconds since 1970."""

    @property
    def seconds_left(self) -> float | None:
        """The wall time that is left, or None if the launch has none."""
        if self.wall_time is None or self.ends_at is None:
            return None
        # The driver's machine may have a clock that differs a little from ours.
        return min(self.wall_time, max(0.0, self.ends_at - time.time()))


def terms_of(held: ActiveLease) -> RunTerms:
    """Returns the terms of the holder's launch. A driver of an earlier version states none."""
    return RunTerms(*map(held.lease.holder.get, RunTerms._fields))


def describe_holder(held: ActiveLease) -> str:
    """Returns the holder for a message, as in `process 4711 of ada on lab3`."""
    holder = held.lease.holder
    return f"process {holder['pid']} of {holder['user']} on {holder['host']}"


def holder_has_died(held: ActiveLease) -> bool:
    """Returns whether the holder ran on this machine and is gone. For a holder elsewhere it is False."""
    holder = held.lease.holder
    if holder["machine"] != _machine():
        return False
    try:
        process = psutil.Process(holder["pid"])
        pid_reused = abs(_start_time(process) - holder["started"]) > _START_TOLERANCE_SECONDS
        return process.status() == psutil.STATUS_ZOMBIE or pid_reused
    except psutil.NoSuchProcess:
        return True
    except psutil.AccessDenied:
        return False


@contextmanager
def hold_lease(
    db: Database,
    campaign: str,
    say: Callable[[str], None],
    pause: Callable[[float], None],
    terms: RunTerms | None = None,
) -> Iterator[Lease]:
    """Holds the campaign's lease for the block, or raises LeaseError if a live driver has it.

    A holder on this machine is checked by its process id. For one elsewhere we wait: if it renews the lease
    it is alive, and if the lease expires we take over.

    `say` tells the user of that wait. `pause` is called with the seconds to sleep, and may raise to give up.
    `terms` are stored with the lease, for `status` to read.
    """
    lease = Lease(campaign, secrets.token_hex(16), _this_process() | (terms or RunTerms())._asdict())
    watched = displace = None
    while held := leases.acquire(db, lease, displace):
        holder = held.lease.holder
        if holder_has_died(held):
            displace = held.lease.token
            continue
        seen_alive = holder["machine"] == _machine() and holder["pid"] != os.getpid()
        if seen_alive or (watched and held.expires != watched.expires):
            raise LeaseError(
                f"the campaign {campaign!r} is being run by {describe_holder(held)}; "
                "follow it with `campaign status`, or end it first with `campaign stop`"
            )
        if watched is None:
            watched = held
            say(
                f"{describe_holder(held)} holds {campaign}; "
                f"if it is gone, taking over within {LEASE_SECONDS:.0f}s"
            )
        pause(_POLL_SECONDS)
    try:
        yield lease
    finally:
        # A lease that cannot be given back lapses by itself.
        db.keep_trying = lambda waited, cause: False
        with suppress(StorageError):
            leases.release(db, lease)


def _this_process() -> dict[str, Any]:
    """Returns what a lease records of its holder, so that others can name it and see whether it lives."""
    process = psutil.Process()
    return {
        "host": socket.gethostname(),
        "user": process.username(),
        "machine": _machine(),
        "pid": process.pid,
        "started": _start_time(process),
    }


def _start_time(process: psutil.Process) -> float:
    """Returns the seconds from the machine's boot to the start of the process.

    They count from the boot so that setting the clock cannot make a live holder look like a new process.
    """
    return process.create_time() - psutil.boot_time()


def _machine() -> str:
    """Returns text that identifies the host, boot and container.

    Process ids can be compared only between processes for which it is equal.
    """
    parts = [socket.gethostname()]
    with suppress(OSError):
        parts += [
            Path("/proc/sys/kernel/random/boot_id").read_text().strip(),
            os.readlink("/proc/self/ns/pid"),
        ]
    return " ".join(parts)

"""Who holds a campaign's lease, and when another driver may take it."""

import os
import secrets
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from storage import leases
from storage.database import Database
from storage.errors import LeaseError, StorageError
from storage.leases import LEASE_SECONDS, Lease, Tenure


def describe(tenure: Tenure) -> str:
    holder = tenure.lease.holder
    return f"process {holder['pid']} of {holder['user']} on {holder['host']}"


def has_died(tenure: Tenure) -> bool:
    """Whether the holder ran on this machine and is gone. Of other machines, only the lease's end tells."""
    holder = tenure.lease.holder
    if holder["machine"] != _machine():
        return False
    try:
        process = psutil.Process(holder["pid"])
        return process.status() == psutil.STATUS_ZOMBIE or abs(_start_time(process) - holder["started"]) > 1
    except psutil.NoSuchProcess:
        return True
    except psutil.AccessDenied:
        return False


@contextmanager
def holding(
    db: Database, campaign: str, say: Callable[[str], None], pause: Callable[[float], None]
) -> Iterator[Lease]:
    """Holds the lease. A holder that cannot be seen from here is watched until it renews or lapses."""
    lease = Lease(campaign, secrets.token_hex(16), _this_process())
    watched = displace = None
    while held := leases.acquire(db, lease, displace):
        holder = held.lease.holder
        if has_died(held):
            displace = held.lease.token
            continue
        seen_alive = holder["machine"] == _machine() and holder["pid"] != os.getpid()
        if seen_alive or (watched and held.expires != watched.expires):
            raise LeaseError(
                f"the campaign {campaign!r} is being run by {describe(held)}; "
                "follow it with `campaign status`, or stop that process first"
            )
        if watched is None:
            watched = held
            say(f"{describe(held)} holds {campaign}; if it is gone, taking over within {LEASE_SECONDS:.0f}s")
        pause(0.5)
    try:
        yield lease
    finally:
        # A lease that cannot be given back lapses by itself.
        db.keep_trying = lambda waited, cause: False
        with suppress(StorageError):
            leases.release(db, lease)


def _this_process() -> dict[str, Any]:
    process = psutil.Process()
    return {
        "host": socket.gethostname(),
        "user": process.username(),
        "machine": _machine(),
        "pid": process.pid,
        "started": _start_time(process),
    }


def _start_time(process: psutil.Process) -> float:
    """Counted from the boot, so that setting the clock cannot make a live holder look new."""
    return process.create_time() - psutil.boot_time()


def _machine() -> str:
    """Equal only where a process id means the same: one host, one boot, one container."""
    parts = [socket.gethostname()]
    with suppress(OSError):
        parts += [
            Path("/proc/sys/kernel/random/boot_id").read_text().strip(),
            os.readlink("/proc/self/ns/pid"),
        ]
    return " ".join(parts)

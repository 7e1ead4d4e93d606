"""Keeps the writers of an SQLite file on one machine at a time.

SQLite's write-ahead log needs shared memory and working locks, and a network file system may give neither.
So each writer keeps an empty file, its marker, beside the database. It locks the marker, which shows writers
on its own machine that it lives, and touches it, which shows all the others.
"""

import fcntl
import hashlib
import os
import re
import secrets
import socket
import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from storage.errors import BusyError, StorageError

# A refusal takes this long, since it waits to see the other writer's marker change.
_TOUCH_SECONDS = 2.0
# Many touches long, yet shorter than the time for which a command waits for a busy database.
STALE_SECONDS = 20.0
_SUFFIX = re.compile(r"-writer-(?P<host>.*)-(?P<kernel>\w{8})-(?P<mount>\w{8})-\w{8}")

# A process that closes a file loses its locks on it, so it must never open its own markers a second time.
_own_markers: set[Path] = set()


class _Writer(NamedTuple):
    """What a marker tells of its writer.

    `touched` is the marker's time of modification, and `locked` whether we can see a lock on it.
    `same_kernel` and `same_mount` say whether the writer's `_kernel` and `_mount` are ours.
    """

    marker: Path
    host: str
    touched: float
    locked: bool
    same_kernel: bool
    same_mount: bool


class WriterMarker:
    """One connection's right to write to the database at `path`."""

    def __init__(self, path: Path) -> None:
        self._database = path
        self._marker: Path | None = None
        self._first_seen: dict[Path, float] = {}

    @property
    def is_held(self) -> bool:
        return self._marker is not None

    @property
    def is_lost(self) -> bool:
        """Whether another machine has taken this process for dead, as it may after a long suspension."""
        return self._marker is not None and not os.path.exists(self._marker)

    def acquire(self) -> None:
        """Creates and locks our marker, and starts a thread that touches it until `release`.

        Raises StorageError if another machine is writing, and BusyError while it is not yet known whether one
        is. Our marker is then removed again.
        """
        host = re.sub(r"[^\w.-]", "_", socket.gethostname())
        suffix = f"-writer-{host}-{_kernel()}-{_mount(self._database)}-{secrets.token_hex(4)}"
        marker = self._database.with_name(self._database.name + suffix)
        self._file = os.open(marker, os.O_WRONLY | os.O_CREAT | os.O_EXCL)
        self._marker, self._released = marker, threading.Event()
        self._toucher = threading.Thread(target=self._keep_touching, daemon=True)
        _own_markers.add(marker)
        self._toucher.start()
        try:
            with suppress(OSError):
                os.fchmod(self._file, 0o644)
            fcntl.lockf(self._file, fcntl.LOCK_EX)
            # Both times are the file server's, so the machines' clocks need not agree.
            now = os.fstat(self._file).st_mtime
            for other in _writers(self._database):
                self._check(other, now)
            if self.is_lost:
                raise BusyError("another writer is opening it")
        except BaseException:
            self.release()
            raise

    def release(self) -> None:
        """Stops touching the marker and deletes it. Does nothing if none is held."""
        if self._marker is not None:
            self._released.set()
            self._toucher.join()
            with suppress(OSError):
                self._marker.unlink()
            os.close(self._file)
            _own_markers.discard(self._marker)
            self._marker = None

    def _check(self, other: _Writer, now: float) -> None:
        """Returns only if we may write in spite of the other writer: it is on this machine, or it is dead.

        A dead writer's marker is deleted. For any other, this raises StorageError if its marker has been
        touched since we first saw it, and BusyError if not. `now` is the time by the file server's clock.
        """
        if other.locked and other.same_kernel:
            return
        if not other.locked and (other.same_mount or now - other.touched > STALE_SECONDS):
            with suppress(OSError):
                other.marker.unlink()
        elif self._first_seen.setdefault(other.marker, other.touched) != other.touched:
            raise StorageError(
                f"the database {self._database} is open for writing on {other.host}, and SQLite would lose "
                "results if two machines wrote to it; wait for that command to end, run this one there, or "
                "give --db another file or a Postgres URL"
            )
        else:
            raise BusyError(f"it was open for writing on {other.host} less than {STALE_SECONDS:.0f}s ago")

    def _keep_touching(self) -> None:
        while not self._released.wait(_TOUCH_SECONDS):
            with suppress(OSError):
                os.utime(self._file)


def is_written_here(database: Path) -> bool:
    """Whether a live writer shares this machine's memory and locks, so that SQLite protects our reads."""
    with suppress(OSError):
        return any(writer.locked and writer.same_kernel for writer in _writers(database))
    return False


def _writers(database: Path) -> Iterator[_Writer]:
    """Yields the writer of each marker beside the database, including this process's own.

    Each is yielded while we hold any lock that we got on its marker. So a new writer, which has yet to lock
    its marker, waits until the caller has judged it.
    """
    for name in os.listdir(database.parent):
        if not (name.startswith(database.name) and (parts := _SUFFIX.fullmatch(name, len(database.name)))):
            continue
        marker = database.with_name(name)
        place = parts["kernel"] == _kernel(), parts["mount"] == _mount(database)
        if marker in _own_markers:
            yield _Writer(marker, parts["host"], 0.0, True, *place)
            continue
        # NFS may answer `stat` from its cache, but opening a file makes it ask the server.
        with suppress(FileNotFoundError), marker.open("rb") as file:
            try:
                fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
                locked = False
            except (BlockingIOError, PermissionError):
                locked = True
            yield _Writer(marker, parts["host"], os.fstat(file.fileno()).st_mtime, locked, *place)


def _kernel() -> str:
    """Returns an id that is equal for processes that can share memory, also in different containers."""
    try:
        return _digest(Path("/proc/sys/kernel/random/boot_id").read_text())
    except OSError:
        return _digest(socket.gethostname())


def _mount(database: Path) -> str:
    """Returns an id that is equal for processes that are sure to see each other's locks on the database."""
    return _digest(f"{_kernel()} {socket.gethostname()} {database.parent.stat().st_dev}")


def _digest(text: str) -> str:
    return hashlib.sha256(os.fsencode(text)).hexdigest()[:8]

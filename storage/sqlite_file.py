"""Chooses how to open an SQLite file, so that no reader can harm a writer.

An ordinary connection writes even when it only reads. It creates the `-wal` and `-shm` files, which fails on
a full disk and can lock their owner out. If it sees no other connection's lock, it also deletes the log when
it closes. So until it has to write, a database is read through connections that create and change nothing.
"""

import errno
import os
import sqlite3
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

from sqlalchemy import Engine

from storage import engines
from storage.errors import BusyError, StorageError
from storage.sqlite_writers import WriterMarker, is_written_here

T = TypeVar("T")
# The log's header holds a number that changes whenever SQLite starts to overwrite the log.
_LOG_HEADER_BYTES = 32


class _Version(NamedTuple):
    """The facts about a database's files that change when pages that a reader may need are overwritten.

    `modified` and `size` are those of the main file. `log_header` is the start of the `-wal` file, and is
    empty if there is none. `has_index` says whether the `-shm` file exists. Appending to the log changes none
    of them.
    """

    modified: int
    size: int
    log_header: bytes
    has_index: bool


class SqliteFile:
    """A database file. `writer` is its ordinary engine, which is used only under a `WriterMarker`."""

    def __init__(self, path: Path, writer: Engine) -> None:
        self._path = Path(os.path.realpath(path))
        self._writer = writer
        self._marker = WriterMarker(self._path)
        self._with_log = engines.read_only_engine(self._path, "readonly_shm=1")
        self._without_log = engines.read_only_engine(self._path, "immutable=1")

    def run(self, transaction: Callable[[Engine], T], write: bool) -> T:
        """Calls `transaction` with a read-only engine or with the writer's, and returns its result.

        The writer's is used from the first time that `write` is asked for or the file needs recovery,
        provided that this process may write the file. Raises BusyError if the transaction should be tried
        again, and StorageError if another machine is writing or has taken over.
        """
        if not self._marker.is_held:
            version = self._version()
            if not ((write or self._needs_recovery(version)) and self._may_write()):
                return self._read(transaction, version)
            self._become_writer()
        if self._marker.is_lost:
            raise StorageError(
                f"another machine took over the database {self._path} while this one was out of touch, so "
                "this one has stopped; follow the campaign with `campaign status`"
            )
        return transaction(self._writer)

    def close(self) -> None:
        """Closes the connections and releases the marker. A writer first tries to fold in the log."""
        with ExitStack() as stack:
            stack.callback(self._marker.release)
            if self._marker.is_lost:
                # The last connection to close deletes the log, now another machine's, unless it is read-only.
                with suppress(sqlite3.Error):
                    last = stack.enter_context(
                        closing(engines.connect_read_only(self._path, "readonly_shm=1"))
                    )
                    last.execute("PRAGMA schema_version")
            elif self._marker.is_held and os.path.exists(f"{self._path}-wal"):
                # A reader would keep the log from being folded in on closing, and does not do so itself.
                with suppress(sqlite3.Error), closing(self._writer.raw_connection()) as connection:
                    connection.cursor().execute("PRAGMA wal_checkpoint(FULL)")
            self._writer.dispose()

    def _read(self, transaction: Callable[[Engine], T], before: _Version) -> T:
        """Runs the transaction on a read-only engine. `before` is the version of the files just before.

        Our locks may not reach the writer. So this raises BusyError if the version has changed meanwhile,
        unless the log was read and its writer is on this machine.
        """
        changed = BusyError("it keeps changing while it is read")
        try:
            result = transaction(self._with_log if before.log_header else self._without_log)
        except Exception:
            if self._version() == before:
                raise
            self._remove_stray_log()
            raise changed from None
        if self._version() == before or (before.log_header and is_written_here(self._path)):
            return result
        raise changed

    def _become_writer(self) -> None:
        try:
            self._marker.acquire()
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT):
                raise BusyError("the disk is full") from None
            raise StorageError(
                f"cannot create and lock a file beside the database {self._path}: {error.strerror}; give "
                "--db a file on a local disk, or a Postgres URL"
            ) from None

    def _may_write(self) -> bool:
        return os.access(self._path.parent, os.W_OK) and (
            os.access(self._path, os.W_OK) or not os.path.exists(self._path)
        )

    def _needs_recovery(self, version: _Version) -> bool:
        """Whether only a writer can read it: it is half written, or its log was copied without the index."""
        return os.path.exists(f"{self._path}-journal") or bool(version.log_header and not version.has_index)

    def _version(self) -> _Version:
        # Closing the database or its index would drop this process's locks on them, so only the log is
        # opened.
        modified, size, header = 0, 0, b""
        with suppress(OSError):
            status = self._path.stat()
            modified, size = status.st_mtime_ns, status.st_size
        try:
            with suppress(FileNotFoundError), open(f"{self._path}-wal", "rb", buffering=0) as log:
                header = log.read(_LOG_HEADER_BYTES)
        except OSError:
            # Reading without the log would give old results, so SQLite is left to report the fault.
            header = b"unreadable"
        return _Version(modified, size, header, os.path.exists(f"{self._path}-shm"))

    def _remove_stray_log(self) -> None:
        """Deletes an empty log that belongs to this user, if this user cannot write the database.

        SQLite makes such a log in our name if the writer deletes its own just as we open it.
        """
        with suppress(OSError):
            log = os.stat(f"{self._path}-wal")
            if log.st_uid == os.geteuid() and not log.st_size and not self._may_write():
                os.unlink(f"{self._path}-wal")

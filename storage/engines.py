"""What differs between SQLite and Postgres: connection settings, upserts, the clock and transient faults."""

import itertools
import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Connection, Double, Engine, Table, cast, create_engine, event, func
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, DBAPIError, InterfaceError, OperationalError
from sqlalchemy.pool import NullPool

from storage.errors import StorageError
from storage.location import Location

T = TypeVar("T")

# SQLite before 3.32 takes 999 variables in a statement. A list of this many leaves room for the others.
_BATCH_LENGTH = 900
# Each single wait is short, so that a caller that retries can also notice Ctrl-C.
_LOCK_WAIT_SECONDS = 0.5
# The timeouts make a vanished server an error within seconds, where TCP alone would wait for many minutes.
_POSTGRES_DEFAULTS = {
    "connect_timeout": "3",
    "tcp_user_timeout": "15000",
    "keepalives_idle": "10",
    "keepalives_interval": "2",
    "application_name": "campaign",
}
# A URL cannot change this: under some other encodings psycopg gives bytes in place of text.
_POSTGRES_ENCODING = {"client_encoding": "utf8"}
# A driver frozen in mid-transaction must not keep its campaign's row locked against a successor. Both are
# set for one transaction, because behind a pooler the session goes on to serve other programs.
_POSTGRES_TIMEOUTS = (
    f"SET LOCAL lock_timeout = {int(_LOCK_WAIT_SECONDS * 1000)}; "
    "SET LOCAL idle_in_transaction_session_timeout = '20s'"
)
_SQLITE_FAULTS = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PROTOCOL)
_SQLITE_DISK_FAULTS = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR)
# A read-only connection gets these while a writer is rebuilding the index of the log.
_SQLITE_READER_FAULTS = (sqlite3.SQLITE_READONLY_RECOVERY, sqlite3.SQLITE_READONLY_CANTINIT)
# SQLite cuts its write-ahead log back to this size, so one large commit does not keep the disk space.
_WAL_BYTES = 16 << 20
_JULIAN_DAY_OF_1970 = 2440587.5
_SECONDS_A_DAY = 86400.0


def make_engine(location: Location) -> Engine:
    """Returns the engine through which the database is read and written. It does not connect yet."""
    if location.path is None:
        # A pooler such as PgBouncer gives each transaction another session, which lacks what we prepared.
        url = location.url.set(query=_POSTGRES_DEFAULTS | dict(location.url.query) | _POSTGRES_ENCODING)
        try:
            return create_engine(url, connect_args={"prepare_threshold": None})
        except ArgumentError:
            raise StorageError(
                "the hosts and ports in the database URL cannot be paired; give one HOST:PORT after the @, "
                "or for several servers ?host=HOST:PORT&host=HOST:PORT"
            ) from None
    arguments = {"timeout": _LOCK_WAIT_SECONDS, "isolation_level": None}
    engine = create_engine(location.url, connect_args=arguments)
    event.listen(engine, "connect", _configure_sqlite)
    return engine


def read_only_engine(path: Path, option: str) -> Engine:
    """Returns an engine that opens the SQLite file anew for each transaction, with `connect_read_only`."""
    return create_engine("sqlite://", creator=lambda: connect_read_only(path, option), poolclass=NullPool)


def connect_read_only(path: Path, option: str) -> sqlite3.Connection:
    """Opens an SQLite file for reading only. `option` is a parameter of its URI, such as `immutable=1`."""
    uri = f"{path.as_uri()}?mode=ro&{option}"
    return sqlite3.connect(uri, timeout=_LOCK_WAIT_SECONDS, isolation_level=None, uri=True)


def _configure_sqlite(connection: sqlite3.Connection, _: Any) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute(f"PRAGMA journal_size_limit = {_WAL_BYTES}")


def begin(connection: Connection, write: bool) -> None:
    """Starts a transaction. Without `write`, it sees one snapshot of the database and blocks nobody.

    With `write` on SQLite, it takes the write lock at once.
    """
    if connection.dialect.name == "postgresql":
        snapshot = "" if write else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY; "
        connection.exec_driver_sql(snapshot + _POSTGRES_TIMEOUTS)
    elif write:
        connection.exec_driver_sql("PRAGMA journal_mode = WAL")
        # Taking the lock first avoids the upgrade from reader to writer, which fails without waiting.
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        connection.exec_driver_sql("BEGIN")


def vacuum(engine: Engine) -> None:
    """Rewrites an SQLite file without its free pages. SQLite cannot do that inside a transaction."""
    with engine.connect() as connection:
        connection.exec_driver_sql("VACUUM")


def is_transient(error: DBAPIError) -> bool:
    """Whether trying again can help: a lock, a full disk or a lost connection."""
    if isinstance(error.orig, sqlite3.Error):
        code = getattr(error.orig, "sqlite_errorcode", 0)
        return code in _SQLITE_READER_FAULTS or code & 0xFF in _SQLITE_FAULTS + _SQLITE_DISK_FAULTS
    return error.connection_invalidated or isinstance(error, OperationalError | InterfaceError)


def in_batches(values: Iterable[T]) -> Iterator[list[T]]:
    """Yields the values as lists that are short enough for an IN clause on any database."""
    rest = iter(values)
    while batch := list(itertools.islice(rest, _BATCH_LENGTH)):
        yield batch


def insert(connection: Connection, table: Table) -> postgresql.Insert | sqlite.Insert:
    """An INSERT that takes ON CONFLICT clauses."""
    return _insert(connection.dialect.name, table)


def _insert(dialect: str, table: Table) -> postgresql.Insert | sqlite.Insert:
    return postgresql.insert(table) if dialect == "postgresql" else sqlite.insert(table)


def upsert(
    connection: Connection,
    table: Table,
    rows: Sequence[Mapping[str, Any]],
    rising: str | None = None,
    key: Sequence[str] | None = None,
) -> None:
    """Inserts the rows, or updates the stored rows that have the same key.

    `key` names the columns that identify a row, and None means the primary key. If `rising` names a column, a
    stored row is updated only where that column's value would rise. The first row decides which columns are
    written, and its items that are not columns of the table are ignored.
    """
    if not rows:
        return
    key = key or [column.name for column in table.primary_key]
    names = tuple(column.name for column in table.c if column.name in rows[0])
    statement = _upsert_statement(connection.dialect.name, table, names, tuple(key), rising)
    connection.execute(statement, [{name: row[name] for name in names} for row in rows])


@cache
def _upsert_statement(
    dialect: str, table: Table, names: tuple[str, ...], key: tuple[str, ...], rising: str | None
) -> postgresql.Insert | sqlite.Insert:
    """Returns the statement with which `upsert` writes the columns `names`.

    It is cached, because building it takes as long as running it on a driver's few rows.
    """
    statement = _insert(dialect, table)
    return statement.on_conflict_do_update(
        index_elements=key,
        set_={name: statement.excluded[name] for name in names if name not in key},
        where=statement.excluded[rising] > table.c[rising] if rising else None,
    )


def clock(connection: Connection) -> ColumnElement[float]:
    """Returns an SQL expression for the seconds since 1970, by the database's clock."""
    if connection.dialect.name == "postgresql":
        return cast(func.extract("epoch", func.clock_timestamp()), Double)
    return (func.julianday("now", type_=Double) - _JULIAN_DAY_OF_1970) * _SECONDS_A_DAY

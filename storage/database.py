"""An open database, and the one place that commits, rolls back and tries again."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from os import PathLike
from typing import Concatenate, ParamSpec, TypeVar

from sqlalchemy import Connection, Engine
from sqlalchemy.exc import DBAPIError

from storage import engines, schema
from storage.errors import BusyError, NoDatabaseError, StorageError, UnavailableError
from storage.location import Location
from storage.sqlite_file import SqliteFile

P = ParamSpec("P")
T = TypeVar("T")
RetryPolicy = Callable[[float, str], bool]
"""Whether to try again after a transient fault, given the seconds spent so far and the fault's cause."""

# By default a command outwaits another program's lock for this long, then reports it.
_RETRY_SECONDS = 30.0
# The wait between tries, so that a refused connection is not retried in a tight loop.
_PAUSE_SECONDS = 0.1


class Database:
    """A database in which `transact` runs transactions. `open_database` makes one.

    As a context manager it closes itself. `str()` names it without its password. `keep_trying` decides how
    long a transient fault is waited out. With `will_write`, a file that cannot be written safely is refused
    at once, and not at the first write.
    """

    def __init__(self, location: Location, keep_trying: RetryPolicy, will_write: bool = False) -> None:
        self.location = location
        self.engine = engines.make_engine(location)
        self.keep_trying = keep_trying
        self.is_outdated = False
        self._will_write = will_write
        self._file = SqliteFile(location.path, self.engine) if location.path else None

    def __enter__(self) -> "Database":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __str__(self) -> str:
        return str(self.location)

    def close(self) -> None:
        if self._file:
            self._file.close()
        else:
            self.engine.dispose()

    def transact(self, action: Callable[[Connection], T], write: bool) -> T:
        """Calls `action` with a connection in one transaction, and returns its result.

        `write` says whether it changes anything. After a transient fault it runs again, even after a commit
        whose reply was lost, so it must do no harm when repeated. Raises UnavailableError when `keep_trying`
        gives up, and StorageError for a fault that will not pass.

        An older format is read as it is, and migrated before the first write.
        """
        if write and self.is_outdated:
            self.migrate()
        return self._attempt(action, write)

    def migrate(self) -> None:
        """Brings the database to the current format, once no driver of an older version holds a lease in it.

        It waits for such a lease to expire. Raises UnavailableError if the lease is renewed meanwhile, which
        shows that its driver lives, or if `keep_trying` gives up.
        """
        start, seen = time.monotonic(), dict[str, float]()
        while driver := self._attempt(lambda connection: schema.upgrade(connection, str(self)), write=True):
            cause = f"an older version of campaign is running the campaign {driver.campaign!r}"
            renewed = seen.setdefault(driver.campaign, driver.expires) != driver.expires
            if renewed or not self.keep_trying(time.monotonic() - start, cause):
                raise UnavailableError(
                    f"the database {self} has to be migrated, but {cause} in it; "
                    "stop that launch or let it finish, then try again"
                )
            time.sleep(_PAUSE_SECONDS)
        self.is_outdated = False

    def shrink(self) -> None:
        """Gives the space of deleted rows back to the file system, if this is an SQLite file.

        That rewrites the file, so it is left undone while a campaign runs there, or if the disk is too full.
        The space is then reused by later rows.
        """
        if self._file and self._attempt(schema.first_driver, write=False) is None:
            with suppress(DBAPIError, BusyError):
                self._file.run(engines.vacuum, write=True)

    def _attempt(self, action: Callable[[Connection], T], write: bool) -> T:
        """Does the work of `transact`, with its retries, but never migrates first."""

        def transaction(engine: Engine) -> T:
            with engine.begin() as connection:
                engines.begin(connection, write)
                # Another process may have migrated the database since it was opened.
                if self.is_outdated and not write:
                    schema.read_as_current(connection, schema.stored_format(connection, str(self)))
                return action(connection)

        start = time.monotonic()
        while True:
            try:
                if self._file:
                    return self._file.run(transaction, write or self._will_write)
                return transaction(self.engine)
            except BusyError as error:
                cause, transient = str(error), True
            except DBAPIError as error:
                cause, transient = self.cause(error), engines.is_transient(error)
            except UnicodeDecodeError:
                # SQLite's message about a damaged schema quotes the damaged bytes.
                cause, transient = "it holds text that is not UTF-8", False
            if not transient:
                raise StorageError(
                    f"cannot use the database {self}: {cause}; check that it is an undamaged campaign "
                    "database that you may read and write, or give another with --db"
                )
            if not self.keep_trying(time.monotonic() - start, cause):
                raise UnavailableError(
                    f"the database {self} is unavailable: {cause}; "
                    "start its server, end the program that locks it or free disk space, then try again"
                )
            time.sleep(_PAUSE_SECONDS)

    def cause(self, error: DBAPIError) -> str:
        """Returns the first line of the client library's message, with any password starred out."""
        return self.location.redact(str(error.orig).strip().partition("\n")[0])


def reads(query: Callable[Concatenate[Connection, P], T]) -> Callable[Concatenate[Database, P], T]:
    """Turns a function of a connection into a function of a database, run on one snapshot."""
    return _transactional(query, write=False)


def writes(change: Callable[Concatenate[Connection, P], T]) -> Callable[Concatenate[Database, P], T]:
    """Like `reads`, for a change that commits whole or not at all, and does no harm when repeated."""
    return _transactional(change, write=True)


def _transactional(
    action: Callable[Concatenate[Connection, P], T], write: bool
) -> Callable[Concatenate[Database, P], T]:
    @wraps(action)
    def run(db: Database, /, *args: P.args, **kwargs: P.kwargs) -> T:
        return db.transact(lambda connection: action(connection, *args, **kwargs), write)

    return run


def open_database(
    location: str | PathLike[str] | None = None,
    create: bool = False,
    keep_trying: RetryPolicy = lambda waited, _: waited < _RETRY_SECONDS,
) -> Database:
    """Opens the database at a file path or URL. None means `CAMPAIGN_DB`, or else `campaign.db`.

    With `create`, missing tables are made and an older format is migrated. Without it, a missing file or an
    empty database raises NoDatabaseError. Raises StorageError if the database is out of reach, is not ours,
    or has a newer format.
    """
    db = Database(Location.parse(location), keep_trying, will_write=create)
    try:
        _check_reachable(db, create)
        found = db.transact(lambda connection: schema.stored_format(connection, str(db)), write=False)
        if found == 0 and not create:
            raise _no_database(db)
        db.is_outdated = found < schema.FORMAT
        if db.is_outdated and create:
            db.migrate()
    except BaseException:
        db.close()
        raise
    return db


def _check_reachable(db: Database, create: bool) -> None:
    """Raises StorageError if the server takes no connection, or if the path cannot be a database file.

    A missing file is an error only without `create`.
    """
    path = db.location.path
    if path is None:
        try:
            db.engine.connect().close()
        except DBAPIError as error:
            raise StorageError(
                f"cannot connect to the database {db}: {db.cause(error)}; check that the server is running, "
                "that the database exists, and the host, port, user, password and options in the URL"
            ) from None
        except UnicodeError:
            raise StorageError(
                f"cannot connect to the database {db}: its host is not a valid name; check it in the URL"
            ) from None
        return
    try:
        if path.is_dir():
            raise StorageError(
                f"the database {db} is a folder; give --db a file, such as {path / 'campaign.db'}"
            )
        if not create and not path.exists():
            raise _no_database(db)
        if not path.parent.is_dir():
            raise StorageError(f"the folder of the database {db} does not exist; create {path.parent} first")
    except OSError as error:
        raise StorageError(
            f"cannot open the database {db}: {error.strerror}; give another with --db"
        ) from None


def _no_database(db: Database) -> NoDatabaseError:
    return NoDatabaseError(
        f"there is no campaign database at {db}; run `campaign launch` or `campaign solve` first, "
        "or name another with --db"
    )

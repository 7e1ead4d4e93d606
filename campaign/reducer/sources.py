"""One way to read codes, from a database or from the catalogue."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from typing import Protocol

from campaign.catalogue.folder import Catalogue
from campaign.errors import InputError
from solvers.codes.code import Code
from solvers.codes.errors import FormatError
from solvers.codes.instance import Instance
from storage import codes
from storage.codes import Improvement, StoredCode
from storage.database import Database, open_database
from storage.errors import NoDatabaseError


class Source(Protocol):
    """A database or the catalogue, read as in `storage.codes`. `name` is for messages; it has no password."""

    name: str

    def all_codes(self) -> list[StoredCode]: ...

    def best_codes(self, campaign: str | None = None) -> dict[Instance, StoredCode]: ...

    def load_code(self, stored: StoredCode) -> Code: ...

    def history(self, campaign: str | None = None) -> list[Improvement]: ...


class _DatabaseSource:
    def __init__(self, db: Database) -> None:
        self._db = db
        self.name = str(db)

    def all_codes(self) -> list[StoredCode]:
        return codes.all_codes(self._db)

    def best_codes(self, campaign: str | None = None) -> dict[Instance, StoredCode]:
        return codes.best_codes(self._db, campaign)

    def load_code(self, stored: StoredCode) -> Code:
        return codes.load_code(self._db, stored)

    def history(self, campaign: str | None = None) -> list[Improvement]:
        return codes.history(self._db, campaign)


@contextmanager
def open_source(db: str | PathLike[str] | None = None, catalogue: bool = False) -> Iterator[Source]:
    """Yields the catalogue if `catalogue` is set, and otherwise the database `db`.

    The database is closed afterwards, and None means the default one. Raises NoDatabaseError if that does not
    exist, and InputError if both a database and the catalogue are asked for.
    """
    if catalogue:
        if db is not None:
            raise InputError("--catalogue and --db each say where to read the codes; give one of them")
        yield Catalogue()
        return
    try:
        database = open_database(db, create=False)
    except NoDatabaseError as error:
        raise NoDatabaseError(f"{error}, or read the shipped codes with --catalogue") from None
    with database:
        yield _DatabaseSource(database)


def load_current(source: Source, stored: StoredCode, campaign: str | None = None) -> tuple[StoredCode, Code]:
    """Loads a best code, and returns the record that describes it together with the code.

    The record is `stored`, unless a running launch has improved the code since `stored` was read. The best
    code of `campaign`, or of all if that is None, is then looked up again.
    """
    try:
        while (code := source.load_code(stored)).size != stored.size:
            stored = source.best_codes(campaign)[stored.instance]
    except FormatError as error:
        raise FormatError(
            f"the code for {stored.instance} in {source.name} cannot be read: {error}; run `campaign audit`"
        ) from None
    return stored, code

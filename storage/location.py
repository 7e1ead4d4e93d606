"""Where a database is: a file path or a URL, and how to name it without its password."""

import os
import re
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from urllib.parse import quote

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from storage.errors import StorageError

VARIABLE = "CAMPAIGN_DB"
DEFAULT = "campaign.db"

_SECRET_OPTIONS = ("password", "sslpassword")
# Also a URL with a mistyped scheme or a libpq connection string: neither may become a file's name.
_MEANT_AS_URL = re.compile(r"://|^(postgres\w*|sqlite)(\+\w+)?:|:[^/]*@|\b(password|dbname)=")
_FORMS = "give a file path or postgresql://USER:PASSWORD@HOST:PORT/NAME"


@dataclass(frozen=True)
class Location:
    """`path` is set for SQLite. `str()` is safe to print."""

    url: URL = field(repr=False)
    path: Path | None = None

    @classmethod
    def parse(cls, location: str | PathLike[str] | None) -> "Location":
        text = os.fspath(location) if location is not None else os.environ.get(VARIABLE) or DEFAULT
        if not _MEANT_AS_URL.search(text):
            return cls._of_file(text)
        try:
            url = make_url(text)
        except (ArgumentError, ValueError):
            raise StorageError(f"the database URL cannot be read; {_FORMS}") from None
        backend = url.get_backend_name()
        if backend == "sqlite":
            return cls._of_file(url.database or "")
        if backend not in ("postgres", "postgresql"):
            raise StorageError(f"a {backend} database is not supported; {_FORMS}")
        if "@" in f"{url.host}{url.database}":
            raise StorageError("the database URL has more than one @; write an @ in a password as %40")
        return cls(url.set(drivername="postgresql+psycopg"))

    @classmethod
    def _of_file(cls, text: str) -> "Location":
        if text in ("", ":memory:"):
            raise StorageError(f"the database needs a place that lasts; {_FORMS}")
        path = Path(os.path.expanduser(text))
        return cls(URL.create("sqlite", database=str(path.absolute())), path)

    def redact(self, message: str) -> str:
        """A message from the database's client library, with the passwords of this URL starred out."""
        options = self.url.normalized_query
        secrets = [self.url.password, *(each for key in _SECRET_OPTIONS for each in options.get(key, ()))]
        for secret in filter(None, secrets):
            message = message.replace(secret, "***").replace(quote(secret, safe=""), "***")
        return message

    def __str__(self) -> str:
        if self.path is not None:
            return str(self.path)
        url = self.url.set(drivername="postgresql").difference_update_query(_SECRET_OPTIONS)
        return url.render_as_string(hide_password=True)

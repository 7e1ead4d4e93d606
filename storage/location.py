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
from storage.passwords import HIDDEN, hide_passwords, may_hold_password

VARIABLE = "CAMPAIGN_DB"
DEFAULT = "campaign.db"

_SECRET_OPTIONS = ("password", "sslpassword", "oauth_client_secret", "scram_client_key", "scram_server_key")
# These may be given once for each of several servers.
_REPEATABLE_OPTIONS = ("host", "port")
# psycopg's option, which users of PgBouncer often have in their URLs. We override it, so it does no harm.
_IGNORED_OPTION = "prepare_threshold"
_LAST_PORT = 65535
# Also a URL with a mistyped scheme or a libpq connection string: neither may become a file's name.
_MEANT_AS_URL = re.compile(r"://|^(postgres\w*|sqlite)(\+\w+)?:|:[^/]*@|\b(password|dbname)=")
_FORMS = "give a file path or postgresql://USER:PASSWORD@HOST:PORT/NAME"


@dataclass(frozen=True)
class Location:
    """The address of a database. `path` is the file for SQLite, and None for Postgres.

    `str()` hides the password, and so is safe to print.
    """

    url: URL = field(repr=False)
    path: Path | None = None

    @classmethod
    def parse(cls, location: str | PathLike[str] | None) -> "Location":
        """Reads a file path, or the URL of an SQLite or Postgres database.

        None means the value of `CAMPAIGN_DB`, or else `campaign.db`. Raises StorageError for a URL that is
        malformed or of another kind of database, and for a database in memory.
        """
        text = os.fspath(location) if location is not None else os.environ.get(VARIABLE) or DEFAULT
        if not _is_meant_as_url(text):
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
        _check_characters(url, text)
        _check_options(url)
        _check_ports(url)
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
            message = message.replace(secret, HIDDEN).replace(quote(secret, safe=""), HIDDEN)
        return message

    def __str__(self) -> str:
        if self.path is not None:
            return str(self.path)
        url = self.url.set(drivername="postgresql").difference_update_query(_SECRET_OPTIONS)
        return url.render_as_string(hide_password=True)


def _is_meant_as_url(text: str) -> bool:
    """Whether the text is to be read as a URL, even a mistyped one, and not as the path of a file."""
    if _MEANT_AS_URL.search(text):
        return True
    return may_hold_password(text) and not os.path.exists(text)


def _check_characters(url: URL, text: str) -> None:
    """Refuses a URL in which a part of the password would be read, and later shown, as something else."""
    query = text.partition("@")[2].partition("?")[2]
    names = [option.partition("=")[0] for option in query.split("&")]
    if "@" in f"{url.host}{url.database}{names}":
        raise StorageError("the database URL has more than one @; write an @ in a password as %40")
    shown = [url.username or "", url.host or "", url.database or ""]
    secrets = [url.password or ""]
    for name, values in url.normalized_query.items():
        (secrets if name in _SECRET_OPTIONS else shown).extend(values)
    if any(hide_passwords(part) != part for part in shown):
        raise StorageError(
            "the database URL has a password inside another of its parts; "
            "write ? before its first option, and & before each of the others"
        )
    # libpq stops reading at a zero byte, and a surrogate stands for a byte that is not UTF-8.
    if re.search("[\0\ud800-\udfff]", "".join(shown + secrets)):
        raise StorageError(f"the database URL has a zero byte or is not UTF-8; {_FORMS}")


def _check_options(url: URL) -> None:
    """Refuses an option that libpq does not have, since SQLAlchemy or psycopg would take it as their own."""
    from psycopg.pq import Conninfo

    known = {option.keyword.decode() for option in Conninfo.get_defaults()} | {_IGNORED_OPTION}
    for name, values in url.normalized_query.items():
        if name not in known:
            # After a password, the name could be the rest of that password.
            is_safe = name.isidentifier() and not url.query.keys() & _SECRET_OPTIONS
            raise StorageError(
                f"the database URL has an unknown option{f' {name!r}' if is_safe else ''}; use libpq's "
                "options, such as sslmode, and write an & in a password as %26"
            )
        if len(values) > 1 and name not in _REPEATABLE_OPTIONS:
            raise StorageError(f"the database URL has the option {name!r} more than once; keep one of them")


def _check_ports(url: URL) -> None:
    """Checks each port, without quoting it: in a URL that lacks its @, the password stands in its place."""
    ports = [port for listed in url.normalized_query.get("port", ()) for port in listed.split(",") if port]
    for host in url.normalized_query.get("host", ()):
        # More colons make an IPv6 address, and a leading slash the folder of a socket.
        if host.count(":") == 1 and not host.startswith("/") and not host.endswith(":"):
            ports.append(host.partition(":")[2])
    if url.port is not None:
        ports.append(str(url.port))
    if not all(re.fullmatch("[0-9]{1,5}", port.strip()) and 1 <= int(port) <= _LAST_PORT for port in ports):
        raise StorageError(f"the port in the database URL is not a number from 1 to {_LAST_PORT}; {_FORMS}")

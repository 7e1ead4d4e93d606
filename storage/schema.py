"""Tells our databases from other people's, and brings ours to the current format."""

from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

from sqlalchemy import Connection, column, event, func, inspect, select, table

from storage.engines import clock
from storage.errors import StorageError
from storage.models import campaigns

FORMAT = 3
VERSION_TABLE = "campaign_format"
# The key of the Postgres lock held while migrating. Any fixed number would do; this is "DNA" in ASCII.
_MIGRATION_LOCK = 0x444E41
# The columns that each format added to a table, with the values that its migration gives them.
_ADDED_COLUMNS = {
    2: {
        "instances": "'hamming' AS metric, '' AS avoid, 32 AS max_stem",
        "campaigns": "CAST(NULL AS JSON) AS bad_nodes",
    },
    3: {
        "campaigns": "CAST(NULL AS TEXT) AS uid, CAST(NULL AS TEXT) AS stop_token",
        "jobs": "solver AS variant, CASE WHEN cpu_seconds = 0 THEN TRUE END AS independent, "
        "cpu_seconds = 0 AS traced",
        "codes": "CAST(NULL AS BIGINT) AS steps",
    },
}
# The tables that each format added, as queries that give their columns and no rows.
_ADDED_TABLES = {
    3: {
        "traces": "SELECT 0 AS campaign_id, 0 AS job_number, 0 AS band, 0 AS cpu_seconds, 0 AS steps, "
        "0 AS size WHERE FALSE"
    }
}


class RunningDriver(NamedTuple):
    """The campaign and expiry time of an active lease. Every format of the database has these two."""

    campaign: str
    expires: float


def stored_format(connection: Connection, name: str) -> int:
    """Returns the number of the database's format, which is 0 if it has no tables.

    Raises StorageError if it is not ours or has a newer format. `name` is what the message calls it.
    """
    tables = inspect(connection).get_table_names()
    if not tables:
        return 0
    version = None
    if VERSION_TABLE in tables:
        version = connection.scalar(select(column("version_num")).select_from(table(VERSION_TABLE)))
    if version is None or not version.isdecimal():
        raise StorageError(
            f"{name} is not a campaign database (it has the table {min(tables)!r}); "
            "give --db a new file or an empty database"
        )
    if int(version) > FORMAT:
        raise StorageError(
            f"{name} has format {version}, from a newer version of campaign, and this one reads up to "
            f"format {FORMAT}; upgrade campaign"
        )
    return int(version)


def read_as_current(connection: Connection, stored: int) -> None:
    """Lets this connection's queries read the `stored` format as it is, which needs no right to write.

    Each query gets a WITH clause, which shows the old tables with what they have gained since.
    """
    if not 0 < stored < FORMAT:
        return
    added: dict[str, list[str]] = defaultdict(list)
    views: dict[str, str] = {}
    for later in range(stored + 1, FORMAT + 1):
        views |= _ADDED_TABLES.get(later, {})
        for name, columns in _ADDED_COLUMNS[later].items():
            added[name].append(columns)
    schema = "main." if connection.dialect.name == "sqlite" else ""
    views |= {name: f"SELECT *, {', '.join(columns)} FROM {schema}{name}" for name, columns in added.items()}
    prefix = "WITH " + ", ".join(f"{name} AS ({query})" for name, query in views.items()) + " "

    @event.listens_for(connection, "before_cursor_execute", retval=True, named=True)
    def prefixed(statement: str, parameters: Any, **_: Any) -> tuple[str, Any]:
        return (prefix + statement if statement.startswith("SELECT") else statement), parameters


def first_driver(connection: Connection) -> RunningDriver | None:
    """Returns the driver of the oldest campaign that is running, or None if none is."""
    expires = campaigns.c.lease_expires
    leases = select(campaigns.c.name, expires).where(expires > clock(connection)).order_by(campaigns.c.id)
    held = connection.execute(leases).first()
    return RunningDriver(*held) if held else None


def upgrade(connection: Connection, name: str) -> RunningDriver | None:
    """Migrates the database to `FORMAT` within the caller's write transaction, and returns None.

    If a campaign is running in the older format, it changes nothing and returns that campaign's driver.
    `name` is what messages call the database.
    """
    from alembic import command
    from alembic.config import Config

    # On SQLite the write transaction already excludes other writers.
    postgres = connection.dialect.name == "postgresql"
    if postgres:
        connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
    if 0 < stored_format(connection, name) < FORMAT:
        if postgres:
            connection.exec_driver_sql(f"LOCK TABLE {VERSION_TABLE}, campaigns")
        if driver := first_driver(connection):
            return driver
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    command.upgrade(config, str(FORMAT))
    return None

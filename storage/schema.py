"""Tells our databases from other people's, and brings ours to the current format."""

from pathlib import Path
from typing import Any, NamedTuple

from sqlalchemy import Connection, column, event, func, inspect, select, table

from storage.engines import clock
from storage.errors import StorageError
from storage.models import campaigns

FORMAT = 2
VERSION_TABLE = "campaign_format"
# The key of the Postgres lock held while migrating. Any fixed number would do; this is "DNA" in ASCII.
_MIGRATION_LOCK = 0x444E41
# Put before a query, this shows the tables of format 1 with the columns that they have gained since.
_FORMAT_1_AS_CURRENT = (
    "WITH instances AS (SELECT *, 'hamming' AS metric, '' AS avoid, 32 AS max_stem FROM {schema}instances), "
    "campaigns AS (SELECT *, CAST(NULL AS JSON) AS bad_nodes FROM {schema}campaigns) "
)


class OlderDriver(NamedTuple):
    """An unexpired lease in a database of an older format."""

    campaign: str
    expires: float


def stored_format(connection: Connection, name: str) -> int:
    """The database's format, which is 0 when it is empty. Refuses one that this version must not touch."""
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


def read_as_current(connection: Connection) -> None:
    """Lets this connection's queries read format 1 as it is, which needs no right to write."""
    prefix = _FORMAT_1_AS_CURRENT.format(schema="main." if connection.dialect.name == "sqlite" else "")

    @event.listens_for(connection, "before_cursor_execute", retval=True, named=True)
    def prefixed(statement: str, parameters: Any, **_: Any) -> tuple[str, Any]:
        return (prefix + statement if statement.startswith("SELECT") else statement), parameters


def upgrade(connection: Connection, name: str) -> OlderDriver | None:
    """Migrates within the caller's write transaction, or returns the driver whose lease prevents that."""
    from alembic import command
    from alembic.config import Config

    # On SQLite the write transaction already excludes other writers.
    postgres = connection.dialect.name == "postgresql"
    if postgres:
        connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
    if 0 < stored_format(connection, name) < FORMAT:
        if postgres:
            connection.exec_driver_sql(f"LOCK TABLE {VERSION_TABLE}, campaigns")
        expires = campaigns.c.lease_expires
        leases = select(campaigns.c.name, expires).where(expires > clock(connection)).order_by(campaigns.c.id)
        if held := connection.execute(leases).first():
            return OlderDriver(*held)
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    command.upgrade(config, str(FORMAT))
    return None

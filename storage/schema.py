"""Tells our databases from other people's, and brings ours to the current format."""

from pathlib import Path

from sqlalchemy import Connection, column, func, inspect, select, table

from storage.errors import StorageError

FORMAT = 1
VERSION_TABLE = "campaign_format"
# The key of the Postgres lock held while migrating. Any fixed number would do; this is "DNA" in ASCII.
_MIGRATION_LOCK = 0x444E41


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


def upgrade(connection: Connection) -> None:
    """Migrates within the caller's write transaction, which on SQLite already excludes other writers."""
    from alembic import command
    from alembic.config import Config

    if connection.dialect.name == "postgresql":
        connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    command.upgrade(config, str(FORMAT))

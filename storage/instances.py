"""Instances as rows."""

from collections.abc import Collection
from typing import Any

from sqlalchemy import Connection, Row, select

from solvers.codes.instance import MAX_LENGTH, Instance
from storage.engines import insert
from storage.errors import StorageError
from storage.models import instances

INSTANCE_COLUMNS = tuple(column for column in instances.c if column.name != "id")

# Postgres refuses a key of more than about 2,700 bytes.
_LONGEST_POSTGRES_AVOID = 2600


def instance_of(row: Row[Any]) -> Instance:
    """Returns the instance that a row with the `INSTANCE_COLUMNS` describes."""
    avoid = tuple(row.avoid.split(",")) if row.avoid else ()
    return Instance(
        row.n, row.d, row.rc, row.gc_min, row.gc_max, row.max_run, row.metric, avoid, row.max_stem
    )


def instance_ids(connection: Connection, wanted: Collection[Instance]) -> dict[Instance, int]:
    """Returns the id of each instance's row, and first adds a row for any that has none."""
    query = select(instances).where(instances.c.n.in_({instance.n for instance in wanted}))
    ids = {instance_of(row): row.id for row in connection.execute(query)}
    # One order for all writers, so that two campaigns cannot deadlock.
    missing = sorted(set(wanted) - ids.keys(), key=lambda instance: instance.sort_key)
    if missing:
        rows = [_row_of(instance, connection.dialect.name) for instance in missing]
        connection.execute(insert(connection, instances).on_conflict_do_nothing(), rows)
        ids = {instance_of(row): row.id for row in connection.execute(query)}
    return {instance: ids[instance] for instance in wanted}


def _row_of(instance: Instance, dialect: str) -> dict[str, Any]:
    """Returns the column values of an instance. Raises StorageError if Postgres cannot index its motifs.

    A limit that is not set is stored as one that no word can exceed, so that the key has no NULL.
    """
    avoid = ",".join(instance.avoid)
    if dialect == "postgresql" and len(avoid) > _LONGEST_POSTGRES_AVOID:
        raise StorageError(
            f"the motifs to avoid take {len(avoid):,} characters, and Postgres can index "
            f"{_LONGEST_POSTGRES_AVOID:,}; merge them with IUPAC letters, or use an SQLite file"
        )
    return {column.name: getattr(instance, column.name) for column in INSTANCE_COLUMNS} | {
        "max_run": instance.max_run or instance.n,
        "avoid": avoid,
        "max_stem": MAX_LENGTH if instance.max_stem is None else instance.max_stem,
    }

"""Instances as rows."""

from collections.abc import Collection
from typing import Any

from sqlalchemy import Connection, Row, select

from solvers.instance import Instance
from storage.engines import insert
from storage.models import instances

INSTANCE_COLUMNS = tuple(column for column in instances.c if column.name != "id")


def instance_of(row: Row[Any]) -> Instance:
    return Instance(row.n, row.d, row.rc, row.gc_min, row.gc_max, row.max_run)


def instance_ids(connection: Connection, wanted: Collection[Instance]) -> dict[Instance, int]:
    """The id of each instance, adding those that are new."""
    query = select(instances).where(instances.c.n.in_({instance.n for instance in wanted}))
    ids = {instance_of(row): row.id for row in connection.execute(query)}
    # One order for all writers, so that two campaigns cannot deadlock.
    missing = sorted(set(wanted) - ids.keys(), key=lambda instance: instance.sort_key)
    if missing:
        rows = [
            {column.name: getattr(instance, column.name) for column in INSTANCE_COLUMNS}
            | {"max_run": instance.max_run or instance.n}
            for instance in missing
        ]
        connection.execute(insert(connection, instances).on_conflict_do_nothing(), rows)
        ids = {instance_of(row): row.id for row in connection.execute(query)}
    return {instance: ids[instance] for instance in wanted}

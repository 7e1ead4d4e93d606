"""Format 2: an instance's metric and filters, sizes up to 2^64, and a campaign's bad nodes."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"

_OLD_KEY = ("n", "d", "rc", "gc_min", "gc_max", "max_run")
_KEY = (*_OLD_KEY, "metric", "avoid", "max_stem")
_SIZES = {"entries": "derived_size", "jobs": "size", "codes": "size", "improvements": "size"}


def upgrade() -> None:
    op.add_column("campaigns", sa.Column("bad_nodes", sa.JSON))
    if op.get_bind().dialect.name == "sqlite":
        # Its INTEGER columns already hold the BLOBs of the largest sizes.
        _rebuild_instances()
        return
    for column in _new_columns():
        op.add_column("instances", column)
    op.drop_constraint("uq_instances", "instances")
    op.create_unique_constraint("uq_instances", "instances", _KEY)
    for table, name in _SIZES.items():
        op.alter_column(table, name, type_=sa.Numeric(20, 0))


def _new_columns() -> list[sa.Column[Any]]:
    return [
        sa.Column("metric", sa.Text, nullable=False, server_default="hamming"),
        sa.Column("avoid", sa.Text, nullable=False, server_default=""),
        sa.Column("max_stem", sa.Integer, nullable=False, server_default="32"),
    ]


def _rebuild_instances() -> None:
    """SQLite cannot alter a constraint.

    It checks the other tables' references when the transaction commits.
    """
    names = ", ".join(("id", *_OLD_KEY))
    op.execute("PRAGMA defer_foreign_keys = ON")
    op.execute(f"CREATE TABLE old_instances AS SELECT {names} FROM instances")
    op.drop_table("instances")
    op.create_table(
        "instances",
        *(
            sa.Column(name, sa.Boolean if name == "rc" else sa.Integer, nullable=False)
            for name in ("id", *_OLD_KEY)
        ),
        *_new_columns(),
        sa.PrimaryKeyConstraint("id", name="pk_instances"),
        sa.UniqueConstraint(*_KEY, name="uq_instances"),
    )
    op.execute(f"INSERT INTO instances ({names}) SELECT {names} FROM old_instances")
    op.drop_table("old_instances")

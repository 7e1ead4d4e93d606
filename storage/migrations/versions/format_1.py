"""Format 1. A released migration never changes, so it spells out its own tables."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None


def upgrade() -> None:
    key = ("n", "d", "rc", "gc_min", "gc_max", "max_run")
    _create(
        "instances",
        ["id"],
        *_required(id=sa.Integer, n=sa.Integer, d=sa.Integer, rc=sa.Boolean),
        *_required(gc_min=sa.Integer, gc_max=sa.Integer, max_run=sa.Integer),
        sa.UniqueConstraint(*key, name="uq_instances"),
    )
    campaigns = _create(
        "campaigns",
        ["id"],
        *_required(id=sa.Integer, name=sa.Text),
        *_optional(seed=sa.Text, lease_token=sa.Text, lease_holder=sa.JSON, lease_expires=sa.Double),
        *_optional(running=sa.Integer),
        sa.UniqueConstraint("name", name="uq_campaigns"),
    )
    op.bulk_insert(campaigns, [{"id": 0, "name": ""}])
    _create(
        "entries",
        ["campaign_id", "instance_id"],
        *_owners("entries"),
        *_required(solvers=sa.JSON, repeats=sa.Integer, seconds=sa.Double, derived_size=sa.Integer),
        *_required(failures=sa.Integer),
        *_optional(error=sa.Text),
    )
    _create(
        "jobs",
        ["campaign_id", "number"],
        *_owners("jobs"),
        *_required(number=sa.Integer, solver=sa.Text, repeat=sa.Integer, parameters=sa.JSON),
        *_required(revision=sa.Integer, cpu_seconds=sa.Double, steps=sa.BigInteger, size=sa.Integer),
        *_required(failures=sa.Integer),
        *_optional(error=sa.Text),
        sa.UniqueConstraint("campaign_id", "instance_id", "solver", "repeat", name="uq_jobs"),
    )
    _create(
        "checkpoints",
        ["campaign_id", "job_number"],
        *_required(campaign_id=sa.Integer, job_number=sa.Integer, data=sa.LargeBinary),
        sa.ForeignKeyConstraint(
            ["campaign_id", "job_number"],
            ["jobs.campaign_id", "jobs.number"],
            name="fk_checkpoints_campaign_id",
        ),
    )
    _create(
        "codes",
        ["id"],
        *_required(id=sa.Integer),
        *_owners("codes"),
        *_required(slot=sa.Text, size=sa.Integer, solver=sa.Text, parameters=sa.JSON),
        *_optional(origin=sa.Text, seed=sa.Text, parent=sa.Text, step=sa.Text, source=sa.Text),
        *_required(cpu_seconds=sa.Double, version=sa.Text, time=sa.Double, data=sa.LargeBinary),
        sa.UniqueConstraint("campaign_id", "instance_id", "slot", name="uq_codes"),
    )
    _create(
        "improvements",
        ["campaign_id", "instance_id", "solver", "band"],
        *_owners("improvements"),
        *_required(solver=sa.Text, band=sa.Integer, size=sa.Integer, cpu_seconds=sa.Double, time=sa.Double),
        *_optional(origin=sa.Text),
    )


def _create(table: str, key: list[str], *parts: Any) -> sa.Table:
    return op.create_table(table, *parts, sa.PrimaryKeyConstraint(*key, name=f"pk_{table}"))


def _required(**kinds: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name, kind in kinds.items()]


def _optional(**kinds: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name, kind in kinds.items()]


def _owners(table: str) -> list[sa.Column[Any]]:
    return [
        sa.Column(column, sa.Integer, sa.ForeignKey(target, name=f"fk_{table}_{column}"), nullable=False)
        for column, target in (("campaign_id", "campaigns.id"), ("instance_id", "instances.id"))
    ]

"""A driver's reads and writes of its campaign. Each write checks the lease, is atomic and may be retried."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection, bindparam, delete, select, update

from solvers.codes.instance import Instance
from storage.codes import NewCode, put_codes, storable
from storage.database import Database
from storage.engines import in_batches, upsert
from storage.instances import instance_ids
from storage.leases import Lease, renew
from storage.models import campaigns, checkpoints, codes, entries, jobs
from storage.state import BadNode, CampaignState, Job, StoredEntry
from storage.trace_points import TracePoint
from storage.traces import put_traces

CodeKey = tuple[Instance, str]
"""What names one of a campaign's codes: its instance and its slot."""

_CHECKPOINTS = select(checkpoints.c.job_number, checkpoints.c.data).where(
    checkpoints.c.campaign_id == bindparam("campaign"), checkpoints.c.job_number.in_(bindparam("numbers"))
)
_CODES = select(codes.c.instance_id, codes.c.data).where(
    codes.c.campaign_id == bindparam("campaign"),
    codes.c.slot == bindparam("slot"),
    codes.c.instance_id.in_(bindparam("ids")),
)


@dataclass
class Changes:
    """What has happened in a campaign since the last commit, and has yet to be written.

    `jobs` and `entries` are the records that have changed. `checkpoints` and `traces` hold each job's new
    checkpoint and new points, by the job's number. A checkpoint of None is to be deleted. `bad_nodes` is the
    whole list, or None if it is as before.
    """

    jobs: set[Job] = field(default_factory=set)
    entries: set[StoredEntry] = field(default_factory=set)
    checkpoints: dict[int, bytes | None] = field(default_factory=dict)
    codes: dict[CodeKey, NewCode] = field(default_factory=dict)
    bad_nodes: tuple[BadNode, ...] | None = None
    traces: dict[int, list[TracePoint]] = field(default_factory=dict)

    def __bool__(self) -> bool:
        rows = self.jobs or self.entries or self.checkpoints or self.codes or self.traces
        return bool(rows) or self.bad_nodes is not None


class CampaignStore:
    """Stores the plan in `state` when it is created, and the campaign's progress at each `commit`."""

    def __init__(self, db: Database, lease: Lease, state: CampaignState) -> None:
        self._db = db
        self._lease = lease
        self.stop_asked = False
        """Whether someone had asked this driver to stop when it last wrote."""
        db.transact(lambda connection: self._store_plan(connection, state), write=True)

    def _store_plan(self, connection: Connection, state: CampaignState) -> None:
        self._id, self.stop_asked = renew(connection, self._lease, running=0)
        self._instance_ids = instance_ids(connection, {job.instance for job in state.jobs})
        connection.execute(update(campaigns).filter_by(id=self._id).values(seed=str(state.seed)))
        connection.execute(delete(entries).filter_by(campaign_id=self._id))
        upsert(connection, entries, self._rows(state.entries.values()))
        upsert(connection, jobs, self._rows(state.jobs), rising="revision")

    def commit(self, changes: Changes, running: int) -> None:
        """Writes the changes in one transaction, renews the lease, and updates `stop_asked`.

        `running` is the number of slices in progress, which is stored with the lease. Raises LeaseError, and
        writes nothing, if another driver has taken over the campaign.
        """
        self._db.transact(lambda connection: self._write(connection, changes, running), write=True)

    def _write(self, connection: Connection, changes: Changes, running: int) -> None:
        self.stop_asked = renew(connection, self._lease, running).stop_asked
        upsert(connection, jobs, self._rows(changes.jobs), rising="revision")
        upsert(connection, entries, self._rows(changes.entries))
        rows = [
            {"campaign_id": self._id, "job_number": number, "data": data}
            for number, data in changes.checkpoints.items()
        ]
        upsert(connection, checkpoints, [row for row in rows if row["data"] is not None])
        if spent := [{"number": row["job_number"]} for row in rows if row["data"] is None]:
            removal = delete(checkpoints).filter_by(campaign_id=self._id, job_number=bindparam("number"))
            connection.execute(removal, spent)
        put_traces(connection, self._id, changes.traces)
        put_codes(connection, self._id, self._instance_ids, list(changes.codes.values()))
        if changes.bad_nodes is not None:
            nodes = [
                {"name": storable(each.name), "error": storable(each.error)} for each in changes.bad_nodes
            ]
            connection.execute(update(campaigns).filter_by(id=self._id).values(bad_nodes=nodes))

    def fetch(
        self, numbers: Collection[int], keys: Collection[CodeKey]
    ) -> tuple[dict[int, bytes], dict[CodeKey, bytes]]:
        """Returns the checkpoints of the jobs with these `numbers`, and the bytes of the codes at `keys`.

        A checkpoint or code that is not stored is left out.
        """

        def read(connection: Connection) -> tuple[dict[int, bytes], dict[CodeKey, bytes]]:
            return self._read_checkpoints(connection, numbers), self._read_codes(connection, keys)

        return self._db.transact(read, write=False) if numbers or keys else ({}, {})

    def _read_checkpoints(self, connection: Connection, numbers: Collection[int]) -> dict[int, bytes]:
        return {
            row.job_number: row.data
            for batch in in_batches(numbers)
            for row in connection.execute(_CHECKPOINTS, {"campaign": self._id, "numbers": batch})
        }

    def _read_codes(self, connection: Connection, keys: Collection[CodeKey]) -> dict[CodeKey, bytes]:
        """Returns the bytes of each of these codes that is stored.

        It asks for a slot's codes together, since a query for each code would keep a busy driver waiting.
        """
        wanted: dict[str, dict[int, Instance]] = defaultdict(dict)
        for instance, slot in keys:
            wanted[slot][self._instance_ids[instance]] = instance
        return {
            (instances[row.instance_id], slot): row.data
            for slot, instances in wanted.items()
            for batch in in_batches(instances)
            for row in connection.execute(_CODES, {"campaign": self._id, "slot": slot, "ids": batch})
        }

    def _rows(self, records: Iterable[Job | StoredEntry]) -> list[dict[str, Any]]:
        return rows_of(records, self._id, self._instance_ids)


def rows_of(
    records: Iterable[Job | StoredEntry], campaign_id: int, ids: Mapping[Instance, int]
) -> list[dict[str, Any]]:
    """Returns the rows for a campaign's jobs or entries, given the `ids` of their instances."""
    return [
        vars(record)
        | {
            "campaign_id": campaign_id,
            "instance_id": ids[record.instance],
            "error": record.error and storable(record.error),
        }
        for record in records
    ]

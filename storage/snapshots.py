"""Reads all that a database holds at one moment, so that it can be checked and then merged into another."""

import json
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from sqlalchemy import Connection, select

from solvers.codes.errors import FormatError, RequestError
from storage.codes import Improvement, UnverifiedCode, read_history, read_unverified_codes
from storage.database import reads
from storage.integrity import find_damage
from storage.models import NO_CAMPAIGN, campaigns, checkpoints, traces
from storage.spool import Spool, Spooled
from storage.state import CampaignState, read_sizes, read_state
from storage.trace_points import TracePoint

NAMELESS = ""
"""The name under which the codes from `solve` and `import` count as a campaign without jobs."""

# Rows are fetched this many at a time, which is some tens of megabytes at most.
_CHECKPOINTS_AT_ONCE = 16
_POINTS_AT_ONCE = 10_000


@dataclass
class CampaignCopy:
    """A campaign as one database has it, without its words, checkpoints and traces."""

    state: CampaignState
    uid: str | None
    """The random text that all its copies share. It is None if the campaign began in format 1 or 2."""
    history: list[Improvement]


class JobData(NamedTuple):
    """The checkpoints and traces of a campaign's jobs, by number. They wait in a spool."""

    spool: Spool
    checkpoints: dict[int, Spooled]
    traces: dict[int, Spooled]

    def checkpoint(self, number: int) -> bytes | None:
        """Reads the job's checkpoint from the spool. Returns None if it has none."""
        return self.spool.get(self.checkpoints[number]) if number in self.checkpoints else None

    def trace(self, number: int) -> list[TracePoint]:
        """Reads the points of the job's trace from the spool, in order. It may have none."""
        points = json.loads(self.spool.get(self.traces[number])) if number in self.traces else []
        return [TracePoint(*point) for point in points]


class Snapshot(NamedTuple):
    """All that a database holds of one campaign: its state and history, codes, checkpoints and traces."""

    copy: CampaignCopy
    codes: list[UnverifiedCode]
    job_data: JobData


@reads
def take_snapshots(connection: Connection, spool: Spool) -> list[Snapshot]:
    """Returns a snapshot of each campaign, and one of the codes outside any.

    Raises FormatError if the database is damaged. It does not look into codes or checkpoints.
    """
    try:
        if damage := find_damage(connection):
            raise FormatError(damage)
        codes = defaultdict(list)
        for code in read_unverified_codes(connection):
            codes[code.stored.campaign or NAMELESS].append(code)
        copies = read_copies(connection, list(connection.scalars(select(campaigns.c.name))))
        for copy in copies:
            _check_plan(copy.state)
        return [
            Snapshot(copy, codes[copy.state.name], _spool_jobs(connection, copy.state.name, spool))
            for copy in copies
        ]
    except (ValueError, LookupError, TypeError, OverflowError, OSError, RequestError) as error:
        raise FormatError(f"a row cannot be read ({error})") from error


def read_copies(connection: Connection, names: Collection[str]) -> list[CampaignCopy]:
    """Returns those of the named campaigns that the database has, from the oldest."""
    history = defaultdict(list)
    for improvement in read_history(connection):
        history[improvement.campaign or NAMELESS].append(improvement)
    copies = []
    for row in connection.execute(select(campaigns).order_by(campaigns.c.id)).all():
        if row.name not in names:
            continue
        if row.id == NO_CAMPAIGN:
            state = CampaignState(NAMELESS, 0, sizes=read_sizes(connection, NO_CAMPAIGN))
            copies.append(CampaignCopy(state, None, history[NAMELESS]))
        elif stored := read_state(connection, row.name):
            copies.append(CampaignCopy(stored, row.uid, history[row.name]))
    return copies


def _check_plan(state: CampaignState) -> None:
    """Raises FormatError unless the campaign has a job with readable parameters for all that it asks for."""
    known = {
        (job.instance, job.variant, job.repeat) for job in state.jobs if isinstance(job.parameters, dict)
    }
    is_whole = len(known) == len(state.jobs) and all(
        isinstance(entry.solvers, dict)
        and entry.solvers
        and min(entry.repeats, entry.seconds) > 0
        and all(
            (entry.instance, variant, repeat) in known
            for variant in entry.solvers
            for repeat in range(entry.repeats)
        )
        for entry in state.entries.values()
    )
    if not is_whole:
        raise FormatError(f"the jobs of the campaign {state.name!r} do not match its plan")


def _spool_jobs(connection: Connection, name: str, spool: Spool) -> JobData:
    """Copies the checkpoints and traces of the named campaign into the spool, and returns their places."""
    own = {"campaign_id": connection.scalar(select(campaigns.c.id).filter_by(name=name))}
    data = JobData(spool, {}, {})
    saved = select(checkpoints.c.job_number, checkpoints.c.data).filter_by(**own)
    for number, checkpoint in connection.execute(saved.execution_options(yield_per=_CHECKPOINTS_AT_ONCE)):
        data.checkpoints[number] = spool.put(checkpoint)
    points = (
        select(traces.c.job_number, traces.c.cpu_seconds, traces.c.steps, traces.c.size)
        .filter_by(**own)
        .order_by(traces.c.job_number, traces.c.band)
        .execution_options(yield_per=_POINTS_AT_ONCE)
    )
    for number, rows in groupby(connection.execute(points), key=lambda row: row.job_number):
        data.traces[number] = spool.put(json.dumps([row[1:] for row in rows]).encode())
    return data

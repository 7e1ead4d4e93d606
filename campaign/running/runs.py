"""Reads the runs of stored campaigns, with their traces.

A *run* is a job that names its solver, or all the work on an `auto` instance taken together.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from campaign.running.status import stored_state
from campaign.scheduling.accounts import MAX_TRIES
from campaign.scheduling.plan import AUTO, is_shared, job_seed, stopping_size
from solvers.codes.instance import Instance
from storage.codes import START_SLOTS, campaign_names
from storage.database import Database
from storage.engines import in_batches
from storage.state import BRANCHES, CampaignState, Job
from storage.trace_points import TracePoint
from storage.traces import read_traces

# The runs of an instance come together, so it is enough to remember the sizes for a few solvers.
_stopping_size = lru_cache(maxsize=32)(stopping_size)


@dataclass(frozen=True)
class Run:
    """One search of one instance, as far as it has come."""

    instance: Instance
    campaign: str
    variant: str
    """The solver's name, followed in a sweep by the swept values, as in `sa(focus=0.5)`."""
    solver: str
    parameters: dict[str, Any]
    """Those that the campaign file sets. The others had their defaults."""
    repeat: int
    seed: int
    size: int
    cpu_seconds: float
    steps: int
    budget: float | None
    """The seconds that the campaign's plan gives it, or None if the plan no longer asks for it."""
    optimal: bool
    """Whether it has reached the size at which its solver stops, so that more time would not help."""
    failed: bool
    """Whether it was given up after too many errors in a row."""
    independent: bool | None
    """Whether it was never offered a code, so that its seed, parameters and steps repeat it.

    It is None for a run that began in a database of format 1 or 2, which did not record that.
    """
    has_trace: bool
    """Whether `trace` is whole. Formats 1 and 2 kept no traces, so a run begun in those lacks the start."""
    trace: tuple[TracePoint, ...]
    """Its improvements. The sizes rise, and a whole trace ends where `size` was first reached."""


class _StoredRun(NamedTuple):
    """The jobs that make up a run. The run's trace is stored under the first of them."""

    state: CampaignState
    jobs: list[Job]
    shared: bool
    """Whether they are the jobs and the branches of an `auto` instance."""

    @property
    def size(self) -> int:
        """The largest code of the run. An `auto` instance also has those that were derived for it."""
        stored = self.state.sizes[self.jobs[0].instance].values() if self.shared else ()
        return max(0, *stored, *(job.size for job in self.jobs))


def read_runs(
    db: Database, names: Sequence[str] | None = None, traces: bool = True, unstarted: bool = False
) -> Iterator[Run]:
    """Returns an iterator over the runs of the named campaigns, or of all, that have begun.

    They come by instance, and then by campaign, variant and repeat. Their traces are read a few hundred at a
    time, so `db` has to stay open meanwhile. Without `traces`, each is left empty. With `unstarted`, the
    planned runs that have not begun are given too. Raises StorageError at once for an unknown name.
    """
    states = [stored_state(db, name) for name in dict.fromkeys(names or campaign_names(db))]
    found = [
        run
        for state in states
        for run in _runs_of(state)
        if run.size or run.jobs[0].cpu_seconds or (unstarted and _budget(run) is not None)
    ]
    found.sort(key=lambda run: run.jobs[0].instance.sort_key)
    return (run for batch in in_batches(found) for run in _read(db, batch, traces))


def jobs_by_run(jobs: Iterable[Job], shared: set[Instance]) -> list[list[Job]]:
    """Returns the jobs of each run, by variant and repeat. `shared` holds the `auto` instances."""
    variants: dict[tuple[Instance, str], list[Job]] = defaultdict(list)
    for job in jobs:
        variants[job.instance, job.variant].append(job)
    runs = []
    for (instance, variant), own in variants.items():
        own.sort(key=lambda job: (job.repeat == BRANCHES, job.repeat))
        runs += [own] if variant == AUTO and instance in shared else [[job] for job in own]
    return runs


def shared_instances(state: CampaignState) -> set[Instance]:
    """Returns the campaign's `auto` instances, with those that its plan has dropped since they ran."""
    ran = {job.instance for job in state.jobs if job.variant == AUTO and not job.independent}
    return {each.instance for each in state.entries.values() if is_shared(each)} | ran - state.entries.keys()


def _runs_of(state: CampaignState) -> Iterator[_StoredRun]:
    """Yields the campaign's runs. Branches are no run, even once their instance has other solvers."""
    shared = shared_instances(state)
    for jobs in jobs_by_run(state.jobs, shared):
        if jobs[0].repeat != BRANCHES:
            yield _StoredRun(state, jobs, jobs[0].variant == AUTO and jobs[0].instance in shared)


def _read(db: Database, batch: list[_StoredRun], traces: bool) -> Iterator[Run]:
    """Yields the runs of a batch, after fetching their traces with one query for each campaign."""
    numbers: dict[str, list[int]] = defaultdict(list)
    for run in batch if traces else ():
        numbers[run.state.name].append(run.jobs[0].number)
    points = {name: read_traces(db, name, own) for name, own in numbers.items()}
    for run in batch:
        yield _run(run, points[run.state.name][run.jobs[0].number] if traces else None)


def _run(stored: _StoredRun, points: list[TracePoint] | None) -> Run:
    """Returns the run of these jobs, with these stored `points` as its trace if they are given."""
    state, jobs, shared = stored
    first, has_trace = jobs[0], all(job.traced for job in jobs)
    end = TracePoint(sum(job.cpu_seconds for job in jobs), sum(job.steps for job in jobs), stored.size)
    had_start = first.independent is None and bool(state.sizes[first.instance].keys() & START_SLOTS)
    return Run(
        instance=first.instance,
        campaign=state.name,
        variant=first.variant,
        solver=first.solver,
        parameters=first.parameters,
        repeat=first.repeat,
        seed=job_seed(state.seed, first),
        size=end.size,
        cpu_seconds=end.cpu_seconds,
        steps=end.steps,
        budget=_budget(stored),
        optimal=end.size >= _stopping_size(first.solver, first.instance),
        failed=all(job.failures >= MAX_TRIES for job in jobs if job.repeat != BRANCHES),
        independent=False if shared or had_start else first.independent,
        has_trace=has_trace,
        trace=() if points is None else _trace(points, end, has_trace),
    )


def _budget(stored: _StoredRun) -> float | None:
    """Returns the seconds that the campaign's plan gives the run, or None if it no longer asks for it."""
    job = stored.jobs[0]
    entry = stored.state.entries.get(job.instance)
    if entry is None or job.variant not in entry.solvers or job.repeat >= entry.repeats:
        return None
    return entry.seconds if stored.shared else entry.seconds / (len(entry.solvers) * entry.repeats)


def _trace(points: list[TracePoint], end: TracePoint, is_whole: bool) -> tuple[TracePoint, ...]:
    """Returns those of the stored `points` that lead up to the run's `end`, with rising sizes.

    A live campaign may have added later points since its jobs were read, and those are left out. A code that
    was copied in, and not yet searched from, has no point. So if the trace `is_whole` and stops short of the
    run's size, `end` is added as its last point.
    """
    trace: list[TracePoint] = []
    for point in points:
        if point.size <= end.size and (not trace or trace[-1].size < point.size):
            trace.append(point)
    if is_whole and end.size > (trace[-1].size if trace else 0):
        trace.append(end)
    return tuple(trace)

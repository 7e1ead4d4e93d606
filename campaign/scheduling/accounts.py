"""Accounts: a budget of search time together with the jobs that spend it.

A job that names its solver has an account of its own, since it is an independent experiment. All jobs of an
`auto` instance draw on one account, and so do the instance's branches.

The account of an `auto` instance is called *shared*, and any other *named*. An account is *open* until its
code reaches the upper bound, and then *closed*.
"""

from collections import OrderedDict, defaultdict
from dataclasses import dataclass, field

from campaign.scheduling.lessons import LessonBoard
from campaign.scheduling.plan import is_shared
from solvers.codes.instance import Instance
from storage.codes import DERIVED
from storage.state import BRANCHES, CampaignState, Job, StoredEntry

MAX_TRIES = 3
"""A job or derivation that fails this often in a row is given up, since its error is unlikely to pass."""


@dataclass(eq=False)
class Account:
    """A budget of search time in CPU seconds, and the jobs that spend it."""

    entry: StoredEntry
    jobs: list[Job]
    """The jobs that the campaign file asks for. Each has a checkpoint of its own."""
    budget: float
    shared: bool
    """Whether it belongs to an `auto` instance, which exchanges time and codes with the other such ones."""
    spent: float = 0.0
    steps: int = 0
    """The steps that were made in the time that it has spent."""
    traced_size: int = 0
    """The last size in its trace. The trace is stored under its first job."""
    branches: Job | None = None
    """The row that adds up the time and failures of the instance's branches, once there has been one."""
    reserved: float = 0.0
    """The time that has been granted to the slices that are running."""
    running: int = 0
    """How many of its slices have been ordered and have no outcome yet, branches included."""
    closed: bool = False
    """Whether its code has reached the upper bound, so that it needs no more time."""
    weight: float = 1.0
    """Its claim on the time that other accounts leave, which is shared out by budget times weight."""
    divisible: bool = False
    """Whether the main job last said that more workers would help. Until it does, it runs alone."""
    board: LessonBoard = field(default_factory=LessonBoard)
    queue_version: int = -1
    """Tells the account's current place in a queue of `Budgets` from its outdated ones."""
    main: Job = field(init=False)
    """The job that is furthest ahead. Branches start from its checkpoint."""
    _waiting: OrderedDict[Job, None] = field(init=False)

    def __post_init__(self) -> None:
        working = [job for job in self.jobs if job.failures < MAX_TRIES]
        self._waiting = OrderedDict.fromkeys(sorted(working, key=lambda job: job.cpu_seconds))
        self.main = max(working or self.jobs, key=lambda job: (job.has_checkpoint, job.size, job.cpu_seconds))

    def idle_job(self) -> Job | None:
        """Returns the job that has waited longest for its next slice, or None if none may start now.

        While the search of a shared account is not `divisible`, only its main job may start.
        """
        if self.shared and not self.divisible:
            return self.main if self.main in self._waiting else None
        return next(iter(self._waiting), None)

    @property
    def can_branch(self) -> bool:
        """Whether a spare worker could usefully search on from the main job's checkpoint."""
        given_up = self.branches is not None and self.branches.failures >= MAX_TRIES
        return self.shared and self.divisible and self.main.has_checkpoint and not given_up

    def start_slice(self, job: Job) -> None:
        """Notes that a slice of one of the jobs, or a branch, has been ordered."""
        self.running += 1
        self._waiting.pop(job, None)

    def end_slice(self, job: Job) -> None:
        """Notes that the job's slice has ended. It waits for another, unless it has used up its tries.

        If the main job has used up its tries, the job that has waited longest becomes the main one.
        """
        self.running -= 1
        if job is self.branches:
            return
        if job.failures < MAX_TRIES:
            self._waiting[job] = None
        if self.main.failures >= MAX_TRIES and self._waiting:
            self.main, self.divisible = next(iter(self._waiting)), False


def accounts_of(state: CampaignState) -> list[Account]:
    """Returns the accounts for all that the campaign now asks for, each with the time it has already spent.

    An `auto` instance is also charged for jobs that no longer run, such as the extra seeds of version 0.2.
    """
    jobs: dict[Instance, list[Job]] = defaultdict(list)
    for job in state.jobs:
        jobs[job.instance].append(job)
    accounts = []
    for entry in sorted(state.entries.values(), key=lambda entry: entry.instance.sort_key):
        known = [job for job in jobs[entry.instance] if job.variant in entry.solvers]
        asked = [job for job in known if 0 <= job.repeat < entry.repeats]
        if is_shared(entry):
            spent, steps = sum(job.cpu_seconds for job in known), sum(job.steps for job in known)
            size = max(state.sizes[entry.instance].get(DERIVED, 0), *(job.size for job in known))
            branches = next((job for job in known if job.repeat == BRANCHES), None)
            accounts.append(
                Account(
                    entry,
                    asked,
                    entry.seconds,
                    shared=True,
                    spent=spent,
                    steps=steps,
                    traced_size=size,
                    branches=branches,
                )
            )
        else:
            budget = entry.seconds / len(asked)
            accounts += [
                Account(
                    entry,
                    [job],
                    budget,
                    shared=False,
                    spent=job.cpu_seconds,
                    steps=job.steps,
                    traced_size=job.size,
                )
                for job in asked
            ]
    return accounts

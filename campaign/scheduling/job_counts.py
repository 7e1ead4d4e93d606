"""How far a campaign has come, counted from its scheduler."""

from dataclasses import dataclass

from campaign.scheduling.budgets import MAX_TRIES
from campaign.scheduling.scheduler import Scheduler


@dataclass(frozen=True)
class JobCounts:
    """Counts of jobs, and seconds of search.

    `longest` is the most time left to any job with a named solver. More workers cannot shorten it.
    """

    done: int
    unfinished: int
    failed: int
    errors: tuple[str, ...]
    cpu_seconds: float
    seconds_left: float
    longest: float

    @property
    def jobs(self) -> int:
        return self.done + self.unfinished + self.failed

    def wall_seconds(self, workers: int) -> float:
        return max(self.seconds_left / workers, self.longest)


def count_jobs(scheduler: Scheduler) -> JobCounts:
    done = unfinished = 0
    seconds_left = longest = 0.0
    errors = []
    for account in scheduler.budgets.accounts:
        failed = [] if account.closed else [job for job in account.jobs if job.failures >= MAX_TRIES]
        errors += [f"{job.instance} {job.solver}: {job.error}" for job in failed]
        working = len(account.jobs) - len(failed)
        left = scheduler.budgets.left(account) + (account.reserved if account.busy else 0.0)
        if left and working:
            unfinished += working
            seconds_left += left
            longest = longest if account.shared else max(longest, left)
        else:
            done += working
    failed_jobs = len(errors)
    for entry in scheduler.state.entries.values():
        if entry.failures >= MAX_TRIES:
            errors.append(f"derivation from {entry.instance}: {entry.error}")
    cpu_seconds = sum(job.cpu_seconds for job in scheduler.state.jobs)
    return JobCounts(done, unfinished, failed_jobs, tuple(errors), cpu_seconds, seconds_left, longest)

"""Counts a campaign's jobs and search time, to say how far it has come."""

from dataclasses import dataclass

from campaign.scheduling.accounts import MAX_TRIES, Account
from campaign.scheduling.budgets import Budgets
from campaign.scheduling.scheduler import Scheduler


@dataclass(frozen=True)
class JobCounts:
    """How many jobs are done, unfinished and failed, and the CPU seconds of search used and left.

    Branches do not count as jobs, but their time counts.
    """

    done: int
    unfinished: int
    failed: int
    errors: tuple[str, ...]
    """Why each job, derivation or instance's branches were given up."""
    cpu_seconds: float
    """The time that the campaign has had so far."""
    seconds_left: float
    """The time that it will still get. It is infinite in an open-ended launch."""
    longest: float
    """The least time on the clock that some account still needs, however many workers there are."""

    @property
    def jobs(self) -> int:
        """The number of all jobs."""
        return self.done + self.unfinished + self.failed

    def wall_seconds(self, workers: int) -> float:
        """Returns how long this many workers need for the search that is left."""
        return max(self.seconds_left / workers, self.longest)


def count_jobs(scheduler: Scheduler) -> JobCounts:
    """Counts the campaign's jobs and time, which takes a pass over all jobs.

    Time can come back to an `auto` instance that has spent its part, when another closes or the weights
    change. So unless it is closed, its jobs are done only once no such instance has time left.
    """
    budgets = scheduler.budgets
    left = {account: _seconds_left(budgets, account) for account in budgets.accounts}
    sharing_goes_on = any(seconds for account, seconds in left.items() if account.shared)
    done = unfinished = failed = 0
    errors = []
    for account, seconds in left.items():
        given_up = [] if account.closed else [job for job in account.jobs if job.failures >= MAX_TRIES]
        errors += [f"{job.instance} {job.variant}: {job.error}" for job in given_up]
        failed += len(given_up)
        if seconds or (account.shared and sharing_goes_on and not account.closed):
            unfinished += len(account.jobs) - len(given_up)
        else:
            done += len(account.jobs) - len(given_up)
        if (branches := account.branches) and branches.failures >= MAX_TRIES and not account.closed:
            errors.append(f"branches of {branches.instance}: {branches.error}")
    for entry in scheduler.state.entries.values():
        if entry.failures >= MAX_TRIES:
            errors.append(f"derivation from {entry.instance}: {entry.error}")
    needed = (
        seconds / budgets.most_workers(account)
        for account, seconds in left.items()
        if seconds and not (account.closed or budgets.open_ended)
    )
    cpu_seconds = sum(job.cpu_seconds for job in scheduler.state.jobs)
    return JobCounts(
        done, unfinished, failed, tuple(errors), cpu_seconds, sum(left.values()), max(needed, default=0.0)
    )


def _seconds_left(budgets: Budgets, account: Account) -> float:
    """Returns the time that the account will still use, counting that of its running slices."""
    if account.running:
        return budgets.left(account) + account.reserved
    return budgets.left(account) if account.idle_job() else 0.0

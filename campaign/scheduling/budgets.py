"""Who gets the next seconds of search.

A job that names its solver has an account of its own. All jobs of an `auto` instance draw on one account,
and those accounts pool their budgets: what closed instances leave is spread over the open ones.
"""

import heapq
import itertools
from collections import defaultdict
from dataclasses import dataclass, field

from campaign.scheduling.plan import shares
from solvers.instance import Instance
from storage.state import CampaignState, Job, StoredEntry

TRIES = 3
_SLICES = 3
_SHORT_SLICE_SECONDS = 1.0
_ROUNDING = 1e-6


@dataclass(eq=False)
class Account:
    """`reserved` is the time granted to the slices of the jobs in `busy`."""

    entry: StoredEntry
    jobs: list[Job]
    budget: float
    shared: bool
    spent: float = 0.0
    reserved: float = 0.0
    closed: bool = False
    busy: set[Job] = field(default_factory=set)
    ticket: int = -1

    def idle_job(self) -> Job | None:
        """The jobs that were asked for take turns; extra seeds run only beside them."""
        idle = (job for job in self.jobs if job not in self.busy and job.failures < TRIES)
        return min(
            idle, key=lambda job: (max(job.repeat + 1, self.entry.repeats), job.cpu_seconds), default=None
        )


class Budgets:
    """The accounts of a campaign, served breadth first: the one that has had least of its budget is next."""

    def __init__(self, state: CampaignState, longest_slice: float) -> None:
        self.accounts = _accounts(state)
        self._longest_slice = longest_slice
        pooled = [account for account in self.accounts if account.shared]
        self._open_budget = self._open_time = sum(account.budget for account in pooled)
        self._unclaimed = self._open_time - sum(account.spent for account in pooled)
        self._tickets = itertools.count()
        self._own: _Queue = []
        self._pooled: _Queue = []
        self._occupied: _Queue = []
        for account in self.accounts:
            self.requeue(account)

    def allowance(self, account: Account) -> float:
        """The account's budget, with its part of what the closed ones have left."""
        if not account.shared:
            return account.budget
        return account.budget * max(1.0, self._open_time / self._open_budget)

    def left(self, account: Account) -> float:
        """The time still to be granted to the account."""
        if account.closed:
            return 0.0
        claimed = account.spent + account.reserved
        left = max(account.budget - claimed, min(self.allowance(account) - claimed, self._unclaimed))
        return left if left > _ROUNDING else 0.0

    def next_account(self) -> Account | None:
        """An account with time left and a job that is not running."""
        heads = filter(None, (self._head(self._own), self._head(self._pooled)))
        return min(heads, key=_served, default=None)

    def next_occupied(self) -> Account | None:
        """An `auto` account with time left whose jobs are all running, so that it could use another seed."""
        return self._head(self._occupied)

    def grant(self, account: Account, job: Job, workers: int) -> float:
        """Reserves the time of the job's next slice."""
        left, longest, shortest = self.left(account), self._longest_slice, 0.0
        if account.shared:
            # Several slices let instances help each other, and short ones spread over a large cluster.
            shortest = min(_SHORT_SLICE_SECONDS, account.budget / _SLICES, longest)
            longest = min(
                longest, self.allowance(account) / _SLICES, max(shortest, self._open_time / workers)
            )
            # The last scraps of the pool go to a few accounts, rather than a few milliseconds to each.
            shortest = min(shortest, self._unclaimed)
        seconds = max(min(left / max(1, round(left / longest)), self._longest_slice), shortest)
        account.busy.add(job)
        self._claim(account, reserved=seconds)
        return seconds

    def settle(self, account: Account, job: Job, granted: float, used: float) -> None:
        account.busy.remove(job)
        self._claim(account, reserved=-granted, spent=used)
        if account.shared and not account.closed:
            # A last step that runs over is not taken from the accounts that happen to be served last.
            overrun = min(used - granted, account.spent + account.reserved - self.allowance(account))
            self._unclaimed += max(0.0, overrun)

    def close(self, account: Account) -> None:
        account.closed = True
        if account.shared:
            self._open_budget -= account.budget
            self._open_time -= account.spent

    def requeue(self, account: Account) -> None:
        """Files the account anew. Its earlier places in the queues go stale with their tickets."""
        account.ticket = next(self._tickets)
        if account.idle_job() is not None:
            queue = self._pooled if account.shared else self._own
        elif account.shared and not any(job.failures for job in account.jobs):
            queue = self._occupied
        else:
            return
        if account.shared or self.left(account):
            heapq.heappush(queue, (_served(account), account.ticket, account))
        if len(queue) > 2 * len(self.accounts):
            queue[:] = sorted(place for place in queue if place[1] == place[2].ticket)

    def _claim(self, account: Account, reserved: float, spent: float = 0.0) -> None:
        account.reserved += reserved
        account.spent += spent
        if account.shared:
            self._unclaimed -= reserved + spent
            self._open_time -= spent if account.closed else 0.0
        self.requeue(account)

    def _head(self, queue: "_Queue") -> Account | None:
        while queue and (queue[0][1] != queue[0][2].ticket or queue[0][2].closed):
            heapq.heappop(queue)
        # If the least served account has no time left, neither has any other.
        return queue[0][2] if queue and self.left(queue[0][2]) else None


_Queue = list[tuple[float, int, Account]]


def _served(account: Account) -> float:
    return (account.spent + account.reserved) / account.budget


def _accounts(state: CampaignState) -> list[Account]:
    jobs: dict[Instance, list[Job]] = defaultdict(list)
    for job in state.jobs:
        jobs[job.instance].append(job)
    accounts = []
    for entry in sorted(state.entries.values(), key=lambda entry: entry.instance.sort_key):
        asked = [job for job in jobs[entry.instance] if job.solver in entry.solvers]
        groups = [asked] if shares(entry) else [[job] for job in asked if job.repeat < entry.repeats]
        for group in groups:
            spent = sum(job.cpu_seconds for job in group)
            accounts.append(Account(entry, group, entry.seconds / len(groups), shares(entry), spent))
    return accounts

"""Decides which account gets the next seconds of search, and how many it has left.

The accounts of `auto` instances share their budgets. What closed instances and those with small codes leave
is *spare* time. It is spread over the open ones, and most goes to those whose codes lag behind their
neighbours'. An account's *allowance* is its budget plus its part of the spare time, and the *least served*
account is the one with the lowest `share_used`.

A launch with a wall time is *open-ended*: no budget runs out, and the budgets only set the proportions.
"""

import heapq
import itertools
import math

from campaign.scheduling.accounts import Account, accounts_of
from storage.state import CampaignState, Job

SECONDS_FOR_A_WORKER = 4.0
"""An instance gets another worker for each so many seconds of its allowance.

Workers that search at the same time cannot build on each other's finds. So a budget that is spread thinner
would be used up a moment sooner, and buy a smaller code. An open-ended launch has no such limit.
"""
_ROUNDING = 1e-6
"""Time left below this is floating-point error."""
_FULL_CLAIM_SIZE = 10
"""An instance whose code has this many words or more keeps its whole budget.

On the tables, more time gains about as much on a code of this size as on one of thousands.
"""
_LEAST_CLAIM = 0.3
"""The least share of its budget that an instance keeps, though more time gains nothing on three words."""


class Budgets:
    """The accounts of a campaign. The one that has used the smallest share of its budget runs next.

    No method's work grows faster than the logarithm of the number of accounts.
    """

    def __init__(self, state: CampaignState, open_ended: bool = False) -> None:
        self.accounts = accounts_of(state)
        self.open_ended = open_ended
        shared = [account for account in self.accounts if account.shared]
        self.open_instances = len(shared)
        """How many shared accounts are not closed."""
        self.open_time = sum(account.budget for account in shared)
        """The time for those accounts, spent or not: all shared time, less what the closed ones spent."""
        self.unclaimed = self.open_time - sum(account.spent for account in shared)
        """The shared time that is neither spent nor reserved."""
        self._open_budget = self._open_weight = self.open_time
        self._named_budget = sum(account.budget for account in self.accounts if not account.shared)
        self._versions = itertools.count()
        self._named, self._shared, self._branching = (_Queue(len(self.accounts)) for _ in range(3))
        for account in self.accounts:
            self._requeue(account)

    def allowance(self, account: Account) -> float:
        """Returns the account's budget plus its part of the spare time."""
        if not account.shared:
            return account.budget
        spare = max(0.0, self.open_time - self._open_budget)
        return account.budget * (1 + spare * account.weight / self._open_weight)

    def even_allowance(self, account: Account) -> float:
        """Returns what a shared account's allowance would be if all accounts had the same weight."""
        return account.budget * max(1.0, self.open_time / self._open_budget)

    def proportion(self, account: Account) -> float:
        """Returns the account's budget as a fraction of those of all accounts that are not closed."""
        return account.budget / max(account.budget, self._open_budget + self._named_budget)

    def left(self, account: Account) -> float:
        """Returns the seconds still to be granted to the account, which are infinite if open-ended."""
        if account.closed:
            return 0.0
        if self.open_ended:
            return math.inf
        claimed = account.spent + account.reserved
        left = max(account.budget - claimed, min(self.allowance(account) - claimed, self.unclaimed))
        return left if left > _ROUNDING else 0.0

    def most_workers(self, account: Account) -> float:
        """Returns how many slices of an open account may run at once, branches included."""
        if not account.shared:
            return 1
        if self.open_ended:
            return math.inf
        return max(len(account.jobs), int(self.allowance(account) / SECONDS_FOR_A_WORKER))

    def next_account(self) -> Account | None:
        """Returns the least served account that has time left and a job that may start."""
        heads = filter(None, (self._head(self._named), self._head(self._shared)))
        return min(heads, key=self.share_used, default=None)

    def next_to_branch(self) -> Account | None:
        """Returns the least served account that has time left for a branch, and whose jobs all run."""
        return self._head(self._branching)

    def share_used(self, account: Account) -> float:
        """Returns the fraction of its budget that the account has spent or reserved.

        Time past the budget is divided by `weight`, so that a lagging instance is served sooner. An
        open-ended launch may run far past the budgets, or stop short of them. There, half of all time
        goes by the weights, which is about the share that is spare in a run of the tables.
        """
        share = (account.spent + account.reserved) / account.budget
        if self.open_ended:
            return share / ((1 + account.weight) / 2)
        return share if share <= 1 else 1 + (share - 1) / account.weight

    def reweigh(self, account: Account, size: int, weight: float) -> None:
        """Sets a shared account's weight, and sets its budget according to the `size` of its code.

        A very small code gains little from more time, so its budget shrinks with the logarithm of its size.
        What it gives up becomes spare time. An account that is closed or has no code is left as it is.
        """
        if account.closed or not size:
            return
        claim = max(_LEAST_CLAIM, min(1.0, math.log(size) / math.log(_FULL_CLAIM_SIZE)))
        budget = account.entry.seconds * claim
        self._open_budget += budget - account.budget
        self._open_weight += budget * weight - account.budget * account.weight
        account.budget, account.weight = budget, weight
        self._requeue(account)

    def reserve(self, account: Account, job: Job, seconds: float) -> None:
        """Starts a slice of the job: sets its `seconds` aside from the account."""
        account.start_slice(job)
        self._claim(account, reserved=seconds)

    def settle(self, account: Account, job: Job, granted: float, used: float) -> None:
        """Ends a slice of the job: releases the time `granted` to it and charges the time `used`."""
        account.end_slice(job)
        self._claim(account, reserved=-granted, spent=used)
        if account.shared and not account.closed:
            # A last step that runs over is not taken from the accounts that happen to be served last.
            overrun = min(used - granted, account.spent + account.reserved - self.allowance(account))
            self.unclaimed += max(0.0, overrun)

    def close(self, account: Account) -> None:
        """Stops granting time to the account. If it is shared, what it has left becomes spare time."""
        account.closed = True
        if account.shared:
            self.open_instances -= 1
            self._open_budget -= account.budget
            self._open_weight -= account.budget * account.weight
            self.open_time -= account.spent
        else:
            self._named_budget -= account.budget

    def _claim(self, account: Account, reserved: float, spent: float = 0.0) -> None:
        """Adds to the account's reserved and spent time, and keeps the shared totals in step."""
        account.reserved += reserved
        account.spent += spent
        if account.shared:
            self.unclaimed -= reserved + spent
            self.open_time -= spent if account.closed else 0.0
        self._requeue(account)

    def _requeue(self, account: Account) -> None:
        """Gives the account a new place in the queue that suits it now, if any does."""
        account.queue_version = next(self._versions)
        if account.closed:
            return
        if account.idle_job() is None:
            if account.can_branch and account.running < self.most_workers(account):
                self._branching.add(account, self.share_used(account))
        elif account.shared:
            # It stays queued even with no time left, since another instance may yet close and leave some.
            self._shared.add(account, self.share_used(account))
        elif self.left(account):
            self._named.add(account, self.share_used(account))

    def _head(self, queue: "_Queue") -> Account | None:
        """Returns the queue's first account, or None if the queue is empty or that account has no time left.

        The first is the least served, so if it has no time left, neither has any other.
        """
        first = queue.first()
        return first if first and self.left(first) else None


class _Queue:
    """A priority queue of accounts, as a binary heap with lazy deletion.

    An account leaves it by being closed or by getting a new `queue_version`.
    """

    def __init__(self, accounts: int) -> None:
        """`accounts` is the most accounts that the queue can hold at one time."""
        self._heap: list[tuple[float, int, Account]] = []
        self._accounts = accounts

    def add(self, account: Account, priority: float) -> None:
        """Queues the account under its current version. The lowest `priority` comes first."""
        heapq.heappush(self._heap, (priority, account.queue_version, account))
        # Drop the outdated places once they outnumber the accounts.
        if len(self._heap) > 2 * self._accounts:
            self._heap = sorted(place for place in self._heap if place[1] == place[2].queue_version)

    def first(self) -> Account | None:
        """Returns the account with the lowest priority, without removing it."""
        while self._heap:
            _, version, account = self._heap[0]
            if version == account.queue_version and not account.closed:
                return account
            heapq.heappop(self._heap)
        return None

"""Decides what runs next and what each outcome changes: no Ray, no SQL, no clock.

Each job runs one slice at a time. Workers that are left over run *branches* of `auto` instances. A branch
copies the checkpoint of the instance's main job, searches for one slice under a new seed, and is then thrown
away. What remains of it is any better code, and its lessons, which the instance's later slices take up. So
the stored state does not grow with the number of workers.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterable

from campaign.scheduling.accounts import Account
from campaign.scheduling.budgets import Budgets
from campaign.scheduling.derivations import DerivationQueue
from campaign.scheduling.lags import Lags
from campaign.scheduling.orders import (
    DerivationOrder,
    DerivedCodes,
    Failed,
    Lost,
    Order,
    Outcome,
    SliceOrder,
    SliceResult,
    UnreadableCheckpoint,
)
from campaign.scheduling.plan import AUTO, branch_seed, job_seed, stopping_size
from campaign.scheduling.slice_lengths import SliceLengths
from solvers.codes.instance import Instance
from solvers.portfolio.derivation.neighbours import neighbours
from solvers.verifier.verified import VerifiedCode
from storage.campaign_store import Changes
from storage.codes import DERIVED, START_SLOTS, NewCode, Provenance
from storage.state import BRANCHES, BadNode, CampaignState, Job, StoredEntry
from storage.trace_points import TracePoint

CRASHES_PER_TRY = 5
"""A worker that dies may have been pre-empted, but a job whose workers die every time must end."""


class Scheduler:
    """Hands out orders and applies their outcomes to `state`.

    While `has_urgent_changes`, commit `take_changes()` before fetching the codes and checkpoints for new
    orders, which may refer to those changes.
    """

    def __init__(
        self, state: CampaignState, slice_seconds: float | None = None, wall_time: float | None = None
    ) -> None:
        """Prepares to run the plan in `state`, and closes the accounts whose codes are already optimal.

        `slice_seconds` is the longest that a slice may be, or None to let the cluster's size decide. With a
        `wall_time`, in seconds, no budget runs out and the budgets are only proportions.
        """
        self.state = state
        self.budgets = Budgets(state, open_ended=wall_time is not None)
        self.outstanding: dict[int, Order] = {}
        """The orders that have no outcome yet, by number."""
        self.running_slices = 0
        """How many of those are slices."""
        self._lengths = SliceLengths(self.budgets, slice_seconds, wall_time)
        self._numbers = itertools.count()
        self._changes = Changes()
        self._crashes: Counter[Job | StoredEntry] = Counter()
        self._account_of = {job: account for account in self.budgets.accounts for job in account.jobs}
        self._shared = {
            account.entry.instance: account for account in self.budgets.accounts if account.shared
        }
        self._lags = Lags(self._shared)
        for account in self.budgets.accounts:
            self._note_size(account)
        self.derivations = DerivationQueue(filter(self._needs_derivation, self._shared.values()))

    @property
    def finished(self) -> bool:
        """Whether nothing is running and nothing is left to order."""
        return not (self.outstanding or self.derivations or self.budgets.next_account())

    @property
    def has_urgent_changes(self) -> bool:
        """Whether a code, a checkpoint, an entry or the list of bad nodes is waiting to be stored.

        New orders may need those, or a crash would lose them. Changes to the jobs' counts alone can wait.
        """
        changes = self._changes
        return bool(changes.codes or changes.checkpoints or changes.entries) or changes.bad_nodes is not None

    def take_changes(self) -> Changes:
        """Returns what has to be stored since the last call."""
        changes, self._changes = self._changes, Changes()
        return changes

    def next_order(self, workers: int, seconds_left: float = math.inf) -> Order | None:
        """Returns more work for a cluster of this many workers, or None if none is worth doing now.

        No slice is longer than `seconds_left`, the time until the launch has to end.
        """
        order = self._derivation(include_deferred=False) or self._search(workers, seconds_left)
        if order is not None:
            self.outstanding[order.number] = order
        return order

    def record(self, order: Order, outcome: Outcome) -> None:
        """Applies an order's outcome to the state and the budgets. A second outcome for it is ignored."""
        if self.outstanding.pop(order.number, None) is None:
            return
        if isinstance(order, SliceOrder):
            self._record_slice(order, outcome)
        else:
            self._record_derivation(order, outcome)

    def record_bad_nodes(self, nodes: tuple[BadNode, ...]) -> None:
        """Replaces the list of nodes that are set aside. It is stored so that `status` can show it."""
        if nodes != self.state.bad_nodes:
            self.state.bad_nodes = self._changes.bad_nodes = nodes

    def _search(self, workers: int, seconds_left: float) -> Order | None:
        """Returns a job's next slice, or else work for an idle worker: a deferred derivation or a branch.

        With a budget, jobs come before branches, since they make better use of it. An open-ended launch
        serves whichever instance is furthest below its proportion. A branch never waits in a node's queue,
        where what it starts from would grow stale.
        """
        account, branching = self.budgets.next_account(), self.budgets.next_to_branch()
        share = self.budgets.share_used
        outranked = account and branching and self.budgets.open_ended and share(branching) < share(account)
        if account and not outranked:
            job = account.idle_job()
            assert job is not None
            return self._slice(account, job, workers, seconds_left)
        if len(self.outstanding) >= workers:
            return None
        if derivation := self._derivation(include_deferred=True):
            return derivation
        if branching is None:
            return None
        return self._slice(branching, self._branches_of(branching), workers, seconds_left)

    def _slice(self, account: Account, job: Job, workers: int, seconds_left: float) -> SliceOrder:
        """Reserves time for a slice of the job and returns its order.

        If `job` is the account's row of `branches`, the order is for a branch of its main job.
        """
        is_branch = job is account.branches
        source = account.main if is_branch else job
        if account.shared:
            slot, size = self._best(job.instance)
        else:
            # A job with a named solver gets its variant's stored code only if its checkpoint is lost.
            slots = (*START_SLOTS, job.variant) if job.has_lost_checkpoint else START_SLOTS
            slot, size = self._best(job.instance, slots)
        number, seconds = next(self._numbers), min(self._lengths.choose(account, workers), seconds_left)
        self.budgets.reserve(account, job, seconds)
        self.running_slices += 1
        has_company = account.shared and (len(account.jobs) > 1 or account.branches is not None)
        others_wait = workers > self.budgets.open_instances and self.budgets.most_workers(account) > 1
        return SliceOrder(
            number=number,
            instance=job.instance,
            slot=slot if size > (source.size if source.has_checkpoint else 0) else None,
            job=source.number,
            solver=source.solver,
            parameters=source.parameters,
            seed=branch_seed(self.state.seed, job, number) if is_branch else job_seed(self.state.seed, job),
            seconds=seconds,
            # Every run's size is reported, so a named job's code is verified even if another repeat is ahead.
            size_to_beat=size if account.shared else max(size, job.size),
            is_branch=is_branch,
            lessons=account.board.lessons if has_company else None,
            until_divisible=others_wait and not account.divisible,
            steps_before=account.steps,
        )

    def _branches_of(self, account: Account) -> Job:
        """Returns the row that adds up a shared account's branches, which the first branch creates."""
        if account.branches is None:
            entry = account.entry
            account.branches = Job(len(self.state.jobs), entry.instance, AUTO, BRANCHES, entry.solvers[AUTO])
            self.state.jobs.append(account.branches)
            self._changes.jobs.add(account.branches)
        return account.branches

    def _derivation(self, include_deferred: bool) -> DerivationOrder | None:
        """Returns an order for the next waiting instance that has an open neighbour, or None.

        An instance's best code is offered first, and then its lessons that serve neighbours.
        """
        while source := self.derivations.take(include_deferred):
            slot, size = self._best(source)
            accounts = filter(None, map(self._shared.get, neighbours(source)))
            targets = {each.entry.instance: self._size_to_beat(each) for each in accounts if not each.closed}
            account, number = self._shared[source], next(self._numbers)
            if size > account.entry.derived_size:
                order = DerivationOrder(number, source, slot, size, targets)
            else:
                order = DerivationOrder(
                    number, source, None, size, targets, account.board.take_for_neighbours()
                )
            if targets:
                return order
            self._record_derivation(order, DerivedCodes([]))
        return None

    def _record_slice(self, order: SliceOrder, outcome: Outcome) -> None:
        """Charges a slice to its job and account, and keeps what it has found."""
        self.running_slices -= 1
        source = self.state.jobs[order.job]
        account = self._account_of[source]
        job = self._branches_of(account) if order.is_branch else source
        self._count_tries(job, outcome)
        job.revision += 1
        self._changes.jobs.add(job)
        if isinstance(outcome, SliceResult):
            self._record_result(order, outcome, account, job)
            return
        # Only the job itself may give up its checkpoint, since a branch may have read an older one.
        if isinstance(outcome, UnreadableCheckpoint) and not order.is_branch:
            self._set_checkpoint(job, None)
        if isinstance(outcome, UnreadableCheckpoint) or (job is account.main and job.failures):
            account.divisible = False
        self.budgets.settle(account, job, order.seconds, used=0)

    def _record_result(self, order: SliceOrder, result: SliceResult, account: Account, job: Job) -> None:
        """Records the time, trace, checkpoint, lessons and code of a slice that has succeeded."""
        if account.shared or order.slot or job.has_lost_checkpoint:
            job.independent = False
        self._extend_trace(account, result.trace)
        account.steps += result.steps
        job.cpu_seconds += result.seconds
        job.steps += result.steps
        job.size = max(job.size, result.size)
        account.board.post(result.lessons)
        if not order.is_branch:
            self._set_checkpoint(job, None if account.closed else result.checkpoint)
            if job is account.main or result.size > self._size_to_beat(account):
                account.main, account.divisible = job, result.divisible
        self.budgets.settle(account, job, order.seconds, result.seconds)
        if result.found:
            provenance = Provenance(
                job.solver,
                result.found.how,
                order.seed,
                job.parameters,
                self._parent(order, job),
                cpu_seconds=account.spent,
                steps=account.steps,
            )
            self._keep(account, result.found.code, job.variant, provenance)
        self._note_size(account)
        if self._needs_derivation(account):
            self.derivations.add(account, urgent=True)

    def _parent(self, order: SliceOrder, job: Job) -> str | None:
        """Describes, for the provenance of the slice's find, the code from which that descends.

        This is the code that the slice was offered, or else the copied one that its job has started from.
        Returns None if there is neither.
        """
        if order.slot and order.slot not in START_SLOTS:
            return f"{order.instance} {order.slot}, {order.size_to_beat} words"
        slot, size = self._best(order.instance, START_SLOTS)
        return f"{order.instance} {slot}, {size} words" if size and not job.independent else None

    def _record_derivation(self, order: DerivationOrder, outcome: Outcome) -> None:
        """Keeps the derived codes that still improve their instances, and queues those for derivation too."""
        source = self._shared[order.instance]
        self.derivations.finish(order.instance)
        self._count_tries(source.entry, outcome)
        self._changes.entries.add(source.entry)
        if isinstance(outcome, DerivedCodes):
            source.entry.derived_size = order.size
            origin = f"{order.size} words" if order.slot else "an additive code that its search built"
            parent = f"{order.instance}, {origin}"
            for found in outcome.found:
                target = self._shared[found.code.instance]
                provenance = Provenance(
                    DERIVED, DERIVED, parent=parent, step=found.how, cpu_seconds=target.spent
                )
                if self._keep(target, found.code, DERIVED, provenance):
                    self._extend_trace(target, [TracePoint(0.0, 0, found.code.size)])
                    self._note_size(target)
                    self.derivations.add(target, urgent=target.closed)
        if self._needs_derivation(source):
            self.derivations.add(source, urgent=source.closed or source.board.has_news_for_neighbours)

    def _count_tries(self, subject: Job | StoredEntry, outcome: Outcome) -> None:
        """Counts a failure against a job, or against an entry's derivation. A success clears the count.

        An interruption is neither, unless the worker has now crashed CRASHES_PER_TRY times.
        """
        if isinstance(outcome, Lost):
            self._crashes[subject] += outcome.crashed
            if self._crashes[subject] < CRASHES_PER_TRY:
                return
            outcome = Failed("its worker process died again and again; check the nodes' free memory")
        del self._crashes[subject]
        if isinstance(outcome, Failed):
            subject.failures, subject.error = subject.failures + 1, outcome.error
        else:
            subject.failures, subject.error = 0, None

    def _extend_trace(self, account: Account, points: Iterable[TracePoint]) -> None:
        """Adds to the account's trace those of the points that have a larger size than its last.

        The points count from the start of their slice, so the account's time and steps so far are added to
        them. The slices of an `auto` instance are thus laid end to end, in the order in which they return.
        """
        for seconds, steps, size in points:
            if size > account.traced_size:
                account.traced_size = size
                point = TracePoint(account.spent + seconds, account.steps + steps, size)
                self._changes.traces.setdefault(account.jobs[0].number, []).append(point)

    def _keep(self, account: Account, found: VerifiedCode, slot: str, provenance: Provenance) -> bool:
        """Records the code in the slot if it beats the account's best, and returns whether it did."""
        if found.size <= self._size_to_beat(account):
            return False
        self.state.sizes[found.instance][slot] = found.size
        self._changes.codes[found.instance, slot] = NewCode(found, slot, provenance)
        return True

    def _note_size(self, account: Account) -> None:
        """Brings the budgets up to date with the size of the account's best code.

        A shared account gets a new weight, and so do those that are compared with it. An account that has
        reached its solver's stopping size is closed, and its jobs' checkpoints are deleted.
        """
        instance = account.entry.instance
        if account.shared:
            size = self._best(instance)[1]
            for each in self._lags.note(instance, size):
                self.budgets.reweigh(self._shared[each], self._best(each)[1], self._lags.weight(each))
        else:
            size = max(account.jobs[0].size, self._best(instance, START_SLOTS)[1])
        if not account.closed and size >= stopping_size(account.jobs[0].solver, instance):
            self.budgets.close(account)
            for job in account.jobs:
                self._set_checkpoint(job, None)

    def _set_checkpoint(self, job: Job, data: bytes | None) -> None:
        """Replaces the job's stored checkpoint with `data`, or deletes it if that is None."""
        if data is not None or job.has_checkpoint:
            self._changes.checkpoints[job.number] = data
        job.has_checkpoint = data is not None

    def _needs_derivation(self, account: Account) -> bool:
        """Returns whether the account's best code, or a lesson, has yet to be offered to its neighbours."""
        is_code_new = self._best(account.entry.instance)[1] > account.entry.derived_size
        return account.shared and (is_code_new or account.board.has_news_for_neighbours)

    def _size_to_beat(self, account: Account) -> int:
        """Returns the size of the best code that the account's jobs may see.

        A named solver sees only its variant's codes, and the one that the campaign started from.
        """
        slots = None if account.shared else (*START_SLOTS, account.jobs[0].variant)
        return self._best(account.entry.instance, slots)[1]

    def _best(self, instance: Instance, slots: tuple[str, ...] | None = None) -> tuple[str, int]:
        """Returns the slot and size of the instance's largest code, or `("", 0)` if it has none.

        If `slots` is given, only the codes in those count.
        """
        sizes = (each for each in self.state.sizes[instance].items() if slots is None or each[0] in slots)
        return max(sizes, key=lambda each: each[1], default=("", 0))

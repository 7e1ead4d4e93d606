"""Places tasks on nodes, and runs a failed one elsewhere before its job is blamed.

The scheduler hears of a failure only once it is known to be the job's. So a bad node uses up no tries, even
if the driver dies while it is still finding out.

A *subject* is what a failure counts against: a job, a branch or a derivation. A *check* is one step of a job
that should work, run to test a node. Every attempt at a task, and every check, is sent to the cluster under a
new number, and those numbers rise.
"""

import sys
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

from campaign.running.node_loads import NodeLoads
from campaign.running.node_roster import NodeRoster
from campaign.scheduling.checks import next_check
from campaign.scheduling.node_health import SEVERAL, Subject
from campaign.scheduling.orders import Failed, Lost, Order, Outcome, SliceOrder, SliceResult, Task
from storage.state import BadNode, CampaignState

_CRASH = "its worker process died"
# With a usual checkpoint in each, this many outcomes make a commit of 30 MB, which takes under a second.
_OUTCOMES_A_TURN = 200


class Cluster(Protocol):
    """Nodes that run tasks. Every task gets an outcome, which may come late or more than once."""

    def nodes(self) -> dict[str, int]:
        """Returns the cores of each node that can take a task, by its name."""

    def submit(self, task: Task, node: str) -> None:
        """Sends the task to the node of this name, without waiting for it."""

    def collect(self, timeout: float) -> list[tuple[int, Outcome]]:
        """Returns the outcomes that have arrived, each with its order's number.

        If there are none, it waits up to `timeout` seconds for one.
        """

    def ask_to_stop(self) -> None:
        """Asks every task to save its state and return now."""


class _Attempt(NamedTuple):
    """A task that has been sent to a node and has no outcome yet."""

    task: Task
    node: str
    is_check: bool


@dataclass
class _Failures:
    """Where a subject has failed since it last succeeded, and which of those failures are not yet judged.

    `nodes` names the nodes on which it has failed. `open` maps each node whose failure is not yet judged to
    the number of the first task that could show the node to be healthy, and to the failure's outcome.
    """

    nodes: set[str] = field(default_factory=set)
    open: dict[str, tuple[int, Outcome]] = field(default_factory=dict)


class FailoverPool:
    """The driver's `WorkerPool` on a cluster. It uses at most `limit` cores, or all if that is None."""

    def __init__(
        self,
        cluster: Cluster,
        state: CampaignState,
        limit: int | None,
        say: Callable[[str], None],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._cluster = cluster
        self._state = state
        self._limit = limit
        self._is_limited = False
        self._say = say
        self._roster = NodeRoster(say, clock)
        self._loads = NodeLoads()
        self._checking: set[str] = set()
        self._attempts: dict[int, _Attempt] = {}
        self._next_number = 0
        self._waiting: list[Task] = []
        self._failures: dict[Subject, _Failures] = {}
        self._ended: list[tuple[Order, Outcome]] = []
        self._stopping = False

    @property
    def workers(self) -> int:
        """The cores of the nodes that are not set aside, up to the limit."""
        cores = self._loads.total_cores - sum(self._loads.cores[node.name] for node in self.bad_nodes)
        return min(cores, self._limit or cores)

    @property
    def bad_nodes(self) -> tuple[BadNode, ...]:
        return self._roster.bad_nodes

    def vacancies(self) -> int:
        """Returns how many more tasks to submit.

        First it follows the nodes that have come and gone, starts the checks that are due, and tries again to
        place the tasks that wait. Raises EveryNodeBadError if no node can run the jobs.
        """
        cores = self._cluster.nodes()
        if cores != self._loads.cores:
            self._is_limited = self._limit is not None and self._limit < sum(cores.values())
            # Extra tasks queue only if every core is busy, so there are none when we use only some cores.
            self._loads.set_nodes(cores, queues=not self._is_limited)
        self._roster.update(cores)
        for node in self._roster.due_for_a_check():
            self._check(node)
        self._waiting = [task for task in self._waiting if not self._judge_or_place(task)]
        room = self._loads.total_room - sum(map(self._loads.room, self._roster.troubled))
        # A task holds its checkpoint in memory, so no more wait for another node than could run.
        return max(0, min(room, self._allowed(), self.workers * 2 - len(self._waiting)))

    def running(self) -> list[Order]:
        """Returns the orders that have a worker, assuming that a node starts its tasks as they were sent."""
        places: Counter[str] = Counter()
        running = []
        for task, node, is_check in self._attempts.values():
            places[node] += 1
            if places[node] <= self._loads.cores.get(node, 0) and not is_check:
                running.append(task.order)
        return running

    def submit(self, task: Task) -> None:
        """Starts the task on the least loaded node that suits it, or keeps it until there is one."""
        if not self._judge_or_place(task):
            self._waiting.append(task)

    def collect(self, timeout: float) -> list[tuple[Order, Outcome]]:
        """Returns the orders that have ended, with their outcomes, after waiting up to `timeout` seconds.

        A failure is held back until it is known to be the job's. The outcomes of checks are never returned.
        """
        for number, outcome in self._cluster.collect(0 if self._ended else timeout):
            if attempt := self._attempts.pop(number, None):
                self._loads.change(attempt.node, -1)
                if attempt.is_check:
                    self._checking.discard(attempt.node)
                self._take_outcome(number, attempt, outcome)
        if self._stopping:
            self._ended += [(task.order, Lost()) for task in self._waiting]
            self._waiting = []
        ended, self._ended = self._ended[:_OUTCOMES_A_TURN], self._ended[_OUTCOMES_A_TURN:]
        return ended

    def ask_to_stop(self) -> None:
        """Asks the running tasks to save and return. `collect` then reports those that wait as `Lost`."""
        self._stopping = True
        self._cluster.ask_to_stop()

    def _take_outcome(self, number: int, attempt: _Attempt, outcome: Outcome) -> None:
        """Records the outcome of the attempt of this number in its node's health.

        Unless it was a check, a task that failed or crashed then waits for another attempt, and any other
        outcome goes to the driver. A success also counts against the other nodes on which the subject failed.
        """
        (task, node, is_check), subject = attempt, _subject(attempt.task.order)
        if isinstance(outcome, Failed) or outcome == Lost(crashed=True):
            error = outcome.error if isinstance(outcome, Failed) else _CRASH
            if not (self._stopping or (is_check and node not in self._roster.usable)):
                self._say(f"{task.order}: {error}, on node {node}")
            self._roster.note_failure(node, subject, error, self._next_number, is_check)
            if not is_check:
                failures = self._failures.setdefault(subject, _Failures())
                failures.nodes.add(node)
                failures.open[node] = self._next_number, outcome
                self._waiting.append(task)
            return
        if isinstance(outcome, SliceResult):
            self._roster.note_good_slice(node, number, is_check)
        if not is_check:
            self._ended.append((task.order, outcome))
            if not isinstance(outcome, Lost) and subject in self._failures:
                self._roster.blame(sorted(self._failures.pop(subject).nodes - {node}), subject)

    def _judge_or_place(self, task: Task) -> bool:
        """Starts the task on a node, or ends it as its job's failure. Returns False if it has to wait.

        A task that has failed goes to a node that has not tried it. It is judged once it has failed on
        SEVERAL usable nodes, or on all of them.
        """
        shunned: set[str] = set()
        if failures := self._failures.get(_subject(task.order)):
            usable = set(self._roster.usable)
            # What failed on a node that is now set aside, or gone, is forgiven.
            failures.open = {node: failure for node, failure in failures.open.items() if node in usable}
            untried = usable - failures.nodes
            if failures.open and (not untried or len(failures.open) >= SEVERAL):
                return self._judge(task, failures)
            shunned = failures.nodes if untried else set()
        troubled = self._roster.troubled
        node = self._loads.least_loaded(lambda node: node not in troubled and node not in shunned)
        if node is None or not self._allowed():
            return False
        self._start(task, node, is_check=False)
        return True

    def _judge(self, task: Task, failures: _Failures) -> bool:
        """Ends the task with its latest failure, if that is the job's fault, and returns whether it did.

        The job is blamed once each node on which it failed has proved healthy since, or cannot be checked.
        Until then, this starts checks of those nodes.
        """
        health = self._roster.health
        unproved = [
            node for node, (since, _) in failures.open.items() if health[node].latest_good_task < since
        ]
        if [node for node in unproved if self._check(node)]:
            return False
        self._ended.append((task.order, failures.open.popitem()[1][1]))
        failures.open.clear()
        if failures.nodes.issuperset(self._roster.usable):
            failures.nodes.clear()
        if isinstance(task.order, SliceOrder) and task.order.is_branch:
            del self._failures[_subject(task.order)]  # No later branch has its seed.
        return True

    def _check(self, node: str) -> bool:
        """Starts a check of the node, unless one is running or there is no room for one yet.

        Returns whether it is worth waiting for the node: False only if there is no job to check it with and
        it is not set aside. A suspect node for which there is no such job is set aside.
        """
        if node in self._checking or not self._loads.room(node) or not self._allowed():
            return True
        health = self._roster.health[node]
        if order := next_check(self._state, health, self._failures):
            self._start(Task(order, None, None), node, is_check=True)
        elif health.is_suspect:
            self._roster.set_aside(node)
        return order is not None or health.is_aside

    def _start(self, task: Task, node: str, is_check: bool) -> None:
        """Sends the task to the node as a new attempt."""
        # Each attempt has a number of its own, so a late outcome cannot be credited to a later attempt.
        number, self._next_number = self._next_number, self._next_number + 1
        self._attempts[number] = _Attempt(task, node, is_check)
        self._loads.change(node, 1)
        if is_check:
            self._checking.add(node)
        self._cluster.submit(task._replace(order=replace(task.order, number=number)), node)

    def _allowed(self) -> int:
        """Returns how many more tasks `limit` allows, or `sys.maxsize` if the limit leaves no core unused."""
        return max(0, self._limit - len(self._attempts)) if self._limit and self._is_limited else sys.maxsize


def _subject(order: Order) -> Subject:
    """Returns what the order's failures count against. Each branch stands alone, since many run at once."""
    if not isinstance(order, SliceOrder):
        return order.instance
    return (order.job, order.seed) if order.is_branch else order.job

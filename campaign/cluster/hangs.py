"""Finds the tasks that hang or never start, from the heartbeats that each node's agent gathers.

The *stall timeout* is how long a running task may go without a new heartbeat before it is cancelled.
"""

import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from campaign.cluster.heartbeat import CHECKS_PER_STALL
from campaign.cluster.nodes import Node
from campaign.cluster.replies import Replies
from campaign.scheduling.orders import Failed, Lost, Outcome
from campaign.text.durations import format_duration

# A task may wait behind others on its node, so it gets this many stall timeouts to start.
_QUEUED_STALLS = 3
# A task or an agent always gets this long, since a new process is slow to start.
_STARTING_SECONDS = 60.0


@dataclass
class _Progress:
    """What is known of one task's progress.

    `heartbeat` is its latest heartbeat, or None while it is not running. `changed_at` is when that value was
    first seen, or when the task was submitted if it has not started.
    """

    changed_at: float
    heartbeat: int | None = None
    has_started: bool = False


@dataclass
class _WatchedNode:
    """A node, and the progress of its tasks by their numbers.

    `asked_at` is when its agent was asked for their heartbeats, or None if no answer is awaited.
    """

    node: Node
    tasks: dict[int, _Progress] = field(default_factory=dict)
    asked_at: float | None = None


class HangWatch:
    """Asks each node for its tasks' heartbeats, a few times in each stall timeout.

    It calls `give_up` with the number of each task that should be cancelled, and the outcome to record. The
    answers arrive through `replies`.
    """

    def __init__(
        self,
        stall_seconds: float,
        replies: Replies,
        give_up: Callable[[int, Outcome], None],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._stall_seconds = stall_seconds
        self._replies = replies
        self._give_up = give_up
        self._clock = clock
        self._watched: dict[Node, _WatchedNode] = {}
        # Each node with the time of its next check, the earliest first.
        self._turns: deque[tuple[float, _WatchedNode]] = deque()

    def add(self, number: int, node: Node) -> None:
        """Starts to watch a task that has just been sent to the node."""
        if node not in self._watched:
            self._watched[node] = _WatchedNode(node)
            self._queue(self._watched[node])
        self._watched[node].tasks[number] = _Progress(self._clock())

    def remove(self, number: int, node: Node) -> None:
        """Stops watching a task that has its outcome."""
        del self._watched[node].tasks[number]

    def give_up_node(self, node: Node) -> None:
        """Gives up all tasks of a node that is out of reach."""
        if watched := self._watched.get(node):
            for number in list(watched.tasks):
                self._give_up(number, Lost())

    def check(self) -> None:
        """Asks the nodes whose turn has come for their heartbeats, and forgets those that have gone.

        Call `Replies.handle` first, or an agent that has answered may seem silent.
        """
        now = self._clock()
        while self._turns and self._turns[0][0] < now:
            watched = self._turns.popleft()[1]
            if watched.node.alive or watched.tasks:
                self._ask(watched, now)
                self._queue(watched)
            else:
                del self._watched[watched.node]

    def _queue(self, watched: _WatchedNode) -> None:
        """Schedules the node's next check."""
        self._turns.append((self._clock() + self._stall_seconds / CHECKS_PER_STALL, watched))

    def _ask(self, watched: _WatchedNode, now: float) -> None:
        """Asks the node's agent for the heartbeats, or replaces an agent that does not answer."""
        if watched.asked_at is None:
            if watched.tasks:
                watched.asked_at = now
                answer = watched.node.agent.heartbeats.remote(list(watched.tasks))
                self._replies.expect(answer, partial(self._take_answer, watched, now))
        elif now - watched.asked_at > max(self._stall_seconds, _STARTING_SECONDS):
            # Nothing is known of its tasks, so they are not blamed.
            watched.asked_at = None
            self.give_up_node(watched.node)
            watched.node.start_agent()

    def _take_answer(self, watched: _WatchedNode, asked_at: float, answer: Future[Any]) -> None:
        """Reads the heartbeats that were asked for at `asked_at`, and gives up the tasks that are stuck."""
        # An error counts as no answer, and so does the late answer of an agent that has been replaced.
        if answer.exception() or asked_at != watched.asked_at:
            return
        watched.asked_at = None
        for number, progress in list(watched.tasks.items()):
            if outcome := self._judge(progress, answer.result().get(number), asked_at):
                self._give_up(number, outcome)

    def _judge(self, progress: _Progress, heartbeat: int | None, asked_at: float) -> Outcome | None:
        """Notes a task's `heartbeat`, and returns its outcome if it should be cancelled, or else None.

        A task that has stalled is `Failed`, and one that has waited too long to start is `Lost`.
        """
        if heartbeat != progress.heartbeat:
            progress.heartbeat, progress.changed_at, progress.has_started = heartbeat, self._clock(), True
        # The driver may have been busy since it asked, and that time is not held against the task.
        quiet, stall = asked_at - progress.changed_at, self._stall_seconds
        if not progress.has_started:
            # Its node is busy with other work, so it may do better elsewhere.
            return Lost() if quiet > max(_QUEUED_STALLS * stall, _STARTING_SECONDS) else None
        if quiet > stall:
            return Failed(f"no progress for {format_duration(stall)}, so it was cancelled")
        return None

"""Runs tasks on Ray, and turns everything that can happen to one into an outcome."""

import secrets
import time
from dataclasses import dataclass
from typing import Any

import ray
from ray.exceptions import OutOfMemoryError, RayError, RayTaskError, WorkerCrashedError

from campaign.cluster.heartbeat import CHECKS_PER_STALL, ControlChannel
from campaign.cluster.nodes import Node, Nodes
from campaign.scheduling.orders import Failed, Lost, Order, Outcome, Task
from campaign.text.durations import format_duration

# A task may wait behind others on its node, so it gets this many stall timeouts to start.
_QUEUED_STALLS = 3
# It always gets this long, since a new worker process is slow to start.
_STARTING_SECONDS = 60.0
# With no task to wait for, the pool sleeps only this share of the timeout, so a new node gets work soon.
_IDLE_WAIT_SHARE = 0.25


# Ray's own retries would repeat an out-of-memory kill for ever, so the driver resubmits instead.
@ray.remote(num_cpus=1, max_retries=0)
def _perform(channel: ControlChannel, task: Task) -> Outcome:
    from campaign.cluster.worker import perform  # The driver needs no numba.

    return perform(channel, task)


@dataclass
class _SubmittedTask:
    """A task that Ray has been given. `heartbeat` is the last value read, first seen at `changed_at`."""

    order: Order
    node: Node
    changed_at: float
    checked_at: float
    heartbeat: bytes | None = None


class RayPool:
    """The `Cluster` of a `FailoverPool`, on Ray, as a context manager.

    A task that makes no progress for `stall_seconds` is cancelled.
    """

    def __init__(self, nodes: Nodes, stall_seconds: float) -> None:
        self._nodes = nodes
        self._channel = ControlChannel(secrets.token_hex(8), stall_seconds)
        self._submitted: dict[Any, _SubmittedTask] = {}

    def __enter__(self) -> "RayPool":
        return self

    def __exit__(self, *_: object) -> None:
        for reference in self._submitted:
            ray.cancel(reference, force=True)
        self._channel.erase()

    def nodes(self) -> dict[str, int]:
        self._nodes.refresh()
        return {name: node.cores for name, node in self._nodes.usable.items()}

    def submit(self, task: Task, node: str) -> None:
        place = self._nodes.usable[node]
        reference = _perform.options(scheduling_strategy=place.placement).remote(self._channel, task)
        self._submitted[reference] = _SubmittedTask(task.order, place, time.monotonic(), time.monotonic())

    def collect(self, timeout: float) -> list[tuple[int, Outcome]]:
        references = list(self._submitted)
        if not references:
            time.sleep(timeout * _IDLE_WAIT_SHARE)
            return []
        ray.wait(references, timeout=timeout)
        ready, waiting = ray.wait(references, num_returns=len(references), timeout=0)
        outcomes = {reference: self._result(reference) for reference in ready}
        for reference in waiting:
            if outcome := self._lost_or_hung(self._submitted[reference]):
                ray.cancel(reference, force=True)
                outcomes[reference] = outcome
        return [(self._submitted.pop(each).order.number, outcome) for each, outcome in outcomes.items()]

    def ask_to_stop(self) -> None:
        self._channel.ask_to_stop()

    def _result(self, reference: Any) -> Outcome:
        try:
            return ray.get(reference)
        except RayTaskError as error:
            return Failed(f"{type(error.cause).__name__}: {error.cause}")
        except (WorkerCrashedError, OutOfMemoryError):
            self._nodes.refresh(at_once=True)
            return Lost(crashed=self._submitted[reference].node.alive)
        except RayError:
            return Lost()

    def _lost_or_hung(self, submitted: _SubmittedTask) -> Outcome | None:
        """The outcome to record if the task should be cancelled, or None to keep waiting for it."""
        now, stall = time.monotonic(), self._channel.stall_seconds
        if not submitted.node.alive:
            return Lost()
        if now - submitted.checked_at < stall / CHECKS_PER_STALL:
            return None
        submitted.checked_at = now
        heartbeat = self._channel.read(submitted.order.number)
        if heartbeat is not None and heartbeat != submitted.heartbeat:
            submitted.heartbeat, submitted.changed_at = heartbeat, now
        if submitted.heartbeat is None:
            # It has not started: its node is busy with other work, so it may do better elsewhere.
            return (
                Lost()
                if now - submitted.changed_at > max(_QUEUED_STALLS * stall, _STARTING_SECONDS)
                else None
            )
        if now - submitted.changed_at > stall:
            return Failed(f"no progress for {format_duration(stall)}, so it was cancelled")
        return None

"""Runs tasks on Ray, and turns everything that can happen to one into an outcome."""

import secrets
import time
from collections import Counter
from dataclasses import dataclass
from typing import Any

import ray
from ray.exceptions import OutOfMemoryError, RayError, RayTaskError, WorkerCrashedError

from campaign.cluster.heartbeat import CHECKS_PER_STALL, Channel
from campaign.cluster.nodes import Node, Nodes
from campaign.scheduling.orders import Failed, Lost, Order, Outcome, Task
from campaign.text.durations import format_duration

_QUEUED_STALLS = 3
_STARTING_SECONDS = 60.0


# Ray's own retries would repeat an out-of-memory kill for ever, so the scheduler resubmits instead.
@ray.remote(num_cpus=1, max_retries=0)
def _perform(channel: Channel, task: Task) -> Outcome:
    from campaign.cluster.worker import perform  # The driver needs no numba.

    return perform(channel, task)


@dataclass
class _Flight:
    """A submitted task. `beat` is the last one read from it, which was new at `changed_at`."""

    order: Order
    node: Node
    changed_at: float
    checked_at: float
    beat: bytes | None = None


class RayPool:
    """A context manager. A task that makes no progress for `stall_seconds` is cancelled."""

    def __init__(self, nodes: Nodes, stall_seconds: float) -> None:
        self._nodes = nodes
        self._channel = Channel(secrets.token_hex(8), stall_seconds)
        self._flights: dict[Any, _Flight] = {}

    def __enter__(self) -> "RayPool":
        return self

    def __exit__(self, *_: object) -> None:
        for reference in self._flights:
            ray.cancel(reference, force=True)
        self._channel.erase()

    @property
    def workers(self) -> int:
        return sum(node.workers for node in self._nodes.usable)

    def vacancies(self) -> int:
        self._nodes.refresh()
        return sum(max(0, _capacity(node) - node.tasks) for node in self._nodes.usable)

    def running(self) -> list[Order]:
        places: Counter[Node] = Counter()
        running = []
        for flight in self._flights.values():
            places[flight.node] += 1
            if places[flight.node] <= flight.node.workers:
                running.append(flight.order)
        return running

    def submit(self, task: Task) -> None:
        vacant = (node for node in self._nodes.usable if node.tasks < _capacity(node))
        node = min(vacant, key=lambda node: node.tasks / node.workers)
        node.tasks += 1
        reference = _perform.options(scheduling_strategy=node.placement).remote(self._channel, task)
        self._flights[reference] = _Flight(task.order, node, time.monotonic(), time.monotonic())

    def collect(self, timeout: float) -> list[tuple[Order, Outcome]]:
        references = list(self._flights)
        if not references:
            time.sleep(timeout / 4)
            return []
        ray.wait(references, timeout=timeout)
        ready, waiting = ray.wait(references, num_returns=len(references), timeout=0)
        outcomes = {reference: self._result(reference) for reference in ready}
        for reference in waiting:
            if outcome := self._give_up_on(self._flights[reference]):
                ray.cancel(reference, force=True)
                outcomes[reference] = outcome
        landed = [(self._flights.pop(reference), outcome) for reference, outcome in outcomes.items()]
        for flight, _ in landed:
            flight.node.tasks -= 1
        return [(flight.order, outcome) for flight, outcome in landed]

    def wind_down(self) -> None:
        self._channel.ask_to_stop()

    def _result(self, reference: Any) -> Outcome:
        try:
            return ray.get(reference)
        except RayTaskError as error:
            return Failed(f"{type(error.cause).__name__}: {error.cause}")
        except (WorkerCrashedError, OutOfMemoryError):
            self._nodes.refresh(at_once=True)
            return Lost(crashed=self._flights[reference].node.alive)
        except RayError:
            return Lost()

    def _give_up_on(self, flight: _Flight) -> Outcome | None:
        now, stall = time.monotonic(), self._channel.stall_seconds
        if not flight.node.alive:
            return Lost()
        if now - flight.checked_at < stall / CHECKS_PER_STALL:
            return None
        flight.checked_at = now
        beat = self._channel.read(flight.order.number)
        if beat is not None and beat != flight.beat:
            flight.beat, flight.changed_at = beat, now
        if flight.beat is None:
            # It has not started: its node is busy with other work, so it may do better elsewhere.
            return (
                Lost() if now - flight.changed_at > max(_QUEUED_STALLS * stall, _STARTING_SECONDS) else None
            )
        if now - flight.changed_at > stall:
            return Failed(
                f"no progress for {format_duration(stall)} on {flight.node.name}, so it was cancelled"
            )
        return None


def _capacity(node: Node) -> int:
    """Tasks beyond a node's cores wait there. Under a limit on workers, Ray would start them instead."""
    return node.workers + (node.workers + 1) // 2 if node.workers == node.cores else node.workers

"""Runs tasks on Ray, and turns everything that can happen to one into an outcome."""

from concurrent.futures import Future
from functools import partial
from typing import Any, NamedTuple

import ray
from ray.exceptions import OutOfMemoryError, RayError, RayTaskError, WorkerCrashedError

from campaign.cluster import sharing
from campaign.cluster.autoscaling import CoreRequest
from campaign.cluster.hangs import HangWatch
from campaign.cluster.heartbeat import ControlFolder
from campaign.cluster.nodes import Node, Nodes
from campaign.cluster.replies import Replies
from campaign.scheduling.orders import Failed, Lost, Outcome, Task

# With no task to wait for, the pool sleeps only this share of the timeout, so a new node gets work soon.
_IDLE_WAIT_SHARE = 0.25


# Ray's own retries would repeat an out-of-memory kill for ever, so the driver resubmits instead. With task
# events on, every worker that starts or ends a task would report to the head within the second.
@ray.remote(num_cpus=1, max_retries=0, enable_task_events=False)
def _perform(folder: ControlFolder, stall_seconds: float, *parts: Any) -> Outcome:
    """Runs one task on a worker. `parts` are the arguments that `SharedInputs.split` has made of it."""
    from campaign.cluster.worker import perform  # The driver needs no numba.

    return perform(sharing.join(*parts), folder, stall_seconds)


class _SubmittedTask(NamedTuple):
    """A task that Ray has been given, with the inputs that must stay in the object store for others."""

    node: Node
    reference: Any
    inputs: list[sharing.StoredValue]


class RayPool:
    """Runs tasks on chosen Ray nodes. It is the `Cluster` that a `FailoverPool` uses.

    A task that makes no progress for `stall_seconds` is cancelled. The `request` to the autoscaler, if there
    is one, stands from the first call of `nodes` until the pool is asked to stop. It is a context manager,
    whose end also withdraws the request and cancels the remaining tasks.
    """

    def __init__(self, nodes: Nodes, stall_seconds: float, request: CoreRequest | None = None) -> None:
        self._nodes = nodes
        self._stall_seconds = stall_seconds
        self._request = request
        self._inputs = sharing.SharedInputs()
        self._replies = Replies()
        self._watch = HangWatch(stall_seconds, self._replies, self._cancel)
        # `_perform` with each node's placement. Ray takes long to check options, so they are given once.
        self._placed: dict[Node, Any] = {}
        self._submitted: dict[int, _SubmittedTask] = {}
        self._outcomes: list[tuple[int, Outcome]] = []

    def __enter__(self) -> "RayPool":
        return self

    def __exit__(self, *_: object) -> None:
        if self._request:
            self._request.close()
        for submitted in self._submitted.values():
            ray.cancel(submitted.reference, force=True)

    def nodes(self) -> dict[str, int]:
        """Returns the cores of each node that can take a task, by its name."""
        if self._request:
            self._request.renew()
        self._nodes.refresh()
        return {name: node.cores for name, node in self._nodes.usable.items()}

    def submit(self, task: Task, node: str) -> None:
        """Sends the task to a node that `nodes` has named. If the node has gone since, the task is `Lost`."""
        number, place = task.order.number, self._nodes.usable.get(node)
        if place is None:
            self._outcomes.append((number, Lost()))
            return
        if place not in self._placed:
            self._placed[place] = _perform.options(**place.placement)
        parts, inputs = self._inputs.split(task)
        reference = self._placed[place].remote(place.folder, self._stall_seconds, *parts)
        self._submitted[number] = _SubmittedTask(place, reference, inputs)
        self._watch.add(number, place)
        self._replies.expect(reference, partial(self._take_result, number))

    def collect(self, timeout: float) -> list[tuple[int, Outcome]]:
        """Waits up to `timeout` seconds for news, and returns the new outcomes with their orders' numbers."""
        self._replies.handle(timeout if self._submitted else timeout * _IDLE_WAIT_SHARE)
        for node in self._nodes.take_lost():
            self._watch.give_up_node(node)
            self._placed.pop(node, None)
        self._watch.check()
        outcomes, self._outcomes = self._outcomes, []
        return outcomes

    def ask_to_stop(self) -> None:
        """Asks every task to save its state and return, and lets the cluster shrink."""
        for node in self._nodes.usable.values():
            node.agent.ask_to_stop.remote()
        # This comes before the saving, because `ray job stop` kills a driver 3 s after its signal.
        if self._request:
            self._request.withdraw()

    def _take_result(self, number: int, result: Future[Any]) -> None:
        """Records the outcome of the task of this number, unless the task has been given up already."""
        if number in self._submitted:
            self._end(number, self._outcome_of(result, self._submitted[number].node))

    def _outcome_of(self, result: Future[Any], node: Node) -> Outcome:
        """Returns the outcome that a task returned, or the one that stands for Ray's error.

        An exception in the task gives `Failed`. Any other error gives `Lost`, which is marked as a crash if
        the worker died and its `node` lives on.
        """
        try:
            return result.result()
        except RayTaskError as error:
            return Failed(f"{type(error.cause).__name__}: {error.cause}")
        except (WorkerCrashedError, OutOfMemoryError):
            self._nodes.refresh(urgent=True)
            return Lost(crashed=node.alive)
        except RayError:
            return Lost()

    def _cancel(self, number: int, outcome: Outcome) -> None:
        """Kills the task of this number, and records the given outcome for it."""
        ray.cancel(self._submitted[number].reference, force=True)
        self._end(number, outcome)

    def _end(self, number: int, outcome: Outcome) -> None:
        """Stops tracking the task of this number, and keeps its outcome for `collect` to return."""
        self._watch.remove(number, self._submitted.pop(number).node)
        self._outcomes.append((number, outcome))

"""The cluster's nodes as they come and go, and which of them may be given work."""

import math
import time
from collections.abc import Callable, Collection
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError

from campaign.cluster import ray_internals
from campaign.cluster.agent import Agent
from campaign.cluster.connection import ClusterLostError
from campaign.cluster.fingerprint import fingerprint
from campaign.cluster.heartbeat import ControlFolder
from campaign.cluster.replies import Replies

# Nodes come and go rarely, so the head is not asked on every turn of the driver's loop.
_REFRESH_SECONDS = 1.0
# A dead worker calls for a newer list. Even when thousands die, the head is not asked more often than this.
_URGENT_REFRESH_SECONDS = 0.1
# Short, because the driver cannot react to Ctrl-C while it waits for the head.
ANSWER_SECONDS = 1.0
# Ray ends this process after a minute without its head. Giving up earlier lets us say why.
_SILENCE_SECONDS = 45.0


@dataclass(eq=False)
class Node:
    """One machine of the cluster."""

    id: str
    name: str
    cores: int
    agent: Any = None
    """The handle of the node's `Agent`."""
    folder: ControlFolder | None = None
    """Where its tasks and its agent meet. It is set once the node has been accepted."""
    alive: bool = True

    @property
    def placement(self) -> dict[str, Any]:
        """The options that tie a task or an actor to this node. If the node is gone, Ray fails it."""
        return {"label_selector": {"ray.io/node-id": self.id}}

    def start_agent(self) -> None:
        """Starts an agent on the node, in place of any earlier one. It does not wait."""
        self.agent = Agent.options(**self.placement).remote()  # type: ignore[attr-defined]


class Nodes:
    """Tracks the cluster's nodes. `usable` holds, by name, those that may be given work.

    A new node is *probed* for its version of this package, and is accepted once its agent answers too.
    `solvers` are those that a node has to compile. An `embedded` node runs the driver's own files, so its
    version is not compared.
    """

    def __init__(self, solvers: Collection[str], embedded: bool, say: Callable[[str], None]) -> None:
        self._solvers = sorted(solvers)
        self._embedded = embedded
        self._say = say
        self._known: dict[str, Node] = {}
        self._undecided: set[Node] = set()
        self._lost: list[Node] = []
        self._replies = Replies()
        self._probe = ray.remote(num_cpus=0, max_retries=0, enable_task_events=False)(_make_probe())
        self._refreshed_at = -math.inf
        self._silent_since: float | None = None
        self._said_waiting = False
        self.usable: dict[str, Node] = {}

    def refresh(self, urgent: bool = False) -> None:
        """Brings `usable` up to date. Raises ClusterLostError if the cluster has gone.

        The head is asked for its nodes only if the last list is old enough. `urgent` lowers that age.
        """
        if time.monotonic() - self._refreshed_at > (_URGENT_REFRESH_SECONDS if urgent else _REFRESH_SECONDS):
            self._update_membership()
            self._refreshed_at = time.monotonic()
        self._replies.handle()
        self._say_if_waiting()

    def take_lost(self) -> list[Node]:
        """Returns the usable nodes that have left the cluster since the last call."""
        lost, self._lost = self._lost, []
        return lost

    def _update_membership(self) -> None:
        """Asks the head for the live nodes, forgets those that have left, and probes the new ones.

        Raises ClusterLostError if the head has been silent for too long, or the embedded node has died.
        """
        try:
            alive = ray_internals.live_nodes(ANSWER_SECONDS)
        except RayError:
            self._silent_since = self._silent_since or time.monotonic()
            if time.monotonic() - self._silent_since > _SILENCE_SECONDS:
                raise ClusterLostError(
                    "the Ray cluster's head has stopped answering; start it again"
                ) from None
            return
        self._silent_since = None
        if self._embedded and not alive:
            raise ClusterLostError("the embedded Ray has died; check this machine's free memory")
        for identity in self._known.keys() - alive.keys():
            self._forget(self._known[identity])
        for identity, each in alive.items():
            if identity not in self._known and each.cores:
                self._meet(Node(identity, f"{each.hostname} ({identity[:8]})", each.cores))

    def _meet(self, node: Node) -> None:
        """Probes a new node. Its agent starts meanwhile, since a new process takes a second."""
        self._known[node.id] = node
        self._undecided.add(node)
        probe = self._probe.options(**node.placement).remote(self._solvers)
        self._replies.expect(probe, partial(self._take_probe, node))
        node.start_agent()

    def _forget(self, node: Node) -> None:
        """Drops the node. If it is still in the cluster, the next listing meets it anew."""
        del self._known[node.id]
        self._undecided.discard(node)
        node.alive = False
        if self.usable.pop(node.name, None):
            self._lost.append(node)
            self._say(f"lost node {node.name}; its slices will run again")

    def _take_probe(self, node: Node, reply: Future[Any]) -> None:
        """Handles a probe's reply: asks the agent for its folder, or refuses a node of another version."""
        if self._was_interrupted(node, reply):
            return
        try:
            version, cold = reply.result()
        except RayTaskError as error:
            version, cold = f"no working installation ({error.cause})", False
        if version == fingerprint() or self._embedded:
            self._replies.expect(node.agent.open.remote(), partial(self._take_folder, node, cold))
        else:
            self._refuse(
                node,
                f"the driver has campaign {fingerprint()} and the node has {version}; install the same there",
            )

    def _take_folder(self, node: Node, cold: bool, reply: Future[Any]) -> None:
        """Handles the agent's reply: makes the node usable, or refuses it if the folder cannot be made.

        `cold` says that the node has yet to compile some of the solvers.
        """
        if self._was_interrupted(node, reply):
            return
        try:
            node.folder = reply.result()
        except RayTaskError as error:
            self._refuse(node, f"Ray's temporary folder cannot be written ({error.cause}); make room there")
            return
        self._undecided.remove(node)
        self.usable[node.name] = node
        compiling = "; compiling the solvers there first, which can take a minute or two" if cold else ""
        self._say(f"using node {node.name} with {node.cores} core(s){compiling}")

    def _was_interrupted(self, node: Node, reply: Future[Any]) -> bool:
        """Returns whether the node or its process died before it replied. Such a node is forgotten."""
        error = reply.exception()
        if node.alive and error is not None and not isinstance(error, RayTaskError):
            self._forget(node)
        return not node.alive

    def _refuse(self, node: Node, reason: str) -> None:
        """Tells the user why the node gets no work. It stays known, so it is not probed again."""
        self._undecided.remove(node)
        node.agent = None
        self._say(f"refusing node {node.name}: {reason}, then restart Ray on it")

    def _say_if_waiting(self) -> None:
        """Tells the user, once each time it happens, that no node is usable or being probed."""
        waiting = not (self.usable or self._undecided)
        if waiting and not self._said_waiting:
            self._say(
                "waiting for workers: the cluster has no usable node; join one with `ray start --address`, "
                "or wait for an autoscaler, which adds as many cores as --workers asks for"
            )
        self._said_waiting = waiting


def _make_probe() -> Callable[[list[str]], tuple[str, bool]]:
    """Returns the function that is run on each new node.

    Given the names of solvers, it returns the node's fingerprint and whether any has yet to be compiled.
    """

    # Ray sends a nested function by value, so it runs even on a node with another version of this file.
    def probe(solvers: list[str]) -> tuple[str, bool]:
        from campaign.cluster import fingerprint, warming

        return fingerprint.fingerprint(), warming.is_cold(solvers)

    return probe

"""The cluster's nodes as they come and go, and which of them may be given work."""

import time
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from campaign.cluster import ray_internals
from campaign.cluster.connection import ClusterLostError
from campaign.cluster.fingerprint import fingerprint

# Nodes come and go rarely, so the head is not asked on every turn of the driver's loop.
_REFRESH_SECONDS = 1.0
# Short, because the driver cannot react to Ctrl-C while it waits for the head.
_ANSWER_SECONDS = 1.0
# Ray ends this process after a minute without its head. Giving up earlier lets us say why.
_SILENCE_SECONDS = 45.0


@dataclass(eq=False)
class Node:
    """One machine of the cluster.

    `probe` is the pending task that asks for its version, and `accepted` says that this matched the driver's.
    """

    id: str
    name: str
    cores: int
    probe: Any = None
    accepted: bool = False
    alive: bool = True

    @property
    def placement(self) -> NodeAffinitySchedulingStrategy:
        return NodeAffinitySchedulingStrategy(self.id, soft=False)


class Nodes:
    """Tracks the cluster's nodes. `usable` holds, by name, those that may be given work.

    `solvers` are those that a node has to compile. An `embedded` node runs the driver's own files, so its
    version is not compared.
    """

    def __init__(self, solvers: Collection[str], embedded: bool, say: Callable[[str], None]) -> None:
        self._solvers = sorted(solvers)
        self._embedded = embedded
        self._say = say
        self._known: dict[str, Node] = {}
        self._probe = ray.remote(num_cpus=0, max_retries=0)(_make_probe())
        self._refreshed_at = 0.0
        self._silent_since: float | None = None
        self._said_waiting = False
        self.usable: dict[str, Node] = {}

    def refresh(self, at_once: bool = False) -> None:
        if at_once or time.monotonic() - self._refreshed_at > _REFRESH_SECONDS:
            self._update_membership()
            self._refreshed_at = time.monotonic()
        for node in list(self._known.values()):
            if node.probe is not None and ray.wait([node.probe], timeout=0)[0]:
                self._accept_or_refuse(node)
        self.usable = {node.name: node for node in self._known.values() if node.accepted}
        self._say_if_waiting()

    def _update_membership(self) -> None:
        try:
            alive = ray_internals.live_nodes(_ANSWER_SECONDS)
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
            node = self._known.pop(identity)
            node.alive = False
            if node.accepted:
                self._say(f"lost node {node.name}; its slices will run again")
        for identity, each in alive.items():
            if identity not in self._known and each.cores:
                node = Node(identity, f"{each.hostname} ({identity[:8]})", each.cores)
                node.probe = self._probe.options(scheduling_strategy=node.placement).remote(self._solvers)
                self._known[identity] = node

    def _accept_or_refuse(self, node: Node) -> None:
        probe, node.probe = node.probe, None
        try:
            version, cold = ray.get(probe)
        except RayTaskError as error:
            version, cold = f"no working installation ({error.cause})", False
        except RayError:
            # The probe was interrupted. If the node is still there, the next listing probes it again.
            del self._known[node.id]
            return
        node.accepted = version == fingerprint() or self._embedded
        if not node.accepted:
            self._say(
                f"refusing node {node.name}: the driver has campaign {fingerprint()} and the node has "
                f"{version}; install the same there, then restart Ray on it"
            )
            return
        compiling = "; compiling the solvers there first, which can take a minute or two" if cold else ""
        self._say(f"using node {node.name} with {node.cores} core(s){compiling}")

    def _say_if_waiting(self) -> None:
        waiting = not self.usable and all(node.probe is None for node in self._known.values())
        if waiting and not self._said_waiting:
            self._say(
                "waiting for workers: the cluster has no usable node; join one with `ray start --address`"
            )
        self._said_waiting = waiting


def _make_probe() -> Callable[[list[str]], tuple[str, bool]]:
    # Ray sends a nested function by value, so it runs even on a node with another version of this file.
    def probe(solvers: list[str]) -> tuple[str, bool]:
        from campaign.cluster import fingerprint, warming

        return fingerprint.fingerprint(), warming.is_cold(solvers)

    return probe

"""How many tasks each node holds, and which node gets the next."""

import heapq
from collections import Counter
from collections.abc import Callable, Mapping


class NodeLoads:
    """Counts the tasks on each node. Choosing a node takes time logarithmic in the number of nodes."""

    def __init__(self) -> None:
        self.cores: dict[str, int] = {}
        """The cores of each node that is present, by its name."""
        self.total_cores = 0
        self.total_room = 0
        """The sum of `room` over all nodes."""
        self._queues = True
        self._load: Counter[str] = Counter()
        self._rank: dict[str, int] = {}
        # A heap of (tasks for each core, rank, tasks, node). An item is outdated once its count of tasks is.
        self._vacant: list[tuple[float, int, int, str]] = []

    def set_nodes(self, cores: Mapping[str, int], queues: bool) -> None:
        """Replaces the nodes by those in `cores`. With `queues`, a node may hold more tasks than cores."""
        self.cores, self._queues = dict(cores), queues
        self.total_cores = sum(cores.values())
        self.total_room = sum(map(self.room, cores))
        self._rank = {node: rank for rank, node in enumerate(cores)}
        self._rebuild()

    def room(self, node: str) -> int:
        """Returns how many more tasks the node can hold.

        It holds one for each core and, if it may queue, half as many again, so that no core waits for the
        driver between two tasks.
        """
        cores = self.cores.get(node, 0)
        capacity = cores + (cores + 1) // 2 if self._queues else cores
        return max(0, capacity - self._load[node])

    def change(self, node: str, tasks: int) -> None:
        """Adds `tasks`, which is 1 or -1, to the node's load. The node may have left the cluster."""
        before = self.room(node)
        self._load[node] += tasks
        self.total_room += self.room(node) - before
        if self.room(node):
            heapq.heappush(self._vacant, self._item(node))
        # Drop the outdated items once they outnumber the nodes.
        if len(self._vacant) > 2 * len(self.cores):
            self._rebuild()

    def least_loaded(self, is_allowed: Callable[[str], bool]) -> str | None:
        """Returns the allowed node with the fewest tasks for each core, or None if none has room."""
        passed_over, found = [], None
        while self._vacant and found is None:
            *_, tasks, node = self._vacant[0]
            if tasks != self._load[node]:
                heapq.heappop(self._vacant)
            elif is_allowed(node):
                found = node
            else:
                passed_over.append(heapq.heappop(self._vacant))
        for item in passed_over:
            heapq.heappush(self._vacant, item)
        return found

    def _rebuild(self) -> None:
        """Makes the heap anew, with one item for each node that has room."""
        self._vacant = sorted(self._item(node) for node in self.cores if self.room(node))

    def _item(self, node: str) -> tuple[float, int, int, str]:
        """Returns the node's item for the heap. Its rank, which is its place in `cores`, breaks ties."""
        return self._load[node] / self.cores[node], self._rank[node], self._load[node], node

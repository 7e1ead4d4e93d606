"""Asks a cluster's autoscaler for cores.

The driver ties each task to a node that it already has, so the autoscaler sees no demand unless it is told.
"""

import math
import time
from collections.abc import Callable

from ray.exceptions import RayError

from campaign.cluster import ray_internals
from campaign.cluster.connection import in_background
from campaign.cluster.nodes import ANSWER_SECONDS

# A cluster holds one request, which any program may replace. Ours is repeated, so that it comes back.
_RENEWAL_SECONDS = 30.0
# Ray makes a list with an item for each core, so a mistyped number could use up the memory.
_MOST_CORES = 100_000


class CoreRequest:
    """A request for a cluster of at least `cores` cores. Without an autoscaler it has no effect."""

    def __init__(self, cores: int, say: Callable[[str], None]) -> None:
        self._cores = min(cores, _MOST_CORES)
        self._say = say
        self._due_at = -math.inf
        self._may_stand = False

    def renew(self) -> None:
        """Sends the request, unless it was sent lately or has been withdrawn."""
        if time.monotonic() > self._due_at:
            self._due_at, self._may_stand = time.monotonic() + _RENEWAL_SECONDS, True
            _request(self._cores)

    def withdraw(self) -> None:
        """Ends the request. If the head does not answer, the next call tries again."""
        self._due_at = math.inf
        self._may_stand = self._may_stand and not _request(0)

    def close(self) -> None:
        """Withdraws the request, or tells the user that it could not."""
        self.withdraw()
        if self._may_stand:
            self._say(
                f"note: Ray's head did not answer, so the request for {self._cores:,} core(s) may stand; "
                "if the cluster autoscales, withdraw it with `ray.autoscaler.sdk.request_resources(0)`"
            )


def _request(cores: int) -> bool:
    """Replaces the cluster's request, and returns whether the head has confirmed that in time."""
    from ray.autoscaler.sdk import request_resources  # Slow to import, and most launches do without.

    try:
        # `request_resources` has no timeout, and would end this process after a minute without the head.
        ray_internals.live_nodes(ANSWER_SECONDS)
        in_background(lambda: request_resources(num_cpus=cores), time.sleep, ANSWER_SECONDS)
    except (RayError, TimeoutError):
        return False
    return True

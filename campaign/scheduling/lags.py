"""Measures how far an instance's code lags behind those around it in the table, to share out spare time.

The logarithms of the best sizes lie close to a smooth surface over n and d. A code below that surface has
probably missed a rare find, so more time promises more there. One above it has probably made such a find.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from statistics import fmean

from solvers.codes.instance import Instance

_STEPS = ((1, 0), (2, 0), (1, 1), (2, 2))
"""Changes of (n, d), each taken both ways. Steps of two keep the parities, on which sizes depend."""
_LARGEST_LAG = 0.5
"""Lags, in natural logarithms, are cut off here. A code that is further off has a structural reason."""
_STEEPNESS = 5
"""A weight is `exp(_STEEPNESS * lag)`.

On the tables a second run gains about ten times as much on the codes that lag most as on those that lead.
Weights differ by more, because they share out only the spare time.
"""


class Lags:
    """Compares each instance with pairs of others that lie on opposite sides of it."""

    def __init__(self, instances: Iterable[Instance]) -> None:
        """Finds the pairs among the instances, which are those that share their time."""
        instances = list(instances)
        by_place: dict[tuple, list[Instance]] = defaultdict(list)
        for instance in instances:
            by_place[_place(instance, 0, 0)].append(instance)
        self._log_sizes: dict[Instance, float] = {}
        self._pairs: dict[Instance, list[tuple[Instance, Instance]]] = defaultdict(list)
        self._compared_with: dict[Instance, list[Instance]] = defaultdict(list)
        for instance in instances:
            for n, d in _STEPS:
                before, after = by_place.get(_place(instance, -n, -d)), by_place.get(_place(instance, n, d))
                if before and after:
                    pair = _nearest_in_gc(instance, before), _nearest_in_gc(instance, after)
                    self._pairs[instance].append(pair)
                    for other in pair:
                        self._compared_with[other].append(instance)

    def note(self, instance: Instance, size: int) -> list[Instance]:
        """Records the size of the instance's best code, and returns the instances whose weight may change."""
        if not size or self._log_sizes.get(instance) == math.log(size):
            return []
        self._log_sizes[instance] = math.log(size)
        return [instance, *self._compared_with[instance]]

    def weight(self, instance: Instance) -> float:
        """Returns the instance's claim on spare time: above 1 if its code lags, and below 1 if it leads.

        The lag is measured against the geometric mean of each pair's sizes. With no pair the weight is 1.
        """
        logs = self._log_sizes
        between = [(logs[a] + logs[b]) / 2 for a, b in self._pairs[instance] if a in logs and b in logs]
        if not between or instance not in logs:
            return 1.0
        lag = fmean(between) - logs[instance]
        return math.exp(_STEEPNESS * max(-_LARGEST_LAG, min(lag, _LARGEST_LAG)))


def _place(instance: Instance, longer: int, further: int) -> tuple:
    """Returns a key for the instances whose n is greater by `longer`, and whose d is greater by `further`.

    It holds all their constraints but the GC range, which changes with n.
    """
    filters = instance.max_run, instance.avoid, instance.max_stem
    return instance.n + longer, instance.d + further, instance.rc, instance.metric, filters


def _nearest_in_gc(instance: Instance, others: list[Instance]) -> Instance:
    """Returns the one of `others` whose GC range, as a share of its length, is nearest to the instance's."""
    low, high = instance.gc_min / instance.n, instance.gc_max / instance.n
    return min(
        others, key=lambda other: abs(other.gc_min / other.n - low) + abs(other.gc_max / other.n - high)
    )

"""Orders wells so that every group of them gives all signals.

It is a local search, whose cost is the number of signals that the groups lack. A step takes a group that
lacks some, and makes the best exchange of one of its wells with any other well, unless that raises the cost.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from campaign.operations.plate.colours import Signals

Replace = Callable[[int, Signals], Signals]
"""Called with a well's number and the signals that its group would lack without it. It may give the well
another word, and returns the well's signals afterwards."""

_PATIENCE = 10
"""The steps without a gain after which a word is replaced. Exchanges come first, since they keep the letters
of the whole plate balanced."""
_MOST_IDLE_STEPS = 3000
"""The steps without a gain after which the search gives up. They take about a second."""
_IDLE_STEPS_A_WELL = 10
"""Where no word can be replaced, a few wells have few orders. The search then gives up after so many steps
for each well."""


def arrange(
    signals: Signals, sizes: Sequence[int], random: np.random.Generator, replace: Replace | None = None
) -> NDArray[np.int64] | None:
    """Returns the numbers of the wells in an order in which every group passes, or None if it finds none.

    `signals` has a row for each well. The groups have the given `sizes` and come first, and the other wells
    are spare. The search begins with the wells in their own order. If exchanges stall, it calls `replace`.
    """
    order, held = np.arange(len(signals)), signals.astype(np.float32)
    group_at = np.repeat(np.arange(len(sizes) + 1), [*sizes, len(signals) - sum(sizes)])
    # How many wells of each group give each signal. The spare wells are a last group that never lacks one.
    counts = np.zeros((len(sizes) + 1, signals.shape[1]), np.float32)
    np.add.at(counts, group_at, held)
    counts[-1] += 1
    least, idle = np.inf, 0
    most_idle = _MOST_IDLE_STEPS if replace else min(_MOST_IDLE_STEPS, _IDLE_STEPS_A_WELL * len(signals))

    def put(place: int, new: NDArray[np.generic]) -> None:
        """Gives the well at `place` the signals `new`, and updates the counts of its group."""
        counts[group_at[place]] += new - held[place]
        held[place] = new

    while (lacking := (counts == 0).sum(axis=1)).any():
        least, idle = min(least, lacking.sum()), 0 if lacking.sum() < least else idle + 1
        if idle > most_idle:
            return None
        group = random.choice(np.flatnonzero(lacking))
        members = np.flatnonzero(group_at == group)
        # For each place, the signals that its group would lack if the place were empty.
        at_stake, absent = (counts[group_at] == held).astype(np.float32), 1 - held
        if replace and idle and idle % _PATIENCE == 0:
            place = random.choice(members)
            put(place, replace(int(order[place]), at_stake[place] > 0))
            continue
        rise = (
            at_stake[members] @ absent.T + absent[members] @ at_stake.T - lacking[group] - lacking[group_at]
        )
        rise[:, members] = np.inf
        if rise.min() <= 0:
            member, other = random.choice(np.argwhere(rise == rise.min()))
            place, displaced = members[member], held[other].copy()
            put(other, held[place])
            put(place, displaced)
            order[[place, other]] = order[[other, place]]
    return order

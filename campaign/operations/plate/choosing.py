"""An exhaustive search for compatible wells that can be grouped so that every group gives all signals.

It goes depth first, group by group. While a group lacks a signal, it tries each well that gives the rarest
one. The places that are then still empty can take any compatible wells, and are filled last. Sets of wells
and of signals are integers with a bit for each member.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from campaign.operations.plate.colours import Signals


class GaveUpError(Exception):
    """The search ended before it had found a choice or shown that there is none."""


class _Node(NamedTuple):
    """A partial choice."""

    candidates: int
    """The wells that are compatible with all those chosen."""
    wanted: int
    """How many wells are still to be chosen."""
    groups: tuple[tuple[int, ...], ...] = ()
    """For each group that was begun, the wells chosen for their signals."""
    lacking: int = 0
    """The signals that the last of those groups lacks."""
    tried: int = 0
    """The wells that an earlier branch has tried in that group."""
    fillers: tuple[int, ...] = ()
    """The wells chosen for the empty places."""


def choose(
    conflicts: NDArray[np.bool_],
    signals: Signals,
    sizes: Sequence[int],
    count: int,
    is_over: Callable[[int], bool],
) -> list[int] | None:
    """Returns the numbers of `count` wells, group by group, or None if there is no such choice.

    `conflicts[i, j]` says that wells i and j cannot both be chosen, and is true for i = j. The groups have
    the given `sizes`. Wells with low numbers are tried first.

    Raises GaveUpError once `is_over`, which is called with the number of partial choices seen so far.
    """
    compatible, given, givers = (_as_sets(table) for table in (~conflicts, signals, signals.T))

    def children(node: _Node) -> Iterator[_Node]:
        """Yields the partial choices that are one step on from `node`.

        A step adds a well for a signal that the last group lacks, or else begins the next group, or once all
        groups have their signals adds a filler.
        """
        candidates, wanted, groups, lacking, tried, fillers = node
        if lacking and len(groups[-1]) < sizes[len(groups) - 1]:
            options = (givers[signal] & candidates & ~tried for signal in _members(lacking))
            for well in _members(min(options, key=int.bit_count)):
                grown = (*groups[:-1], (*groups[-1], well))
                yield _Node(candidates & compatible[well], wanted - 1, grown, lacking & ~given[well], tried)
                tried |= 1 << well
        elif not lacking and len(groups) < len(sizes):
            if all((wells & candidates).bit_count() >= len(sizes) - len(groups) for wells in givers):
                yield _Node(candidates, wanted, (*groups, ()), (1 << len(givers)) - 1)
        elif not lacking:
            for well in _members(candidates):
                yield _Node(candidates & compatible[well], wanted - 1, groups, fillers=(*fillers, well))
                candidates ^= 1 << well

    stack, seen = [iter([_Node((1 << len(conflicts)) - 1, count)])], 0
    while stack:
        if is_over(seen := seen + 1):
            raise GaveUpError
        if (node := next(stack[-1], None)) is None:
            stack.pop()
        elif not (node.wanted or node.lacking) and len(node.groups) == len(sizes):
            return _in_order(node, sizes)
        elif _may_hold(node.candidates, node.wanted, compatible):
            stack.append(children(node))
    return None


def _may_hold(candidates: int, wanted: int, compatible: list[int]) -> bool:
    """Returns False if `candidates` surely hold no `wanted` wells that are compatible with each other.

    It splits them into sets of wells that all conflict, of each of which at most one can be chosen.
    """
    if candidates.bit_count() < wanted:
        return False
    for _ in range(wanted):
        if not (rivals := candidates):
            return False
        while rivals:
            lowest = rivals & -rivals
            candidates ^= lowest
            rivals &= ~(compatible[lowest.bit_length() - 1] | lowest)
    return True


def _in_order(node: _Node, sizes: Sequence[int]) -> list[int]:
    """Returns the wells of a complete choice group by group, with the fillers in the empty places."""
    fillers, wells = iter(node.fillers), []
    for group, size in zip(node.groups, sizes, strict=True):
        wells += [*group, *islice(fillers, size - len(group))]
    return [*wells, *fillers]


def _as_sets(table: NDArray[np.bool_]) -> list[int]:
    """Returns each row of `table` as the set of the columns in which it is true."""
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(table, axis=1, bitorder="little")]


def _members(bits: int) -> Iterator[int]:
    """Yields the members of a set, from the lowest."""
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1

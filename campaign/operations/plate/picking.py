"""Picks wells from a kit that can be told apart, and whose groups have the colours."""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from campaign.errors import InputError
from campaign.operations.plate.arranging import arrange
from campaign.operations.plate.choosing import GaveUpError, choose
from campaign.operations.plate.colours import Demand, Signals
from campaign.operations.plate.kit import Kit
from campaign.operations.plate.result import PlateNotFoundError, Well, columns_of
from campaign.operations.verify.verification import Constraints
from solvers.codes.code import Code
from solvers.codes.instance import Instance
from solvers.portfolio.quick.conflicts import Conflicts

_CHOICES_FOR_A_WISH = 50_000
"""The partial choices after which a demand is dropped, unless it is the least. They take about a second."""


class Pick(NamedTuple):
    """A request for `wells` of a `kit`."""

    kit: Kit
    wells: int
    constraints: Constraints
    """What each index has to meet. With a distance, each of the two columns keeps it by itself."""
    mismatches: int
    demands: list[Demand]
    """What the colours should meet, from the best outcome to the least."""
    seconds: float
    seed: int


def pick(request: Pick, notify: Callable[[str], None]) -> tuple[list[Well], Demand]:
    """Returns the chosen wells group by group, and the first of the demands that they could be made to meet.

    Raises InputError if the kit is proved to have no such wells, and PlateNotFoundError if time runs out.
    """
    source, count, deadline = request.kit.source, request.wells, time.thread_time() + request.seconds
    wells = _usable(request, notify)
    conflicts = _conflicts(request, columns_of(wells))
    # Wells with few conflicts are the likeliest to be part of a choice, so they are tried first.
    order = np.argsort(conflicts.sum(axis=1), kind="stable")
    wells, conflicts = [wells[each] for each in order], conflicts[np.ix_(order, order)]
    columns, random = columns_of(wells), np.random.default_rng(request.seed)

    def exhaustive(signals: Signals, sizes: tuple[int, ...], is_wish: bool) -> list[int] | None:
        """Returns the numbers of the wells that `choose` finds, or None if there is no such choice.

        A *wish* is a demand that may be dropped, so with `is_wish` None is also returned after
        `_CHOICES_FOR_A_WISH` partial choices. Any other search raises PlateNotFoundError at the deadline.
        """

        def is_over(seen: int) -> bool:
            return seen > _CHOICES_FOR_A_WISH if is_wish else time.thread_time() > deadline

        try:
            return choose(conflicts, signals, sizes, count, is_over)
        except GaveUpError:
            if is_wish:
                return None
            raise PlateNotFoundError(
                f"{source}: no {count} wells that can be pooled were found in the time; allow more --time, "
                "ask for fewer wells, or give a larger --pool"
            ) from None

    if (compatible := exhaustive(np.zeros((len(wells), 0), np.bool_), (), is_wish=False)) is None:
        distance = request.constraints.distance
        fixes = ["ask for fewer wells", "lower the distance" if distance else "allow fewer --mismatches"]
        raise InputError(
            f"{source}: no {count} of its {len(wells)} wells can be told apart with --mismatches "
            f"{request.mismatches}{f' and keep distance {distance}' if distance else ''}; "
            f"{', '.join(fixes)}, or give a larger kit"
        )
    supply = _extended(compatible, conflicts)
    for demand in request.demands:
        signals = np.hstack([demand.signals(column, read) for read, column in enumerate(columns)])
        # Exchanges within one compatible set suit a large kit, in which the exhaustive search gets lost.
        if (places := arrange(signals[supply], demand.sizes, random)) is not None:
            return [wells[supply[place]] for place in places[:count]], demand
        if chosen := exhaustive(signals, demand.sizes, is_wish=demand != request.demands[-1]):
            return [wells[each] for each in chosen], demand
    raise InputError(
        f"{source}: no {count} compatible wells have the colours for {', '.join(demand.chemistries)} in "
        f"pools of {demand.sizes[0]}; pool more wells together, or give a larger kit"
    )


def _usable(request: Pick, notify: Callable[[str], None]) -> list[Well]:
    """Returns the wells whose indexes meet the constraints. Raises InputError if they are too few."""
    source, wells = request.kit
    is_usable = np.logical_and.reduce(
        [Conflicts(request.constraints.instance(each.n)).usable(each.packed) for each in columns_of(wells)]
    )
    usable = [well for well, passes in zip(wells, is_usable, strict=True) if passes]
    supply = f"{source}: {len(usable)} of its {len(wells)} wells meet the constraints"
    if len(usable) < request.wells:
        cause = supply if len(usable) < len(wells) else f"{source}: it has only {len(wells)} wells"
        fixes = [f"give --wells {len(usable)} or fewer"] * bool(usable)
        fixes += ["loosen a constraint"] * (len(usable) < len(wells)) + ["give a larger kit"]
        raise InputError(f"{cause}, too few for {request.wells}; {', or '.join(fixes)}")
    if len(usable) < len(wells):
        notify(f"note: {supply}")
    return usable


def _conflicts(request: Pick, columns: list[Code]) -> NDArray[np.bool_]:
    """Returns which pairs of wells clash in every index, or are less than the distance apart in any."""
    table = np.ones((len(columns[0]),) * 2, np.bool_)
    for column in columns:
        if (apart := 2 * request.mismatches + 1) <= column.n:
            table &= Conflicts(Instance.of(column.n, apart)).table(column.packed, column.packed)
    for column in columns if request.constraints.distance else []:
        table |= Conflicts(request.constraints.instance(column.n)).table(column.packed, column.packed)
    return table


def _extended(chosen: list[int], conflicts: NDArray[np.bool_]) -> list[int]:
    """Returns the compatible wells `chosen`, followed by each other well that still fits."""
    wells, is_barred = list(chosen), np.asarray(conflicts[chosen].any(axis=0))
    for well in range(len(conflicts)):
        if not is_barred[well]:
            wells.append(well)
            is_barred |= conflicts[well]
    return wells

"""Checks the samples of one lane for collisions and colour balance."""

from dataclasses import dataclass

from campaign.errors import InputError
from campaign.operations.check_pool.collisions import compare, index_distance
from campaign.operations.check_pool.colour import CHEMISTRIES, ColourProblem, colour_problems
from campaign.operations.check_pool.demultiplexing import DEFAULT_MISMATCHES, Expected, Pool
from campaign.wordlists.word_list import shorten

MAX_LANE_SAMPLES = 30_000
"""Every pair in a lane is compared, which takes a few seconds at this size."""
# Equal indexes can give millions of collisions, so the rest of a lane's are only counted.
_LISTED = 10_000


@dataclass(frozen=True)
class Collision:
    """Two samples of a lane that the demultiplexer cannot tell apart.

    Attributes
    ----------
    names : tuple of str
        The two samples, in the order of the sheet.
    distances : tuple of int
        For each index that is read of both, the number of compared cycles in which they differ.
    message : str
        A sentence that gives the samples, their indexes and their lines.

    Examples
    --------
    >>> import campaign
    >>> (collision,) = campaign.check_pool({"liver": "ACGTTGCA", "lung": "ACGTTGCT"}).lanes[0].collisions
    >>> collision.names, collision.distances
    (('liver', 'lung'), (1,))
    """

    names: tuple[str, str]
    distances: tuple[int, ...]
    message: str


@dataclass(frozen=True)
class Lane:
    """The verdict on the samples of one lane.

    Attributes
    ----------
    lane : str or None
        The number of the lane, as text. None if the files name no lane.
    samples : int
        How many samples it holds.
    safe_mismatches : int or None
        The most mismatches that every index may allow with no collision. None if two samples are alike.
    collisions : tuple of Collision
        The first 10,000 pairs that collide.
    colour_problems : tuple of ColourProblem
        The errors and warnings of colour balance. There are none unless a chemistry was given.
    collision_count : int
        How many pairs collide in all.
    least_distances : tuple of int or None
        For each index by itself, the least distance between two samples. None if fewer than two have it.
    mismatches : tuple of int
        The mismatches allowed in the first and the second index. Where samples differ, the most of any.
    valid : bool
        True if there is neither a collision nor a colour error.

    Examples
    --------
    >>> import campaign
    >>> (lane,) = campaign.check_pool(["ACGTTGCA", "GGATCCTA", "CTCAGAGT"]).lanes
    >>> lane.samples, lane.least_distances, lane.safe_mismatches, lane.valid
    (3, (6,), 2, True)
    """

    lane: str | None
    samples: int
    safe_mismatches: int | None
    collisions: tuple[Collision, ...]
    colour_problems: tuple[ColourProblem, ...]
    collision_count: int
    least_distances: tuple[int | None, ...]
    mismatches: tuple[int, int] = (DEFAULT_MISMATCHES, DEFAULT_MISMATCHES)

    @property
    def valid(self) -> bool:
        return not self.collisions and all(each.severity != "error" for each in self.colour_problems)


def check_lanes(pools: dict[str | None, Pool], chemistry: str | None) -> tuple[Lane, ...]:
    """Returns the verdict on each lane of `pools`. Colours are checked only if a `chemistry` is named.

    Raises InputError if a lane has more than MAX_LANE_SAMPLES samples.
    """
    if (largest := max(len(each.samples) for each in pools.values())) > MAX_LANE_SAMPLES:
        raise InputError(
            f"a lane has {largest:,} samples, and the limit is {MAX_LANE_SAMPLES:,}; "
            "check so long a list of one index with `campaign verify`"
        )
    return tuple(_check_lane(lane, pool, chemistry) for lane, pool in pools.items())


def _check_lane(lane: str | None, pool: Pool, chemistry: str | None) -> Lane:
    samples = pool.samples
    reads = [[each.reads[read] for each in samples] for read in range(2)]
    reads = reads if any(reads[1]) else reads[:1]
    allowed = [[each.mismatches[read] for each in samples] for read in range(2)]
    first_row: dict[str, int] = {}
    owners = [
        first_row.setdefault(each.sample.name, row) if each.sample.linked else row
        for row, each in enumerate(samples)
    ]
    found = compare(reads, allowed, _LISTED, pool.strict, owners)
    if found.separation is None:
        # A sample that is alone in its lane may be misread in every letter.
        safe: int | None = max(map(len, samples[0].reads))
    else:
        safe = (found.separation - 1) // 2 if found.separation else None
    names = [each.sample.name for each in samples]
    problems = [
        problem
        for read, indexes in enumerate(reads if chemistry else [], 1)
        for problem in colour_problems(read, indexes, names, CHEMISTRIES[str(chemistry)])
    ]
    collisions = tuple(_collision(samples[first], samples[second]) for first, second in found.first)
    most = max(allowed[0]), max(allowed[1])
    return Lane(
        lane, len(set(owners)), safe, collisions, tuple(problems), found.total, tuple(found.least), most
    )


def _collision(first: Expected, second: Expected) -> Collision:
    """Returns the record of two samples that collide, with their distances and a message for the user."""
    pair = first.sample, second.sample
    dual = any(each.indexes[1] for each in pair)
    distances, reasons = [], []
    for read, (one, other) in enumerate(zip(first.reads, second.reads, strict=True)):
        if not one or not other:
            continue
        distances.append(index_distance(one, other))
        shared = sum("N" not in letters for letters in zip(one, other, strict=False))
        written = max(len(each.indexes[read].replace("N", "")) for each in pair)
        cut = (first.reads[read], second.reads[read]) != tuple(each.indexes[read] for each in pair)
        reasons.append(
            f"distance {distances[-1]}"
            + f" in index {read + 1}" * dual
            + f" over the {shared} letters they share" * (shared < written)
            + f" (read as {one} and {other})" * cut
        )
    both = " and ".join(
        f"{shorten(each.name)} ({'+'.join(filter(None, each.indexes)) or 'no index'}, {each.place})"
        for each in pair
    )
    message = f"{both} collide: {', '.join(reasons) or 'they have no index to compare'}"
    return Collision((pair[0].name, pair[1].name), tuple(distances), message)

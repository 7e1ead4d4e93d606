"""Checks the samples of each lane for collisions and colour balance."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, cast

from campaign.errors import InputError
from campaign.operations.check_pool.collisions import compare, index_distance
from campaign.operations.check_pool.colour import CHEMISTRIES, ColourProblem, colour_problems
from campaign.wordlists.opening import ReadingOptions, Words, inputs_of
from campaign.wordlists.samples import MAX_SAMPLES, Sample, read_samples
from campaign.wordlists.word_list import shorten

MAX_LANE_SAMPLES = 30_000
"""Every pair in a lane is compared, which takes a few seconds at this size."""
# Equal indexes can give millions of collisions, so the rest of a lane's are only counted.
_LISTED = 10_000
_MISMATCHES = re.compile(r"(\d{1,2})(?:\s*,\s*(\d{1,2}))?")
_COMPLEMENT = str.maketrans("ACGT", "TGCA")

Samples = Words | Iterable[os.PathLike[str]] | Iterable[tuple[str, str]] | Mapping[str, tuple[str, str]]
"""A word list in any form, in which two indexes may also be given as a pair."""


@dataclass(frozen=True)
class Collision:
    """Two samples that cannot be told apart. `distances` has an entry for each index that both have."""

    names: tuple[str, str]
    distances: tuple[int, ...]
    message: str


@dataclass(frozen=True)
class Lane:
    """The verdict on one lane, which is None if the samples name none.

    `safe_mismatches` is the most that every index may allow, or None if two samples are alike. `collisions`
    lists the first of `collision_count`. `least_distances` has an entry for each index by itself.
    """

    lane: str | None
    samples: int
    safe_mismatches: int | None
    collisions: tuple[Collision, ...]
    colour_problems: tuple[ColourProblem, ...]
    collision_count: int
    least_distances: tuple[int | None, ...]

    @property
    def valid(self) -> bool:
        return not self.collisions and all(each.severity != "error" for each in self.colour_problems)


@dataclass(frozen=True)
class PoolCheck:
    """Whether the samples of every lane can be told apart. `columns` are those that were read as indexes."""

    valid: bool
    lanes: tuple[Lane, ...]
    mismatches: tuple[int, int]
    chemistry: str | None
    columns: tuple[str, ...]
    notes: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        """The object that `campaign check-pool --format json` prints."""
        return asdict(
            self, dict_factory=lambda items: {k: list(v) if isinstance(v, tuple) else v for k, v in items}
        )


def check_pool(
    samples: Samples,
    *more: Samples,
    mismatches: int | tuple[int, int] | str = 1,
    chemistry: str | None = None,
    i5: str = "forward",
    column: str | int | None = None,
    digits: str | None = None,
    sheet: str | None = None,
    section: str | None = None,
    positions: str | tuple[int, int] | None = None,
) -> PoolCheck:
    """Checks the samples of one sequencing run: files, indexes, or a mapping from names to indexes.

    Two indexes clash if they differ in at most twice the `mismatches` allowed, and two samples of a lane
    collide if all the indexes that both have clash. Input that cannot be read raises a ValueError.
    """
    allowed = _parse_mismatches(mismatches)
    if chemistry is not None and chemistry not in CHEMISTRIES:
        raise InputError(f"there is no chemistry {chemistry!r}; choose from {', '.join(CHEMISTRIES)}")
    if i5 not in ("forward", "reverse"):
        raise InputError(f"--i5 {i5!r} is not a direction; choose forward or reverse")
    options = ReadingOptions(None if column is None else str(column), digits, sheet, section, positions)
    read = read_samples(inputs_of(cast(list[Words], [samples, *more])), options)
    pooled = [_reversed_i5(each) for each in read.samples] if i5 == "reverse" else read.samples
    lanes = tuple(_check_lane(lane, own, allowed, chemistry) for lane, own in _by_lane(pooled).items())
    notes = read.notes + ["did not compare the Ns"] * any("N" in "".join(each.indexes) for each in pooled)
    if lanes[0].lane is not None and (everywhere := sum(not each.lanes for each in pooled)):
        notes.append(f"put the samples that name no lane, {everywhere} of them, in every lane")
    return PoolCheck(
        all(lane.valid for lane in lanes), lanes, allowed, chemistry, tuple(read.columns), tuple(notes)
    )


def _parse_mismatches(mismatches: int | tuple[int, int] | str) -> tuple[int, int]:
    text = ",".join(map(str, mismatches)) if isinstance(mismatches, tuple | list) else str(mismatches)
    if (match := _MISMATCHES.fullmatch(text.strip())) is None:
        raise InputError(
            f"--mismatches {shorten(text)!r} is not a count; give one such as 1, or one for each index, "
            "as in 1,0"
        )
    return int(match[1]), int(match[2] or match[1])


def _reversed_i5(sample: Sample) -> Sample:
    return sample._replace(indexes=(sample.indexes[0], sample.indexes[1][::-1].translate(_COMPLEMENT)))


def _by_lane(samples: list[Sample]) -> dict[str | None, list[Sample]]:
    named = sorted({lane for each in samples for lane in each.lanes}, key=int)
    lanes: dict[str | None, list[Sample]] = {lane: [] for lane in named} or {None: []}
    if sum(len(each.lanes or lanes) for each in samples) > MAX_SAMPLES:
        raise InputError(
            f"the lanes hold more than {MAX_SAMPLES:,} samples, the limit for a pool; check fewer at a time"
        )
    for each in samples:
        for lane in each.lanes or lanes:
            lanes[lane].append(each)
    if (largest := max(map(len, lanes.values()))) > MAX_LANE_SAMPLES:
        raise InputError(
            f"a lane has {largest:,} samples, and the limit is {MAX_LANE_SAMPLES:,}; "
            "check so long a list of one index with `campaign verify`"
        )
    return lanes


def _check_lane(
    lane: str | None, samples: list[Sample], allowed: Sequence[int], chemistry: str | None
) -> Lane:
    reads = [[each.indexes[read] for each in samples] for read in range(2)]
    reads = reads if any(reads[1]) else reads[:1]
    found = compare(reads, allowed, _LISTED)
    if found.separation is None:
        # A sample that is alone in its lane may be misread in every letter.
        safe: int | None = max(map(len, samples[0].indexes))
    else:
        safe = (found.separation - 1) // 2 if found.separation else None
    names = [each.name for each in samples]
    problems = [
        problem
        for read, indexes in enumerate(reads if chemistry else [], 1)
        for problem in colour_problems(read, indexes, names, CHEMISTRIES[str(chemistry)])
    ]
    collisions = tuple(_collision(samples[first], samples[second]) for first, second in found.first)
    return Lane(lane, len(samples), safe, collisions, tuple(problems), found.total, tuple(found.least))


def _collision(first: Sample, second: Sample) -> Collision:
    shared = [
        (read, a, b)
        for read, (a, b) in enumerate(zip(first.indexes, second.indexes, strict=True), 1)
        if a and b
    ]
    distances = tuple(index_distance(a, b) for _, a, b in shared)
    dual = any(each.indexes[1] for each in (first, second))
    reasons = [
        f"distance {distance}"
        + f" in index {read}" * dual
        + f" over the {min(len(a), len(b))} letters they share" * (len(a) != len(b))
        for distance, (read, a, b) in zip(distances, shared, strict=True)
    ]
    both = " and ".join(
        f"{shorten(each.name)} ({'+'.join(filter(None, each.indexes)) or 'no index'}, {each.place})"
        for each in (first, second)
    )
    message = f"{both} collide: {', '.join(reasons) or 'they have no index to compare'}"
    return Collision((first.name, second.name), distances, message)

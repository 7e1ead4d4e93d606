"""Other ways to understand a run. A pool is called valid only if it is valid in each of them as well.

Most sheets that leave something open are valid either way, and then nobody is asked.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from campaign.operations.check_pool.demultiplexing import Reading
from campaign.operations.check_pool.hinted import hinted_readings
from campaign.operations.check_pool.orientation import Orientation
from campaign.wordlists import headings
from campaign.wordlists.sample_sheet import Sample, SampleSheet, split_index
from campaign.wordlists.settings.hints import topic_that_settles
from campaign.wordlists.settings.values import Overrides, Setting, ignore_option
from campaign.wordlists.settings.vocabulary import Kind, Topic
from campaign.wordlists.word_list import shorten

# Two indexes of 8, 10 or 12 letters, the usual lengths, give these when they are joined.
_JOINED_LENGTHS = (16, 20, 24)
_SECOND_CYCLES = "Index2Cycles"


class Weight(Enum):
    """What follows if the other reading gives another verdict."""

    NOTE = auto()
    """A valid pool gets a note if samples collide in the other reading."""
    COLLISIONS = auto()
    """A valid pool stops the command if samples collide in the other reading."""
    VALIDITY = auto()
    """A valid pool stops the command if the other reading is not valid, for its colours too."""
    EITHER_WAY = auto()
    """Neither reading is the likelier one, so the command stops unless they agree."""


class Doubt(NamedTuple):
    """Another `reading` of the run, with the `weight` that a different verdict under it would have.

    `message` says what the sheets leave open, and how the user can settle it.
    """

    reading: Reading
    weight: Weight
    message: str


def doubts_about(
    reading: Reading, orientations: Sequence[Orientation], overrides: Overrides, may_be_joined: bool
) -> Iterator[Doubt]:
    """Yields the other readings that the sheets leave possible, beside the `reading` that gave the verdict.

    They are not checked here, and some may come to the same as `reading`. `orientations` has an entry for
    each sheet. `may_be_joined` is false if the user has said how long the first index is.
    """
    yield from _other_orientation(reading, orientations)
    yield from _other_fit(reading)
    yield from _unread_second_index(reading, overrides)
    yield from _merged_lanes(reading)
    yield from _hints(reading)
    for number, sheet in enumerate(reading.sheets):

        def with_samples(samples: list[Sample], number: int = number) -> Reading:
            sheets = list(reading.sheets)
            sheets[number] = sheets[number]._replace(samples=samples)
            return reading._replace(sheets=sheets)

        yield from _marked_names(sheet, with_samples)
        yield from _lanes_written_once(sheet, with_samples)
        if sheet.may_be_swapped and _has_settings(reading):
            yield _swapped_indexes(sheet, with_samples)
        if may_be_joined:
            yield from _joined_indexes(sheet, with_samples)


def _settings(reading: Reading, kind: Kind) -> list[Setting]:
    """Returns all the sheets' settings of this `kind`: those of the run, and then those of single samples."""
    of_run = (each for sheet in reading.sheets for each in sheet.settings)
    of_samples = (each for sheet in reading.sheets for sample in sheet.samples for each in sample.settings)
    return [each for each in (*of_run, *of_samples) if each.kind is kind]


def _has_settings(reading: Reading) -> bool:
    """Returns whether any sheet or sample has a setting, which could treat the two indexes differently."""
    return any(sheet.settings or any(each.settings for each in sheet.samples) for sheet in reading.sheets)


def _other_orientation(reading: Reading, orientations: Sequence[Orientation]) -> Iterator[Doubt]:
    """Yields readings with the i5s read the other way round, for each sheet whose settings speak of that.

    Even where the instrument is known, the makers do not say how i5s of unequal lengths are lined up.
    """
    for number, (_, basis, settled) in enumerate(orientations):
        if basis is None:
            continue
        message = (
            f"{basis.place}: {shorten(basis.name)} does not settle how the i5s are read, and the verdict "
            "depends on it; give --i5 forward if they are read as written, or else --i5 reverse"
        )
        weight = Weight.COLLISIONS if settled else Weight.EITHER_WAY
        yield Doubt(reading._replace(reversed_i5=[not each for each in reading.reversed_i5]), weight, message)
        if len(orientations) > 1 and not settled:
            one_turned = [each != (other == number) for other, each in enumerate(reading.reversed_i5)]
            yield Doubt(reading._replace(reversed_i5=one_turned), Weight.COLLISIONS, message)


def _other_fit(reading: Reading) -> Iterator[Doubt]:
    """Yields the reading in which the indexes are fitted to their masks the other way, if there is a mask."""
    for mask in _settings(reading, Kind.MASK)[:1]:
        yield Doubt(
            reading._replace(other_fit=True),
            Weight.COLLISIONS,
            f"{mask.place}: {shorten(mask.name)} does not fit the length of the indexes, and whether samples "
            "collide depends on which letters count; write only the letters that are compared and give the "
            f"mask in numbers, or give {ignore_option(mask.name)}",
        )


def _unread_second_index(reading: Reading, overrides: Overrides) -> Iterator[Doubt]:
    """Yields the reading in which no second index is read, if the sheets give cycles for the first alone.

    A version 2 sheet leaves out Index2Cycles if the run makes no second index read.
    """
    cycles = _settings(reading, Kind.CYCLES)
    first = next((each for each in cycles if headings.squashed(each.name) == "index1cycles"), None)
    if first is None or any(each.read == 1 for each in cycles) or overrides.ignores(_SECOND_CYCLES):
        return
    unread = first._replace(read=1, value=0)
    yield Doubt(
        reading._replace(
            sheets=[each._replace(settings=[*each.settings, unread]) for each in reading.sheets]
        ),
        Weight.COLLISIONS,
        f"{first.place}: the sheet gives {first.name} but no {_SECOND_CYCLES}, and samples collide unless "
        f"their second index is read; add {_SECOND_CYCLES}, or give "
        f"{ignore_option(_SECOND_CYCLES)} if it is read",
    )


def _merged_lanes(reading: Reading) -> Iterator[Doubt]:
    """Yields the reading in which all samples share one lane, if a setting merges the lanes.

    NoLaneSplitting joins the output of all lanes, and is meant for lanes that hold the same samples.
    """
    merging = next((each for each in _settings(reading, Kind.MERGED_LANES) if each.value), None)
    if merging is None:
        return

    def in_one_lane(sheet: SampleSheet) -> SampleSheet:
        once = {(each.name, each.indexes): each._replace(lanes=()) for each in sheet.samples}
        return sheet._replace(samples=list(once.values()))

    yield Doubt(
        reading._replace(sheets=list(map(in_one_lane, reading.sheets))),
        Weight.COLLISIONS,
        f"{merging.place}: {merging.name} joins the lanes, but some samples differ only by their lane; turn "
        f"it off, or give {ignore_option(merging.name)} if each lane is still demultiplexed by itself",
    )


def _hints(reading: Reading) -> Iterator[Doubt]:
    """Yields a reading for each way in which the sheets' hints, their comments and notes, could hold.

    A hint on mismatches is as likely to hold as the default is. So it also stops the command if it would make
    an invalid pool valid.
    """
    options = {
        Topic.MISMATCHES: "--mismatches M to say what is allowed, or ",
        Topic.ORIENTATION: "--i5 forward or reverse to say how the i5s are read, or ",
        None: "",
    }
    for hint, other in hinted_readings(reading):
        yield Doubt(
            other,
            Weight.EITHER_WAY if hint.kind is Kind.MISMATCHES else Weight.VALIDITY,
            f"{hint.place}: {shorten(hint.text)!r} may say how the indexes are read, and the verdict depends "
            f"on it; write it as a setting if it holds, or give {options[topic_that_settles(hint)]}"
            f"{ignore_option(hint.name)} if it does not",
        )


def _marked_names(sheet: SampleSheet, with_samples: Callable[[list[Sample]], Reading]) -> Iterator[Doubt]:
    """Yields the reading in which the lines that were taken for comments, but could be samples, are samples.

    Here and below, `with_samples` returns the run's reading with the given samples in place of those of
    `sheet`.
    """
    for marked in sheet.marked[:1]:
        yield Doubt(
            with_samples(sheet.samples + sheet.marked),
            Weight.VALIDITY,
            f"{marked.place}: {shorten(marked.name)} could be a comment or a sample, and the pool is not "
            "valid with such lines as samples; put the name in quotes if it is a sample, or else put a space "
            f"after the mark or give {ignore_option(marked.name)}",
        )


def _lanes_written_once(
    sheet: SampleSheet, with_samples: Callable[[list[Sample]], Reading]
) -> Iterator[Doubt]:
    """Yields the reading in which a blank lane means the lane above, if the sheet looks like merged cells.

    A merged cell that was saved as CSV gives its lane in its first row, and leaves the others empty. So the
    first sample must name a lane, and there must be at least two lanes, each named only once.
    """
    named = Counter(each.lanes for each in sheet.samples if each.lanes)
    if len(named) < 2 or max(named.values()) > 1 or not sheet.samples[0].lanes:
        return
    filled: list[Sample] = []
    for each in sheet.samples:
        filled.append(each._replace(lanes=filled[-1].lanes) if each.lane_is_blank else each)
    for blank in [each for each in sheet.samples if each.lane_is_blank][:1]:
        yield Doubt(
            with_samples(filled),
            Weight.VALIDITY,
            f"{blank.place}: {shorten(blank.name)} has no lane, and the pool is not valid if that means the "
            "lane above; write its lane, or all for every lane, or give --ignore Lane to check all as "
            "one lane",
        )


def _swapped_indexes(sheet: SampleSheet, with_samples: Callable[[list[Sample]], Reading]) -> Doubt:
    """Returns the reading in which the sheet's two columns of indexes change places.

    In many amplicon libraries the forward primer carries the i5.
    """
    swapped = [each._replace(indexes=(each.indexes[1], each.indexes[0])) for each in sheet.samples]
    return Doubt(
        with_samples(swapped),
        Weight.EITHER_WAY,
        f"{sheet.source}: the headings {' and '.join(map(shorten, sheet.columns))} do not say which is the "
        "i7, and the verdict depends on it; name the i7 and then the i5 with --column FIRST,SECOND",
    )


def _joined_indexes(sheet: SampleSheet, with_samples: Callable[[list[Sample]], Reading]) -> Iterator[Doubt]:
    """Yields the reading in which a long single index is an i7 and an i5 of equal lengths, if it could be.

    Two joined indexes allow their mismatches each, and so collide sooner than one long index does.
    """
    lengths = {len(each.indexes[0]) for each in sheet.samples if not each.indexes[1]} & set(_JOINED_LENGTHS)
    is_one_index = any(headings.index_read(each) is not None or each == "word" for each in sheet.columns)
    if not lengths or is_one_index or any(each.kind in (Kind.CYCLES, Kind.MASK) for each in sheet.settings):
        return
    length = min(lengths)
    halves = [
        split_index(each, len(each.indexes[0]) // 2) if len(each.indexes[0]) in lengths else each
        for each in sheet.samples
    ]
    # A bare list or a FASTA file is more likely a set of long barcodes than a sheet of samples.
    yield Doubt(
        with_samples(halves),
        Weight.COLLISIONS if sheet.columns else Weight.NOTE,
        f"{sheet.source}: each index of {length} letters could be an i7 and an i5 joined, and then samples "
        f"collide; give --split {length // 2} if it is, or --split {length} if it is one index",
    )

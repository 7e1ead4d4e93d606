"""A sample sheet as it was read, and the steps that turn its rows into whole samples."""

from collections import Counter
from typing import NamedTuple

from campaign.errors import InputError
from campaign.wordlists.headings import squashed
from campaign.wordlists.settings.values import Setting, ignore_option
from campaign.wordlists.word_list import shorten

_CATCH_ALL_NAMES = ("undetermined", "unmatched", "unassigned")


class Sample(NamedTuple):
    """One sample of a sheet.

    - `indexes` are the first and the second index, on the strand that is written. Either may be empty.
    - `lanes` are those that it is in. An empty tuple means every lane.
    - `place` is its line, with the file if there are several.
    - `settings` are those of this sample alone.
    - `linked` says that rows with the same name are one sample with several pairs of indexes.
    - `lane_is_blank` says that the sheet has a column of lanes, and nothing in it for this sample.
    - `hints` are the settings that a note in its row may mean.
    """

    name: str
    indexes: tuple[str, str]
    lanes: tuple[str, ...]
    place: str
    settings: tuple[Setting, ...] = ()
    linked: bool = False
    lane_is_blank: bool = False
    hints: tuple[Setting, ...] = ()


class SampleSheet(NamedTuple):
    """What one file holds. `settings` are those of the run and its lanes.

    `columns` are the headings or numbers of those that were read as indexes. `marked` are the samples of the
    lines that were taken for comments, although their mark may be part of a name. `hints` are the settings
    that its comments and other free text may mean. With `may_be_swapped`, the headings leave it open which
    of the two columns is the first index.
    """

    source: str
    samples: list[Sample]
    settings: list[Setting]
    columns: list[str]
    notes: list[str]
    marked: list[Sample]
    hints: tuple[Setting, ...] = ()
    may_be_swapped: bool = False


def split_index(sample: Sample, length: int) -> Sample:
    """Cuts a joined index into an i7 of that length and an i5. A sample with both is unchanged."""
    first, second = sample.indexes
    return sample if second else sample._replace(indexes=(first[:length], first[length:]))


def paired_by_name(rows: list[Sample], heading: str) -> list[Sample]:
    """Joins the two rows of each sample, in a table whose column `heading` says which index a row gives."""
    if not any(each.indexes[1] for each in rows):
        return rows
    by_name: dict[tuple[str, tuple[str, ...]], list[Sample]] = {}
    for each in rows:
        by_name.setdefault((each.name, each.lanes), []).append(each)
    samples = []
    for own in by_name.values():
        first, *others = sorted(own, key=lambda each: bool(each.indexes[1]))
        if len(others) != 1 or first.indexes[1] or not others[0].indexes[1]:
            raise InputError(
                f"{first.place}: {shorten(first.name)} does not have one first and one second index, so it "
                "is not clear which go together; list the samples with two columns, index and index2, or "
                f"give {ignore_option(heading)} to check all the indexes as one list"
            )
        if {each[:3] for each in first.settings} != {each[:3] for each in others[0].settings}:
            raise InputError(
                f"{first.place}: the two rows of {shorten(first.name)} have different settings; "
                "list the sample in one row, with two columns, index and index2"
            )
        samples.append(first._replace(indexes=(first.indexes[0], others[0].indexes[1])))
    return samples


def without_catch_all(samples: list[Sample]) -> tuple[list[Sample], list[str]]:
    """Leaves out a row that only names the reads which match no sample, and gives a note for it.

    Such a row has the single letter N for each index, or only Ns and a name such as Undetermined. Any other
    row of Ns is a sample whose index is not known, and so is a second such row in a lane.
    """
    rows = [each for each in samples if _is_catch_all(each)]
    in_lane = Counter(lane for each in rows for lane in each.lanes)
    alone = [each for each in rows if max(map(in_lane.__getitem__, each.lanes), default=len(rows)) == 1]
    if not alone or len(alone) == len(samples):
        return samples, []
    notes = [
        f"left out {shorten(each.name)} ({each.place}), whose N catches the unmatched reads" for each in alone
    ]
    return [each for each in samples if each not in alone], notes


def _is_catch_all(sample: Sample) -> bool:
    if set("".join(sample.indexes)) != {"N"}:
        return False
    return max(map(len, sample.indexes)) == 1 or squashed(sample.name) in _CATCH_ALL_NAMES

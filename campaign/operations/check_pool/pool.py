"""Reads the samples of a run, applies the settings of their sheets, and gives the verdict."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, cast

from campaign.errors import InputError
from campaign.operations.check_pool.colour import CHEMISTRIES
from campaign.operations.check_pool.demultiplexing import Pool, Reading, pools_of
from campaign.operations.check_pool.doubts import Doubt, Weight, doubts_about
from campaign.operations.check_pool.lanes import MAX_LANE_SAMPLES, Collision, Lane, check_lanes
from campaign.operations.check_pool.orientation import Orientation, orientations
from campaign.wordlists.opening import ReadingOptions, Words, inputs_of
from campaign.wordlists.sample_sheet import SampleSheet
from campaign.wordlists.samples import read_samples
from campaign.wordlists.settings.values import Overrides
from campaign.wordlists.settings.vocabulary import Kind, Topic
from campaign.wordlists.word_list import shorten

__all__ = ["MAX_LANE_SAMPLES", "Collision", "Lane", "PoolCheck", "Samples", "check_pool"]

_MISMATCHES = re.compile(r"(\d{1,2})(?:\s*,\s*(\d{1,2}))?")
# The other kinds only help to settle the orientation, which is reported by itself.
_REPORTED = (Kind.MISMATCHES, Kind.CYCLES, Kind.MASK, Kind.STRICT_LANES)

Samples = Words | Iterable[os.PathLike[str]] | Iterable[tuple[str, str]] | Mapping[str, tuple[str, str]]
"""A word list in any form, in which two indexes may also be given as a pair."""


@dataclass(frozen=True)
class PoolCheck:
    """Whether the samples of every lane of a run can be told apart.

    Attributes
    ----------
    valid : bool
        True if no lane has a collision or a colour error.
    lanes : tuple of Lane
        The verdict on each lane, in order of their numbers.
    mismatches : tuple of int
        The mismatches allowed in the first and the second index. Where lanes or samples differ, the most.
    chemistry : str or None
        The chemistry for which colour balance was checked, if any.
    columns : tuple of str
        The headings or numbers of the columns that were read as indexes.
    notes : tuple of str
        Remarks on how the files were read.
    settings : tuple of str
        The sheets' own settings that were applied, such as "Index1Cycles 8".
    uniform_mismatches : bool
        False if some lanes or samples allow fewer mismatches than `mismatches`.

    Examples
    --------
    >>> import campaign
    >>> pool = campaign.check_pool(["ACGTTGCA", "ACGTTGCT"], mismatches=0)
    >>> pool.valid, pool.mismatches, pool.to_json()["lanes"][0]["least_distances"]
    (True, (0, 0), [1])
    """

    valid: bool
    lanes: tuple[Lane, ...]
    mismatches: tuple[int, int]
    chemistry: str | None
    columns: tuple[str, ...]
    notes: tuple[str, ...]
    settings: tuple[str, ...] = ()
    uniform_mismatches: bool = True

    def to_json(self) -> dict[str, Any]:
        """The object that `campaign check-pool --format json` prints."""
        return asdict(
            self, dict_factory=lambda items: {k: list(v) if isinstance(v, tuple) else v for k, v in items}
        )


def check_pool(
    samples: Samples,
    *more: Samples,
    mismatches: int | tuple[int, int] | str | None = None,
    chemistry: str | None = None,
    i5: str | None = None,
    split: int | None = None,
    ignore: str | Iterable[str] = (),
    column: str | int | None = None,
    digits: str | None = None,
    sheet: str | None = None,
    section: str | None = None,
    positions: str | tuple[int, int] | None = None,
) -> PoolCheck:
    r"""Checks that the samples of one sequencing run can be told apart by their indexes.

    Two indexes clash if one read could be within the allowed mismatches of both. Two samples of a lane
    collide if all the indexes that both have clash. A sheet's own settings for cycles, masks, mismatches and
    orientation are applied. Anything else in it that could change the verdict raises an error.

    Parameters
    ----------
    samples : path, list or mapping
        A sample sheet or word list (`-` is standard input), a list of indexes, or a mapping from names to
        indexes. A sample's two indexes are a pair, or are joined by `+`.
    *more : path, list or mapping
        Further samples of the same run.
    mismatches : int, pair of int or str, optional
        What the demultiplexer allows in each index, or in the first and the second, as in `(1, 0)` or
        "1,0". It replaces the sheet's own settings. Without either, 1 is allowed.
    chemistry : {"four-channel", "two-channel", "xleap", "one-channel"}, optional
        Also checks that each cycle has the colours that this chemistry needs.
    i5 : {"forward", "reverse"}, optional
        Whether the second index is read as written or as its reverse complement. By default it is read as
        the sheet says, or else as written.
    split : int, optional
        A joined index is an i7 of this many letters, and then the i5.
    ignore : str or list of str, optional
        The names of settings, columns, sections or sheets that do not bear on the verdict.
    column : str or int, optional
        The heading or number of the column of indexes, two of them as in "i7,i5", or "all" if each cell is
        a sample.
    digits : str, optional
        The letters that 0, 1, 2 and 3 stand for, such as "ACGT", if the indexes are in digits.
    sheet : str, optional
        The sheet of an Excel workbook that lists the samples.
    section : str, optional
        The section that lists the samples, in a file of several, or "all".
    positions : str or pair of int, optional
        The letters of a longer oligo that are the index, counted from 1, such as "19-26".

    Returns
    -------
    PoolCheck
        The verdict, with the collisions and colour problems of each lane. A pool that is not valid is a
        result, and not an error.

    Raises
    ------
    InputError
        A ValueError, if a file cannot be read, an option is wrong, or the verdict depends on something that
        the file leaves open. The message names the option that settles it.

    Examples
    --------
    These two indexes differ only in their last four letters, and the run stops after six.

    >>> import campaign
    >>> from pathlib import Path
    >>> text = "[Reads]\nIndex1Cycles,6\n[Data]\nSample_ID,index\ns1,ACGTTGCAGT\ns2,ACGTTGTCAG\n"
    >>> _ = Path("SampleSheet.csv").write_text(text)
    >>> pool = campaign.check_pool("SampleSheet.csv")
    >>> pool.valid, pool.settings, pool.lanes[0].collisions[0].names
    (False, ('Index1Cycles 6',), ('s1', 's2'))
    >>> campaign.check_pool("SampleSheet.csv", ignore="Index1Cycles").valid
    True
    """
    allowed = None if mismatches is None else _parse_mismatches(mismatches)
    _check_options(chemistry, i5, split)
    decided = [Topic.MISMATCHES] * (allowed is not None) + [Topic.ORIENTATION] * (i5 is not None)
    overrides = Overrides([ignore] if isinstance(ignore, str) else list(map(str, ignore)), decided)
    options = ReadingOptions(None if column is None else str(column), digits, sheet, section, positions)
    sheets = read_samples(inputs_of(cast(list[Words], [samples, *more])), options, overrides, split)

    directions = orientations(sheets, i5)
    reading = Reading(sheets, [each.reverse for each in directions], allowed)
    pools = pools_of(reading)
    lanes = check_lanes(pools, chemistry)
    valid = all(lane.valid for lane in lanes)
    doubts = doubts_about(reading, directions, overrides, may_be_joined=split is None)
    notes = _reading_notes(sheets) + _settle(doubts, pools, valid, chemistry)
    notes += [f"--ignore {name} names nothing that would have been applied" for name in overrides.unmet()]

    used = range(max(len(lane.least_distances) for lane in lanes))
    tolerances = {
        (read, each.mismatches[read]) for pool in pools.values() for each in pool.samples for read in used
    }
    return PoolCheck(
        valid,
        lanes,
        (max(lane.mismatches[0] for lane in lanes), max(lane.mismatches[1] for lane in lanes)),
        chemistry,
        tuple(dict.fromkeys(name for each in sheets for name in each.columns)),
        tuple(notes),
        _applied_settings(sheets, directions),
        uniform_mismatches=len(tolerances) == len(used),
    )


def _parse_mismatches(mismatches: int | tuple[int, int] | str) -> tuple[int, int]:
    """Returns the mismatches allowed in the first and the second index. A single number holds for both.

    Raises InputError unless one or two counts are given.
    """
    text = ",".join(map(str, mismatches)) if isinstance(mismatches, tuple | list) else str(mismatches)
    if (match := _MISMATCHES.fullmatch(text.strip())) is None:
        raise InputError(
            f"--mismatches {shorten(text)!r} is not a count; give one such as 1, or one for each index, "
            "as in 1,0"
        )
    return int(match[1]), int(match[2] or match[1])


def _check_options(chemistry: str | None, i5: str | None, split: int | None) -> None:
    if chemistry is not None and chemistry not in CHEMISTRIES:
        raise InputError(f"there is no chemistry {chemistry!r}; choose from {', '.join(CHEMISTRIES)}")
    if i5 not in (None, "forward", "reverse"):
        raise InputError(f"--i5 {i5!r} is not a direction; choose forward or reverse")
    if split is not None and (not isinstance(split, int) or split < 1):
        raise InputError(
            f"--split {split!r} is not a length; give the number of letters in the i7, such as 8"
        )


def _settle(
    doubts: Iterable[Doubt], pools: dict[str | None, Pool], valid: bool, chemistry: str | None
) -> list[str]:
    """Checks the run under each doubt's reading, and returns the notes of those that only call for a note.

    `pools` and `valid` are the pools and the verdict of the main reading. Raises InputError at the first
    doubt that changes the verdict and weighs more than a note. `Weight` says which changes count.
    """
    notes = []
    for reading, weight, message in doubts:
        if not valid and weight is not Weight.EITHER_WAY:
            continue
        if (others := pools_of(reading)) == pools:
            continue
        with_colours = weight in (Weight.VALIDITY, Weight.EITHER_WAY)
        if all(lane.valid for lane in check_lanes(others, chemistry if with_colours else None)) == valid:
            continue
        if weight is not Weight.NOTE:
            raise InputError(message)
        notes.append(message)
    return notes


def _reading_notes(sheets: Sequence[SampleSheet]) -> list[str]:
    """Returns the notes on how the files were read: the reader's own, and those on Ns and missing lanes."""
    notes = [f"{each.source}: " * (len(sheets) > 1) + note for each in sheets for note in each.notes]
    samples = [sample for each in sheets for sample in each.samples]
    if any("N" in "".join(each.indexes) for each in samples):
        notes.append("did not compare the Ns")
    if any(each.lanes for each in samples) and (everywhere := sum(not each.lanes for each in samples)):
        notes.append(f"put the samples that name no lane, {everywhere} of them, in every lane")
    return notes


def _applied_settings(sheets: Sequence[SampleSheet], directions: Sequence[Orientation]) -> tuple[str, ...]:
    """Returns a phrase for each of the sheets' settings that was applied, such as "Index1Cycles 8"."""
    applied = [
        f"{each.name} {each.text}" + f" in lane {'+'.join(each.lanes)}" * bool(each.lanes)
        for sheet in sheets
        for each in sheet.settings
        if each.kind in _REPORTED
    ]
    applied += [
        f"the column {each.name}" for sheet in sheets for sample in sheet.samples for each in sample.settings
    ]
    applied += [
        f"{basis.name} {basis.text}, so the i5 is read {'reverse-complemented' if reverse else 'as written'}"
        for reverse, basis, settled in directions
        if basis and settled
    ]
    return tuple(dict.fromkeys(applied))

"""Whether the instrument reads a sheet's i5s as they are written, or as their reverse complements.

The rules are those of Illumina's Index Orientation Guide and its knowledge article 1800.
"""

from collections.abc import Sequence
from typing import NamedTuple

from campaign.operations.check_pool.demultiplexing import agreed
from campaign.wordlists.sample_sheet import SampleSheet
from campaign.wordlists.settings.values import Setting
from campaign.wordlists.settings.vocabulary import Kind


class Orientation(NamedTuple):
    """How the i5s of one sheet are read."""

    reverse: bool
    """Whether the instrument reads the reverse complement of what is written."""
    basis: Setting | None = None
    """The setting that speaks of the orientation. None if no setting does, or if the user has decided."""
    settled: bool = True
    """False if the sheet says only which strand is written, or only which the instrument reads."""


def orientations(sheets: Sequence[SampleSheet], i5: str | None) -> list[Orientation]:
    """Returns the orientation of each sheet.

    `i5` is the user's "forward" or "reverse", which decides for all. If `i5` is None, a sheet that says
    nothing follows the first that does. If none does, the i5s are read as written.
    """
    if i5 is not None:
        return [Orientation(i5 == "reverse")] * len(sheets)
    own = list(map(_orientation, sheets))
    common = next(filter(None, own), Orientation(reverse=False))
    return [each or common for each in own]


def _orientation(sheet: SampleSheet) -> Orientation | None:
    """Returns the orientation that the sheet's settings give. None if they give none, or it has no i5."""
    if not any(each.indexes[1] for each in sheet.samples):
        return None
    written = agreed(sheet.settings, Kind.WRITTEN_REVERSED, 1)
    written_reversed = written is not None and written.value
    read = agreed(sheet.settings, Kind.READ_REVERSED, 1)
    instruments = [each for each in sheet.settings if each.kind is Kind.INSTRUMENT]
    # A version 1 sheet may go to bcl2fastq, which wants each i5 as the instrument reads it.
    if read is None and (
        written or any(each.kind is Kind.FILE_VERSION and each.value for each in sheet.settings)
    ):
        read = next((each for each in instruments if each.value), None)
    if read is not None:
        return Orientation(read.value != written_reversed, read)
    flags = (
        each for sample in sheet.samples for each in sample.settings if each.kind is Kind.WRITTEN_REVERSED
    )
    flagged = (each for each in flags if each.read == 1 and each.value)
    basis = written or next(flagged, None) or next(iter(instruments), None)
    return Orientation(written_reversed, basis, settled=False) if basis else None

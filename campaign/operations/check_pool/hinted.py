"""The readings of a run in which the hints of its sheets hold.

A *hint* is a setting that a comment or a note may mean. `campaign.wordlists.settings.hints` finds them.
"""

from collections.abc import Collection, Iterator, Sequence

from campaign.operations.check_pool.demultiplexing import Reading
from campaign.wordlists.sample_sheet import Sample, SampleSheet
from campaign.wordlists.settings.values import Setting
from campaign.wordlists.settings.vocabulary import Kind

# The name, kind and index read that the hints of one column or setting share.
_Key = tuple[str, Kind, int]


def hinted_readings(reading: Reading) -> Iterator[tuple[Setting, Reading]]:
    """Yields each reading in which some of the hints hold, after the first hint that leads to it.

    The hints of one column or setting are tried for each index alone and then together, since a note that
    says "reversed" may mean either index or both. Last, all hints are tried at once.
    """
    hints = [each for sheet in reading.sheets for each in sheet.hints]
    hints += [each for sheet in reading.sheets for sample in sheet.samples for each in sample.hints]
    first: dict[_Key, Setting] = {}
    for each in hints:
        first.setdefault(_key(each), each)
    groups: list[tuple[_Key, ...]] = [(key,) for key in first]
    groups += [tuple(key for key in first if key[0] == name) for name, _, _ in first]
    for group in dict.fromkeys(filter(None, [*groups, tuple(first)])):
        yield first[group[0]], _with_hints(reading, group)


def _key(hint: Setting) -> _Key:
    return hint.name, hint.kind, hint.read


def _with_hints(reading: Reading, group: Collection[_Key]) -> Reading:
    """Returns `reading` with the hints applied whose keys are in `group`.

    The files are one run, so a sheet's hint holds for all of them, unless it says that the sheet's own
    indexes are written reversed. A hint in a sample's row holds for that sample alone.
    """

    def holds(hint: Setting) -> bool:
        return _key(hint) in group

    of_run = [each for sheet in reading.sheets for each in sheet.hints if holds(each)]

    def hinted(sheet: SampleSheet) -> SampleSheet:
        own = [each for each in of_run if each.kind is not Kind.WRITTEN_REVERSED or each in sheet.hints]
        strict = [each for each in own if each.kind is Kind.STRICT_LANES]
        samples = [_under_hints(each, [*own, *filter(holds, each.hints)]) for each in sheet.samples]
        return sheet._replace(samples=samples, settings=sheet.settings + strict)

    return reading._replace(sheets=list(map(hinted, reading.sheets)))


def _under_hints(sample: Sample, hints: Sequence[Setting]) -> Sample:
    """Returns `sample` with the `hints` in place of its own settings of the same kind and read.

    Of rival hints, the one with the most mismatches or the fewest cycles holds, since it is the least
    favourable. For other kinds the first holds.
    """
    chosen: dict[tuple[Kind, int], Setting] = {}
    for each in hints:
        rival = chosen.setdefault((each.kind, each.read), each)
        if (each.kind is Kind.MISMATCHES and each.value > rival.value) or (
            each.kind is Kind.CYCLES and each.value < rival.value
        ):
            chosen[each.kind, each.read] = each
    kept = [each for each in sample.settings if (each.kind, each.read) not in chosen]
    return sample._replace(settings=(*kept, *chosen.values()))

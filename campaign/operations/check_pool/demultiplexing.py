"""Works out, lane by lane, what a demultiplexer would compare for each sample under the sheets' settings."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from campaign.errors import InputError
from campaign.operations.check_pool.placing import ReadPlan, place, reverse_complement
from campaign.wordlists.sample_sheet import Sample, SampleSheet
from campaign.wordlists.samples import MAX_INDEX_LENGTH, MAX_SAMPLES
from campaign.wordlists.settings.values import Setting, ignore_option, not_understood
from campaign.wordlists.settings.vocabulary import Kind
from campaign.wordlists.word_list import shorten

DEFAULT_MISMATCHES = 1
"""What bcl2fastq, BCL Convert and Bases2Fastq allow in each index unless they are told otherwise."""

# Settings for single lanes are Element's, whose flow cell has these two.
_ELEMENT_LANES = ("1", "2")
_FOR_EVERY_FILE = (Kind.CYCLES, Kind.STRICT_LANES)
_FOR_FILES_WITHOUT = (Kind.MISMATCHES, Kind.MASK)


class Reading(NamedTuple):
    """One way to understand a run. Where its sheets leave room for another, `doubts.py` tries that too.

    `reversed_i5` says for each sheet whether its i5s are read as their reverse complements. `mismatches` are
    the user's for the two indexes, which replace the sheets' own, or None if the user gave none. `other_fit`
    chooses the second way to fit an index to a mask, which `placing.place` describes.
    """

    sheets: list[SampleSheet]
    reversed_i5: list[bool]
    mismatches: tuple[int, int] | None
    other_fit: bool = False


class Expected(NamedTuple):
    """What the demultiplexer looks for to recognise one `sample`.

    For each of the two indexes, `reads` has the letter expected in each cycle, as `placing.place` gives it,
    and `mismatches` has the number allowed.
    """

    sample: Sample
    reads: tuple[str, str]
    mismatches: tuple[int, int]


class Pool(NamedTuple):
    """The samples of one lane. If it is `strict`, a clash in either index is a collision."""

    samples: list[Expected]
    strict: bool


class _Rules(NamedTuple):
    """How the first and the second index are read, for one sample or for all a sheet's samples in a lane.

    Each field has a value for each index. `flipped` says that the index is reverse-complemented before its
    plan is applied, because a setting of the sample says that it is written that way round.
    """

    plans: tuple[ReadPlan, ReadPlan]
    mismatches: tuple[int, int]
    flipped: tuple[bool, bool] = False, False


def pools_of(reading: Reading) -> dict[str | None, Pool]:
    """Returns the pool of each lane, in order of their numbers. The only key is None if nothing names a lane.

    A sample that names no lane is in every pool. Raises InputError if the samples are too many, or if the
    settings contradict each other or cannot be applied.
    """
    lanes = _lanes(reading.sheets)
    if sum(len(each.lanes or lanes) for sheet in reading.sheets for each in sheet.samples) > MAX_SAMPLES:
        raise InputError(
            f"the lanes hold more than {MAX_SAMPLES:,} samples, the limit for a pool; check fewer at a time"
        )
    _check_read_structures(reading.sheets)
    strict = [
        each.value for sheet in reading.sheets for each in sheet.settings if each.kind is Kind.STRICT_LANES
    ]
    pools = {
        lane: Pool([], any(not each or lane is None or lane in each for each in strict)) for lane in lanes
    }
    for sheet, reverse in zip(reading.sheets, reading.reversed_i5, strict=True):
        settings = _with_those_of_others(sheet, reading.sheets)
        rules = {lane: _lane_rules(settings, lane, reverse, reading.mismatches) for lane in lanes}
        for sample in sheet.samples:
            for lane in sample.lanes or lanes:
                pools[lane].samples.append(_expected(sample, rules[lane], reading.other_fit))
    return pools


def agreed(settings: Iterable[Setting], kind: Kind, read: int) -> Setting | None:
    """Returns the setting of this `kind` that holds for the index `read`, or None if there is none.

    A later setting may replace the value of an earlier one only if it is for fewer lanes. Any other
    difference between them raises InputError.
    """
    holding = None
    for each in settings:
        if (each.kind, each.read) != (kind, read):
            continue
        narrower = holding and each.lanes and (not holding.lanes or set(each.lanes) < set(holding.lanes))
        if holding and each.value != holding.value and not narrower:
            option = {Kind.MISMATCHES: "--mismatches M", Kind.WRITTEN_REVERSED: "--i5 forward or reverse"}
            raise InputError(
                f"{_quoted(holding)} and {_quoted(each)} contradict each other; remove one, or give "
                f"{option.get(kind, ignore_option(each.name))}"
            )
        holding = each
    return holding


def _quoted(setting: Setting) -> str:
    return f"{shorten(setting.name)} {shorten(setting.text)} ({setting.place})"


def _lanes(sheets: Sequence[SampleSheet]) -> list[str | None]:
    """Returns the lanes of the run in order of their numbers, or `[None]` if it names none.

    They are the lanes that samples name. If some settings are for single lanes and some sample is in every
    lane, the lanes of those settings and both of Element's count too.
    """
    named = {lane for sheet in sheets for each in sheet.samples for lane in each.lanes}
    with_settings = {lane for sheet in sheets for each in sheet.settings for lane in each.lanes}
    if with_settings and any(not each.lanes for sheet in sheets for each in sheet.samples):
        named |= {*with_settings, *_ELEMENT_LANES}
    return [*sorted(named, key=int)] or [None]


def _with_those_of_others(sheet: SampleSheet, sheets: Sequence[SampleSheet]) -> list[Setting]:
    """Returns the settings of `sheet`, followed by those of the other `sheets` that apply to it too.

    The files are one run. So cycles and strict lanes hold for every file, and mismatches and masks hold for a
    file that has none of its own for that index.
    """
    own = {(each.kind, each.read) for each in sheet.settings}
    others = (each for other in sheets if other is not sheet for each in other.settings)
    return sheet.settings + [
        each
        for each in others
        if each.kind in _FOR_EVERY_FILE
        or (each.kind in _FOR_FILES_WITHOUT and (each.kind, each.read) not in own)
    ]


def _check_read_structures(sheets: Sequence[SampleSheet]) -> None:
    """Raises InputError if two read structures start the same index at different cycles.

    A read structure does not say where a read begins, so such indexes cannot be lined up.
    """
    first: dict[int, int] = {}
    for sheet in sheets:
        for each in (*sheet.settings, *(own for sample in sheet.samples for own in sample.settings)):
            start = each.value.start if each.kind is Kind.MASK else None
            if start is not None and first.setdefault(each.read, start) != start:
                fault = f"the read structures put index {each.read + 1} at different cycles"
                raise not_understood(each.place, each.name, fault)


def _lane_rules(
    settings: list[Setting], lane: str | None, reverse_i5: bool, mismatches: tuple[int, int] | None
) -> _Rules:
    """Returns the rules that a sheet's `settings` give for `lane`. `mismatches` are the user's, or None.

    A sheet's setting that its indexes are written reversed is left out, since `reverse_i5` already allows for
    it.
    """
    own = [
        each
        for each in settings
        if (not each.lanes or lane in each.lanes) and each.kind is not Kind.WRITTEN_REVERSED
    ]
    defaults = _Rules((ReadPlan(), ReadPlan(reverse=reverse_i5)), mismatches or (DEFAULT_MISMATCHES,) * 2)
    return _under(own, defaults)


def _under(settings: Sequence[Setting], rules: _Rules) -> _Rules:
    """Returns `rules` with `settings` applied. Of several numbers of cycles for a read, the least holds."""

    def value(kind: Kind, read: int, default: Any) -> Any:
        setting = agreed(settings, kind, read)
        return default if setting is None else setting.value

    def plan(read: int) -> ReadPlan:
        before = rules.plans[read]
        cycles = [each.value for each in settings if (each.kind, each.read) == (Kind.CYCLES, read)]
        fewest = min(cycles if before.cycles is None else [*cycles, before.cycles], default=None)
        return ReadPlan(fewest, value(Kind.MASK, read, before.mask), before.reverse)

    return _Rules(
        (plan(0), plan(1)),
        (value(Kind.MISMATCHES, 0, rules.mismatches[0]), value(Kind.MISMATCHES, 1, rules.mismatches[1])),
        (value(Kind.WRITTEN_REVERSED, 0, False), value(Kind.WRITTEN_REVERSED, 1, False)),
    )


def _expected(sample: Sample, rules: _Rules, other_fit: bool) -> Expected:
    """Returns what is compared for `sample`, under the `rules` of its lane and its own settings.

    Raises InputError if a mask puts an index beyond the last cycle that can be compared.
    """
    rules = _under(sample.settings, rules) if sample.settings else rules
    first, second = (
        place(reverse_complement(index) if flipped else index, plan, other_fit)
        for index, plan, flipped in zip(sample.indexes, rules.plans, rules.flipped, strict=True)
    )
    if max(len(first), len(second)) > MAX_INDEX_LENGTH:
        raise InputError(
            f"{sample.place}: the mask puts an index beyond cycle {MAX_INDEX_LENGTH}, the last that can be "
            "compared; correct the mask, or leave it out with --ignore and its name"
        )
    return Expected(sample, (first, second), rules.mismatches)

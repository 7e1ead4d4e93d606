"""Goes through all that a file holds beside its samples. Each setting is applied or stops the command."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from campaign.wordlists import headings
from campaign.wordlists.rows import Part, Row, Standing
from campaign.wordlists.settings.hints import hints_in, unsettled
from campaign.wordlists.settings.masks import looks_like_mask
from campaign.wordlists.settings.values import (
    BLANKS,
    Overrides,
    Setting,
    not_understood,
    parse_lanes,
    parse_setting,
)
from campaign.wordlists.settings.vocabulary import (
    GROUPINGS,
    Kind,
    Meaning,
    Topic,
    is_about_method,
    is_about_other_subject,
    meaning_of,
    mentions_index,
    topic_of,
)
from campaign.wordlists.word_list import shorten

# The parts whose settings are those of the demultiplexer. In any other, such as [DragenGermline_Settings] or
# Element's free-form [RunValues], a setting may be meant for something else, or may never be read.
_FOR_THE_RUN = re.compile(
    r"top|header|reads|(?:run|sequencing|bclconvert|bcl2fastq|bases2fastq|demux|demultiplex(?:ing)?)?"
    r"(?:settings|config|configuration|options|parameters|params|info)?"
)
_KEY_HEADINGS = {"settingname", "setting", "keyname", "key", "name", "parameter", "option"}
_KEY_AND_VALUE = re.compile(r"([^:=]+?)\s*[:=]\s*(.+)")
_HEADS_A_GROUP = re.compile(r"(?:lane|pool)\W{0,2}\w{1,2}\W?", re.IGNORECASE)
_NAMES_A_GROUP = re.compile(r"(?:library|analysis)?(?:lane|pool|flowcell|fc)s?(?:id|name|number|barcode)?")
_TITLE_OF_A_LIST = re.compile(
    r"(?:our |all )?(?:(?:barcodes|indexes|indices)(?: (?:for|of|from) .*)?|\w+ list)"
)
# No index read has 50 cycles, so these are the cycles of a kit or a whole run.
_SIZE_OF_A_KIT = re.compile(r"(?:\d{3}|[5-9]\d)[ -]?cycles?", re.IGNORECASE)
# Text of more words than this is a sentence, and not the name of a setting.
_WORDS_IN_A_NAME = 6
# A version 1 sheet lists the lengths of this many reads, and not those of its index reads.
_READS_IN_VERSION_1 = 2
# A read that is no longer than this is more likely an index read than one of the insert.
_LONGEST_USUAL_INDEX = 12
# BCL Convert 3.10 to 4.0 is said to refuse two samples that clash in either index.
_STRICT_SOFTWARE = re.compile(r"bclconvertsettingssoftwareversion (?:3\.10|4\.0)\b")
# These only help to settle the i5's orientation, so they are no reason to stop wherever they stand.
_DESCRIPTIONS = (Kind.INSTRUMENT, Kind.FILE_VERSION)
_SETTLED_BY = {
    Kind.MISMATCHES: Topic.MISMATCHES,
    Kind.READ_REVERSED: Topic.ORIENTATION,
    Kind.WRITTEN_REVERSED: Topic.ORIENTATION,
}


class _Entry(NamedTuple):
    """A name with its values, which hold for `lanes`. One that is `of_sample` stood in a row about one."""

    name: str
    values: list[str]
    line: int
    lanes: str = ""
    of_sample: bool = False


class Survey:
    """Gathers the settings of one file. Give each of its parts to `add`, and then call `settings`.

    `has_lanes` says whether its samples have a column of lanes. `prefix` begins the place of each setting,
    and names the file if there are several. `hints` gathers the settings that its free text may mean.
    """

    def __init__(self, overrides: Overrides, has_lanes: bool, prefix: str) -> None:
        self._overrides, self._has_lanes, self._prefix = overrides, has_lanes, prefix
        self._applied: list[Setting] = []
        self._misplaced: list[Setting] = []
        self._groups: dict[Topic, str] = {}
        self.hints: list[Setting] = []

    def add(self, part: Part) -> None:
        """Gathers the settings and hints of one part of the file, unless --ignore names it.

        Raises InputError for anything in the part that could change the verdict and is not understood.
        """
        if self._overrides.ignores(part.name, *part.name.split(".")):
            return
        if part.standing is Standing.ASIDE:
            self._add_comments(part)
            return
        lengths = [row for row in part.rows if row.width == 1 and row.cells[0].isdecimal()]
        if headings.squashed(part.name) == "reads" and (
            len(lengths) > _READS_IN_VERSION_1 or any(_is_index_length(row.cells[0]) for row in lengths)
        ):
            fault = f"[{part.name}] lists {len(lengths)} reads and does not say which are the indexes"
            raise not_understood(_place(part, lengths[0].line), part.name, fault)
        for entry in _entries(part):
            if not self._overrides.ignores(entry.name):
                self._add_entry(entry, part)

    def _add_comments(self, part: Part) -> None:
        """Comments give hints. They stop the command only if they head several groups, as "# Lane 2" may."""
        groups = set()
        for row in part.rows:
            text, place = ",".join(filter(None, row.cells)).lstrip("#/% "), _place(part, row.line)
            self.hints += hints_in(text, part.name, self._prefix + place, self._overrides)
            groups |= {text.casefold()} if _HEADS_A_GROUP.fullmatch(text) else set()
            if len(groups) > 1 and not self._has_lanes:
                raise not_understood(place, part.name, _heads_a_group(text))

    def _add_hints(self, entry: _Entry, part: Part) -> None:
        """Gathers the hints of an entry that is no setting.

        An entry such as UmiMask or AdapterMismatches gives none, and nor does a part that is FOREIGN.
        """
        if part.standing is Standing.FOREIGN or (entry.values and _is_of_other_reads(entry.name)):
            return
        place = self._prefix + _place(part, entry.line)
        text = entry.name + f": {','.join(entry.values)}" * bool(entry.values)
        self.hints += hints_in(text, entry.name, place, self._overrides)
        if _STRICT_SOFTWARE.match(f"{headings.squashed(part.name + entry.name)} {''.join(entry.values)}"):
            strict = Setting(Kind.STRICT_LANES, 0, (), entry.name, text, place)
            self.hints += unsettled([strict], self._overrides)

    def settings(self) -> list[Setting]:
        """Returns the settings to apply, from all the parts that were added.

        Raises InputError for one that stands in a part where it may not hold, unless it repeats one of them.
        """
        applied = {(each.kind, each.read, each.value) for each in self._applied if not each.lanes}
        for each in self._misplaced:
            if (each.kind, each.read, each.value) not in applied:
                fault = f"{shorten(each.name)} is not among the run's settings, and may or may not hold"
                topic = Topic.MISMATCHES if each.kind is Kind.MISMATCHES else None
                raise not_understood(each.place, each.name, fault, topic)
        return [each._replace(place=self._prefix + each.place) for each in self._applied]

    def _add_entry(self, entry: _Entry, part: Part) -> None:
        """Takes an entry as a setting if its name is known.

        Any other entry may give hints, and raises InputError unless it is harmless.
        """
        place = _place(part, entry.line)
        *outer, inner = part.name.split(".")
        # In {"mismatches": {"i7": 0}}, the name of the part is half that of the setting.
        if meaning := meaning_of(entry.name):
            self._add_setting(meaning, entry, part, inner)
        elif meaning := meaning_of(f"{inner} {entry.name}"):
            joined = entry._replace(name=f"{inner}.{entry.name}")
            if not self._overrides.ignores(joined.name):
                self._add_setting(meaning, joined, part, outer[-1] if outer else "")
        elif odd := _stray_setting(entry):
            if not self._overrides.ignores(odd):
                fault = f"{shorten(odd)} looks like a setting, but stands where none is expected"
                raise not_understood(place, odd if meaning_of(odd) else entry.name, fault)
        elif not entry.values:
            self._check_sentence(entry, part)
            self._add_hints(entry, part)
        elif any(value.lower() not in BLANKS for value in entry.values):
            self._check_unknown(entry, part)
            self._add_hints(entry, part)

    def _add_setting(self, meaning: Meaning, entry: _Entry, part: Part, holder: str) -> None:
        """Parses a known setting, and files it as applied or as misplaced, unless an option settles it.

        `holder` is the name of the section or object in which the setting stands.
        """
        if _SETTLED_BY.get(meaning.kind) in self._overrides.topics and (
            meaning.kind is Kind.MISMATCHES or meaning.read != 0
        ):
            return
        place = _place(part, entry.line)
        found = parse_setting(meaning, entry.name, ";".join(entry.values), place)
        if any(each.kind is Kind.WRITTEN_REVERSED and each.read == 0 and each.value for each in found):
            fault = f"{shorten(entry.name)} does not say which strand of the first index is read"
            raise not_understood(place, entry.name, fault)
        try:
            found = [each._replace(lanes=parse_lanes(entry.lanes)) for each in found]
        except ValueError as error:
            raise not_understood(place, entry.name, f"for {shorten(entry.name)}, {error}") from None
        for_the_run = part.standing is Standing.AROUND or (
            part.standing is Standing.BESIDE
            and _FOR_THE_RUN.fullmatch(headings.squashed(holder))
            and not any(topic_of(each) in GROUPINGS for each in part.name.split("."))
        )
        if for_the_run and not entry.of_sample:
            self._applied += found
        elif meaning.kind not in _DESCRIPTIONS:
            self._misplaced += found

    def _check_unknown(self, entry: _Entry, part: Part) -> None:
        """Raises InputError if an unknown entry's name speaks of a topic, or the name of its part does."""
        # In a version 1 sheet this turns the reads of a mate-pair library round, and not its indexes.
        if headings.squashed(entry.name) == "reversecomplement" and not entry.of_sample:
            return
        around = part.name.split(".") if part.standing is Standing.BESIDE else []
        for name in (entry.name, *around):
            topic = topic_of(name) and topic_of(name if name == entry.name else f"{name} {entry.name}")
            if topic is None or topic in self._overrides.topics:
                continue
            if part.standing is Standing.FOREIGN and not is_about_method(topic):
                continue
            if part.standing is Standing.AROUND and _TITLE_OF_A_LIST.fullmatch(headings.plain(name)):
                continue
            if name == entry.name and self._names_the_only_group(topic, entry):
                continue
            what = shorten(name) if name == entry.name else f"{shorten(entry.name)} in {shorten(name)}"
            fault = f"{what} speaks of {topic.value} and is not a setting that can be applied"
            raise not_understood(_place(part, entry.line), name, fault, topic)

    def _names_the_only_group(self, topic: Topic, entry: _Entry) -> bool:
        """Whether the entry only says what all the samples are called, as "Pool: 7" does.

        That is harmless, unless an earlier entry has named another such group.
        """
        if topic not in GROUPINGS or (topic is Topic.LANES and self._has_lanes):
            return False
        if topic is Topic.POOLS and self._has_lanes:
            return True
        label = _NAMES_A_GROUP.fullmatch(headings.squashed(entry.name))
        value = ";".join(entry.values)
        return bool(label) and self._groups.setdefault(topic, value) == value

    def _check_sentence(self, entry: _Entry, part: Part) -> None:
        """Raises InputError if text without a value says how indexes are read, too vaguely to give a hint.

        It also does so if the text seems to head one of several groups of samples, as "Lane 2" may. A title
        that just says "barcodes" or "300 cycles" is harmless.
        """
        text, topic = entry.name, topic_of(_SIZE_OF_A_KIT.sub("", entry.name))
        if part.standing is Standing.FOREIGN or topic in self._overrides.topics:
            return
        if topic is not None and _HEADS_A_GROUP.fullmatch(text):
            if self._groups.setdefault(topic, text) == text and part.standing is not Standing.AMONG:
                return
            raise not_understood(_place(part, entry.line), text, _heads_a_group(text))
        gives_method = topic is Topic.MISMATCHES or (
            topic in (Topic.CYCLES, Topic.ORIENTATION) and mentions_index(text)
        )
        if gives_method and not hints_in(text, text, "", Overrides()):
            fault = f"{shorten(text)!r} says how the indexes are read, but not as a setting with a value"
            raise not_understood(_place(part, entry.line), text, fault, topic)


def _heads_a_group(text: str) -> str:
    """Returns the fault to report for a line such as "Lane 2"."""
    return f"{text!r} seems to head a group of samples, which only a column headed Lane can do"


def _is_index_length(cycles: str) -> bool:
    return len(cycles) <= 2 and 0 < int(cycles) <= _LONGEST_USUAL_INDEX


def _is_of_other_reads(name: str) -> bool:
    """Whether a setting is one such as UmiMask or AdapterMismatches."""
    return "mask" in name.lower() or is_about_other_subject(name)


def _place(part: Part, line: int) -> str:
    """Returns where a line of the part stands, for a message. In JSON, which has no lines, its path."""
    return f"{part.unit} {line}" if line else f"under {part.name}"


def _stray_setting(entry: _Entry) -> str | None:
    """Returns a value of the entry that looks like a setting itself, or None if it has none.

    That is the name of a setting, or a mask under a name that does not say what it masks.
    """
    for value in (*entry.values, ";".join(entry.values)):
        meaning = meaning_of(value)
        if meaning and meaning.kind not in _DESCRIPTIONS:
            return value
        if looks_like_mask(value) and "mask" not in entry.name.lower():
            return value
    return None


def _entries(part: Part) -> Iterator[_Entry]:
    """Yields the names and values in a part.

    The part is a list of names and values, perhaps under a header, or a table with a column for each setting.
    """
    rows = [row for row in part.rows if any(row.cells)]
    # Titles may stand above the header of a list of names and values.
    start = next((number for number, row in enumerate(rows) if _heads_names_and_values(row)), 0)
    if start and not part.table:
        yield from _entries(part._replace(rows=rows[:start]))
        rows = rows[start:]
    titles = list(map(headings.squashed, rows[0].cells)) if rows else []
    lane = next((column for column, title in enumerate(titles) if headings.is_lane(title)), None)
    key = next((column for column, title in enumerate(titles) if title in _KEY_HEADINGS), None)
    if key is not None and "value" in titles:
        yield from _listed_entries(rows, key, titles.index("value"), lane)
    elif len(rows) > 1 and (part.table or _is_header(rows[0], part)):
        yield from _column_entries(rows, lane)
    else:
        yield from map(_row_entry, rows)


def _heads_names_and_values(row: Row) -> bool:
    titles = set(map(headings.squashed, row.cells))
    return "value" in titles and not titles.isdisjoint(_KEY_HEADINGS)


def _is_header(row: Row, part: Part) -> bool:
    """Whether the part's first row heads a table of samples or lanes, and is not a name with its values."""
    if part.standing is not Standing.BESIDE or any(cell[:1].isdecimal() for cell in row.cells):
        return False
    return headings.lists_samples(part.name) or any(
        headings.is_lane(cell) or headings.name_rank(cell) == 0 for cell in row.cells
    )


def _listed_entries(rows: list[Row], key: int, value: int, lane: int | None) -> Iterator[_Entry]:
    """Yields an entry for each row below a header such as Element's: SettingName, Value and perhaps Lane.

    `key`, `value` and `lane` are those columns. A further column that is no remark may narrow a setting, so
    an entry that fills one is marked `of_sample`.
    """
    header, *body = rows
    for row in body:
        others = [
            column for column, cell in enumerate(row.cells) if cell and column not in (key, value, lane)
        ]
        # Cells under no heading are the rest of a value that holds the separator.
        values = [row.at(value), *(row.at(column) for column in others if not header.at(column))]
        narrowed = any(header.at(each) and not headings.is_remark(header.at(each)) for each in others)
        yield _Entry(row.at(key), values, row.line, "" if lane is None else row.at(lane), narrowed)


def _column_entries(rows: list[Row], lane: int | None) -> Iterator[_Entry]:
    """Yields an entry for each filled cell below the header, named by its heading.

    `lane` is the column of lanes, if there is one.
    """
    header, *body = rows
    of_samples = any(headings.is_name(cell) or headings.name_rank(cell) == 0 for cell in header.cells)
    for row in body:
        lanes = "" if lane is None else row.at(lane)
        for column, cell in enumerate(row.cells):
            if cell and (column != lane or of_samples):
                yield _Entry(header.at(column) or cell, [cell], row.line, lanes, of_samples)


def _row_entry(row: Row) -> _Entry:
    """A name and its values, which may also share a cell, as in "Mismatches: 1". A sentence has no values."""
    name, *values = filter(None, row.cells)
    if match := _KEY_AND_VALUE.fullmatch(name):
        name, values = match[1], [match[2], *values]
    words = name.split()
    for cut in range(min(len(words) - 1, _WORDS_IN_A_NAME), 0, -1):
        start = " ".join(words[:cut])
        if not values and meaning_of(start) and not meaning_of(name):
            return _Entry(start, words[cut:], row.line)
    if len(words) > _WORDS_IN_A_NAME and not is_about_method(topic_of(name)):
        return _Entry(" ".join([name, *values]), [], row.line)
    return _Entry(name.rstrip(":= "), values, row.line)

"""The columns of a sample sheet that hold no index. Each is applied, is harmless, or stops the command."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

from campaign.errors import InputError
from campaign.wordlists import headings
from campaign.wordlists.layout import Layout
from campaign.wordlists.rows import Row
from campaign.wordlists.settings.hints import hints_in, strand_hints
from campaign.wordlists.settings.masks import looks_like_mask
from campaign.wordlists.settings.values import (
    BLANKS,
    Overrides,
    Setting,
    ignore_option,
    not_understood,
    parse_lanes,
    parse_setting,
)
from campaign.wordlists.settings.vocabulary import GROUPINGS, Kind, Meaning, Topic, meaning_of, topic_of
from campaign.wordlists.word_list import shorten

_FOR_ONE_SAMPLE = (Kind.MISMATCHES, Kind.CYCLES, Kind.INDEX_READS, Kind.MASK, Kind.WRITTEN_REVERSED)

# What --ignore calls the headings of the columns of indexes. Their own names would leave the columns out.
_HEADINGS = "headings"


class SampleColumns:
    """Sorts the columns by their headings, and then reads each sample's lanes and settings.

    A column that is not understood stops the command at the first row that has something in it.
    """

    def __init__(self, layout: Layout, overrides: Overrides, used: int | None) -> None:
        """`used` is a column that the caller applies itself."""
        self._layout, self._overrides = layout, overrides
        self._known: dict[int, Meaning] = {}
        self._unknown: dict[int, Topic] = {}
        self._passed = {*layout.columns, *([] if used is None else [used])}
        self._first_cells: dict[int, str] = {}
        self._parsed: dict[tuple[int, str], list[Setting]] = {}
        self.lane_column: int | None = None
        # The column that names the samples is the first of those whose headings are likeliest to.
        names = min(layout.others, key=lambda each: headings.name_rank(layout.heading(each)), default=None)
        is_name = names is not None and not headings.is_remark(layout.heading(names))
        self._names = names if is_name else None
        for column, heading in enumerate(layout.header.cells if layout.header else []):
            if column not in self._passed:
                self._sort(column, heading)

    @cached_property
    def _written_once(self) -> dict[int, list[Setting]]:
        """The settings, by column, that only the first row gives. They may come from a merged cell."""
        found = {}
        for column, meaning in self._known.items():
            first, *others = self._layout.body or [Row(0, [])]
            if meaning.kind is not Kind.WRITTEN_REVERSED and not any(row.at(column) for row in others):
                heading, cell = self._layout.heading(column), first.at(column)
                text = f"{heading} {cell} in the first row"
                settings = parse_setting(meaning, heading, cell, "the first row")
                found[column] = [each._replace(text=text) for each in settings]
        return found

    def _sort(self, column: int, heading: str) -> None:
        """Files a column as passed over, as the lanes, as a known setting, or as an unknown one.

        A column is unknown only if its heading speaks of a topic that matters. Any other is filed nowhere.
        """
        meaning, topic = meaning_of(heading), topic_of(heading)
        if headings.squashed(heading) == "distance":
            # Beside a barcode, this may be how far a read is allowed to be from it.
            topic = Topic.MISMATCHES
        if self._overrides.ignores(heading, str(column + 1)) or (
            topic is Topic.MISMATCHES and topic in self._overrides.topics
        ):
            self._passed.add(column)
        elif column in self._layout.dna:
            # The user has chosen other columns of DNA, or a note says why this one was passed over.
            self._passed.add(column)
        elif headings.is_lane(heading) and self.lane_column is None:
            self.lane_column = column
        elif meaning and meaning.kind in _FOR_ONE_SAMPLE and meaning != (Kind.WRITTEN_REVERSED, None):
            self._known[column] = meaning
        elif topic and not (topic is Topic.INDEXES and self._names_an_index(heading)):
            self._unknown[column] = topic

    def _names_an_index(self, heading: str) -> bool:
        """Whether the column only names an index that is read, as Barcode does beside Sequence."""
        layout = self._layout
        if not headings.is_bare_index(heading):
            return False
        if layout.chosen:
            return True
        read = [layout.heading(each) for each in layout.columns]
        if not read or any(map(headings.is_label, read)):
            return False
        return len(read) > 1 or (headings.index_read(heading) == 1) == (headings.index_read(read[0]) == 1)

    def lanes(self, row: Row, place: str) -> tuple[str, ...]:
        """Returns the row's lanes, or an empty tuple for every lane.

        Raises InputError if the cell cannot be read as lanes.
        """
        if self.lane_column is None:
            return ()
        try:
            return parse_lanes(row.at(self.lane_column))
        except ValueError as error:
            raise InputError(
                f"{place}: {error}; write a number, several as in 1+2 or 1-4, or nothing for every lane, "
                f"or give {ignore_option(self._layout.heading(self.lane_column))} to check all as one lane"
            ) from None

    def settings(self, row: Row, place: str) -> tuple[Setting, ...]:
        """Returns the settings that the row gives for its sample alone.

        Raises InputError for a cell that could change the verdict and cannot be applied.
        """
        self._check_unknown(row, place)
        return tuple(self._settings(row, place))

    def hints(self, row: Row, place: str) -> tuple[Setting, ...]:
        """The settings that the notes in a row may mean. A name is no note, unless it has a `key=value`."""
        blank = (own for column, own in self._written_once.items() if not row.at(column))
        found = [each._replace(place=place) for own in blank for each in own]
        for column, cell in enumerate(row.cells):
            if not cell or column in self._passed or column in self._known or column == self.lane_column:
                continue
            heading = self._layout.heading(column)
            if column != self._names or "=" in cell:
                found += hints_in(cell, heading or str(column + 1), place, self._overrides)
                found += strand_hints(heading, cell, place, self._overrides)
        return tuple(found)

    def header_hints(self, place: str) -> Iterator[Setting]:
        """Yields the hints of a heading such as "Index (first 6 bases)", or a setting beside the header."""
        cells = self._layout.header.cells if self._layout.header else []
        for column, (heading, following) in enumerate(pairwise([*cells, ""])):
            if column in self._layout.columns:
                yield from hints_in(heading, _HEADINGS, place, self._overrides)
            elif not any(row.at(column) for row in self._layout.body):
                is_value = following.isdecimal() or looks_like_mask(following)
                hints = hints_in(heading + f": {following}" * is_value, heading, place, self._overrides)
                # An empty column of flags, such as i5_rc, turns nothing round.
                yield from (each for each in hints if each.kind is not Kind.WRITTEN_REVERSED)

    def check_no_settings(self, row: Row, place: str) -> None:
        """Raises InputError if a row without a sample gives a setting, which could be for any sample."""
        for column in (*self._known, *self._unknown):
            if row.at(column).lower() not in BLANKS and self._unknown.get(column) not in GROUPINGS:
                heading = self._layout.heading(column)
                raise not_understood(place, heading, f"{shorten(heading)} is given, but for no sample")

    def _settings(self, row: Row, place: str) -> Iterator[Setting]:
        for column, meaning in self._known.items():
            key = column, row.at(column)
            if key not in self._parsed:
                self._parsed[key] = parse_setting(meaning, self._layout.heading(column), key[1], place)
            yield from self._parsed[key]

    def _check_unknown(self, row: Row, place: str) -> None:
        """Raises InputError if a cell outside the known columns could change the verdict."""
        for column, topic in self._unknown.items():
            heading, cell = self._layout.heading(column), row.at(column)
            if topic in GROUPINGS:
                self._check_one_group(column, topic, cell, place)
            elif cell.lower() not in BLANKS:
                fault = f"the column {shorten(heading)} speaks of {topic.value} and cannot be applied"
                raise not_understood(place, heading, fault, topic)
        for column, cell in enumerate(row.cells):
            if cell and column not in self._passed and column not in self._known:
                self._check_cell(column, cell, place)

    def _check_one_group(self, column: int, topic: Topic, cell: str, place: str) -> None:
        """Raises InputError if a column of pools, flow cells or lanes splits the samples into groups.

        Pools that go into known lanes change nothing, and neither does a group that holds every sample.
        Beside the column of lanes, a second one has to be empty.
        """
        if topic is Topic.POOLS and self.lane_column is not None:
            return
        second_lanes = topic is Topic.LANES and self.lane_column is not None and cell
        if second_lanes or self._first_cells.setdefault(column, cell) != cell:
            heading = self._layout.heading(column)
            raise InputError(
                f"{place}: the column {shorten(heading)} puts the samples in several {topic.value}, so it is "
                "not clear which are sequenced together; give the lanes in one column headed Lane, or give "
                f"{ignore_option(heading)} to check the samples without it"
            )

    def _check_cell(self, column: int, cell: str, place: str) -> None:
        """Raises InputError for a mask under a heading such as Recipe, or a setting beside the table."""
        heading = self._layout.heading(column)
        beside = not heading and self._layout.header is not None and _names_a_method(cell)
        masks_an_index = looks_like_mask(cell) and "mask" not in heading.lower()
        if (beside or masks_an_index) and not self._overrides.ignores(str(column + 1)):
            fault = f"{shorten(cell)!r} in {self._layout.title(column)} looks like a setting"
            raise not_understood(place, heading or str(column + 1), fault)


def _names_a_method(cell: str) -> bool:
    return topic_of(cell) in (Topic.MISMATCHES, Topic.CYCLES, Topic.ORIENTATION)

"""Turns the text of a setting into what it says, and refuses text that it does not understand."""

import re
import shlex
from collections.abc import Sequence
from typing import Any, NamedTuple

from campaign.errors import InputError
from campaign.wordlists.headings import squashed
from campaign.wordlists.rows import ALL
from campaign.wordlists.settings.masks import index_mask, run_masks
from campaign.wordlists.settings.vocabulary import Kind, Meaning, Topic
from campaign.wordlists.word_list import shorten

BLANKS = frozenset({"", "na", "n/a", "nan", "none", "null", "-"})
"""What sheets write, in any case, where there is nothing to say."""

_COUNT = re.compile(r"(\d{1,3})(?:[.]0+)?(?: ?(?:bp|nt|cycles))?", re.IGNORECASE)
_YES = {"1", "1.0", "true", "t", "yes", "y"}
_NO = {"0", "0.0", "false", "f", "no", "n"}
_REVERSE = {"reverse", "rev", "r", "rc", "revcomp", "reversecomplement", "reversed"}
_FORWARD = {"forward", "fwd", "fw", "f"}
_LANE = re.compile(r"(?:lane|l)? ?0*(\d{1,2})(?:\.0+)?(?: ?- ?0*(\d{1,2}))?", re.IGNORECASE)
_EVERY_LANE = ("", "*", ALL)
# A version 2 sheet for these gives the i5's forward strand, and they read its reverse complement.
_REVERSING_INSTRUMENT = re.compile(r"novaseqx|nextseq(?:1k|2k|1000|2000)")
# These read it too, but which strand their sheets give depends on the software, the reagents or the recipe.
_OTHER_REVERSING_INSTRUMENT = re.compile(r"novaseq|nextseq|miniseq|(?<![mh])iseq|hiseq(?:x|[34]000)|i100")
MOST_MISMATCHES = 99
"""No demultiplexer allows more, and distances are counted in single bytes."""


class Setting(NamedTuple):
    """One thing that a sheet says about the first (`read` 0) or second index, in its `lanes` or in all.

    `value` is a number, a `Mask`, a tuple of lanes or a truth value, as the `kind` needs. `name` and `text`
    are as the sheet has them, and `place` says where.
    """

    kind: Kind
    read: int
    value: Any
    name: str
    text: str
    place: str
    lanes: tuple[str, ...] = ()


class Overrides:
    """What the user's options have settled: the names to `ignore`, and the `topics` that they decide."""

    def __init__(self, ignore: Sequence[str] = (), topics: Sequence[Topic] = ()) -> None:
        self._ignored = {_key(name): name for name in ignore}
        self._met: set[str] = set()
        self.topics = frozenset(topics)

    def ignores(self, *names: str) -> bool:
        """Whether any of the names was given to --ignore. Case and punctuation make no difference."""
        found = {_key(name) for name in names if name} & self._ignored.keys() if self._ignored else set()
        self._met |= found
        return bool(found)

    def unmet(self) -> list[str]:
        """The names to ignore that no file has had so far."""
        return [name for key, name in self._ignored.items() if key not in self._met]


def _key(name: str) -> str:
    return squashed(name) or name


def ignore_option(name: str) -> str:
    """The option that leaves out a setting or column, as it would be typed."""
    return f"--ignore{'=' if name.startswith('-') else ' '}{shlex.quote(name)}"


def not_understood(place: str, name: str, fault: str, topic: Topic | None = None) -> InputError:
    """The error for a part of a sheet that could change the verdict, and that cannot be applied."""
    settles = "give --mismatches M to say what is allowed, or " * (topic is Topic.MISMATCHES)
    return InputError(
        f"{place}: {fault}, so no verdict would be safe; {settles}"
        f"give {ignore_option(name)} if it does not bear on how the samples are told apart"
    )


def parse_setting(meaning: Meaning, name: str, text: str, place: str) -> list[Setting]:
    """Returns a `Setting` for each index read that the text speaks of, and none if the text is blank.

    `text` is the value of the setting `name`, and `meaning` is what `meaning_of` gives for that name. Raises
    InputError if the value cannot be understood.
    """
    if text.lower() in BLANKS:
        return []
    try:
        values = _values(meaning, name, text)
    except ValueError as error:
        topic = Topic.MISMATCHES if meaning.kind is Kind.MISMATCHES else None
        fault = f"{shorten(name)} is {shorten(text)!r}, which cannot be applied ({error})"
        raise not_understood(place, name, fault, topic) from None
    kind = Kind.CYCLES if meaning.kind is Kind.INDEX_READS else meaning.kind
    return [Setting(kind, read, value, name, text, place) for read, value in values.items()]


def parse_lanes(text: str) -> tuple[str, ...]:
    """The lanes of text such as 1, 1+2 or 1-4, or none for every lane. Raises ValueError for other text."""
    if text.lower() in _EVERY_LANE:
        return ()
    lanes: list[str] = []
    for part in [text] if _LANE.fullmatch(text) else re.split(r"\s*[,;+&/ ]\s*", text):
        match = _LANE.fullmatch(part)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else None
        if not span or 0 in span:
            raise ValueError(f"{shorten(text)!r} is not a lane")
        lanes += map(str, span)
    return tuple(dict.fromkeys(lanes))


def _values(meaning: Meaning, name: str, text: str) -> dict[int, Any]:
    """The value for each index read. One that is about the whole run stands under the first."""
    kind, read = meaning
    match kind:
        case Kind.MISMATCHES | Kind.CYCLES:
            counts = list(map(_count, re.split(r"\s*[,;+]\s*", text)))
            if len(counts) > (2 if read is None else 1):
                raise ValueError("it has too many numbers")
            if kind is Kind.MISMATCHES and max(counts) > MOST_MISMATCHES:
                raise ValueError("no demultiplexer allows so many")
            return {0: counts[0], 1: counts[-1]} if read is None else {read: counts[0]}
        case Kind.INDEX_READS:
            return dict.fromkeys(range(_count(text), 2), 0)
        case Kind.MASK if read is not None:
            return {read: index_mask(text, read)}
        case Kind.MASK:
            return dict(enumerate(run_masks(text, in_read_order=squashed(name) != "overridecycles")))
        case Kind.WRITTEN_REVERSED | Kind.READ_REVERSED:
            return {1 if read is None else read: _is_reversed(name, text)}
        case Kind.INSTRUMENT:
            if _REVERSING_INSTRUMENT.search(squashed(text)):
                return {1: True}
            return {1: False} if _OTHER_REVERSING_INSTRUMENT.search(squashed(text)) else {}
        case Kind.FILE_VERSION:
            return {0: text.startswith("2")}
        case Kind.STRICT_LANES:
            if text.lower() in _YES | _NO and not text.startswith("1"):
                return {0: ()} if text.lower() in _YES else {}
            return {0: parse_lanes(text)}
        case Kind.MERGED_LANES:
            return {0: _truth(text)}


def _count(text: str) -> int:
    if (match := _COUNT.fullmatch(text)) is None:
        raise ValueError("it is not a count")
    return int(match[1])


def _truth(text: str) -> bool:
    if text.lower() not in _YES | _NO:
        raise ValueError("it is neither true nor false")
    return text.lower() in _YES


def says_reversed(cell: str) -> bool:
    """Whether a cell names the other strand. Workflow B is that of the instruments which read it."""
    return cell == "-" or squashed(cell) in _REVERSE | _YES | {"antisense", "minus", "b"}


def _is_reversed(name: str, text: str) -> bool:
    """Whether the value of an orientation says reversed, and not forward.

    Raises ValueError if it says neither. Yes and no are answers only to a name such as i5_rc, and not to one
    such as Orientation.
    """
    if squashed(text) in _REVERSE | _FORWARD:
        return squashed(text) in _REVERSE
    if re.search("orientation|direction", name, re.IGNORECASE):
        raise ValueError("it is neither forward nor reverse")
    return _truth(text)

"""The names of the settings that we can apply, and the words that make any other name a reason to stop.

No list of vendors' names can be complete. So a name that is not known is judged by its words: if they speak
of anything that bears on demultiplexing, it is never passed over.
"""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from campaign.wordlists.headings import plain, squashed

# Headings repeat in every row, so each is judged once.
_CACHED_NAMES = 4096


class Kind(Enum):
    """What a setting that we can apply is about."""

    MISMATCHES = auto()
    CYCLES = auto()
    """How many cycles an index read has."""
    INDEX_READS = auto()
    """How many index reads the run has."""
    MASK = auto()
    """Which cycles of a read are compared with the index."""
    WRITTEN_REVERSED = auto()
    """Whether the sheet gives the reverse complement of an index's forward strand."""
    READ_REVERSED = auto()
    """Whether the instrument reads the reverse complement of the i5's forward strand."""
    INSTRUMENT = auto()
    """An instrument that reads the i5's reverse complement, and whether its software always allows for it."""
    FILE_VERSION = auto()
    """Whether the sheet is of version 2."""
    STRICT_LANES = auto()
    """The lanes in which a clash in either index is a collision."""
    MERGED_LANES = auto()
    """Whether the output of all lanes is joined, as NoLaneSplitting asks."""


class Meaning(NamedTuple):
    """What the name of a setting says: its `kind`, and the index that it is about.

    `read` is 0 for the first index and 1 for the second. It is None if the name does not say.
    """

    kind: Kind
    read: int | None


class Topic(Enum):
    """What a name speaks of. The value says so in a message."""

    MISMATCHES = "mismatches"
    CYCLES = "cycles or masks"
    ORIENTATION = "orientation"
    DEMULTIPLEXING = "demultiplexing"
    INDEXES = "indexes"
    LANES = "lanes"
    POOLS = "pools"
    FLOW_CELLS = "flow cells"


GROUPINGS = (Topic.LANES, Topic.POOLS, Topic.FLOW_CELLS)
"""The topics that say which samples are sequenced together."""

_FIRST = r"(?:index(?:read)?1|idx1|barcode1|i1|[ip]7)(?:index|read)?"
_SECOND = r"(?:index(?:read)?2|idx2|barcode2|i2|[ip]5)(?:index|read)?"
_WHICH_READ = re.compile(f"({_FIRST})|{_SECOND}")
_MOST = "(?:allowed|max|maximum|num|numberof)?"
_REVERSED = "(?:is)?(?:rc|revcomp|reversecomplement(?:ed)?|orientation|direction)"
# Each pattern is matched against a whole name in lower case, without punctuation, and with @ in the place of
# the index that it names: BarcodeMismatchesIndex1 becomes barcodemismatches@.
_KNOWN = {
    Kind.MISMATCHES: f"{_MOST}(?:@|barcode|index)?{_MOST}mismatch(?:es)?(?:allowed|threshold)?@?",
    Kind.CYCLES: "(?:@|index|indexread|tag|mid)(?:cycles|length)|cycles@",
    Kind.INDEX_READS: "(?:numberof|num)?indexreads",
    Kind.MASK: "overridecycles|(?:use)?bases?mask|readstructure|@mask(?:manifest)?",
    Kind.WRITTEN_REVERSED: f"@(?:column)?{_REVERSED}|{_REVERSED}@|indexorientation",
    Kind.READ_REVERSED: "runinfo@reversecomplement",
    Kind.INSTRUMENT: "instrument(?:platform|type|model)?|platform|sequencer",
    Kind.FILE_VERSION: "fileformatversion",
    Kind.STRICT_LANES: "independentindexcollisioncheck",
    Kind.MERGED_LANES: "nolanesplitting",
}
_PATTERNS = {kind: re.compile(pattern) for kind, pattern in _KNOWN.items()}

# The patterns below are searched for in a name's words, which are in lower case with spaces between.
_INDEX = re.compile(r"ind(?:ex|ices)|bar ?cod|\b(?:idx|bc|[ip][57]|i[12]) ?\d?\b")
_METHOD = {
    Topic.MISMATCHES: re.compile(
        r"mis+ ?match|hamming|\b(?:max)?mm\b|toleran|edit dist|errors? allowed|min delta"
        r"|\b(?:max\w*|allowed) (?:err|dist|subs|diff|edit)|^(?:errors|error rate|substitutions|diffs)$"
    ),
    Topic.CYCLES: re.compile(r"cycle|mask|over ?ride ?reads|read ?(?:structure|geometry)|use ?bases"),
    Topic.ORIENTATION: re.compile(r"orient|rev(?:erse)? ?comp|\brc\b|\bflip"),
    Topic.DEMULTIPLEXING: re.compile(r"demux|demultiplex|collision"),
}
_GROUPING = {
    Topic.LANES: re.compile(r"(?<!p)lanes?(?![a-z])|\blane"),
    Topic.POOLS: re.compile(r"pool"),
    Topic.FLOW_CELLS: re.compile(r"^(?:flow ?cell|fc) ?(?:id|name|barcode)?$"),
}
# Cycles, masks and mismatches of these have nothing to do with an index.
_OTHER_SUBJECT = re.compile(
    r"adapt[eo]r|pcr|amplif|\bumi|\b(?:r|read) ?[12](?!\d)|short ?reads|align|variant|primer|thaw"
    r"|\bcell cycle|filter ?mask|repeat ?mask"
)
_INDEX_PCR = re.compile(r"index(?:ing)? pcr")
# With one of these, a name that speaks of indexes only says where they came from, or what is written out.
_INDEX_LABEL = re.compile(
    r"(?:\b|index|barcode)(?:ids?|names?|kits?|wells?|plates?|sets?|lot|adapt[eo]rs?|primers?)\b|fast ?q"
    r"|\b(?:description|version|vendor|tube|rack|flow ?cell|cartridge|reagent|genome|reference|strategy)\b"
    r"|^(?:index|barcode) type$|body mass"
    r"|^(?:index|barcode|[ip][57])(?: index)? (?:no|nr|number)$"
)
# With one of these, it says how an index is used, whatever else it holds.
_INDEX_USE = re.compile(r"length|offset|start|trim|skip|ignor|strand|direction|revers|swap|\buse|\bonly\b")
# With one of these, a name that speaks of lanes or pools gives an amount, or parts of a lane to leave out.
_AMOUNT = re.compile(
    r"\b(?:vol\w*|conc\w*|ratio|share|fraction|percent\w*|molarity|amount|date|ul|n[gm]|pm|reads|tiles)\b"
)


@lru_cache(_CACHED_NAMES)
def meaning_of(name: str) -> Meaning | None:
    """Returns what a name such as BarcodeMismatchesIndex1 means, or None if we apply no such setting."""
    text = squashed(name)
    reads = [0 if match[1] else 1 for match in _WHICH_READ.finditer(text)]
    if len(reads) > 1:
        return None
    for spelling, read in ((text, None), (_WHICH_READ.sub("@", text), reads[0] if reads else None)):
        for kind, pattern in _PATTERNS.items():
            if pattern.fullmatch(spelling):
                return Meaning(kind, read)
    return None


@lru_cache(_CACHED_NAMES)
def topic_of(name: str) -> Topic | None:
    """What the name speaks of that could change a verdict. None for I7_Index_ID or MaskAdapter."""
    words = _INDEX_PCR.sub("pcr", plain(name))
    of_index = _INDEX.search(words)
    if of_index or not _OTHER_SUBJECT.search(words):
        for topic, pattern in _METHOD.items():
            if pattern.search(words):
                return topic
    if of_index and (_INDEX_USE.search(words) or not _INDEX_LABEL.search(words)):
        return Topic.INDEXES
    if _AMOUNT.search(words) or "%" in name:
        return None
    return next((topic for topic, pattern in _GROUPING.items() if pattern.search(words)), None)


def is_about_method(topic: Topic | None) -> bool:
    """Whether the topic is how indexes are compared, rather than which there are and where."""
    return topic in _METHOD


def is_about_other_subject(text: str) -> bool:
    """Whether the cycles that the text speaks of are those of something else, such as a PCR."""
    return _OTHER_SUBJECT.search(plain(text)) is not None


def mentions_index(text: str) -> bool:
    return _INDEX.search(plain(text)) is not None

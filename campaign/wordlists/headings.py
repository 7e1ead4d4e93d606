"""What the heading of a column, or the key of a record, says about its content."""

import re

_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_INDEX = re.compile(r"bar ?code|index|indices|\b(?:[ip][57]|(?:bc|idx|tags?|mid|udi) ?\d*)\b")
_SEQUENCE = re.compile(r"\b(?:seq|sequences?|(?:code)?words?|oligos?|bases|dna) ?\d*\b")
_LABEL = re.compile(
    r"name|\bid\b|sampleid|well|plate|\b(?:set|kit|no|number|length|position|type|lane|reads?|count)\b"
    r"|mismatch|cycles|descr|note|comment|project|^sample$"
)
_CONSTANT_PART = re.compile(r"primer|adapt[eo]r|linker|flank|\bumi\b")
_SECOND_INDEX = re.compile(r"\b[ip]5\b|(?:index|idx) ?2")
_FIRST_INDEX = re.compile(r"\b[ip]7\b")
_DIRECTION = re.compile(r"\b(?:forward|fwd?|reverse|rev|rv)\b")
_OTHER_STRAND = re.compile(r"comp|\brc\b")
_LANE = re.compile(r"(?:flow ?cell )?lanes?(?: (?:id|no|number))?")
# The best source of a word's name comes first.
_NAMES = [
    re.compile(pattern)
    for pattern in (
        r"sample ?(?:id|name)|^sample$",
        r"^name|(?<!plate )name",
        r"\bid\b",
        "sample",
        "well",
        "id",
    )
]


def _plain(heading: str) -> str:
    """Lower-case words with single spaces: I7_Index_ID becomes "i7 index id"."""
    return re.sub(r"[\W_]+", " ", _CAMEL_HUMP.sub(" ", heading)).strip().lower()


def loosely(heading: str) -> str:
    """A spelling in which case and spacing make no difference."""
    return re.sub(r"[\s_#-]", "", heading).casefold()


def is_label(heading: str) -> bool:
    """Whether the column names or describes a word, as Sample_ID and I7_Index_ID do."""
    text = _plain(heading)
    return bool(_LABEL.search(text)) and not _SEQUENCE.search(text)


def is_name(heading: str) -> bool:
    """Whether the text is just a heading of names, which no sample would be called."""
    return _plain(heading).replace(" ", "") in ("name", "id", "well", "sample", "sampleid", "samplename")


def is_constant_part(heading: str) -> bool:
    """Whether the column holds DNA that is not a barcode, such as a primer."""
    text = _plain(heading)
    return bool(_CONSTANT_PART.search(text)) and not _INDEX.search(text)


def is_index(heading: str) -> bool:
    """Whether the heading says barcode or index in so many words."""
    return bool(_INDEX.search(_plain(heading))) and not is_label(heading)


def is_barcode(heading: str) -> bool:
    """The same, or a vaguer word such as Sequence."""
    return is_index(heading) or (bool(_SEQUENCE.search(_plain(heading))) and not is_constant_part(heading))


def is_first_index(heading: str) -> bool:
    return bool(_FIRST_INDEX.search(_plain(heading)))


def is_second_index(heading: str) -> bool:
    return bool(_SECOND_INDEX.search(_plain(heading)))


def names_direction(heading: str) -> bool:
    return bool(_DIRECTION.search(_plain(heading)))


def is_other_strand(heading: str) -> bool:
    """Whether the column gives the reverse complements of another."""
    return bool(_OTHER_STRAND.search(_plain(heading)))


def is_lane(heading: str) -> bool:
    return bool(_LANE.fullmatch(_plain(heading)))


def name_rank(heading: str) -> int:
    """Lower for a column that is more likely to name the samples."""
    text = _plain(heading)
    if _LANE.fullmatch(text):
        return len(_NAMES) + 1
    return next((rank for rank, pattern in enumerate(_NAMES) if pattern.search(text)), len(_NAMES))

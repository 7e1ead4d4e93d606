"""What the heading of a column, or the key of a record, says about its content."""

import re

_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=\d)(?=[A-Z][a-z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_INDEX = re.compile(r"bar ?code|index|indices|\b(?:[ip][57]|(?:bc|idx|tags?|mid|udi) ?\d*)\b")
_SEQUENCE = re.compile(r"\b(?:seq|sequences?|(?:code)?words?|oligos?|bases|dna) ?\d*\b")
_LABEL = re.compile(
    r"name|\bid\b|sampleid|well|plate|\b(?:set|kit|no|number|length|position|type|lane|reads?|count)\b"
    r"|mismatch|cycles|descr|note|comment|project|^sample$"
)
_CONSTANT_PART = re.compile(r"primer|adapt[eo]r|linker|flank|\bumi\b")
_SECOND_INDEX = re.compile(r"\b[ip]5\b|(?:index|idx) ?2(?!\d)")
# The three ways in which headings tell a sample's first index from its second.
_BY_ADAPTER = re.compile(r"\b[ip]7\b"), re.compile(r"\b[ip]5\b")
_BY_NUMBER = (
    re.compile(r"(?:\bi|index|idx|barcode|\bbc|\btag|\bread)(?: seq| sequence)? ?1\b"),
    re.compile(r"(?:\bi|index|idx|barcode|\bbc|\btag|\bread)(?: seq| sequence)? ?2\b"),
)
_BY_DIRECTION = re.compile(r"\b(?:forward|fwd?|f|first)\b"), re.compile(r"\b(?:reverse|rev|rv|r|second)\b")
_INDEX_WORDS = re.compile(
    r"\b(?:index|idx|bar ?code|bc|tag|udi|mid|seq|sequence|bases|read|sample|[ip][57]|i)? ?[12]?\b"
)
_OTHER_STRAND = re.compile(r"comp|\brc\b")
_LANE = re.compile(r"(?:flowcell|fc|seq|sequencing)?lanes?(?:id|no|nr|num|number)?s?")
_REMARK = re.compile(r"descr|note|comment|remark|^(?:type|format)$")
_LIST_OF_SAMPLES = re.compile(r".*data|samples")
_SETTINGS = re.compile(r"header|reads|manifests|run(?:values|parameters)|.*settings")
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


def plain(heading: str) -> str:
    """Lower-case words with single spaces: I7_Index_ID becomes "i7 index id"."""
    return re.sub(r"[\W_]+", " ", _CAMEL_HUMP.sub(" ", heading)).strip().lower()


def words_of(text: str) -> str:
    """Like `plain`, but with the punctuation that parts words and figures, as in "Index (2 mismatches)"."""
    return re.sub(r"[\s_-]+", " ", _CAMEL_HUMP.sub(" ", text)).strip().lower()


def squashed(heading: str) -> str:
    """Only the letters and digits, in lower case: Lane(s) becomes "lanes"."""
    return re.sub(r"[\W_]+", "", heading).casefold()


def loosely(heading: str) -> str:
    """A spelling in which case and spacing make no difference."""
    return re.sub(r"[\s_#-]", "", heading).casefold()


def is_label(heading: str) -> bool:
    """Whether the column names or describes a word, as Sample_ID and I7_Index_ID do."""
    text = plain(heading)
    return bool(_LABEL.search(text)) and not _SEQUENCE.search(text)


def is_name(heading: str) -> bool:
    """Whether the text is just a heading of names, which no sample would be called."""
    return plain(heading).replace(" ", "") in ("name", "id", "well", "sample", "sampleid", "samplename")


def is_constant_part(heading: str) -> bool:
    """Whether the column holds DNA that is not a barcode, such as a primer."""
    text = plain(heading)
    return bool(_CONSTANT_PART.search(text)) and not _INDEX.search(text)


def is_oligo(heading: str) -> bool:
    """Whether the heading is Oligo or Oligo 2, under which `solve` and `plate` write words with flanks."""
    return squashed(heading) in ("oligo", "oligo2")


def is_index(heading: str) -> bool:
    """Whether the heading says barcode or index in so many words."""
    return bool(_INDEX.search(plain(heading))) and not is_label(heading)


def is_barcode(heading: str) -> bool:
    """Whether the heading says barcode or index, or has a vaguer word for one, such as Sequence."""
    return is_index(heading) or (bool(_SEQUENCE.search(plain(heading))) and not is_constant_part(heading))


def is_bare_index(heading: str) -> bool:
    """Whether the heading says which index it is and nothing more, as Index 2 and Sample barcode do."""
    return not _without_index_words(heading)


def index_read(heading: str) -> int | None:
    """0 if the heading is that of a sample's first index, 1 for its second, and None if it does not say."""
    text = plain(heading)
    for marks in (_BY_ADAPTER, _BY_NUMBER):
        if len(reads := [read for read, mark in enumerate(marks) if mark.search(text)]) == 1:
            return reads[0]
    return None


def direction_read(heading: str) -> int | None:
    """0 for a heading such as "Forward barcode", 1 for "Reverse barcode", and None for any other."""
    reads = [read for read, mark in enumerate(_BY_DIRECTION) if mark.search(plain(heading))]
    return reads[0] if len(reads) == 1 else None


def are_index_pair(one: str, other: str) -> bool:
    """Whether the headings say that their columns are a sample's first and second index, in either order.

    "i7" and "i5" say so. Numbers and directions say so only if the headings are otherwise alike, so that
    "Old index" and "New index 2" are no pair.
    """
    for first, second in ((plain(one), plain(other)), (plain(other), plain(one))):
        if (index_read(first), index_read(second)) in ((0, 1), (None, 1)):
            by_adapter = _BY_ADAPTER[0].search(first) and _BY_ADAPTER[1].search(second)
            alike = _without_index_words(first) in ("", _without_index_words(second))
            if by_adapter or (alike and (is_barcode(first) or index_read(first) == 0)):
                return True
        rest = _BY_DIRECTION[0].sub("@", first), _BY_DIRECTION[1].sub("@", second)
        if "@" in rest[0] and rest[0] == rest[1]:
            return True
    return False


def _without_index_words(heading: str) -> str:
    return _INDEX_WORDS.sub("", plain(heading)).replace(" ", "")


def is_second_index(heading: str) -> bool:
    """Whether the heading names a sample's second index, as i5, P5 and Index 2 do."""
    return bool(_SECOND_INDEX.search(plain(heading)))


def is_other_strand(heading: str) -> bool:
    """Whether the column gives the reverse complements of another."""
    return bool(_OTHER_STRAND.search(plain(heading)))


def is_lane(heading: str) -> bool:
    return bool(_LANE.fullmatch(squashed(heading)))


def is_remark(heading: str) -> bool:
    """Whether the heading is one such as Description, Notes or Type, whose column only describes its rows."""
    return bool(_REMARK.search(plain(heading)))


def lists_samples(section: str) -> bool:
    """Whether a sample sheet lists samples in a section of this name, as in [Data] and [Samples]."""
    return bool(_LIST_OF_SAMPLES.fullmatch(squashed(section)))


def holds_settings(section: str) -> bool:
    """Whether a section of this name is one of those of a sample sheet that never list samples."""
    return bool(_SETTINGS.fullmatch(squashed(section)))


def name_rank(heading: str) -> int:
    """Returns a number that is lower for a column that is more likely to name the samples.

    It is 0 only for a heading that says so outright, such as Sample, Sample_ID or Sample name.
    """
    text = plain(heading)
    if is_lane(heading):
        return len(_NAMES) + 1
    return next((rank for rank, pattern in enumerate(_NAMES) if pattern.search(text)), len(_NAMES))

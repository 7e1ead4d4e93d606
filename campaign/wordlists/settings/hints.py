"""Finds what free text, such as a comment or a note, says about how the indexes are read.

No demultiplexer obeys such text, but the person who runs one may. So a *hint* is never applied. It is a
setting that may hold, and it stops the command only if the verdict would be another with it.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from campaign.wordlists.headings import index_read, squashed, words_of
from campaign.wordlists.settings.masks import index_mask, looks_like_mask, run_masks
from campaign.wordlists.settings.values import MOST_MISMATCHES, Overrides, Setting, says_reversed
from campaign.wordlists.settings.vocabulary import Kind, Topic, is_about_other_subject, mentions_index

# Notes repeat from row to row, so each is read once.
_CACHED_TEXTS = 4096
# A remark is read only this far, which bounds the work of the patterns.
_LONGEST = 2000
_BOTH = (0, 1)

_NUMBER_WORDS = {"no": 0, "zero": 0, "one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6}
_FIGURE = rf"(?<![\w.])(\d{{1,2}}|{'|'.join(_NUMBER_WORDS)})\b"
_NUMBERED_INDEX = re.compile(r"\b(index|barcode|read) ?[12]\b")
_MISMATCH = r"mis+ ?match(?:es)?"
_MISMATCHES = re.compile(
    rf"{_FIGURE}(?: [a-z]+){{0,2}} ?{_MISMATCH}|{_MISMATCH}(?: [a-z]+){{0,3}}\W{{0,3}}{_FIGURE}"
)
_SECOND_FIGURE = re.compile(rf"{_MISMATCH}\W{{0,3}}\d,(\d)\b")
_CYCLES = re.compile(
    rf"(?:first|read of|read is) {_FIGURE} ?(?:bases|letters|nt|bp)"
    rf"|{_FIGURE}(?: index)? ?cycles?|cycles\W{{0,3}}{_FIGURE}"
)
_I5 = r"(?:the )?(?:i5s?|index ?2|second index)\b"
_WITHOUT_I5 = re.compile(
    rf"\b(?:ignor\w*|skip\w*|drop|without|no|not (?:read|use)) {_I5}|{_I5} (?:\w+ )?(?:not|ignored|skipped)\b"
    r"|single index|\bi7s? only|only (?:the )?i7"
)
# Illumina's tables of kits give the other strand of an i7 under the heading "i7 Bases in Adapter".
_TURNED = re.compile(r"rev(?:erse)?\W? ?comp|\brc\b|\bflip|\breversed\b|orientation|antisense|in adapter")
# By itself, this can hardly be about anything but the indexes.
_ONLY_TURNED = re.compile(r"rev(?:erse)?comp(?:lement(?:ed)?)?")
# The cycles of all reads, as in 151+8+8+151. With dashes or slashes, they could also be a date or an ID.
_READ_LENGTHS = re.compile(r"(?<![\w.+/-])\d{2,3}([-+/])(\d\d?)\1(?:(\d\d?)\1)?\d{2,3}(?![\w+/-])")
_OF_READS = re.compile(r"\b(?:reads?|cycles?|recipe|config\w*|sequencing)\b(?! id\b)")
_DATE = re.compile(r"[0-3]\d[-/][0-3]\d[-/]\d\d")
# A column under one of these may say which strand of an index is written, or may be about the library.
_STRAND_HEADING = re.compile(r"strand|direction|reversed?|antisense|workflow")


def hints_in(text: str, name: str, place: str, overrides: Overrides) -> list[Setting]:
    """The settings that the text may mean. `name` is what --ignore calls the part that holds it."""
    claims = _claims(text[:_LONGEST], name[:_LONGEST])
    return unsettled([Setting(*each, name, text, place) for each in claims], overrides)


def strand_hints(heading: str, cell: str, place: str, overrides: Overrides) -> list[Setting]:
    """Returns hints that each index is written reversed, if the cell may mean that.

    Such a cell is "reverse", for example, under a heading such as Strand. Any other gives none.
    """
    if not _STRAND_HEADING.fullmatch(squashed(heading)) or not says_reversed(cell):
        return []
    text = f"{heading} {cell}"
    return unsettled(
        [Setting(Kind.WRITTEN_REVERSED, read, True, heading, text, place) for read in _BOTH], overrides
    )


def unsettled(hints: list[Setting], overrides: Overrides) -> list[Setting]:
    """The hints that the user's options have not made needless."""
    return [
        each
        for each in hints
        if topic_that_settles(each) not in overrides.topics and not overrides.ignores(each.name)
    ]


def topic_that_settles(hint: Setting) -> Topic | None:
    """The topic of the option, --mismatches or --i5, that takes the hint's place. None if neither does."""
    if hint.kind is Kind.MISMATCHES:
        return Topic.MISMATCHES
    return Topic.ORIENTATION if (hint.kind, hint.read) == (Kind.WRITTEN_REVERSED, 1) else None


@lru_cache(_CACHED_TEXTS)
def _claims(text: str, name: str) -> list[tuple[Kind, int, Any]]:
    """Each thing that the text says, as its kind, the index read, and the value."""
    words = words_of(text)
    # The number in "index 2 mismatches" names an index, and is no figure.
    figures = _NUMBERED_INDEX.sub(r"\1", words)
    claims: list[tuple[Kind, int, Any]] = list(_masks(text))
    if allowed := _figures(_MISMATCHES, figures) + _figures(_SECOND_FIGURE, figures):
        claims += [(Kind.MISMATCHES, read, min(max(allowed), MOST_MISMATCHES)) for read in _BOTH]
    lengths = _READ_LENGTHS.search(text)
    if lengths and _are_read_lengths(lengths[0], f"{words_of(name)}, {words}"):
        claims += [(Kind.CYCLES, 0, int(lengths[2])), (Kind.CYCLES, 1, int(lengths[3] or 0))]
    if not mentions_index(text) and not _ONLY_TURNED.fullmatch(squashed(text)):
        return claims
    named = index_read(text)
    reads = _BOTH if named is None else (named,)
    if not is_about_other_subject(text) and (cycles := _figures(_CYCLES, figures)):
        claims += [(Kind.CYCLES, read, min(cycles)) for read in reads]
    if _WITHOUT_I5.search(words):
        claims.append((Kind.CYCLES, 1, 0))
    if _TURNED.search(words):
        claims += [(Kind.WRITTEN_REVERSED, read, True) for read in reads]
    return claims


def _are_read_lengths(numbers: str, words: str) -> bool:
    """Whether numbers such as 151-8-8-151 are the cycles of a run's reads, given the `words` around them."""
    return "+" in numbers or (_OF_READS.search(words) is not None and not _DATE.fullmatch(numbers))


def _figures(pattern: re.Pattern[str], words: str) -> list[int]:
    """Returns the numbers that the pattern's groups catch in the text, whether in digits or spelled out."""
    found = (each for match in pattern.finditer(words) for each in match.groups() if each)
    return [_NUMBER_WORDS[each] if each in _NUMBER_WORDS else int(each) for each in found]


def _masks(text: str) -> Iterator[tuple[Kind, int, Any]]:
    """Yields a (kind, read, value) for each index read that a mask in the text speaks of.

    A mask that cannot be understood may leave nothing of the indexes, so it gives both reads 0 cycles.
    """
    for token in filter(looks_like_mask, re.split(r"""[\s="']+""", text)):
        label = token.upper()[:3]
        try:
            if label in ("I1:", "I2:") and token.count(":") == 1:
                read = int(label[1]) - 1
                masks = {read: index_mask(token, read)}
            else:
                masks = dict(enumerate(run_masks(token, in_read_order=True)))
        except ValueError:
            yield from ((Kind.CYCLES, read, 0) for read in _BOTH)
        else:
            yield from ((Kind.MASK, read, mask) for read, mask in masks.items())

"""The lines of a text, with its comments and markup told apart from its data."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from campaign.wordlists.alphabet import UNAMBIGUOUS_LENGTH, Alphabet
from campaign.wordlists.tokens import sequences_in, tokens

# Text is split into lines a block at a time, so that a huge file is not held twice.
_BLOCK_CHARACTERS = 2**20
# Front matter and comment marks are looked for only this far, which bounds the work of their patterns.
_MARKUP_CHARACTERS = 4096
_FRONT_MATTER = re.compile(r"---\s*\n(?:(?:[\w -]+:|[ \t]).*\n|\n)+?---[ \t]*\n")
# Neither a name such as "#12" nor a spreadsheet's error value such as "#N/A" starts a comment.
_ASIDE = re.compile(
    r"""\s*(?:"?#(?!\d|N/A|[A-Z/0]+[!?])"""
    r"""|//|%|```|~~~|<!--|"?sep=.?"?\s*$|[-=_|:+\s]*[-=_][-=_|:+\s]*$)"""
)
# Before a word, these begin a name and not a comment: %input, and "#ctrl" in quotes.
_MARK_IN_NAME = re.compile(r'\s*(?:%[^\s%]|"#[^\s"][^"]*"\s*[,;\t])')
# Without a space after it, a mark is more often a comment than a name, but it could be either.
_DOUBTFUL_MARK = re.compile(r"\s*(#|//)[^\s#/]")
_COMMENT_MARK = re.compile(r"(?<=\s)(?:#(?! ?\d+\s*[,;:\t])|//)")
_NUMBERED = re.compile(r"#\d")
_CELL_BOUNDARY = re.compile("[\t,;|]")


class Line(NamedTuple):
    """A line of text with its number, from 1. An `aside` is a comment or markup, and not data."""

    number: int
    text: str
    aside: bool

    @property
    def doubtful_mark(self) -> str:
        """The mark that makes this line a comment, if it could also be the start of a name."""
        match = _DOUBTFUL_MARK.match(self.text) if self.aside else None
        return match[1] if match else ""


def lines(text: str, alphabet: Alphabet) -> Iterator[Line]:
    """Yields the lines of the text, without the blank ones among its data.

    A comment after a word is cut off. If it holds DNA, it follows as an aside with the same number.
    """
    front = _FRONT_MATTER.match(text[:_MARKUP_CHARACTERS])
    front_lines = front[0].count("\n") if front else 0
    number = start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK_CHARACTERS)
        end = len(text) if end < 0 else end
        for line in text[start:end].split("\n"):
            number += 1
            if number <= front_lines or (not line[:1].isalnum() and _is_aside(line, alphabet)):
                yield Line(number, line, True)
            elif ("#" in line or "//" in line) and line[0] != ">" and (cut := _comment_start(line, alphabet)):
                yield Line(number, line[:cut].rstrip(), False)
                if sequences_in(line[cut:], alphabet):
                    yield Line(number, line[cut:], True)
            elif line.strip():
                yield Line(number, line, False)
        start = end + 1


def _is_aside(line: str, alphabet: Alphabet) -> bool:
    start = line[:_MARKUP_CHARACTERS]
    if not _ASIDE.match(start):
        return False
    return not (_MARK_IN_NAME.match(start) and any(map(alphabet.is_dna, tokens(start, alphabet)[1:])))


def _comment_start(line: str, alphabet: Alphabet) -> int | None:
    """Returns the offset at which a comment begins after the line's data, or None if it has no such comment.

    A mark starts a comment only right after a word, and never where it is part of a name or a cell.
    """
    for mark in _COMMENT_MARK.finditer(line[:_MARKUP_CHARACTERS]):
        before, comment = tokens(line[: mark.start()], alphabet), line[mark.start() :]
        if not before or not alphabet.is_dna(before[-1]) or line.count('"', 0, mark.start()) % 2:
            continue
        own = alphabet.length(before[-1])
        later = [alphabet.length(each) for each in tokens(comment, alphabet) if alphabet.resembles_word(each)]
        if own < UNAMBIGUOUS_LENGTH and (later or _NUMBERED.match(comment)):
            continue
        if (longest := max(later, default=0)) >= UNAMBIGUOUS_LENGTH:
            cells = map(alphabet.clean, _CELL_BOUNDARY.split(comment)[1:])
            if longest > own or _NUMBERED.match(comment) or any(map(alphabet.is_sequence, cells)):
                continue
        return mark.start()
    return None

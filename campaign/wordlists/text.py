"""Rows from text: FASTA, or lines cut at whichever separator sets the words apart best."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import NamedTuple

from campaign.errors import InputError
from campaign.wordlists.alphabet import UNAMBIGUOUS_LENGTH, Alphabet
from campaign.wordlists.rows import InputTable, Row

# Every separator is tried, so each sees only this many characters and rows.
_SAMPLE_CHARACTERS = 2**17
_SAMPLE_ROWS = 300
# Text is split into lines a block at a time, so that a huge file is not held twice.
_BLOCK_CHARACTERS = 2**20
# Front matter and comment marks are looked for only this far, which bounds the work of their patterns.
_MARKUP_CHARACTERS = 4096
_GAPS = re.compile(r"[\s,;|:=]+")
_FRONT_MATTER = re.compile(r"---\s*\n(?:(?:[\w -]+:|[ \t]).*\n|\n)+?---[ \t]*\n")
# A name such as "#12" starts no comment.
_ASIDE = re.compile(r"""\s*(?:"?#(?!\d)|//|%|```|~~~|<!--|"?sep=.?"?\s*$|[-=_|:+\s]*[-=_][-=_|:+\s]*$)""")
_TRAILING_COMMENT = re.compile(r"(\b[ACGTNacgtn0-3]+[,;]?)\s+(?:#(?! ?\d+\s*[,;:\t])|//).*")
_FASTA_RECORD = re.compile(r"^[ \t]*>.*\n\s*\^?\w", re.MULTILINE)

Splitter = Callable[[str, Alphabet], Iterator[Row]]


def text_table(text: str, alphabet: Alphabet) -> InputTable:
    sample = text[:_SAMPLE_CHARACTERS]
    if _FASTA_RECORD.search(sample):
        return InputTable(partial(_fasta_rows, text, alphabet), paired=True)
    strict: list[Splitter] = [partial(_delimited_rows, delimiter=each) for each in "\t,;" if each in sample]
    strict += [_markdown_rows] if "|" in sample else []
    loose: list[Splitter] = [
        _line_rows,
        *(partial(_split_rows, split=each) for each in (_tokens, _last_token)),
    ]
    fits = {splitter: _fit(splitter(sample, alphabet), alphabet) for splitter in strict + loose}
    best = max(fit.score for fit in fits.values())
    # Cutting at any gap lines up more words by closing up empty cells, which would mix a table's columns.
    tables = [each for each in strict if fits[each].tabular and 2 * fits[each].score[1] >= best[1]]
    return InputTable(partial(max(tables or fits, key=lambda each: fits[each].score), text, alphabet))


class _Fit(NamedTuple):
    """How well a separator fits the text.

    `score` is compared in order: whether it finds words of unambiguous length, the most words in one column,
    and the number of rows that hold only words. `tabular` says that the rows with words all have one width,
    above 1.
    """

    score: tuple[bool, int, int]
    tabular: bool


def _fit(rows: Iterator[Row], alphabet: Alphabet) -> _Fit:
    long: Counter[int] = Counter()
    short: Counter[int] = Counter()
    widths = []
    pure = 0
    # The rows before a fault still say how well the separator fits.
    with suppress(InputError):
        for row in islice((row for row in rows if not row.aside), _SAMPLE_ROWS):
            words = [column for column, cell in enumerate(row.cells) if alphabet.is_word(cell)]
            unambiguous = [column for column in words if len(row.cells[column]) >= UNAMBIGUOUS_LENGTH]
            long.update(unambiguous)
            short.update(words)
            widths += [len(row.cells)] if unambiguous else []
            pure += len(words) == sum(map(bool, row.cells))
    tabular = len(widths) > 1 and min(widths) == max(widths) > 1
    return _Fit((bool(long), max((long or short).values(), default=0), pure), tabular)


def _lines(text: str) -> Iterator[tuple[int, str, bool]]:
    """Each line that is not blank: its number, its text, and whether it is a comment or mere markup."""
    front = _FRONT_MATTER.match(text[:_MARKUP_CHARACTERS])
    front_lines = front[0].count("\n") if front else 0
    number = start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK_CHARACTERS)
        end = len(text) if end < 0 else end
        for line in text[start:end].split("\n"):
            number += 1
            if number <= front_lines or (not line[:1].isalnum() and _ASIDE.match(line[:_MARKUP_CHARACTERS])):
                yield number, line, True
            elif line.strip():
                commented = "#" in line or "//" in line
                yield number, _TRAILING_COMMENT.sub(r"\1", line) if commented else line, False
        start = end + 1


def _split_rows(text: str, alphabet: Alphabet, split: Callable[[str], list[str]]) -> Iterator[Row]:
    for number, line, aside in _lines(text):
        yield Row(
            number, [alphabet.clean(cell) for cell in split(line.lstrip("# ") if aside else line)], aside
        )


def _line_rows(text: str, alphabet: Alphabet) -> Iterator[Row]:
    return _split_rows(text, alphabet, lambda line: [line])


def _markdown_rows(text: str, alphabet: Alphabet) -> Iterator[Row]:
    for row in _split_rows(text, alphabet, lambda line: line.strip().removeprefix("|").split("|")):
        prose = len(row.cells) == 1 and not any(map(alphabet.resembles_word, row.cells[0].split()[-1:]))
        yield row._replace(aside=row.aside or prose)


def _tokens(line: str) -> list[str]:
    return [token for token in _GAPS.split(line) if token]


def _last_token(line: str) -> list[str]:
    """A name that may hold spaces, then a word."""
    *name, word = _tokens(line) or [""]
    return [" ".join(name), word]


def _delimited_rows(text: str, alphabet: Alphabet, delimiter: str) -> Iterator[Row]:
    lines = _lines(text)
    for number, line, aside in lines:
        if aside:
            cells = line.lstrip('"# ').split(delimiter)
        elif '"' in line:
            cells = _quoted_cells(number, line, lines, delimiter, alphabet)
        else:
            cells = line.split(delimiter)
        yield Row(number, [alphabet.clean(cell) for cell in cells], aside)


def _quoted_cells(
    number: int, line: str, following: Iterator[tuple[int, str, bool]], delimiter: str, alphabet: Alphabet
) -> list[str]:
    """One record, which takes further lines while a quote is open."""

    def physical_lines() -> Iterator[str]:
        yield line + "\n"
        for _, more, _ in following:
            yield more + "\n"

    try:
        cells = next(csv.reader(physical_lines(), delimiter=delimiter, skipinitialspace=True))
        if not any("\n" in cell and alphabet.words_within(cell) for cell in cells):
            return cells
    except csv.Error:
        pass
    raise InputError(f"line {number} opens a quote that runs on over other words; close or remove it")


def _fasta_rows(text: str, alphabet: Alphabet) -> Iterator[Row]:
    """A record is named by its header and placed at the first line of its sequence."""
    name, first = None, 0
    parts: list[str] = []
    for number, line, aside in _lines(text):
        line = line.strip()
        if line.startswith(">"):
            if name is not None:
                yield Row(first, [name, alphabet.clean("".join(parts))])
            name, first, parts = line[1:].strip(), number, []
        elif aside or line.startswith(";"):
            yield Row(number, [line], aside=True)
        elif name is None:
            word = alphabet.clean(line)
            yield Row(number, ["", word], aside=not alphabet.resembles_word(word))
        else:
            first = first if parts else number
            parts += line.split()
    if name is not None:
        yield Row(first, [name, alphabet.clean("".join(parts))])

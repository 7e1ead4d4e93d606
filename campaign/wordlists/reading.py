"""Reads a word list in whatever form it was saved."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

import numpy as np

from campaign.errors import InputError
from campaign.text.decoding import decode
from campaign.wordlists.alphabet import UNAMBIGUOUS_LENGTH, Alphabet
from campaign.wordlists.collecting import Collector
from campaign.wordlists.files import STANDARD_INPUT, read_bytes
from campaign.wordlists.json_list import json_table, paired_table
from campaign.wordlists.layout import NoWordsError, data_rows, find_layout
from campaign.wordlists.rows import InputTable
from campaign.wordlists.spreadsheet import spreadsheet_table
from campaign.wordlists.text import text_table
from campaign.wordlists.word_list import WordList
from solvers.code import Code
from solvers.instance import MAX_LENGTH
from solvers.words import parse

Words: TypeAlias = str | os.PathLike[str] | Iterable[str] | Mapping[str, str]
"""The path of a file (`-` for standard input), the words themselves, or words by their names."""

# Words are converted this many at a time, which is fast in numpy and bounds the memory.
_PLAIN_BATCH = 2**16
# Enough rows to tell whether a file spells its words in digits.
_DIGIT_ROWS = 100
_ONLY_DIGITS = re.compile(r"[0-3\s,;|]+")


@dataclass(frozen=True)
class ReadingOptions:
    """What settles an ambiguous file.

    `digits` are the letters that 0 to 3 stand for. `positions`, such as "19-26", counts letters from 1.
    """

    column: str | None = None
    digits: str | None = None
    sheet: str | None = None
    section: str | None = None
    positions: str | tuple[int, int] | None = None


def read_words(words: Words, options: ReadingOptions) -> WordList:
    """Raises InputError, naming the file, the line and the fix, rather than guess or drop a word."""
    alphabet = Alphabet(options.digits)
    source = os.fspath(words) if isinstance(words, str | os.PathLike) else "the words given"
    source = "standard input" if source == STANDARD_INPUT else source
    try:
        if isinstance(words, str | os.PathLike):
            return _read_file(os.fspath(words), source, alphabet, options)
        named = list(words.items()) if isinstance(words, Mapping) else [("", word) for word in words]
        table = paired_table([(str(name), word) for name, word in named], alphabet)
        return _collect(table, source, alphabet, options.column)
    except NoWordsError:
        spelling = "of the digits 0 to 3; leave out --digits" if options.digits else "of the letters ACGT"
        raise InputError(
            f"{source}: found no words {spelling}; give a list such as one word a line"
        ) from None
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except MemoryError:
        raise InputError(
            f"{source}: there is not enough memory to read it; allow more, or split it"
        ) from None


def _read_file(path: str, source: str, alphabet: Alphabet, options: ReadingOptions) -> WordList:
    data = read_bytes(path)
    if not data:
        raise InputError("it is empty; give a list such as one word a line")
    if table := spreadsheet_table(data, alphabet, options.sheet):
        return _collect(table, source, alphabet, options.column)
    if options.sheet is not None:
        raise InputError("it is not an Excel workbook; leave out --sheet")
    text = decode(data)
    del data
    if options.column is None and (code := _plain_list(text, alphabet)):
        return WordList(source, code, range(1, len(code) + 1))
    return _collect(
        json_table(text, alphabet) or text_table(text, alphabet), source, alphabet, options.column
    )


def _collect(table: InputTable, source: str, alphabet: Alphabet, column: str | None) -> WordList:
    try:
        layout = find_layout(table, alphabet, column)
    except NoWordsError:
        _refuse_digits(table, alphabet)
        raise
    if layout.n < UNAMBIGUOUS_LENGTH and not layout.spelled_out and column is None:
        _refuse_digits(table, alphabet, only_long=True)
    return Collector(table, layout, alphabet).collect(source)


def _refuse_digits(table: InputTable, alphabet: Alphabet, only_long: bool = False) -> None:
    """Digits are in use under four different orders of the letters, so the order is never guessed."""
    if alphabet.in_digits:
        return
    digits = Alphabet("ACGT")
    for row in islice(data_rows(table), _DIGIT_ROWS):
        text = " ".join(row.cells)
        if not row.aside and (digits.words_within(text) or (not only_long and _ONLY_DIGITS.fullmatch(text))):
            raise InputError(
                f"{table.unit} {row.line} spells a word in digits; "
                "say which letters 0, 1, 2 and 3 stand for, as in --digits ACGT"
            )


def _plain_list(text: str, alphabet: Alphabet) -> Code | None:
    """The fast path: nothing but one word a line."""
    n = text.find("\n", 0, MAX_LENGTH + 1)
    if n < UNAMBIGUOUS_LENGTH:
        return None
    stride = (n + 1) * _PLAIN_BATCH
    parts = []
    for start in range(0, len(text), stride):
        block = text[start : start + stride].removesuffix("\n")
        words = alphabet.in_letters(block).split("\n")
        if set(map(len, words)) != {n} or not alphabet.is_word(block.replace("\n", "")):
            return None
        parts.append(parse(words, n))
    return Code(n, np.concatenate(parts))

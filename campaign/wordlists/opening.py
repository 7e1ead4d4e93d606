"""From a user's files and options to tables: the part of reading that word lists and pools share."""

import os
import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, TypeAlias, TypeVar

from campaign.errors import InputError
from campaign.text.decoding import decode, is_legacy
from campaign.wordlists import headings
from campaign.wordlists.alphabet import Alphabet
from campaign.wordlists.files import STANDARD_INPUT, read_bytes
from campaign.wordlists.formats.json_list import certificate_fields, json_document, json_table
from campaign.wordlists.formats.nested import paired_table
from campaign.wordlists.formats.own_csv import own_csv_table
from campaign.wordlists.formats.sections import refuse_section, sheet_section, text_section
from campaign.wordlists.formats.spaced import Hints
from campaign.wordlists.formats.spreadsheet import WORKBOOK_MARKS, spreadsheet_table
from campaign.wordlists.formats.text import text_table
from campaign.wordlists.formats.yaml_list import yaml_table
from campaign.wordlists.layout import SAMPLE_ROWS, Layout, Shape, find_layout
from campaign.wordlists.rows import ALL, InputTable, NoWordsError, UnfitOptionError
from campaign.wordlists.spelling import parse_positions

Words: TypeAlias = str | os.PathLike[str] | Iterable[str] | Mapping[str, str]
"""The path of a file (`-` for standard input), the words themselves, or words by their names."""

Result = TypeVar("Result")

# Enough rows to tell whether a file spells its words in digits.
_DIGIT_ROWS = 100
_ONLY_DIGITS = re.compile(r"[0-3\s,;|]+|.*(?:(?<![\w.])[0-3] ){3}[0-3]")


@dataclass(frozen=True)
class ReadingOptions:
    """The user's options that say how to read a file. None leaves each to be found from the file.

    `column`, `sheet` and `section` name the part that holds the words. `digits` are the letters that 0 to 3
    stand for. `positions`, such as "19-26", are the letters of each cell that form the word, counted from 1.
    """

    column: str | None = None
    digits: str | None = None
    sheet: str | None = None
    section: str | None = None
    positions: str | tuple[int, int] | None = None


class Input:
    """One file, which is read only once, or the words that a program gave.

    `source` is what messages call it. `text` is the decoded file, and is None for a workbook or given words.
    """

    def __init__(self, words: Words) -> None:
        self.source = "the words given"
        self._workbook = b""
        self._named: list[tuple[str, Any]] | None = None
        self._document: list[Any] | None = None
        self._notes: list[str] = []
        self.text: str | None = None
        if isinstance(words, str | os.PathLike):
            path = os.fspath(words)
            self.source = "standard input" if path == STANDARD_INPUT else path
            with self.blamed():
                self._load(read_bytes(path))
        else:
            named = words.items() if isinstance(words, Mapping) else (("", word) for word in words)
            self._named = [(str(name), _joined(word)) for name, word in named]

    def _load(self, data: bytes) -> None:
        if not data:
            raise InputError("it is empty; give a list such as one word a line")
        if data.startswith(WORKBOOK_MARKS):
            self._workbook = data
            return
        self.text = decode(data)
        self._document = json_document(self.text)
        if not self.text.isascii() and is_legacy(data):
            self._notes.append("it is not UTF-8, so its names were read as Windows-1252 and may show wrongly")

    @property
    def certificate(self) -> dict[str, Any] | None:
        """The fields of the file, if it is a certificate."""
        return certificate_fields(self._document)

    def table(self, options: ReadingOptions, alphabet: Alphabet) -> InputTable:
        """The rows of the sheet and section that hold the words."""
        if self._workbook:
            sheet = spreadsheet_table(self._workbook, alphabet, options.sheet)
            return sheet_section(sheet, options.section, alphabet)
        if options.sheet is not None:
            raise UnfitOptionError("it is not an Excel workbook; leave out --sheet", "sheet")
        if self.text is None:
            refuse_section(options.section)
            return paired_table(self._named or [], alphabet)
        if (fields := self.certificate) is not None and "words" not in fields:
            raise InputError(
                "it is a certificate, which lists no words; get them with `campaign export --limit K`"
            )
        if self._document is not None:
            return json_table(self._document, options.section, alphabet)
        positions = parse_positions(options.positions)
        hints = Hints((options.column or "").lower() == ALL, positions.stop if positions else 0)
        if not alphabet.in_digits and (own := own_csv_table(self.text)):
            refuse_section(options.section)
            return own.noting(*self._notes)
        table = yaml_table(self.text, options.section, alphabet) or text_section(
            self.text, options.section, alphabet, lambda text: text_table(text, alphabet, hints)
        )
        return table.noting(*self._notes)

    @contextmanager
    def blamed(self, options: ReadingOptions | None = None) -> Iterator[None]:
        """Puts the file's name before the message of any InputError within, and silences warnings.

        A lack of words, memory or stack also becomes such an error, and `options` adapts the advice for the
        first. The warnings are those of libraries, about parts of a file that are not read.
        """
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except NoWordsError:
            in_digits = options is not None and options.digits
            spelling = "of the digits 0 to 3; leave out --digits" if in_digits else "of the letters ACGT"
            raise InputError(
                f"{self.source}: found no words {spelling}; give a list such as one word a line"
            ) from None
        except InputError as error:
            error.args = (f"{self.source}: {error}",)
            raise
        except RecursionError:
            raise InputError(f"{self.source}: it is nested too deeply; give a plainer list") from None
        except MemoryError:
            raise InputError(
                f"{self.source}: there is not enough memory to read it; allow more, or split it"
            ) from None


def _joined(word: Any) -> Any:
    """Joins with `+` the two indexes of a sample that a program gave as a pair. Other words are unchanged."""
    return "+".join(map(str, filter(None, word))) if isinstance(word, tuple | list) else word


def inputs_of(given: Iterable[Words | Iterable[os.PathLike[str]]]) -> list[Input]:
    """Returns an `Input` for each file or set of words. An item is a path, a list of paths, or words."""
    every: list[Any] = []
    for each in given:
        paths = isinstance(each, list | tuple) and len(each) > 0 and all(map(_is_path, each))
        every += each if paths and isinstance(each, list | tuple) else [each]
    if sum(isinstance(each, str) and each == STANDARD_INPUT for each in every) > 1:
        raise InputError("standard input can be read only once; give - once")
    return list(map(Input, every))


def _is_path(item: object) -> bool:
    """Whether an item of a list is a file's path. Text of letters alone is always taken for a word."""
    return isinstance(item, os.PathLike) or (
        isinstance(item, str) and not item.isalpha() and os.path.isfile(item)
    )


def read_each(
    inputs: Sequence[Input], options: ReadingOptions, read: Callable[[Input, ReadingOptions], Result]
) -> list[Result]:
    """Calls `read` on each input with the options, and returns the results in order.

    A column, sheet or section has to fit only one of the files. A file that lacks it is read again without
    that option. Raises UnfitOptionError if an option fits no file.
    """
    results = []
    unfit: Counter[str] = Counter()
    for each in inputs:
        own = options
        while True:
            try:
                with each.blamed(own):
                    results.append(read(each, own))
                break
            except UnfitOptionError as error:
                unfit[error.option] += 1
                if unfit[error.option] == len(inputs):
                    raise
                own = replace(own, **{error.option: None})
    return results


def layout_of(
    table: InputTable, alphabet: Alphabet, column: str | None, sample_rows: int = SAMPLE_ROWS
) -> Layout:
    """Returns the result of `find_layout`, but raises InputError if the words seem to be spelled in digits.

    That error asks for --digits, and is never raised if the alphabet is in digits already.
    """
    try:
        layout = find_layout(table, alphabet, column, sample_rows)
    except NoWordsError:
        _refuse_digits(table, alphabet)
        raise
    cells = (row.at(each) for row in layout.body for each in layout.columns)
    doubtful = not any(map(alphabet.is_sequence, cells)) and not headings.is_index(
        layout.heading(layout.columns[0])
    )
    if doubtful and layout.shape is not Shape.SPELLED_OUT and column is None:
        _refuse_digits(table, alphabet, only_long=True)
    return layout


def _refuse_digits(table: InputTable, alphabet: Alphabet, only_long: bool = False) -> None:
    """Raises InputError if one of the first rows spells a word in digits, while the alphabet is of letters.

    Digits are in use under four different orders of the letters, so the order is never guessed. With
    `only_long`, only a word of `UNAMBIGUOUS_LENGTH` or more digits without gaps counts.
    """
    if alphabet.in_digits:
        return
    digits = Alphabet("ACGT")
    for row in islice((row for row in table.filled_rows() if not row.aside), _DIGIT_ROWS):
        text = " ".join(row.cells).strip()
        if digits.words_within(text) or (_ONLY_DIGITS.fullmatch(text) and not only_long):
            raise InputError(
                f"{table.unit} {row.line} spells a word in digits; "
                "say which letters 0, 1, 2 and 3 stand for, as in --digits ACGT"
            )

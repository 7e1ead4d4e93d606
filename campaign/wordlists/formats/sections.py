"""Files of several parts: the [sections] of a text or sheet, and the lists of a nested document."""

import csv
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from campaign.errors import InputError
from campaign.wordlists import headings
from campaign.wordlists.alphabet import Alphabet
from campaign.wordlists.formats.lines import lines
from campaign.wordlists.formats.repeats import full_list, lists_no_indexes
from campaign.wordlists.rows import ALL, COMMENTS, InputTable, Part, Row, Standing, UnfitOptionError
from campaign.wordlists.settings.masks import looks_like_mask
from campaign.wordlists.tokens import sequences_in, tokens
from campaign.wordlists.word_list import listing

UNNAMED = "top"
"""The name of what comes before the first section."""

_NAME = r"\[ *(\w[^\[\]\n\t,;\"']{0,80}?) *\]"
_MARK_CELL = re.compile(_NAME)
_MARK_LINE = re.compile(rf"^[ \t]*\"?{_NAME}\"?(?:[ \t,;]|\"\")*(?:#.*)?$", re.MULTILINE)
_DELIMITER = re.compile(r"[\t,;|]")
# In a section without longer words, this many letters in most lines are words too.
_SHORTEST_WORD = 2
# A shorter sequence under a name such as "adapter1" is more likely its index.
_SHORTEST_ADAPTER = 13


class Choice(NamedTuple):
    """Which sections of a file are read, by their names.

    `other_lists` are the sections that hold words and are not `read`. `repeats` are those of them that only
    repeat the samples of the one that is. `notes` tell the user what was skipped.
    """

    read: list[str]
    other_lists: list[str]
    repeats: list[str]
    notes: list[str]

    def rest(self, names: Iterable[str], rows: Callable[[str], list[Row]], unit: str) -> Iterator[Part]:
        """Yields a part for each named section that is neither read nor a repeat, since it may hold settings.

        `rows` gives the rows of a section, and `unit` is what messages call one.
        """
        for name in names:
            if name not in self.read + self.repeats:
                yield Part(
                    name, rows(name), unit, Standing.FOREIGN if name in self.other_lists else Standing.BESIDE
                )


def text_section(
    text: str, wanted: str | None, alphabet: Alphabet, to_table: Callable[[str], InputTable]
) -> InputTable:
    """Returns the table of the section that `wanted` names, or with None of the one that holds the words.

    `to_table` makes the table from the text, in which the other sections are blanked so that all lines keep
    their numbers. Those sections go into the table's `rest`, unless they are repeats. A text without sections
    is read whole.
    """
    found = _MARK_LINE.finditer(text) if "[" in text else ()
    marks = [mark for mark in found if not _is_word(mark[1], alphabet)]
    if not marks:
        refuse_section(wanted)
        return to_table(text)
    starts, ends = [0, *(mark.end() for mark in marks)], [*(mark.start() for mark in marks), len(text)]
    names = _same_spelling([UNNAMED, *(mark[1] for mark in marks)])
    parts = [(name, text[start:end]) for name, start, end in zip(names, starts, ends, strict=True)]
    pieces: dict[str, list[tuple[int, str]]] = {}
    lines_before = 0
    for name, part in parts:
        pieces.setdefault(name, []).append((lines_before, part))
        lines_before += part.count("\n")

    def numbered(name: str) -> Iterator[tuple[int, str]]:
        for before, part in pieces[name]:
            yield from ((before + line.number, line.text) for line in lines(part, alphabet) if not line.aside)

    def rows(name: str) -> list[Row]:
        usual = next((_separators(line)[:1] for _, line in numbered(name)), [])
        every = (Row(number, _cells(line, usual)) for number, line in numbered(name))
        return [row for row in every if any(row.cells)]

    choice = _choose(pieces, lambda name: (line for _, line in numbered(name)), rows, wanted, alphabet)
    kept = (part if name in choice.read else "\n" * part.count("\n") for name, part in parts)
    table = to_table("".join(kept)).noting(*choice.notes).beside(lambda: choice.rest(pieces, rows, "line"))
    return table.beside(lambda: [_opening_comments(parts[0][1], alphabet)])


def _opening_comments(text: str, alphabet: Alphabet) -> Part:
    """Returns the comments in the text above the first section, as a part.

    Those further down are not wanted, since a comment among the settings is one of them that was turned off.
    """
    rows = [Row(line.number, [line.text]) for line in lines(text, alphabet) if line.aside]
    return Part(COMMENTS, rows, standing=Standing.ASIDE)


def _separators(line: str) -> list[str]:
    return _DELIMITER.findall(re.sub(r'"[^"]*"', "", line))


def _cells(line: str, usual: list[str]) -> list[str]:
    """Returns the cells of a line in a section that is not read for its words.

    A line is cut at its own first separator, unless that stands within a mask such as Y151;I8;Y151. It is
    then cut at `usual`, which holds the separator of the section's first line, if that has one.
    """
    own = _separators(line)
    begins_with_mask = looks_like_mask(line.partition(usual[0])[0]) if usual else False
    delimiter = (usual if begins_with_mask else own)[:1] or [","]
    try:
        cells = next(csv.reader([line], delimiter=delimiter[0], skipinitialspace=True))
    except csv.Error:
        cells = [line]
    return [cell.strip() for cell in cells]


def sheet_section(table: InputTable, wanted: str | None, alphabet: Alphabet) -> InputTable:
    """Returns a workbook's sheet with only the rows of the chosen section, as in `text_section`."""

    def named_rows() -> Iterator[tuple[str, Row]]:
        name = UNNAMED
        for row in table.rows():
            mark = _MARK_CELL.fullmatch(row.cells[0]) if row.width == 1 else None
            if mark:
                name = mark[1]
            else:
                yield name, row

    content: dict[str, list[Row]] = {}
    for name, row in named_rows():
        content.setdefault(name, []).extend([] if row.aside else [row])
    if set(content) <= {UNNAMED}:
        refuse_section(wanted)
        return table

    def texts(name: str) -> Iterator[str]:
        return ("\t".join(row.cells) for row in content[name])

    choice = _choose(content, texts, content.__getitem__, wanted, alphabet)
    chosen = replace(table, rows=lambda: (row for name, row in named_rows() if name in choice.read))
    return chosen.noting(*choice.notes).beside(lambda: choice.rest(content, content.__getitem__, table.unit))


def refuse_section(wanted: str | None) -> None:
    """For a file without sections, raises UnfitOptionError if --section names one. It may still be "all"."""
    if wanted is not None and wanted.lower() != ALL:
        raise UnfitOptionError("it has no sections; leave out --section", "section")


def named_sections(names: Collection[str], wanted: str) -> list[str]:
    """The sections that --section selects: by their whole name, or else by a part of a nested one's path."""
    key = wanted.strip("[] ").casefold()
    if found := [name for name in names if name.casefold() == key]:
        return found
    if found := [name for name in names if f".{key}." in f".{name.casefold()}."]:
        if len(found) > 1:
            raise several_sections(found)
        return found
    if key == ALL:
        return list(names)
    raise UnfitOptionError(
        f"it has no section {wanted!r}; give --section with one of {listing(names)}", "section"
    )


def several_sections(names: Iterable[str]) -> InputError:
    return InputError(
        f"several sections hold words ({listing(names)}); "
        f"choose one with --section NAME, or read them as one list with --section {ALL}"
    )


def _choose(
    every: Iterable[str],
    content: Callable[[str], Iterable[str]],
    rows: Callable[[str], list[Row]],
    wanted: str | None,
    alphabet: Alphabet,
) -> Choice:
    """Decides which sections to read, given the names of `every` one and the value `wanted` of --section.

    `content` gives the lines of a section, and `rows` their cells. Raises InputError if there is no section
    `wanted`, or if none is named and several hold different lists of words.
    """
    names = [name for name in every if name != UNNAMED or any(content(name))]
    data = [name for name in names if headings.lists_samples(name)]
    holding = [name for name in names if any(_words(content(name), alphabet))]
    settings = [name for name in holding if data and headings.holds_settings(name)]
    lists = [name for name in holding if name not in settings]
    if wanted is not None and wanted.lower() != ALL:
        read = named_sections(names, wanted)
        return Choice(read, [name for name in lists if name not in read], [], [])
    notes = [f"skipped the section [{name}], though it holds what could be a word" for name in settings]
    if wanted is not None or len(lists) < 2:
        return Choice(lists or data[:1] or names, [], [], notes)
    choice = choose_list(lists, rows, alphabet)
    return choice._replace(notes=notes + choice.notes)


def choose_list(names: list[str], rows: Callable[[str], list[Row]], alphabet: Alphabet) -> Choice:
    """Chooses, among several sections of a sample sheet, the one that has all its samples.

    `rows` gives the rows of a section. Raises InputError unless every section is named like a list of
    samples, and one has all that the others have.
    """
    if not all(headings.lists_samples(name.rpartition(".")[2]) for name in names):
        raise several_sections(names)
    tables = {name: rows(name) for name in names}
    lists = {name: table for name, table in tables.items() if not lists_no_indexes(table, alphabet)} or tables
    if (full := full_list(lists, alphabet)) is None:
        raise several_sections(lists)
    repeats = [name for name in lists if name != full]
    notes = [f"skipped the section [{name}], which repeats [{full}]" for name in repeats]
    notes += [
        f"skipped the section [{name}], which has no column of indexes" for name in names if name not in lists
    ]
    return Choice([full], repeats, repeats, notes)


def _words(texts: Iterable[str], alphabet: Alphabet) -> Iterator[str]:
    """Whatever could be a word in a section, but for a setting that is named as an adapter or primer."""
    short: list[list[str]] = []
    for text in texts:
        row = tokens(text, alphabet)
        if row and not _is_adapter(row, alphabet):
            yield from sequences_in(text, alphabet)
            short.append([each for each in row if len(each) >= _SHORTEST_WORD and alphabet.is_word(each)])
    if 2 * sum(map(bool, short)) >= len(short):
        yield from (word for row in short for word in row)


def _is_adapter(setting: list[str], alphabet: Alphabet) -> bool:
    """Whether the tokens of a line are the name of an adapter or primer, and then its sequence.

    Only lanes may follow, which Element puts after the value of a setting.
    """
    if len(setting) < 2 or not all(each.replace("+", "").isdecimal() for each in setting[2:]):
        return False
    return headings.is_constant_part(setting[0]) and alphabet.length(setting[1]) >= _SHORTEST_ADAPTER


def _is_word(name: str, alphabet: Alphabet) -> bool:
    """Whether the brackets wrap a word. Numbers such as [1] are names, unless words are in digits."""
    return alphabet.is_sequence(name) or (alphabet.is_word(name) and len(name) > 1)


def _same_spelling(names: list[str]) -> list[str]:
    """Returns the names, with those that differ only in case all spelled like the first of them."""
    first: dict[str, str] = {}
    return [first.setdefault(name.casefold(), name) for name in names]

"""Files of several parts: the [sections] of a text or sheet, and the lists of a nested document."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace

from campaign.errors import InputError
from campaign.wordlists import headings
from campaign.wordlists.alphabet import Alphabet
from campaign.wordlists.formats.lines import lines
from campaign.wordlists.rows import ALL, InputTable, Row, UnfitOptionError
from campaign.wordlists.tokens import sequences_in, tokens
from campaign.wordlists.word_list import listing

UNNAMED = "top"
"""The name of what comes before the first section."""

_NAME = r"\[ *(\w[^\[\]\n\t,;\"']{0,80}?) *\]"
_MARK_CELL = re.compile(_NAME)
_MARK_LINE = re.compile(rf"^[ \t]*\"?{_NAME}\"?(?:[ \t,;]|\"\")*(?:#.*)?$", re.MULTILINE)
# The sections of an Illumina sample sheet that never list samples.
_SETTINGS = re.compile(r"header|reads|manifests|.*settings", re.IGNORECASE)
_DATA = re.compile(r".*data", re.IGNORECASE)
# In a section without longer words, this many letters in most lines are words too.
_SHORTEST_WORD = 2
# A shorter sequence under a name such as "adapter1" is more likely its index.
_SHORTEST_ADAPTER = 13


def text_section(
    text: str, wanted: str | None, alphabet: Alphabet, to_table: Callable[[str], InputTable]
) -> InputTable:
    """The table of the chosen section. The other lines are blanked, so that all keep their numbers."""
    found = _MARK_LINE.finditer(text) if "[" in text else ()
    marks = [mark for mark in found if not _is_word(mark[1], alphabet)]
    if not marks:
        refuse_section(wanted)
        return to_table(text)
    starts, ends = [0, *(mark.end() for mark in marks)], [*(mark.start() for mark in marks), len(text)]
    names = _same_spelling([UNNAMED, *(mark[1] for mark in marks)])
    parts = [(name, text[start:end]) for name, start, end in zip(names, starts, ends, strict=True)]
    pieces: dict[str, list[str]] = {}
    for name, part in parts:
        pieces.setdefault(name, []).append(part)

    def content(name: str) -> Iterator[str]:
        return (line.text for part in pieces[name] for line in lines(part, alphabet) if not line.aside)

    chosen, notes = _choose(pieces, content, wanted, alphabet)
    kept = (part if name in chosen else "\n" * part.count("\n") for name, part in parts)
    return to_table("".join(kept)).noting(*notes)


def sheet_section(table: InputTable, wanted: str | None, alphabet: Alphabet) -> InputTable:
    """The same for a sheet of a workbook."""

    def named_rows() -> Iterator[tuple[str, Row]]:
        name = UNNAMED
        for row in table.rows():
            mark = _MARK_CELL.fullmatch(row.cells[0]) if row.width == 1 else None
            if mark:
                name = mark[1]
            else:
                yield name, row

    content: dict[str, list[str]] = {}
    for name, row in named_rows():
        content.setdefault(name, []).extend([] if row.aside else ["\t".join(row.cells)])
    if set(content) <= {UNNAMED}:
        refuse_section(wanted)
        return table
    chosen, notes = _choose(content, content.__getitem__, wanted, alphabet)
    return replace(table, rows=lambda: (row for name, row in named_rows() if name in chosen)).noting(*notes)


def refuse_section(wanted: str | None) -> None:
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
    every: Iterable[str], content: Callable[[str], Iterable[str]], wanted: str | None, alphabet: Alphabet
) -> tuple[list[str], list[str]]:
    """The sections to read, and notes on the others. `content` gives the lines of a section."""
    names = [name for name in every if name != UNNAMED or any(content(name))]
    if wanted is not None and wanted.lower() != ALL:
        return named_sections(names, wanted), []
    data = [name for name in names if _DATA.fullmatch(name)]
    holding = [name for name in names if any(_words(content(name), alphabet))]
    settings = [name for name in holding if data and _SETTINGS.fullmatch(name)]
    lists = [name for name in holding if name not in settings]
    notes = [f"skipped the section [{name}], though it holds what could be a word" for name in settings]
    if wanted is not None or len(lists) < 2:
        return lists or data[:1] or names, notes
    first, *rest = lists
    # A sample sheet may list its samples again for each program that analyses them.
    if set(lists) <= set(data):
        known = set(_words(content(first), alphabet))
        if all(known.issuperset(_words(content(name), alphabet)) for name in rest):
            return [first], notes + [
                f"skipped the section [{name}], which repeats [{first}]" for name in rest
            ]
    raise several_sections(lists)


def _words(texts: Iterable[str], alphabet: Alphabet) -> Iterator[str]:
    """Whatever could be a word in a section, but for a setting that is named as an adapter or primer."""
    short: list[list[str]] = []
    for text in texts:
        row = tokens(text, alphabet)
        if row and not (len(row) == 2 and _is_adapter(row, alphabet)):
            yield from sequences_in(text, alphabet)
            short.append([each for each in row if len(each) >= _SHORTEST_WORD and alphabet.is_word(each)])
    if 2 * sum(map(bool, short)) >= len(short):
        yield from (word for row in short for word in row)


def _is_adapter(setting: list[str], alphabet: Alphabet) -> bool:
    key, value = setting
    return headings.is_constant_part(key) and alphabet.length(value) >= _SHORTEST_ADAPTER


def _is_word(name: str, alphabet: Alphabet) -> bool:
    """Whether the brackets wrap a word. Numbers such as [1] are names, unless words are in digits."""
    return alphabet.is_sequence(name) or (alphabet.is_word(name) and len(name) > 1)


def _same_spelling(names: list[str]) -> list[str]:
    """Sections whose names differ only in case are one."""
    first: dict[str, str] = {}
    return [first.setdefault(name.casefold(), name) for name in names]

"""How a name is written so that no spreadsheet or terminal obeys it, and how that is undone on reading.

Every function that writes has one beside it that reads, and gives the name back exactly.
"""

import re
import sys
import unicodedata

_CODE = r"x[0-9a-f]{2}|u[0-9a-f]{4}|U[0-9a-f]{8}"
_ESCAPE = re.compile(rf"\\({_CODE})")
_BACKSLASH_BEFORE_CODE = re.compile(rf"\\(?={_CODE})")
# A spreadsheet takes the first four signs, also in their wide forms, for the start of a formula. Our own
# reader takes the others for the start of a comment. Apostrophes before a sign need a guard too, or reading
# would remove one of them.
_NEEDS_GUARD = re.compile("'*(?:[=+@\\-\uff1d\uff0b\uff20\uff0d#%]|//)")
# A spreadsheet that is set to semicolons would begin a new cell, and so perhaps a formula, after one.
_NEEDS_QUOTES = re.compile('[",;]')
_HEADER_WITH_NAME = re.compile(r"(\S+) name=(.+)")


def escaped(name: str) -> str:
    r"""The name on one line, with control characters and spaces at its ends spelled out, as in `\x1b`."""
    if name.isprintable() and "\\" not in name and name == name.strip():
        return name
    name = _BACKSLASH_BEFORE_CODE.sub(r"\\x5c", name)
    ends = (0, len(name) - 1)
    return "".join(
        _spelled_out(each) if _is_control(each) or (place in ends and each.isspace()) else each
        for place, each in enumerate(name)
    )


def unescaped(text: str) -> str:
    """Undoes `escaped`. A code that it would never write, such as that of a letter, stays as it is."""

    def character(match: re.Match[str]) -> str:
        number = int(match[1][1:], 16)
        if number > sys.maxunicode:
            return match[0]
        each = chr(number)
        return each if each == "\\" or each.isspace() or _is_control(each) else match[0]

    return _ESCAPE.sub(character, text) if "\\" in text else text


def csv_cell(name: str) -> str:
    """The name as a cell of a CSV file. An apostrophe before a sign such as `=` keeps the cell text."""
    text = escaped(name)
    if _NEEDS_GUARD.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def name_in_cell(cell: str) -> str:
    """Undoes `csv_cell`, for a cell whose quotes are gone already."""
    guarded = cell.startswith("'") and _NEEDS_GUARD.match(cell)
    return unescaped(cell[1:] if guarded else cell)


def fasta_headers(names: list[str]) -> list[str]:
    """A header for each name, without its `>`, such that no two begin with the same ID.

    Other programs take a header's first word for its ID. Where names share that word, each is given an ID of
    its own and follows it, as in `liver_1 name=liver 1`.
    """
    texts = list(map(escaped, names))
    holders: dict[str, list[int]] = {}
    for place, text in enumerate(texts):
        holders.setdefault(text.split()[0], []).append(place)

    def keeps_id(place: int, text: str) -> bool:
        first_word = text.split()[0]
        if text == first_word:
            return place == next(each for each in holders[first_word] if texts[each] == text)
        return len(holders[first_word]) == 1 and name_in_header(text) == names[place]

    kept = {place for place, text in enumerate(texts) if keeps_id(place, text)}
    taken = {texts[place].split()[0] for place in kept}
    copies: dict[str, int] = {}
    headers = []
    for place, text in enumerate(texts):
        if place in kept:
            headers.append(text)
            continue
        own = stem = _without_spaces(text)
        while own in taken:
            copies[stem] = copies.get(stem, 1) + 1
            own = f"{stem}.{copies[stem]}"
        taken.add(own)
        headers.append(f"{own} name={text}")
    return headers


def name_in_header(header: str) -> str:
    """Undoes `fasta_headers`. Any other header is a name as a whole."""
    match = _HEADER_WITH_NAME.fullmatch(header) if " name=" in header else None
    if match and _without_spaces(match[2]) in (match[1], match[1].rpartition(".")[0]):
        header = match[2]
    return unescaped(header)


def _without_spaces(text: str) -> str:
    return "_".join(text.split())


def _is_control(character: str) -> bool:
    """Whether the character is unprintable and not a space. A no-break space, for one, does no harm."""
    return not character.isprintable() and unicodedata.category(character) != "Zs"


def _spelled_out(character: str) -> str:
    number = ord(character)
    if number <= 0xFF:
        return f"\\x{number:02x}"
    return f"\\u{number:04x}" if number <= 0xFFFF else f"\\U{number:08x}"

"""The notation in which people write a sequence: groups, modifications, U, suffixes and pairs."""

import re
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from campaign.errors import InputError
from campaign.wordlists.word_list import shorten

# Letters are grouped in threes, fours or fives. Two longer pieces are more likely two indexes.
LONGEST_GROUP = 5
_TRIPLET = 3
# A cell is judged several times in a row, and a column of primers repeats one cell.
_CACHED_CELLS = 4096

BRACKETED_MODIFICATION = re.compile(r"\[(?![ACGTUNacgtun ]+\])[A-Za-z][\w~-]{0,20}\]")
_MODIFICATION = re.compile(rf"/[35i][^/]{{1,30}}/|\\[35i][^\\]{{1,30}}\\|{BRACKETED_MODIFICATION.pattern}|\*")
# A star marks a phosphorothioate bond near an oligo's end. One that stands alone in the middle joins a pair.
_STAR_PAIR = re.compile(r"([ACGTNacgtn]{4,32}) ?\* ?([ACGTNacgtn]{4,32})")
_BRACKETED_LETTERS = re.compile(r"\[([ACGTUNacgtun ]+)\]")
# Six letters keep a name such as ATAC-1 from passing for a barcode.
_SUFFIX = re.compile(r"(?<=[ACGTNacgtn]{6})-\d{1,3}$")
_JOINER = re.compile(r"\+|\.\.\.|[-\u2013]")
_GROUP = re.compile("[ACGTUN]+|[acgtun]+")
_LETTERS = re.compile(r"[ACGTUNacgtun\s]+")
_DIGIT_GROUPS = re.compile("[0-3]{1,5}(?: [0-3]{1,5})+")
_U_TO_T = str.maketrans("Uu", "Tt")
_POSITIONS = re.compile(r"(\d{1,6})(?:\s*(?:-|\.\.|\u2013|:)\s*(\d{1,6}))?")


class Notation(Enum):
    """What a reader had to undo. The value is the note that tells the user."""

    GROUPS = "joined the groups of letters in {}"
    RNA = "read U as T, as in {}"
    MODIFIED = "left out modifications, as in {}"
    SUFFIX = "left out the suffix, such as -1, that Cell Ranger adds, as in {}"
    N_TAIL = "left out the tail of Ns, as in {}"


class Spelling(NamedTuple):
    """The sequences in a cell, and the `notations` that were undone to get them.

    `parts` is one sequence, or several that had the `joiner`, such as `+`, between them.
    """

    parts: tuple[str, ...]
    notations: frozenset[Notation] = frozenset()
    joiner: str = ""

    @property
    def letters(self) -> str:
        return "".join(self.parts)


def is_group(text: str) -> bool:
    """Whether the text, without its modifications, is only the letters ACGTUN, all in one case."""
    return _GROUP.fullmatch(text if text.isalnum() else _MODIFICATION.sub("", text)) is not None


@lru_cache(_CACHED_CELLS)
def spell(cell: str, in_digits: bool) -> Spelling:
    """Returns the sequences in a cell, with groups joined, U read as T, and no modification or suffix.

    With `in_digits`, only groups are joined. Text that is not DNA comes back as one part, in which a message
    can point at the fault.
    """
    if in_digits:
        grouped = _DIGIT_GROUPS.fullmatch(cell)
        return (
            Spelling((cell.replace(" ", ""),), frozenset([Notation.GROUPS])) if grouped else Spelling((cell,))
        )
    if pair := _STAR_PAIR.fullmatch(cell):
        return Spelling(pair.groups(), joiner="*")
    notations = set()
    text = cell
    if (bare := _MODIFICATION.sub("", text)) != text:
        notations.add(Notation.MODIFIED)
        text = bare.strip(" -")
    if (bare := _SUFFIX.sub("", text)) != text:
        notations.add(Notation.SUFFIX)
        text = bare
    text = _BRACKETED_LETTERS.sub(r"\1", text)
    pieces = [piece.strip(" ^$") for piece in _JOINER.split(text)]
    if not all(map(_LETTERS.fullmatch, pieces)):
        return Spelling((text,), frozenset(notations))
    joiners = _JOINER.findall(text)
    if set(joiners) == {"-"} and max(map(len, pieces)) <= (LONGEST_GROUP if len(pieces) > 2 else _TRIPLET):
        pieces, joiners = [" ".join(pieces)], []
    parts = [part for piece in pieces for part in _without_spaces(piece.split())]
    if len(parts) < sum(len(piece.split()) for piece in pieces) and " " not in "".join(parts):
        notations.add(Notation.GROUPS)
    if "U" in text.upper():
        notations.add(Notation.RNA)
    joiner = joiners[0] if joiners else " " * (len(parts) > 1)
    return Spelling(tuple(part.translate(_U_TO_T) for part in parts), frozenset(notations), joiner)


def _without_spaces(groups: list[str]) -> list[str]:
    """The one sequence that the groups spell, or the several that they more likely are.

    Prose such as "a cat", and a word beside a name such as "A", keep their spaces.
    """
    sizes = list(map(len, groups))
    if len(groups) < 2:
        return groups
    if min(sizes) >= LONGEST_GROUP < max(sizes) and groups[-1].strip("Nn"):
        return groups
    half = len(groups) // 2
    if half > 1 and sizes[:half] == sizes[half:] and sizes[-1] < sizes[0]:
        return ["".join(groups[:half]), "".join(groups[half:])]
    letters = "".join(groups)
    prose = not letters.isupper() and (sizes[0] < max(sizes) or not letters.islower())
    beside_a_name = max(sizes) > LONGEST_GROUP and (sizes[0] < max(sizes) or sizes[1:] == [1])
    return [" ".join(groups) if prose or beside_a_name else letters]


def parse_positions(positions: str | tuple[int, int] | None) -> slice | None:
    """Returns the slice for a range such as `19-26` or (19, 26), which counts from 1 and includes both ends.

    None gives None. Raises InputError for anything that is not such a range.
    """
    if positions is None:
        return None
    text = "-".join(map(str, positions)) if isinstance(positions, tuple | list) else str(positions)
    match = _POSITIONS.fullmatch(text.strip())
    if match is None or not 1 <= int(match[1]) <= int(match[2] or match[1]):
        raise InputError(
            f"--positions {shorten(text)!r} is not a range of letters; "
            "give the first and the last, counted from 1, as in --positions 19-26"
        )
    return slice(int(match[1]) - 1, int(match[2] or match[1]))

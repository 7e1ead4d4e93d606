"""Cuts text at every gap, but keeps together a sequence that is written in groups."""

import re
from enum import Enum, auto
from itertools import groupby

from campaign.wordlists.alphabet import UNAMBIGUOUS_LENGTH, Alphabet
from campaign.wordlists.spelling import LONGEST_GROUP

_SEPARATORS = re.compile(r"[\t,;|:=]+")
_BETWEEN_END_MARKS = re.compile(r"5['\u2019\u2032][^\t,;|:='\u2019\u2032]{1,400}3['\u2019\u2032]")


class Joining(Enum):
    """Which runs of DNA with spaces between are one sequence."""

    NONE = auto()
    CLEAR = auto()
    """Those with short groups, as in ACT GGT CA."""
    ALL = auto()


def fields(line: str, alphabet: Alphabet, joining: Joining = Joining.CLEAR) -> list[list[str]]:
    """Cuts a line at tabs and at any of `,;|:=`, and returns the cleaned tokens of each piece.

    Within a piece, spaces separate the tokens, except between the groups that `joining` keeps together.
    """
    if "5" in line:
        line = _BETWEEN_END_MARKS.sub(lambda match: match[0].replace(" ", ""), line)
    stretches = ([*map(alphabet.clean, field.split())] for field in _SEPARATORS.split(line))
    return [_joined(each, alphabet, joining) if len(each) > 1 else each for each in stretches]


def tokens(line: str, alphabet: Alphabet, joining: Joining = Joining.CLEAR) -> list[str]:
    """Returns the tokens of all the line's `fields` as one list."""
    return [token for field in fields(line, alphabet, joining) for token in field]


def sequences_in(text: str, alphabet: Alphabet, shortest: int = UNAMBIGUOUS_LENGTH) -> list[str]:
    """Returns the tokens of the text that could be words, in any notation, but no name such as Anna."""
    found = [token for token in tokens(text, alphabet) if alphabet.is_sequence(token, shortest)]
    return [token for token in found if not token.istitle() or " " in token or alphabet.is_word(token)]


def _joined(pieces: list[str], alphabet: Alphabet, joining: Joining) -> list[str]:
    """Returns the pieces, with each run of groups that `joining` takes for one sequence joined by spaces."""
    if joining is Joining.NONE or sum(map(alphabet.is_group, pieces)) < 2:
        return pieces
    joined = []
    for (dna, _), group in groupby(pieces, lambda piece: (alphabet.is_group(piece), piece.islower())):
        run = list(group)
        sizes = list(map(alphabet.length, run))
        before_a_word = len(run) == 2 and sizes[0] < UNAMBIGUOUS_LENGTH <= sizes[1]
        if dna and (before_a_word or sizes[0] == 1 < max(sizes)):
            # These few letters are more likely a name, or the row of a plate.
            joined.append(run.pop(0))
            del sizes[0]
        clear = min(sizes) < UNAMBIGUOUS_LENGTH and max(sizes) <= LONGEST_GROUP
        joined += [" ".join(run)] if dna and (clear or joining is Joining.ALL) else run
    return joined

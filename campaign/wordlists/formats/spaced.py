"""Rows from text with no delimiter of its own, where a space may stand inside a name or a word."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from campaign.errors import InputError
from campaign.wordlists import headings
from campaign.wordlists.alphabet import UNAMBIGUOUS_LENGTH, UNMISTAKABLE_LENGTH, Alphabet
from campaign.wordlists.formats.lines import Line
from campaign.wordlists.rows import ALL, InputTable, Row
from campaign.wordlists.spelling import LONGEST_GROUP
from campaign.wordlists.tokens import Joining, fields, tokens
from solvers.codes.instance import MAX_LENGTH

# Fewer groups than this may all have one GC count by chance.
_FEWEST_IN_A_GRID = 8


class Hints(NamedTuple):
    """What the user's options say about whether a space separates words or stands inside one.

    `every_cell` is set by `--column all`. `least_letters` is the last of the --positions, which every
    sequence has to reach, or 0 without that option.
    """

    every_cell: bool = False
    least_letters: int = 0


def spaced_table(
    lines: Callable[[], Iterator[Line]], sample: list[Line], alphabet: Alphabet, shortest: int, hints: Hints
) -> InputTable:
    """Returns the table of a text whose lines have to be cut at every gap.

    Each token is a cell if the words line up that way. Otherwise all that stands before a line's words is one
    cell, its name. `lines` yields the text's lines anew at each call, and `sample` is the first that hold
    data.
    """
    body = [
        line
        for line in sample
        if any(alphabet.is_sequence(token, shortest) for token in tokens(line.text, alphabet))
    ]
    titles = [tokens(line.text, alphabet) for line in sample if body and line.number < body[0].number]
    joining = _joining(body, titles[-1] if titles else [], alphabet, hints) if body else Joining.CLEAR
    split = [tokens(line.text, alphabet, joining) for line in body]
    finder = _WordFinder(split, alphabet, shortest)
    uneven = finder.has_uneven_names(split)

    def rows() -> Iterator[Row]:
        for each in lines():
            number, line, aside = each
            cells = tokens(line.lstrip("# ") if aside else line, alphabet, joining)
            if uneven and cells:
                start = finder.start(cells)
                cells = [" ".join(cells[:start]), *cells[start:]]
            yield Row(number, cells, aside, each.doubtful_mark)

    return InputTable(rows, loose=True)


class _WordFinder:
    """Tells where the name of a line ends and its words begin.

    `split` is the tokens of some lines with DNA.
    """

    def __init__(self, split: list[list[str]], alphabet: Alphabet, shortest: int) -> None:
        self._alphabet, self._shortest = alphabet, shortest
        lengths = Counter(
            length for row in split for length in {alphabet.length(row[i]) for i in self._places(row)}
        )
        self._usual = {length for length, count in lengths.items() if 2 * count > len(split)}

    def _places(self, row: list[str]) -> list[int]:
        return [i for i, token in enumerate(row) if self._alphabet.is_sequence(token, self._shortest)]

    def start(self, row: list[str]) -> int:
        """Returns the index of the token at which the row's words begin.

        In a line without DNA this is the last token, so that a spoiled word is reported, not skipped.
        """
        places = self._places(row)
        for place in places:
            length = self._alphabet.length(row[place])
            if length in self._usual or (length >= UNMISTAKABLE_LENGTH and not row[place].istitle()):
                return place
        return places[-1] if places else len(row) - 1

    def has_uneven_names(self, split: list[list[str]]) -> bool:
        """Whether the lines have different numbers of tokens before their words, but not after them."""
        starts = list(map(self.start, split))
        if len(set(starts)) < 2 or len(set(map(len, split))) < 2:
            return False
        tails = {len(row) - 1 - max(self._places(row), default=len(row) - 1) for row in split}
        return len(tails) == 1


def _joining(body: list[Line], title: list[str], alphabet: Alphabet, hints: Hints) -> Joining:
    """Decides whether the spaces between DNA separate words or stand inside them.

    `body` is the first lines that hold DNA, and `title` the tokens of the line above them. Raises InputError
    if it could be either.
    """
    apart, clear, joined = ([tokens(line.text, alphabet, way) for line in body] for way in Joining)
    if apart == joined:
        return Joining.CLEAR
    sizes = {alphabet.length(token) for row in apart for token in row if alphabet.is_group(token)}
    if hints.least_letters > max(sizes):
        return Joining.ALL
    bare = all(alphabet.is_group(token) for row in apart for token in row)
    if bare and len(sizes) == 1 and sizes != {1} and hints.every_cell:
        return Joining.NONE
    one_heading = len(title) > 0 and headings.is_barcode(title[-1]) and not title[-1].lower().endswith("s")
    if one_heading and max(sizes) <= LONGEST_GROUP and {len(row) for row in joined} == {len(title)}:
        return Joining.ALL
    if bare and len(sizes) == 1 and 1 < max(sizes) <= LONGEST_GROUP:
        return _grid_or_groups(body[0], [list(map(alphabet.in_letters, row)) for row in apart])
    if {len(row) for row in clear} == {len(title)} and any(map(headings.is_barcode, title)):
        return Joining.CLEAR
    return _short_neighbours(body, alphabet)


def _grid_or_groups(first: Line, rows: list[list[str]]) -> Joining:
    """Decides whether lines such as ACT GGT CAA are a grid of short words (NONE) or a word each (CLEAR).

    A grid is known by a short last line, or by being a code: different words with one GC count. Triplets that
    repeat are the groups of longer words. Raises InputError, naming the `first` line, if it could be either.
    """
    widths = list(map(len, rows))
    letters = len("".join(rows[0]))
    if len(rows) == 1 or widths[-1] < min(widths[:-1]) or letters > MAX_LENGTH:
        return Joining.NONE
    distinct = {token for row in rows for token in row}
    gc_counts = {token.count("G") + token.count("C") for token in distinct}
    if len(distinct) == sum(widths) >= _FEWEST_IN_A_GRID and len(gc_counts) == 1:
        return Joining.NONE
    if len(distinct) < sum(widths) and len(rows[0][0]) < UNAMBIGUOUS_LENGTH:
        return Joining.CLEAR
    raise InputError(
        f"line {first.number} could be {widths[0]} short words, or one word in groups; "
        f"give --column {ALL} for short words, or --positions 1-{letters} for one word a line"
    )


def _short_neighbours(body: list[Line], alphabet: Alphabet) -> Joining:
    """Decides whether a few letters beside a word are the rest of the word (ALL) or are not (CLEAR).

    Raises InputError if every line has such letters and they could be either, so that they are never just cut
    off.
    """

    def is_short(token: str, word: str) -> bool:
        alike = alphabet.is_group(token) and token.islower() == word.islower()
        return alike and len(token) < UNAMBIGUOUS_LENGTH and alphabet.is_sequence(word)

    before, after = {}, {}
    named_after = False
    for line in body:
        for field in fields(line.text, alphabet):
            for left, right in pairwise(field):
                if is_short(left, right):
                    before[line.number] = left
                elif is_short(right, left):
                    after[line.number] = right
                elif alphabet.is_sequence(left) and not alphabet.is_sequence(right):
                    named_after = True
    constant = len(after) == len(body) and len(set(after.values())) == 1
    if (
        after
        and not named_after
        and not constant
        and not alphabet.in_digits
        and min(map(len, after.values())) > 1
    ):
        return Joining.ALL
    for found in (before, after):
        varied = len(set(found.values())) > 1 or any(len(token) > 1 for token in found.values())
        if len(found) == len(body) and varied and not alphabet.in_digits:
            number, token = next(iter(found.items()))
            raise InputError(
                f"line {number}: {token!r} could be a name or a part of the word; "
                "put a tab or comma between name and word, or no space inside the word"
            )
    return Joining.CLEAR

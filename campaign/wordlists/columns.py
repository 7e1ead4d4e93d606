"""Decides which columns of a table may hold the words, and gives a reason for each that it passes over."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from campaign.wordlists import headings
from campaign.wordlists.alphabet import UNAMBIGUOUS_LENGTH, UNMISTAKABLE_LENGTH, Alphabet
from campaign.wordlists.rows import Row
from campaign.wordlists.settings.vocabulary import meaning_of
from campaign.wordlists.word_list import shorten
from solvers.codes.instance import MAX_LENGTH

# Columns further right are not surveyed, so that a huge grid costs no more. Their words are still read or
# reported.
_SURVEYED_COLUMNS = 1000


class Columns(NamedTuple):
    """The columns of a table, sorted by whether they may hold the words.

    `dna` are all that hold DNA, and `candidates` those of them that may be the words. `passed` gives the
    reason for each column that was passed over, as a clause such as "which holds only Ns".
    """

    candidates: tuple[int, ...]
    dna: tuple[int, ...]
    passed: dict[int, str]


def mostly_dna(rows: list[Row], alphabet: Alphabet) -> list[int]:
    """The columns in which most cells resemble words, counting only the rows that have any."""
    for shortest in (UNAMBIGUOUS_LENGTH, 1):
        words: Counter[int] = Counter()
        filled: Counter[int] = Counter()
        for row in rows:
            cells = {i: cell for i, cell in enumerate(row.cells[:_SURVEYED_COLUMNS]) if cell}
            if found := [i for i, cell in cells.items() if alphabet.is_sequence(cell, shortest)]:
                words.update(found)
                filled.update(list(cells))
        if mostly := sorted(i for i in words if 2 * words[i] > filled[i]):
            return mostly
    return []


def sound(columns: Iterable[int], rows: list[Row], alphabet: Alphabet) -> list[int]:
    """Returns those of the columns in which some cell is sound DNA, as `Alphabet.is_dna` judges it.

    That leaves out a column of degenerate primers, or of names such as Anna.
    """
    return [each for each in columns if any(map(alphabet.is_dna, _cells(rows, each)))]


def sort_columns(header: Row | None, body: list[Row], alphabet: Alphabet) -> Columns:
    """Finds the columns of `body` that hold DNA, and those of them that may hold the words.

    Only what is plainly not a barcode is passed over. Any doubt leaves several candidates.
    """
    titles = header or Row(0, [])
    headed = [i for i, heading in enumerate(titles.cells) if headings.is_barcode(heading)]
    barcodes = [i for i in headed if _could_be_barcodes(_cells(body, i), alphabet)]
    short = _short_columns(body, alphabet)
    settled = any(not headings.is_second_index(titles.at(each)) for each in barcodes)
    doubtful = [] if settled else [each for each in short if not headings.is_label(titles.at(each))]
    dna = sorted({*mostly_dna(body, alphabet), *barcodes, *doubtful})
    clean = sound(dna, body, alphabet)
    fitting = [i for i in clean if min(map(alphabet.length, _cells(body, i))) <= MAX_LENGTH]
    bare = [i for i in fitting if i in barcodes and not headings.is_oligo(titles.at(i))]
    passed = {}
    for column in dna:
        heading, cells = titles.at(column), _cells(body, column)
        rivals = [each for each in barcodes if each != column]
        if clean and not any(cell.strip("Nn") for cell in cells):
            passed[column] = "which holds only Ns"
        elif rivals and column not in barcodes and headings.is_constant_part(heading):
            passed[column] = "which is not headed like a barcode"
        elif rivals and column not in barcodes and _is_label(column, rivals, titles, body, alphabet):
            passed[column] = "which is headed like a name or a remark"
        elif column not in clean + barcodes and _is_unlike(column, clean + rivals, titles, body, alphabet):
            passed[column] = f"which has cells such as {shorten(cells[0])!r}"
        elif (column in clean and column not in fitting and _repeats(column, fitting, body, alphabet)) or (
            headings.is_oligo(heading) and _repeats(column, bare, body, alphabet)
        ):
            passed[column] = "which holds whole oligos"
    candidates = tuple(column for column in dna if column not in passed)
    if candidates:
        # A heading such as i5_rc speaks of an index, but is that of a setting.
        meant = [each for each in headed + short if each not in dna and not meaning_of(titles.at(each))]
        passed |= _without_words(meant, body)
    return Columns(candidates, tuple(dna), passed)


def _cells(rows: list[Row], column: int) -> list[str]:
    return [cell for row in rows if (cell := row.at(column))]


def _could_be_barcodes(cells: list[str], alphabet: Alphabet) -> bool:
    """Whether the cells of a column that is headed like a barcode bear that heading out.

    Lone letters do not, since they name a set or a row. Nor does one short word among names.
    """
    found = [cell for cell in cells if len(cell) > 1 and alphabet.resembles_word(cell)]
    return bool(found) and (2 * len(found) >= len(cells) or max(map(len, found)) >= UNMISTAKABLE_LENGTH)


def _is_unlike(column: int, words: list[int], titles: Row, body: list[Row], alphabet: Alphabet) -> bool:
    """Whether a column of faulty DNA holds something other than mistyped words.

    It does if it is headed like a primer or a label, or if none of its cells is within one letter of the
    length of a word in the columns `words`. `titles` is the header.
    """
    heading, cells = titles.at(column), _cells(body, column)
    if not words or heading.isdecimal():
        return False
    if headings.is_constant_part(heading) or headings.is_label(heading):
        return True
    lengths = {alphabet.length(cell) for each in words for cell in _cells(body, each)}
    mistyped = [
        cell for cell in cells if alphabet.resembles_word(cell) and cell.strip("Nn") and not cell.istitle()
    ]
    return not any(abs(alphabet.length(cell) - n) <= 1 for cell in mistyped for n in lengths)


def _repeats(column: int, parts: list[int], body: list[Row], alphabet: Alphabet) -> bool:
    """Whether every cell of the column holds the letters of its row's cell in one of the columns `parts`."""

    def holds(row: Row, part: int) -> bool:
        return alphabet.spell(row.at(part)).letters.upper() in alphabet.spell(row.at(column)).letters.upper()

    return any(all(holds(row, each) for row in body) for each in parts)


def _is_label(column: int, words: list[int], titles: Row, body: list[Row], alphabet: Alphabet) -> bool:
    """Whether the column is headed like a name or a remark, and its cells do not belie that.

    They belie it if every row has DNA there, unless that only repeats the letters of one of the columns
    `words`.
    """
    own_dna = all(alphabet.is_dna(row.at(column)) for row in body) and not _repeats(
        column, words, body, alphabet
    )
    return headings.is_label(titles.at(column)) and not own_dna


def _short_columns(body: list[Row], alphabet: Alphabet) -> list[int]:
    """Returns the columns that hold different words of two or three letters, and nothing else."""
    width = (
        0 if alphabet.in_digits else min(max((len(row.cells) for row in body), default=0), _SURVEYED_COLUMNS)
    )
    columns = {each: set(_cells(body, each)) for each in range(width)}
    return [
        each
        for each, cells in columns.items()
        if len(cells) > 1
        and all(1 < len(cell) < UNAMBIGUOUS_LENGTH and alphabet.is_word(cell) for cell in cells)
    ]


def _without_words(columns: list[int], body: list[Row]) -> dict[int, str]:
    """Returns a reason for passing over each of these columns, which a user could have meant as the words.

    A column that is empty or holds only numbers gets none, since an "index" may just number the rows.
    """
    texts = {each: [cell for cell in _cells(body, each) if not cell.isdecimal()] for each in columns}
    return {each: f"which has cells such as {shorten(cells[0])!r}" for each, cells in texts.items() if cells}

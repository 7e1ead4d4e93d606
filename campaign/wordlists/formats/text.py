"""Rows from text.

The separator is found from the lines that hold DNA, before any cell is taken for a word.
"""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from campaign.errors import InputError
from campaign.wordlists import headings
from campaign.wordlists.alphabet import UNAMBIGUOUS_LENGTH, UNMISTAKABLE_LENGTH, Alphabet
from campaign.wordlists.escaping import name_in_cell
from campaign.wordlists.formats.fasta import fasta_table
from campaign.wordlists.formats.lines import Line, lines
from campaign.wordlists.formats.spaced import Hints, spaced_table
from campaign.wordlists.rows import InputTable, Row
from campaign.wordlists.tokens import sequences_in

# The first wins a tie.
_DELIMITERS = "\t,;|"
# In a cell that is not sound DNA, one of these may be the true separator.
_OTHER_GAP = re.compile(r"[\s,;|:=]")
# Every separator is tried, so each sees only this many lines, and this much of each.
_SAMPLE_LINES = 300
_SAMPLE_LINE_CHARACTERS = 2**14


def text_table(text: str, alphabet: Alphabet, hints: Hints) -> InputTable:
    """Returns the text's rows. It is read as FASTA, as a delimited table, or else cut at every gap."""
    if table := fasta_table(text, alphabet):
        return table
    data = (line for line in lines(text, alphabet) if not line.aside)
    sample = [line._replace(text=line.text[:_SAMPLE_LINE_CHARACTERS]) for line in islice(data, _SAMPLE_LINES)]
    found = _sequences(sample, alphabet, UNAMBIGUOUS_LENGTH)
    shortest = UNAMBIGUOUS_LENGTH if found else 1
    delimiter = _delimiter(sample, found or _sequences(sample, alphabet, 1), alphabet, shortest)
    lengths = (alphabet.length(each) for row in found.values() for each in row)
    if delimiter is None and 0 < max(lengths, default=0) < UNMISTAKABLE_LENGTH:
        # That may have been a remark such as "GATA knock-out", beside a column of very short words.
        delimiter = _delimiter(sample, _sequences(sample, alphabet, 2), alphabet, 2)
    if delimiter is None and not found:
        delimiter = _delimiter_of_header(sample)
    if delimiter is None:
        return spaced_table(partial(lines, text, alphabet), sample, alphabet, shortest, hints)
    return InputTable(lambda: _delimited_rows(lines(text, alphabet), alphabet, delimiter))


def _delimiter_of_header(sample: list[Line]) -> str | None:
    """Returns the delimiter that gives a heading such as Sample_ID a cell of its own in the first line.

    Returns None if none does. This serves a sheet that has no DNA to judge by.
    """
    for delimiter in _DELIMITERS:
        cells = sample[0].text.split(delimiter) if sample else []
        if len(cells) > 1 and any(headings.is_name(cell) and "sample" in cell.lower() for cell in cells):
            return delimiter
    return None


def _sequences(sample: list[Line], alphabet: Alphabet, shortest: int) -> dict[int, list[str]]:
    """The DNA of each line that has any, by the line's number."""
    return {number: each for number, line, _ in sample if (each := sequences_in(line, alphabet, shortest))}


def _delimiter(
    sample: list[Line], found: dict[int, list[str]], alphabet: Alphabet, shortest: int
) -> str | None:
    """Returns the delimiter that best gives DNA a cell of its own, or None if none does so in most lines.

    `found` is the DNA of each line of the sample that has any, by the line's number. Only those lines count.
    """
    best, most = None, (0, 0)
    for delimiter in _DELIMITERS:
        if not any(delimiter in line.text for line in sample):
            continue
        rows: list[Row] = []
        # The rows before a fault still say how well the delimiter fits.
        with suppress(InputError):
            rows.extend(_delimited_rows(iter(sample), alphabet, delimiter))
        places = {row.line: _dna_cells(row, alphabet, shortest) for row in rows if len(row.cells) > 1}
        if shortest == 1:
            # A lone letter, as in "a, b", is no word beside longer ones.
            places = {
                row.line: _longest(row, places.get(row.line, []), found.get(row.line, [])) for row in rows
            }
        score = sum(map(bool, places.values())), sum(map(len, places.values()))
        read = [line for line in found if rows and line <= rows[-1].line]
        if 2 * score[0] > len(read) and score > most and not _is_uneven_list(rows, places, found, alphabet):
            best, most = delimiter, score
    return best


def _longest(row: Row, columns: list[int], sequences: list[str]) -> list[int]:
    """Returns those of the columns whose cell is at least as long as the longest of the row's `sequences`."""
    return [each for each in columns if len(row.cells[each]) >= max(map(len, sequences), default=0)]


def _dna_cells(row: Row, alphabet: Alphabet, shortest: int) -> list[int]:
    """Returns the columns in which the row has DNA as a whole cell, which shows that its delimiter fits."""
    columns = [
        i
        for i, cell in enumerate(row.cells)
        if alphabet.is_sequence(cell, shortest) and (alphabet.is_dna(cell) or not _OTHER_GAP.search(cell))
    ]
    if len(columns) == sum(map(bool, row.cells)):
        # With nothing but DNA in the row, spaces between long words make it a grid.
        return [i for i in columns if alphabet.spell(row.cells[i]).joiner != " "]
    return columns


def _is_uneven_list(
    rows: list[Row], places: dict[int, list[int]], found: dict[int, list[str]], alphabet: Alphabet
) -> bool:
    """Whether each line ends in its one word, after a name with stray delimiters or after aligning tabs.

    Such lines are cut at every gap. That would mix the columns of a real table, which shows in rows of one
    width, or in a header that is wider than some row.
    """
    body = [row for row in rows if row.line in found]
    if (
        any(len(each) > 1 or not alphabet.is_dna(each[0]) for each in found.values())
        or len({len(row.cells) for row in body}) < 2
    ):
        return False
    columns = [places.get(row.line) for row in body]
    if all(each == columns[0] for each in columns):
        return False
    narrowest = min(sum(map(bool, row.cells)) for row in body)
    headers = [row for row in rows if row.line < body[0].line][-1:]
    return all(sum(map(bool, row.cells)) <= max(narrowest, 2) for row in headers) and all(
        not each or each == [row.width - 1] for row, each in zip(body, columns, strict=True)
    )


def _delimited_rows(source: Iterator[Line], alphabet: Alphabet, delimiter: str) -> Iterator[Row]:
    for each in source:
        number, line, aside = each
        if delimiter == "|":
            cells = (line.lstrip("# ") if aside else line).strip().removeprefix("|").split("|")
            # Around a Markdown table there is prose.
            aside = aside or (len(cells) == 1 and not any(map(alphabet.resembles_word, line.split()[-1:])))
        elif aside:
            cells = line.lstrip('"# ').split(delimiter)
        elif '"' in line:
            cells = _quoted_cells(number, line, source, delimiter, alphabet)
        else:
            cells = line.split(delimiter)
        cells = [alphabet.clean(cell) for cell in cells]
        if "'" in line or "\\" in line:
            cells = list(map(name_in_cell, cells))
        yield Row(number, cells, aside, each.doubtful_mark)


def _quoted_cells(
    number: int, line: str, following: Iterator[Line], delimiter: str, alphabet: Alphabet
) -> list[str]:
    """Returns the cells of a CSV line, and takes further lines from `following` while a quote is open.

    Raises InputError if a cell that spans lines holds DNA, since a stray quote would then swallow words.
    """

    def physical_lines() -> Iterator[str]:
        yield line + "\n"
        for more in following:
            yield more.text + "\n"

    with suppress(csv.Error):
        cells = next(csv.reader(physical_lines(), delimiter=delimiter, skipinitialspace=True))
        spanning = [cell for cell in cells if "\n" in cell]
        if not any(alphabet.words_within(cell) or sequences_in(cell, alphabet) for cell in spanning):
            return cells
    raise InputError(f"line {number} opens a quote that runs on over other words; close or remove it")

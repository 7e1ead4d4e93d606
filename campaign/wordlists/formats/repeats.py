"""A sample sheet may list its samples again for each program that analyses them. This finds the full list."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from campaign.wordlists import headings
from campaign.wordlists.alphabet import UNMISTAKABLE_LENGTH, Alphabet
from campaign.wordlists.rows import Row
from campaign.wordlists.settings.vocabulary import topic_of

# Where a sheet has this section, the demultiplexer reads no other.
_DEMULTIPLEXED = "bclconvertdata"


def lists_no_indexes(rows: list[Row], alphabet: Alphabet) -> bool:
    """Whether a table only describes samples, although a cell such as "atac" looks like a word."""
    header = rows[0].cells if rows else []
    if not any(map(headings.is_name, header)) or any(map(headings.is_barcode, header)):
        return False
    cells = (cell for row in rows for cell in row.cells)
    return not any(alphabet.is_dna(cell) and alphabet.length(cell) >= UNMISTAKABLE_LENGTH for cell in cells)


def full_list(tables: Mapping[str, list[Row]], alphabet: Alphabet) -> str | None:
    """The name of the table that all the others repeat, in whole or in part. None if there is no such one."""
    candidates = [name for name in tables if headings.squashed(name) == _DEMULTIPLEXED] or list(tables)
    records = {name: _records(rows, alphabet) for name, rows in tables.items()}
    for name in candidates:
        if all(_repeats(records[other], records[name]) for other in tables if other != name):
            return name
    return None


class _Record(NamedTuple):
    """A row's name, and whatever else in it bears on a verdict, as (heading, cell)s."""

    name: str
    facts: frozenset[tuple[str, str]]


def _records(rows: list[Row], alphabet: Alphabet) -> list[_Record]:
    """Returns a record for each row below the header. A first row with DNA in it is taken for data."""
    header, *body = rows
    if any(map(alphabet.is_dna, header.cells)):
        header, body = Row(0, []), rows
    names = min(range(len(header.cells)), key=lambda each: headings.name_rank(header.at(each)), default=0)

    def facts(row: Row) -> frozenset[tuple[str, str]]:
        return frozenset(
            (headings.squashed(header.at(column)) or str(column), cell.upper())
            for column, cell in enumerate(row.cells)
            if cell and (topic_of(header.at(column)) or _is_index(cell, header.at(column), alphabet))
        )

    return [_Record(row.at(names), facts(row)) for row in body]


def _is_index(cell: str, heading: str, alphabet: Alphabet) -> bool:
    return alphabet.is_sequence(cell) and not headings.is_label(heading)


def _repeats(part: list[_Record], whole: list[_Record]) -> bool:
    """Whether each record of `part` is in `whole`, under the same name and at least as often."""
    by_name: dict[str, list[_Record]] = {}
    for record in whole:
        by_name.setdefault(record.name, []).append(record)
    return all(
        sum(record.facts <= other.facts for other in by_name.get(record.name, ())) >= times
        for record, times in Counter(part).items()
    )

"""Rows from FASTA."""

import re
from collections.abc import Iterator
from functools import partial

from campaign.wordlists.alphabet import Alphabet
from campaign.wordlists.escaping import name_in_header
from campaign.wordlists.formats.lines import lines
from campaign.wordlists.rows import InputTable, Row
from campaign.wordlists.tokens import sequences_in

_RECORD = re.compile(r"^[ \t]*>(.*)\n\s*([\^/\\\[]?\w.*)", re.MULTILINE)
_SEPARATOR = re.compile(r"[,;|:=\s]")
# The start of a file is enough to tell whether it is FASTA.
_SAMPLE_CHARACTERS = 2**17


def fasta_table(text: str, alphabet: Alphabet) -> InputTable | None:
    """Returns a table with the name and sequence of each record, or None if the text is not FASTA."""
    records = _RECORD.finditer(text.lstrip("\n")[:_SAMPLE_CHARACTERS]) if ">" in text else ()
    if all(_are_rows_of_a_table(record[1], record[2].strip(), alphabet) for record in records):
        return None
    return InputTable(partial(_rows, text, alphabet), paired=True)


def _are_rows_of_a_table(header: str, following: str, alphabet: Alphabet) -> bool:
    """Whether both lines have a name and a word, so that the ">" only begins a name such as ">1 kb"."""
    if not _SEPARATOR.search(following) or alphabet.is_dna(alphabet.clean(following)):
        return False
    return bool(sequences_in(header, alphabet))


def _rows(text: str, alphabet: Alphabet) -> Iterator[Row]:
    """Yields a row for each record, named by its header and placed at the first line of its sequence.

    Comments become asides. A line before the first header is a word without a name, or else a title.
    """
    name, first = None, 0
    parts: list[str] = []
    for number, line, aside in lines(text, alphabet):
        line = line.strip()
        if line.startswith(">"):
            if name is not None:
                yield Row(first, [name, alphabet.clean("".join(parts))])
            name, first, parts = name_in_header(line[1:].strip()), number, []
        elif aside or line.startswith(";"):
            yield Row(number, [line], aside=True)
        elif name is None:
            word = alphabet.clean(line)
            title = not alphabet.resembles_word(word) and not any(
                map(alphabet.is_dna, sequences_in(line, alphabet)[-1:])
            )
            yield Row(number, ["", word], aside=title)
        else:
            first = first if parts else number
            parts += line.split()
    if name is not None:
        yield Row(first, [name, alphabet.clean("".join(parts))])

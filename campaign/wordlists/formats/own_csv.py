"""The CSV that we write ourselves. Nothing in it has to be guessed, so its names read back exactly."""

import re
from collections.abc import Iterator

from campaign.wordlists.escaping import name_in_cell
from campaign.wordlists.rows import InputTable, Row
from campaign.wordlists.writing import CSV_HEADER

# A line that begins like a comment was not written by us, and leaves the file to the general reader.
_RECORD = r'(?!"?(?:[#%]|//)|\s)(?:([^",\n]+)|"((?:[^"\n]|"")+)"),([ACGT]+)\n'
_ONE_RECORD = re.compile(_RECORD)
_OTHER_LINE = re.compile(rf"^(?!{_RECORD}|\Z)", re.MULTILINE)


def own_csv_table(text: str) -> InputTable | None:
    """Returns the table of a CSV file as we write it, and None for any other text.

    Such a file has our header, and then nothing but a name and a word on each line.
    """
    if not text.startswith(CSV_HEADER) or text == CSV_HEADER or _OTHER_LINE.search(text, len(CSV_HEADER)):
        return None

    def rows() -> Iterator[Row]:
        yield Row(1, CSV_HEADER.strip().split(","))
        for line, record in enumerate(_ONE_RECORD.finditer(text, len(CSV_HEADER)), 2):
            bare, quoted, word = record.groups()
            yield Row(line, [name_in_cell(bare or quoted.replace('""', '"')), word])

    return InputTable(rows, headed=True, own=True)

"""Rows from JSON: our own export, a list of words or of records, or a mapping from names to words."""

import json
import re
from collections.abc import Iterator
from typing import Any

from campaign.errors import InputError
from campaign.wordlists.alphabet import Alphabet
from campaign.wordlists.rows import InputTable, Row
from campaign.wordlists.writing import JSON_FORMAT, JSON_VERSION

_OPENING = re.compile(r'\s*(?:\[\s*)?\{\s*"|\s*\[\s*"')
# The start of a file is enough to tell whether it is JSON.
_SAMPLE_CHARACTERS = 4096


class _Members(list[tuple[str, Any]]):
    """An object's members in order. A dict would lose a word whose name is repeated."""


def json_table(text: str, alphabet: Alphabet) -> InputTable | None:
    """None for text that is not JSON."""
    if not _OPENING.match(text[:_SAMPLE_CHARACTERS]):
        return None
    try:
        data = json.loads(text, object_pairs_hook=_Members)
    except (ValueError, RecursionError) as error:
        if "{" not in text[:_SAMPLE_CHARACTERS]:
            return None
        raise InputError(f"the JSON cannot be read ({error}); repair it or export it again") from None
    if isinstance(data, _Members) and "words" in (fields := dict(data)):
        if fields.get("format") == JSON_FORMAT and str(fields.get("version")) != str(JSON_VERSION):
            raise InputError("it was exported in a newer format; upgrade campaign to read it")
        data = fields["words"] if isinstance(fields["words"], list) else data
    if not isinstance(data, _Members) and data and all(isinstance(item, _Members) for item in data):
        return InputTable(lambda: _records(data, alphabet), "item")
    named = data if isinstance(data, _Members) else [("", item) for item in data]
    return paired_table(named, alphabet)


def paired_table(named: list[tuple[str, Any]], alphabet: Alphabet) -> InputTable:
    """A table of (name, word) pairs."""

    def rows() -> Iterator[Row]:
        for number, (name, word) in enumerate(named, 1):
            yield Row(number, [name, alphabet.clean(str(word))])

    return InputTable(rows, "item", paired=True)


def _records(records: list[_Members], alphabet: Alphabet) -> Iterator[Row]:
    keys = list(dict.fromkeys(key for record in records for key, _ in record))
    yield Row(0, keys)
    for number, record in enumerate(map(dict, records), 1):
        yield Row(
            number, ["" if record.get(key) is None else alphabet.clean(str(record[key])) for key in keys]
        )

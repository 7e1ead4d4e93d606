"""JSON: our own export, a certificate, or any document with a list of words in it."""

import json
import re
from typing import Any

from campaign.errors import InputError
from campaign.wordlists.alphabet import Alphabet
from campaign.wordlists.formats.branches import Members
from campaign.wordlists.formats.nested import nested_table, paired_table
from campaign.wordlists.formats.sections import refuse_section
from campaign.wordlists.rows import InputTable
from campaign.wordlists.writing import JSON_FORMAT, JSON_VERSION
from solvers.codes.certificate import FORMAT as CERTIFICATE_FORMAT

_OPENING = re.compile(r'[\s\[]*\{\s*"|\s*\[[\s\[]*"')
_SPACE = re.compile(r"\s*")
# The start of a file is enough to tell whether it is JSON.
_SAMPLE_CHARACTERS = 4096


def json_document(text: str) -> list[Any] | None:
    """Parses the text, with each object as `Members`. Returns None if the text is not JSON.

    Several documents, as in JSON Lines, become the items of a list. Raises InputError for damaged JSON.
    """
    if not _OPENING.match(text[:_SAMPLE_CHARACTERS]):
        return None
    decoder = json.JSONDecoder(object_pairs_hook=Members)
    documents, end = [], 0
    try:
        while (space := _SPACE.match(text, end)) and space.end() < len(text):
            document, end = decoder.raw_decode(text, space.end())
            documents.append(document)
    except (ValueError, RecursionError) as error:
        if "{" not in text[:_SAMPLE_CHARACTERS]:
            return None
        raise InputError(f"the JSON cannot be read ({error}); repair it or export it again") from None
    if len(documents) > 1 and any(map(certificate_fields, documents)):
        raise InputError("it holds a certificate and more JSON after or before it; keep one to a file")
    return list(documents) if len(documents) > 1 else documents[0]


def certificate_fields(document: Any) -> dict[str, Any] | None:
    """Returns the fields of a document that is a certificate, and None for any other.

    A damaged certificate is recognised too, since its basis must never pass for a list of words. Raises
    InputError if it has a field twice.
    """
    if not isinstance(document, Members):
        return None
    fields = dict(document)
    ours = str(fields.get("format")).startswith(CERTIFICATE_FORMAT)
    if not ours and not ({"basis", "offsets"} & set(fields) and {"n", "d", "size"} & set(fields)):
        return None
    if len(fields) < len(document):
        raise InputError("the certificate is damaged: it has a field twice; export it again")
    return fields


def json_table(document: list[Any], section: str | None, alphabet: Alphabet) -> InputTable:
    """Returns the table of words in a parsed document, which may be our own export or any other JSON.

    `section` is the value of --section, if any.
    """
    fields = dict(document) if isinstance(document, Members) else {}
    words, size = fields.get("words"), fields.get("size")
    if fields.get("format") not in (JSON_FORMAT, CERTIFICATE_FORMAT):
        return nested_table(document, section, alphabet, "item")
    if fields["format"] == JSON_FORMAT and str(fields.get("version")) != str(JSON_VERSION):
        raise InputError("it was exported in a newer format; upgrade campaign to read it")
    if not isinstance(words, list):
        raise InputError("the export has no list of words; export it again")
    refuse_section(section)
    names = fields.get("names")
    if not isinstance(names, list) or len(names) != len(words):
        names = [""] * len(words)
    table = paired_table([(str(name or ""), word) for name, word in zip(names, words, strict=True)], alphabet)
    if isinstance(size, int) and size > len(words):
        return table.noting(f"the export lists {len(words)} of its code's {size} words; only those were read")
    return table

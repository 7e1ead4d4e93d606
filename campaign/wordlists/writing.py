"""Spells a code in the formats of `export`, piece by piece. Each format reads back to the same words.

Every writer gives the first `limit` words, or all if that is None: in the code's own order, or in a random
one given a `seed`. `names` are those of the first words, and an empty one is replaced. They read back too:
`escaping.py` says how each is kept from acting as a formula or a command.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, count, islice
from os import PathLike
from pathlib import Path
from typing import Any

from campaign.wordlists.escaping import csv_cell, fasta_headers
from solvers.codes.code import Code, CountedCode
from solvers.codes.instance import MAX_WORDS
from solvers.codes.words import spell

JSON_FORMAT = "campaign-code"
JSON_VERSION = 1
CSV_HEADER = "name,word\n"
FORMATS = ("txt", "fasta", "csv", "json")

# Words are converted this many at a time, which is fast in numpy and bounds the memory.
_BATCH = 2**16
_SUFFIXES = {".fa": "fasta", ".fasta": "fasta", ".fna": "fasta", ".csv": "csv", ".json": "json"}


def format_for(path: str | PathLike[str] | None) -> str:
    """The format that a file's name suggests."""
    return _SUFFIXES.get(Path(path or "").suffix.lower(), "txt")


def as_format(
    code: Code,
    form: str,
    facts: Mapping[str, Any],
    limit: int | None = MAX_WORDS,
    seed: int | None = None,
    names: Sequence[str] = (),
) -> Iterator[str]:
    """The pieces of a file in any of FORMATS. Only JSON holds the `facts`."""
    if form == "json":
        return as_json(code, facts, limit, seed, names)
    return as_text(code, form, limit, seed, names)


def as_text(
    code: Code, form: str, limit: int | None = MAX_WORDS, seed: int | None = None, names: Sequence[str] = ()
) -> Iterator[str]:
    """The pieces of a txt, fasta or csv file. A txt file has no names."""
    labels = _names(names)
    given = list(islice(labels, len(names)))
    labels = chain(fasta_headers(given) if form == "fasta" else map(csv_cell, given), labels)
    if form == "csv":
        yield CSV_HEADER
    for words in word_batches(code, limit, seed):
        records = zip(islice(labels, len(words)), words, strict=True)
        if form == "txt":
            yield "\n".join(words) + "\n"
        elif form == "fasta":
            yield "".join(f">{name}\n{word}\n" for name, word in records)
        else:
            yield "".join(f"{name},{word}\n" for name, word in records)


def as_json(
    code: Code,
    facts: Mapping[str, Any],
    limit: int | None = MAX_WORDS,
    seed: int | None = None,
    names: Sequence[str] = (),
) -> Iterator[str]:
    """Yields the pieces of one JSON object, which holds the `facts` and ends with the words.

    Its `size` and `recipe` describe the whole code, and `listed` is the number of words that it gives.
    """
    listed = code.size if limit is None else min(limit, code.size)
    head = {"format": JSON_FORMAT, "version": JSON_VERSION, **facts, "size": code.size, "listed": listed}
    if seed is not None:
        head["sample_seed"] = seed
    yield json.dumps(head | {"recipe": _recipe(code)}, indent=2).removesuffix("\n}")
    if any(names):
        labels = map(json.dumps, islice(_names(names), listed))
        yield from _json_array("names", iter(lambda: list(islice(labels, _BATCH)), []))
    yield from _json_array(
        "words", ([f'"{word}"' for word in each] for each in word_batches(code, limit, seed))
    )
    yield "\n}\n"


def word_batches(code: Code, limit: int | None, seed: int | None) -> Iterator[list[str]]:
    """The words as text, in lists that are short and never empty."""
    for packed in code.batches(limit, seed):
        for start in range(0, len(packed), _BATCH):
            yield spell(packed[start : start + _BATCH], code.n)


def _recipe(code: Code) -> dict[str, Any] | None:
    """Returns the code's recipe as JSON, or None if it has none.

    A recipe stops at MAX_WORDS, so only a certificate can describe a larger code.
    """
    recipe = code.coset.recipe() if isinstance(code, CountedCode) and code.size <= MAX_WORDS else code.recipe
    return {"description": recipe.describe(), **recipe.to_json()} if recipe else None


def _json_array(key: str, batches: Iterable[list[str]]) -> Iterator[str]:
    """Yields the text of a further member of an open object: an array of items that are JSON text already."""
    yield f',\n  "{key}": ['
    for number, items in enumerate(batches):
        yield ("," if number else "") + "\n    " + ",\n    ".join(items)
    yield "\n  ]"


def _names(given: Sequence[str]) -> Iterator[str]:
    """The given names, then `word7` and so on by position, skipping any that a given name begins with."""
    taken = {first for name in given for first in name.casefold().split()[:1]}
    number = 0
    for position in count(1):
        if position <= len(given) and given[position - 1]:
            yield given[position - 1]
            continue
        number = max(number + 1, position)
        while (name := f"word{number}") in taken:
            number += 1
        yield name

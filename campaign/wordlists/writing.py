"""Spells a code in the formats of `export`, each of which reads back to the same code."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from solvers.code import Code

JSON_FORMAT = "campaign-code"
JSON_VERSION = 1

# Words are converted this many at a time, which is fast in numpy and bounds the memory.
_BATCH = 2**16
_RECORDS = {"txt": "{1}\n", "fasta": ">word{0}\n{1}\n", "csv": "word{0},{1}\n"}


def as_text(code: Code, form: str) -> Iterator[str]:
    """The pieces of a txt, fasta or csv file."""
    if form == "csv":
        yield "name,word\n"
    for start, words in _batches(code):
        yield "".join(_RECORDS[form].format(*each) for each in enumerate(words, start + 1))


def as_json(code: Code, facts: Mapping[str, Any]) -> Iterator[str]:
    """The pieces of one object: the facts, the recipe, and last the words."""
    recipe = code.recipe and {"description": code.recipe.describe(), **code.recipe.to_json()}
    head = {"format": JSON_FORMAT, "version": JSON_VERSION, **facts, "size": len(code), "recipe": recipe}
    yield json.dumps(head, indent=2).removesuffix("\n}") + ',\n  "words": ['
    for start, words in _batches(code):
        yield ("," if start else "") + ",".join(f'\n    "{word}"' for word in words)
    yield "\n  ]\n}\n"


def _batches(code: Code) -> Iterator[tuple[int, list[str]]]:
    for start in range(0, len(code), _BATCH):
        yield start, Code(code.n, code.packed[start : start + _BATCH]).words()

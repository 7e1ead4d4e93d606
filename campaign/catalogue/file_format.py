"""One file of the catalogue, as docs/catalogue.md defines it."""

import json
import re
from collections.abc import Mapping
from dataclasses import asdict, replace
from datetime import datetime
from typing import Any

import numpy as np

from campaign.catalogue.word_lists import read_words, write_words
from solvers.codes.code import Code, CountedCode
from solvers.codes.coset import Coset
from solvers.codes.errors import FormatError
from solvers.codes.instance import Instance
from solvers.codes.recipe import Recipe
from solvers.codes.words import parse, spell
from storage.codes import Provenance, StoredCode

FORMAT = 3

_FORMAT_1_INSTANCE = ("n", "d", "rc", "gc_min", "gc_max", "max_run")
_RECIPE_LISTS = ("representatives", "added", "dropped")
_COSET_LISTS = ("offsets", "basis")
_NUMBERS = re.compile(r"\[\n[\d,\s]+\]")


def write(instance: Instance, code: Code, provenance: Provenance) -> str:
    """Returns the text of a code's catalogue file, in the oldest format that can hold it.

    The same arguments give the same text.
    """
    facts = asdict(provenance) | {
        "parameters": dict(sorted(provenance.parameters.items())),
        "cpu_seconds": round(provenance.cpu_seconds, 3),
        "time": provenance.time.isoformat(timespec="seconds"),
    }
    body = _body(code)
    number = _oldest_format(instance, provenance, body)
    data = {
        "format": number,
        "instance": {
            key: value for key, value in asdict(instance).items() if key in _FORMAT_1_INSTANCE or number > 1
        },
        "size": code.size,
        "provenance": {key: value for key, value in facts.items() if value is not None},
        **body,
    }
    return _NUMBERS.sub(lambda match: json.dumps(json.loads(match[0])), json.dumps(data, indent=1)) + "\n"


def _oldest_format(instance: Instance, provenance: Provenance, body: dict[str, Any]) -> int:
    """Returns the number of the first format that can hold this `instance`, `provenance` and `body`."""
    symmetries = body.get("recipe", {}).get("symmetries", ())
    if provenance.steps is not None or any("letters" in each for each in symmetries):
        return 3
    return 1 if instance.is_plain_hamming and "coset" not in body and '"gaps"' not in json.dumps(body) else 2


def _body(code: Code) -> dict[str, Any]:
    """Returns the field of the file that holds the code itself, which is `coset`, `recipe` or `words`."""
    n = code.n
    if isinstance(code, CountedCode):
        coset = asdict(code.coset)
        return {"coset": coset | {name: spell(np.array(coset[name], np.uint64), n) for name in _COSET_LISTS}}
    if code.recipe is None:
        return {"words": write_words(code.packed, n)}
    lists = {name: write_words(np.array(getattr(code.recipe, name), np.uint64), n) for name in _RECIPE_LISTS}
    return {"recipe": code.recipe.to_json() | lists}


def read_heading(data: Mapping[str, Any], number: int) -> StoredCode:
    """Returns the code of a file's parsed JSON without its words, which may take seconds to rebuild.

    `number` becomes the `id` of the result. Raises FormatError for a format that this version does not know.
    """
    if data["format"] not in range(1, FORMAT + 1):
        raise FormatError(f"it has format {data['format']!r}, and this version reads up to format {FORMAT}")
    facts = data["provenance"] | {"time": datetime.fromisoformat(data["provenance"]["time"])}
    return StoredCode(number, Instance(**data["instance"]), int(data["size"]), None, Provenance(**facts))


def read_code(data: Mapping[str, Any]) -> Code:
    """Rebuilds the code from a file's parsed JSON, without verifying it.

    Raises FormatError if it does not have the size that the file records.
    """
    n = data["instance"]["n"]
    lists: dict[str, Any]
    code: Code
    if "coset" in data:
        lists = {name: tuple(parse(data["coset"][name], n).tolist()) for name in _COSET_LISTS}
        code = CountedCode(Coset(**data["coset"] | lists))
    elif "recipe" in data:
        bare = Recipe.from_json(data["recipe"] | {name: [] for name in _RECIPE_LISTS})
        lists = {name: tuple(read_words(data["recipe"][name], n).tolist()) for name in _RECIPE_LISTS}
        code = Code.from_recipe(replace(bare, **lists))
    else:
        code = Code(n, read_words(data["words"], n))
    if code.size != data["size"]:
        raise FormatError(f"it holds {code.size} words, but its recorded size is {data['size']}")
    return code

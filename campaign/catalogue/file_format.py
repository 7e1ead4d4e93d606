"""One file of the catalogue, as docs/catalogue.md defines it."""

import base64
import json
import lzma
import re
from collections.abc import Mapping
from dataclasses import asdict, replace
from datetime import datetime
from typing import Any

import numpy as np

from solvers.code import Code
from solvers.errors import FormatError
from solvers.instance import Instance
from solvers.recipe import Recipe
from solvers.words import Packed, parse, spell
from storage.codes import Provenance, StoredCode

FORMAT = 1

# Lists up to this length are written as readable words, and longer ones are compressed.
_LONGEST_SPELLED_LIST = 256
# Compressed words are cut into lines that editors and diffs can show.
_LINE_LENGTH = 100
_LONG_LISTS = ("representatives", "added", "dropped")
_NUMBERS = re.compile(r"\[\n[\d,\s]+\]")
# Each of a word's eight bytes has its own statistics, which `lp` and `pb` let the coder learn.
_XZ_FILTERS = [{"id": lzma.FILTER_LZMA2, "preset": 6, "lc": 1, "lp": 3, "pb": 3}]


def write(instance: Instance, code: Code, provenance: Provenance) -> str:
    """The file's text. The same code and provenance give the same text."""
    facts = asdict(provenance) | {
        "parameters": dict(sorted(provenance.parameters.items())),
        "cpu_seconds": round(provenance.cpu_seconds, 3),
        "time": provenance.time.isoformat(timespec="seconds"),
    }
    data: dict[str, Any] = {
        "format": FORMAT,
        "instance": asdict(instance),
        "size": len(code),
        "provenance": {key: value for key, value in facts.items() if value is not None},
    }
    if code.recipe is None:
        data["words"] = _write_words(code.packed, code.n)
    else:
        lists = {name: np.array(getattr(code.recipe, name), np.uint64) for name in _LONG_LISTS}
        data["recipe"] = code.recipe.to_json() | {name: _write_words(lists[name], code.n) for name in lists}
    return _NUMBERS.sub(lambda match: json.dumps(json.loads(match[0])), json.dumps(data, indent=1)) + "\n"


def read_heading(data: Mapping[str, Any], number: int) -> StoredCode:
    """Everything but the words, which may take seconds to rebuild."""
    if data["format"] != FORMAT:
        raise FormatError(f"it has format {data['format']!r}, and this version reads format {FORMAT}")
    facts = data["provenance"] | {"time": datetime.fromisoformat(data["provenance"]["time"])}
    return StoredCode(number, Instance(**data["instance"]), int(data["size"]), None, Provenance(**facts))


def read_code(data: Mapping[str, Any]) -> Code:
    n = data["instance"]["n"]
    if "recipe" in data:
        bare = Recipe.from_json(data["recipe"] | {name: [] for name in _LONG_LISTS})
        lists: dict[str, Any] = {
            name: tuple(_read_words(data["recipe"][name], n).tolist()) for name in _LONG_LISTS
        }
        code = Code.from_recipe(replace(bare, **lists))
    else:
        code = Code(n, _read_words(data["words"], n))
    if len(code) != data["size"]:
        raise FormatError(f"it holds {len(code)} words, but its recorded size is {data['size']}")
    return code


def _write_words(words: Packed, n: int) -> Any:
    if len(words) <= _LONGEST_SPELLED_LIST:
        return sorted(spell(words, n))
    # Sorted neighbours share their leading bits, and in a structured code the same XORs recur.
    changes = np.sort(words)
    changes[1:] ^= changes[:-1].copy()
    text = base64.b64encode(lzma.compress(changes.astype(">u8").tobytes(), filters=_XZ_FILTERS)).decode()
    return {"xz": [text[start : start + _LINE_LENGTH] for start in range(0, len(text), _LINE_LENGTH)]}


def _read_words(value: Any, n: int) -> Packed:
    if isinstance(value, list):
        return parse(value, n)
    changes = np.frombuffer(lzma.decompress(base64.b64decode("".join(value["xz"]))), ">u8")
    return np.bitwise_xor.accumulate(changes.astype(np.uint64))

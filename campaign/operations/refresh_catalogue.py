"""Brings a database's better codes into the catalogue."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from campaign.catalogue import file_format
from campaign.catalogue.folder import Catalogue
from campaign.published.presets import MAX_EDIT_WORDS, PRESETS, extra_instances
from campaign.reducer.sources import Source
from campaign.text.saving import save
from solvers.codes.code import Code, CountedCode
from solvers.codes.errors import FormatError, InvalidCodeError
from solvers.codes.instance import HAMMING, Instance
from solvers.verifier.check import verify
from storage.codes import StoredCode

# The catalogue ships inside the package, so its total size is capped.
MAX_BYTES = 10 * 2**20


class RefreshResult(NamedTuple):
    """What became of a `stored` code that might have replaced the catalogue's.

    `before` is the size that the catalogue had, or 0. `refusal` says why the code could not be added, and is
    None if it was.
    """

    stored: StoredCode
    before: int
    refusal: str | None = None


def refresh(
    catalogue: Catalogue, source: Source, every_instance: bool = False, max_bytes: int = MAX_BYTES
) -> Iterator[RefreshResult]:
    """Writes the better codes of `source` into `catalogue`, and yields each that it writes or refuses.

    For each instance it takes the largest code that was not imported, passes the verifier, beats the
    catalogue's, and keeps the catalogue's files within `max_bytes`. At equal size a counted code beats one
    that is not. Only the cells of the presets, the `extra_instances` and those already in the catalogue
    count, unless `every_instance` is set. The work is done as the results are iterated over.
    """
    sizes = {stored.instance: stored.size for stored in catalogue.all_codes()}
    wanted = set(sizes).union(extra_instances(), *(cells() for cells in PRESETS.values()))
    candidates: dict[Instance, list[StoredCode]] = defaultdict(list)
    for stored in sorted(source.all_codes(), key=lambda stored: -stored.size):
        if (every_instance or stored.instance in wanted) and _is_our_own(stored):
            candidates[stored.instance].append(stored)
    used = {path: path.stat().st_size for path in catalogue.files()}
    # Small codes go first, so that a huge one cannot take the room of hundreds.
    for instance in reversed(candidates):
        path, before = catalogue.path(instance), sizes.get(instance, 0)
        room = max_bytes - sum(used.values()) + used.get(path, 0)
        may_tie = before > 0 and instance.is_countable and not catalogue.is_counted(instance)
        texts: dict[str, StoredCode] = {}
        for stored in candidates[instance]:
            size = _shipped_size(stored)
            if size < before + (not may_tie) or any(size < other.size for other in texts.values()):
                break
            try:
                code = source.load_code(stored)
                if size == before and not isinstance(code, CountedCode):
                    continue
                text = _verified_text(stored, code)
            except (FormatError, InvalidCodeError) as error:
                yield RefreshResult(stored, before, str(error))
                continue
            if len(text) > room:
                yield RefreshResult(stored, before, f"it needs {len(text):,} bytes and {room:,} are left")
            else:
                texts[text] = replace(stored, size=size)
        if texts:
            text = min(texts, key=_preference)
            save(path, [text])
            used[path] = len(text)
            yield RefreshResult(texts[text], before)


def _shipped_size(stored: StoredCode) -> int:
    """Returns how many words of the code the catalogue would keep.

    A single code for an edit metric could fill the whole catalogue, so it is cut to MAX_EDIT_WORDS.
    """
    return stored.size if stored.instance.metric == HAMMING else min(stored.size, MAX_EDIT_WORDS)


def _preference(text: str) -> tuple[bool, bool, int]:
    """Returns a key that sorts the catalogue files of equally large codes, the preferred one first.

    Counted codes come first, since they are proved without a list, then recipes, which explain a code. Among
    equals the shorter file wins.
    """
    data = json.loads(text)
    return "coset" not in data, "recipe" not in data, len(text)


def _is_our_own(stored: StoredCode) -> bool:
    """Returns whether the code was neither imported from a file, nor grown or derived from a file's words."""
    how = stored.provenance
    return how.source is None and "imported" not in (how.solver, how.origin)


def _verified_text(stored: StoredCode, code: Code) -> str:
    """Returns the text of the catalogue's file for `code`, cut to its shipped size.

    What gets verified is the code that a reader will rebuild from that text. Raises InvalidCodeError if it
    fails, and FormatError if `code` is no longer the one that `stored` describes.
    """
    if code.size != stored.size:
        raise FormatError("a running launch has just replaced it; refresh again")
    if (size := _shipped_size(stored)) < code.size:
        code = Code(code.n, np.sort(code.packed)[:size])
    text = file_format.write(stored.instance, code, stored.provenance)
    verify(stored.instance, file_format.read_code(json.loads(text)))
    return text

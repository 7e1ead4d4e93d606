"""Brings a database's better codes into the catalogue."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from campaign.catalogue import file_format
from campaign.catalogue.folder import Catalogue
from campaign.reducer.published import paper_cells
from campaign.reducer.sources import Source
from campaign.text.saving import save
from solvers.errors import FormatError, InvalidCodeError
from solvers.instance import Instance
from solvers.verifier.check import verify
from storage.codes import StoredCode

# The catalogue ships inside the package, so its total size is capped.
MAX_BYTES = 10 * 2**20


class RefreshResult(NamedTuple):
    """A code larger than the catalogue's size `before`, with the reason if it could not be added."""

    stored: StoredCode
    before: int
    refusal: str | None = None


def refresh(
    catalogue: Catalogue, source: Source, every_instance: bool = False, max_bytes: int = MAX_BYTES
) -> Iterator[RefreshResult]:
    """Writes each instance's largest code that is our own, verifies, fits, and beats the catalogue's.

    Only the paper's cells and the instances already in the catalogue count, unless `every_instance` is set.
    """
    sizes = {stored.instance: stored.size for stored in catalogue.all_codes()}
    candidates: dict[Instance, list[StoredCode]] = defaultdict(list)
    for stored in sorted(source.all_codes(), key=lambda stored: -stored.size):
        instance = stored.instance
        wanted = every_instance or instance in paper_cells() or instance in sizes
        if wanted and _is_our_own(stored) and stored.size > sizes.get(instance, 0):
            candidates[instance].append(stored)
    # Small codes go first, so that a huge one cannot take the room of hundreds.
    for instance in reversed(candidates):
        path = catalogue.path(instance)
        room = max_bytes - sum(other.stat().st_size for other in catalogue.files() if other != path)
        before = sizes.get(instance, 0)
        texts: dict[str, StoredCode] = {}
        for stored in candidates[instance]:
            if any(stored.size < other.size for other in texts.values()):
                break
            try:
                text = _verified_text(source, stored)
            except (FormatError, InvalidCodeError) as error:
                yield RefreshResult(stored, before, str(error))
                continue
            if len(text) > room:
                yield RefreshResult(stored, before, f"it needs {len(text):,} bytes and {room:,} are left")
            else:
                texts[text] = stored
        if texts:
            text = min(texts, key=lambda text: ("recipe" not in json.loads(text), len(text)))
            save(path, [text])
            yield RefreshResult(texts[text], before)


def _is_our_own(stored: StoredCode) -> bool:
    """A code with a `source` was imported from that file, or grown or derived from words in it."""
    how = stored.provenance
    return how.source is None and "imported" not in (how.solver, how.origin)


def _verified_text(source: Source, stored: StoredCode) -> str:
    """The file for a code. What gets verified is the code that a reader will rebuild from it."""
    code = source.load_code(stored)
    if len(code) != stored.size:
        raise FormatError("a running launch has just replaced it; refresh again")
    text = file_format.write(stored.instance, code, stored.provenance)
    verify(stored.instance, file_format.read_code(json.loads(text)))
    return text

"""Expands one item of a campaign file into its instances.

An *item* is one element of the file's list `instances`, and `place` says where it stands in the document.
Every mistake in an item raises an InputError that gives its line.
"""

from dataclasses import replace
from typing import Any

from campaign.errors import InputError
from campaign.published.presets import PRESETS
from campaign.spec.campaign_schema import Item
from campaign.spec.yaml_document import Place, YamlDocument
from campaign.text.ranges import parse_gc, parse_range
from solvers.codes.instance import MAX_LENGTH, Instance
from solvers.kernels.edit.filters import check_satisfiable

# The keys that every instance of an item shares, and the field of `Instance` that each sets.
_SHARED_KEYS = {
    "max_run": "max_run",
    "metric": "metric",
    "avoid": "avoid",
    "avoid_site": "avoid",
    "max_stem": "max_stem",
}


def instances_of(document: YamlDocument, place: Place, item: Item) -> list[Instance]:
    """Returns the instances that the item asks for, each with the item's GC range, metric and filters."""
    cells = _cells(document, place, item)
    shared = _shared_constraints(document, place, item)
    if item.metric == "free":
        # A range or a preset stands for its odd distances. An even one that is asked for by name is an error.
        cells = [cell for cell in cells if cell.d % 2 or str(cell.d) in (item.d or [])] or cells
    if item.gc is not None:
        with document.errors_at(*place, "gc"):
            ranges = {cell.n: parse_gc(item.gc, cell.n) for cell in cells}
            cells = [replace(cell, gc_min=ranges[cell.n][0], gc_max=ranges[cell.n][1]) for cell in cells]
    with document.errors_at(*place, "d"):
        cells = [replace(cell, **shared) for cell in cells] if shared else cells
    with document.errors_at(*place):
        # Which words the filters admit does not depend on the distance.
        for cell in {(cell.n, cell.rc): cell for cell in cells}.values():
            check_satisfiable(cell)
    return cells


def _cells(document: YamlDocument, place: Place, item: Item) -> list[Instance]:
    """Returns an instance for each combination of the item's `n`, `d` and `rc` in which d is at most n.

    With a preset, it returns those of the preset's cells that these keys select, and a missing key selects
    all. The item's other constraints are not applied yet.
    """
    for key in ("n", "d"):
        if item.preset is None and getattr(item, key) is None:
            raise document.error(place, f"this item has no {key}; give n and d, or `preset: paper`")
    with document.errors_at(*place, "n"):
        lengths = _numbers("n", item.n or [f"1..{MAX_LENGTH}"])
    with document.errors_at(*place, "d"):
        pairs = [(n, d) for n in lengths for d in _numbers("d", item.d or ["1..n"], n) if d <= n]
        if not pairs:
            raise InputError(f"d is larger than n, so no code exists; choose d from 1 to {max(lengths)}")
    if item.preset is None:
        return [Instance.of(n, d, rc) for rc in sorted(set(item.rc or [False])) for n, d in pairs]
    chosen = {(n, d, rc) for rc in item.rc or (False, True) for n, d in pairs}
    cells = [cell for cell in PRESETS[item.preset]() if (cell.n, cell.d, cell.rc) in chosen]
    if not cells:
        raise document.error(place, f"the preset has none of these cells; remove `preset: {item.preset}`")
    return sorted(cells, key=lambda cell: cell.sort_key)


def _shared_constraints(document: YamlDocument, place: Place, item: Item) -> dict[str, Any]:
    """Returns the fields of `Instance` that the item's metric and filters set, with their checked values.

    The keys are added one at a time, so that an error gives the line of the key that caused it. They are
    tried on an instance of the greatest length and distance 1, which any valid value suits.
    """
    given: dict[str, Any] = {}
    shared = {}
    for key, field in _SHARED_KEYS.items():
        if getattr(item, key) is not None:
            given[key] = getattr(item, key)
            with document.errors_at(*place, key):
                shared[field] = getattr(Instance.of(MAX_LENGTH, 1, **given), field)
    return shared


def _numbers(key: str, texts: list[str], n: int | None = None) -> list[int]:
    """Returns, in order and each once, the numbers in `texts`, which are such as `12` or `21..24`.

    If `n` is given, the letter n in a range stands for it. Raises InputError, which names the `key`, for a
    number outside 1 to MAX_LENGTH.
    """
    numbers: set[int] = set()
    for text in dict.fromkeys(texts):
        span = parse_range(text, n)
        if span and not 1 <= span[0] <= span[-1] <= MAX_LENGTH:
            raise InputError(f"{key} = {text} is out of range; choose {key} from 1 to {MAX_LENGTH}")
        numbers.update(span)
    return sorted(numbers)

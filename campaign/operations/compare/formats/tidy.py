"""JSON and CSV, for other programs."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from functools import lru_cache
from typing import Any

from campaign.operations.compare.results import Comparison, VariantResult
from campaign.operations.compare.rows import RunRow, RunRows
from campaign.wordlists.escaping import csv_cell
from solvers.codes.instance import Instance

# The same few names fill most cells, so their spelling is remembered.
_text_cell = lru_cache(maxsize=1024)(csv_cell)


def summary_json(comparison: Comparison) -> Iterator[str]:
    """Yields the comparison as one JSON object, piece by piece. The curves are left out."""
    document = {
        "campaigns": comparison.campaigns,
        "target": comparison.target,
        "variants": comparison.variants,
        "ranked_instances": len(comparison.ranked),
        "standings": [vars(standing) for standing in comparison.standings],
        "friedman": comparison.friedman and comparison.friedman._asdict(),
        "pairs": [vars(pair) for pair in comparison.pairs],
        "conclusions": comparison.conclusions,
        "notes": comparison.notes,
        "results": list(_flat_results(comparison)),
    }
    yield from json.JSONEncoder(indent=2).iterencode(document)
    yield "\n"


def summary_csv(comparison: Comparison) -> Iterator[str]:
    """Yields one row for each instance and variant."""
    own = [each.name for each in fields(VariantResult) if each.name != "instance"]
    return _csv([*(each.name for each in fields(Instance)), *own, "ranked"], _flat_results(comparison))


def rows_json(rows: RunRows) -> Iterator[str]:
    """Yields a list with one object on each line."""
    yield "["
    for number, row in enumerate(rows):
        yield f"{',' if number else ''}\n  {json.dumps(vars(row))}"
    yield "\n]\n"


def rows_csv(rows: RunRows) -> Iterator[str]:
    return _csv([each.name for each in fields(RunRow)], map(vars, rows))


def _flat_results(comparison: Comparison) -> Iterator[dict[str, Any]]:
    """Yields each result with the instance's fields in place of the instance, and whether that is ranked."""
    ranked = set(comparison.ranked)
    for result in comparison.results:
        own = {name: value for name, value in vars(result).items() if name != "instance"}
        yield vars(result.instance) | own | {"ranked": result.instance in ranked}


def _csv(columns: list[str], records: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    """Yields the header line, and then a line for each record with its values for the `columns`."""
    yield ",".join(columns) + "\n"
    for record in records:
        yield ",".join([_cell(record[column]) for column in columns]) + "\n"


def _cell(value: object) -> str:
    """Returns a value as CSV. Text is guarded, so that no spreadsheet takes a name for a formula."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        return str(value)
    if isinstance(value, tuple):
        return " ".join(value)
    return _text_cell(value if isinstance(value, str) else json.dumps(value))

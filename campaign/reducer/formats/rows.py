"""Lists of bounds, with a row for each, as aligned text, JSON or CSV."""

import csv
import io
import json
from collections.abc import Sequence
from dataclasses import asdict, astuple, fields
from typing import Any

from campaign.published.figures import value_for_best_gc_count
from campaign.reducer.bound import Bound
from campaign.reducer.comparison import standing
from storage.codes import StoredCode

_HEADINGS = ("instance", "size", "solver", "paper", "published", "upper bound", "")
_ALIGNMENTS = "<><>>><"


def as_table(found: Sequence[Bound]) -> str:
    """Returns the bounds as aligned columns under a line of headings, or no text at all if there are none."""
    if not found:
        return ""
    rows: list[Sequence[str]] = [_HEADINGS]
    for bound in found:
        values = (bound.instance, bound.size, bound.solver, bound.paper, bound.published, bound.upper_bound)
        rows.append([*("-" if value is None else str(value) for value in values), _remark(bound)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    line = "  ".join(f"{{:{alignment}{width}}}" for alignment, width in zip(_ALIGNMENTS, widths, strict=True))
    return "".join(line.format(*row).rstrip() + "\n" for row in rows)


def as_json(found: Sequence[Bound]) -> str:
    return json.dumps([asdict(bound) for bound in found], indent=2) + "\n"


def as_csv(found: Sequence[Bound]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(field.name for field in fields(Bound))
    for bound in found:
        writer.writerow(map(_csv_value, astuple(bound)))
    return text.getvalue()


def provenance_as_json(stored: StoredCode) -> dict[str, Any]:
    """How a code came to be, as the JSON of `export` and `show` holds it."""
    provenance = stored.provenance
    return vars(provenance) | {
        "parameters": dict(provenance.parameters),
        "time": provenance.time.isoformat(timespec="seconds"),
        "campaign": stored.campaign,
    }


def _csv_value(value: object) -> object:
    if isinstance(value, tuple):
        return " ".join(value)
    return json.dumps(value) if isinstance(value, bool) else value


def _remark(bound: Bound) -> str:
    """Returns a row's last column, which says if the code is optimal and how it stands to published sizes."""
    remarks = ["optimal (quoted)" if bound.quoted else "optimal"] if bound.optimal else []
    if bound.quoted and not bound.optimal:
        remarks.append("quoted bound")
    against_paper = standing(bound.size, bound.paper)
    if standing(bound.size, bound.published) == "above":
        remarks.append("above the published values we know")
    elif against_paper in ("above", "below"):
        remarks.append(f"{against_paper} the paper")
    elif bound.paper is None and standing(bound.size, bound.published) == "below":
        best_count = value_for_best_gc_count(bound.instance)
        remarks.append(
            "the published value is for the best GC count" if best_count else "below the published value"
        )
    return ", ".join(remarks)

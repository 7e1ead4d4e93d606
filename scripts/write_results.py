"""Writes the catalogue's tables to docs/tables.md. Run it after refreshing the catalogue."""

from pathlib import Path

from campaign.reducer.formats.markup import markdown
from campaign.reducer.tables import tables

PAGE = Path(__file__).parents[1] / "docs" / "tables.md"
HEADING = """# The catalogue's tables

<!-- Written by scripts/write_results.py. -->

[results.md](results.md) sums these up.
"""


def current_page() -> str:
    reports = (tables(catalogue=True, metric=metric) for metric in ("hamming", "levenshtein"))
    return "\n".join([HEADING, *(markdown(report) for report in reports if report.bounds)])


if __name__ == "__main__":
    PAGE.write_text(current_page(), "utf-8")

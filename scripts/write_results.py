"""Writes the catalogue's tables at the end of docs/results.md. Run it after refreshing the catalogue."""

import subprocess
import sys
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs" / "results.md"
MARKER = "<!-- The rest is written by scripts/write_results.py. -->\n"


def current_page() -> str:
    command = [sys.executable, "-m", "campaign", "tables", "--catalogue", "--format", "markdown"]
    tables = subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout
    written, _ = PAGE.read_text("utf-8").split(MARKER)
    return f"{written}{MARKER}\n{tables}"


if __name__ == "__main__":
    PAGE.write_text(current_page(), "utf-8")

"""The tables as plain text."""

import textwrap
from collections.abc import Iterator

from campaign.reducer.tables import Cell, Part, Report

_MARKS = {"above": "+", "below": "-", "equal": "", None: ""}
_CORNER = " n \\ d  "
# Notes are wrapped to a readable width, however wide the tables are.
_PROSE_WIDTH = 100


def render(report: Report, width: int | None = None) -> str:
    """Returns the tables as plain text, with their scores, a key to their marks, and their sources.

    Given a `width` in characters, the columns that do not fit continue in another block.
    """

    def prose(text: str) -> str:
        return textwrap.fill(text, min(width or _PROSE_WIDTH, _PROSE_WIDTH), break_on_hyphens=False)

    wording = report.wording
    blocks = [f"Lower bounds on the size of DNA codes with {wording.constraints}, from {report.subject}"]
    for table in report.tables:
        blocks.append(prose(table.title))
        blocks += [block for part in table.parts for block in _blocks(part, width, wording.row_label)]
        if table.score.cells:
            blocks.append(prose(f"Against {wording.reference}: {table.score}."))
    if report.is_paper:
        blocks.append(prose(f"Both tables: {report.score}."))
    marks = f"+ above {wording.reference}, - below it, * optimal, *q optimal by a proof that we only quote"
    blocks += [prose(f"{marks}. {report.letters}."), prose(wording.sources)]
    return "\n\n".join(blocks) + "\n"


def _blocks(part: Part, width: int | None, label: str) -> Iterator[str]:
    """Yields the part as blocks of text, each with as many columns as fit `width`, or with all if it is None.

    `label` begins each line of published values.
    """
    columns = [_column(part, index) for index in range(len(part.distances))]
    first = 0
    for end in range(1, len(columns) + 1):
        needed = len(_CORNER) + sum(len(column[0]) for column in columns[first : end + 1])
        if end == len(columns) or (width and needed > width):
            yield _block(part, columns[first:end], label)
            first = end


def _column(part: Part, index: int) -> list[str]:
    """Returns the lines of the part's column at `index`, all of one width.

    The first is its distance. Then each length has two: our size and the published one.
    """
    entries = [(str(part.distances[index]), "")]
    for row in part.rows.values():
        entries += _entries(row[index])
    digits, marks = (max(map(len, each)) for each in zip(*entries, strict=True))
    return [f"  {size:>{digits}} {suffix:<{marks}}" for size, suffix in entries]


def _entries(cell: Cell | None) -> list[tuple[str, str]]:
    """Returns our entry for the cell and the published one, each as a size and the marks that follow it."""
    ours = theirs = ("", "")
    if cell and cell.bound:
        ours = str(cell.bound.size), cell.letter + _MARKS[cell.standing] + cell.optimal_mark
    if cell and cell.reference:
        theirs = str(cell.reference), cell.reference_letter
    return [ours, theirs]


def _block(part: Part, columns: list[list[str]], label: str) -> str:
    """Sets columns from `_column` side by side, after the lengths. A length without entries is left out."""
    heading, *body = ("".join(line).rstrip() for line in zip(*columns, strict=True))
    lines = [_CORNER + heading]
    for n, ours, theirs in zip(part.rows, body[::2], body[1::2], strict=True):
        if ours or theirs:
            lines.append(f"{n:2} ours {ours}".rstrip())
            if part.has_references:
                lines.append(f"   {label}{theirs}".rstrip())
    return "\n".join(lines)

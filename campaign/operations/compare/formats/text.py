"""Aligned text, for a terminal."""

import textwrap
from collections.abc import Iterable, Iterator
from itertools import chain

from campaign.operations.compare.formats import tables
from campaign.operations.compare.results import Comparison
from campaign.operations.compare.rows import RunRows
from campaign.text.terminal import printable

# Sentences are wrapped at about the width of the table of results.
_WIDTH = 100


def summary(comparison: Comparison) -> Iterator[str]:
    """Yields the details first and the conclusions last, where a terminal leaves them in view."""
    yield from _paragraphs([tables.introduction(comparison)])
    for table in (tables.results(comparison), *tables.overall(comparison)):
        yield "\n"
        yield from _lines(table)
        yield from _paragraphs([table.key])
    for sentences in filter(None, (comparison.notes, comparison.conclusions)):
        yield "\n"
        yield from _paragraphs(sentences)


def rows(source: RunRows) -> Iterator[str]:
    return _lines(tables.runs(source))


def _lines(table: tables.Table) -> Iterator[str]:
    """Yields the headings and rows as aligned lines. It reads the rows twice, first for their widths."""
    widths = list(map(len, table.headings))
    for row in table.rows():
        widths = [max(width, len(_safe(cell))) for width, cell in zip(widths, row, strict=True)]
    layout = "  ".join(
        f"{{:{'<' if alignment == 'l' else '>'}{width}}}"
        for alignment, width in zip(table.alignments, widths, strict=True)
    )
    for row in chain([table.headings], table.rows()):
        yield layout.format(*map(_safe, row)).rstrip() + "\n"


def _safe(cell: str) -> str:
    return cell if cell.isprintable() else printable(cell)


def _paragraphs(sentences: Iterable[str]) -> Iterator[str]:
    """Yields the lines of each of the `sentences`, wrapped as a paragraph of its own."""
    for sentence in sentences:
        for line in textwrap.wrap(printable(sentence), _WIDTH, break_on_hyphens=False):
            yield line + "\n"

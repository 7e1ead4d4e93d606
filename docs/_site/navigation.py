"""A Sphinx extension that makes the navigation from the pages' own links, so that no second list is kept.

The pages that the README links to in its section "Manual" are the top level, in that order. Any other page
stands below a page that links to it. A page that this leaves out makes Sphinx warn, which fails the build.
"""

import posixpath
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

MANUAL_HEADING = "\n## Manual\n"
PAGE_SUFFIXES = (".md", ".rst")


def linked_pages(page: str, text: str) -> Iterator[str]:
    """Yields the pages that `text`, a part of `page`, links to, each as its path without a suffix."""
    for block in MarkdownIt("commonmark").enable("table").parse(text):
        for token in block.children or ():
            if token.type == "link_open":
                path, suffix = posixpath.splitext(str(token.attrs["href"]).partition("#")[0])
                if suffix in PAGE_SUFFIXES:
                    yield posixpath.normpath(posixpath.join(posixpath.dirname(page), path))


@cache
def page_tree(root: Path, home: str, pages: frozenset[str]) -> dict[str, list[str]]:
    """Returns the pages that stand directly below each page, in the order of its links.

    A page in a folder such as docs/commands/ can stand only below the folder's own page, docs/commands.md, or
    at the top level. Any other stands below the first page that links to it.
    """
    tree: dict[str, list[str]] = {}
    placed = [home]
    for parent in placed:  # The list grows as we go, so the pages are visited level by level.
        file = root / f"{parent}.md"
        text = file.read_text("utf-8") if file.exists() else ""
        if parent == home:
            _, found, text = text.partition(MANUAL_HEADING)
            if not found:
                raise ExtensionError(f'{file.name} needs a section "Manual" that links to the pages.')
        for child in linked_pages(parent, text):
            folder = posixpath.dirname(child)
            belongs_elsewhere = folder in pages and parent not in (folder, home)
            if child in pages and child not in placed and not belongs_elsewhere:
                placed.append(child)
                tree.setdefault(parent, []).append(child)
    return tree


def add_table_of_contents(app: Sphinx, page: str, source: list[str]) -> None:
    """Ends a page with a hidden list of the pages below it, from which Sphinx makes the sidebar."""
    tree = page_tree(Path(app.srcdir), app.config.root_doc, frozenset(app.env.found_docs))
    if page in tree:
        entries = "".join(f"/{child}\n" for child in tree[page])
        source[0] += f"\n\n```{{toctree}}\n:hidden:\n\n{entries}```\n"


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_table_of_contents)

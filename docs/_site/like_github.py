"""A Sphinx extension that gives headings GitHub's anchors, and makes the README the front page."""

import shutil

from docutils import nodes
from sphinx.application import Sphinx


def use_github_anchors(app: Sphinx, page: nodes.document) -> None:
    """Makes the anchor of each heading the one that GitHub gives it.

    MyST checks links against GitHub's anchors, but writes those of docutils, which differ where a heading has
    digits or punctuation. Those stay as second anchors, because MyST's own links lead to them.
    """
    for section in page.findall(nodes.section):
        if anchor := section.get("slug"):
            section["ids"] = [anchor, *(other for other in section["ids"] if other != anchor)]


def write_front_page(app: Sphinx, error: Exception | None) -> None:
    """Copies the README's page to index.html, where a web server looks for it."""
    if error is None:
        shutil.copyfile(app.outdir / f"{app.config.root_doc}.html", app.outdir / "index.html")


def setup(app: Sphinx) -> None:
    # Sphinx notes the anchors for its tables of contents at the default priority, 500.
    app.connect("doctree-read", use_github_anchors, priority=400)
    app.connect("build-finished", write_front_page)

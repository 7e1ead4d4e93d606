"""A Sphinx extension that fills the API reference from `campaign.__all__`, and fits it to our docstrings."""

import re
from functools import cached_property

from docutils import nodes
from sphinx.application import Sphinx

import campaign

PAGE = "docs/api-reference"
HEADINGS = {"function": "Functions", "class": "Classes", "exception": "Errors"}


def kind_of(name: str) -> str:
    """Returns the key of HEADINGS under which a public name belongs."""
    value = getattr(campaign, name)
    if not isinstance(value, type):
        return "function"
    return "exception" if issubclass(value, Exception) else "class"


def list_public_names(app: Sphinx, page: str, source: list[str]) -> None:
    """Ends the reference's text with an autodoc directive for each public name."""
    if page != PAGE:
        return
    for kind, heading in HEADINGS.items():
        source[0] += f"\n{heading}\n{'-' * len(heading)}\n"
        for name in campaign.__all__:
            if kind_of(name) == kind:
                source[0] += f"\n.. auto{kind}:: campaign.{name}\n"


def skip_fields(app: Sphinx, kind: str, name: str, member: object, skip: bool, options: object) -> bool:
    """Lists a class's methods and properties, but not its fields, which its docstring describes already."""
    return skip or not (callable(member) or isinstance(member, property | cached_property))


def keep_colons(app: Sphinx, kind: str, name: str, value: object, options: object, lines: list[str]) -> None:
    """Starts a property's docstring with an empty comment.

    Napoleon would take whatever precedes a colon in the first line for the property's type.
    """
    if kind == "property" and lines:
        lines[:0] = ["..", ""]


def use_dashes(app: Sphinx, page: nodes.document) -> None:
    """Makes a dash of the two hyphens that Sphinx puts between a parameter and its description."""
    for field in page.findall(nodes.field_body):
        for text in list(field.findall(nodes.Text)):
            if " --" in text and not isinstance(text.parent, nodes.literal | nodes.FixedTextElement):
                text.parent.replace(text, nodes.Text(re.sub(r" --(?=\s|$)", " \N{EN DASH}", text)))


def setup(app: Sphinx) -> None:
    app.connect("source-read", list_public_names)
    app.connect("autodoc-skip-member", skip_fields)
    # Napoleon, which reads numpy-style docstrings, runs after this, at the default priority of 500.
    app.connect("autodoc-process-docstring", keep_colons, priority=400)
    app.connect("doctree-read", use_dashes)

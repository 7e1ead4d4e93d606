"""The tables as Markdown and LaTeX, and the templates' environment."""

import re
import unicodedata
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from campaign.reducer.tables import Report

_LATEX_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


def markdown(report: Report) -> str:
    return fill("tables.md.jinja", report, escape=_markdown_text)


def latex(report: Report) -> str:
    return fill("tables.tex.jinja", report, escape=latex_text)


def fill(template: str, report: Report, **values: Any) -> str:
    """Renders a template of the tables, and gives it the `report`, its `wording` and the other `values`."""
    return render_template(template, report=report, wording=report.wording, **values)


def render_template(template: str, **values: Any) -> str:
    """Renders a file of `campaign/reducer/templates/`. If its name holds ".html", values are escaped."""
    return _environment().get_template(template).render(**values)


@cache
def _environment() -> Environment:
    return Environment(
        loader=PackageLoader("campaign.reducer"),
        autoescape=lambda name: ".html" in (name or ""),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def _markdown_text(text: str) -> str:
    """Returns the text as a Markdown code span, inside which nothing is markup or a link."""
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {text} {fence}" if "`" in text else f"`{text}`"


def latex_text(text: str) -> str:
    """Escapes the text for LaTeX, as ASCII that any engine can set in its basic fonts.

    A character that those fonts lack shows as its code point, such as [U+03B1].
    """
    return "".join(map(_latex_character, unicodedata.normalize("NFC", text)))


def _latex_character(character: str) -> str:
    base, *accents = list(unicodedata.normalize("NFD", character))
    if not base.isascii() or any(accent not in _LATEX_ACCENTS for accent in accents):
        return f"[U+{ord(character):04X}]"
    text = base if base.isalnum() or base in " .,:;()/+=" else rf"\texttt{{\symbol{{{ord(base)}}}}}"
    for accent in accents:
        text = rf"\{_LATEX_ACCENTS[accent]}{{{text}}}"
    return text

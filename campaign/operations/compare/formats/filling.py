"""Fills the templates of `compare`. They may include those of the tables, such as the style sheet."""

from collections.abc import Iterator
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from campaign.operations.compare.formats import tables


def fill(template: str, **values: Any) -> Iterator[str]:
    """Yields the `template` file filled with `values`, in pieces, so that it need not fit in memory."""
    environment = Environment(
        loader=ChoiceLoader(
            [PackageLoader("campaign.operations.compare"), PackageLoader("campaign.reducer")]
        ),
        autoescape=".html" in template,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template(template).generate(tables=tables, **values)

"""A report as one HTML page, which needs no script and no other file."""

from collections.abc import Mapping
from dataclasses import replace

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from campaign.published.figures import published_best
from campaign.reducer.formats import page as tables_page
from campaign.running.report.contents import Contents
from campaign.running.status import CampaignStatus
from campaign.running.status_text import percent_used, state_of, time_left
from campaign.text.durations import format_duration
from campaign.text.terminal import printable

RELOAD_SECONDS = 30
"""Half the time between two pages, so that a reader is never much more than a page behind."""
# A longer list is cut, so that the page of a very large campaign or cluster stays quick to load.
_MOST_ROWS = 500


def render(contents: Contents, nodes: Mapping[str, int], is_live: bool) -> str:
    """Returns the page. `nodes` gives each node's cores, and a page that `is_live` reloads itself."""
    environment = Environment(
        # The style sheet is that of the tables.
        loader=ChoiceLoader([PackageLoader(__package__, "."), PackageLoader("campaign.reducer")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(printable=printable, duration=format_duration, grouped="{:,}".format)
    status = contents.status if is_live else _without_launch(contents.status)
    return environment.get_template("report.html.jinja").render(
        contents=contents,
        status=status,
        is_live=is_live,
        state=state_of(status),
        used=percent_used(status),
        left=time_left(status),
        nodes=nodes,
        errors_of_nodes={node.name: node.error for node in status.bad_nodes},
        tables=_body_of(tables_page.render(contents.tables)) if contents.tables else None,
        published_best=published_best,
        reload_seconds=RELOAD_SECONDS,
        most_rows=_MOST_ROWS,
    )


def _without_launch(status: CampaignStatus) -> CampaignStatus:
    """Returns the status with nothing running. A launch that was killed leaves its lease for a while."""
    pending = status.pending + status.running
    return replace(status, driver=None, running=0, pending=pending, workers=None, wall_seconds_left=None)


def _body_of(page: str) -> str:
    """Returns the HTML between the page's `<body>` tags."""
    return page[page.index("<body>") + len("<body>") : page.rindex("</body>")]

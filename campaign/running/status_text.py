"""A campaign's status in words, as the command `status` and the report of a launch show it."""

import math
from collections.abc import Sequence

from campaign.running.status import CampaignStatus
from campaign.text.durations import format_duration
from campaign.text.terminal import printable

_HEADINGS = ("campaign", "done", "running", "pending", "failed", "search", "used", "left", "state")


def status_table(campaigns: Sequence[CampaignStatus]) -> list[str]:
    """Returns the lines of a table with a row for each campaign, followed by their errors and bad nodes."""
    rows = [_HEADINGS, *map(_row, campaigns)]
    name_width, *widths, _ = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = [
        "  ".join([name.ljust(name_width), *map(str.rjust, figures, widths), state])
        for name, *figures, state in rows
    ]
    for each in campaigns:
        lines += [f"{each.name}: failed: {error}" for error in each.errors]
        lines += [f"{each.name}: bad node {node.name}: {node.error}" for node in each.bad_nodes]
    return list(map(printable, lines))


def percent_used(campaign: CampaignStatus) -> str:
    """Returns the share of time used. It is rounded down, so that 100% means that none is left."""
    return f"{math.floor(100 * campaign.share_used)}%"


def time_left(campaign: CampaignStatus) -> str:
    """Returns the time left on the clock where that is known, and otherwise the search time left."""
    if campaign.wall_seconds_left is not None:
        return format_duration(round(campaign.wall_seconds_left))
    return f"{format_duration(campaign.cpu_seconds_left)} of search" if campaign.cpu_seconds_left else "0s"


def state_of(campaign: CampaignStatus) -> str:
    """Says whether the campaign is running, stopped or finished, and how to go on with it."""
    if campaign.driver:
        return f"running as {campaign.driver}"
    if campaign.pending or campaign.derivations:
        return "stopped; continue with `campaign resume`"
    return "ended; try again with `campaign resume --retry-failed`" if campaign.errors else "finished"


def _row(campaign: CampaignStatus) -> tuple[str, ...]:
    """Returns the campaign's cells in the table, in the order of _HEADINGS."""
    counts = campaign.done, campaign.running, campaign.pending, campaign.failed
    times = format_duration(campaign.cpu_seconds), percent_used(campaign), time_left(campaign)
    return printable(campaign.name), *map(str, counts), *times, state_of(campaign)

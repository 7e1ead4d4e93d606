"""`campaign status`."""

import json
import sys
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from campaign.cli.options import Database
from campaign.text.durations import format_duration
from campaign.text.terminal import printable

if TYPE_CHECKING:
    from campaign.running.status import CampaignStatus


def command(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Only this campaign.")] = None,
    form: Annotated[Literal["table", "json"], typer.Option("--format", help="How to print.")] = "table",
    db: Database = None,
) -> None:
    """Show the progress of campaigns, also while one is running."""
    from campaign.running.status import status

    campaigns = status(name, db)
    if form == "json":
        print(json.dumps([asdict(each) for each in campaigns], indent=2))
    elif campaigns:
        print("\n".join(map(printable, _table(campaigns))))
    if not campaigns:
        print("The database holds no campaign. Start one with `campaign launch FILE`.", file=sys.stderr)
        raise typer.Exit(1)


def _table(campaigns: list["CampaignStatus"]) -> list[str]:
    width = max(len("campaign"), *(len(each.name) for each in campaigns))
    layout = f"{{:<{width}}}  {{:>7}}  {{:>7}}  {{:>7}}  {{:>7}}  {{:>8}}  {{}}"
    lines = [layout.format("campaign", "done", "running", "pending", "failed", "search", "state")]
    for each in campaigns:
        counts = (each.done, each.running, each.pending, each.failed)
        lines.append(layout.format(each.name, *counts, format_duration(each.cpu_seconds), _state(each)))
    for each in campaigns:
        lines += [f"{each.name}: failed: {error}" for error in each.errors]
        lines += [f"{each.name}: bad node {node.name}: {node.error}" for node in each.bad_nodes]
    return lines


def _state(campaign: "CampaignStatus") -> str:
    if campaign.driver:
        return f"running as {campaign.driver}"
    if campaign.pending or campaign.derivations:
        return "stopped; continue with `campaign resume`"
    return "ended; try again with `campaign resume --retry-failed`" if campaign.errors else "finished"

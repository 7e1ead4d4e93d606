"""`campaign launch`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from campaign.cli.run_options import runs_a_campaign

if TYPE_CHECKING:
    from campaign.running.session import LaunchResult


@runs_a_campaign
def command(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A campaign file.")], **options: Any
) -> "LaunchResult":
    """Run a campaign. Run again, it continues and does only the work that is left."""
    from campaign.running.launch import launch

    return launch(file, **options)

"""`campaign merge`."""

from typing import TYPE_CHECKING, Annotated

import typer

from campaign.cli.messages import counted, progress_bar, say
from campaign.cli.options import Database
from campaign.errors import InputError
from campaign.text.terminal import printable

if TYPE_CHECKING:
    from campaign.operations.merge.combining import MergedCampaign


def command(
    context: typer.Context,
    sources: Annotated[
        list[str], typer.Argument(metavar="SOURCE...", help="SQLite files or Postgres URLs to copy from.")
    ],
    db: Database = None,
    rename: Annotated[
        list[str] | None,
        typer.Option(
            metavar="OLD=NEW", help="Store the sources' campaign OLD under the name NEW. Repeatable."
        ),
    ] = None,
) -> None:
    """Copy the campaigns and codes of other databases into the one that --db names.

    Every code is verified. The sources do not change, and merging twice changes nothing.
    """
    from campaign.operations.merge.merge import merge

    # `campaign.cli.passwords.screen` has replaced each URL with a stand-in.
    locations = [(context.obj or {}).get(source, source) for source in sources]
    with progress_bar() as progress:
        merged = merge(locations, db, _renamings(rename or []), progress)
    for each in merged:
        print(printable(_describe(each)))
    if not merged:
        say("The sources hold no campaign and no code.")


def _renamings(given: list[str]) -> dict[str, str]:
    """Returns the new name for each old one, from the values of `--rename OLD=NEW`.

    A value is split at its last equals sign, so that any stored name can be renamed. Raises InputError if a
    value has no old name, or if one name is given two new ones.
    """
    names: dict[str, str] = {}
    for text in given:
        old, _, new = text.rpartition("=")
        if not old:
            raise InputError(f"--rename cannot take {text!r}; write it like --rename trial=trial-2")
        if names.setdefault(old, new) != new:
            raise InputError(f"--rename gives {old!r} two new names; keep one of them")
    return names


def _describe(merged: "MergedCampaign") -> str:
    """Returns a line that says what was copied of one campaign, or of a source's codes outside campaigns."""
    if merged.name is None:
        outcome = f"copied {counted(merged.codes, 'code')}" if merged.codes else "nothing new"
        return f"{merged.source}, codes outside campaigns: {outcome}"
    counts = f"{counted(merged.runs, 'run')} and {counted(merged.codes, 'code')}"
    if merged.is_new:
        outcome = f"added, with {counts}"
    else:
        outcome = f"updated {counts}" if merged.runs or merged.codes else "nothing new"
    if merged.runs_ahead:
        outcome += f"; the target is further in {counted(merged.runs_ahead, 'run')}"
    renamed = "" if merged.stored_as == merged.name else f" (as {merged.stored_as})"
    return f"{merged.source}, campaign {merged.name}{renamed}: {outcome}"

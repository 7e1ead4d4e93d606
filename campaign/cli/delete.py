"""`campaign delete`."""

import sys
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from campaign.cli.messages import counted, say
from campaign.cli.options import Database
from campaign.errors import InputError
from campaign.text.durations import format_duration
from campaign.text.terminal import printable

if TYPE_CHECKING:
    from campaign.operations.delete import Deletion


def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The campaign.")],
    db: Database = None,
    checkpoints: Annotated[
        bool, typer.Option("--checkpoints", help="Remove only its checkpoints, which take most of the space.")
    ] = False,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask first.")] = False,
) -> None:
    """Remove a campaign, or only its checkpoints.

    A code that is the database's best stays. A running campaign is refused.
    """
    from campaign.operations.delete import delete

    removed = delete(name, db, checkpoints, None if yes else partial(_ask, checkpoints))
    if removed is None:
        say("Nothing was deleted.")
        raise typer.Exit(1)
    if checkpoints:
        print(printable(f"Deleted {counted(removed.checkpoints, 'checkpoint')} of {removed.name}."))
    else:
        kept = f" Kept {counted(removed.codes_kept, 'code')} as the database's best." * bool(
            removed.codes_kept
        )
        print(printable(f"Deleted the campaign {removed.name}.{kept}"))


def _ask(only_checkpoints: bool, plan: "Deletion") -> bool:
    """Asks on standard error whether to delete what `plan` describes, and returns whether the answer is yes.

    Raises InputError if standard input is closed or ends without an answer.
    """
    if only_checkpoints:
        question = (
            f"Delete {counted(plan.checkpoints, 'checkpoint')} of {plan.name}? "
            "Runs that get more time will no longer be independent."
        )
    else:
        question = (
            f"Delete the campaign {plan.name}, with {counted(plan.jobs, 'job')} and "
            f"{format_duration(plan.cpu_seconds)} of search? The database's best codes stay."
        )
    print(printable(f"{question} [y/N] "), end="", file=sys.stderr, flush=True)
    answer = sys.stdin.buffer.readline() if sys.stdin else b""
    if not (answer and sys.stdin.isatty()):
        print(file=sys.stderr)
    if not answer:
        raise InputError("there was no answer, so nothing was deleted; give --yes to delete without asking")
    return answer.strip().lower() in (b"y", b"yes")

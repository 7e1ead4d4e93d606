"""The options of `launch` and `resume`, and how their result is printed."""

import inspect
from collections.abc import Callable
from functools import wraps
from time import monotonic
from typing import TYPE_CHECKING, Annotated, Any

import typer

from campaign.cli.options import Database, FromCatalogue, FromDatabase
from campaign.text.durations import format_duration
from campaign.text.terminal import printable

if TYPE_CHECKING:
    from campaign.running.result import LaunchResult


def _valued(flag: str, metavar: str, text: str) -> Any:
    """Returns a Typer option that takes a value, with `text` as its help."""
    return typer.Option(flag, metavar=metavar, help=text)


def _options(
    db: Database = None,
    address: Annotated[
        str | None,
        _valued("--address", "HOST:PORT", "A running Ray cluster. Default: RAY_ADDRESS, then this machine."),
    ] = None,
    workers: Annotated[
        int | None, _valued("--workers", "K", "Slices to run at once. Default: one a core.")
    ] = None,
    time: Annotated[
        str | None, _valued("--time", "T", "Search time for each instance, such as 30s or 2h.")
    ] = None,
    wall_time: Annotated[
        str | None,
        _valued("--wall-time", "T", "Search on all workers for this long on the clock, then save and end."),
    ] = None,
    dry_run: Annotated[
        bool,
        typer.Option("--dry-run", help="Print the number of jobs and the expected time; change nothing."),
    ] = False,
    retry_failed: Annotated[bool, typer.Option("--retry-failed", help="Run failed jobs again.")] = False,
    from_catalogue: FromCatalogue = False,
    from_database: FromDatabase = False,
    report: Annotated[
        str | None, _valued("--report", "PATH", "Rewrite a web page here every minute: tables and progress.")
    ] = None,
    slice_time: Annotated[
        str | None,
        _valued(
            "--slice-time",
            "T",
            "The longest search between checkpoints. Default: 30s, more past 750 workers.",
        ),
    ] = None,
    stall_timeout: Annotated[
        str | None, _valued("--stall-timeout", "T", "Cancel a slice stuck for this long. Default: 2m.")
    ] = None,
    db_timeout: Annotated[
        str | None, _valued("--db-timeout", "T", "Wait this long for an unavailable database. Default: 5m.")
    ] = None,
) -> None:
    """Declares the shared options. It is never called: `runs_a_campaign` copies its signature."""


def runs_a_campaign(start: Callable[..., "LaunchResult"]) -> Callable[..., None]:
    """Turns `start` into a command that has its own arguments and all the options of `_options`.

    The last parameter of `start` must be `**options`. It is called with the values that are not None, and
    with `started`, the time on the monotonic clock at which the command began. The command prints the
    forecast of a dry run, and exits with 1 if a real launch had errors.
    """

    @wraps(start)
    def command(**arguments: Any) -> None:
        given = {name: value for name, value in arguments.items() if value is not None}
        # Importing the launch's modules can be slow on a network disk, and counts against the wall time.
        result = start(**given, started=monotonic())
        if arguments["dry_run"]:
            print(_forecast(result, on_a_cluster=bool(arguments["address"] and not arguments["workers"])))
        elif result.errors:
            raise typer.Exit(1)

    *own, _ = inspect.signature(start).parameters.values()
    parameters = [*own, *inspect.signature(_options).parameters.values()]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    command.__dict__["__signature__"] = inspect.Signature(parameters)
    return command


def _forecast(result: "LaunchResult", on_a_cluster: bool) -> str:
    """Returns what `--dry-run` prints: the counts of jobs, and the time that the rest should take.

    `on_a_cluster` says that the user named a cluster but not its number of workers. The text then asks for
    it.
    """
    jobs = result.done + result.pending + result.failed
    text = f"{printable(result.name)}: {jobs:,} jobs, {result.done:,} done, {result.pending:,} to run"
    if result.failed:
        text += f", {result.failed:,} failed (add --retry-failed to run them again)"
    if not result.pending:
        left = f"{result.derivations:,} derivation(s) left." if result.derivations else "Nothing to do."
        return f"{text}\n{left}"
    text += (
        f"\nExpected time: about {format_duration(result.wall_seconds_left)} on {result.workers} worker(s), "
        f"for {format_duration(result.cpu_seconds_left)} of search, plus start-up."
    )
    return f"{text} Give the cluster's size with --workers." if on_a_cluster else text

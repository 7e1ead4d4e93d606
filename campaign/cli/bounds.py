"""`campaign bounds`."""

import sys
from typing import Annotated, Literal

import typer

from campaign.cli.messages import say
from campaign.cli.options import Catalogue, Database


def command(
    n: Annotated[int | None, typer.Argument(metavar="N", help="Only this length.")] = None,
    d: Annotated[int | None, typer.Argument(metavar="D", help="Only this distance.")] = None,
    rc: Annotated[
        bool | None,
        typer.Option(
            "--rc/--no-rc", help="Only instances with, or without, the reverse-complement constraint."
        ),
    ] = None,
    form: Annotated[
        Literal["table", "json", "csv"], typer.Option("--format", help="How to print.")
    ] = "table",
    db: Database = None,
    catalogue: Catalogue = False,
) -> None:
    """Show the best stored sizes, beside the published ones and the upper bound."""
    from campaign.reducer.bounds import bounds
    from campaign.reducer.formats import rows

    found = bounds(n, d, rc, db=db, catalogue=catalogue)
    sys.stdout.write({"table": rows.as_table, "json": rows.as_json, "csv": rows.as_csv}[form](found))
    if not found:
        search = f"campaign solve {n or 'N'} {d or 'D'}{' --rc' if rc else ''}"
        say(f"No stored code matches. Search for one with `{search}`.")
        raise typer.Exit(1)

"""`campaign verify`."""

import json
from typing import Annotated, Literal

import typer

from campaign.cli.list_options import Column, Digits, RequiredDistance, RequiredGc, Sheet
from campaign.cli.messages import progress_bar, say
from campaign.cli.options import MaxRun, Rc
from campaign.cli.verdict import report_lines
from campaign.text.terminal import printable


def command(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A word list, or - for standard input.")],
    distance: RequiredDistance = None,
    rc: Rc = False,
    gc: RequiredGc = None,
    max_run: MaxRun = None,
    column: Column = None,
    digits: Digits = None,
    sheet: Sheet = None,
    form: Annotated[
        Literal["text", "json"], typer.Option("--format", help="How to print the result.")
    ] = "text",
) -> None:
    """Measure a word list, and check the constraints given.

    Reads plain lists, grids, FASTA, CSV, TSV, Illumina sample sheets, JSON and xlsx. Exits with 1 if a
    constraint is broken or a word is repeated.
    """
    from campaign.operations.verify import verify

    with progress_bar() as progress:
        result = verify(
            file,
            distance=distance,
            rc=rc,
            gc=gc,
            max_run=max_run,
            column=column,
            digits=digits,
            sheet=sheet,
            progress=progress,
        )
    for note in result.notes:
        say(f"note: {note}")
    if form == "json":
        print(json.dumps(result.to_json(), indent=2))
    else:
        print("\n".join(map(printable, report_lines(result))))
    raise typer.Exit(0 if result.valid else 1)

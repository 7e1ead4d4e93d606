"""`campaign import`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from campaign.cli.barcode_options import FlankPair
from campaign.cli.list_options import (
    Column,
    Digits,
    Positions,
    RequiredDistance,
    RequiredGc,
    RequiredMetric,
    Section,
    Sheet,
)
from campaign.cli.messages import counted, progress_bar, say
from campaign.cli.options import Avoid, AvoidSite, Database, MaxRun, MaxStem, Rc
from campaign.cli.verdict import headline, violation_lines
from campaign.text.terminal import printable

if TYPE_CHECKING:
    from campaign.operations.import_ import Import


def command(
    files: Annotated[
        list[str],
        typer.Argument(metavar="FILE...", help="Word lists or certificates, or - for standard input."),
    ],
    distance: RequiredDistance = None,
    rc: Rc = False,
    gc: RequiredGc = None,
    max_run: MaxRun = None,
    metric: RequiredMetric = None,
    avoid: Avoid = None,
    avoid_site: AvoidSite = None,
    max_stem: MaxStem = None,
    flanks: FlankPair = None,
    column: Column = None,
    digits: Digits = None,
    sheet: Sheet = None,
    section: Section = None,
    positions: Positions = None,
    db: Database = None,
) -> None:
    """Verify word lists or certificates, and store each for the instances it improves.

    Those are the instances that it measures as, with and without RC, the one given by the options, and any
    stored instance that it meets with more words. Exits with 1 if a list is not valid.
    """
    from campaign.operations.import_ import import_

    with progress_bar() as progress:
        imports = import_(
            *files,
            distance=distance,
            rc=rc,
            gc=gc,
            max_run=max_run,
            metric=metric,
            avoid=avoid or (),
            avoid_site=avoid_site or (),
            max_stem=max_stem,
            flanks=flanks,
            column=column,
            digits=digits,
            sheet=sheet,
            section=section,
            positions=positions,
            db=db,
            progress=progress,
        )
    for each in imports:
        for note in each.verification.notes:
            say(f"note: {each.source}: {note}")
        print("\n".join(map(printable, _lines(each))))
    raise typer.Exit(0 if all(each.verification.valid for each in imports) else 1)


def _lines(done: "Import") -> Iterator[str]:
    """Yields the report on one file: its size, any violations, and whether each instance has stored it."""
    result = done.verification
    column = f", from column {result.column}" if result.column else ""
    yield f"{done.source}: {headline(result)}{column}"
    if not result.valid:
        yield from (f"  {line}" for line in violation_lines(result))
    for instance, before, stored in done.offers:
        if stored:
            yield f"  stored for {instance}" + (f", up from {before}" if before else "")
        else:
            yield f"  not stored for {instance}, which has {counted(before, 'word')}"

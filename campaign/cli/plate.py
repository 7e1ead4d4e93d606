"""`campaign plate`."""

from typing import TYPE_CHECKING, Annotated

import typer

from campaign.cli.barcode_options import FlankPair
from campaign.cli.list_options import Column, Digits, Positions, Section, Sheet
from campaign.cli.messages import counted, progress_bar, say
from campaign.cli.options import Avoid, AvoidSite, Gc, MaxRun, MaxStem, Metric, Rc
from campaign.text.saving import show
from solvers.codes.instance import HAMMING

if TYPE_CHECKING:
    from campaign.operations.plate.result import Plate


def command(
    n: Annotated[int | None, typer.Argument(metavar="[N]", help="Letters in an index.")] = None,
    d: Annotated[
        int | None, typer.Argument(metavar="[D]", help="The least distance within each column of indexes.")
    ] = None,
    wells: Annotated[int, typer.Option(metavar="M", help="The number of wells.")] = 96,
    dual: Annotated[bool, typer.Option("--dual", help="Give each well a second index.")] = False,
    chemistry: Annotated[
        str | None,
        typer.Option(
            metavar="C", help="four-channel, two-channel, xleap or one-channel. Default: all of them."
        ),
    ] = None,
    pool: Annotated[
        int | None, typer.Option(metavar="K", help="Every K consecutive wells have the colours. Default: 4.")
    ] = None,
    mismatches: Annotated[
        int, typer.Option(metavar="M", help="What the demultiplexer will allow in each index.")
    ] = 1,
    rc: Rc = False,
    gc: Gc = None,
    max_run: MaxRun = None,
    metric: Metric = HAMMING,
    avoid: Avoid = None,
    avoid_site: AvoidSite = None,
    max_stem: MaxStem = None,
    flanks: FlankPair = None,
    kit: Annotated[
        str | None,
        typer.Option("--from", metavar="KIT", help="Pick whole wells of this kit. N and D may be left out."),
    ] = None,
    column: Column = None,
    digits: Digits = None,
    sheet: Sheet = None,
    section: Section = None,
    positions: Positions = None,
    time: Annotated[
        str | None,
        typer.Option(metavar="T", help="The most search time. Default: 60s a column, or 10s with --from."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="X", help="The seed of the search.")] = 0,
    out: Annotated[str | None, typer.Option(metavar="PATH", help="Write to this file.")] = None,
) -> None:
    """Design a plate of indexes, or pick wells from a kit, so that small groups can be pooled.

    Prints CSV that check-pool reads. Exits with 1 if no code is large enough, or the search finds no plate.
    """
    from campaign.operations.plate.plate import plate
    from campaign.operations.plate.result import PlateNotFoundError
    from campaign.operations.solve.count import ImpossibleCountError

    out = None if out == "-" else out
    try:
        with progress_bar() as progress:
            result = plate(
                n,
                d,
                wells=wells,
                dual=dual,
                chemistry=chemistry,
                pool=pool,
                mismatches=mismatches,
                rc=rc,
                gc=gc,
                max_run=max_run,
                metric=metric,
                avoid=avoid or (),
                avoid_site=avoid_site or (),
                max_stem=max_stem,
                flanks=flanks,
                from_=kit,
                column=column,
                digits=digits,
                sheet=sheet,
                section=section,
                positions=positions,
                time=time,
                seed=seed,
                out=out,
                progress=progress,
                notify=say,
            )
    except (ImpossibleCountError, PlateNotFoundError) as error:
        say(f"error: {error}")
        raise typer.Exit(1) from None
    if out is None:
        show([result.text()])
    else:
        say(f"Wrote {counted(len(result.wells), 'well')} to {out}.")
    say(_summary(result))


def _summary(result: "Plate") -> str:
    """Returns the closing message, which says what the plate was checked for."""
    is_dual = bool(result.wells[0].index2)
    summary = (
        f"{counted(len(result.wells), 'well')} of {'dual' if is_dual else 'single'} indexes, verified; "
        f"no two collide with --mismatches {result.mismatches}."
    )
    if result.pool is None:
        return summary
    chemistries = result.chemistries[0] if len(result.chemistries) == 1 else "every chemistry"
    either_way = ", with the i5 read either way" if is_dual else ""
    group = f"group of {result.pool} consecutive wells"
    return f"{summary} Each {group} has the colours for {chemistries}{either_way}."

"""`campaign check-pool`."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from campaign.cli.list_options import Digits, Positions, Section, Sheet
from campaign.cli.messages import counted, say
from campaign.text.terminal import printable

if TYPE_CHECKING:
    from campaign.operations.check_pool.pool import Lane, PoolCheck

# A lane's collisions that fit on a screen. The JSON has more.
_SHOWN = 20


def command(
    files: Annotated[
        list[str],
        typer.Argument(metavar="FILE...", help="Sample sheets or word lists, or - for standard input."),
    ],
    mismatches: Annotated[
        str | None,
        typer.Option(
            metavar="M|M,M",
            help="Mismatches that the demultiplexer allows in each index. Default: the sheet's own, or 1.",
        ),
    ] = None,
    chemistry: Annotated[
        Literal["four-channel", "two-channel", "xleap", "one-channel"] | None,
        typer.Option(help="Also check the colour balance of each cycle."),
    ] = None,
    i5: Annotated[
        Literal["forward", "reverse"] | None,
        typer.Option(
            "--i5",
            help="Whether the second index is read as written or as its reverse complement. "
            "Default: as the sheet says, or else as written.",
        ),
    ] = None,
    split: Annotated[
        int | None, typer.Option(metavar="K", help="A joined index is an i7 of K letters, and then the i5.")
    ] = None,
    ignore: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="This setting, column or section does not bear on the verdict. Repeatable."
        ),
    ] = None,
    column: Annotated[
        str | None,
        typer.Option(
            metavar="A|A,B", help="The one or two columns of indexes; all makes each cell a sample."
        ),
    ] = None,
    digits: Digits = None,
    sheet: Sheet = None,
    section: Section = None,
    positions: Positions = None,
    form: Annotated[
        Literal["text", "json"], typer.Option("--format", help="How to print the result.")
    ] = "text",
) -> None:
    """Check that samples can be told apart in one sequencing run.

    A sample has a name, perhaps a lane, and one or two indexes of any lengths. Exits with 1 if two samples of
    a lane collide, or a cycle lacks the signal that the chemistry needs. A lane may hold 30,000 samples.

    A sheet's own settings for cycles, masks, mismatches and orientation are applied. Anything else in it that
    could change the verdict exits with 2, and the message names the option that settles it.
    """
    from campaign.operations.check_pool.pool import check_pool

    result = check_pool(
        *files,
        mismatches=mismatches,
        chemistry=chemistry,
        i5=i5,
        split=split,
        ignore=ignore or (),
        column=column,
        digits=digits,
        sheet=sheet,
        section=section,
        positions=positions,
    )
    for note in result.notes:
        say(f"note: {note}")
    if form == "json":
        print(json.dumps(result.to_json(), indent=2))
    else:
        print("\n".join(map(printable, report_lines(result))))
    raise typer.Exit(0 if result.valid else 1)


def report_lines(result: "PoolCheck") -> Iterator[str]:
    """Yields the text report: what was read from the sheets, each lane, and last the verdict."""
    if result.columns:
        yield f"Indexes from {'columns' if len(result.columns) > 1 else 'column'} {', '.join(result.columns)}"
    if result.settings:
        yield f"Applied from the sheet: {', '.join(result.settings)}"
    for lane in result.lanes:
        yield from _lane_lines(lane)
    first, second = result.mismatches
    allowed = (
        f"{first} mismatch{'es' * (first != 1)} in each index"
        if first == second or all(len(lane.least_distances) == 1 for lane in result.lanes)
        else f"{first} and {second} mismatches"
    )
    if not result.uniform_mismatches:
        allowed = "the mismatches that the sheet allows each sample"
    if result.valid:
        yield f"Valid with {allowed}" + (f", on {result.chemistry} chemistry." if result.chemistry else ".")
        return
    collisions = sum(lane.collision_count for lane in result.lanes)
    errors = sum(each.severity == "error" for lane in result.lanes for each in lane.colour_problems)
    faults = [f"{counted(collisions, 'collision')} with {allowed}"] * (collisions > 0)
    yield f"Not valid: {', and '.join(faults + [counted(errors, 'colour error')] * (errors > 0))}."
    safe = [lane.safe_mismatches for lane in result.lanes if lane.safe_mismatches is not None]
    if collisions and len(safe) == len(result.lanes):
        yield f"No samples collide with --mismatches {min(safe)}."


def _lane_lines(lane: "Lane") -> Iterator[str]:
    """Yields a heading for the lane, and then its distances, first collisions and colour problems."""
    dual = len(lane.least_distances) > 1
    title = f"Lane {lane.lane}: " if lane.lane else ""
    yield f"{title}{counted(lane.samples, 'sample')} with {'two indexes' if dual else 'one index'}"
    least = ["-" if each is None else str(each) for each in lane.least_distances]
    yield f"  least distance     {f'{least[0]} in index 1, {least[1]} in index 2' if dual else least[0]}"
    yield f"  safe mismatches    {'none' if lane.safe_mismatches is None else lane.safe_mismatches}"
    yield from (f"  {each.message}" for each in lane.collisions[:_SHOWN])
    if lane.collision_count > _SHOWN:
        yield f"  and {lane.collision_count - _SHOWN} more"
    yield from (f"  {each.severity}: {each.message}" for each in lane.colour_problems)
    limits = zip(lane.least_distances, lane.mismatches, strict=False)
    if (
        dual
        and not lane.collisions
        and any(each is not None and each <= 2 * allowed for each, allowed in limits)
    ):
        yield "  Some samples clash in one of their indexes, which BCL Convert 3.10 to 4.0 is said to refuse."

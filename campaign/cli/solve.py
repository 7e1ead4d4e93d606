"""`campaign solve`."""

from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from campaign.cli.barcode_options import FlankPair
from campaign.cli.list_options import Column, Digits, Positions, Section, Sheet
from campaign.cli.messages import counted, progress_bar, say
from campaign.cli.options import (
    Avoid,
    AvoidSite,
    Database,
    FromCatalogue,
    FromDatabase,
    Gc,
    Length,
    MaxRun,
    MaxStem,
    Metric,
    Rc,
)
from campaign.errors import InputError
from campaign.text.durations import format_duration
from campaign.text.saving import show
from solvers.codes.instance import HAMMING, MAX_WORDS

if TYPE_CHECKING:
    from campaign.operations.solve.solution import Solution


def command(
    n: Length,
    d: Annotated[
        str,
        typer.Argument(
            metavar="D", help="The least distance between two words, or max: the largest found for --count."
        ),
    ],
    rc: Rc = False,
    gc: Gc = None,
    max_run: MaxRun = None,
    metric: Metric = HAMMING,
    avoid: Avoid = None,
    avoid_site: AvoidSite = None,
    max_stem: MaxStem = None,
    flanks: FlankPair = None,
    solver: Annotated[
        str, typer.Option(metavar="S", help="auto, vns, sa, ea, orbit, linear or graph.")
    ] = "auto",
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="A parameter of the solver. Repeatable."),
    ] = None,
    time: Annotated[
        str | None,
        typer.Option(metavar="T", help="Search time, such as 90s or 5m. Default: 10s, or 60s with --count."),
    ] = None,
    steps: Annotated[
        int | None,
        typer.Option(metavar="K", help="Steps (about 20 ms each) in place of a time, for a repeatable code."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="X", help="The seed of the search.")] = 0,
    count: Annotated[
        int | None,
        typer.Option(metavar="M", help="Stop at M words and print exactly M, with balanced letters."),
    ] = None,
    extend: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="Keep every word of this list. They come first, and count towards M."
        ),
    ] = None,
    kit: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="FILE",
            help="Choose among the words of this list only. GC is free unless given.",
        ),
    ] = None,
    column: Column = None,
    digits: Digits = None,
    sheet: Sheet = None,
    section: Section = None,
    positions: Positions = None,
    from_catalogue: FromCatalogue = False,
    from_database: FromDatabase = False,
    form: Annotated[
        Literal["txt", "fasta", "csv", "json"] | None,
        typer.Option("--format", help="All but txt keep given names. Default: by the name of --out, or txt."),
    ] = None,
    out: Annotated[str | None, typer.Option(metavar="PATH", help="Write to this file.")] = None,
    db: Database = None,
    no_store: Annotated[bool, typer.Option("--no-store", help="Use no database.")] = False,
) -> None:
    """Search one instance on one core, store the code and print its words.

    Ctrl-C keeps the best code so far. Exits with 1 if the count is not reached, or no word is found.
    """
    from campaign.operations.solve.count import ImpossibleCountError
    from campaign.operations.solve.solve import solve

    out = None if out == "-" else out
    try:
        with progress_bar() as progress:
            solution = solve(
                n,
                int(d) if d.isdecimal() else d,
                rc=rc,
                gc=gc,
                max_run=max_run,
                metric=metric,
                avoid=avoid or (),
                avoid_site=avoid_site or (),
                max_stem=max_stem,
                flanks=flanks,
                solver=solver,
                parameters=_parameters(settings or []),
                time=time,
                steps=steps,
                seed=seed,
                count=count,
                extend=extend,
                from_=kit,
                column=column,
                digits=digits,
                sheet=sheet,
                section=section,
                positions=positions,
                from_catalogue=from_catalogue,
                from_database=from_database,
                format=form,
                out=out,
                db=db,
                store=not no_store,
                progress=progress,
                notify=say,
            )
    except ImpossibleCountError as error:
        say(f"error: {error}")
        raise typer.Exit(1) from None
    if solution.size:
        if out is None or solution.out_error:
            show(solution.text())
        else:
            say(f"Wrote {counted(solution.size, 'word')} to {out}.")
        _summarise(solution, count, kit is not None)
    raise typer.Exit(_conclude(solution, count, kit is not None))


def _parameters(settings: list[str]) -> dict[str, bool | int | float | str]:
    """Returns the values of `--set NAME=VALUE` by name. Raises InputError for another form, or a repeat."""
    parameters: dict[str, bool | int | float | str] = {}
    for setting in settings:
        name, _, text = (part.strip() for part in setting.partition("="))
        if not (name and text):
            raise InputError(f"--set {setting!r} is not NAME=VALUE; write it like --set focus=0.5")
        if name in parameters:
            raise InputError(f"--set gives {name} twice; give each parameter once")
        parameters[name] = _value(text)
    return parameters


def _value(text: str) -> bool | int | float | str:
    """Returns the number or truth value that `text` spells, or else the text itself."""
    with suppress(ValueError):
        return int(text)
    with suppress(ValueError):
        return float(text)
    return {"true": True, "false": False}.get(text.lower(), text)


def _summarise(solution: "Solution", count: int | None, has_kit: bool) -> None:
    """Says on standard error what was found, how it stands to the upper bound, and where more words are.

    `count` is the value of `--count`, and `has_kit` says whether `--from` was given.
    """
    size = solution.code.size
    found = "" if solution.found == size else f" out of {solution.found} found"
    largest = "the kit has no larger set" if has_kit else "optimal"
    bound = largest if solution.optimal else f"the upper bound is {solution.upper_bound}"
    if solution.quoted:
        bound += ", by a proof that we only quote"
    exempt = f" ({solution.exempt} given for distance only)" if solution.exempt else ""
    say(
        f"{solution.instance}: {counted(size, 'word')}{found}, verified{exempt}; {bound}. "
        f"{solution.solver}, seed {solution.seed}, {counted(solution.steps, 'step')}, "
        f"{format_duration(solution.seconds)}."
    )
    if solution.distance_optimal is not None and size == count:
        larger = "impossible" if solution.distance_optimal else "not ruled out, and more --time may reach it"
        words = counted(size, "word")
        say(f"Distance {solution.instance.d} is the largest found for {words}; a larger one is {larger}.")
    if solution.size < size:
        unstored = "" if solution.stored_best else ", once the code is stored"
        say(
            f"These are the first {solution.size} words. `campaign export --limit all` gives them "
            f"all{unstored}."
        )
    elif solution.found == MAX_WORDS and not (solution.optimal or count):
        say(f"The search stopped at its limit of {MAX_WORDS:,} words.")
    if (solution.stored_best or 0) > solution.found and not has_kit:
        say(f"The database has {solution.stored_best} words for it; see `campaign export`.")


def _conclude(solution: "Solution", count: int | None, has_kit: bool) -> int:
    """Says what went wrong, if anything did, and returns the exit code.

    That is 130 after an interruption, 2 if the database or `--out` failed, 1 if there are no words or fewer
    than `count`, and otherwise 0.
    """
    if solution.out_error:
        say(f"error: the words were printed instead: {solution.out_error}")
    if solution.storage_error:
        say(f"error: the code was printed but not stored: {solution.storage_error}")
    if solution.interrupted:
        say(
            "Interrupted; this is the best code so far." if solution.size else "Interrupted with no word yet."
        )
        return 130
    if solution.storage_error or solution.out_error:
        return 2
    if count is not None and solution.size < count:
        fix = "allow more --time"
        if solution.optimal:
            fix = "there are no more, so ask for fewer" + (", give a larger kit" if has_kit else "")
        say(f"Only {solution.size} of {count} words were found; {fix}, or loosen a constraint.")
        return 1
    if solution.size == 0:
        say("No word was found that meets the constraints; allow more --time, or loosen one.")
        return 1
    return 0

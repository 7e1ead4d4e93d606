"""`campaign solve`."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from campaign.cli.list_options import Column, Digits, Sheet
from campaign.cli.messages import counted, progress_bar, say
from campaign.cli.options import Database, Distance, FromCatalogue, Gc, Length, MaxRun, Rc
from campaign.text.durations import format_duration
from solvers.instance import MAX_WORDS

if TYPE_CHECKING:
    from campaign.operations.solve.solve import Solution


def command(
    n: Length,
    d: Distance,
    rc: Rc = False,
    gc: Gc = None,
    max_run: MaxRun = None,
    solver: Annotated[str, typer.Option(metavar="S", help="auto, vns, sa, ea, orbit or linear.")] = "auto",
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
    column: Column = None,
    digits: Digits = None,
    sheet: Sheet = None,
    from_catalogue: FromCatalogue = False,
    db: Database = None,
    no_store: Annotated[bool, typer.Option("--no-store", help="Use no database.")] = False,
) -> None:
    """Search one instance on one core, store the code and print its words.

    Ctrl-C keeps the best code so far. Exits with 1 if the count is not reached, or no word is found.
    """
    from campaign.operations.solve.count import ImpossibleCountError
    from campaign.operations.solve.solve import solve
    from campaign.wordlists.writing import as_text

    try:
        with progress_bar() as progress:
            solution = solve(
                n,
                d,
                rc=rc,
                gc=gc,
                max_run=max_run,
                solver=solver,
                time=time,
                steps=steps,
                seed=seed,
                count=count,
                extend=extend,
                column=column,
                digits=digits,
                sheet=sheet,
                from_catalogue=from_catalogue,
                db=db,
                store=not no_store,
                progress=progress,
                notify=say,
            )
    except ImpossibleCountError as error:
        say(f"error: {error}")
        raise typer.Exit(1) from None
    if solution.size:
        sys.stdout.writelines(as_text(solution.code, "txt"))
        sys.stdout.flush()
        _summarise(solution)
    raise typer.Exit(_conclude(solution, count))


def _summarise(solution: "Solution") -> None:
    found = "" if solution.found == solution.size else f" out of {solution.found} found"
    bound = "optimal" if solution.optimal else f"the upper bound is {solution.upper_bound}"
    say(
        f"{solution.instance}: {counted(solution.size, 'word')}{found}, verified; {bound}. "
        f"{solution.solver}, seed {solution.seed}, {counted(solution.steps, 'step')}, "
        f"{format_duration(solution.seconds)}."
    )
    if solution.found >= MAX_WORDS:
        say(f"The search stopped at its limit of {MAX_WORDS:,} words.")
    if (solution.stored_best or 0) > solution.found:
        say(f"The database has {solution.stored_best} words for it; see `campaign export`.")


def _conclude(solution: "Solution", count: int | None) -> int:
    """Says what went wrong, if anything did, and gives the exit code."""
    if solution.storage_error:
        say(f"error: the code was printed but not stored: {solution.storage_error}")
    if solution.interrupted:
        say(
            "Interrupted; this is the best code so far." if solution.size else "Interrupted with no word yet."
        )
        return 130
    if solution.storage_error:
        return 2
    if count is not None and solution.size < count:
        say(f"Only {solution.size} of {count} words were found; allow more --time, or loosen a constraint.")
        return 1
    if solution.size == 0:
        say("No word was found that meets the constraints; allow more --time, or loosen one.")
        return 1
    return 0

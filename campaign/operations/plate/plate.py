"""Checks a request for a plate, has it designed or picked, and checks the result."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace

from campaign.errors import InputError
from campaign.operations.check_pool.colour import CHEMISTRIES
from campaign.operations.check_pool.demultiplexing import DEFAULT_MISMATCHES
from campaign.operations.check_pool.pool import Samples
from campaign.operations.flanks import Flanks, GivenFlanks
from campaign.operations.plate.checking import check_plate, passes
from campaign.operations.plate.colours import Demand, demands
from campaign.operations.plate.designing import Design, design
from campaign.operations.plate.kit import read_kit
from campaign.operations.plate.picking import Pick, pick
from campaign.operations.plate.result import MAX_WELLS, Plate, laid_out
from campaign.operations.solve.budget import DEFAULT_SECONDS, Budget
from campaign.operations.solve.solution import check_destination
from campaign.operations.verify.measuring import ProgressCallback
from campaign.operations.verify.verification import Constraints, GcCount
from campaign.text.durations import parse_duration
from campaign.text.saving import save
from campaign.wordlists.opening import ReadingOptions
from solvers.codes.instance import HAMMING

DEFAULT_POOL = 4
"""The wells in a group, unless the user says otherwise. It is half a column of a plate of 96."""


def plate(
    n: int | None = None,
    d: int | None = None,
    *,
    wells: int = 96,
    dual: bool = False,
    chemistry: str | None = None,
    pool: int | None = None,
    mismatches: int = DEFAULT_MISMATCHES,
    rc: bool = False,
    gc: GcCount | None = None,
    max_run: int | None = None,
    metric: str = HAMMING,
    avoid: str | Iterable[str] = (),
    avoid_site: str | Iterable[str] = (),
    max_stem: int | None = None,
    flanks: GivenFlanks | None = None,
    from_: Samples | None = None,
    column: str | int | None = None,
    digits: str | None = None,
    sheet: str | None = None,
    section: str | None = None,
    positions: str | tuple[int, int] | None = None,
    time: float | str | None = None,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    progress: ProgressCallback | None = None,
    notify: Callable[[str], None] = lambda message: None,
    **reserved: Samples,
) -> Plate:
    """Designs a plate of indexes, or picks wells from a kit, as `campaign plate` does.

    All the wells can be told apart in one lane, and all `pool` consecutive wells of each group have the
    colours that the sequencer needs. The verifier and `check_pool` both pass the plate before it is returned.
    No database is used.

    Parameters
    ----------
    n : int, optional
        The number of letters in an index. With `from_` it may be left out.
    d : int, optional
        The least distance between two i7s, and between two i5s. With `from_` it may be left out.
    wells : int
        The number of wells, from 1 to 1,536.
    dual : bool
        Whether each well also gets an i5. No word is then used twice. A kit's wells always stay whole.
    chemistry : {"four-channel", "two-channel", "xleap", "one-channel"}, optional
        The chemistry on which the groups have to pass, with the i5 read either way. The default is all of
        them. If a kit cannot serve all, and no `pool` is given, its wells are picked without colours.
    pool : int, optional
        The number of wells in a group. The default is 4. If a kit has no such groups, the default is all the
        wells that are picked.
    mismatches : int
        The mismatches that the demultiplexer will allow in each index.
    rc : bool
        Whether each index must also be `d` from the reverse complements of its column, its own included.
    gc : int, (int, int) or str, optional
        How many letters of an index are G or C: a count, a range, or text such as "40-60%" or "any".
        The default is floor(n/2), or any count with `from_`.
    max_run : int, optional
        The most times that one letter may stand in a row.
    metric : str
        How `d` is measured: "hamming" (the default), "levenshtein", "seqlev" or "free".
    avoid : str or iterable of str
        Motifs that no index may hold, in IUPAC letters. `^` and `$` tie a motif to an end of the index.
    avoid_site : str or iterable of str
        Motifs that no index may hold on either strand, such as restriction sites.
    max_stem : int, optional
        The longest stretch of an index whose reverse complement may occur later in that index.
    flanks : (str, str) or str, optional
        The sequences before and after every index, as a pair or as "LEFT,RIGHT". Either may be empty. No run
        over `max_run` and no avoided motif may then form across a joint.
    from_ : path, list or mapping, optional
        A kit to pick whole wells from, in any form that `check_pool` reads.
    column : str or int, optional
        The heading or number of the kit's column of indexes, or two of them as in "i7,i5".
    digits : str, optional
        For a kit written with the digits 0 to 3, the four letters that they stand for, such as "ACGT".
    sheet : str, optional
        The sheet to read from a spreadsheet.
    section : str, optional
        The section to read from a file that has several.
    positions : str or (int, int), optional
        The letters of a kit's longer oligos that are the index, counted from 1, such as "19-26".
    time : float or str, optional
        The most search time, in seconds or as text such as "5m". The default is 60 s for each column, or 10 s
        for a kit.
    seed : int
        The seed of the search. Another one gives another plate.
    out : str or path, optional
        A file to write the plate to, as CSV.
    progress : callable, optional
        Called now and then with a description of the current work and the share done, from 0 to 1.
    notify : callable
        Called with each note for the user, such as that the last wells are too few to be a pool.
    **reserved
        Only `from`, which Python reserves: `**{"from": kit}` means the same as `from_=kit`.

    Returns
    -------
    Plate
        The wells, and the pools and chemistries for which they were checked.

    Raises
    ------
    RequestError
        If the constraints do not exist or do not fit together.
    ImpossibleCountError
        If no code for the constraints has a word for every well.
    InputError
        If an option or the kit cannot be used, the pool is too small for the chemistry, the kit has too few
        compatible wells, or no plate is found in the time.

    Examples
    --------
    >>> import campaign
    >>> plate = campaign.plate(10, 4, dual=True, gc="40-60%", max_run=2, out="plate.csv")
    >>> [each.well for each in plate.wells[6:10]]
    ['G1', 'H1', 'A2', 'B2']
    >>> campaign.check_pool("plate.csv", chemistry="xleap").valid
    True
    >>> [each.name for each in campaign.plate(from_="plate.csv", wells=4).wells]
    ['bc01', 'bc02', 'bc03', 'bc04']
    """
    kit = reserved.pop("from", None) if from_ is None else from_
    if reserved:
        raise TypeError(f"plate() got an unexpected keyword argument {next(iter(reserved))!r}")
    _check_options(wells, chemistry, pool, mismatches, seed)
    if out is not None:
        check_destination(out, [kit])
    sides = None if flanks is None else Flanks.of(flanks)
    asked = Constraints(d, rc, gc, max_run, metric, avoid, avoid_site, max_stem, sides)
    options = ReadingOptions(None if column is None else str(column), digits, sheet, section, positions)
    chemistries = tuple(CHEMISTRIES) if chemistry is None else (chemistry,)
    wanted = demands(chemistries, wells, pool or DEFAULT_POOL)

    if kit is None:
        if n is None or d is None:
            raise InputError("a new plate needs a length and a distance; give N and D, or a kit with --from")
        asked = replace(asked, gc=n // 2 if gc is None else gc)
        request = Design(asked.instance(n), wells, 1 + dual, wanted, Budget.of(time, None, wells), seed)
        _check_design(d, mismatches, options)
        rows, met = laid_out(design(request, progress, notify)), wanted[-1]
    else:
        if d is None and (rc or metric != HAMMING):
            raise InputError("--rc and --metric say how a distance is measured; give N and D too")
        offered = read_kit(kit, n, options, notify)
        if dual and not offered.wells[0].index2:
            raise InputError(
                f"{offered.source}: its wells have one index; leave out --dual, or name two columns"
            )
        if pool is None:
            # The user asked for no groups, and perhaps for no colours, so a kit may do without them.
            wanted += [Demand(chemistries, (wells,))] * (wells > DEFAULT_POOL)
            wanted += [Demand(chemistries, ())] * (chemistry is None)
        seconds = DEFAULT_SECONDS if time is None else parse_duration(time)
        rows, met = pick(Pick(offered, wells, asked, mismatches, wanted, seconds, seed), notify)

    size = met.sizes[0] if met.sizes else None
    result = Plate(tuple(rows), size, chemistries if size else (), mismatches, sides)
    check_plate(result, asked, is_new=kit is None)
    if shortfall := _shortfall(result, pool or DEFAULT_POOL):
        notify(shortfall)
    if out is not None:
        save(out, [result.text()])
    return result


def _check_options(wells: int, chemistry: str | None, pool: int | None, mismatches: int, seed: int) -> None:
    """Raises InputError for an option that is out of range."""
    if not 1 <= wells <= MAX_WELLS:
        raise InputError(f"a plate has 1 to {MAX_WELLS:,} wells, not {wells}; for more, use `solve --count`")
    if chemistry is not None and chemistry not in CHEMISTRIES:
        raise InputError(f"there is no chemistry {chemistry!r}; choose from {', '.join(CHEMISTRIES)}")
    if pool is not None and pool < 1:
        raise InputError(f"a pool of {pool} wells holds nothing; give --pool 2 or more")
    for name, value in ("--mismatches", mismatches), ("--seed", seed):
        if value < 0:
            raise InputError(f"{name} {value} is negative; give a whole number, 0 or more")


def _check_design(d: int, mismatches: int, options: ReadingOptions) -> None:
    """Raises InputError for options that do not fit a new plate of distance `d`."""
    if options != ReadingOptions():
        raise InputError(
            "--column, --digits, --sheet, --section and --positions say how to read a kit; give --from too"
        )
    if d <= 2 * mismatches:
        raise InputError(
            f"indexes at distance {d} collide with --mismatches {mismatches}; give a distance of at least "
            f"{2 * mismatches + 1}, or --mismatches {(d - 1) // 2} here and to the demultiplexer"
        )


def _shortfall(result: Plate, pool: int) -> str | None:
    """Returns a note on how the colours of `result` fall short of groups of `pool` wells, if they do."""
    count = len(result.wells)
    if result.pool is None:
        return (
            "warning: found no wells that have the colours for every chemistry, so these were picked without "
            "regard to colour; give your --chemistry"
        )
    if result.pool > pool:
        return f"note: found no groups of {pool} that have the colours, so pool all {count} wells together"
    if (rest := result.wells[count - count % result.pool :]) and not passes(
        rest, result.mismatches, result.chemistries
    ):
        return f"note: the wells from {rest[0].well} on lack a colour; pool them with a whole group"
    return None

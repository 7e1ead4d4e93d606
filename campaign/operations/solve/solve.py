"""Checks a request, searches, verifies and stores the code."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from typing import Any

from campaign.errors import InputError
from campaign.operations.flanks import Flanks, GivenFlanks
from campaign.operations.solve.budget import Budget
from campaign.operations.solve.count import check_count
from campaign.operations.solve.farthest import MAX, find_farthest
from campaign.operations.solve.finding import Found, Request, counted_out, find_at_once, find_by_search
from campaign.operations.solve.owned import distance_only, owned_words, read_given
from campaign.operations.solve.solution import Solution, check_destination, checked_format
from campaign.operations.solve.starts import best_start
from campaign.operations.verify.measuring import ProgressCallback
from campaign.operations.verify.verification import Constraints, GcCount
from campaign.running.interruption import Interruption
from campaign.text.saving import save
from campaign.wordlists.reading import ReadingOptions, Words
from campaign.wordlists.writing import format_for
from solvers.codes.code import Code
from solvers.codes.errors import InvalidCodeError
from solvers.codes.instance import HAMMING, Instance
from solvers.codes.words import without
from solvers.interface import registry
from solvers.kernels.edit.filters import check_satisfiable
from solvers.portfolio.quick.shares import largest_share
from solvers.verifier.check import verify, verify_words
from solvers.verifier.membership import is_part
from solvers.verifier.sides import Progress
from solvers.verifier.verified import VerifiedCode
from storage.codes import Provenance, best_codes, store_code
from storage.database import Database, open_database
from storage.errors import StorageError


def solve(
    n: int,
    d: int | str,
    *,
    rc: bool = False,
    gc: GcCount | None = None,
    max_run: int | None = None,
    metric: str = HAMMING,
    avoid: str | Iterable[str] = (),
    avoid_site: str | Iterable[str] = (),
    max_stem: int | None = None,
    flanks: GivenFlanks | None = None,
    solver: str = registry.DEFAULT_SOLVER,
    parameters: Mapping[str, Any] | None = None,
    time: float | str | None = None,
    steps: int | None = None,
    seed: int = 0,
    count: int | None = None,
    extend: Words | None = None,
    from_: Words | None = None,
    column: str | int | None = None,
    digits: str | None = None,
    sheet: str | None = None,
    section: str | None = None,
    positions: str | tuple[int, int] | None = None,
    from_catalogue: bool = False,
    from_database: bool = False,
    format: str | None = None,
    out: str | os.PathLike[str] | None = None,
    db: str | os.PathLike[str] | None = None,
    store: bool = True,
    progress: ProgressCallback | None = None,
    notify: Callable[[str], None] = lambda message: None,
    **reserved: Words,
) -> Solution:
    """Searches for a large code on one core, verifies it and stores it, as `campaign solve` does.

    Ctrl-C ends the search and returns the best code so far, marked as `interrupted`.

    Parameters
    ----------
    n : int
        The number of letters in a word, from 1 to 32.
    d : int or "max"
        The least distance between any two words. With "max" it is the largest at which `count` words are
        found in the time, and the result's `instance.d` says which that is.
    rc : bool
        Whether each word must also be `d` from the reverse complement of every word, itself included.
    gc : int, (int, int) or str, optional
        How many letters of a word are G or C: a count, a range, or text such as "40-60%" or "any".
        The default is floor(n/2), or any count with `from_`.
    max_run : int, optional
        The most times that one letter may stand in a row.
    metric : str
        How distance is measured: "hamming" (the default), "levenshtein", "seqlev" or "free".
    avoid : str or iterable of str
        Motifs that no word may hold, in IUPAC letters. `^` and `$` tie a motif to an end of the word.
    avoid_site : str or iterable of str
        Motifs that no word may hold on either strand, such as restriction sites.
    max_stem : int, optional
        The longest stretch of a word whose reverse complement may occur later in that word.
    flanks : (str, str) or str, optional
        The sequences before and after every word, as a pair or as "LEFT,RIGHT". Either may be empty. No run
        over `max_run` and no avoided motif may then form across a joint, and CSV output gains `oligo`.
    solver : str
        "auto" (the default), "vns", "sa", "ea", "orbit", "linear" or "graph".
    parameters : mapping, optional
        Values for the solver's own parameters, by name, as `--set` gives them.
    time : float or str, optional
        The search time, in seconds or as text such as "5m". The default is 10 s, or 60 s with `count`.
    steps : int, optional
        A number of steps, of about 20 ms each, in place of `time`.
    seed : int
        The seed of the search, 0 or more. The same `seed` and `steps` give the same code. With the `solver`
        and `parameters` of a campaign's independent run, its `seed` and `steps` repeat that run.
    count : int, optional
        Stop at this many words, and return exactly that many with balanced letters. If time runs out first,
        the result has fewer. If a letter still has over 30% of some position, `notify` gets a warning.
    extend : path, list of words or mapping from names to words, optional
        Words to keep. They come first in the result, and count towards `count`.
    from_ : path, list of words or mapping from names to words, optional
        A kit: the only words that the search may choose.
    column : str or int, optional
        The heading or number of the column that holds the words.
    digits : str, optional
        For words written with the digits 0 to 3, the four letters that they stand for, such as "ACGT".
    sheet : str, optional
        The sheet to read from a spreadsheet.
    section : str, optional
        The section to read from a file that has several.
    positions : str or (int, int), optional
        The first and last letter to take from each sequence, counted from 1, such as "19-26".
    from_catalogue : bool
        Whether to start from the code that ships with the package. Not with `extend` or `from_`.
    from_database : bool
        Whether to start from the best code in the database, whoever stored it. With `from_catalogue` too, the
        larger code is taken. Not with `extend` or `from_`.
    format : str, optional
        "txt", "csv", "fasta" or "json". The default follows the ending of `out`, and is otherwise "txt".
    out : str or path, optional
        A file to write the words to.
    db : str or path, optional
        An SQLite file or a Postgres URL. The default is `CAMPAIGN_DB`, then `campaign.db`.
    store : bool
        Whether to store the code. If false, no database is opened, unless `from_database` reads one.
    progress : callable, optional
        Called now and then with a description of the current work and the share done, from 0 to 1.
    notify : callable
        Called with each note for the user, such as that a given word was passed over.
    **reserved
        Only `from`, which Python reserves: `**{"from": kit}` means the same as `from_=kit`.

    Returns
    -------
    Solution
        The words, and what is known about them. If the database or `out` fails after the search, the result
        says so and still holds the words.

    Raises
    ------
    RequestError
        If the constraints, the solver or its parameters do not exist or do not fit together.
    ImpossibleCountError
        If `count` is above the upper bound, or the kit has too few words.
    InputError
        If a file or another option cannot be used.
    StorageError
        If the database cannot be opened. All of these are raised before any search.

    Examples
    --------
    >>> import campaign
    >>> plate = campaign.solve(10, 4, gc="40-60%", max_run=2, count=96, store=False)
    >>> plate.size
    96
    >>> more = campaign.solve(10, 4, gc="40-60%", max_run=2, count=120, extend=plate.words, store=False)
    >>> more.words[:96] == plate.words
    True
    >>> campaign.solve(8, "max", count=4, store=False).instance.d
    8
    """
    kit = reserved.pop("from", None) if from_ is None else from_
    if reserved:
        raise TypeError(f"solve() got an unexpected keyword argument {next(iter(reserved))!r}")
    if gc is None:
        gc = n // 2 if kit is None else "any"
    sides = None if flanks is None else Flanks.of(flanks)
    asked = Constraints(
        _least_distance(d, count), rc, gc, max_run, metric, avoid, avoid_site, max_stem, sides
    )
    instance = asked.instance(n)
    budget, form = Budget.of(time, steps, count), checked_format(format or format_for(out))
    registry.parse_parameters(solver, parameters)
    registry.check_served(solver, extend is not None, instance, has_candidates=kit is not None)
    check_satisfiable(instance)
    if seed < 0:
        raise InputError(f"the seed {seed} is negative; give a whole number, 0 or more")
    if (from_catalogue or from_database) and (extend is not None or kit is not None):
        place = "catalogue" if from_catalogue else "database"
        flag = "--from" if extend is None else "--extend"
        raise InputError(f"a {place} code does not hold the given words; use {flag} or --from-{place}")
    if out is not None:
        check_destination(out, [extend, kit])
    options = ReadingOptions(None if column is None else str(column), digits, sheet, section, positions)
    given = read_given(n, extend, kit, options, notify)

    def request_for(instance: Instance, notify: Callable[[str], None] = lambda message: None) -> Request:
        owned = owned_words(instance, given, count, notify)
        start = best_start(instance, from_catalogue, from_database, db, notify)
        return Request(instance, solver, dict(parameters or {}), seed, budget, owned, start)

    request = request_for(instance) if d == MAX else request_for(instance, notify)
    if count is not None:
        check_count(instance, count, request.owned.proved_bound(instance))

    storing = open_database(db, create=True) if store and not request.owned.exempt else nullcontext()
    with storing as database, Interruption() as stop:
        if d == MAX:
            instance, found, is_farthest = find_farthest(request, request_for, stop, progress, notify)
            request = request_for(instance, notify)
        else:
            found = find_at_once(request, stop) or find_by_search(request, stop, progress, notify)
            is_farthest = None
        solution = _conclude(request, found, database, progress)
        solution = replace(solution, format=form, flanks=sides, distance_optimal=is_farthest)
        if count is not None and solution.size:
            warn_if_unbalanced(solution.code, notify)
        if out is not None and solution.size:
            solution = _write(solution, out)
        return replace(solution, interrupted=stop.asked)


def _least_distance(d: int | str, count: int | None) -> int:
    """Returns the distance `d`, or 1 for "max". Raises InputError for other text, or "max" with no count."""
    if not isinstance(d, str):
        return d
    if d != MAX:
        raise InputError(
            f"the distance {d!r} is not a whole number; give one, or {MAX} together with --count"
        )
    if count is None:
        raise InputError(f"the distance {MAX} depends on how many words you need; give --count M too")
    return 1


def warn_if_unbalanced(code: Code, notify: Callable[[str], None]) -> None:
    """Tells `notify` of the worst position of `code`, if one letter has too much of it."""
    if not (share := largest_share(code)).is_balanced:
        notify(
            f"warning: the letters could not be balanced: {share.letter} has {share.fraction:.1%} of "
            f"position {share.position}. Loosen a constraint, ask for fewer words or allow more time."
        )


def _conclude(
    request: Request, found: Found, database: Database | None, progress: ProgressCallback | None
) -> Solution:
    """Verifies the code that was `found`, stores it unless `database` is None, and returns the solution.

    The whole code is stored. The solution holds only the count that was asked for, with the kept words first.
    """
    instance, owned, best = request.instance, request.owned, found.code
    verified = _verify(request, best, partial(progress, "verifying") if progress else None)
    bound = best.size if found.is_largest else owned.upper_bound(instance, best.size)
    solution = Solution(
        instance,
        best,
        best.size,
        bound,
        found.origin or request.solver,
        request.seed,
        found.steps,
        found.seconds,
        quoted=not found.is_largest and bound < _proved_bound(request),
    )
    if database is not None:
        provenance = Provenance(
            request.solver,
            found.origin,
            request.seed,
            request.parameters,
            request.start.parent if request.start else None,
            cpu_seconds=found.seconds,
            source=owned.source,
        )
        solution = _store(database, solution, verified, provenance)
    code = owned.arranged(_counted_out(request, best))
    return replace(solution, code=code, names=owned.names(code), exempt=owned.exempt)


def _proved_bound(request: Request) -> int:
    """Returns the upper bound that rests on no quoted source: our own, or the kept words and kit if fewer."""
    owned = request.owned
    bound = owned.proved_bound(request.instance)
    return bound if owned.kit is None else min(bound, len(owned.keep) + len(owned.kit))


def _verify(request: Request, code: Code, progress: Progress | None = None) -> VerifiedCode:
    """Returns `code` as verified, and checks that it has all the kept words and no new one outside the kit.

    With exempt words, the whole code is verified for its distance and RC alone, and its new words for the
    rest. Raises InvalidCodeError if a check fails, which would be a bug in the search.
    """
    instance, owned = request.instance, request.owned
    try:
        verified = verify(distance_only(instance) if owned.exempt else instance, code, progress=progress)
        if owned.lists:
            new = Code(code.n, without(code.packed, owned.keep.packed))
            verify_words(instance, new)
            if not is_part(owned.keep, code):
                raise InvalidCodeError("it lacks some of the given words")
            if owned.kit is not None and not is_part(new, owned.kit):
                raise InvalidCodeError("it has words that are not in the kit")
    except InvalidCodeError as error:
        raise InvalidCodeError(
            f"the search gave an invalid code ({error}); this is a bug, so report it and try another solver"
        ) from None
    return verified


def _store(
    database: Database, solution: Solution, verified: VerifiedCode, provenance: Provenance
) -> Solution:
    """Offers the code to the database, and returns `solution` with `stored` and `stored_best` filled in.

    If the database fails, `storage_error` is set instead, so that the words are not lost.
    """
    try:
        stored = best_codes(database).get(solution.instance)
        before = stored.size if stored else 0
        store_code(database, verified, provenance)
    except StorageError as error:
        return replace(solution, storage_error=str(error))
    return replace(solution, stored=solution.found > before, stored_best=max(before, solution.found))


def _counted_out(request: Request, best: Code) -> Code:
    """Returns exactly the requested count of words from the verified code `best`, with balanced letters.

    Without a count, or if `best` falls short of it, `best` is returned whole. A choice whose words were
    respelled is verified again.
    """
    count, owned = request.budget.count, request.owned
    if count is None or best.size < count:
        return best
    chosen = counted_out(request, best, count)
    if not (is_part(chosen, best) and is_part(owned.keep, chosen)):
        _verify(request, chosen)
    return chosen


def _write(solution: Solution, out: str | os.PathLike[str]) -> Solution:
    """Writes the words to `out` and returns `solution`, with `out_error` set if that failed."""
    try:
        save(out, solution.text())
    except InputError as error:
        return replace(solution, out_error=str(error))
    return solution

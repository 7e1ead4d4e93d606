"""`import`: verifies word lists and certificates, and stores each for the instances it improves."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from os import PathLike
from typing import NamedTuple

from campaign.errors import InputError
from campaign.operations.flanks import GivenFlanks
from campaign.operations.verify.certificates import certificate_in, check_certificate
from campaign.operations.verify.measuring import ProgressCallback
from campaign.operations.verify.proofs import is_proof
from campaign.operations.verify.verification import (
    Constraints,
    GcCount,
    Verification,
    check_constraints,
    reached_distance,
)
from campaign.published.known import serves
from campaign.wordlists.opening import Input, inputs_of
from campaign.wordlists.reading import ReadingOptions, Words, read_inputs
from campaign.wordlists.word_list import WordList
from solvers.codes.certificate import Certificate
from solvers.codes.code import Code, CountedCode
from solvers.codes.errors import InvalidCodeError
from solvers.codes.instance import MAX_WORDS, Instance
from solvers.verifier.check import VerifiedCode, verify
from storage.codes import Provenance, best_codes, store_code
from storage.database import Database, open_database

IMPORTED = "imported"


class Offer(NamedTuple):
    """An instance that a list meets, the best size stored `before`, and whether the list was stored."""

    instance: Instance
    before: int
    stored: bool


@dataclass(frozen=True)
class Import:
    """What `import_` did with one word list or certificate.

    Attributes
    ----------
    source : str
        The name of the file, which is stored as the code's provenance.
    verification : Verification
        The measures and the verdict, as `verify` gives them.
    offers : tuple of Offer
        An entry for each instance that the code was offered to. It has the `instance`, the best size stored
        `before`, and whether the code was `stored`. There is none if the code is not valid.

    Examples
    --------
    >>> import campaign
    >>> (done,) = campaign.import_(["AAAACCCC", "AAAACCCG"], distance=4, db="lab.db")
    >>> done.verification.valid, done.offers
    (False, ())
    """

    source: str
    verification: Verification
    offers: tuple[Offer, ...]


def import_(
    words: Words | Iterable[PathLike[str]],
    *more: Words,
    distance: int | None = None,
    rc: bool = False,
    gc: GcCount | None = None,
    max_run: int | None = None,
    metric: str | None = None,
    avoid: str | Iterable[str] = (),
    avoid_site: str | Iterable[str] = (),
    max_stem: int | None = None,
    flanks: GivenFlanks | None = None,
    column: str | int | None = None,
    digits: str | None = None,
    sheet: str | None = None,
    section: str | None = None,
    positions: str | tuple[int, int] | None = None,
    db: str | PathLike[str] | None = None,
    progress: ProgressCallback | None = None,
) -> list[Import]:
    """Verifies word lists or certificates, and stores each where it is the best, as `campaign import` does.

    A valid code is offered to the instances that it measures as, with and without RC, to the one that the
    constraints give, and to every stored instance that it meets with more words. All are read and checked
    before any is stored, so a file that cannot be read changes nothing.

    Parameters
    ----------
    words : path, list of paths, list of words or mapping from names to words
        What to import. A single string is the path of a word list or certificate.
    *more
        Further lists. Each is a code of its own.
    distance : int, optional
        The least distance that any two words must have.
    rc : bool
        Whether each word must also keep that distance from every reverse complement, its own included.
    gc : int, (int, int) or str, optional
        How many letters of a word must be G or C: a count, a range, or text such as "40-60%".
    max_run : int, optional
        The most times that one letter may stand in a row.
    metric : str
        How distance is measured: "hamming" (the default), "levenshtein", "seqlev" or "free".
    avoid, avoid_site, max_stem, flanks
        The filters for motifs and hairpins, and the sequences beside each word, as in `verify`.
    column, digits, sheet, section, positions
        Where the words stand in a file and how they are spelled, as in `verify`.
    db : str or path, optional
        An SQLite file or a Postgres URL. The default is `CAMPAIGN_DB`, then `campaign.db`. It is created
        if a code is valid.
    progress : callable, optional
        Called now and then with a description of the current work and the share done, from 0 to 1.

    Returns
    -------
    list of Import
        One for each list, in order. A list that breaks a constraint is no error: it is only not stored.

    Raises
    ------
    InputError
        If a file cannot be read, or is ambiguous without an option such as `column`.
    RequestError
        If the constraints do not exist, such as a distance above the length of the words.
    StorageError
        If the database cannot be opened or written.

    Examples
    --------
    >>> import campaign
    >>> (done,) = campaign.import_(["AAAACCCC", "AACCAACC", "CCCCAAAA"], db="lab.db")
    >>> [str(offer.instance) for offer in done.offers if offer.stored]
    ['GC(8,4)', 'RC(8,4)']
    """
    asked = Constraints(distance, rc, gc, max_run, metric, avoid, avoid_site, max_stem, flanks)
    options = ReadingOptions(None if column is None else str(column), digits, sheet, section, positions)
    contents = [_read(file, options) for each in (words, *more) for file in inputs_of([each])]
    results = [
        check_certificate(content, source, asked, progress)
        if isinstance(content, Certificate)
        else check_constraints(content, asked, progress)
        for source, content in contents
    ]
    judged = list(zip(contents, results, strict=True))
    if not any(result.valid for result in results):
        return [Import(source, result, ()) for (source, _), result in judged]
    with open_database(db, create=True) as database:
        return [
            Import(source, result, _offer(database, source, content, result) if result.valid else ())
            for (source, content), result in judged
        ]


def _read(file: Input, options: ReadingOptions) -> tuple[str, Certificate | WordList]:
    """Returns the file's name and its certificate or word list. Raises InputError for a proof of a bound."""
    if is_proof(file.text):
        raise InputError(f"{file.source}: it proves an upper bound and holds no code; use `campaign verify`")
    return file.source, certificate_in(file, options) or read_inputs([file], options)


def _offer(
    database: Database, source: str, content: Certificate | WordList, result: Verification
) -> tuple[Offer, ...]:
    """Stores a valid code for each instance that it improves, and returns an `Offer` for each one considered.

    `result` is the verification of `content`, which was read from the file `source`. The code is offered to
    the instances that it measures as, to the one asked for, to a certificate's own, and to each stored
    instance that it meets with more words.
    """
    best = {instance: stored.size for instance, stored in best_codes(database).items()}
    gc = (result.gc_min, result.gc_max)
    reached = {rc: d for rc in (False, True) if (d := reached_distance(result, rc))}
    measured = [Instance.of(result.n, d, rc, gc, metric=result.metric) for rc, d in reached.items()]
    own = {*measured, result.instance, *([content.instance] if isinstance(content, Certificate) else [])}
    strictest = [*own, *(replace(each, max_run=result.max_run) for each in measured)]
    smaller = [instance for instance, size in best.items() if instance.n == result.n and size < result.size]
    beaten = {
        instance
        for instance in smaller
        if any(serves(each, instance) for each in strictest)
        or _meets_unmeasured(instance, content.code, result)
    }
    provenance = Provenance(IMPORTED, source=source)
    offers = []
    for instance in sorted(own | beaten, key=lambda instance: instance.sort_key):
        before = best.get(instance, 0)
        stored = result.size > before and store_code(database, _verified(instance, content.code), provenance)
        offers.append(Offer(instance, before, stored))
    return tuple(offers)


def _meets_unmeasured(instance: Instance, code: Code, result: Verification) -> bool:
    """Returns whether `code` meets an `instance` with filters, or with another metric than `result` measured.

    The measures cannot tell for those, so the verifier is asked. The answer is False for any other instance,
    and for a certificate whose words were not measured.
    """
    if not result.exact or (instance.metric == result.metric and not instance.has_filters):
        return False
    try:
        _verified(instance, code)
    except InvalidCodeError:
        return False
    return True


def _verified(instance: Instance, code: Code) -> VerifiedCode:
    """Returns `code` as verified for `instance`, or raises InvalidCodeError.

    If the algebra of a counted code does not prove the constraints, and it is small enough to list, its words
    are verified and returned as a list.
    """
    try:
        return verify(instance, code)
    except InvalidCodeError:
        if not isinstance(code, CountedCode) or code.size > MAX_WORDS:
            raise
    return verify(instance, code.first(code.size))

"""`export`: the best stored code of an instance, verified again on its way out."""

import json
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field, replace
from itertools import chain
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from campaign.errors import InputError
from campaign.operations.verify.verification import GcCount, gc_range
from campaign.reducer.formats.rows import provenance_as_json
from campaign.reducer.sources import open_source
from campaign.text.saving import save
from campaign.wordlists.writing import FORMATS, as_format, format_for, word_batches
from solvers.codes.certificate import read_certificate, write_certificate
from solvers.codes.code import Code, CountedCode
from solvers.codes.errors import InvalidCodeError
from solvers.codes.instance import HAMMING, MAX_WORDS, Instance
from solvers.verifier.check import verify, verify_certificate
from storage.codes import StoredCode

CERTIFICATE = "certificate"


@dataclass(frozen=True)
class Export:
    """The verified code that `export` returns, and the choice of its words.

    The property `size` is that of the whole code, for `instance`. `words` are those that were asked for, and
    `listed` is their number.

    Attributes
    ----------
    code : Code
        The whole code, in packed form or as cosets.
    stored : StoredCode
        Its record in the database or catalogue, with its provenance.
    limit : int or None
        The most words to give. None gives them all.
    seed : int or None
        The seed of the sample. None gives the first words, in a fixed order.
    format : str
        The format that `text` gives by default.

    Examples
    --------
    >>> import campaign
    >>> code = campaign.export(5, 3, catalogue=True, sample=4, seed=1)
    >>> code.size, code.listed, len(set(code.words))
    (30, 4, 4)
    """

    code: Code = field(repr=False)
    stored: StoredCode
    limit: int | None = MAX_WORDS
    seed: int | None = None
    format: str = "txt"

    @property
    def instance(self) -> Instance:
        return self.stored.instance

    @property
    def size(self) -> int:
        return self.code.size

    @property
    def listed(self) -> int:
        return self.size if self.limit is None else min(self.limit, self.size)

    @property
    def words(self) -> list[str]:
        return list(self.iter_words())

    def iter_words(self) -> Iterator[str]:
        """The same words as `words`, in bounded memory."""
        return chain.from_iterable(word_batches(self.code, self.limit, self.seed))

    def text(self, format: str | None = None) -> Iterator[str]:
        """The pieces of a file, by default in the format that `export` was given."""
        form = _checked_format(format or self.format)
        if form == CERTIFICATE:
            return chain(json.JSONEncoder(indent=2).iterencode(self.certificate()), "\n")
        return as_format(self.code, form, self.facts(), self.limit, self.seed)

    def certificate(self) -> dict[str, Any]:
        """The certificate of the whole code."""
        data = write_certificate(self.instance, self.code)
        if "words" not in data and not isinstance(self.code, CountedCode):
            try:
                verify_certificate(read_certificate(data))
            except InvalidCodeError:
                # The listed words passed, so only words that the GC range leaves out of the coset are close.
                return write_certificate(self.instance, Code(self.code.n, self.code.packed))
        return data

    def facts(self) -> dict[str, Any]:
        """The instance and provenance, as the JSON format holds them."""
        return asdict(self.stored.instance) | {"provenance": provenance_as_json(self.stored)}


class NothingStoredError(LookupError):
    """`export` found no code for the instance in the database or catalogue. It is a `LookupError`.

    Examples
    --------
    >>> import campaign
    >>> try:
    ...     campaign.export(32, 20, catalogue=True)
    ... except campaign.NothingStoredError as error:
    ...     print(error)
    the catalogue holds no code for GC(32,20)
    """


def export(
    n: int,
    d: int,
    *,
    rc: bool = False,
    gc: GcCount | None = None,
    max_run: int | None = None,
    metric: str = HAMMING,
    avoid: str | Iterable[str] = (),
    avoid_site: str | Iterable[str] = (),
    max_stem: int | None = None,
    limit: int | Literal["all"] | None = None,
    sample: int | None = None,
    seed: int | None = None,
    format: str | None = None,
    out: str | PathLike[str] | None = None,
    db: str | PathLike[str] | None = None,
    catalogue: bool = False,
) -> Export:
    """Gives the best stored code of an instance, verified again, as `campaign export` does.

    The arguments from `n` to `max_stem` name the instance. Only a code stored for exactly that one is found.

    Parameters
    ----------
    n : int
        The number of letters in a word, from 1 to 32.
    d : int
        The least distance between any two words.
    rc : bool
        Whether each word must also be `d` from the reverse complement of every word, itself included.
    gc : int, (int, int) or str, optional
        How many letters of a word are G or C: a count, a range, or text such as "40-60%" or "any".
        The default is floor(n/2).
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
    limit : int or "all", optional
        Give the first so many words, in a fixed order. The default is 4,194,304.
    sample : int, optional
        Give so many different words, drawn uniformly, in place of the first ones.
    seed : int, optional
        The seed of the `sample`; the default is 0. The same seed gives the same words.
    format : str, optional
        "txt", "csv", "fasta", "json" or "certificate". The default follows the ending of `out`, and is
        otherwise "txt".
    out : str or path, optional
        A file to write the words or the certificate to.
    db : str or path, optional
        An SQLite file or a Postgres URL. The default is `CAMPAIGN_DB`, then `campaign.db`.
    catalogue : bool
        Whether to read the codes that ship with the package, in place of a database.

    Returns
    -------
    Export
        The code, and the words that were asked for.

    Raises
    ------
    NothingStoredError
        If no code is stored for the instance.
    RequestError
        If the constraints do not exist.
    InputError
        If options contradict each other, the sample is larger than the code, or `out` cannot be written.
    StorageError
        If the database is missing or cannot be read.
    solvers.codes.errors.InvalidCodeError
        If the stored code is damaged and fails the verifier.

    Examples
    --------
    >>> import campaign
    >>> code = campaign.export(5, 3, catalogue=True, out="code.txt")
    >>> code.size
    30
    >>> campaign.verify("code.txt", distance=3, gc=2).valid
    True
    """
    counts = None if gc is None else gc_range(gc, n)
    instance = Instance.of(
        n, d, rc, counts, max_run, metric=metric, avoid=avoid, avoid_site=avoid_site, max_stem=max_stem
    )
    form = _checked_format(format or format_for(out))
    most, order = _selection(limit, sample, seed, form)
    result = replace(best_code(instance, db, catalogue), limit=most, seed=order, format=form)
    if sample is not None and sample > result.size:
        raise InputError(
            f"the code for {instance} has {result.size:,} words, too few for a sample of {sample:,}; "
            "ask for fewer, or take them all with --limit all"
        )
    if out is not None:
        _check_room(result, Path(out))
        save(out, result.text())
    return result


def best_code(instance: Instance, db: str | PathLike[str] | None, catalogue: bool) -> Export:
    """Returns the best stored code of exactly this instance, after verifying it again.

    Raises NothingStoredError if there is none, and InvalidCodeError if it fails the verifier.
    """
    with open_source(db, catalogue) as source:
        stored = source.best_codes().get(instance)
        if stored is None:
            raise NothingStoredError(f"{source.name} holds no code for {instance}")
        code = source.load_code(stored)
        try:
            verify(instance, code)
        except InvalidCodeError as error:
            raise InvalidCodeError(
                f"the code for {instance} in {source.name} is damaged: {error}; run `campaign audit`"
            ) from None
    return Export(code, stored)


def _checked_format(form: str) -> str:
    if form not in (*FORMATS, CERTIFICATE):
        raise InputError(f"there is no format {form!r}; choose from {', '.join(FORMATS)}, {CERTIFICATE}")
    return form


def _selection(
    limit: int | str | None, sample: int | None, seed: int | None, form: str
) -> tuple[int | None, int | None]:
    """Returns the `limit` and the `seed` of an `Export`, from the options of `export` and its format `form`.

    A limit of None gives all the words, and a seed of None gives the first ones in place of a sample. Raises
    InputError if the options are out of range or contradict each other.
    """
    if limit is not None and sample is not None:
        raise InputError("--limit and --sample each choose the words; give one of them")
    if form == CERTIFICATE and (limit not in (None, "all") or sample is not None):
        raise InputError("a certificate is for the whole code; leave out --limit and --sample")
    if seed is not None and sample is None:
        raise InputError("--seed chooses a sample; add --sample K, or leave it out")
    if sample is not None:
        return _whole("--sample", sample, 1), _whole("--seed", seed or 0, 0)
    if limit == "all":
        return None, None
    return MAX_WORDS if limit is None else _whole("--limit", limit, 1, ", or all"), None


def _whole(option: str, value: Any, least: int, other: str = "") -> int:
    """Returns `value` as an int. Raises InputError unless it is a whole number of at least `least`.

    The message names the `option`, and ends in `other`, which says what else the option accepts.
    """
    if not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{option} cannot be {value!r}; give a whole number from {least} on{other}")
    return int(value)


def _check_room(result: Export, out: Path) -> None:
    """Raises InputError if the words to be written cannot fit on the disk that holds `out`.

    A counted code can be larger than any disk, which is better said before the disk is full.
    """
    if result.format == CERTIFICATE or (out.exists() and not out.is_file()) or not out.parent.is_dir():
        return
    needed, free = result.listed * (result.instance.n + 1), shutil.disk_usage(out.parent).free
    if needed > free:
        raise InputError(
            f"{result.listed:,} words need at least {needed:,} bytes, and the disk of {out} has {free:,} "
            "free; "
            "ask for fewer with --limit or --sample, or use --format certificate"
        )

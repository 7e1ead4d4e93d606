"""`audit`: verifies every stored code again, and can remove those that fail.

A code is compared pair by pair, or proved exactly from its cosets where it is too large for that.
"""

import hashlib
import os
import threading
from collections import defaultdict
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from dataclasses import dataclass
from os import PathLike
from typing import NamedTuple

import numpy as np

from campaign.errors import InputError
from campaign.operations.audit_proofs import ProofAudit, audit_proofs
from campaign.operations.verify.measuring import ProgressCallback
from campaign.published.known import serves
from campaign.reducer.sources import Source, open_source
from solvers.codes.code import Code, CountedCode
from solvers.codes.errors import FormatError, InvalidCodeError
from solvers.codes.instance import MAX_WORDS, Instance
from solvers.verifier.check import verify
from storage.codes import StoredCode
from storage.database import open_database
from storage.removal import remove_codes

# How often the main thread reports progress while the others scan.
_POLL_SECONDS = 0.2
# Comparing all pairs of this many words takes a second or two. A larger coset code is proved instead.
_MOST_WORDS_PAIRWISE = 2**17
# For the progress bar: loading any code takes about as long as comparing the pairs of this many words.
_LOADING_WORDS = 2**14


class Failure(NamedTuple):
    """A stored `code` that is false or damaged, and its `fault` in words."""

    code: StoredCode
    fault: str


@dataclass(frozen=True)
class Audit:
    """What `audit` checked, and what failed. The property `valid` says whether nothing did.

    Attributes
    ----------
    source : str
        The name of the database, without its password, or of the catalogue.
    codes : list of StoredCode
        The record of each code that was checked, with its `instance`, `size` and `provenance`.
    distinct : int
        How many of those had to be verified. The others are the same words, stored for a looser instance.
    failures : list of Failure
        Each `code` that failed, with its `fault`.
    proofs : ProofAudit
        For the catalogue, the number of `instances` and of linear `programs` whose proofs of an upper bound
        were checked, and their `failures` in words. For a database it is empty.

    Examples
    --------
    >>> import campaign
    >>> _ = campaign.import_(["AAAACCCC", "AACCAACC", "CCCCAAAA"], db="lab.db")
    >>> result = campaign.audit("lab.db")
    >>> len(result.codes), result.distinct, result.failures
    (2, 1, [])
    """

    source: str
    codes: list[StoredCode]
    distinct: int
    failures: list[Failure]
    proofs: ProofAudit

    @property
    def valid(self) -> bool:
        """Whether no code and no proof failed. That is also so if there was no code to check."""
        return not self.failures and not self.proofs.failures


def audit(
    db: str | PathLike[str] | None = None,
    *,
    catalogue: bool = False,
    max_size: int | None = None,
    pairwise: bool = False,
    remove: bool = False,
    progress: ProgressCallback | None = None,
) -> Audit:
    """Verifies every stored code again, on every core, as `campaign audit` does.

    For the catalogue it also checks the proofs of the upper bounds: those of its instances, those of all
    cells of the tables, and every linear program that ships with the package.

    Parameters
    ----------
    db : str or path, optional
        An SQLite file or a Postgres URL. The default is `CAMPAIGN_DB`, then `campaign.db`.
    catalogue : bool
        Whether to check the codes that ship with the package, in place of a database.
    max_size : int, optional
        Leave out the codes of more than so many words. Only the proofs for the other codes are then checked.
    pairwise : bool
        Whether to compare all pairs of every listed code, however large it is and whatever its structure.
    remove : bool
        Whether to delete the codes that fail from the database.
    progress : callable, optional
        Called now and then with a description of the current work and the share done, from 0 to 1.

    Returns
    -------
    Audit
        What was checked. A code or proof that fails is no error: it gives a result that is not `valid`.

    Raises
    ------
    InputError
        If `catalogue` is given together with `db` or `remove`, or `max_size` is below 1.
    StorageError
        If the database is missing or cannot be read, or a campaign is running in it when codes are removed.

    Examples
    --------
    >>> import campaign
    >>> result = campaign.audit(catalogue=True, max_size=2)
    >>> result.valid, result.proofs.instances == len(result.codes)
    (True, True)
    """
    if max_size is not None and max_size < 1:
        raise InputError(f"--max-size {max_size} leaves out every code; give 1 or more")
    if remove and catalogue:
        raise InputError("--remove changes a database, not the catalogue; delete the failing code's file")
    with open_source(db, catalogue) as source:
        codes = [stored for stored in source.all_codes() if max_size is None or stored.size <= max_size]
        auditor = _Auditor(source, codes, MAX_WORDS if pairwise else _MOST_WORDS_PAIRWISE)
        auditor.run(progress)
    failures = sorted(auditor.failures, key=lambda failure: failure.code.instance.sort_key)
    if remove and failures:
        with open_database(db) as database:
            remove_codes(database, [stored for stored, _ in failures])
    proofs = ProofAudit()
    if catalogue:
        proofs = audit_proofs({each.instance: each.size for each in codes}, max_size is None, progress)
    return Audit(source.name, codes, len(auditor.scanned), failures, proofs)


class _Auditor:
    """Verifies `codes` of `source` on a thread for each core. Threads suffice, as the scan releases the GIL.

    A listed code of up to `most_pairwise` words has all its pairs compared, whatever its structure. After
    `run`, `failures` holds the codes that failed, and `scanned` those that were given to the verifier. A code
    is spared that if the same words have passed for an instance that is at least as strict.
    """

    def __init__(self, source: Source, codes: list[StoredCode], most_pairwise: int) -> None:
        self.failures: list[Failure] = []
        self.scanned: list[StoredCode] = []
        self._source = source
        self._codes = codes
        self._most_pairwise = most_pairwise
        self._shares = [0.0] * len(codes)
        self._stop = threading.Event()

    def run(self, progress: ProgressCallback | None) -> None:
        """Checks all the codes, the largest first, and reports to `progress` from the calling thread.

        Codes of one size and length may be the same words, so they go to one thread as a group.
        """
        groups: dict[tuple[int, int], list[int]] = defaultdict(list)
        for index, stored in enumerate(self._codes):
            groups[stored.size, stored.instance.n].append(index)
        words = np.array([min(stored.size, self._most_pairwise) for stored in self._codes], float)
        pairs = _LOADING_WORDS**2 + words**2 * [1 + stored.instance.rc for stored in self._codes]
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        pool = ThreadPoolExecutor(cores)
        try:
            pending = {pool.submit(self._check_group, groups[key]) for key in sorted(groups, reverse=True)}
            while pending:
                done, pending = wait(pending, _POLL_SECONDS)
                for future in done:
                    future.result()
                if progress:
                    task = f"{self._shares.count(1)} of {len(self._codes)} codes checked; pairs"
                    progress(task, float(np.average(self._shares, weights=pairs)))
        finally:
            self._stop.set()
            pool.shutdown(cancel_futures=True)

    def _check_group(self, indices: list[int]) -> None:
        """Checks the codes at `indices`, which share a size and a length, and records those that fail."""
        passed: dict[bytes, list[Instance]] = defaultdict(list)
        # The strictest instance goes first, since passing it settles the looser ones.
        for index in sorted(indices, key=lambda each: self._codes[each].instance.sort_key, reverse=True):
            self._advance(index, 0)
            try:
                self._check(index, passed)
            except (FormatError, InvalidCodeError) as error:
                self.failures.append(Failure(self._codes[index], str(error)))
            self._advance(index, 1)

    def _check(self, index: int, passed: dict[bytes, list[Instance]]) -> None:
        """Loads and verifies the code at `index`. Raises FormatError or InvalidCodeError if it fails.

        `passed` holds, by fingerprint, the instances for which a code has passed so far, and is updated. The
        verifier is not asked again if one of them settles the matter.
        """
        stored = self._codes[index]
        code = self._source.load_code(stored)
        met = passed[_fingerprint(code)]
        if not any(serves(instance, stored.instance) for instance in met):
            self.scanned.append(stored)
            pairwise = code.size <= self._most_pairwise
            verify(
                stored.instance, code, pairwise=pairwise, progress=lambda share: self._advance(index, share)
            )
            met.append(stored.instance)

    def _advance(self, index: int, share: float) -> None:
        """Records the share of a code's check that is done. Raises CancelledError once `run` is ending."""
        if self._stop.is_set():
            raise CancelledError
        self._shares[index] = share


def _fingerprint(code: Code) -> bytes:
    """Returns a key that two listed codes share if they have the same words, in whatever order.

    The key of a counted code is its stored form, so its words are never listed for this.
    """
    if isinstance(code, CountedCode):
        return code.to_bytes()
    return hashlib.sha256(bytes([code.n]) + np.sort(code.packed).tobytes()).digest()

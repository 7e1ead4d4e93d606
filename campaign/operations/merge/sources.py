"""Reads a source of a merge, and checks all that it holds."""

import io
import zipfile
from collections.abc import Callable
from os import PathLike
from typing import NamedTuple

from campaign.operations.verify.measuring import ProgressCallback
from solvers.codes.code import Code
from solvers.codes.errors import FormatError, InvalidCodeError
from solvers.verifier.check import verify
from storage.codes import NewCode, UnverifiedCode
from storage.database import open_database
from storage.errors import NoDatabaseError, StorageError
from storage.location import Location
from storage.snapshots import CampaignCopy, JobData, Snapshot, take_snapshots
from storage.spool import Spool


class SourceCampaign(NamedTuple):
    """A campaign of a source, or its codes outside any, with every code verified."""

    source: str
    """The source's path, or its URL without the password."""
    copy: CampaignCopy
    codes: list[NewCode]
    job_data: JobData


def read_source(
    location: str | PathLike[str], spool: Spool, progress: ProgressCallback | None
) -> list[SourceCampaign]:
    """Returns the source's campaigns. Their checkpoints and traces are put in the `spool`.

    Raises StorageError if the source cannot be read or is damaged, and InvalidCodeError for a false code.
    """
    source = str(Location.parse(location))
    snapshots = _snapshots(location, source, spool)
    total, done = sum(len(each.codes) for each in snapshots), 0

    def report(share: float) -> None:
        if progress:
            progress(f"verifying the codes of {source}", (done + share) / total)

    campaigns = []
    for snapshot in snapshots:
        _check_checkpoints(source, snapshot)
        codes = []
        for code in snapshot.codes:
            report(0)
            codes.append(_verified(source, code, report))
            done += 1
        campaigns.append(SourceCampaign(source, snapshot.copy, codes, snapshot.job_data))
    return campaigns


def _snapshots(location: str | PathLike[str], source: str, spool: Spool) -> list[Snapshot]:
    """Returns the unverified campaigns of the database at `location`, which messages call `source`.

    Raises StorageError if it cannot be read, with advice that suits a source and not the target.
    """
    try:
        with open_database(location) as db:
            return take_snapshots(db, spool)
    except NoDatabaseError:
        raise StorageError(f"there is no campaign database at {source}; check the source's name") from None
    except FormatError as error:
        raise StorageError(f"the source {source} is damaged: {error}; merge a backup of it instead") from None
    except StorageError as error:
        # Storage's usual advice is to give another --db, which here names the target.
        cause, _, advice = str(error).rpartition("; ")
        if "--db" not in advice:
            raise
        raise StorageError(
            f"{cause}; give an undamaged campaign database that you may read as the source"
        ) from None


def _verified(source: str, found: UnverifiedCode, progress: Callable[[float], None]) -> NewCode:
    """Decodes and verifies a code of `source`, and returns it ready to be stored.

    Raises StorageError if it cannot be decoded, and InvalidCodeError if it is false or not of its recorded
    size.
    """
    stored = found.stored
    try:
        code = Code.from_bytes(found.data)
        if code.size != stored.size:
            raise InvalidCodeError(f"it has {code.size} words, not the {stored.size} that are recorded")
        return NewCode(verify(stored.instance, code, progress=progress), found.slot, stored.provenance)
    except (FormatError, InvalidCodeError) as error:
        owner = f" in the campaign {stored.campaign!r}" if stored.campaign else ""
        kind, word = (
            (StorageError, "damaged") if isinstance(error, FormatError) else (InvalidCodeError, "false")
        )
        raise kind(
            f"the source {source} holds a {word} code for {stored.instance}{owner}: {error}; "
            "run `campaign audit --remove` on the source, and merge again"
        ) from None


def _check_checkpoints(source: str, snapshot: Snapshot) -> None:
    """Raises StorageError unless each checkpoint is a zip file whose checksums are right."""
    name = snapshot.copy.state.name
    for number in snapshot.job_data.checkpoints:
        if not _is_intact(snapshot.job_data.checkpoint(number) or b""):
            raise StorageError(
                f"the source {source} holds a damaged checkpoint in the campaign {name!r}; "
                "run `campaign delete NAME --checkpoints` on the source, and merge again"
            )


def _is_intact(checkpoint: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(checkpoint)) as archive:
            return archive.testzip() is None
    except MemoryError:
        raise
    except Exception:  # Damaged headers make zipfile and its decompressors fail in many ways.
        return False

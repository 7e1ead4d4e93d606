"""The best code of each campaign, instance and slot, with its provenance and the history of its size.

A campaign keeps several codes for an instance, each under a name that is called its *slot*. The history
divides sizes into *bands* about 1% wide, and keeps only a solver's largest size in each band.

An argument `campaign` is a campaign's name, and None means all codes, also those outside any campaign. An
unknown name raises StorageError. An argument `ids` gives the row of each instance, as `instance_ids` does.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, Select, Table, select

from solvers.codes.code import Code
from solvers.codes.errors import FormatError
from solvers.codes.instance import Instance
from solvers.verifier.verified import VerifiedCode
from storage.database import Database, reads, writes
from storage.engines import upsert
from storage.errors import StorageError
from storage.instances import INSTANCE_COLUMNS, instance_ids, instance_of
from storage.models import NO_CAMPAIGN, campaigns, codes, improvements, instances

CATALOGUE = "catalogue"
"""The slot of a shipped code that a campaign starts from."""
DATABASE = "database"
"""The slot of a code that a campaign starts from, and that was already in its database."""
START_SLOTS = (CATALOGUE, DATABASE)
"""The slots that hold copies of codes found elsewhere. A search's slot is named after its variant."""
DERIVED = "derived"
"""The slot, and the solver's name in the provenance, of a code that was derived from a neighbour's."""

# The history keeps one size in each band of about 1%, which bounds its length.
_BANDS_PER_LOG_UNIT = 100


@cache
def package_version() -> str:
    return metadata.version("campaign")


@dataclass(frozen=True)
class Provenance:
    """How a code came to be.

    `solver` is a solver's name, "derived" or "imported", and `origin` the part of `auto` that found the code.
    `parent` names the code it started from, `step` the derivation from that, and `source` the file it was in.
    `steps` counts the solver's steps, as `cpu_seconds` does its time. Codes of earlier releases lack it.
    """

    solver: str
    origin: str | None = None
    seed: int | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    parent: str | None = None
    step: str | None = None
    cpu_seconds: float = 0.0
    version: str = field(default_factory=package_version)
    source: str | None = None
    time: datetime = field(default_factory=lambda: datetime.now(UTC))
    steps: int | None = None


@dataclass(frozen=True)
class StoredCode:
    """A stored code without its words. `campaign` is None for one from `solve` or `import`."""

    id: int
    instance: Instance
    size: int
    campaign: str | None
    provenance: Provenance


class UnverifiedCode(NamedTuple):
    """A stored code with its slot and its bytes, as they were read."""

    stored: StoredCode
    slot: str
    data: bytes


@dataclass(frozen=True)
class Improvement:
    """A size that a solver reached, after `cpu_seconds` of search on the instance."""

    instance: Instance
    campaign: str | None
    solver: str
    origin: str | None
    size: int
    cpu_seconds: float
    time: datetime


@dataclass(frozen=True)
class NewCode:
    """A code for one of its instance's slots. It is the only form in which a code can be written."""

    code: VerifiedCode
    slot: str
    provenance: Provenance

    def __post_init__(self) -> None:
        if not isinstance(self.code, VerifiedCode):
            raise TypeError(
                "only a verified code can be stored; pass what solvers.verifier.check.verify returns"
            )


def read_codes(connection: Connection, campaign: str | None = None) -> list[StoredCode]:
    """Returns the stored codes without their words, sorted by instance and then from the oldest."""
    # A copy has the time of its original. It comes second, so that the code is credited to its finder.
    query = _rows(connection, codes, campaign).order_by(codes.c.slot.in_(START_SLOTS))
    return sorted(map(_stored_code, connection.execute(query)), key=lambda stored: stored.instance.sort_key)


all_codes = reads(read_codes)


def read_unverified_codes(connection: Connection) -> list[UnverifiedCode]:
    """Every stored code with its bytes, from the oldest."""
    rows = connection.execute(_rows(connection, codes, None).add_columns(codes.c.data))
    return [UnverifiedCode(_stored_code(row), row.slot, row.data) for row in rows]


def best_codes(db: Database, campaign: str | None = None) -> dict[Instance, StoredCode]:
    """Returns the largest stored code of each instance. Of equally large ones, that is the first found."""
    return best_among(all_codes(db, campaign))


def best_among(found: Iterable[StoredCode]) -> dict[Instance, StoredCode]:
    """Returns the largest of these codes for each instance. Of equally large ones, that is the first."""
    best: dict[Instance, StoredCode] = {}
    for stored in found:
        if stored.instance not in best or stored.size > best[stored.instance].size:
            best[stored.instance] = stored
    return best


def load_code(db: Database, stored: StoredCode) -> Code:
    """Reads the code that `stored` describes, and returns it without verifying it.

    It has more than `stored.size` words if a launch has improved it since `stored` was read. Raises
    FormatError if the bytes are damaged or do not hold the recorded number of words.
    """
    query = select(codes.c.size, codes.c.data).where(codes.c.id == stored.id)
    size, data = db.transact(lambda connection: connection.execute(query).one(), write=False)
    code = Code.from_bytes(data)
    if code.size != size:
        raise FormatError(f"the stored code has {code.size} words, but its recorded size is {size}")
    return code


@writes
def store_code(connection: Connection, code: VerifiedCode, provenance: Provenance) -> bool:
    """Stores a code outside any campaign, and returns whether it was kept.

    It is kept only if it is larger than the code that the same solver has stored there for the instance.
    """
    new, instance = NewCode(code, provenance.solver, provenance), code.instance
    ids = instance_ids(connection, [instance])
    key = {"campaign_id": NO_CAMPAIGN, "instance_id": ids[instance], "slot": provenance.solver}
    if code.size <= (connection.scalar(select(codes.c.size).filter_by(**key)) or 0):
        return False
    put_codes(connection, NO_CAMPAIGN, ids, [new])
    return True


def read_history(connection: Connection, campaign: str | None = None) -> list[Improvement]:
    """Returns the sizes that the solvers have reached, oldest first, with one for each band."""
    return [
        Improvement(
            instance_of(row), row.name or None, row.solver, row.origin, row.size, row.cpu_seconds, _time(row)
        )
        for row in connection.execute(_rows(connection, improvements, campaign))
    ]


history = reads(read_history)


def put_history(
    connection: Connection, campaign_id: int, ids: Mapping[Instance, int], found: Iterable[Improvement]
) -> None:
    """Adds improvements to a campaign's history. Each replaces only a smaller one of its band."""
    rows = [
        vars(each)
        | {
            "campaign_id": campaign_id,
            "instance_id": ids[each.instance],
            "band": _band(each.size),
            "time": each.time.timestamp(),
        }
        for each in found
    ]
    upsert(connection, improvements, rows, rising="size")


def put_codes(
    connection: Connection, campaign_id: int, ids: Mapping[Instance, int], found: Sequence[NewCode]
) -> None:
    """Stores codes in their slots of a campaign, and adds their sizes to its history.

    A code replaces only a smaller one, so that a best can never shrink. Codes in `START_SLOTS` were found
    elsewhere, and are left out of the history.
    """
    rows = [
        vars(new.provenance)
        | {
            "campaign_id": campaign_id,
            "instance_id": ids[new.code.instance],
            "slot": new.slot,
            "size": new.code.size,
            "band": _band(new.code.size),
            "data": new.code.data,
            "seed": None if new.provenance.seed is None else str(new.provenance.seed),
            "parameters": dict(new.provenance.parameters),
            "source": new.provenance.source and storable(new.provenance.source),
            "time": new.provenance.time.timestamp(),
        }
        for new in found
    ]
    upsert(connection, codes, rows, rising="size", key=["campaign_id", "instance_id", "slot"])
    upsert(connection, improvements, [row for row in rows if row["slot"] not in START_SLOTS], rising="size")


def storable(text: str) -> str:
    """The text without what a database refuses: NUL is dropped, and bytes that are not UTF-8 are escaped."""
    return text.replace("\0", "").encode(errors="backslashreplace").decode()


@reads
def campaign_names(connection: Connection) -> list[str]:
    """Returns the names of the campaigns that have a stored plan, from the oldest."""
    return _names(connection)


def unknown_campaign(name: str, known: Sequence[str]) -> StorageError:
    """Returns the error for a campaign that the database lacks. Its message offers the `known` names."""
    fix = f"choose from {', '.join(map(repr, known))}" if known else "start one with `campaign launch FILE`"
    return StorageError(f"the database has no campaign named {name!r}; {fix}")


def _names(connection: Connection) -> list[str]:
    query = select(campaigns.c.name).where(campaigns.c.seed.is_not(None)).order_by(campaigns.c.id)
    return list(connection.scalars(query))


def _rows(connection: Connection, table: Table, campaign: str | None) -> Select[Any]:
    """Returns a query for the rows of `codes` or `improvements`, from the oldest.

    Each row also has the columns of its instance and the name of its campaign, but not the code's bytes.
    """
    columns = [column for column in table.c if column.name != "data"]
    query = select(*columns, *INSTANCE_COLUMNS, campaigns.c.name).join_from(table, instances).join(campaigns)
    if campaign is not None:
        if campaign not in (known := _names(connection)):
            raise unknown_campaign(campaign, known)
        query = query.where(campaigns.c.name == campaign)
    return query.order_by(table.c.time, table.c.size)


def _band(size: int) -> int:
    return int(_BANDS_PER_LOG_UNIT * math.log(size))


def _stored_code(row: Row[Any]) -> StoredCode:
    return StoredCode(row.id, instance_of(row), row.size, row.name or None, _provenance_of(row))


def _time(row: Row[Any]) -> datetime:
    return datetime.fromtimestamp(row.time, UTC)


def _provenance_of(row: Row[Any]) -> Provenance:
    values = {name: getattr(row, name) for name in Provenance.__dataclass_fields__}
    values.update(seed=None if row.seed is None else int(row.seed), time=_time(row))
    return Provenance(**values)

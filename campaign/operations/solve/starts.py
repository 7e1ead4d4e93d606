"""The code that a search may begin with, from the catalogue or the database."""

import os
from collections.abc import Callable
from typing import NamedTuple

from campaign.published.known import serves
from campaign.reducer.sources import Source, open_source
from solvers.codes.code import Code
from solvers.codes.errors import InvalidCodeError
from solvers.codes.instance import Instance
from solvers.verifier.check import verify
from storage.errors import NoDatabaseError


class Start(NamedTuple):
    """A `code` to improve. `parent` names it in the provenance, as in "catalogue GC(8,4), 224 words"."""

    code: Code
    parent: str


def best_start(
    instance: Instance,
    from_catalogue: bool,
    from_database: bool,
    db: str | os.PathLike[str] | None,
    notify: Callable[[str], None],
) -> Start | None:
    """Returns the largest code that meets `instance` in the places asked for, or None if there is none.

    If a place was asked for and there is no such code, `notify` is told that the search starts from nothing.
    """
    starts = {}
    if from_database:
        starts["database"] = _database_start(instance, db)
    if from_catalogue:
        with open_source(None, catalogue=True) as source:
            starts["catalogue"] = _largest(source, "catalogue", instance)
    found = [start for start in starts.values() if start is not None]
    if starts and not found:
        places = " and the ".join(starts) + (" holds" if len(starts) == 1 else " hold")
        notify(f"The {places} no code for {instance}, so the search starts from nothing.")
    return max(found, key=lambda start: start.code.size, default=None)


def _database_start(instance: Instance, db: str | os.PathLike[str] | None) -> Start | None:
    """Returns the database's largest code that meets `instance`. A database that is not there yet has none.

    Raises InvalidCodeError if that code fails the verifier, since a solver trusts what it is offered.
    """
    try:
        with open_source(db) as source:
            start = _largest(source, "database", instance)
    except NoDatabaseError:
        return None
    if start is not None:
        try:
            verify(instance, start.code)
        except InvalidCodeError as error:
            raise InvalidCodeError(
                f"the stored code ({start.parent}) is damaged: {error}; "
                "run `campaign audit`, or solve without --from-database"
            ) from None
    return start


def _largest(source: Source, place: str, instance: Instance) -> Start | None:
    """Returns the largest code of `source` for `instance` or a stricter one, named after `place`."""
    fitting = [stored for cell, stored in source.best_codes().items() if serves(cell, instance)]
    if not fitting:
        return None
    stored = max(fitting, key=lambda stored: (stored.size, stored.instance == instance))
    return Start(source.load_code(stored), f"{place} {stored.instance}, {stored.size} words")

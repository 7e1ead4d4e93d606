"""Checks every source, and then writes what they add to the target in one transaction."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from os import PathLike

from campaign.errors import InputError
from campaign.operations.merge.combining import Combination, MergedCampaign
from campaign.operations.merge.sources import SourceCampaign, read_source
from campaign.operations.verify.measuring import ProgressCallback
from campaign.running.lease_holder import holder_has_died
from campaign.spec.campaign_file import checked_name
from storage.database import open_database
from storage.errors import NoDatabaseError
from storage.location import Location
from storage.snapshots import NAMELESS, CampaignCopy
from storage.spool import Spool
from storage.transfers import Transfer, related_copies, transfer


def merge(
    sources: str | PathLike[str] | Sequence[str | PathLike[str]],
    db: str | PathLike[str] | None = None,
    rename: Mapping[str, str] | None = None,
    progress: ProgressCallback | None = None,
) -> list[MergedCampaign]:
    """Copies the campaigns and codes of other databases into one, with provenance, traces and checkpoints.

    Every code is verified first. The sources do not change, and the target changes wholly or not at all. If
    it has a copy of a campaign, each run is kept from whichever has taken it further. So merging twice
    changes nothing.

    Parameters
    ----------
    sources
        One or more SQLite files or Postgres URLs.
    db
        The target, which is created if it is new. By default it is `CAMPAIGN_DB`, then `campaign.db`.
    rename
        The name in the target for some of the sources' campaigns, by their present names.
    progress
        Is called with a description and the share done, while codes are verified.

    Returns
    -------
    list of MergedCampaign
        What was done with each campaign of each source, and with its codes from `solve` and `import`.

    Raises
    ------
    InputError
        If two different campaigns would have one name, or `rename` names no campaign of a source.
    StorageError
        If a database is missing, damaged or from a newer version, or the target's copy of a campaign is
        running.
    InvalidCodeError
        If a source holds a false code.

    Examples
    --------
    >>> import campaign
    >>> _ = campaign.solve(8, 4, count=20, db="laptop.db")
    >>> [each.codes for each in campaign.merge("laptop.db", db="all.db")]
    [1]
    >>> [each.codes for each in campaign.merge("laptop.db", db="all.db")]
    [0]
    """
    locations = [sources] if isinstance(sources, str | PathLike) else list(sources)
    _check_locations(locations, db)
    new_names = {old: checked_name(new) for old, new in (rename or {}).items()}
    with Spool() as spool:
        found = [each for location in locations for each in read_source(location, spool, progress)]
        return _store(_with_names(found, new_names), db)


def _check_locations(sources: Sequence[str | PathLike[str]], db: str | PathLike[str] | None) -> None:
    """Raises InputError if there is no source, or if one of them is the target `db`."""
    if not sources:
        raise InputError("there is nothing to merge; give at least one source")
    target = Location.parse(db)
    for source in map(Location.parse, sources):
        paths = {os.path.realpath(each.path) if each.path else each.url for each in (source, target)}
        if len(paths) == 1:
            raise InputError(f"the source {source} is also the target; name another target with --db")


def _with_names(found: list[SourceCampaign], rename: dict[str, str]) -> list[tuple[SourceCampaign, str]]:
    """Returns each campaign with the name that it should have in the target."""
    known = dict.fromkeys(each.copy.state.name for each in found if each.copy.state.name != NAMELESS)
    for old in rename:
        if old not in known:
            fix = f"choose from {', '.join(map(repr, known))}" if known else "leave out --rename"
            raise InputError(f"no source has a campaign named {old!r} to rename; {fix}")
    return [(each, rename.get(each.copy.state.name, each.copy.state.name)) for each in found]


def _store(named: list[tuple[SourceCampaign, str]], db: str | PathLike[str] | None) -> list[MergedCampaign]:
    """Writes the campaigns to the target `db` in one transaction, and returns what was done with each.

    `named` pairs each campaign with the name that it should have there. The target is created if it is new.
    """
    names = {name for _, name in named}
    uids = {each.copy.uid for each, _ in named if each.copy.uid}
    results: list[MergedCampaign] = []

    def choose(stored: list[CampaignCopy]) -> list[Transfer]:
        combination = Combination(stored)
        for each, name in named:
            combination.add(each, name)
        results[:] = combination.results
        return combination.transfers

    # A trial finds a clash of names before the target is created or migrated.
    stored = []
    with suppress(NoDatabaseError), open_database(db) as target:
        stored = related_copies(target, names, uids)
    choose(stored)
    with open_database(db, create=True) as target:
        transfer(target, names, uids, choose, holder_has_died)
    return results

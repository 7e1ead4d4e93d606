"""Runs a campaign from its file, or continues one from the database."""

from os import PathLike
from typing import Unpack

from campaign.errors import InputError
from campaign.running.session import LaunchResult, run
from campaign.running.settings import Duration, LaunchOptions, settings_from
from campaign.running.status import status, stored_state
from campaign.spec.campaign_file import load
from storage.database import open_database


def launch(
    file: str | PathLike[str],
    db: str | PathLike[str] | None = None,
    address: str | None = None,
    workers: int | None = None,
    time: Duration | None = None,
    **options: Unpack[LaunchOptions],
) -> LaunchResult:
    """Does the work in a campaign file that the database does not hold yet.

    Without `address` it starts Ray on this machine. `time` replaces every `time_per_instance`. Ctrl-C and
    SIGTERM save the running slices and then raise KeyboardInterrupt.
    """
    settings = settings_from(db, address, workers, time, options)
    spec = load(file)
    return run(spec.name, spec, settings)


def resume(
    name: str | None = None,
    db: str | PathLike[str] | None = None,
    address: str | None = None,
    workers: int | None = None,
    time: Duration | None = None,
    **options: Unpack[LaunchOptions],
) -> LaunchResult:
    """Like `launch`, with the campaign as it was last launched. Without `name`, the only unfinished one."""
    settings = settings_from(db, address, workers, time, options)
    if name is None:
        name = _only_campaign(db)
    with open_database(db) as database:
        stored_state(database, name)
    return run(name, None, settings)


def _only_campaign(db: str | PathLike[str] | None) -> str:
    campaigns = status(db=db)
    if not campaigns:
        raise InputError("the database has no campaign to resume; start one with `campaign launch FILE`")
    unfinished = [
        each for each in campaigns if each.running or each.pending or each.derivations or each.errors
    ]
    names = [each.name for each in unfinished or campaigns]
    if len(names) > 1:
        raise InputError(f"name the campaign to resume: {', '.join(map(repr, names))}")
    return names[0]

"""Asks a running launch to end. The request goes through the database, so any machine can make it."""

import time
from os import PathLike

from campaign.errors import InputError
from campaign.running.status import CampaignStatus, live_lease, stored_status
from storage.codes import campaign_names, unknown_campaign
from storage.database import Database, open_database
from storage.leases import LEASE_SECONDS, request_stop

# Long enough for a large cluster to save, and for the lease of a driver that has died elsewhere to expire.
_WAIT_SECONDS = 2 * LEASE_SECONDS
# A launch ends within seconds, so this adds little to the wait.
_POLL_SECONDS = 0.2


def stop(
    name: str | None = None, db: str | PathLike[str] | None = None, wait: bool = True
) -> CampaignStatus | None:
    """Asks a campaign's launch to save its running slices and end.

    The request holds for that launch alone, so `resume` continues the campaign as usual.

    Parameters
    ----------
    name : str, optional
        The campaign. Default: the only one that is running.
    db : str or path, optional
        An SQLite file or a database URL. Default: `CAMPAIGN_DB`, then `campaign.db`.
    wait : bool
        Wait until the launch has ended, for up to a minute.

    Returns
    -------
    CampaignStatus or None
        The campaign's status, whose `driver` is None if the launch has ended. The result itself is None if
        there was no launch to stop.

    Raises
    ------
    InputError
        If there is no `name`, and several campaigns are running.
    StorageError
        If the database is missing or cannot be written, or has no campaign of that name.

    Examples
    --------
    >>> import campaign, pathlib
    >>> _ = pathlib.Path("tiny.yaml").write_text("{time_per_instance: 1m, instances: [{n: 4, d: 4}]}")
    >>> _ = campaign.launch("tiny.yaml", from_catalogue=True, quiet=True)
    >>> campaign.stop("tiny") is None  # That launch has already ended.
    True
    """
    with open_database(db) as database:
        name = _running_campaign(database, name)
        if name is None or (asked := request_stop(database, name)) is None:
            return None
        give_up_at = time.monotonic() + _WAIT_SECONDS
        while wait and time.monotonic() < give_up_at:
            held = live_lease(database, name)
            if held is None or held.lease.token != asked.lease.token:
                break
            time.sleep(_POLL_SECONDS)
        return stored_status(database, name)


def _running_campaign(db: Database, name: str | None) -> str | None:
    """Returns the name of the campaign to stop, or None if it is not running.

    Without a `name`, that is the only running one, and InputError is raised if there are several. Raises
    StorageError for an unknown name.
    """
    known = campaign_names(db)
    if name is not None and name not in known:
        raise unknown_campaign(name, known)
    running = [each for each in known if name in (None, each) and live_lease(db, each)]
    if len(running) > 1:
        raise InputError(f"name the campaign to stop: {', '.join(map(repr, running))}")
    return running[0] if running else None

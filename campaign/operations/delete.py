"""`delete`: removes a campaign from its database, or only its checkpoints."""

from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike

from campaign.running.lease_holder import holder_has_died
from campaign.running.status import stored_state
from storage.database import open_database
from storage.leases import active_lease, running_error
from storage.removal import remove_campaign, remove_checkpoints
from storage.state import BRANCHES, CampaignState


@dataclass(frozen=True)
class Deletion:
    """What `delete` has removed, or is about to.

    Attributes
    ----------
    name
        The campaign's name.
    jobs, cpu_seconds
        Its jobs, and the search time that they have had.
    checkpoints
        How many of them had a checkpoint.
    codes_kept
        How many of its codes are the database's best, and now belong to no campaign. It is 0 beforehand, and
        if only checkpoints are removed.
    """

    name: str
    jobs: int
    cpu_seconds: float
    checkpoints: int
    codes_kept: int = 0


def delete(
    name: str,
    db: str | PathLike[str] | None = None,
    checkpoints: bool = False,
    confirm: Callable[[Deletion], bool] | None = None,
) -> Deletion | None:
    """Removes a campaign with its jobs, traces, checkpoints and codes, except the database's best codes.

    Parameters
    ----------
    name
        The campaign's name.
    db
        An SQLite file or a Postgres URL. By default it is `CAMPAIGN_DB`, then `campaign.db`.
    checkpoints
        Whether to remove only the checkpoints, which take most of the space. A job that is then given more
        time goes on from a stored code, and is no longer an independent run.
    confirm
        Is shown what is at stake first, and nothing is removed unless it returns True. Without it, nobody is
        asked.

    Returns
    -------
    Deletion or None
        What was removed, or None if `confirm` declined.

    Raises
    ------
    StorageError
        If there is no such database or campaign, or the campaign is running.

    Examples
    --------
    >>> import campaign
    >>> _ = campaign.solve(8, 4, count=20, db="codes.db")
    >>> campaign.delete("trial", db="codes.db")
    Traceback (most recent call last):
    storage.errors.StorageError: the database has no campaign named 'trial'; start one with ...
    """
    with open_database(db) as database:
        state = stored_state(database, name)
        if (held := active_lease(database, state.name)) and not holder_has_died(held):
            raise running_error(state.name)
        if confirm and not confirm(_deletion(state)):
            return None
        if checkpoints:
            remove_checkpoints(database, state.name, holder_has_died)
            kept = 0
        else:
            kept = remove_campaign(database, state.name, holder_has_died)
        database.shrink()
    return _deletion(state, kept)


def _deletion(state: CampaignState, codes_kept: int = 0) -> Deletion:
    """Returns the counts of what the campaign holds. The record of branches is not counted as a job."""
    return Deletion(
        state.name,
        jobs=sum(job.repeat != BRANCHES for job in state.jobs),
        cpu_seconds=sum(job.cpu_seconds for job in state.jobs),
        checkpoints=sum(job.has_checkpoint for job in state.jobs),
        codes_kept=codes_kept,
    )

"""The progress of stored campaigns. It only reads, so it is safe beside a launch."""

import time
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from os import PathLike

from campaign.running.lease_holder import RunTerms, describe_holder, holder_has_died, terms_of
from campaign.scheduling.job_counts import count_jobs
from campaign.scheduling.scheduler import Scheduler
from storage.codes import campaign_names, storable, unknown_campaign
from storage.database import Database, open_database
from storage.leases import RENEWAL_SECONDS, ActiveLease, active_lease
from storage.state import BadNode, CampaignState, load_state

# A driver stores its counts about this often, so to look more often would show nothing new.
_WATCH_SECONDS = RENEWAL_SECONDS
# A large campaign is slow to read, so the looks are spaced to take at most this share of the time.
_READING_SHARE = 0.1


@dataclass(frozen=True)
class CampaignStatus:
    """How far a campaign has come. It is one item of `campaign status --format json`.

    Attributes
    ----------
    name : str
        The campaign.
    done, running, pending, failed : int
        Counts of jobs. A job is one solver with one seed on one instance.
    cpu_seconds : float
        The search time that the campaign has used.
    derivations : int
        How many codes have yet to be offered to neighbouring instances.
    errors : tuple of str
        Why each failed job or derivation failed.
    driver : str or None
        The process that is running the campaign, or None if it is not running.
    bad_nodes : tuple
        The `name` and `error` of each node that the latest launch has set aside.
    share_used : float
        The share of its search time that the campaign has used, from 0 to 1. During a launch with a wall
        time, it is the share of that time.
    workers : int or None
        The workers of the running launch. On a cluster, these are the busy ones. None if there are none.
    cpu_seconds_left : float
        The search time that is left. During a launch with a wall time, it is what `workers` can still use.
    wall_seconds_left : float or None
        About how long the running launch will go on. None if there is none, or it has no workers yet and
        no wall time.

    Examples
    --------
    >>> import campaign, pathlib
    >>> _ = pathlib.Path("tiny.yaml").write_text("{time_per_instance: 1m, instances: [{n: 4, d: 4}]}")
    >>> _ = campaign.launch("tiny.yaml", from_catalogue=True, quiet=True)
    >>> (tiny,) = campaign.status()
    >>> tiny.share_used, tiny.cpu_seconds_left, tiny.driver
    (1.0, 0.0, None)
    """

    name: str
    done: int
    running: int
    pending: int
    failed: int
    cpu_seconds: float
    derivations: int
    errors: tuple[str, ...]
    driver: str | None
    _: KW_ONLY
    bad_nodes: tuple[BadNode, ...] = ()
    share_used: float = 0.0
    workers: int | None = None
    cpu_seconds_left: float = 0.0
    wall_seconds_left: float | None = None


def status(name: str | None = None, db: str | PathLike[str] | None = None) -> list[CampaignStatus]:
    """Returns the progress of one campaign, or of all. It only reads, so it is safe during a launch.

    Parameters
    ----------
    name : str, optional
        The campaign. Default: all of them.
    db : str or path, optional
        An SQLite file or a database URL. Default: `CAMPAIGN_DB`, then `campaign.db`.

    Returns
    -------
    list of CampaignStatus
        One for each campaign, from the oldest. It is empty if the database holds none.

    Raises
    ------
    StorageError
        If the database is missing or cannot be read, or has no campaign of that name.

    Examples
    --------
    >>> import campaign, pathlib
    >>> _ = pathlib.Path("tiny.yaml").write_text("{time_per_instance: 1m, instances: [{n: 4, d: 4}]}")
    >>> _ = campaign.launch("tiny.yaml", db="lab.db", from_catalogue=True, quiet=True)
    >>> [(each.name, each.done, each.pending) for each in campaign.status(db="lab.db")]
    [('tiny', 1, 0)]
    """
    with open_database(db) as database:
        return _statuses(database, name)


def watch(name: str | None = None, db: str | PathLike[str] | None = None) -> Iterator[list[CampaignStatus]]:
    """Yields what `status` returns, every few seconds, until none of those campaigns is running."""
    with open_database(db) as database:
        while True:
            start = time.monotonic()
            campaigns = _statuses(database, name)
            reading_seconds = time.monotonic() - start
            yield campaigns
            if not any(each.driver for each in campaigns):
                return
            time.sleep(max(_WATCH_SECONDS, reading_seconds / _READING_SHARE))


def _statuses(db: Database, name: str | None) -> list[CampaignStatus]:
    """Returns the status of the campaign `name` in a list, or of every campaign if that is None."""
    return [stored_status(db, each) for each in (campaign_names(db) if name is None else [name])]


def stored_status(db: Database, name: str) -> CampaignStatus:
    """Returns the status of one campaign, or raises StorageError if there is no such campaign."""
    # The lease is read first. If it has been given back, the state that is read after it is final.
    held = live_lease(db, storable(name))
    wall_time = terms_of(held).wall_time if held else None
    return status_of(Scheduler(stored_state(db, name), wall_time=wall_time), held)


def live_lease(db: Database, name: str) -> ActiveLease | None:
    """Returns the campaign's lease, unless it has expired or its holder is known to be dead."""
    held = active_lease(db, name)
    return held if held and not holder_has_died(held) else None


def stored_state(db: Database, name: str) -> CampaignState:
    """Returns the campaign's stored state. Raises StorageError if there is no such campaign."""
    state = load_state(db, storable(name))
    if state is None:
        raise unknown_campaign(name, campaign_names(db))
    return state


def status_of(scheduler: Scheduler, held: ActiveLease | None = None) -> CampaignStatus:
    """Returns the status of the scheduler's campaign.

    `held` is the lease of its live driver, which counts the running slices. It is None if there is none.
    """
    counts = count_jobs(scheduler)
    terms = terms_of(held) if held else RunTerms()
    workers = (terms.workers or held.running or None) if held else None
    if terms.wall_time and (wall_left := terms.seconds_left) is not None:
        share, cpu_left = 1 - wall_left / terms.wall_time, wall_left * usable_workers(scheduler, workers or 0)
    else:
        # Time that went to instances which the plan has since dropped is no part of its progress.
        spent, cpu_left = sum(account.spent for account in scheduler.budgets.accounts), counts.seconds_left
        share = spent / (spent + cpu_left) if cpu_left else 1.0
        wall_left = counts.wall_seconds(workers) if workers else None
    running = min(held.running, counts.unfinished) if held else 0
    return CampaignStatus(
        name=scheduler.state.name,
        done=counts.done,
        running=running,
        pending=counts.unfinished - running,
        failed=counts.failed,
        cpu_seconds=counts.cpu_seconds,
        derivations=len(scheduler.derivations),
        errors=counts.errors,
        driver=describe_holder(held) if held else None,
        bad_nodes=scheduler.state.bad_nodes,
        share_used=share,
        workers=workers,
        cpu_seconds_left=cpu_left,
        wall_seconds_left=wall_left,
    )


def usable_workers(scheduler: Scheduler, workers: int) -> float:
    """Returns how many of the workers the campaign's open instances can keep busy."""
    budgets = scheduler.budgets
    return min(workers, sum(budgets.most_workers(each) for each in budgets.accounts if not each.closed))

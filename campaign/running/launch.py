"""Runs a campaign from its file, or continues one from the database."""

from dataclasses import replace
from os import PathLike
from typing import Unpack

from campaign.errors import InputError
from campaign.running.dry_run import dry_run
from campaign.running.report.live_report import check_report_path
from campaign.running.result import LaunchResult
from campaign.running.session import run
from campaign.running.settings import Duration, LaunchOptions, settings_from, with_name_and_seed
from campaign.running.status import status, stored_state
from campaign.spec.campaign_file import load
from storage.database import open_database


def launch(
    file: str | PathLike[str],
    db: str | PathLike[str] | None = None,
    address: str | None = None,
    workers: int | None = None,
    time: Duration | None = None,
    *,
    name: str | None = None,
    seed: int | None = None,
    **options: Unpack[LaunchOptions],
) -> LaunchResult:
    """Does the work in a campaign file that the database does not hold yet.

    Progress goes to standard error. A launch that was interrupted continues when it is called again.

    Parameters
    ----------
    file : str or path
        The campaign file.
    db : str or path, optional
        An SQLite file or a database URL. Default: `CAMPAIGN_DB`, then `campaign.db`.
    address : str, optional
        A running Ray cluster, as "HOST:PORT". Default: `RAY_ADDRESS`, and then a Ray of its own on this
        machine.
    workers : int, optional
        How many slices run at once. Default: one for each core.
    time : float or str, optional
        The search time of every instance, in place of the file's. It includes the time already used.
        Like all durations, it is a number of seconds or text such as "5m".
    name : str, optional
        The campaign's name, in place of the file's.
    seed : int, optional
        The campaign's seed, in place of the file's.
    **options
        Any of the keyword arguments below.
    wall_time : float or str, optional
        Search on all workers until this much time has passed on the clock, start-up included. The file's
        budgets then give only the proportions. It cannot be combined with `time`.
    started : float
        The reading of `time.monotonic()` from which `wall_time` counts. Default: the time of this call.
    from_catalogue, from_database : bool
        Start each instance from the shipped code, or from the best one that others have stored in the
        database. With both, the larger is taken.
    report : str or path, optional
        Keep a web page here up to date, with the tables so far, progress, nodes and the latest finds.
    retry_failed : bool
        Run the failed jobs again.
    dry_run : bool
        Return the number of jobs and the expected time, and change nothing.
    quiet : bool
        Print nothing.
    slice_time : float or str, optional
        The longest search between two checkpoints. Default: 30 seconds, and more on a very large cluster.
    stall_timeout : float or str
        How long a slice may be stuck before it is cancelled. Default: 2 minutes.
    db_timeout : float or str
        How long to wait for a database that has gone away. Default: 5 minutes.

    Returns
    -------
    LaunchResult
        The campaign's status at the end. Jobs that have failed raise nothing, so look at its `errors`.

    Raises
    ------
    InputError
        If the file or an option cannot be used, or the cluster cannot be reached or is lost.
    RequestError
        If a solver cannot serve one of its instances.
    StorageError
        If the database cannot be used, or another launch is running the campaign.
    InvalidCodeError, FormatError
        If a code to start from fails the verifier, or is damaged. Both are in `solvers.codes.errors`.
    KeyboardInterrupt
        After Ctrl-C, SIGTERM or SIGHUP, once the running slices are saved.

    Examples
    --------
    The shipped code for this instance is optimal, so the launch has nothing left to search for.

    >>> import campaign, pathlib
    >>> _ = pathlib.Path("tiny.yaml").write_text("{time_per_instance: 1m, instances: [{n: 4, d: 4}]}")
    >>> result = campaign.launch("tiny.yaml", name="first", from_catalogue=True, quiet=True)
    >>> result.name, result.done, result.pending
    ('first', 1, 0)
    """
    settings = replace(settings_from(db, address, workers, time, options), seed=seed)
    check_report_path(settings, file)
    spec = with_name_and_seed(load(file), name, seed)
    return (dry_run if settings.dry_run else run)(spec.name, spec, settings)


def resume(
    name: str | None = None,
    db: str | PathLike[str] | None = None,
    address: str | None = None,
    workers: int | None = None,
    time: Duration | None = None,
    **options: Unpack[LaunchOptions],
) -> LaunchResult:
    """Continues a campaign from the database alone, with the plan that it was last launched with.

    Parameters
    ----------
    name : str, optional
        The campaign. Default: the only unfinished one, or else the only one.
    db : str or path, optional
        An SQLite file or a database URL. Default: `CAMPAIGN_DB`, then `campaign.db`.
    address : str, optional
        A running Ray cluster, as "HOST:PORT". Default: `RAY_ADDRESS`, and then a Ray of its own on this
        machine.
    workers : int, optional
        How many slices run at once. Default: one for each core.
    time : float or str, optional
        A new search time for every instance, in seconds or as text such as "5m". It includes the time
        already used.
    **options
        The further keyword arguments of `launch`, such as `wall_time`, `from_database` and `report`.

    Returns
    -------
    LaunchResult
        The campaign's status at the end. Jobs that have failed raise nothing, so look at its `errors`.

    Raises
    ------
    InputError
        If there is no `name` and not exactly one campaign to choose, and in the cases of `launch`.
    StorageError
        If the database is missing or has no such campaign, and in the cases of `launch`.
    RequestError, InvalidCodeError, FormatError, KeyboardInterrupt
        As in `launch`.

    Examples
    --------
    >>> import campaign, pathlib
    >>> _ = pathlib.Path("tiny.yaml").write_text("{time_per_instance: 1m, instances: [{n: 4, d: 4}]}")
    >>> _ = campaign.launch("tiny.yaml", from_catalogue=True, quiet=True)
    >>> result = campaign.resume(time="1h", quiet=True)
    >>> result.name, result.pending
    ('tiny', 0)
    """
    settings = settings_from(db, address, workers, time, options)
    check_report_path(settings)
    if name is None:
        name = _only_campaign(db)
    with open_database(db) as database:
        stored_state(database, name)
    return (dry_run if settings.dry_run else run)(name, None, settings)


def _only_campaign(db: str | PathLike[str] | None) -> str:
    """Returns the name of the only unfinished campaign, or if all are finished, of the only campaign.

    Raises InputError if there is none, or more than one to choose from.
    """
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

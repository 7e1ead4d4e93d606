"""One driver's time with a campaign: the cluster, the lease, the plan, the run and the last word."""

import shlex
from contextlib import ExitStack, suppress
from dataclasses import dataclass

from campaign.cluster.connection import ClusterLostError, existing_cluster
from campaign.cluster.embedded import embedded_ray, local_cores
from campaign.running.catalogue_starts import better_in_catalogue, copy_starts
from campaign.running.driver import Driver
from campaign.running.holders import holding
from campaign.running.interruption import Interruption
from campaign.running.progress import Progress
from campaign.running.settings import Settings
from campaign.running.status import CampaignStatus, status_of
from campaign.scheduling.plan import forgive_failures, revise, spec_of
from campaign.scheduling.scheduler import Scheduler
from campaign.scheduling.tally import tally
from campaign.spec.campaign_file import CampaignSpec
from campaign.text.durations import format_duration
from storage.codes import CATALOGUE, StoredCode
from storage.database import Database, open_database
from storage.errors import NoDatabaseError, UnavailableError
from storage.journal import Journal
from storage.location import Location
from storage.state import CampaignState, load_state

_ERRORS_SHOWN = 10
_QUIET_WAIT_SECONDS = 2.0
_STOPPING_SECONDS = 3.0


@dataclass(frozen=True)
class LaunchResult(CampaignStatus):
    """The status at the end. After a dry run, also the search that is left and how long `workers` need."""

    workers: int
    cpu_seconds_left: float
    wall_seconds_left: float


def run(name: str, spec: CampaignSpec | None, settings: Settings) -> LaunchResult:
    """Runs the campaign that `spec` describes, or else the stored one."""
    if settings.dry_run:
        stored = None
        with suppress(NoDatabaseError), open_database(settings.db) as db:
            stored = load_state(db, name)
        return _result(Scheduler(_plan(stored, spec, settings)[0]), settings)
    with Interruption() as interruption, Progress(settings.quiet) as progress:
        session = _Session(name, settings, progress, interruption)
        try:
            return session.run(spec)
        except KeyboardInterrupt:
            progress.say(f"interrupted; {session.how_to_continue()}")
            raise
        except (UnavailableError, ClusterLostError) as error:
            raise type(error)(f"{error}\nNo stored code is lost; {session.how_to_continue()}") from None


class _Session:
    def __init__(self, name: str, settings: Settings, progress: Progress, interruption: Interruption) -> None:
        self._name = name
        self._settings = settings
        self._progress = progress
        self._interruption = interruption
        self._location = Location.parse(settings.db)
        self._plan_is_stored = False
        self._waited = 0.0

    def run(self, spec: CampaignSpec | None) -> LaunchResult:
        settings, pause = self._settings, self._interruption.pause
        with ExitStack() as stack:
            # The cluster comes first, so that a wrong address creates no database.
            if settings.address:
                stack.enter_context(existing_cluster(settings.address, pause))
            db = stack.enter_context(open_database(settings.db, create=True, keep_trying=self._keep_trying))
            lease = stack.enter_context(holding(db, self._name, self._progress.say, pause))
            state, starts = _plan(load_state(db, self._name), spec, settings)
            journal = Journal(db, lease, state)
            self._plan_is_stored = True
            if starts:
                self._progress.say(f"copying {len(starts):,} code(s) from the catalogue")
                copy_starts(starts, journal, pause)
            scheduler = Scheduler(state, settings.slice_time)
            if idle := scheduler.finished:
                journal.commit(scheduler.take_changes(), running=0)
            else:
                self._search(scheduler, journal, db)
        result = _result(scheduler, settings)
        self._sum_up(result, idle)
        return result

    def how_to_continue(self) -> str:
        if not self._plan_is_stored:
            return "run the same command again to continue"
        return f"to continue, run the same command again or: {self._resume_command()}"

    def _search(self, scheduler: Scheduler, journal: Journal, db: Database) -> None:
        settings, counts = self._settings, tally(scheduler)
        self._progress.say(
            f"{self._name}: {counts.unfinished:,} of {counts.jobs:,} jobs to run, "
            f"{format_duration(counts.seconds_left)} of search, stored in {db}"
        )
        driver = Driver(scheduler, journal, self._progress, self._interruption)
        with ExitStack() as stack:
            if not settings.address:
                stack.enter_context(embedded_ray(settings.workers or local_cores(), driver.pause))
            # These import Ray, which by now has its settings.
            from campaign.cluster.nodes import Nodes
            from campaign.cluster.ray_pool import RayPool

            solvers = {name for entry in scheduler.state.entries.values() for name in entry.solvers}
            nodes = Nodes(solvers, settings.workers, embedded=not settings.address, say=self._progress.say)
            driver.run(stack.enter_context(RayPool(nodes, settings.stall_timeout)))

    def _keep_trying(self, waited: float, cause: str) -> bool:
        if self._interruption.seconds > _STOPPING_SECONDS:
            raise KeyboardInterrupt
        if self._waited < _QUIET_WAIT_SECONDS <= waited:
            limit = format_duration(self._settings.db_timeout)
            self._progress.say(
                f"the database is unavailable ({cause}); holding results and trying for {limit}"
            )
        self._waited = waited
        return waited < self._settings.db_timeout

    def _sum_up(self, result: LaunchResult, idle: bool) -> None:
        say = self._progress.say
        failed = f", {result.failed:,} failed" if result.failed else ""
        summary = f"{result.done:,} jobs done{failed}, {format_duration(result.cpu_seconds)} of search"
        say(f"{self._name}: nothing to do; {summary}" if idle else f"{self._name}: {summary}")
        for error in result.errors[:_ERRORS_SHOWN]:
            say(f"failed: {error}")
        if result.errors:
            say(f"`campaign status` lists the errors; to try again: {self._resume_command()} --retry-failed")

    def _resume_command(self) -> str:
        words = ["campaign", "resume", self._name]
        words += [] if self._settings.db is None else ["--db", str(self._location)]
        words += ["--address", self._settings.address] if self._settings.address else []
        return shlex.join(words)


def _plan(
    stored: CampaignState | None, spec: CampaignSpec | None, settings: Settings
) -> tuple[CampaignState, list[StoredCode]]:
    """The state to run, which counts on the catalogue's codes that come with it being stored."""
    if spec is None:
        assert stored is not None
        spec = spec_of(stored)
    state = revise(stored, spec, settings.time)
    if settings.retry_failed:
        forgive_failures(state)
    starts = better_in_catalogue(state) if settings.from_catalogue else []
    for start in starts:
        state.sizes[start.instance][CATALOGUE] = start.size
    return state, starts


def _result(scheduler: Scheduler, settings: Settings) -> LaunchResult:
    counts, workers = tally(scheduler), settings.workers or local_cores()
    return LaunchResult(
        **vars(status_of(scheduler)),
        workers=workers,
        cpu_seconds_left=counts.seconds_left,
        wall_seconds_left=counts.wall_seconds(workers),
    )

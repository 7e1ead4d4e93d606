"""One run of a driver: connect, take the lease, store the plan, search, and report the result."""

import math
import time
from collections import Counter
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial

from campaign.cluster.connection import ClusterLostError, existing_cluster
from campaign.cluster.embedded import embedded_ray, local_cores
from campaign.cluster.submitted_job import check_lasting
from campaign.running.closing import closing_lines
from campaign.running.driver import Driver
from campaign.running.failover import FailoverPool
from campaign.running.interruption import Interruption
from campaign.running.lease_holder import RunTerms, hold_lease
from campaign.running.next_steps import NextSteps
from campaign.running.node_roster import EveryNodeBadError
from campaign.running.planning import prepare
from campaign.running.progress import ProgressDisplay
from campaign.running.report.live_report import LiveReport
from campaign.running.result import LaunchResult, result_of
from campaign.running.settings import LaunchSettings
from campaign.running.starts import Start, copy_starts
from campaign.scheduling.job_counts import count_jobs
from campaign.scheduling.scheduler import Scheduler
from campaign.spec.campaign_file import CampaignSpec
from campaign.text.durations import format_duration
from solvers.interface import registry
from storage.campaign_store import CampaignStore, Changes
from storage.database import Database, open_database
from storage.errors import UnavailableError
from storage.leases import RENEWAL_SECONDS
from storage.location import Location
from storage.state import CampaignState

# Shorter waits for the database are routine, and are not reported.
_QUIET_WAIT_SECONDS = 2.0
# After Ctrl-C, an unavailable database is tried only this long, so that stopping stays quick.
_STOPPING_SECONDS = 3.0


def run(name: str, spec: CampaignSpec | None, settings: LaunchSettings) -> LaunchResult:
    """Runs the campaign that `spec` describes, or the stored campaign `name` if `spec` is None.

    Returns its status at the end. After an interruption, or the loss of the database, the cluster or every
    node, it raises, and the user is told how to continue.
    """
    with Interruption() as interruption, ProgressDisplay(settings.quiet, settings.wall_time) as progress:
        session = _Session(name, settings, progress, interruption)
        try:
            return session.run(spec)
        except KeyboardInterrupt:
            progress.say(f"interrupted; {session.how_to_continue()}")
            raise
        except (UnavailableError, ClusterLostError, EveryNodeBadError) as error:
            raise type(error)(f"{error}\nNo stored code is lost; {session.how_to_continue()}") from None


class _EndedInStartUpError(Exception):
    """The launch had to end before its search could begin."""


class _Session:
    """Takes one launch through its stages, and holds what they share."""

    def __init__(
        self, name: str, settings: LaunchSettings, progress: ProgressDisplay, interruption: Interruption
    ) -> None:
        self._name = name
        self._settings = settings
        self._progress = progress
        self._interruption = interruption
        self._next_steps = NextSteps(name, settings)
        self._report = LiveReport(name, settings, progress.say)
        self._plan_is_stored = False
        self._waited = 0.0
        self._renewed_at = time.monotonic()
        self._deadline = settings.started + (settings.wall_time or math.inf)
        self._terms = RunTerms(
            workers=None if settings.address else settings.workers or local_cores(),
            wall_time=settings.wall_time,
            ends_at=settings.wall_time and time.time() + self._deadline - time.monotonic(),
        )

    def run(self, spec: CampaignSpec | None) -> LaunchResult:
        """Takes the lease, stores the plan, searches, prints the closing lines and returns the result."""
        settings, say, pause = self._settings, self._progress.say, self._interruption.pause
        idle = False
        check_lasting(Location.parse(settings.db).path)
        # The report ends last, so that its last page shows the campaign without its driver.
        with self._report, ExitStack() as stack:
            # The cluster comes first, so that a wrong address creates no database.
            if settings.address:
                stack.enter_context(existing_cluster(settings.address, pause))
            db = stack.enter_context(open_database(settings.db, create=True, keep_trying=self._keep_trying))
            lease = stack.enter_context(hold_lease(db, self._name, say, pause, self._terms))
            state, starts, notes = prepare(db, self._name, spec, settings)
            store = CampaignStore(db, lease, state)
            self._plan_is_stored = True
            for note in notes:
                say(f"note: {note}")
            self._report.start()
            steps_before = _steps(state)
            with suppress(_EndedInStartUpError):
                self._copy(starts, state, store)
                scheduler = Scheduler(state, settings.slice_time, settings.wall_time)
                store.commit(scheduler.take_changes(), running=0)
                if not (idle := scheduler.finished):
                    self._search(scheduler, store, db)
        if time.monotonic() >= self._deadline and not idle and _steps(state) == steps_before:
            say("the wall time was over before the search could begin; give a longer one")
        # The status is that of the stored campaign, whose budgets count again once the wall time is over.
        result = replace(result_of(Scheduler(state), settings), stopped=store.stop_asked)
        for line in closing_lines(state, result, idle, self._next_steps):
            say(line)
        return result

    def how_to_continue(self) -> str:
        """Returns the advice on how to go on, if the launch were to end now."""
        return self._next_steps.to_continue(self._plan_is_stored)

    def _copy(self, starts: list[Start], state: CampaignState, store: CampaignStore) -> None:
        """Copies the codes to start from into the campaign, and tells the user how many there are."""
        for place, count in Counter(start.source.slot for start in starts).items():
            self._progress.say(f"copying {count:,} code(s) from the {place}")
        copy_starts(starts, state, store, partial(self._pause_in_start_up, store))

    def _search(self, scheduler: Scheduler, store: CampaignStore, db: Database) -> None:
        """Starts the embedded Ray if there is no cluster, and runs the driver's loop until it ends."""
        settings, counts = self._settings, count_jobs(scheduler)
        if settings.wall_time:
            span = f"{format_duration(settings.wall_time)} on the clock"
        else:
            span = f"{format_duration(counts.seconds_left)} of search"
        self._progress.say(
            f"{self._name}: {counts.unfinished:,} of {counts.jobs:,} jobs to run, {span}, stored in {db}"
        )
        driver = Driver(scheduler, store, self._progress, self._interruption, self._deadline)
        with ExitStack() as stack:
            if not settings.address:
                pause = partial(self._pause_in_start_up, store)
                stack.enter_context(embedded_ray(settings.workers or local_cores(), pause))
            # These import Ray, which by now has its settings.
            from campaign.cluster.autoscaling import CoreRequest
            from campaign.cluster.nodes import Nodes
            from campaign.cluster.ray_pool import RayPool

            say, state = self._progress.say, scheduler.state
            nodes = Nodes(_solvers_to_compile(state), embedded=not settings.address, say=say)
            request = CoreRequest(settings.workers, say) if settings.address and settings.workers else None
            cluster = stack.enter_context(RayPool(nodes, settings.stall_timeout, request))
            pool = FailoverPool(cluster, state, settings.workers, say)
            driver.run(pool, each_turn=partial(self._report.attend, cluster.nodes))

    def _pause_in_start_up(self, store: CampaignStore, seconds: float) -> None:
        """Sleeps for `seconds` and renews the lease if that is due. It serves until the driver's loop runs.

        Raises KeyboardInterrupt after a signal, and _EndedInStartUpError after `campaign stop` or at the end
        of the wall time.
        """
        self._interruption.pause(seconds)
        if time.monotonic() - self._renewed_at > RENEWAL_SECONDS:
            store.commit(Changes(), running=0)
            self._renewed_at = time.monotonic()
        if store.stop_asked or time.monotonic() >= self._deadline:
            raise _EndedInStartUpError

    def _keep_trying(self, waited: float, cause: str) -> bool:
        """Returns whether to try the database again, after `waited` seconds of a fault with this `cause`.

        This is the database's `RetryPolicy` during a launch. It allows `db_timeout` seconds, and tells the
        user once of a longer wait. A few seconds after Ctrl-C it raises KeyboardInterrupt.
        """
        if self._interruption.seconds > _STOPPING_SECONDS:
            raise KeyboardInterrupt
        if self._waited < _QUIET_WAIT_SECONDS <= waited:
            limit = format_duration(self._settings.db_timeout)
            self._progress.say(
                f"the database is unavailable ({cause}); holding results and trying for {limit}"
            )
        self._waited = waited
        return waited < self._settings.db_timeout


def _steps(state: CampaignState) -> int:
    return sum(job.steps for job in state.jobs)


def _solvers_to_compile(state: CampaignState) -> set[str]:
    """Returns the names of the solvers whose kernels the plan may use, with the members of `auto`."""
    entries = state.entries.values()
    return {
        part for each in entries for name in each.solver_names for part in registry.parts(name, each.instance)
    }

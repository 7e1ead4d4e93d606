"""The loop that feeds workers and stores their results. It is the campaign's only writer."""

import time
from typing import Protocol

from campaign.running.interruption import Interruption
from campaign.running.progress import ProgressDisplay
from campaign.scheduling.orders import Order, Outcome, SliceOrder, Task
from campaign.scheduling.scheduler import Scheduler
from storage.campaign_store import CampaignStore
from storage.leases import RENEWAL_SECONDS
from storage.state import BadNode

# The longest wait for a result, and so the longest that Ctrl-C goes unnoticed.
_POLL_SECONDS = 0.2
# After Ctrl-C, how long running slices get to return their checkpoints before the driver stops anyway.
_SAVING_SECONDS = 2.5


class WorkerPool(Protocol):
    """Workers that run tasks. Every task that is submitted gets an outcome."""

    @property
    def workers(self) -> int: ...

    @property
    def bad_nodes(self) -> tuple[BadNode, ...]: ...

    def vacancies(self) -> int:
        """How many more tasks to submit, including a few to queue, so that no worker idles."""

    def running(self) -> list[Order]: ...

    def submit(self, task: Task) -> None: ...

    def collect(self, timeout: float) -> list[tuple[Order, Outcome]]:
        """Waits for one outcome, and returns all that there are."""

    def ask_to_stop(self) -> None:
        """Asks every slice to save its state and return now."""


class Driver:
    """Sends the scheduler's orders to a pool of workers, and commits their outcomes."""

    def __init__(
        self,
        scheduler: Scheduler,
        store: CampaignStore,
        progress: ProgressDisplay,
        interruption: Interruption,
    ) -> None:
        self._scheduler = scheduler
        self._store = store
        self._progress = progress
        self._interruption = interruption
        self._committed_at = time.monotonic()
        self._running = 0

    def pause(self, seconds: float) -> None:
        """Waits for Ray to start, keeping the lease."""
        self._interruption.pause(seconds)
        self._commit(running=0)

    def run(self, pool: WorkerPool) -> None:
        """Runs the campaign to its end, or saves the running slices and raises KeyboardInterrupt."""
        while not self._scheduler.finished:
            if self._interruption.asked:
                self._save_running_slices(pool)
                raise KeyboardInterrupt
            self._dispatch(pool)
            self._collect(pool)
            self._progress.show(self._scheduler, pool.workers, pool.running())
        self._commit(running=0)

    def _dispatch(self, pool: WorkerPool) -> None:
        orders = []
        for _ in range(pool.vacancies()):
            if (order := self._scheduler.next_order(pool.workers)) is None:
                break
            orders.append(order)
        jobs = self._scheduler.state.jobs
        checkpoints, codes = self._store.fetch(
            [
                order.job
                for order in orders
                if isinstance(order, SliceOrder) and jobs[order.job].has_checkpoint
            ],
            {(order.instance, order.slot) for order in orders if order.slot},
        )
        for order in orders:
            code = codes[order.instance, order.slot] if order.slot else None
            pool.submit(
                Task(order, code, checkpoints.get(order.job) if isinstance(order, SliceOrder) else None)
            )

    def _collect(self, pool: WorkerPool) -> None:
        # Results that arrive during a commit share the next one, so batches grow with the load.
        running = sum(isinstance(order, SliceOrder) for order in pool.running())
        for order, outcome in pool.collect(_POLL_SECONDS):
            self._scheduler.record(order, outcome)
            self._progress.note_outcome(order, outcome)
        self._scheduler.record_bad_nodes(pool.bad_nodes)
        self._commit(running)

    def _commit(self, running: int) -> None:
        changes = self._scheduler.take_changes()
        if changes or running != self._running or time.monotonic() - self._committed_at > RENEWAL_SECONDS:
            self._store.commit(changes, running)
            self._committed_at, self._running = time.monotonic(), running
            self._progress.note_codes(changes.codes.values())

    def _save_running_slices(self, pool: WorkerPool) -> None:
        self._progress.say("stopping: saving the running slices")
        pool.ask_to_stop()
        self._collect(pool)
        while self._scheduler.outstanding and self._interruption.seconds < _SAVING_SECONDS:
            self._collect(pool)

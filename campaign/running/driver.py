"""The loop that feeds workers and stores their results. It is the campaign's only writer."""

import math
import time
from collections.abc import Callable
from typing import Protocol

from campaign.running.interruption import Interruption
from campaign.running.progress import ProgressDisplay
from campaign.running.task_inputs import TaskInputs
from campaign.scheduling.idle_cores import unusable_cores, waiting_cores
from campaign.scheduling.orders import Order, Outcome, Task
from campaign.scheduling.scheduler import Scheduler
from storage.campaign_store import CampaignStore
from storage.leases import RENEWAL_SECONDS
from storage.state import BadNode

# The longest wait for a result, and so the longest that Ctrl-C goes unnoticed.
_POLL_SECONDS = 0.2
# After Ctrl-C, the driver stops once no running slice has returned its checkpoint for this long.
_SAVING_SECONDS = 2.5
# The end of the wall time and `campaign stop` are less hurried, so a slice may verify a large code first.
_LAST_SAVING_SECONDS = 15.0
# A slice is not started with less wall time left than this, which is a few steps.
_LEAST_SECONDS_LEFT = 0.1
# Ray takes about a millisecond for a task, so with this many a turn the driver still attends to the rest.
_ORDERS_A_TURN = 500
# Idle cores are looked for this often. Searches that soon let others join are then not worth a message.
_IDLE_CHECK_SECONDS = 10.0


class WorkerPool(Protocol):
    """Workers that run tasks. Every task that is submitted gets an outcome."""

    @property
    def workers(self) -> int:
        """The number of cores that may be given work now."""

    @property
    def bad_nodes(self) -> tuple[BadNode, ...]:
        """The nodes that are set aside, each with its latest error."""

    def vacancies(self) -> int:
        """Returns how many more tasks to submit, including a few to queue, so that no worker idles."""

    def running(self) -> list[Order]:
        """Returns the orders that a worker is running, without those that queue. It passes over all tasks."""

    def submit(self, task: Task) -> None:
        """Accepts a task without waiting for it. A later `collect` returns its outcome."""

    def collect(self, timeout: float) -> list[tuple[Order, Outcome]]:
        """Returns the orders that have ended, with their outcomes, but no more than one commit should take.

        If there are none, it waits up to `timeout` seconds for one.
        """

    def ask_to_stop(self) -> None:
        """Asks every slice to save its state and return now."""


class Driver:
    """Sends the scheduler's orders to the workers, and commits their outcomes."""

    def __init__(
        self,
        scheduler: Scheduler,
        store: CampaignStore,
        progress: ProgressDisplay,
        interruption: Interruption,
        deadline: float = math.inf,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        """`deadline` is the reading of `clock` at which the launch saves its slices and ends."""
        self._scheduler = scheduler
        self._store = store
        self._inputs = TaskInputs(store, scheduler.state)
        self._progress = progress
        self._interruption = interruption
        self._deadline = deadline
        self._clock = clock
        self._committed_at = clock()
        self._running = 0
        self._idle_check_at = -math.inf
        self._most_workers = 0
        self._idle_reasons: set[str] = set()

    def run(self, pool: WorkerPool, each_turn: Callable[[], None] = lambda: None) -> None:
        """Runs the campaign to its end, the deadline or a request to stop that is in the database.

        If it is interrupted, it saves the running slices and raises KeyboardInterrupt. `each_turn` is called
        several times a second, and must not wait.
        """
        self._commit(running=0, at_once=True)
        while not self._scheduler.finished and self._clock() < self._deadline:
            if self._interruption.asked:
                self._progress.say("stopping: saving the running slices")
                self._save_running_slices(pool)
                raise KeyboardInterrupt
            if self._store.stop_asked:
                self._progress.say("asked to stop: saving the running slices")
                break
            has_more = self._dispatch(pool)
            self._note_idle_cores(pool.workers)
            self._collect(pool, 0 if has_more else min(_POLL_SECONDS, max(0, self._seconds_left)))
            self._progress.show(self._scheduler, pool.workers, pool.running, self._seconds_left)
            each_turn()
        if self._scheduler.outstanding:
            self._save_running_slices(pool)
        self._commit(running=0, at_once=True)

    @property
    def _seconds_left(self) -> float:
        return self._deadline - self._clock()

    def _dispatch(self, pool: WorkerPool) -> bool:
        """Gives the workers new tasks. Returns whether it had to leave some for the next turn."""
        orders: list[Order] = []
        vacancies, workers, seconds_left = pool.vacancies(), pool.workers, self._seconds_left
        while seconds_left >= _LEAST_SECONDS_LEFT and len(orders) < min(vacancies, _ORDERS_A_TURN):
            if (order := self._scheduler.next_order(workers, seconds_left)) is None:
                break
            orders.append(order)
        for task in self._inputs.tasks_for(orders):
            pool.submit(task)
        return len(orders) == _ORDERS_A_TURN

    def _collect(self, pool: WorkerPool, timeout: float) -> bool:
        """Records and commits the outcomes that have arrived. Returns whether there were any."""
        # Results that arrive during a commit share the next one, so batches grow with the load.
        running = min(self._scheduler.running_slices, pool.workers)
        ended = pool.collect(timeout)
        for order, outcome in ended:
            self._scheduler.record(order, outcome)
            self._progress.note_outcome(order, outcome)
        self._scheduler.record_bad_nodes(pool.bad_nodes)
        self._commit(running, at_once=bool(running) != bool(self._running))
        return bool(ended)

    def _commit(self, running: int, at_once: bool = False) -> None:
        """Stores the scheduler's changes, and renews the lease with the number of `running` slices.

        Codes and checkpoints are stored at once. Mere counts, which is all that most branches leave, wait
        until the lease is due for renewal, so that the writes do not grow with the number of workers. With
        `at_once`, nothing waits.
        """
        is_due = self._clock() - self._committed_at > RENEWAL_SECONDS
        if at_once or is_due or self._scheduler.has_urgent_changes:
            changes = self._scheduler.take_changes()
            self._store.commit(changes, running)
            self._inputs.forget(changes)
            self._committed_at, self._running = self._clock(), running
            self._progress.note_codes(changes.codes.values())

    def _save_running_slices(self, pool: WorkerPool) -> None:
        """Asks all slices to stop, and stores their results for as long as those keep coming."""
        pool.ask_to_stop()
        heard_at = self._clock()
        while self._scheduler.outstanding:
            if self._collect(pool, _POLL_SECONDS):
                heard_at = self._clock()
            patience = _SAVING_SECONDS if self._interruption.asked else _LAST_SAVING_SECONDS
            if self._clock() - heard_at > patience:
                break
        self._commit(running=0, at_once=True)

    def _note_idle_cores(self, workers: int) -> None:
        """Tells the user, once for each reason, why cores have no work."""
        if not workers or self._clock() < self._idle_check_at:
            return
        budgets, busy = self._scheduler.budgets, len(self._scheduler.outstanding)
        # Near its end every campaign runs out of work, so the plan is judged only when the cluster has grown.
        if workers > self._most_workers:
            reason, note = "the plan", unusable_cores(budgets, workers)
        else:
            reason, note = "a phase", waiting_cores(budgets, workers, busy)
        if note and reason not in self._idle_reasons:
            self._idle_reasons.add(reason)
            self._progress.say(f"note: {note}")
        self._most_workers = max(self._most_workers, workers)
        self._idle_check_at = self._clock() + _IDLE_CHECK_SECONDS

"""What a launch tells its user on standard error: a live panel on a terminal, lines with a time elsewhere."""

import math
import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from typing import TextIO, cast

from rich.console import Console, Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from campaign.running.forgiving_stream import ForgivingStream
from campaign.scheduling.job_counts import JobCounts, count_jobs
from campaign.scheduling.orders import Order, Outcome, SliceResult, UnreadableCheckpoint
from campaign.scheduling.scheduler import Scheduler
from campaign.text.clock import log_time
from campaign.text.durations import format_duration
from campaign.text.terminal import printable
from storage.codes import NewCode

# The panel's lists have a fixed height, so that it fits a small terminal.
_ROWS = 6
# The summary stays one line; `campaign status` names every bad node.
_NAMED_NODES = 2
# Often enough for the panel to look live.
_PANEL_SECONDS = 0.5
# Plain lines pile up in a log, so they come rarely.
_LINE_SECONDS = 10.0
# Counting jobs is slow in a large campaign, so updates are spaced to take at most this share of the time.
_COUNTING_SHARE = 0.02
# Without this the panel would seem to hang at 0%.
_NO_RESULT_YET = "No result yet. On a new machine the solvers are compiled first, in a minute or two."


class ProgressDisplay:
    """Shows a launch's progress and messages, as a context manager. With `quiet` it prints nothing."""

    def __init__(self, quiet: bool = False, wall_time: float | None = None) -> None:
        """With a `wall_time`, the progress is the share of it that has passed, as in `status`."""
        self._quiet = quiet
        self._wall_time = wall_time
        # A closed terminal or a full disk behind standard error is no reason to lose any search.
        self._stream = cast(TextIO, ForgivingStream(sys.stderr))
        self._console = Console(file=self._stream, force_terminal=None if sys.stderr.isatty() else False)
        self._live: Live | None = None
        self._latest: deque[str] = deque(maxlen=_ROWS)
        self._due = 0.0
        self._share_done = 0.0
        self._has_result = False

    def __enter__(self) -> "ProgressDisplay":
        if self._console.is_interactive and not self._quiet:
            self._live = Live(
                console=self._console, auto_refresh=False, transient=True, redirect_stdout=False
            )
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._live.stop()

    def say(self, message: str) -> None:
        """Prints a line above the panel. Without a panel the lines make a log, so each gets the time."""
        if self._live:
            self._console.print(Text(printable(message)), soft_wrap=True)
        elif not self._quiet:
            print(log_time(), printable(message), file=self._stream, flush=True)

    def note_outcome(self, order: Order, outcome: Outcome) -> None:
        """Tells the user if the outcome is an unreadable checkpoint. Other outcomes print nothing."""
        self._has_result |= isinstance(outcome, SliceResult)
        if isinstance(outcome, UnreadableCheckpoint):
            self.say(f"{order}: its checkpoint cannot be read; restarting from the best stored code")

    def note_codes(self, codes: Iterable[NewCode]) -> None:
        """Adds newly stored codes to the latest improvements, which `show` displays."""
        for new in codes:
            finder = new.provenance.origin or new.provenance.solver
            self._latest.appendleft(f"{new.code.instance} {new.code.size:,} by {finder}")

    def show(
        self, scheduler: Scheduler, workers: int, running: Callable[[], Sequence[Order]], seconds_left: float
    ) -> None:
        """Redraws the panel or prints a line of progress, unless it is too soon after the last.

        `running` returns the orders that have a worker, and is called only if something is shown.
        `seconds_left` is the wall time left, which is infinite if the launch has none.
        """
        start = time.monotonic()
        if self._quiet or start < self._due or not workers:
            return
        counts, orders = count_jobs(scheduler), running()
        self._advance(counts, seconds_left)
        parts = [f"{math.floor(100 * self._share_done)}% done"]
        shared = [account for account in scheduler.budgets.accounts if account.shared]
        # The open `auto` instances all end together, so a count of their jobs would stand still and jump.
        # The same holds for all jobs in a launch with a wall time.
        if not (shared or self._wall_time):
            parts += [f"{counts.done:,}/{counts.jobs:,} jobs"]
        elif closed := sum(account.closed for account in shared):
            parts += [f"{closed:,}/{len(shared):,} instances at their upper bound"]
        parts += [f"{counts.failed:,} failed"] if counts.failed else []
        if bad := [node.name for node in scheduler.state.bad_nodes]:
            more = f" and {len(bad) - _NAMED_NODES:,} more" if len(bad) > _NAMED_NODES else ""
            parts += [f"without {', '.join(bad[:_NAMED_NODES])}{more}"]
        left = max(0, min(seconds_left, counts.wall_seconds(workers)))
        parts += [f"{len(orders):,} running", f"about {format_duration(round(left))} left"]
        summary = f"{scheduler.state.name}: {', '.join(parts)}"
        if self._live:
            bar = ProgressBar(1, self._share_done)
            # The bar does not end its own line.
            remark = Text("" if self._has_result else f"\n{_NO_RESULT_YET}")
            self._live.update(Group(Text(printable(summary)), bar, remark, self._table(orders)), refresh=True)
        else:
            self.say(f"{summary}; latest {self._latest[0]}" if self._latest else summary)
        pause = _PANEL_SECONDS if self._live else _LINE_SECONDS
        self._due = start + max(pause, (time.monotonic() - start) / _COUNTING_SHARE)

    def _advance(self, counts: JobCounts, seconds_left: float) -> None:
        """Updates the share that is done: of the wall time if there is one, or else of the search time.

        `counts` has the search time that is used and left, and `seconds_left` is the wall time left.
        """
        if self._wall_time:
            share = 1 - max(0.0, seconds_left) / self._wall_time
        else:
            total = counts.cpu_seconds + counts.seconds_left
            share = counts.cpu_seconds / total if total else 1.0
        # The total is an estimate that moves as time passes between instances. The share never moves back.
        self._share_done = max(self._share_done, share)

    def _table(self, running: Sequence[Order]) -> Table:
        """Returns the panel's table, with the running orders beside the latest improvements."""
        names = [str(order) for order in running[:_ROWS]]
        if len(running) > _ROWS:
            names[-1] = f"and {len(running) - _ROWS + 1:,} more"
        table = Table("Running", "Latest improvements", box=None, pad_edge=False)
        table.columns[0].min_width = 28
        table.add_row(Text("\n".join(names), no_wrap=True), Text("\n".join(self._latest), no_wrap=True))
        return table

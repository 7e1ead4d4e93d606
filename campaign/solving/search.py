"""Steps a solver until its budget is spent, it has enough words, or the user interrupts."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from types import FrameType
from typing import Any, NamedTuple

from numba.core import event

from campaign.measuring import Progress
from solvers.solver import Solver
from solvers.stopwatch import Stopwatch


@dataclass(frozen=True)
class Budget:
    """Either `seconds` of search or a number of `steps`. `count` words end the search early."""

    seconds: float | None
    steps: int | None
    count: int | None

    def share_spent(self, seconds: float, steps: int) -> float:
        return seconds / self.seconds if self.seconds else steps / (self.steps or 1)


class Outcome(NamedTuple):
    seconds: float
    steps: int
    interrupted: bool


def run(solver: Solver, budget: Budget, compiler: "CompilerWatch", progress: Progress | None) -> Outcome:
    steps = 0
    with Stopwatch() as watch, _deferred_signals(compiler) as interrupted:
        try:
            while not (solver.finished or interrupted.is_set() or solver.size >= (budget.count or 2**63)):
                share = budget.share_spent(watch.seconds, steps)
                if steps and share >= 1:
                    break
                if progress:
                    progress(f"{solver.instance}: {solver.size} words; budget spent", share)
                solver.step()
                steps += 1
        except KeyboardInterrupt:
            interrupted.set()
        return Outcome(watch.seconds, steps, interrupted.is_set())


class CompilerWatch(event.Listener):
    """Knows when numba is compiling, as opposed to loading from its cache, and says so the first time."""

    def __init__(self, notify: Callable[[str], None]) -> None:
        self.depth = 0
        self._notify: Callable[[str], None] | None = notify

    def installed(self) -> Any:
        return event.install_listener("numba:compile", self)

    def on_start(self, _: Any) -> None:
        self.depth += 1
        if self._notify:
            self._notify("Compiling kernels for this machine. This happens once and is not search time.")
            self._notify = None

    def on_end(self, _: Any) -> None:
        self.depth -= 1


@contextmanager
def _deferred_signals(compiler: CompilerWatch) -> Iterator[threading.Event]:
    """Lets the step under way finish, unless it is waiting for the compiler or the signal comes twice."""
    interrupted = threading.Event()

    def handle(_number: int, _frame: FrameType | None) -> None:
        impatient = interrupted.is_set() or compiler.depth > 0
        interrupted.set()
        if impatient:
            raise KeyboardInterrupt

    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                # A program that embeds us keeps any handler of its own.
                if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                    stack.callback(signal.signal, number, signal.signal(number, handle))
        yield interrupted

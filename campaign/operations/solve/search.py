"""Steps a solver until its budget is spent, it has enough words, or the user interrupts."""

from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from typing import Any

from numba.core import event

from campaign.operations.solve.budget import Budget
from campaign.operations.verify.measuring import ProgressCallback
from campaign.running.interruption import Interruption
from solvers.interface.solver import Solver
from solvers.interface.stopwatch import Stopwatch


def run(
    solver: Solver,
    budget: Budget,
    has_enough: Callable[[int], bool],
    interruption: Interruption,
    progress: ProgressCallback | None,
) -> tuple[int, float]:
    """Runs the search, and returns the steps and seconds used.

    `has_enough` is asked before each step, with the number of steps so far. An interruption takes effect
    after the current step, or at once if that step is compiling.
    """
    steps = 0
    with Stopwatch() as watch:
        with suppress(KeyboardInterrupt), while_compiling(interruption.pause):
            while not (interruption.asked or has_enough(steps) or solver.finished):
                share = budget.share_spent(watch.seconds, steps)
                if steps and share >= 1:
                    break
                if progress:
                    progress(f"{solver.instance}: {solver.size} words; budget spent", share)
                solver.step()
                steps += 1
        return steps, watch.seconds


def while_compiling(action: Callable[[], None]) -> AbstractContextManager[Any]:
    """Returns a context in which `action` is called before each pass of numba's compiler.

    Loading a kernel from the cache runs no pass.
    """
    return event.install_listener("numba:run_pass", _PassListener(action))


class _PassListener(event.Listener):
    def __init__(self, action: Callable[[], None]) -> None:
        self._action = action

    def on_start(self, _: Any) -> None:
        self._action()

    def on_end(self, _: Any) -> None:
        """The interface asks for it; the end of a pass needs nothing."""

"""What a Ray task does: it carries out an order under a heartbeat, and turns an error into an outcome."""

import traceback
from pathlib import Path
from typing import Any

from numba.core import event

from campaign.cluster.heartbeat import ControlFolder, Heartbeat
from campaign.cluster.performing import carry_out
from campaign.scheduling.orders import Failed, Lost, Outcome, Task

# An error is stored and shown by `status`, so a long one is cut.
_ERROR_LENGTH = 500


def perform(task: Task, folder: ControlFolder, stall_seconds: float) -> Outcome:
    """Runs one task and returns its outcome, leaving heartbeats in the node's `folder` meanwhile.

    `stall_seconds` is how long the driver waits for a heartbeat. An exception comes back as `Failed`. If the
    driver has already asked for a stop, the task is not begun and is `Lost`.
    """
    with (
        Heartbeat(folder, task.order.number, stall_seconds) as heartbeat,
        event.install_listener("numba:compiler_lock", _CompileListener(heartbeat)),
    ):
        if heartbeat.stop_asked:
            return Lost()
        try:
            return carry_out(task, heartbeat)
        except Exception as error:
            return Failed(_describe(error))


def _describe(error: Exception) -> str:
    """Returns the error's type and message, with the file and line at which it was raised."""
    place = traceback.extract_tb(error.__traceback__)[-1]
    where = "/".join(Path(place.filename).parts[-2:])
    return f"{type(error).__name__}: {str(error)[:_ERROR_LENGTH]} (at {where}:{place.lineno})"


class _CompileListener(event.Listener):
    """Keeps the heartbeat going while numba compiles, in case the warm-up missed a kernel."""

    def __init__(self, heartbeat: Heartbeat) -> None:
        self._heartbeat = heartbeat

    def on_start(self, _: Any) -> None:
        self._heartbeat.begin_long_operation()

    def on_end(self, _: Any) -> None:
        self._heartbeat.end_long_operation()

"""The side channel between a driver and its running tasks, through a folder on each node.

A task touches a file of its own while it makes progress, and looks for a file that asks it to stop. The
node's agent is the driver's end of that folder, so a running task asks nothing of Ray's head. Cancelling a
Ray task could not serve as the request to stop: it throws the task's result away.
"""

import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

_STOP = "stop"
# How often a task looks for a request to stop. It must be well within the time allowed for saving.
_POLL_SECONDS = 0.1
# Heartbeats are written and read this often in each stall timeout, so one late beat is not a hang.
CHECKS_PER_STALL = 4


@dataclass(frozen=True)
class ControlFolder:
    """The folder that holds one launch's heartbeats and its request to stop, on one node.

    A task is known by the number of its order.
    """

    path: Path

    def beat(self, number: int) -> None:
        """Leaves a new heartbeat of the task. One that cannot be written is dropped."""
        with suppress(OSError):
            (self.path / str(number)).touch()

    def erase(self, number: int) -> None:
        """Removes the heartbeat of a task that has ended."""
        with suppress(OSError):
            (self.path / str(number)).unlink()

    def heartbeats(self, numbers: Iterable[int]) -> dict[int, int]:
        """Returns, for each of these tasks that is running, a value that changes with every beat."""
        found = {}
        for number in numbers:
            with suppress(OSError):
                found[number] = (self.path / str(number)).stat().st_mtime_ns
        return found

    def ask_to_stop(self) -> None:
        """Leaves the request to stop, which holds for all running tasks and all later ones."""
        (self.path / _STOP).touch()

    def is_stop_asked(self) -> bool:
        return (self.path / _STOP).exists()


class Heartbeat:
    """Tells the driver that a task is making progress, and sets `stop_asked` when it asks for a stop.

    It is a context manager. A background thread uses the folder, so that the search never waits for a disk.
    """

    def __init__(self, folder: ControlFolder, number: int, stall_seconds: float) -> None:
        self._folder = folder
        self._number = number
        self._interval = stall_seconds / CHECKS_PER_STALL
        self._progressed = False
        self._long_operations = 0
        self._task_ended = threading.Event()
        self._thread = threading.Thread(target=self._beat_and_listen, daemon=True)
        self.stop_asked = False

    def __enter__(self) -> "Heartbeat":
        self._folder.beat(self._number)
        self.stop_asked = self._folder.is_stop_asked()
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._task_ended.set()
        self._thread.join()
        self._folder.erase(self._number)

    def note_progress(self) -> None:
        """Notes that the task has advanced. Without that, the next heartbeat is not written."""
        self._progressed = True

    def begin_long_operation(self) -> None:
        """Keeps the heartbeat going through work that cannot report progress, such as compiling."""
        self._long_operations += 1
        self.note_progress()

    def end_long_operation(self) -> None:
        """Ends what `begin_long_operation` began. Such operations may be nested."""
        self._long_operations -= 1
        self.note_progress()

    @contextmanager
    def long_operation(self) -> Iterator[None]:
        """Keeps the heartbeat going for the whole block, although the block reports no progress."""
        self.begin_long_operation()
        try:
            yield
        finally:
            self.end_long_operation()

    def _beat_and_listen(self) -> None:
        """Until the task ends, looks for a request to stop, and writes heartbeats while it progresses."""
        beaten_at = time.monotonic()
        while not self._task_ended.wait(min(_POLL_SECONDS, self._interval)):
            self.stop_asked = self.stop_asked or self._folder.is_stop_asked()
            is_due = time.monotonic() - beaten_at >= self._interval
            if is_due and (self._progressed or self._long_operations):
                self._progressed, beaten_at = False, time.monotonic()
                self._folder.beat(self._number)

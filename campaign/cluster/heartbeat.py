"""The side channel between a driver and its running tasks, through Ray's key-value store.

A task writes a heartbeat under its own key while it makes progress, and reads a key that asks it to stop.
Cancelling a Ray task could not do that: it throws the task's result away.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from ray.exceptions import RayError

from campaign.cluster import ray_internals

_NAMESPACE = b"campaign"
_STOP = "stop"
# How often a task looks for a request to stop. It must be well within the time allowed for saving.
_POLL_SECONDS = 0.4
# Short, so that a dead head blocks neither a task nor the driver.
_TIMEOUT_SECONDS = 0.5
# Heartbeats are written and read this often in each stall timeout, so one late beat is not a hang.
CHECKS_PER_STALL = 4


@dataclass(frozen=True)
class ControlChannel:
    """One launch's keys. If the store does not answer, reads give None and writes are dropped."""

    launch: str
    stall_seconds: float

    def read(self, name: int | str) -> bytes | None:
        with suppress(RayError):
            return ray_internals.kv_get(_NAMESPACE, self._key(name), _TIMEOUT_SECONDS)
        return None

    def write(self, name: int | str) -> None:
        """Stores a value that differs from the last one, which is all that a reader looks for."""
        value = str(time.monotonic_ns()).encode()
        with suppress(RayError):
            ray_internals.kv_put(_NAMESPACE, self._key(name), value, _TIMEOUT_SECONDS)

    def erase(self, name: int | str | None = None) -> None:
        """Deletes one key, or all."""
        key = self._key("" if name is None else name)
        with suppress(RayError):
            ray_internals.kv_delete(_NAMESPACE, key, by_prefix=name is None, timeout=_TIMEOUT_SECONDS)

    def ask_to_stop(self) -> None:
        self.write(_STOP)

    def _key(self, name: int | str) -> bytes:
        return f"{self.launch}/{name}".encode()


class Heartbeat:
    """Tells the driver that a task is making progress, and sets `stop_asked` when it asks for a stop.

    It is a context manager. A background thread uses the channel, so that the search never waits for it.
    """

    def __init__(self, channel: ControlChannel, number: int) -> None:
        self._channel = channel
        self._number = number
        self._progressed = False
        self._long_operations = 0
        self._task_ended = threading.Event()
        self._thread = threading.Thread(target=self._beat_and_listen, daemon=True)
        self.stop_asked = False

    def __enter__(self) -> "Heartbeat":
        self._channel.write(self._number)
        self.stop_asked = self._channel.read(_STOP) is not None
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._task_ended.set()
        self._thread.join()
        self._channel.erase(self._number)

    def note_progress(self) -> None:
        self._progressed = True

    def begin_long_operation(self) -> None:
        """Keeps the heartbeat going through work that cannot report progress, such as compiling."""
        self._long_operations += 1
        self.note_progress()

    def end_long_operation(self) -> None:
        self._long_operations -= 1
        self.note_progress()

    @contextmanager
    def long_operation(self) -> Iterator[None]:
        self.begin_long_operation()
        try:
            yield
        finally:
            self.end_long_operation()

    def _beat_and_listen(self) -> None:
        interval = self._channel.stall_seconds / CHECKS_PER_STALL
        beaten_at = time.monotonic()
        while not self._task_ended.wait(min(_POLL_SECONDS, interval)):
            self.stop_asked = self.stop_asked or self._channel.read(_STOP) is not None
            if (self._progressed or self._long_operations) and time.monotonic() - beaten_at >= interval:
                self._progressed, beaten_at = False, time.monotonic()
                self._channel.write(self._number)

"""The side channel between a driver and its running tasks, through Ray's key-value store.

A task writes a beat under its own key while it makes progress, and reads a key that asks it to stop.
Cancelling a Ray task could not do that: it throws the task's result away.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from ray.exceptions import RayError
from ray.experimental.internal_kv import internal_kv_get_gcs_client

_NAMESPACE = b"campaign"
_STOP = "stop"
_POLL_SECONDS = 0.4
_TIMEOUT_SECONDS = 0.5
CHECKS_PER_STALL = 4


@dataclass(frozen=True)
class Channel:
    """The keys of one launch. A store that does not answer reads as empty."""

    launch: str
    stall_seconds: float

    def read(self, name: int | str) -> bytes | None:
        with suppress(RayError):
            return internal_kv_get_gcs_client().internal_kv_get(self._key(name), _NAMESPACE, _TIMEOUT_SECONDS)
        return None

    def write(self, name: int | str) -> None:
        value = str(time.monotonic_ns()).encode()
        with suppress(RayError):
            internal_kv_get_gcs_client().internal_kv_put(
                self._key(name), value, True, _NAMESPACE, _TIMEOUT_SECONDS
            )

    def erase(self, name: int | str | None = None) -> None:
        """Deletes one key, or all."""
        key = self._key("" if name is None else name)
        with suppress(RayError):
            internal_kv_get_gcs_client().internal_kv_del(key, name is None, _NAMESPACE, _TIMEOUT_SECONDS)

    def ask_to_stop(self) -> None:
        self.write(_STOP)

    def _key(self, name: int | str) -> bytes:
        return f"{self.launch}/{name}".encode()


class Pulse:
    """A task's end of the channel, as a context manager. A thread does the talking while kernels run."""

    def __init__(self, channel: Channel, number: int) -> None:
        self._channel = channel
        self._number = number
        self._moved = False
        self._excuses = 0
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._talk, daemon=True)
        self.stop_asked = False

    def __enter__(self) -> "Pulse":
        self._channel.write(self._number)
        self.stop_asked = self._channel.read(_STOP) is not None
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        self._thread.join()
        self._channel.erase(self._number)

    def tick(self) -> None:
        self._moved = True

    def excuse(self, change: int) -> None:
        """Enters (1) or leaves (-1) work that may take long without being a hang."""
        self._excuses += change
        self.tick()

    @contextmanager
    def excused(self) -> Iterator[None]:
        self.excuse(1)
        try:
            yield
        finally:
            self.excuse(-1)

    def _talk(self) -> None:
        interval = self._channel.stall_seconds / CHECKS_PER_STALL
        beaten_at = time.monotonic()
        while not self._over.wait(min(_POLL_SECONDS, interval)):
            self.stop_asked = self.stop_asked or self._channel.read(_STOP) is not None
            if (self._moved or self._excuses) and time.monotonic() - beaten_at >= interval:
                self._moved, beaten_at = False, time.monotonic()
                self._channel.write(self._number)

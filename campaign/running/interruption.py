"""Ctrl-C and SIGTERM as a request to stop, which the driver honours where nothing is half done."""

import signal
import threading
import time
from typing import Any

_INSISTENCE_SECONDS = 3.0


class Interruption:
    """A context manager that takes over both signals. Outside the main thread it never fires."""

    def __init__(self) -> None:
        self._asked_at: float | None = None
        self._previous: dict[signal.Signals, Any] = {}

    def __enter__(self) -> "Interruption":
        if threading.current_thread() is threading.main_thread():
            self._previous = {
                each: signal.signal(each, self._ask) for each in (signal.SIGINT, signal.SIGTERM)
            }
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)

    @property
    def asked(self) -> bool:
        return self._asked_at is not None

    @property
    def seconds(self) -> float:
        """The time since the request, or 0."""
        return 0.0 if self._asked_at is None else time.monotonic() - self._asked_at

    def pause(self, seconds: float = 0.0) -> None:
        """A wait at a point where there is nothing to save."""
        time.sleep(seconds)
        if self.asked:
            raise KeyboardInterrupt

    def _ask(self, *_: object) -> None:
        # Wrappers such as `timeout` deliver one signal twice, so only a later one cuts the saving short.
        if self.seconds > _INSISTENCE_SECONDS:
            raise KeyboardInterrupt
        if self._asked_at is None:
            self._asked_at = time.monotonic()

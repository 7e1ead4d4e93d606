"""Turns Ctrl-C, SIGTERM and a closed terminal into a request to stop, which is acted on at a safe point."""

import signal
import threading
import time
from typing import Any

# A second signal this long after the first stops at once, without waiting for the save.
_FORCE_AFTER_SECONDS = 3.0


class Interruption:
    """A context manager that notes SIGINT, SIGTERM and SIGHUP, in place of their usual effect.

    The program looks at `asked`, or calls `pause`, where it can stop safely. Outside the main thread no
    handlers are installed, so `asked` stays false.
    """

    def __init__(self) -> None:
        self._asked_at: float | None = None
        self._previous: dict[signal.Signals, Any] = {}

    def __enter__(self) -> "Interruption":
        if threading.current_thread() is threading.main_thread():
            numbers = [signal.SIGINT, signal.SIGTERM]
            # `nohup` has the signal ignored, so that the program outlives its terminal.
            if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
                numbers.append(signal.SIGHUP)
            self._previous = {each: signal.signal(each, self._ask) for each in numbers}
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)

    @property
    def asked(self) -> bool:
        """Whether a signal has asked the program to stop."""
        return self._asked_at is not None

    @property
    def seconds(self) -> float:
        """The seconds since the first signal, or 0 if there has been none."""
        return 0.0 if self._asked_at is None else time.monotonic() - self._asked_at

    def pause(self, seconds: float = 0.0) -> None:
        """Sleeps, then raises KeyboardInterrupt if asked to stop. Call it where nothing needs saving."""
        time.sleep(seconds)
        if self.asked:
            raise KeyboardInterrupt

    def _ask(self, number: int, _frame: object) -> None:
        """Handles a signal: notes the first, and raises KeyboardInterrupt for one that comes much later."""
        # Wrappers such as `timeout` deliver one signal twice, so only a later one cuts the saving short.
        # A terminal that closes during the saving is no sign of impatience.
        if self.seconds > _FORCE_AFTER_SECONDS and number != signal.SIGHUP:
            raise KeyboardInterrupt
        if self._asked_at is None:
            self._asked_at = time.monotonic()

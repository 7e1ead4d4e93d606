"""Waits for any number of Ray's results at a cost that depends only on how many have arrived.

`ray.wait` goes through every reference that it is given, on each call.
"""

from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

Handler = Callable[[Future[Any]], None]
"""Takes a finished future, whose `result()` gives what `ray.get` would return or raise."""


class Replies:
    """Queues results as Ray's own thread announces them, and handles them in the caller's thread."""

    def __init__(self) -> None:
        self._arrived: SimpleQueue[tuple[Future[Any], Handler, Any]] = SimpleQueue()

    def expect(self, reference: Any, handler: Handler) -> None:
        """Registers the handler for a Ray object reference. `handle` calls it once the result has arrived."""
        # The reference is held until then, since Ray drops a result to which nothing refers.
        reference.future().add_done_callback(lambda future: self._arrived.put((future, handler, reference)))

    def handle(self, timeout: float = 0.0) -> None:
        """Waits up to `timeout` seconds for one result, and then handles all that have arrived."""
        arrived = []
        with suppress(Empty):
            arrived.append(self._arrived.get(timeout=timeout))
        arrived += [self._arrived.get() for _ in range(self._arrived.qsize())]
        for future, handler, _ in arrived:
            handler(future)

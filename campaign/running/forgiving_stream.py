"""Standard error for a launch, which must go on when nobody can read what it says."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

# A terminal that was closed, and a pipe whose reader has gone. Neither comes back, unlike space on a disk.
_GONE = (errno.EIO, errno.EPIPE)


class ForgivingStream:
    """Passes text on to a stream, and ignores the stream's errors."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._ignoring_errors():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._ignoring_errors():
            self._stream.flush()

    @contextmanager
    def _ignoring_errors(self) -> Iterator[None]:
        """Swallows an OSError in the block. If the reader is gone for good, the stream goes to /dev/null."""
        try:
            yield
        except OSError as error:
            if error.errno in _GONE:
                # Otherwise Python would fail on the buffered text when it exits, and change the exit code.
                with suppress(OSError), open(os.devnull, "w") as nowhere:
                    os.dup2(nowhere.fileno(), self._stream.fileno())

"""Locks that keep processes from compiling the same thing twice.

They save time, and nothing relies on them.
"""

import fcntl
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

# Longer than any compile takes, so that only a holder that is suspended or hung is given up on.
_PATIENCE_SECONDS = 300.0
_POLL_SECONDS = 0.05


@contextmanager
def compile_lock(path: Path, seconds: float = _PATIENCE_SECONDS) -> Iterator[bool]:
    """Holds the lock for the block. Gives False if another process still had it after `seconds`.

    Where the disk is full or read-only, or has no locks, the block runs without one.
    """
    with ExitStack() as files:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            free = _acquire(files.enter_context(path.open("a")), seconds)
        except OSError:
            free = True
        yield free


def _acquire(file: IO[str], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while True:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
        except BlockingIOError:
            if time.monotonic() >= deadline:
                return False
        time.sleep(_POLL_SECONDS)

"""A temporary file for data that would not fit in memory."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from storage.errors import StorageError


class Spooled(NamedTuple):
    """Where some bytes lie in a spool."""

    offset: int
    length: int


class Spool:
    """A temporary file that keeps pieces of data until they are asked for. Use it as a context manager.

    The file has no name, so nothing is left behind even if the process is killed.
    """

    def __enter__(self) -> "Spool":
        with _explaining():
            self._file = tempfile.TemporaryFile()
        return self

    def __exit__(self, *_: object) -> None:
        with _explaining():
            self._file.close()

    def put(self, data: bytes) -> Spooled:
        """Keeps the bytes, and returns the place from which `get` gives them back."""
        with _explaining():
            offset = self._file.seek(0, os.SEEK_END)
            self._file.write(data)
            self._file.flush()
        return Spooled(offset, len(data))

    def get(self, place: Spooled) -> bytes:
        with _explaining():
            self._file.seek(place.offset)
            return self._file.read(place.length)


@contextmanager
def _explaining() -> Iterator[None]:
    """Turns an OSError of the temporary file into a StorageError that names the fix."""
    try:
        yield
    except OSError as error:
        raise StorageError(
            f"cannot use a temporary file: {error.strerror}; set TMPDIR to a folder with enough room"
        ) from None

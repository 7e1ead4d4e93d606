"""Writing a result to a file, whole or not at all, or to standard output."""

import os
import shutil
import sys
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from campaign.errors import InputError

_SQLITE_HEADER = b"SQLite format 3\0"


def save(path: str | PathLike[str], pieces: Iterable[str]) -> None:
    """Writes the pieces of text to a file as UTF-8. An earlier file stays until the new one is complete.

    A device or a pipe is written to directly. Raises InputError if the path cannot be written, or is that of
    an SQLite database.
    """
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            _write(target, pieces)
        else:
            _replace(target.resolve(), pieces)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; name a file in a writable folder") from None


def show(pieces: Iterable[str]) -> None:
    """Writes the pieces to standard output, and stops quietly if its reader closes the pipe, as `head` will.

    Raises InputError if the output cannot be written for another reason.
    """
    try:
        sys.stdout.writelines(pieces)
        sys.stdout.flush()
    except OSError as error:
        # Otherwise Python would try again to write what is buffered when it exits, and complain.
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"cannot write the output: {error.strerror}; send it somewhere else") from None


def _replace(target: Path, pieces: Iterable[str]) -> None:
    """Writes a draft beside the target, and then renames it. An existing target's permissions are kept."""
    draft = target.with_name(f".campaign-{os.getpid()}.draft")
    exists = target.exists()
    if exists:
        with open(target, "r+b") as file:
            if file.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER:
                raise InputError(
                    f"{target} is a database, and writing there would destroy it; name another file"
                )
    try:
        _write(draft, pieces)
        if exists:
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _write(path: Path, pieces: Iterable[str]) -> None:
    with open(path, "w", encoding="utf-8", newline="") as file:
        file.writelines(pieces)

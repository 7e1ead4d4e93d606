"""The driver's side of a report: it starts the writer's process, and tells it of the cluster's nodes.

Rendering the tables takes seconds, and a network disk can hang. So all of that happens in another process,
and until the launch has ended the driver never waits for it.
"""

import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from os import PathLike
from pathlib import Path

from campaign.errors import InputError
from campaign.running.settings import LaunchSettings
from storage.location import Location

_WRITER = "campaign.running.report.writer"
# The page changes once a minute, so nodes and complaints need no more attention than this.
_ATTEND_SECONDS = 2.0
# The last page may wait half a minute for a busy database, and the rest is for rendering it.
_LAST_PAGE_SECONDS = 60.0
# After Ctrl-C the wait is short, and the writer finishes the last page by itself.
_HURRIED_SECONDS = 1.0
# More than the writer says between two looks.
_READ_BYTES = 1 << 16


def check_report_path(settings: LaunchSettings, file: str | PathLike[str] | None = None) -> None:
    """Raises InputError if the report cannot be written, or would replace the database or campaign `file`."""
    if settings.report is None:
        return
    path = Path(os.path.realpath(settings.report))
    is_replaceable = not os.path.exists(path) or (os.path.isfile(path) and os.access(path, os.W_OK))
    if not (is_replaceable and os.path.isdir(path.parent) and os.access(path.parent, os.W_OK)):
        raise InputError(f"cannot write the report to {settings.report}; name a file in a writable folder")
    for what, other in (("database", Location.parse(settings.db).path), ("campaign file", file)):
        if other is not None and path == Path(os.path.realpath(other)):
            raise InputError(f"--report names the {what}, which it would replace; name another file")


class LiveReport:
    """Runs the process that writes a launch's report. Without `settings.report` it does nothing.

    It is a context manager, whose end waits a limited time for the last page. It raises nothing. Whatever
    goes wrong with the report, `say` gets a note and the launch goes on.
    """

    def __init__(self, name: str, settings: LaunchSettings, say: Callable[[str], None]) -> None:
        self._name = name
        self._settings = settings
        self._say = say
        self._writer: subprocess.Popen[bytes] | None = None
        self._unsent = b""
        self._nodes: Mapping[str, int] = {}
        self._due = -math.inf

    def __enter__(self) -> "LiveReport":
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if self._writer is None:
            return
        seconds = _HURRIED_SECONDS if kind is KeyboardInterrupt else _LAST_PAGE_SECONDS
        self._send()
        assert self._writer.stdin is not None
        # The end of its input tells the writer that the launch is over, and does so even if we are killed.
        self._writer.stdin.close()
        with suppress(subprocess.TimeoutExpired):
            self._writer.wait(seconds)
        self._listen(is_over=True)

    def start(self) -> None:
        """Starts the writer, which needs the campaign's plan to be stored."""
        path, db = self._settings.report, self._settings.db
        if path is None:
            return
        try:
            # In a session of its own, it misses the signals that are meant for the driver.
            self._writer = subprocess.Popen(
                [sys.executable, "-P", "-m", _WRITER],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                start_new_session=True,
            )
        except OSError as error:
            self._say(f"note: there will be no report, since its writer cannot start: {error.strerror}")
            return
        for pipe in filter(None, (self._writer.stdin, self._writer.stdout)):
            os.set_blocking(pipe.fileno(), False)
        # A database's URL may hold a password, so it goes through the pipe and not on the command line.
        self._queue({"path": os.fspath(path), "name": self._name, "db": db and os.fspath(db)})
        self._send()
        self._say(f"writing the report to {path} every minute")

    def attend(self, nodes: Callable[[], Mapping[str, int]]) -> None:
        """Tells the writer if the nodes have changed, and the user if the writer has had an error.

        `nodes` returns the cores of each node, by name. This may be called often: it acts only every few
        seconds, and never waits for the writer.
        """
        if self._writer is None or time.monotonic() < self._due:
            return
        self._due = time.monotonic() + _ATTEND_SECONDS
        if not self._unsent and (present := nodes()) != self._nodes:
            self._nodes = present
            self._queue(present)
        self._send()
        self._listen(is_over=False)

    def _queue(self, message: Mapping[str, object]) -> None:
        """Adds a message, as a line of JSON, to what `_send` has yet to write."""
        self._unsent += json.dumps(message).encode() + b"\n"

    def _send(self) -> None:
        """Writes as much as the pipe takes now. If the writer has died, `_listen` will say so."""
        assert self._writer is not None and self._writer.stdin is not None
        with suppress(OSError):
            self._unsent = self._unsent[os.write(self._writer.stdin.fileno(), self._unsent) :]

    def _listen(self, is_over: bool) -> None:
        """Passes the writer's errors on to the user, and closes its pipes if it has ended.

        `is_over` says that the launch has ended, and closes them in any case.
        """
        writer = self._writer
        assert writer is not None and writer.stdin is not None and writer.stdout is not None
        code, path = writer.poll(), self._settings.report
        for line in (writer.stdout.read(_READ_BYTES) or b"").decode(errors="replace").splitlines():
            self._say(f"note: the report is not up to date: {line}")
        if code:
            self._say(f"note: {path} is no longer updated, since its writer has died with code {code}")
        elif is_over and code is None:
            self._say(f"process {writer.pid} is still writing the last report to {path}")
        if is_over or code is not None:
            writer.stdin.close()
            writer.stdout.close()
            self._writer = None

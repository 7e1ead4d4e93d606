"""The process that rewrites a report until its driver ends.

Its input is lines of JSON. The first gives the `path`, the campaign's `name` and the `db`, and each later one
the cores of every node. When the input ends, it writes a last page that does not reload. Its output is a line
for each new reason why a page could not be written.
"""

import json
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress

from campaign.running.interruption import Interruption
from campaign.running.report.contents import Contents, read_contents
from campaign.running.report.page import render
from campaign.text.saving import save
from campaign.text.terminal import printable
from storage.passwords import hide_passwords

REWRITE_SECONDS = 60.0
"""Often enough to follow a run of hours, and seldom enough to take little of one core."""


class ReportWriter:
    """Writes the report of the campaign `name` to `path`, again and again during one launch.

    When a page cannot be written, `complain` is called with the reason, once for each different reason.
    """

    def __init__(self, path: str, name: str, db: str | None, complain: Callable[[str], None]) -> None:
        self._path = path
        self._name = name
        self._db = db
        self._complain = complain
        self._nodes: dict[str, int] = {}
        self._contents: Contents | None = None
        self._complaints: set[str] = set()
        self._is_live = True
        self._wake = threading.Event()

    def run(self, messages: Iterable[str], seconds: float = REWRITE_SECONDS) -> None:
        """Rewrites the page every so many `seconds` until the driver's `messages` end, and then once more."""
        threading.Thread(target=self._follow, args=[messages], daemon=True).start()
        while self._is_live:
            self._write(is_live=True)
            self._wake.wait(seconds)
            self._wake.clear()
        self._write(is_live=False)

    def _follow(self, messages: Iterable[str]) -> None:
        """Reads the nodes from each of the driver's messages, and asks for the last page when those end."""
        # A driver that is killed may leave half a line.
        with suppress(ValueError):
            for line in messages:
                had_nodes, self._nodes = bool(self._nodes), json.loads(line)
                if not had_nodes:
                    self._wake.set()  # The search has begun, which is worth a page of its own.
        self._is_live = False
        self._wake.set()

    def _write(self, is_live: bool) -> None:
        """Reads the database and writes a page, which reloads itself if it `is_live`.

        If the database cannot be read, the page is written with the earlier contents. So the last page stops
        reloading even then.
        """
        try:
            self._contents = read_contents(self._name, self._db)
        except Exception as error:
            self._note(error)
        try:
            if self._contents:
                save(self._path, [render(self._contents, self._nodes, is_live)])
        except Exception as error:
            self._note(error)

    def _note(self, error: Exception) -> None:
        """Complains of the error, with any password hidden, unless the same complaint was made before."""
        complaint = printable(hide_passwords(str(error) or repr(error)))
        if complaint not in self._complaints:
            self._complaints.add(complaint)
            self._complain(complaint)


def _tell_driver(complaint: str) -> None:
    """Writes the complaint as a line to standard output, which the driver reads if it is still there."""
    with suppress(OSError):
        sys.stdout.buffer.write(f"{complaint}\n".encode())
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    # A batch system signals every process of a job. This one still owes its last page then.
    with Interruption():
        ReportWriter(**json.loads(sys.stdin.readline()), complain=_tell_driver).run(sys.stdin)

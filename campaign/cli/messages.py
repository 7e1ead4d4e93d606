"""Messages and progress on standard error: one live line on a terminal, a plain line now and then off it."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from campaign.text.terminal import printable

# Work that ends sooner shows no bar, which would only flicker.
_QUIET_SECONDS = 0.5
# Plain lines pile up in a log, so they come rarely.
_PLAIN_SECONDS = 5


def say(message: str) -> None:
    """Prints `message` as one line on standard error, with its control characters spelled out."""
    print(printable(message), file=sys.stderr, flush=True)


def counted(number: int, noun: str) -> str:
    """Returns the number with its noun, such as "1 word" or "3 words"."""
    return f"{number} {noun}{'' if number == 1 else 's'}"


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Gives a function that shows progress, to be called with a description and the share done, from 0 to 1.

    On a terminal it draws a bar, which is erased at the end. Elsewhere it prints a plain line now and then.
    Short work shows nothing.
    """
    if not sys.stderr.isatty():
        yield _progress_lines()
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    display = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task, start = display.add_task("", total=1), time.monotonic()

    def show(description: str, share: float) -> None:
        display.update(task, description=description, completed=share)
        if time.monotonic() - start > _QUIET_SECONDS:
            display.start()

    try:
        yield show
    finally:
        display.stop()


def _progress_lines() -> Callable[[str, float], None]:
    """Returns a progress callback that prints a plain line, at most once in `_PLAIN_SECONDS`."""
    last = time.monotonic()

    def show(description: str, share: float) -> None:
        nonlocal last
        if time.monotonic() - last >= _PLAIN_SECONDS:
            last = time.monotonic()
            say(f"{description} {share:.0%}")

    return show

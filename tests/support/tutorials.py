"""Reads a tutorial as the steps that its reader takes, and takes them in a folder.

A block after a sentence that ends "Save this as `NAME`:" is a file. In a `console` block, a line after `$` is
a command. The lines below it are its output, in which `...` stands for lines that are left out, and `^C` for
the reader's Ctrl-C. Other blocks are not run.
"""

import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from tests.support import cli
from tests.support.launches import Background, seconds_charged

_BLOCK = re.compile(r"(?:Save this as `([^`]+)`:\n\n)?^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
_LOG_TIME = re.compile(r"^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d ", re.MULTILINE)
_PROGRAMS = (
    f'python() {{ {shlex.quote(sys.executable)} -u "$@"; }}; campaign() {{ python -m campaign "$@"; }}'
)
INTERRUPTED = 130


class File(NamedTuple):
    name: str
    text: str


class Command(NamedTuple):
    line: str
    shown: list[str]
    """The output that the page shows, line by line."""
    exit_code: int
    """What the page says that `echo $?` then prints, or else 0."""


def read_steps(page):
    """The files to save and the commands to run, in the page's order."""
    steps = []
    for name, language, text in _BLOCK.findall(Path(page).read_text()):
        if name:
            steps.append(File(name, text))
        elif language == "console":
            for part in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
                line, *shown = part.splitlines()
                if line == "echo $?":
                    steps[-1] = steps[-1]._replace(exit_code=int(shown[0]))
                else:
                    steps.append(Command(line, shown, INTERRUPTED if "^C" in shown else 0))
    return steps


def run(command, folder, env=None):
    """Runs the command in a shell, checks its exit code, and returns all that it printed."""
    if command.exit_code == INTERRUPTED:
        output, exit_code = _interrupted(command, folder)
    else:
        script = f"{_PROGRAMS}; {command.line}"
        result = subprocess.run(
            ["bash", "-c", script],
            cwd=folder,
            env=cli.environment(env),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=600,
        )
        output, exit_code = result.stdout, result.returncode
    assert exit_code == command.exit_code, f"{command.line}\n{output}"
    return _LOG_TIME.sub("", output)


def _interrupted(command, folder):
    """Starts a launch, and sends it Ctrl-C as soon as it has stored some search."""
    _, *arguments = shlex.split(command.line)
    with Background(*arguments, cwd=folder) as launch:
        launch.until_it_says("stored in campaign.db")
        launch.until(lambda: seconds_charged(folder / "campaign.db", name=None))
        launch.process.send_signal(signal.SIGINT)
        exit_code = launch.wait()
        return launch.output, exit_code


def is_shown_exactly(command, output):
    """Whether the page shows the `output` of the command letter for letter, but for the lines left out."""
    parts = (r"(?:.*\n)*" if line == "..." else re.escape(line) + r"\n" for line in command.shown)
    return bool(re.fullmatch("".join(parts), output))


def lines_never_printed(command, output):
    """The lines that the page shows for the command, and that its real `output` has nothing like.

    A search finds other codes in each run. So a line is compared only up to its first number or codeword.
    """
    printed = {_outline(line) for line in output.splitlines()} | {"...", "^C"}
    return [line for line in command.shown if _outline(line) not in printed]


def _outline(line):
    return re.sub(r"(?:\d|[ACGT]{8}).*", "#", " ".join(line.split()))

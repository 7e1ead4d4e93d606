"""Runs the command line as a subprocess, as a user would."""

import os
import subprocess
import sys

COMMAND = (sys.executable, "-m", "campaign")
_USER_SETTINGS = ("CAMPAIGN_CATALOGUE", "CAMPAIGN_DB", "RAY_ADDRESS")


def environment(extra=None):
    """This process's environment without the user's own database or cluster, and with `extra` on top."""
    inherited = {key: value for key, value in os.environ.items() if key not in _USER_SETTINGS}
    return inherited | {key: str(value) for key, value in (extra or {}).items()}


def run(*args, cwd=None, stdin="", env=None, timeout=300):
    """The finished process, with `stdout` and `stderr` as text. `stdin` is text or bytes."""
    result = subprocess.run(
        [*COMMAND, *map(str, args)],
        cwd=cwd,
        input=stdin.encode() if isinstance(stdin, str) else stdin,
        env=environment(env),
        capture_output=True,
        timeout=timeout,
    )
    result.stdout, result.stderr = result.stdout.decode(), result.stderr.decode()
    return result


def start(*args, env=None, **options):
    """A running process with text pipes, for tests that send it signals. `options` go to Popen."""
    defaults = {
        "stdin": subprocess.DEVNULL,
        "stdout": subprocess.PIPE,
        "stderr": subprocess.PIPE,
        "text": True,
    }
    return subprocess.Popen([*COMMAND, *map(str, args)], env=environment(env), **(defaults | options))

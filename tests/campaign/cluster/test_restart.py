"""The program that `cluster.yaml` starts Ray with, on stand-ins for Ray."""

import signal
import subprocess
import sys

from campaign.cluster.restart import restart

START = (
    "import sys, pathlib; from campaign.cluster.restart import restart;"
    "restart(pathlib.Path(sys.argv[1]), ['sh', '-c', 'ls $RAY_TMPDIR; echo started; exec sleep 600'])"
)


def start(folder):
    process = subprocess.Popen([sys.executable, "-c", START, folder], stdout=subprocess.PIPE)
    assert process.stdout.readline() == b"started\n"
    return process


def test_it_ends_what_it_started_before_and_nothing_else_and_empties_the_folder(tmp_path):
    (tmp_path / "ours").mkdir()
    (tmp_path / "ours" / "old state").touch()
    with start(tmp_path / "ours") as ours, start(tmp_path / "another") as another:
        try:
            restart(tmp_path / "ours", [])
            assert ours.stdout.read() == b""
            another.terminate()
            assert another.wait() == -signal.SIGTERM
        finally:
            ours.kill()
            another.kill()

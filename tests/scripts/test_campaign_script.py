import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# In place of the installer, which CI runs for real. It leaves a program that reports on itself.
INSTALLER = """
import pathlib, sys
venv = pathlib.Path(__file__).parent.parent / ".venv"
(venv / "bin").mkdir(parents=True, exist_ok=True)
for name in ("python", "campaign"):
    (venv / "bin" / name).write_text('#!/bin/sh\\nprintf "%s\\\\n" $$ "$(pwd -P)" "$@" "$(cat)"; exit 7')
    (venv / "bin" / name).chmod(0o755)
(venv / f"ready-to-{sys.argv[1]}").write_text(sys.argv[2])
print("installing")
"""


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    folder = tmp_path / "my checkout"
    (folder / "scripts").mkdir(parents=True)
    for name in ("scripts/campaign", "scripts/environment.sh", "pyproject.toml", "pins.txt"):
        shutil.copy(ROOT / name, folder / name)
    (folder / "scripts" / "setup_environment.py").write_text(INSTALLER)
    monkeypatch.setenv("CAMPAIGN_PYTHON", sys.executable)
    return folder


def call(checkout):
    return subprocess.run([checkout / "scripts" / "campaign"], input="", capture_output=True, text=True)


def test_the_program_takes_over_the_process_with_its_folder_arguments_and_input(checkout, tmp_path):
    link = tmp_path / "link"
    link.symlink_to(checkout / "scripts" / "campaign")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    process = subprocess.Popen([link, "a b", "*"], cwd=tmp_path, **pipes)
    output, _ = process.communicate("ACGT")
    assert output.splitlines() == [str(process.pid), str(tmp_path.resolve()), "a b", "*", "ACGT"]
    assert process.returncode == 7


def test_the_environment_is_set_up_once_and_again_when_the_pins_change(checkout):
    assert [call(checkout).stderr for _ in range(2)] == ["installing\n", ""]
    (checkout / "pins.txt").write_text("numpy==2.0.0\n")
    assert call(checkout).stderr == "installing\n"


def test_without_a_suitable_python_the_fix_is_named(checkout, monkeypatch):
    monkeypatch.setenv("CAMPAIGN_PYTHON", str(checkout / "missing"))
    result = call(checkout)
    assert (result.returncode, (checkout / ".venv").exists()) == (2, False)
    assert "Python 3.11 or newer" in result.stderr

"""Programs written against a released version still run."""

import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize("program", sorted(Path(__file__).parent.glob("program_*.py")), ids=lambda p: p.stem)
def test_a_program_for_a_released_version_still_runs(program, tmp_path):
    result = subprocess.run([sys.executable, program], cwd=tmp_path, capture_output=True, text=True)
    assert result.stdout == "done\n", result.stderr

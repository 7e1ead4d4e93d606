"""Benchmarks the README's first commands on a new machine: with an empty compile cache, and with a full one.

Run it as `python scripts/bench_first_answer.py`. It exits with 1 if a command takes more than twice as long
with the empty cache, or gives other output.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MOST_RATIO = 2
REPEATS = 3
LAB = "solve 10 4 --gc 40-60% --max-run 2"
# Each command, and the file that takes its output.
COMMANDS = {
    "verify code.txt --distance 7 --rc --gc 6": "verdict.txt",
    f"{LAB} --count 96": "owned.txt",
    f"{LAB} --count 384 --extend owned.txt": "plates.txt",
    f"{LAB} --count 96 --metric levenshtein --avoid ^GG": "edit.txt",
    "verify edit.txt --distance 4 --metric levenshtein": "verdict.txt",
}


def run(command: str, folder: Path, cache: Path) -> tuple[float, bytes]:
    """The seconds that the command takes with a new database, and its output."""
    settings = {"CAMPAIGN_CACHE": str(cache), "CAMPAIGN_DB": f"{tempfile.mkdtemp(dir=folder)}/campaign.db"}
    start = time.perf_counter()
    result = subprocess.run(
        [sys.executable, "-m", "campaign", *command.split()],
        cwd=folder,
        env=os.environ | settings,
        check=True,
        capture_output=True,
    )
    return time.perf_counter() - start, result.stdout


def is_prompt(command: str, output: Path) -> bool:
    """Each run with an empty cache fills it for the next."""
    caches = [Path(tempfile.mkdtemp(dir=output.parent)) for _ in range(REPEATS)]
    runs = [run(command, output.parent, cache) for cache in caches for _ in range(2)]
    empty, full = min(runs[::2])[0], min(runs[1::2])[0]
    output.write_bytes(runs[0][1])
    print(f"{empty:5.2f} s empty, {full:5.2f} s full, {empty / full:.1f}x: {command}", flush=True)
    return empty <= MOST_RATIO * full and len({text for _, text in runs}) == 1


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run("export 12 7 --rc --catalogue --out code.txt", folder, folder / "cache")
        results = [is_prompt(command, folder / output) for command, output in COMMANDS.items()]
    sys.exit(not all(results))


if __name__ == "__main__":
    main()

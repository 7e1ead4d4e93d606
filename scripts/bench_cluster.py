"""Benchmarks real launches on the embedded Ray. Run it on an idle machine with two cores or more.

`python scripts/bench_cluster.py busy [FILE] [--db NEW]` runs a campaign, by default tables.yaml, and gives
the share of the workers' time after start-up that went into solver steps, without derivation and verifying.
`python scripts/bench_cluster.py scaling` compares the steps a second of two workers and of one.
It exits with 1 below 90%, or below 1.85 times.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from campaign.running.launch import launch
from storage.codes import history
from storage.database import open_database
from storage.state import load_state

LEAST_BUSY = 0.90
LEAST_SCALING = 1.85
SCALING_CAMPAIGN = """
solvers: [vns, sa, ea]
time_per_instance: 39s
instances: [{n: 16, d: 10, rc: [false, true]}, {n: 22, d: 14, rc: [false, true]}]
"""


class Run(NamedTuple):
    wall_seconds: float
    search_seconds: float
    steps: int


def measure(file: Path, db: Path, workers: int, seconds: str | None) -> Run:
    """Start-up ends when the slice that stored the first code began; the run ends when Ray has shut down."""
    if db.exists():
        sys.exit(f"{db} exists; the benchmark needs a new database")
    result = launch(file, db, address="local", workers=workers, time=seconds)
    end = time.time()
    with open_database(db) as database:
        first, state = history(database)[0], load_state(database, result.name)
    assert state is not None
    start = first.time.timestamp() - first.cpu_seconds
    return Run(end - start, result.cpu_seconds, sum(job.steps for job in state.jobs))


def busy(arguments: argparse.Namespace, folder: Path) -> bool:
    run = measure(arguments.file, arguments.db or folder / "busy.db", arguments.workers, arguments.time)
    share = run.search_seconds / (arguments.workers * run.wall_seconds)
    print(f"{share:.1%} inside solvers: {run.search_seconds:.0f}s of search in {run.wall_seconds:.0f}s")
    return share >= LEAST_BUSY


def scaling(arguments: argparse.Namespace, folder: Path) -> bool:
    file = folder / "scaling.yaml"
    file.write_text(SCALING_CAMPAIGN)
    # Every solver is compiled and in the page cache before either run is timed.
    launch(file, folder / "warm.db", address="local", time="0.1s", quiet=True)
    runs = [measure(file, folder / f"{workers}.db", workers, arguments.time) for workers in (1, 2)]
    one, two = (run.steps / run.wall_seconds for run in runs)
    print(f"steps a second: {one:.1f} with one worker, {two:.1f} with two: {two / one:.2f} times")
    return two / one >= LEAST_SCALING


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("benchmark", choices=["busy", "scaling"])
    parser.add_argument("file", nargs="?", type=Path, default=Path(__file__).parents[1] / "tables.yaml")
    parser.add_argument("--db", type=Path, help="keep the results of `busy` in this new SQLite file")
    parser.add_argument("--workers", type=int, default=2, help="for `busy`")
    parser.add_argument("--time", help="search time for each instance")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        return 0 if {"busy": busy, "scaling": scaling}[arguments.benchmark](arguments, Path(folder)) else 1


if __name__ == "__main__":
    sys.exit(main())

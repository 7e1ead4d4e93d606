"""How busy one driver keeps 10,000 simulated workers, and what that costs it and the database.

The real driver, failover, scheduler and storage run on a virtual cluster of 8-core nodes, with made-up
results. Checkpoints have the sizes that `tables.yaml` leaves, and every slice brings a lesson and a code that
beats the one it started from. That is far more to store than a real search gives.

The campaigns are `auto` on one instance and on many, by the clock and with CPU budgets, and an experiment
with one seed of a named solver for each worker. The last needs about 6 GiB of memory.
"""

import argparse
import math
import random
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import psutil
from sqlalchemy import text

from campaign.published.figures import paper_cells
from campaign.scheduling.lessons import PackedLesson
from campaign.scheduling.orders import Outcome, SliceOrder, SliceResult, Task
from campaign.scheduling.plan import AUTO
from scripts.benchmarks.harness.figures import Figure, Row
from solvers.codes.instance import Instance
from solvers.upper_bounds.bounds import search_limit
from storage.database import Database, open_database
from testbed.postgres import Postgres
from testbed.simulation import Model, spec
from testbed.virtual_cluster import VirtualCluster, launch

CORES_A_NODE = 8
OPEN_CELLS = 319
DATABASES, NAMED_SOLVER = ("SQLite", "Postgres"), "vns"
USUAL_CHECKPOINT, LARGEST_CHECKPOINT, CODE, LESSON = 165_000, 2_700_000, 20_000, 2_000
"""Sizes in bytes. The first instance of an `auto` campaign has the largest checkpoint."""
TOPICS = 40
OPENING_SECONDS, OVERHEAD_SECONDS = 0.3, 0.05
"""How long a search takes to become divisible, and how long a worker takes to restore, verify and save."""
START_UP_SECONDS = 30.0
LEAST_BUSY, LONGEST_STALL, MOST_MEGABYTES = 95, 5, 10
QUICK = {"workers": 200, "minutes": 1.0, "cells": 5}


class Case(NamedTuple):
    """One simulated launch. A named `solver` gets as many seeds as there are workers."""

    cells: list[Instance]
    solver: str
    by_clock: bool

    def __str__(self) -> str:
        flag = "--wall-time" if self.by_clock else "--time"
        return f"`{self.solver}` on {len(self.cells)} instance(s), `{flag}`"


class MadeUpResults:
    """A `Performer` whose results have real sizes."""

    def __init__(self, largest: Instance) -> None:
        self._random = random.Random(0)
        self._model = Model(payload=self._random.randbytes(CODE))
        self._noise = self._random.randbytes(LARGEST_CHECKPOINT)
        self._largest = largest

    def __call__(self, task: Task, seconds_left: float) -> tuple[Outcome, float]:
        order = task.order
        outcome = self._model(order)
        if not (isinstance(order, SliceOrder) and isinstance(outcome, SliceResult)):
            return outcome, OVERHEAD_SECONDS
        seconds = min(outcome.seconds, seconds_left, OPENING_SECONDS if order.until_divisible else math.inf)
        is_largest = order.instance == self._largest and order.solver == AUTO
        size = LARGEST_CHECKPOINT if is_largest else USUAL_CHECKPOINT
        # Each checkpoint differs throughout from the last, so that a database has to write all of it.
        cut = self._random.randrange(size)
        state = None if order.is_branch else self._noise[cut:size] + self._noise[:cut]
        lesson = PackedLesson(str(order.number % TOPICS), self._random.random(), self._noise[:LESSON])
        outcome = replace(outcome, seconds=seconds, checkpoint=state, lessons=(lesson,))
        return outcome, seconds + OVERHEAD_SECONDS


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--workers", type=int, default=10_000)
    parser.add_argument("--minutes", type=float, default=20.0, help="the length of each simulated launch")
    parser.add_argument("--cells", type=int, default=OPEN_CELLS, help="instances in the larger campaign")
    parser.add_argument("--database", choices=DATABASES, help="default: both")
    parser.add_argument("--solver", choices=(AUTO, NAMED_SOLVER), help="default: both")


def measure(options: argparse.Namespace) -> Iterator[Row]:
    cells = sorted(paper_cells(), key=search_limit, reverse=True)
    cases = [
        Case(cells[:count], AUTO, by_clock) for count in (1, options.cells) for by_clock in (True, False)
    ]
    cases.append(Case(cells[:1], NAMED_SOLVER, by_clock=False))
    with Postgres() as postgres, tempfile.TemporaryDirectory() as folder:
        new_location = {
            "SQLite": lambda: f"{tempfile.mkdtemp(dir=folder)}/campaign.db",
            "Postgres": postgres.new_database,
        }
        for database, case in product(DATABASES, cases):
            if options.database not in (None, database) or options.solver not in (None, case.solver):
                continue
            with open_database(new_location[database](), create=True) as db:
                yield from one_launch(f"{database}, {case}", db, case, options)


def one_launch(title: str, db: Database, case: Case, options: argparse.Namespace) -> Iterator[Figure]:
    """Runs for about the given minutes, either by the clock or with CPU budgets that come to the same."""
    seconds, workers = 60 * options.minutes, options.workers
    before = bytes_written(db)
    wall_time = seconds if case.by_clock else math.inf
    cluster = VirtualCluster(workers, CORES_A_NODE, MadeUpResults(case.cells[0]), wall_time)
    repeats = 1 if case.solver == AUTO else workers
    launch(db, spec(case.cells, seconds * workers / len(case.cells), [case.solver], repeats), cluster)
    end = cluster.now()
    searched = sum(
        span.searched * (span.end - max(span.start, START_UP_SECONDS)) / (span.end - span.start)
        for span in cluster.spans
        if span.end > START_UP_SECONDS and span.searched
    )
    busy = 100 * searched / (workers * (end - START_UP_SECONDS))
    yield Figure(f"{title}: the workers' time in solvers", busy, "%", decimals=1, least=LEAST_BUSY)
    yield Figure(f"{title}: the driver's longest stall", cluster.longest_stall, "s", most=LONGEST_STALL)
    rate = (bytes_written(db) - before) / end / 1e6
    note = f"for {len(cluster.spans) / end:.0f} results a second"
    yield Figure(f"{title}: writes to the database", rate, "MB/s", most=MOST_MEGABYTES, note=note)


def bytes_written(db: Database) -> int:
    """Returns the length of Postgres' write-ahead log, or else all that this process has written so far."""
    if db.location.path:
        return psutil.Process().io_counters().write_chars
    query = text("SELECT pg_current_wal_lsn() - '0/0'")
    return int(db.transact(lambda connection: connection.scalar(query), write=False))

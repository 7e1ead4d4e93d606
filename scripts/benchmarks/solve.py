"""`solve` on barcode sets of the kind that labs ask for, against other people's sizes.

A size is the median over several seeds. The best codes of some cells hang on one rare symmetry group, so a
single seed can differ from the next by a sixth, and would hide any change to the search.
"""

import argparse
from collections.abc import Iterator
from functools import partial
from statistics import median_low

from campaign import solve
from scripts.benchmarks.harness.figures import Figure, Row
from scripts.benchmarks.harness.timing import timed

# (n, d): the size to reach in 10 s. Bioconductor's DNABarcodes gives 768 and 1,629 for the first two.
PLAIN = {(8, 3): 1120, (10, 4): 2304, (12, 5): 3696}
# With no letter twice in a row: the sizes that Numaro reported in 2026, which we could not check.
NO_RUNS = {
    (8, 3): 383,
    (8, 4): 128,
    (8, 5): 42,
    (10, 4): 657,
    (10, 5): 190,
    (10, 6): 67,
    (10, 7): 28,
    (12, 9): 20,
}
SECONDS, QUICK_SECONDS = 10, 0.1
SECOND_TRY = 6
"""A cell without runs that falls short is searched again for this many times as long."""
QUICK = {"seeds": 1}


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seeds", type=int, default=5, help="runs on each cell (default 5)")


def measure(options: argparse.Namespace) -> Iterator[Row]:
    seconds = QUICK_SECONDS if options.quick else SECONDS
    seeds = range(options.seeds)
    for (n, d), target in PLAIN.items():
        yield size_reached(n, d, target, seconds, seeds, max_run=None)
    for (n, d), target in NO_RUNS.items():
        first = size_reached(n, d, target, seconds, seeds, max_run=1)
        yield first if first.holds else size_reached(n, d, target, SECOND_TRY * seconds, seeds, max_run=1)
    yield owned_set_extended()
    yield long_edit_words()


def size_reached(n: int, d: int, target: int, seconds: float, seeds: range, max_run: int | None) -> Figure:
    """Solves one cell with each of the `seeds`, and returns the median size with the pass mark `target`."""
    solutions = [solve(n, d, max_run=max_run, time=seconds, seed=seed, store=False) for seed in seeds]
    sizes = [solution.size for solution in solutions]
    note = f"from {min(sizes):,} to {max(sizes):,} in {seconds:g} s"
    return Figure(str(solutions[0].instance), median_low(sizes), "words", decimals=0, least=target, note=note)


def owned_set_extended() -> Figure:
    """384 barcodes of 10 letters, distance 4, GC 40-60%, no run over 2, keeping 96 of another such set."""
    solve_384 = partial(solve, 10, 4, gc=(4, 6), max_run=2, count=384, store=False)
    owned = solve_384(seed=1).words[::4]
    run = timed(partial(solve_384, extend=owned))
    measures, note = f"384 barcodes around {len(owned)} given ones", f"in {run.seconds:.1f} s"
    return Figure(measures, run.answer.size, "words", decimals=0, least=384, most=384, note=note)


def long_edit_words() -> Figure:
    found = solve(24, 11, metric="levenshtein", gc="40-60%", max_run=3, count=96, time=SECONDS, store=False)
    note = f"in {found.seconds:.2f} s of search"
    return Figure(
        f"96 words of {found.instance}", found.size, "words", decimals=0, least=96, most=96, note=note
    )

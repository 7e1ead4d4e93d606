"""Benchmarks `solve` on barcode sets of the kind that labs ask for, against other people's sizes.

Run it as `python scripts/bench_solve.py`. It exits with 1 if a size is not reached in its search time.
"""

import sys
import time

from campaign import solve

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


def reaches(n: int, d: int, target: int, seconds: int, max_run: int | None) -> bool:
    solution = solve(n, d, max_run=max_run, time=seconds, store=False)
    print(f"{solution.instance!s:20} {solution.size:5} words in {seconds}s, against {target}", flush=True)
    return solution.size >= target


def extends_an_owned_set() -> bool:
    """384 barcodes of 10 letters, distance 4, GC 40-60%, no run over 2, keeping 96 of another such set."""
    request = {"gc": (4, 6), "max_run": 2, "count": 384, "store": False}
    owned = solve(10, 4, seed=1, **request).words[::4]
    start = time.monotonic()
    solution = solve(10, 4, extend=owned, **request)
    print(f"{solution.size} barcodes around {len(owned)} given ones in {time.monotonic() - start:.1f}s")
    return solution.size == 384


def finds_long_edit_words() -> bool:
    solution = solve(24, 11, metric="levenshtein", gc="40-60%", max_run=3, count=96, time=10, store=False)
    print(f"{solution.instance}: {solution.size} of 96 words in {solution.seconds:.2f}s of search")
    return solution.size == 96


def main() -> None:
    results = [reaches(n, d, size, 10, None) for (n, d), size in PLAIN.items()]
    results += [reaches(n, d, size, 10, 1) or reaches(n, d, size, 60, 1) for (n, d), size in NO_RUNS.items()]
    sys.exit(not all([*results, extends_an_owned_set(), finds_long_edit_words()]))


if __name__ == "__main__":
    main()

"""Sets `solve` beside the barcode sets of edittag, DNABarcodes and freebarcodes, under each tool's own
filters.

Run it as `python scripts/bench_tool_sets.py`, which takes about 16 minutes. It first times the search for 96
long barcodes. It exits with 1 if that is too slow, or if a row or a geometric mean falls short.
"""

import argparse
import csv
import sys
from collections import defaultdict
from importlib.resources import files
from statistics import geometric_mean

import campaign

SMALL_SET, SECONDS, LARGE_SECONDS = 7500, 10, 120
"""Sets of up to this many words get the shorter time and make up the means. Larger ones have to be passed."""
TARGETS = {"edittag": 1.18, "DNABarcodes": 1.12, "FREE": 1.08}


def long_barcodes_are_quick() -> bool:
    found = campaign.solve(
        24,
        11,
        gc="40-60%",
        max_run=3,
        metric="levenshtein",
        count=96,
        solver="graph",
        time=SECONDS,
        store=False,
    )
    print(f"{found.size} words of 24 letters at Levenshtein distance 11 in {found.seconds:.2f} s of search")
    return found.size == 96 and found.seconds < SECONDS


def size_for(row: dict[str, str], seconds: float, seed: int) -> int:
    return campaign.solve(
        int(row["n"]),
        int(row["d"]),
        gc=(int(row["gc_min"]), int(row["gc_max"])),
        max_run=int(row["max_run"]),
        metric=row["metric"],
        avoid=row["avoid"] or (),
        max_stem=int(row["max_stem"]) if row["max_stem"] else None,
        time=seconds,
        seed=seed,
        store=False,
    ).size


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", choices=["small", "large", "all"], default="all")
    parser.add_argument("--scale", type=float, default=1, help="multiplies every row's time (default 1)")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    good, ratios = long_barcodes_are_quick(), defaultdict(list)
    print(f"{'tool':12} {'n':>2} {'d':>2} {'theirs':>7} {'ours':>7} {'ratio':>6}")
    for row in csv.DictReader((files("campaign") / "data" / "tool_sets.csv").read_text().splitlines()):
        theirs = int(row["size"])
        small = theirs <= SMALL_SET
        if arguments.rows not in ("all", "small" if small else "large"):
            continue
        ours = size_for(row, arguments.scale * (SECONDS if small else LARGE_SECONDS), arguments.seed)
        good &= ours >= theirs if small else ours > theirs
        if small:
            ratios[row["tool"]].append(ours / theirs)
        print(
            f"{row['tool']:12} {row['n']:>2} {row['d']:>2} {theirs:7} {ours:7} {ours / theirs:6.3f}",
            flush=True,
        )
    for tool, each in ratios.items():
        print(f"{tool}: geometric mean {geometric_mean(each):.3f}, target {TARGETS[tool]}")
        good &= geometric_mean(each) >= TARGETS[tool]
    return int(not good)


if __name__ == "__main__":
    sys.exit(main())

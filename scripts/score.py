"""Scores a database or the catalogue against the published figures, and lists the cells that fall short.

.venv/bin/python scripts/score.py --db campaign.db
.venv/bin/python scripts/score.py --catalogue --floors sizes.csv
"""

import argparse
import csv
import textwrap
from collections.abc import Mapping
from pathlib import Path

from campaign.errors import InputError
from campaign.reducer.bounds import Bound, bounds
from campaign.reducer.comparison import score
from campaign.reducer.plots import wins
from campaign.reducer.published import coset_average, paper_cells, published_best
from campaign.text.decoding import decode
from solvers.errors import FormatError
from solvers.instance import Instance
from storage.errors import StorageError


def report(found: list[Bound], floors: Mapping[Instance, int] | None) -> None:
    sizes = {bound.instance: bound.size for bound in found}
    paper = paper_cells()
    published = {each: published_best(each) or 0 for each in paper}
    print(f"Against the paper's best: {score(found)}")
    for label, lengths in (("n <= 20", range(21)), ("n >= 21", range(21, 33))):
        above = [sizes.get(each, 0) > size for each, size in published.items() if each.n in lengths]
        print(f"Above the published values we know, {label}: {sum(above)} of {len(above)}")
    print("Wins:", ", ".join(f"{name} {counts.total()}" for name, counts in wins(found).items()))

    compare("The paper's best", sizes, {each: cell.best for each, cell in paper.items()})
    compare(
        "The optimum of closed cells",
        sizes,
        {each: cell.best for each, cell in paper.items() if not cell.is_open},
    )
    compare(
        "Later values", sizes, {each: size for each, size in published.items() if size > paper[each].best}
    )
    averages = {each: size for each in paper if each.n >= 21 and (size := coset_average(each))}
    compare("The coset average of linear codes, GC with n >= 21", sizes, averages)
    if floors is not None:
        compare("The floors", sizes, floors)


def compare(title: str, sizes: Mapping[Instance, int], targets: Mapping[Instance, int]) -> None:
    """Prints how many targets are reached, then each one that is not as ours/target, the worst first."""
    short = [each for each in targets if each in sizes and sizes[each] < targets[each]]
    short.sort(key=lambda each: sizes[each] / targets[each])
    missing = [each for each in targets if each not in sizes]
    reached = len(targets) - len(short) - len(missing)
    print(
        f"\n{title}: {reached} of {len(targets)} reached ({reached / max(len(targets), 1):.1%}), "
        f"{len(short)} below, {len(missing)} without a code"
    )
    listing = [f"{each}={sizes[each]}/{targets[each]}" for each in short]
    listing += [f"{each}=none/{targets[each]}" for each in missing]
    for line in textwrap.wrap(" ".join(listing), 108):
        print(" ", line)


def read_floors(path: Path) -> dict[Instance, int]:
    try:
        rows = csv.DictReader(decode(path.read_bytes()).splitlines())
        return {
            Instance.of(int(row["n"]), int(row["d"]), row["rc"].lower() in ("1", "true")): int(row["size"])
            for row in rows
        }
    except (OSError, KeyError, ValueError, TypeError) as error:
        raise InputError(f"cannot read {path} ({error}); give a CSV with the columns rc,n,d,size") from None


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--db", help="an SQLite file or a database URL; default: CAMPAIGN_DB, then campaign.db"
    )
    parser.add_argument("--catalogue", action="store_true", help="score the shipped codes instead")
    parser.add_argument(
        "--floors", type=Path, metavar="CSV", help="more sizes to reach, in columns rc,n,d,size"
    )
    arguments = parser.parse_args()
    try:
        floors = read_floors(arguments.floors) if arguments.floors else None
        report(bounds(db=arguments.db, catalogue=arguments.catalogue), floors)
    except (InputError, StorageError, FormatError) as error:
        parser.exit(2, f"error: {error}\n")

"""Scores a database or the catalogue against the published figures, and lists the cells that fall short.

.venv/bin/python scripts/score.py --db campaign.db
.venv/bin/python scripts/score.py --catalogue --floors sizes.csv
.venv/bin/python scripts/score.py --catalogue --below
"""

import argparse
import csv
import signal
import sys
import textwrap
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean

from campaign.cli.passwords import screen
from campaign.errors import InputError
from campaign.operations.bounds import bounds
from campaign.published.figures import any_gc_records, coset_average, edit_records, other_records, paper_cells
from campaign.published.presets import full_cells, is_cut_short, lab_sets, scored_edit_cells
from campaign.reducer.bound import Bound
from campaign.reducer.comparison import comparisons, score, shortfalls, standing
from campaign.reducer.plots import wins
from campaign.reducer.wording import CUT_SHORT, credit
from campaign.text.decoding import decode
from solvers.codes.errors import FormatError
from solvers.codes.instance import Instance
from storage.errors import StorageError

Sizes = Mapping[Instance, int]

# Below this many words, RC's share of the GC size says more about luck than about the search.
LEAST_WORDS_FOR_RC_SHARE = 100
# So many of a mean's worst cells are listed.
WORST_SHOWN = 12


def report(found: list[Bound], floors: Sizes | None) -> None:
    sizes = {bound.instance: bound.size for bound in found}
    print("Wins:", ", ".join(f"{name} {counts.total()}" for name, counts in wins(found).items()))
    report_paper(found, sizes)
    report_other_cells(sizes)
    report_edit_table(sizes)
    report_records("The table for any GC count", sizes, any_gc_records())
    report_records("Other published sizes", sizes, other_records())
    heading("Lab sets", sizes, lab_sets())
    if floors is not None:
        compare("The floors", sizes, floors)


def report_paper(found: list[Bound], sizes: Sizes) -> None:
    paper = paper_cells()
    if not heading("The paper's cells", sizes, paper):
        return
    published = published_targets(sizes, paper)
    print(f"Against the paper's best: {score(found)}")
    for label, lengths in (("n <= 20", range(21)), ("n >= 21", range(21, 33))):
        part = {each: size for each, size in published.items() if each.n in lengths}
        print(f"Against the published values we know, {label}: {standings(sizes, part)}, of {len(part)}")
    compare("The paper's best", sizes, {each: cell.best for each, cell in paper.items()})
    closed = {each: cell.best for each, cell in paper.items() if not cell.is_open}
    compare("The optimum of closed cells", sizes, closed)
    compare("Any published value", sizes, published)
    averages = {each: size for each in paper if each.n >= 21 and (size := coset_average(each))}
    compare("The coset average of linear codes, GC with n >= 21", sizes, averages)
    report_rc_share(sizes, paper)


def report_other_cells(sizes: Sizes) -> None:
    cells = [each for each in full_cells() if each not in paper_cells()]
    if not heading("The cells that the paper leaves blank", sizes, cells):
        return
    averages = {each: coset_average(replace(each, rc=False)) or 0 for each in cells}
    mean("GC over the average coset", sizes, {each: size for each, size in averages.items() if not each.rc})
    mean(
        "RC over half the average coset",
        sizes,
        {each: size / 2 for each, size in averages.items() if each.rc},
    )
    published = published_targets(sizes, cells)
    compare("Published values", sizes, published)
    show([standings(sizes, published)])
    report_rc_share(sizes, cells)


def report_rc_share(sizes: Sizes, cells: Collection[Instance]) -> None:
    plain = {each: sizes.get(replace(each, rc=False), 0) for each in cells if each.rc}
    for label, parity in (("odd", 1), ("even", 0)):
        halves = {
            each: size / 2
            for each, size in plain.items()
            if size >= LEAST_WORDS_FOR_RC_SHARE and each.n % 2 == parity
        }
        mean(f"RC over half of GC, {label} n", sizes, halves)


def report_edit_table(sizes: Sizes) -> None:
    if not heading("The edit table", sizes, scored_edit_cells()):
        return
    records = {each: edit_records()[each].size for each in scored_edit_cells()}
    print(standings(sizes, records))
    show([CUT_SHORT, "Left out:", *(label(each) for each in edit_records() if is_cut_short(each))])
    mean("Over the published size", sizes, records)
    compare("The published size", sizes, records)


def report_records(title: str, sizes: Sizes, cells: Collection[Instance]) -> None:
    if heading(title, sizes, cells):
        records = published_targets(sizes, cells)
        print(standings(sizes, records))
        compare("The published size", sizes, records)


def published_targets(sizes: Sizes, cells: Collection[Instance]) -> dict[Instance, int]:
    """The largest published size that each cell has to reach.

    A size for the best GC count is left out if our code at another count has reached it.
    """
    targets = {}
    for cell in cells:
        for each in comparisons(cell, sizes):
            if each.ours == cell or each.standing == "below":
                targets[cell] = each.published.size
                break
    return targets


def list_shortfalls(found: list[Bound]) -> int:
    """Prints the published instances without a code, and then each published size that our code is below.

    Returns how many codes are below. Cells that the catalogue cuts short are listed, but not counted.
    """
    short = shortfalls({bound.instance: bound.size for bound in found})
    for each in short:
        if each.size is None:
            print(f"{each.instance}: no code; {each.published.size} in {each.published.source}")
    below = [each for each in short if each.size is not None]
    for each in below:
        cut = "; cut short, so not counted" if is_cut_short(each.instance) else ""
        print(f"{each.instance}: {each.size} against {each.published.size}, {credit(each)}{cut}")
    count = sum(not is_cut_short(each.instance) for each in below)
    print(f"{count} below a published size, and {len(short) - len(below)} without a code.")
    return count


def standings(sizes: Sizes, targets: Sizes) -> str:
    """Says how many of the targets that have a code are beaten, equalled and missed."""
    counts = Counter(standing(sizes[each], size) for each, size in targets.items() if each in sizes)
    return ", ".join(f"{counts[kind]} {kind}" for kind in ("above", "equal", "below"))


def heading(title: str, sizes: Sizes, cells: Collection[Instance]) -> bool:
    """Starts a section, and says whether it has any code to report on."""
    filled = sum(each in sizes for each in cells)
    print(f"\n== {title}: {filled} of {len(cells)} have a code")
    return filled > 0


def mean(title: str, sizes: Sizes, references: Mapping[Instance, float]) -> None:
    """Prints the geometric mean of our size over the reference, then the cells with the lowest ratios."""
    ratios = {each: sizes[each] / size for each, size in references.items() if each in sizes}
    if ratios:
        print(
            f"\n{title}: geometric mean {geometric_mean(ratios.values()):.3f} on {len(ratios)} cells; lowest:"
        )
        show(
            [
                f"{label(each)}={ratios[each]:.2f}"
                for each in sorted(ratios, key=ratios.__getitem__)[:WORST_SHOWN]
            ]
        )


def compare(title: str, sizes: Sizes, targets: Sizes) -> None:
    """Prints how many targets are reached, then each one that is not as ours/target, the worst first."""
    short = [each for each in targets if each in sizes and sizes[each] < targets[each]]
    short.sort(key=lambda each: sizes[each] / targets[each])
    missing = [each for each in targets if each not in sizes]
    reached = len(targets) - len(short) - len(missing)
    print(
        f"\n{title}: {reached} of {len(targets)} reached ({reached / max(len(targets), 1):.1%}), "
        f"{len(short)} below, {len(missing)} without a code"
    )
    listing = [f"{label(each)}={sizes[each]}/{targets[each]}" for each in short]
    show(listing + [f"{label(each)}=none/{targets[each]}" for each in missing])


def label(cell: Instance) -> str:
    return f"({cell.n},{cell.d})" if cell.allows_any_gc else str(cell)


def show(items: list[str]) -> None:
    for line in textwrap.wrap(" ".join(items), 108):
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
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # End quietly when a reader such as `head` has had enough.
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--db", help="an SQLite file or a database URL; default: CAMPAIGN_DB, then campaign.db"
    )
    parser.add_argument("--catalogue", action="store_true", help="score the shipped codes instead")
    parser.add_argument(
        "--floors", type=Path, metavar="CSV", help="more sizes to reach, in columns rc,n,d,size"
    )
    parser.add_argument(
        "--below", action="store_true", help="only list the published sizes that are not reached"
    )
    try:
        screened = screen(sys.argv[1:])
        arguments = parser.parse_args(screened.arguments)
        db = screened.urls.get(arguments.db, arguments.db)
        floors = read_floors(arguments.floors) if arguments.floors else None
        found = bounds(db=db, catalogue=arguments.catalogue, all=True)
        if arguments.below:
            sys.exit(1 if list_shortfalls(found) else 0)
        report(found, floors)
    except (InputError, StorageError, FormatError) as error:
        parser.exit(2, f"error: {error}\n")

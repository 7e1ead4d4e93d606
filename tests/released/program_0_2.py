"""A program written against version 0.2. It has to keep working, so never edit it: add one for a new release.

It uses what that version added: edit metrics, filters, kits, counted codes, certificates and pools.
"""

import json
import subprocess
import sys
from pathlib import Path

import campaign
from campaign import Export, ImpossibleCountError, InputError, NothingStoredError, PoolCheck

filters = {"metric": "levenshtein", "avoid": "^GG", "avoid_site": ["GAATTC"], "max_stem": 3}
plate = campaign.solve(10, 3, gc="any", count=12, db="lab.db", format="csv", out="plate.csv", **filters)
assert plate.size == 12 and plate.stored and not plate.exempt and plate.out_error is None
assert "".join(plate.text("csv")) == Path("plate.csv").read_text()

result = campaign.verify("plate.csv", distance=3, **filters)
assert result.valid and result.exact and result.size == 12
assert result.to_json().keys() >= {"metric", "column", "min_distance"}
assert campaign.verify(["ACGTCAGT"], ["CGTCAGTA"], metric="levenshtein").min_distance == 2
assert campaign.verify(["ACAC", "CGAA"], metric="seqlev").min_distance == 3
assert not campaign.verify(["ACAC", "CGAA"], metric="free", distance=3).valid

Path("oligos.csv").write_text("[Old]\nname,oligo\na,TTTTTTTT\n[New]\nname,oligo\na,GGACGTAC\nb,GGTGCAAC\n")
result = campaign.verify("oligos.csv", section="New", positions=(3, 6))
assert (result.size, result.n, result.min_distance, result.column) == (2, 4, 4, "oligo")

assert campaign.bounds(db="lab.db") == []
(bound,) = campaign.bounds(db="lab.db", all=True)
assert (bound.instance, bound.metric, bound.max_stem) == (plate.instance, "levenshtein", 3)
assert set(bound.avoid) == {"^GG", "GAATTC"}
assert campaign.bounds(4, 3, catalogue=True, metric="levenshtein")[0].size == 16

kit = {"k1": "ACTGGTCA", "k2": "GTCAACGT", "k3": "ACTGGTCT"}
picked = campaign.solve(8, 3, from_=kit, count=2, store=False)
assert [kit[name] for name in picked.names] == list(picked.words)

counted = campaign.export(30, 3, catalogue=True, sample=5, seed=1)
assert isinstance(counted, Export) and counted.size > 2**32
assert counted.listed == 5 and list(counted.iter_words()) == list(counted.words)
assert len(campaign.export(30, 3, catalogue=True, limit=7).words) == 7
campaign.export(30, 3, catalogue=True, format="certificate", out="code.json")
assert json.loads(Path("code.json").read_text()) == counted.certificate()
proved = campaign.verify("code.json")
assert proved.valid and proved.size == counted.size

samples = {"liver": ("ACGTTGCA", "GGATCCTA"), "lung": "ACGTTGCT+GGATCCTT"}
pool = campaign.check_pool(samples, mismatches=(1, 1), chemistry="xleap", i5="reverse")
(lane,) = pool.lanes
assert isinstance(pool, PoolCheck) and not pool.valid and (lane.samples, lane.safe_mismatches) == (2, 0)
assert (lane.collisions[0].names, lane.collisions[0].distances) == (("liver", "lung"), (1, 1))

command = [
    sys.executable,
    "-m",
    "campaign",
    "check-pool",
    "plate.csv",
    "--mismatches",
    "0",
    "--format",
    "json",
]
report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
assert report["valid"]
assert report["lanes"][0].keys() >= {"lane", "samples", "safe_mismatches", "collisions", "colour_problems"}

for preset, cells in {"full": 810, "edit": 93}.items():
    Path("all.yaml").write_text(f"name: all\ninstances:\n  - preset: {preset}\n")
    assert campaign.launch("all.yaml", "lab.db", time="1s", dry_run=True).pending == cells

for error, call in {
    NothingStoredError: lambda: campaign.export(9, 4, db="lab.db"),
    ImpossibleCountError: lambda: campaign.solve(8, 3, from_=kit, count=4, store=False),
    InputError: lambda: campaign.check_pool(samples, chemistry="five-channel"),
}.items():
    try:
        call()
    except error:
        continue
    raise AssertionError(f"no {error.__name__}")
print("done")

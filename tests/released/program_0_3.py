"""A program written against version 0.3. It has to keep working, so never edit it: add one for a new release.

It uses what that version added: sweeps and comparisons, proofs, plates, merging and deleting.
"""

import json
import subprocess
import sys
from pathlib import Path

import campaign
from campaign import Comparison, Plate, Proof, ProofCheck, RunRow, StorageError

Path("sweep.yaml").write_text("""
solvers:
  sa: {focus: [0, 0.5]}
repeats: 2
time_per_instance: 0.2s
instances:
  - {n: 12, d: [7, 8]}
""")
launched = campaign.launch(
    "sweep.yaml", "a.db", name="trial", seed=5, workers=1, report="live.html", quiet=True
)
assert (launched.done, launched.stopped, launched.share_used) == (8, False, 1)
assert Path("live.html").is_file()
assert campaign.stop("trial", db="a.db", wait=False) is None

comparison = campaign.compare("trial", db="a.db", target="paper", out="trial.html")
assert isinstance(comparison, Comparison) and list(comparison.variants) == ["sa(focus=0)", "sa(focus=0.5)"]
assert all(each.runs == 2 and each.worst <= each.median <= each.best for each in comparison.results)
assert sum(each.mean_rank for each in comparison.standings) == 3
(pair,) = comparison.pairs
assert pair.wins + pair.ties + pair.losses == 2 and pair.better is None

run, *others = campaign.compare("trial", db="a.db", runs=True, d=8, variant="sa(focus=0.5)")
assert isinstance(run, RunRow) and run.independent and len(others) == 1
again = campaign.solve(
    12, 8, solver="sa", parameters={"focus": 0.5}, seed=run.seed, steps=run.steps, store=False
)
assert again.size == run.size
assert max(each.size for each in campaign.compare("trial", db="a.db", trace=True, d=8)) >= run.size

(merged,) = campaign.merge(["a.db"], db="b.db", rename={"trial": "copy"})
assert (merged.name, merged.stored_as, merged.is_new, merged.runs) == ("trial", "copy", True, 8)
before = [each.size for each in campaign.bounds(db="b.db")]
deleted = campaign.delete("copy", db="b.db")
assert (deleted.jobs, deleted.codes_kept) == (8, 2)
assert [each.size for each in campaign.bounds(db="b.db")] == before
assert campaign.audit("b.db").valid

shown = campaign.show(12, 8, db="b.db")
assert shown.size == before[1] and shown.size <= shown.upper_bound <= shown.proved_bound
assert shown.to_json().keys() >= {"construction", "upper_bound_reason", "provenance", "published", "commands"}
assert campaign.tables(db="b.db", site="site").site.index.is_file()

proof = campaign.prove(8, 4, rc=True, out="proof.json")
checked = campaign.verify("proof.json")
assert isinstance(proof, Proof) and isinstance(checked, ProofCheck)
assert checked.valid and checked.bound == proof.bound <= 224

plate = campaign.plate(10, 4, wells=8, dual=True, gc="40-60%", max_run=2, chemistry="xleap", out="plate.csv")
assert isinstance(plate, Plate) and (plate.wells[7].well, plate.pool) == ("H1", 4)
assert campaign.check_pool("plate.csv", chemistry="xleap").valid
assert len(campaign.plate(from_="plate.csv", wells=4, chemistry="xleap").wells) == 4

Path("sheet.csv").write_text("[Reads]\nIndex1Cycles,6\n[Data]\nSample_ID,index\na,ACGTTGCAGT\nb,ACGTTGTCAG\n")
assert not campaign.check_pool("sheet.csv").valid
assert campaign.check_pool("sheet.csv", ignore=["Index1Cycles"]).valid

farthest = campaign.solve(6, "max", count=4, flanks="ACT,TGA", max_run=2, store=False)
assert farthest.size == 4 and farthest.instance.d >= 5

(imported,) = campaign.import_(["AAAACCCC", "AACCAACC", "CCCCAAAA"], distance=4, db="b.db")
assert imported.verification.valid and all(offer.stored for offer in imported.offers)

command = [sys.executable, "-m", "campaign", "compare", "trial", "--db", "a.db", "--format", "json"]
report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
assert report.keys() >= {"results", "standings", "friedman", "pairs", "conclusions", "notes"}

Path("all.yaml").write_text("instances:\n  - preset: any-gc\n")
assert campaign.launch("all.yaml", "a.db", wall_time="1h", dry_run=True).pending == 45

try:
    campaign.compare("absent", db="a.db")
except StorageError:
    print("done")

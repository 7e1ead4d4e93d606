from pathlib import Path

from campaign.reducer.published import paper_cells
from campaign.spec.campaign_file import load


def test_every_cell_gets_the_solver_that_the_paper_credits():
    entries = load(Path(__file__).parent.parent / "examples" / "paper.yaml").entries
    solvers = {entry.instance: list(entry.solvers) for entry in entries}
    assert solvers == {instance: [cell.method] for instance, cell in paper_cells().items()}
    assert {entry.seconds for entry in entries if "vns" in entry.solvers} == {100_000}

import html
import json
import os
import re
import subprocess

import pytest

from campaign.reducer.formats import page
from solvers.codes.instance import Instance
from solvers.upper_bounds.bounds import proved_bound
from testbed.programs import find_program
from tests.support.browser import QUIET

# The page forbids scripts, so one in a frame around it does the clicking and writes down what shows.
VISITOR = """<!DOCTYPE html><meta charset="utf-8"><pre></pre>
<iframe src="tables.html" width="1300" height="900" onload="visit(this.contentDocument)"></iframe>
<script>
function visit(page) {
  const shown = (query) => [...page.querySelectorAll(query)].filter((each) => each.getClientRects().length);
  const text = (selector) => shown(selector).map((each) => each.innerText.replace(/\\s+/g, " ").trim());
  const fills = shown("td a .cell").map((each) => page.defaultView.getComputedStyle(each).backgroundColor);
  const seen = {cells: text("td a"), fills, closed: text("aside"), injected: !!page.getElementById("x")};
  seen.intro = text("h1 + p")[0];
  seen.wins = text("#wins dt");
  seen.curve = page.querySelector("#progress .curve").getBBox().height;
  seen.blank = text('td[title="RC(12,5): no code"]');
  page.getElementById("paper").click();
  seen.blank_against_paper = text('td[title="RC(12,5): no code"]');
  seen.against_paper = text("td a");
  seen.panels = shown("td a").map((link) => (link.click(), text("aside").join("|")));
  page.querySelector("aside:target a").click();
  seen.closed_again = text("aside");
  document.querySelector("pre").textContent = JSON.stringify(seen);
}
</script>"""


@pytest.fixture(scope="module")
def seen(report, tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    (folder / "tables.html").write_text(page.render(report), "utf-8")
    (folder / "visitor.html").write_text(VISITOR)
    command = [find_program("chromium-headless-shell", "chromium"), *QUIET, "--allow-file-access-from-files"]
    command += [f"--user-data-dir={folder / 'profile'}", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
    command += ["--dump-dom", (folder / "visitor.html").as_uri()]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)
    found = re.search("<pre>(.+)</pre>", result.stdout)
    assert found, result.stderr
    return json.loads(html.unescape(found[1]))


def test_a_cell_shows_its_standing_both_by_a_mark_and_by_colour(seen):
    assert seen["cells"] == ["\u2606 30 V =30", "14 I \u25bc112", "3 S", "174 O \u25b2100"]
    assert len(set(seen["fills"])) == 4


def test_the_reader_can_compare_with_the_paper_alone(seen):
    assert seen["against_paper"][-1] == "174 O \u25b287"


def test_a_cell_without_a_code_follows_that_choice_too(seen):
    assert (seen["blank"], seen["blank_against_paper"]) == (["\u2013 1848"], ["\u2013 1381"])


def test_a_click_opens_one_cells_provenance_and_upper_bound(seen):
    assert seen["closed"] == seen["closed_again"] == []
    panel = seen["panels"][-1]
    assert panel.startswith("RC(12,7): 174 words")
    proved = proved_bound(Instance.of(12, 7, rc=True))
    assert f"Upper bound {proved.bound}. {proved.reason}" in panel
    assert "Upper bound 30. Quoted from Montemanni" in seen["panels"][0]
    for fact in ("Solver orbit, within auto", "Seed 7", "Search time 4s", "2026-01-02"):
        assert fact in panel


def test_both_plots_are_drawn(seen):
    assert seen["curve"] > 50
    assert seen["wins"] == ["imported 1", "orbit 1", "sa 1", "vns 1"]


def test_the_key_defines_the_terms_the_reasons_and_the_initials(report):
    key = page.render(report).partition("<h2>Key</h2>")[2]
    assert all(
        term in key for term in ("<dt>RC</dt>", "<dt>Plotkin</dt>", "I imported, O orbit, S sa, V vns")
    )


def test_users_text_stays_text(seen, report):
    assert not seen["injected"]
    assert report.subject in seen["intro"]
    assert f"File {report.subject}" in seen["panels"][1]


def test_the_page_refers_to_nothing_outside_itself(report):
    source = page.render(report)
    assert {link[0] for link in re.findall(r'(?:href|src)="(?!data:)([^"]+)', source)} == {"#"}
    assert not re.search(r"<script|url\(|@import", source)

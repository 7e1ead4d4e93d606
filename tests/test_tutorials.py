"""The commands of the tutorials work, with shorter searches, and print what the pages show."""

import re

from tests.support import tutorials
from tests.support.cluster import Cluster
from tests.support.launches import ROOT, stored_sizes
from tests.support.tutorials import Command, File, is_shown_exactly, lines_never_printed

DOCS = ROOT / "docs"
WITHOUT_SEARCH = re.compile("proof.json")
# The searches are cut short, which changes only the numbers that they print.
SHORTER = {"instance: 4s": "instance: 1.5s", "instance: 3s": "instance: 1s", "--time 6s": "--time 2s"}
# Even the words of these lines depend on the machine's name, or on what the search finds.
CHANGING = re.compile("using node|Construction|sa +vns")


def shortened(text):
    return re.sub("|".join(SHORTER), lambda found: SHORTER[found[0]], text)


def commands_of(page, folder):
    """Yields the page's commands in order, and saves each of its files in the folder when its turn comes."""
    for step in tutorials.read_steps(DOCS / page):
        if isinstance(step, File):
            (folder / step.name).write_text(shortened(step.text))
        else:
            yield step._replace(line=shortened(step.line))


def run_on_a_cluster(command, folder):
    """Our own quiet cluster stands in for the reader's, whose `ray` commands the test hosts run."""
    with Cluster() as cluster:
        cluster.wait_until_up(cluster.add_node(cores=2))
        line = command.line.replace("--address auto", f"--address {cluster.address}")
        return tutorials.run(command._replace(line=line), folder, cluster.driver_env)


def test_the_first_campaign(tmp_path):
    for command in commands_of("tutorial.md", tmp_path):
        run = run_on_a_cluster if "--address" in command.line else tutorials.run
        output = run(command, tmp_path)
        if WITHOUT_SEARCH.search(command.line):
            assert is_shown_exactly(command, output), f"{command.line}\n{output}"
        else:
            missing = [line for line in lines_never_printed(command, output) if not CHANGING.match(line)]
            assert missing == [], f"{command.line}\n{output}"
    stored = {(campaign, instance) for campaign, instance, _ in stored_sizes(tmp_path / "campaign.db")}
    assert len(stored) == 12 + 8


def test_the_ray_commands_are_those_of_the_page_that_the_test_hosts_run():
    commands = re.findall("^(ray [^#\n]*[^# \n])", (DOCS / "tutorial.md").read_text(), re.MULTILINE)
    assert len(commands) == 3
    assert all(command in (DOCS / "cluster.md").read_text() for command in commands)


def test_the_plate(tmp_path):
    for command in commands_of("plate-tutorial.md", tmp_path):
        output = tutorials.run(command, tmp_path)
        assert is_shown_exactly(command, output), f"{command.line}\n{output}"
    assert (tmp_path / "next.csv").is_file()


def test_outdated_output_is_noticed():
    command = Command("campaign x", ["size 12", "...", "Valid."], 0)
    assert is_shown_exactly(command, "size 12\nmore\nValid.\n")
    assert not is_shown_exactly(command, "size 13\nValid.\n")
    assert lines_never_printed(command, "size  13 words\nValid.\n") == []
    assert lines_never_printed(command, "words 12\nNot valid.\n") == ["size 12", "Valid."]

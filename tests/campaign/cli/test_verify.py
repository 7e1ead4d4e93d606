import json
import resource
import subprocess

import pytest

from campaign.wordlists.files import MAX_BYTES
from tests.support import cli

SHEET = "name,barcode\ns1,ACGTTGCA\ns2,GGGGCCTA\ns3,ACGTTGCT\n"


def test_a_valid_list_on_standard_input_is_described_and_no_database_appears(tmp_path):
    result = cli.run(
        "verify", "-", "--distance", 4, cwd=tmp_path, stdin="aaaacccc\nAACCAACC\n".encode("utf-16")
    )
    assert (result.returncode, result.stderr) == (0, "")
    assert "2 words of 8 letters" in result.stdout
    assert "detects 3 substitution errors and corrects 1" in result.stdout
    assert "below the best known size" in result.stdout
    assert list(tmp_path.iterdir()) == []


def test_offenders_are_named_and_their_names_stay_text():
    sheet = SHEET.replace("s1", "[red]\x1b]0;x\x07")
    result = cli.run("verify", "-", "--distance", 3, "--gc", 4, stdin=sheet)
    assert result.returncode == 1
    assert result.stdout.splitlines()[-3:] == [
        "Not valid: 2 violations.",
        r"  ACGTTGCA ([red]\x1b]0;x\x07, line 2) is at distance 1 from ACGTTGCT (s3, line 4)",
        "  GGGGCCTA (s2, line 3) has GC count 6, not 4",
    ]


def test_json_has_the_promised_fields():
    result = cli.run("verify", "-", "--max-run", 3, "--format", "json", stdin=SHEET)
    report = json.loads(result.stdout)
    figures = {"size": 3, "n": 8, "min_distance": 1, "min_rc_distance": 4, "gc_min": 4, "gc_max": 6}
    assert report.items() >= (figures | {"max_run": 4, "valid": False, "violation_count": 1}).items()
    assert report["violations"][0]["words"] == [{"word": "GGGGCCTA", "name": "s2", "line": 3}]


def test_a_missing_file_is_a_plain_error(tmp_path):
    result = cli.run("verify", "absent.txt", cwd=tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.startswith("error: absent.txt: cannot read it")


@pytest.mark.parametrize("name", ["huge.txt", "-"])
def test_a_list_past_the_limit_is_refused_under_a_memory_cap(tmp_path, name):
    def cap_memory():
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))

    with open(tmp_path / "huge.txt", "w+b") as huge:
        huge.truncate(8 * MAX_BYTES)
        process = cli.start(
            "verify", name, cwd=tmp_path, stdin=huge, stdout=subprocess.DEVNULL, preexec_fn=cap_memory
        )
        _, errors = process.communicate()
    assert process.returncode == 2
    assert "more than 512 MiB" in errors


def test_two_files_are_checked_under_a_metric_and_filters_without_compiling(tmp_path):
    (tmp_path / "old.csv").write_text(SHEET)
    options = "--metric", "levenshtein", "--distance", 3, "--avoid", "^GG", "--gc", "any"
    environment = {"PYTHONPROFILEIMPORTTIME": 1}
    result = cli.run("verify", "old.csv", "-", *options, cwd=tmp_path, stdin="CGTTGCAT\n", env=environment)
    assert result.returncode == 1
    assert "  column             barcode" in result.stdout
    assert (
        "(s1, old.csv, line 2) is at levenshtein distance 2 from CGTTGCAT (standard input, line 1)"
        in result.stdout
    )
    assert "GGGGCCTA (s2, old.csv, line 3) has the motif ^GG at letter 1" in result.stdout
    assert not {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()} & {"numba", "ray"}


def test_above_is_claimed_only_against_a_size_for_the_same_constraints():
    """The words are most of our best code for any GC count. They beat all on file for their own range."""
    best = cli.run("export", 8, 5, "--metric", "levenshtein", "--gc", "any", "--catalogue").stdout
    words = "".join(word for word in best.splitlines(keepends=True) if {"C", "G"} & set(word))
    options = "verify", "-", "--metric", "levenshtein", "--distance", 5
    report = json.loads(cli.run(*options, "--format", "json", stdin=words).stdout)
    measured = report["gc_min"], report["gc_max"]
    assert measured != (0, 8)
    assert report["best_known"] >= 44
    assert "the best known size on file, 44 (published, " in cli.run(*options, stdin=words).stdout

    narrowed = cli.run(*options, "--gc", "{}-{}".format(*measured), stdin=words).stdout
    assert "No best known size is on file for these constraints, only " in narrowed
    assert "above" not in narrowed


def test_flanks_are_checked_across_the_joints_and_the_largest_share_is_reported():
    request = ["verify", "-", "--avoid-site", "GAATTC", "--max-run", 3, "--flanks", "CTGAA,GGC"]
    result = cli.run(*request, stdin="TTCGACCA\nCATGACGG\nACGTATGC\nGCATCATT\n")
    assert result.returncode == 1
    assert "largest share      75.0% (A at position 5)" in result.stdout
    assert "Not valid: 2 violations." in result.stdout
    assert "forms the motif GAATTC with the left flank" in result.stdout
    assert "forms a run of more than 3 G with the right flank" in result.stdout

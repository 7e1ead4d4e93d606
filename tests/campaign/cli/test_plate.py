import pytest

import campaign
from tests.support import cli


@pytest.mark.slow
def test_a_plate_with_flanks_compiles_nothing_and_check_pool_and_plate_read_it_as_it_stands(tmp_path):
    request = "plate 10 4 --dual --gc 40-60% --max-run 2 --flanks CTGAA,TTC"
    designed = cli.run(*request.split(), cwd=tmp_path, env={"PYTHONPROFILEIMPORTTIME": 1})
    assert designed.stdout.startswith("well,name,index,index2,oligo,oligo2\nA1,")
    assert "numpy" in designed.stderr
    assert "numba" not in designed.stderr
    assert list(tmp_path.iterdir()) == []
    assert cli.run("check-pool", "-", "--chemistry", "xleap", stdin=designed.stdout).returncode == 0
    picked = cli.run("plate", "--from", "-", "--wells", 8, "--flanks", "CTGAA,TTC", stdin=designed.stdout)
    assert picked.stdout.splitlines() == designed.stdout.splitlines()[:9]
    assert "Each group of 4 consecutive wells has the colours for every chemistry" in picked.stderr


@pytest.mark.parametrize("function", [campaign.solve, campaign.plate])
def test_a_column_of_short_oligos_is_passed_over_on_reading(function, tmp_path):
    size = {"count": 8, "store": False} if function is campaign.solve else {"wells": 8}
    function(8, 3, **size, flanks="ACG,", out=tmp_path / "set.csv")
    assert campaign.verify(tmp_path / "set.csv", distance=3).n == 8
    assert campaign.check_pool(tmp_path / "set.csv").valid


@pytest.mark.slow
@pytest.mark.parametrize(("arguments", "code"), [("6 5", 1), ("8 3 --pool 1", 2)])
def test_a_request_that_cannot_be_met_prints_no_plate(arguments, code):
    result = cli.run("plate", *arguments.split())
    assert (result.returncode, result.stdout) == (code, "")
    assert result.stderr.startswith("error: ")

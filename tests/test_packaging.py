import subprocess
import sys
import tomllib
import zipfile
from itertools import chain
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.cli import run
from tests.support.results import fill_sample_database

ROOT = Path(__file__).parent.parent
PACKAGES = ("campaign", "solvers", "storage")


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    command = [sys.executable, "-m", "pip", "wheel", "--no-deps", "--no-build-isolation", "-w", folder, ROOT]
    subprocess.run(command, check=True, timeout=300)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def files(root):
    paths = (path for package in PACKAGES for path in (root / package).rglob("*"))
    return {path.relative_to(root) for path in paths if path.is_file() and "__pycache__" not in path.parts}


def test_the_wheel_holds_the_code_data_templates_and_migrations_and_nothing_else(unpacked):
    assert files(unpacked) == files(ROOT)
    folders = {str(path.parent) for path in files(unpacked)}
    assert {"campaign/data", "campaign/reducer/templates", "storage/migrations/versions"} <= folders
    assert {path.name for path in unpacked.iterdir() if path.suffix != ".dist-info"} == set(PACKAGES)


def test_the_wheel_makes_the_results_page(unpacked, tmp_path):
    db = fill_sample_database(tmp_path / "sample.db")
    result = run("tables", "--format", "html", "--db", db, cwd=unpacked, env={"PYTHONVERBOSE": 1})
    assert "RC(12,7): 174 words by orbit" in result.stdout
    assert str(unpacked / "campaign" / "reducer") in result.stderr


def test_the_wheel_puts_both_checkers_in_a_site(unpacked, tmp_path):
    db = fill_sample_database(tmp_path / "sample.db")
    assert run("tables", "--site", tmp_path / "site", "--db", db, cwd=unpacked).returncode == 0
    for name in ("check_certificate.py", "check_proof.py"):
        assert (tmp_path / "site" / "scripts" / name).read_text() == (ROOT / "scripts" / name).read_text()


def test_every_dependency_is_pinned_to_a_version_that_it_allows():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = [Requirement(line) for line in (ROOT / "pins.txt").read_text().splitlines()]
    assert all([each.operator for each in pin.specifier] == ["=="] for pin in pins)
    versions = {pin.name: next(iter(pin.specifier)).version for pin in pins}
    for wanted in map(
        Requirement, chain(project["dependencies"], *project["optional-dependencies"].values())
    ):
        name = canonicalize_name(wanted.name)
        if name == project["name"]:  # One extra includes another.
            continue
        assert name in versions and versions[name] in wanted.specifier, f"run scripts/pin for {name}"

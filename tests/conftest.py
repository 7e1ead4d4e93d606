"""Fixtures for both databases, the rule for which tests are slow, and the order of the files."""

from collections import Counter
from pathlib import Path

import pytest

from testbed.postgres import Postgres

# Nearly every test here starts other processes, or takes a good part of a second.
SLOW_PATHS = (
    "campaign/cli/",
    "campaign/cluster/",
    "campaign/operations/check_pool/test_misread_sheets.py",
    "campaign/operations/show/test_show.py",
    "campaign/operations/site/",
    "campaign/operations/solve/test_barcodes.py",
    "campaign/operations/test_audit_proofs.py",
    "campaign/operations/test_delete.py",
    "campaign/operations/test_false_certificate.py",
    "campaign/operations/test_merge.py",
    "campaign/running/report/",
    "campaign/running/test_faults.py",
    "campaign/running/test_runs.py",
    "campaign/test_api.py",
    "faults/",
    "released/",
    "scripts/",
    "solvers/jit/",
    "solvers/portfolio/derivation/test_derive.py",
    "storage/test_schema.py",
    "storage/test_sqlite_file.py",
    "test_imports.py",
    "test_packaging.py",
    "test_tutorials.py",
)

# Files run in falling order of their number of tests. These have few but long ones, and would keep the run
# waiting at its end. So they count as more. The numbers differ, so that their waits do not all come at once.
COUNTED_AS = {
    "test_ray_pool.py": 60,
    "test_chaos.py": 40,
    "test_api.py": 32,
    "test_tutorials.py": 26,
    "test_launch.py": 22,
    "test_long_runs.py": 18,
    "test_head_traffic.py": 14,
    "test_programs.py": 12,
}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks as slow the tests under SLOW_PATHS and those that need Postgres, before `-m` selects any.

    It also orders the files.
    """
    counts = Counter(item.path for item in items)
    items.sort(key=lambda item: -COUNTED_AS.get(item.path.name, counts[item.path]))
    for item in items:
        location = getattr(item, "callspec", None) and item.callspec.params.get("db_location")
        needs_postgres = "postgres" in item.fixturenames or location == "postgres"
        if needs_postgres or item.path.relative_to(Path(__file__).parent).as_posix().startswith(SLOW_PATHS):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture
def postgres_url(postgres):
    """The URL, with its password, of an empty database."""
    return postgres.new_database()


@pytest.fixture(params=["sqlite", "postgres"])
def db_location(request, tmp_path):
    """What `--db` takes, for a database that does not hold anything yet."""
    return str(tmp_path / "test.db") if request.param == "sqlite" else request.getfixturevalue("postgres_url")

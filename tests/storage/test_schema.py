import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import inspect

from campaign.running.status import status
from solvers.verifier.check import verify
from storage import models
from storage.codes import all_codes, history, load_code
from storage.database import open_database
from storage.schema import FORMAT, VERSION_TABLE
from tests.support import cli


def test_the_migrations_build_exactly_the_models(db_location):
    with open_database(db_location, create=True) as db, db.engine.connect() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
        assert compare_metadata(context, models.metadata) == []
        for name, table in models.metadata.tables.items():
            key = inspect(connection).get_pk_constraint(name)["constrained_columns"]
            assert key == [column.name for column in table.primary_key]


@pytest.mark.parametrize("number", range(1, FORMAT + 1))
def test_a_database_of_each_format_opens_and_its_campaign_continues(tmp_path, number):
    path = tmp_path / "old.db"
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(Path(__file__).with_name("formats").joinpath(f"{number}.sql").read_text())
    with open_database(path) as db:
        codes = all_codes(db)
        assert {stored.provenance.solver for stored in codes} == {"auto", "derived", "ea", "imported"}
        assert {load_code(db, stored).recipe is None for stored in codes} == {False, True}
        for stored in codes:
            verify(stored.instance, load_code(db, stored), pairwise=True)
        assert len(history(db, "old")) >= len(all_codes(db, "old"))
    (before,) = status(db=path)
    assert (before.name, before.pending, before.failed) == ("old", 0, 0)

    assert cli.run("resume", "--db", path, "--time", "0.3s", "--workers", 1).returncode == 0
    assert status(db=path)[0].cpu_seconds > before.cpu_seconds
    with open_database(path) as db:
        now = {stored.id: stored.size for stored in all_codes(db)}
    assert all(now[stored.id] >= stored.size for stored in codes)

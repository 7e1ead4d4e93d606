import dataclasses

import pytest

from campaign.reducer.tables import tables
from tests.support.results import fill_sample_database

AWKWARD = "<b id=x>&amp; \\input{x} $#%_^~ `|* [a](b) caf\u00e9 \u4e2d"


@pytest.fixture(scope="session")
def report(tmp_path_factory):
    """The sample tables, with text that means something in every format as the subject and a file's name."""
    path = fill_sample_database(tmp_path_factory.mktemp("sample") / "sample.db", source=AWKWARD)
    return dataclasses.replace(tables(path), subject=AWKWARD)

import pytest

from storage.errors import StorageError
from storage.location import Location


def test_the_default_is_the_variable_and_then_a_file_here(monkeypatch):
    monkeypatch.delenv("CAMPAIGN_DB", raising=False)
    assert str(Location.parse(None)) == "campaign.db"
    monkeypatch.setenv("CAMPAIGN_DB", "sqlite:///other.db")
    assert str(Location.parse(None)) == "other.db"


@pytest.mark.parametrize(
    "url",
    [
        "postgres://me:hunter2@127.0.0.1/codes",
        "postgresql+psycopg2://me:hunter2@127.0.0.1/codes",
        "postgresql://me@127.0.0.1/codes?password=hunter2",
    ],
)
def test_every_spelling_of_postgres_uses_psycopg_and_hides_its_password(url):
    location = Location.parse(url)
    assert location.url.drivername == "postgresql+psycopg"
    assert "hunter2" not in f"{location} {location!r} {location.redact('bad password hunter2')}"


@pytest.mark.parametrize(
    "text",
    [
        "mysql://me:hunter2@127.0.0.1/codes",
        "postgresql:/me:hunter2@127.0.0.1/codes",
        "postgresql://me:hunter2/codes",
        "postgresql://me:my@hunter2@127.0.0.1/codes",
        "me:hunter2@127.0.0.1/codes",
        "dbname=codes password=hunter2",
        "sqlite://",
        "",
    ],
)
def test_a_place_that_cannot_be_used_is_refused_without_its_password(text):
    with pytest.raises(StorageError) as refusal:
        Location.parse(text)
    assert "hunter2" not in str(refusal.value)

import pytest

from campaign.errors import InputError
from campaign.text.saving import save
from tests.support.results import fill_database


def test_an_interrupted_write_leaves_the_earlier_file(tmp_path):
    def pieces():
        yield "new"
        raise KeyboardInterrupt

    path = tmp_path / "out.txt"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        save(path, pieces())
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_a_link_and_the_permissions_survive(tmp_path):
    path, link = tmp_path / "out.txt", tmp_path / "link"
    path.touch(0o600)
    link.symlink_to(path)
    save(link, ["a", "b"])
    assert (path.read_text(), path.stat().st_mode & 0o777, link.is_symlink()) == ("ab", 0o600, True)


def test_a_database_is_never_overwritten(tmp_path):
    path = fill_database(tmp_path / "campaign.db")
    before = path.read_bytes()
    with pytest.raises(InputError, match="is a database"):
        save(path, ["text"])
    assert path.read_bytes() == before


@pytest.mark.parametrize("name", [".", "missing/out.txt"])
def test_a_place_that_cannot_be_written_is_named(tmp_path, name):
    with pytest.raises(InputError, match="cannot write"):
        save(tmp_path / name, ["text"])

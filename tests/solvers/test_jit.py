import os
import shutil
import subprocess
import sys
import tempfile

import pytest

from solvers import jit

INNER = "from solvers.jit import kernel\n@kernel\ndef inner():\n    return {}\n"
OUTER = """from solvers.inner import inner
from solvers.jit import kernel
@kernel
def outer():
    return inner()
"""


def test_the_cache_is_used_until_a_called_kernel_changes(tmp_path):
    package = tmp_path / "solvers"
    package.mkdir()
    shutil.copy(jit.__file__, package)
    (package / "__init__.py").touch()
    (package / "outer.py").write_text(OUTER)

    def value_and_cache_hits(value):
        (package / "inner.py").write_text(INNER.format(value))
        script = "from solvers.outer import outer; print(outer(), len(outer.stats.cache_hits))"
        environment = os.environ | {"CAMPAIGN_CACHE": str(tmp_path / "cache")}
        return subprocess.check_output([sys.executable, "-Bc", script], cwd=tmp_path, env=environment).split()

    assert [value_and_cache_hits(value) for value in (1, 1, 2)] == [[b"1", b"0"], [b"1", b"1"], [b"2", b"0"]]


@pytest.fixture
def cache_root(tmp_path, monkeypatch):
    monkeypatch.delenv("CAMPAIGN_CACHE", raising=False)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return jit.cache_root.__wrapped__


def test_the_cache_is_in_the_users_cache_folder(cache_root, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    assert cache_root() == tmp_path / "user" / "campaign"


def test_an_unusable_folder_gives_way_to_a_private_temporary_one(cache_root, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("CAMPAIGN_CACHE", str(tmp_path / "file" / "cache"))
    folder = cache_root()
    assert folder.parent == tmp_path
    assert cache_root() == folder
    folder.chmod(0o777)
    assert cache_root() != folder

import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

import campaign
from tests.support import cli

PAGE = Path(__file__).parents[2] / "docs" / "python-api.md"


def python(code, cwd):
    result = subprocess.run(
        [sys.executable, "-c", code], cwd=cwd, env=cli.environment(), capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_the_documented_examples_run(tmp_path):
    examples = re.findall(r"```python\n(.*?)```", PAGE.read_text(), re.DOTALL)
    assert "upper bound is 112" in python("\n".join(examples), tmp_path)
    assert sorted(path.name for path in tmp_path.glob("*.db")) == ["lab.db", "small.db"]


def test_importing_the_package_loads_nothing_heavy(tmp_path):
    code = "import sys, campaign; print(*{'ray', 'numba', 'numpy', 'sqlalchemy'} & set(sys.modules))"
    assert python(code, tmp_path).strip() == ""


@pytest.mark.parametrize("name", campaign.__all__)
def test_each_public_name_resolves_and_is_documented(name):
    value = getattr(campaign, name)
    assert value.__name__ == name
    assert value.__doc__
    assert name in dir(campaign)
    assert name.lower() in PAGE.read_text().lower()


def test_no_module_hides_a_public_name():
    assert not {module.name for module in pkgutil.iter_modules(campaign.__path__)} & set(campaign.__all__)


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="solv"):
        _ = campaign.solv

import tomllib
from pathlib import Path

import yaml

ROOT = Path(__file__).parent.parent
CITATION = yaml.safe_load((ROOT / "CITATION.cff").read_text())


def test_the_citation_names_this_version_of_the_project():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert (CITATION["title"], CITATION["version"]) == (project["name"], project["version"])


def test_the_citation_and_its_reference_have_the_keys_that_the_format_requires():
    assert CITATION["cff-version"] == "1.2.0"
    assert all(CITATION[key] for key in ("authors", "message", "title"))
    (paper,) = CITATION["references"]
    assert all(paper[key] for key in ("authors", "title", "type"))

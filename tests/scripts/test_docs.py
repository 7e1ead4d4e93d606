"""`scripts/docs` with the real settings, on a small manual in a checkout of its own."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import campaign

ROOT = Path(__file__).parents[2]

MANUAL = {
    "README.md": "# Home\n\n[Early](docs/b.md)\n\n## Manual\n\n[A](docs/a.md), [B](docs/b.md)\n",
    "docs/a.md": "# A\n\n## 2. What's `max_run`?\n\n[Part](b/part.md), [API](api-reference.rst)\n",
    "docs/b.md": "# B\n\n[Part](b/part.md), [home](../README.md#manual)\n\n## Again\n\n## Again\n",
    "docs/b/part.md": "# Part\n\n[The second](../b.md#again-1), [runs](../a.md#2-whats-max_run)\n",
}


def build(checkout, pages):
    """Runs the script with this test's environment as its .venv, and returns the finished process."""
    shutil.copytree(ROOT / "docs/_site", checkout / "docs/_site")
    for name, text in {**pages, "scripts/environment.sh": "ensure_environment() { :; }\n"}.items():
        (checkout / name).parent.mkdir(exist_ok=True)
        (checkout / name).write_text(text)
    for name in ("scripts/docs", "pyproject.toml"):
        shutil.copy(ROOT / name, checkout / name)
    (checkout / ".venv").symlink_to(sys.prefix)
    return subprocess.run([checkout / "scripts/docs"], capture_output=True, text=True, timeout=300)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    checkout = tmp_path_factory.mktemp("manual")
    result = build(
        checkout, MANUAL | {"docs/api-reference.rst": (ROOT / "docs/api-reference.rst").read_text()}
    )
    assert result.returncode == 0, result.stderr
    return checkout / "build/docs"


def test_the_navigation_follows_the_manual_and_keeps_a_folder_below_its_page(site):
    entries = re.findall(r'class="toctree-l(\d).*?href="(.*?)"', (site / "index.html").read_text())
    assert entries == [
        ("1", "docs/a.html"),
        ("2", "docs/api-reference.html"),
        ("1", "docs/b.html"),
        ("2", "docs/b/part.html"),
    ]


def test_headings_have_githubs_anchors(site):
    assert '<section id="2-whats-max_run">' in (site / "docs/a.html").read_text()
    assert '<section id="again-1">' in (site / "docs/b.html").read_text()


def test_the_reference_has_every_public_name(site):
    page = (site / "docs/api-reference.html").read_text()
    assert set(re.findall(r'id="campaign\.(\w+)"', page)) == set(campaign.__all__)
    assert "<strong>wins, ties, losses</strong>" in page


def test_no_page_loads_anything_from_another_host(site):
    texts = [file.read_text() for pattern in ("*.html", "*.css") for file in site.rglob(pattern)]
    loading = re.compile(r"""(?:\bsrc=|<link[^>]*href=|url\(|@import )["']?([^"')\s]+)""")
    addresses = {address for text in texts for address in loading.findall(text)}
    assert any(".js" in address for address in addresses)
    assert not [address for address in addresses if re.match("(https?:)?//", address)]


@pytest.mark.parametrize(
    ("page", "text", "named"),
    [
        ("docs/a.md", "[Page](absent.md)", "absent"),
        ("docs/a.md", "[Anchor](b.md#absent)", "absent"),
        ("docs/a.md", "[Anchor on this page](#absent)", "absent"),
        ("docs/forgotten.md", "No page links here.", "forgotten.md"),
    ],
)
def test_one_fault_fails_the_build_and_is_named(tmp_path, page, text, named):
    pages = {"README.md": "# Home\n\n## Manual\n\n[A](docs/a.md), [B](docs/b.md)\n"}
    pages |= {"docs/a.md": "# A\n", "docs/b.md": "# B\n", page: f"# Title\n\n{text}\n"}
    result = build(tmp_path, pages)
    assert result.returncode == 1
    (warning,) = [line for line in result.stderr.splitlines() if "WARNING" in line]
    assert named in warning

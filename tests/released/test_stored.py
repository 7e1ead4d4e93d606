"""Catalogue files and certificates that a released version wrote. Never replace them: add a folder."""

import hashlib
from pathlib import Path

import pytest

import campaign

STORED_0_2 = Path(__file__).with_name("stored_0_2")
LAB_SET = {"gc": "4-5", "max_run": 2, "metric": "levenshtein"}


@pytest.mark.parametrize(
    ("n", "d", "options", "size", "digest"),
    [
        (9, 4, LAB_SET, 355, "c6fc8839e30d9728"),
        (13, 3, {"rc": True}, 219_648, "7a3c788cdd95eced"),
        (24, 14, {"rc": True}, 1_408, "ee83df38bc47370f"),
        (30, 3, {"rc": True}, 651_108_586_356_736, "6af80d9e06299d75"),
    ],
)
def test_a_catalogue_of_version_0_2_gives_the_same_first_words(n, d, options, size, digest, monkeypatch):
    monkeypatch.setenv("CAMPAIGN_CATALOGUE", str(STORED_0_2 / "catalogue"))
    code = campaign.export(n, d, catalogue=True, limit=1000, **options)
    assert code.size == size
    assert hashlib.sha256("".join(code.words).encode()).hexdigest().startswith(digest)


@pytest.mark.parametrize(("name", "size"), [("listed", 124), ("counted", 651_108_586_356_736)])
def test_a_certificate_of_version_0_2_still_proves_its_code(name, size):
    result = campaign.verify(STORED_0_2 / "certificates" / f"{name}.json")
    assert result.valid and result.size == size

"""Files that a released version wrote. Never replace them: add a folder."""

import hashlib
from pathlib import Path

import pytest

import campaign

HERE = Path(__file__).parent
LAB_SET = {"gc": "4-5", "max_run": 2, "metric": "levenshtein"}


@pytest.mark.parametrize(
    ("version", "n", "d", "options", "size", "digest"),
    [
        ("0_2", 9, 4, LAB_SET, 355, "c6fc8839e30d9728"),
        ("0_2", 13, 3, {"rc": True}, 219_648, "7a3c788cdd95eced"),
        ("0_2", 24, 14, {"rc": True}, 1_408, "ee83df38bc47370f"),
        ("0_2", 30, 3, {"rc": True}, 651_108_586_356_736, "6af80d9e06299d75"),
        ("0_3", 5, 4, {"gc": "any"}, 16, "e4ddfb97abf6d120"),
        ("0_3", 9, 3, {"gc": "any", "metric": "levenshtein"}, 3_796, "ae842052efd69a0c"),
        ("0_3", 12, 7, {"gc": "any"}, 320, "b53e9f6c0349e00a"),
    ],
)
def test_a_released_catalogue_gives_the_same_first_words(version, n, d, options, size, digest, monkeypatch):
    monkeypatch.setenv("CAMPAIGN_CATALOGUE", str(HERE / f"stored_{version}" / "catalogue"))
    code = campaign.export(n, d, catalogue=True, limit=1000, **options)
    assert code.size == size
    assert hashlib.sha256("".join(code.words).encode()).hexdigest().startswith(digest)


@pytest.mark.parametrize(
    ("file", "size"),
    [
        ("stored_0_2/certificates/listed.json", 124),
        ("stored_0_2/certificates/counted.json", 651_108_586_356_736),
        ("stored_0_3/certificates/listed.json", 164),
        ("stored_0_3/certificates/counted.json", 160_568_832),
        ("stored_0_3/exports/letters.json", 48),
    ],
)
def test_a_released_certificate_or_export_still_gives_its_code(file, size):
    result = campaign.verify(HERE / file)
    assert result.valid and result.size == size


@pytest.mark.parametrize(
    ("name", "bound"), [("linear-program", 2_145), ("recursion", 528), ("levenshtein", 5)]
)
def test_a_proof_of_version_0_3_still_proves_its_bound(name, bound):
    result = campaign.verify(HERE / "stored_0_3" / "proofs" / f"{name}.json")
    assert result.valid and result.bound == bound

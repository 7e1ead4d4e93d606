"""Tells installations of this package apart, also two commits that share a version number."""

import hashlib
from functools import cache
from importlib import metadata
from pathlib import Path

import solvers
from campaign import cluster, scheduling


@cache
def fingerprint() -> str:
    """Returns the package's version and a hash of what workers run, as `VERSION+HASH`.

    The hash covers the source of `solvers`, `campaign.cluster` and `campaign.scheduling`, and the CSV files
    in those, which hold the upper bounds at which searches stop.
    """
    digest = hashlib.sha256()
    for package in (solvers, cluster, scheduling):
        folder = Path(package.__path__[0])
        for path in sorted([*folder.rglob("*.py"), *folder.rglob("*.csv")]):
            digest.update(path.read_bytes())
    return f"{metadata.version('campaign')}+{digest.hexdigest()[:12]}"

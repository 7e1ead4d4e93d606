"""Tells installations of this package apart, also two commits that share a version number."""

import hashlib
from functools import cache
from importlib import metadata
from pathlib import Path

import solvers
from campaign import cluster, scheduling


@cache
def fingerprint() -> str:
    """The version, and a hash of the source that workers run."""
    digest = hashlib.sha256()
    for package in (solvers, cluster, scheduling):
        for path in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(path.read_bytes())
    return f"{metadata.version('campaign')}+{digest.hexdigest()[:12]}"

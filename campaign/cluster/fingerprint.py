"""Tells installations of this package apart, also two commits that share a version number."""

import hashlib
from functools import cache
from importlib import metadata
from pathlib import Path

import solvers


@cache
def fingerprint() -> str:
    """The version, and a hash of the source that workers run."""
    digest = hashlib.sha256()
    for folder in (Path(solvers.__file__).parent, Path(__file__).parent):
        for path in sorted(folder.rglob("*.py")):
            digest.update(path.read_bytes())
    return f"{metadata.version('campaign')}+{digest.hexdigest()[:12]}"

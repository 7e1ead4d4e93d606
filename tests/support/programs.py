"""Programs from outside Python that a few tests drive."""

import os
import shutil

import pytest


def find_program(*names):
    """The first of them on PATH. Without one the test is skipped, except in CI, where it fails."""
    for name in names:
        if path := shutil.which(name):
            return path
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")

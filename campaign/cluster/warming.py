"""Compiles each solver once for each kind of processor, with workers compiling different solvers at once."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from campaign.cluster.fingerprint import fingerprint
from solvers.interface import registry
from solvers.jit.folders import processor_folder
from solvers.jit.locks import compile_lock

_loaded: set[str] = set()


def is_cold(solvers: Iterable[str]) -> bool:
    """Returns whether this node still has to compile any of the solvers."""
    return any(not os.path.exists(_marker(solver)) for solver in solvers)


def warm(solvers: list[str]) -> None:
    """Compiles the solvers' kernels, or loads them from the cache, unless this process has them already.

    `solvers` holds names as `registry.parts` gives them.
    """
    # The first pass skips what another worker is compiling. In the second, each kernel waits for it.
    for solver in solvers:
        if solver not in _loaded and is_cold([solver]):
            with compile_lock(_marker(solver).with_suffix(".lock"), seconds=0) as free:
                if free:
                    _load(solver)
    for solver in solvers:
        if solver not in _loaded:
            _load(solver)


def _load(solver: str) -> None:
    """Compiles or loads one solver's kernels, and leaves the marker that says they are in the cache."""
    registry.warm_up(solver)
    _loaded.add(solver)
    with suppress(OSError):
        _marker(solver).touch()


def _marker(solver: str) -> Path:
    """Returns the path of the file whose existence says that the cache holds the solver's kernels."""
    return processor_folder() / "warm" / fingerprint() / solver

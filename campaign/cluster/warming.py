"""Compiles each solver once on each node, with the node's workers compiling different solvers at once."""

import socket
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

import numba
from filelock import FileLock, Timeout

from campaign.cluster.fingerprint import fingerprint
from campaign.scheduling.plan import AUTO
from solvers import registry
from solvers.jit import cache_root


def is_cold(solvers: Iterable[str]) -> bool:
    """Whether this node still has to compile any of the solvers."""
    return any(not _marker(part).exists() for solver in solvers for part in _parts(solver))


@cache
def warm(solver: str) -> None:
    """Returns once this process has every kernel of the solver."""
    # The first pass skips what another worker is compiling, and the second waits for it.
    for timeout in (0, -1):
        for part in _parts(solver):
            with suppress(Timeout):
                _compile(part, timeout)
    registry.warm_up(solver)


def _parts(solver: str) -> list[str]:
    """The solvers to compile: this one or, for `auto`, those it runs, which its parameters name."""
    return list(vars(registry.parse_parameters(AUTO))) if solver == AUTO else [solver]


def _compile(solver: str, timeout: float) -> None:
    marker = _marker(solver)
    if not marker.exists():
        with FileLock(marker.with_name(f"{marker.name}.lock"), timeout=timeout):
            if not marker.exists():
                registry.warm_up(solver)
                marker.touch()


def _marker(solver: str) -> Path:
    """The file whose existence says that this node has compiled the solver."""
    # Nodes with different processors may share a home folder, and numba compiles for each.
    build = f"{socket.gethostname()}-{fingerprint()}-{numba.__version__}-{sys.implementation.cache_tag}"
    return cache_root() / "numba" / "warm" / build / solver

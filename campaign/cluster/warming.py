"""Compiles each solver once a node. The node's workers each take a solver that no other is compiling."""

import socket
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock, Timeout
from numba.core.caching import IndexDataCacheFile

from campaign.cluster.fingerprint import fingerprint
from campaign.scheduling.plan import AUTO
from solvers import registry
from solvers.jit import cache_root


def is_cold(solvers: Iterable[str]) -> bool:
    return any(not _marker(part).exists() for solver in solvers for part in _parts(solver))


@cache
def warm(solver: str) -> None:
    """Returns once this process has every kernel of the solver."""
    _serialise_cache_writes()
    for timeout in (0, -1):
        for part in _parts(solver):
            with suppress(Timeout):
                _compile(part, timeout)
    registry.warm_up(solver)


def _parts(solver: str) -> list[str]:
    """The parameters of `auto` are the weights of the solvers that it is made of."""
    return list(vars(registry.parse_parameters(AUTO))) if solver == AUTO else [solver]


def _compile(solver: str, timeout: float) -> None:
    marker = _marker(solver)
    if not marker.exists():
        with FileLock(marker.with_name(f"{marker.name}.lock"), timeout=timeout):
            if not marker.exists():
                registry.warm_up(solver)
                marker.touch()


def _marker(solver: str) -> Path:
    # Nodes with different processors may share a home folder, and numba compiles for each.
    build = f"{socket.gethostname()}-{fingerprint()}-{numba.__version__}-{sys.implementation.cache_tag}"
    return cache_root() / "numba" / "warm" / build / solver


@cache
def _serialise_cache_writes() -> None:
    """Solvers share kernels, and numba can give two signatures saved at once the same file."""
    save = IndexDataCacheFile.save

    def save_alone(*arguments: Any) -> None:
        with FileLock(cache_root() / "numba" / "write.lock"):
            save(*arguments)

    IndexDataCacheFile.save = save_alone

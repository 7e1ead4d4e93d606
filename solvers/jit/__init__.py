"""The decorators that compile kernels. An edit to this file recompiles every kernel."""

from collections.abc import Callable
from typing import Any

import numba

from solvers.jit.cache import KernelCache
from solvers.jit.folders import cache_root

__all__ = ["cache_root", "inlined", "kernel", "leaf"]


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compiles a function on first use. It releases the GIL, and does not check for division by zero."""
    return _compile(function)


def leaf(function: Callable[..., Any]) -> Callable[..., Any]:
    """A kernel that neither makes nor returns an array, and so skips numba's atomic reference counts."""
    return _compile(function, _nrt=False)


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """A small leaf that LLVM always inlines into its callers."""
    return _compile(function, _nrt=False, forceinline=True)


def _compile(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    KernelCache(function).attach(compiled)
    return compiled

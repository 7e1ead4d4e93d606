"""How kernels are compiled and cached.

numba notices an edit to a kernel's own file only. So a module's cache folder is named after a hash of its
source and of every `solvers` module it imports, directly or not.
"""

import fcntl
import getpass
import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching

_ROOT = Path(__file__).parent.parent
_IMPORT = re.compile(rb"^from (solvers[\w.]*) import", re.MULTILINE)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compiles a function on first use. It releases the GIL, and does not check for division by zero."""
    return _compile(function)


def leaf(function: Callable[..., Any]) -> Callable[..., Any]:
    """A kernel that neither makes nor returns an array, and so skips numba's atomic reference counts."""
    return _compile(function, _nrt=False)


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """A small leaf that LLVM always inlines into its callers."""
    return _compile(function, _nrt=False, forceinline=True)


@cache
def cache_root() -> Path:
    """`CAMPAIGN_CACHE`, else the user's cache folder, else a private temporary one."""
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    folder = Path(os.environ.get("CAMPAIGN_CACHE") or user_cache / "campaign")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return _temporary_root()
    return folder


def _temporary_root() -> Path:
    # The cache holds code that is run, so a shared temporary folder serves only if it is ours alone.
    try:
        folder = Path(tempfile.gettempdir()) / f"campaign-cache-{getpass.getuser()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:
            return folder
    except (OSError, KeyError, AttributeError):
        pass
    return Path(tempfile.mkdtemp(prefix="campaign-cache-"))


def _compile(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    compiled._cache = _KernelCache(function)
    return compiled


class _Locator(caching.UserProvidedCacheLocator):
    """Files a kernel by its source and not by its path, so that copies of the package share one cache."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        super().__init__(function, file)
        self._cache_path = str(cache_root() / "numba" / _source_hash(function.__module__))

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator":
        return cls(function, file)


class _KernelCache(caching.FunctionCache):
    class _impl_class(caching.CompileResultCacheImpl):
        _locator_classes = (_Locator,)

    def save_overload(self, signature: Any, result: Any) -> None:
        """Two processes that save one kernel at once could pick the same file, so they take turns."""
        with open(cache_root() / "numba.lock", "a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            super().save_overload(signature, result)


@cache
def _source_hash(module: str) -> str:
    sources: dict[str, bytes] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        path = _ROOT / f"{name.replace('.', '/')}.py"
        if name not in sources and path.is_file():
            sources[name] = path.read_bytes()
            pending += [match.decode() for match in _IMPORT.findall(sources[name])]
    return hashlib.sha256(b"\0".join(sources[name] for name in sorted(sources))).hexdigest()[:16]

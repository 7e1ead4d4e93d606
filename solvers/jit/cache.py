"""numba's cache of one kernel, made safe to share between processes and machines, and to find unusable."""

import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core import caching, config
from numba.core.compiler_lock import global_compiler_lock

from solvers.jit.folders import digest, module_folder
from solvers.jit.locks import compile_lock


class _Locator(caching.UserProvidedCacheLocator):
    """Files a kernel by its source and not by its path, so that copies of the package share one cache."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        super().__init__(function, file)
        self._cache_path = str(module_folder(function.__module__))

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator":
        return cls(function, file)


class KernelCache(caching.FunctionCache):
    """Gives each signature files of its own.

    numba numbers all of a kernel's signatures in one index. Two machines that save at once could pick the
    same number, and then run each other's code with the wrong arguments.
    """

    class _impl_class(caching.CompileResultCacheImpl):
        _locator_classes = (_Locator,)

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._folder = module_folder(function.__module__)
        self._stamp = self._impl.locator.get_source_stamp()

    def attach(self, kernel: Any) -> None:
        """Makes the kernel use this cache, and wait for any other process that is compiling it."""
        if config.DISABLE_JIT:
            return
        load_or_compile = kernel.compile

        def in_turn(signature: Any) -> Any:
            if signature in kernel.overloads or self._is_saved(signature):
                return load_or_compile(signature)
            # numba's own lock comes first, or two threads could each hold what the other waits for.
            with global_compiler_lock, compile_lock(self._folder / f"{self._stem(signature)}.lock"):
                return load_or_compile(signature)

        kernel._cache, kernel.compile = self, in_turn

    def load_overload(self, signature: Any, context: Any) -> Any:
        self._select(signature)
        try:
            return super().load_overload(signature, context)
        except Exception:  # A damaged file can fail in any way. It is emptied, and the kernel compiled anew.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        self._select(signature)
        # If it cannot be saved, the next process compiles it again.
        with suppress(Exception):
            super().save_overload(signature, result)

    def _select(self, signature: Any) -> None:
        self._cache_file = caching.IndexDataCacheFile(self.cache_path, self._stem(signature), self._stamp)

    def _is_saved(self, signature: Any) -> bool:
        return os.path.exists(self._folder / f"{self._stem(signature)}.1.nbc")

    def _stem(self, signature: Any) -> str:
        return f"{self._impl.filename_base}.{digest(str(signature).encode())}"

"""Compiling a numba kernel, with a cache on disk that is never more than a saving of time.

This alone touches the private side of numba's cache. tests/compute/test_compiling.py holds it.
"""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps


def cached_kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """As ``njit(cache=True, nogil=True)``, but a cache that cannot be used costs a compilation."""

    def decorate(function: Callable[..., Any]) -> Any:
        kernel = numba.njit(nogil=True, **options)(function)
        with suppress(RuntimeError, OSError):  # no folder can be written to
            kernel._cache = _Cache(function)
        return kernel

    return decorate


class _Cache(FunctionCache):
    _cache_file: Any

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = numba.__version__, self._impl.locator.get_source_stamp()
        self._cache_file = _SealedFiles(self._cache_file, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # damaged files fail in any way at all
            with suppress(OSError):
                self.flush()  # an empty index, to which the new kernel can be added
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):  # the disk is full, or a damaged index could not be replaced
            super().save_overload(sig, data)


class _SealedFiles:
    """numba's files, with proof that each kernel is whole and is the one that was asked for.

    numba would run damaged machine code. It also writes its index first, so after a failed write
    the index can point to the kernel of an older source file.
    """

    def __init__(self, files: Any, stamp: Any) -> None:
        self._files, self._stamp, self.flush = files, stamp, files.flush

    def save(self, key: Any, kernel: Any) -> None:
        content = dumps((self._stamp, key, kernel))
        self._files.save(key, (hashlib.sha256(content).digest(), content))

    def load(self, key: Any) -> Any:
        if (sealed := self._files.load(key)) is None:
            return None
        digest, content = sealed
        if hashlib.sha256(content).digest() != digest:
            return None
        stamp, own_key, kernel = pickle.loads(content)
        return kernel if (stamp, own_key) == (self._stamp, key) else None

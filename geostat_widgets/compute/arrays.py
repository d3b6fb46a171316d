"""Array types, and working through large arrays a piece at a time."""

from collections.abc import Iterator
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import xarray as xr
else:

    class _Xarray:
        """Stands in for xarray, which is slow to import, until one of its names is needed."""

        def __getattr__(self, name: str) -> Any:
            if name.startswith("__"):  # as doctest and inspect ask of everything in a module
                raise AttributeError(name)
            return getattr(import_module("xarray"), name)

    xr = _Xarray()

__all__ = ["CHUNK_ELEMENTS", "NO_ALLOCATION", "Flags", "Floats", "Integers", "chunks", "xr"]

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Flags = NDArray[np.bool_]

CHUNK_ELEMENTS = 2**18  # a few such arrays fit in the processor's cache
# numba options for a kernel that is handed all its arrays. Without reference counts to keep, it
# compiles sooner, and its threads do not contend for the counts of the arrays that they share.
NO_ALLOCATION: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}


def chunks(length: int, width: int, at_least: int = 1) -> Iterator[slice]:
    """Slices of the rows of a `length` by `width` table, each of a modest size."""
    step = max(at_least, CHUNK_ELEMENTS // max(width, 1))
    return (slice(start, min(start + step, length)) for start in range(0, length, step))

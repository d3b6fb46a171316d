"""Reading a store's chunks, so that a lost or damaged one is never taken for values."""

import itertools
import os
from collections.abc import Iterable, Sequence
from typing import Any

import fsspec  # type: ignore[import-untyped, unused-ignore]
import numpy as np
from xarray import DataArray
from xarray.backends.zarr import ZarrArrayWrapper
from xarray.core import indexing  # as xarray's guide to writing a backend has it

from ..notices import InputError, Kind

DAMAGED = Kind(
    "error",
    "The store {place} has a missing or damaged chunk in {part}.",
    "Repeat the call that made it, which repairs it to the same numbers.",
)
UNREADABLE = (ValueError, RuntimeError)  # how Zarr's codecs refuse their bytes
STATED_SIZE = slice(12, 16)  # where Blosc's header gives the chunk's length

Tile = tuple[int, ...]


class Chunks:
    """The files of a store's variable. A tile is one chunk's place within a realisation."""

    def __init__(self, place: str, array: Any) -> None:
        self.place, self.array, self._blank = place, array, set[Tile]()
        self.has_checksums = len(array.compressors) > 1
        local: Any = fsspec.filesystem("file"), place
        self._system, self._root = fsspec.url_to_fs(place) if "://" in place else local

    def excuse_blank_tiles(self, finished: Sequence[int]) -> None:
        """Older stores have no file for a blank tile, and so none for it in any realisation."""
        tiles, exists = self._tiles(), self._system.exists
        absent = {tile for tile in tiles if not any(exists(self._path(k, tile)) for k in finished)}
        self._blank = absent if len(absent) < len(tiles) else set()

    def lacking(self, positions: Iterable[int], window: Sequence[Any] = ()) -> list[int]:
        """Those of the realisations that have lost a chunk, or its end, within a window."""
        tiles = [tile for tile in self._tiles(window) if tile not in self._blank]
        return [k for k in positions if not all(self._is_whole(self._path(k, t)) for t in tiles)]

    def _tiles(self, window: Sequence[Any] = ()) -> list[Tile]:
        shape, steps = self.array.shape[1:], self.array.chunks[1:]
        axes = zip(window or [slice(None)] * len(shape), shape, steps, strict=True)
        along = (np.unique(np.arange(length)[key] // step).tolist() for key, length, step in axes)
        return list(itertools.product(*along))

    def _path(self, k: int, tile: Tile) -> str:
        return "/".join(map(str, (self._root, self.array.path, "c", k, *tile)))

    def _is_whole(self, path: str) -> bool:
        """Without a checksum, Blosc would read on past the end of a file that was cut short."""
        if not self._system.exists(path):
            return False
        if self.has_checksums:
            return True
        with self._system.open(path) as file:
            stated = int.from_bytes(file.read(STATED_SIZE.stop)[STATED_SIZE], "little")
            return STATED_SIZE.stop <= stated == file.seek(0, os.SEEK_END)


def checked(fields: DataArray, chunks: Chunks, first: int) -> DataArray:
    """The same lazy array, which refuses to read what is lost. `first` is its first number."""
    published = indexing.BasicIndexer(tuple(slice(length) for length in fields.shape))
    lazy: Any = indexing.LazilyIndexedArray(_Checked(chunks, first), published)
    return fields.copy(deep=False, data=indexing.CopyOnWriteArray(lazy))


class _Checked(ZarrArrayWrapper):
    def __init__(self, chunks: Chunks, first: int) -> None:
        super().__init__(chunks.array)
        self._chunks, self._first = chunks, first

    def __getitem__(self, key: Any) -> Any:
        if not self._chunks.has_checksums:
            self._require_whole(*key.tuple)
        try:
            values = super().__getitem__(key)
        except UNREADABLE as error:
            raise InputError(DAMAGED(place=self._chunks.place, part="its realisations")) from error
        if self._chunks.has_checksums and np.isnan(values).any():  # as a missing chunk reads
            self._require_whole(*key.tuple)
        return values

    def _require_whole(self, realisations: Any, *window: Any) -> None:
        positions = np.unique(np.arange(self.shape[0])[realisations]).tolist()
        if lost := self._chunks.lacking(positions, window):
            part = f"realisation {self._first + lost[0]}"
            raise InputError(DAMAGED(place=self._chunks.place, part=part))

"""Where a simulation takes place: its cells, and the samples moved to their centres."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..arguments import instance
from ..arrays import Flags, Floats, Integers
from ..estimation.attributes import FrozenGrid
from ..notices import InputError, Notice, as_notice, counted, warn
from ..spatial.grid import AXES, Grid, is_gridded, unpack
from ..spatial.samples import Samples
from ..spatial.sampling import EDGE, values_at, wells_named
from ..variogram.model import Model
from .covariance import reach

if TYPE_CHECKING:
    import xarray as xr

MAX_BYTES = 4_000_000_000  # for the result, and again for a method's working arrays

NEGLIGIBLE = 0.01  # a sample less correlated than this with every cell has no say
ROOMY_BOX = 1_000_000  # the margin may take the box to this many cells, or to twice the grid


def require_memory(size: float, what: str, remedy: str) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{what} would take {size / 1e9:,.1f} GB, and the limit is {MAX_BYTES / 1e9:g} GB. "
            f"{remedy}"
        )


def as_grid(value: Any) -> Grid:
    if is_gridded(value):
        return unpack(value.isel(realisation=0) if "realisation" in value.dims else value)[0]
    return instance("grid", value, Grid, "a Grid, or a DataArray whose cells to use")


@dataclass(frozen=True)
class Box:
    """Its cells are numbered with x varying fastest."""

    grid: Grid
    first: tuple[int, ...]  # the grid's index of the box's first cell, in x, y, z order
    counts: tuple[int, ...]

    @property
    def size(self) -> int:
        return math.prod(self.counts)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.counts[::-1]

    def cells(self, index: Integers) -> Integers:
        """The numbers of the cells at rows of the grid's indices."""
        return np.asarray(np.ravel_multi_index(tuple((index - self.first).T[::-1]), self.shape))

    def inner(self, values: np.ndarray) -> np.ndarray:
        """A view of the grid's part of a value for each cell."""
        spans = zip(self.first, self.grid.counts, strict=True)
        window = [slice(-first, count - first) for first, count in spans]
        return values.reshape(self.shape)[tuple(window[::-1])]

    def sample(self, array: xr.DataArray, role: str, method: str = "linear") -> Floats:
        """A grid's value in each cell, or NaN. It is constant along any axis that it lacks."""
        names = AXES[: self.grid.ndim]
        placed = zip(self.grid.origin, self.grid.spacing, self.first, self.counts, strict=True)
        centres = [x + step * np.arange(first, first + n) for x, step, first, n in placed]
        own = [name for name in names if name in array.dims]
        if len(own) < array.ndim and set(array.dims) <= {*AXES, "realisation"}:
            raise InputError(
                f"{role} has the dimensions {array.dims}, but the grid has only {names[::-1]}. "
                "Select one slice of it."
            )
        if len(own) == array.ndim:
            array = array.transpose(*own[::-1])
            centres = [c if name in own else c[:1] for name, c in zip(names, centres, strict=True)]
        shape, axes = [len(c) for c in centres[::-1]], dict(zip(names, centres, strict=True))
        if own and all(np.array_equal(array[name], axes.get(str(name), ())) for name in array.dims):
            values = array.to_numpy().astype(float)
        else:
            points = np.stack(np.meshgrid(*centres[::-1], indexing="ij")[::-1], axis=-1)
            if len(own) == array.ndim:
                points = points[..., [names.index(name) for name in own]]
                array = array.reset_coords(drop=True).rename(dict(zip(own, AXES, strict=False)))
            values = values_at(array, points.reshape(-1, points.shape[-1]), method)
        values[np.isinf(values)] = np.nan
        return np.broadcast_to(values.reshape(shape), self.shape).ravel()

    def wanted(self, mask: Any) -> Flags:
        """Whether each cell is in the grid and in the mask."""
        wanted = np.zeros(self.size, bool)
        if mask is None:
            self.inner(wanted)[...] = True
            return wanted
        shape = self.grid.counts[::-1]
        if np.asarray(mask, None if hasattr(mask, "dtype") else object).dtype != bool:
            raise InputError("mask must be a grid of True and False, such as top.notnull().")
        if is_gridded(mask):
            mask = self.inner(self.sample(mask, "mask", "nearest") == 1)
        elif mask.shape not in (shape, shape[-2:]):
            raise InputError(f"mask must have the grid's shape, {shape}, not {mask.shape}.")
        self.inner(wanted)[...] = mask
        if not wanted.any():
            raise InputError("The mask is True in no cell of the grid. Check that they overlap.")
        return wanted


@dataclass
class Domain:
    """Where a run takes place. A well is a cell that has samples, in the box or beyond it."""

    box: Box
    wanted: Flags  # for each cell of the box
    samples: Samples | None = None
    rows: Integers = field(default_factory=lambda: np.zeros(0, np.intp))  # those with a value
    well_of: Integers = field(default_factory=lambda: np.zeros(0, np.intp))  # for each such row
    places: Integers = field(default_factory=lambda: np.zeros(0, np.intp))  # each well's cell or -1
    notes: list[str] = field(default_factory=list)
    doubts: list[Notice] = field(default_factory=list)  # those of the notes that are warnings

    @property
    def used(self) -> Flags:
        return self.places >= 0

    @property
    def known(self) -> Integers:
        """The cells of the wells that condition the run."""
        return self.places[self.used]

    @property
    def free(self) -> Flags:
        free = self.wanted.copy()
        free[self.known] = False
        return free

    def doubt(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)
            self.doubts.append(as_notice(message, "warning"))

    @contextmanager
    def warning(self) -> Iterator[None]:
        """Raise the doubts so far as warnings after this block, even if it ends in an error."""
        try:
            yield
        finally:
            while self.doubts:
                warn(self.doubts.pop(0))

    def named(self, wells: Flags) -> str:
        assert self.samples is not None
        rows = np.zeros(len(self.samples), bool)
        rows[self.rows[wells[self.well_of]]] = True
        return f"{counted(int(rows.sum()), 'sample')} ({wells_named(self.samples, rows)})"

    def wells_among(self, cells: Flags) -> Flags:
        return self.used & cells[self.places]

    def everywhere(self, given: float | FrozenGrid) -> Floats:
        """A number or a grid in each cell. Cells and wells where it has no value are left out."""
        if not isinstance(given, FrozenGrid):
            return np.broadcast_to(given, self.box.size)
        values = self.box.sample(given.array, given.role)
        blank = np.isnan(values)
        if blank[self.wanted].all():
            raise InputError(f"The {given.role} has no value in any cell. Check that it overlaps.")
        if lost := int(blank[self.wanted].sum()):
            self.doubt(f"No realisation in {counted(lost, 'cell')} without the {given.role}.")
        if (wells := self.wells_among(blank)).any():
            self.doubt(f"No conditioning by {self.named(wells)} without the {given.role}.")
        self.wanted, self.places = self.wanted & ~blank, np.where(wells, -1, self.places)
        return np.where(blank, np.nanmean(values), values)

    def warn_shared(self, rule: str) -> None:
        if (shared := (np.bincount(self.well_of) > 1) & self.used).any():
            self.doubt(f"{rule} in {counted(int(shared.sum()), 'cell')}: {self.named(shared)}.")


def empty(grid: Grid, mask: object) -> Domain:
    box = Box(grid, (0,) * grid.ndim, grid.counts)
    return Domain(box, box.wanted(mask))


def placed(
    grid: Grid, mask: object, samples: Samples, rows: Integers, models: Sequence[Model]
) -> Domain:
    if samples.ndim != grid.ndim:
        raise InputError(
            f"The samples have {samples.ndim} coordinates but the grid has {grid.ndim}. Give both "
            "the same axes."
        )
    index = cell_indices(grid, samples.coords[rows])
    well_of = np.array(pd.DataFrame(index).groupby(list(range(grid.ndim))).ngroup(), np.intp)
    index = index[np.unique(well_of, return_index=True)[1]]
    box, inside = _enclosing(grid, index, models)
    places: Integers = np.full(len(index), -1)
    places[inside] = box.cells(index[inside])
    setting = Domain(box, box.wanted(mask), samples, rows, well_of, places, list(samples.notes))
    if not inside.all():
        setting.doubt(
            f"No conditioning by {setting.named(~inside)} too far outside the grid, though their "
            "values count in the distribution. "
            + ("Extend the grid to use them." if inside.any() else "Check the coordinate systems.")
        )
    return setting


def cell_indices(grid: Grid, coords: Floats) -> Integers:
    """A cell owns its west and south edges, and the last cell owns its other edge as well."""
    position = np.clip((coords - grid.origin) / grid.spacing + 0.5, -1e15, 1e15)
    index = np.floor(position + EDGE).astype(np.intp)
    return index - (np.abs(position - grid.counts) <= EDGE) * (index == grid.counts)


def _enclosing(grid: Grid, index: Integers, models: Sequence[Model]) -> tuple[Box, Flags]:
    """The box that takes in the wells within reach, nearest first, while it has room."""
    last = np.subtract(grid.counts, 1)
    reaches = [reach(part, grid, NEGLIGIBLE) for model in models for part in model._continuous]
    limit = np.minimum(np.max([last * 0, *reaches], axis=0), ROOMY_BOX) + 0.5
    distance = (np.maximum(-index, index - last) / limit).max(axis=1)
    order = np.argsort(distance, kind="stable")[: np.count_nonzero(distance < 1)]
    lows = np.minimum.accumulate(np.vstack([last * 0, index[order]]))
    highs = np.maximum.accumulate(np.vstack([last, index[order]]))
    sizes = np.prod(highs - lows + 1.0, axis=1)
    end = np.count_nonzero(sizes <= max(ROOMY_BOX, 2 * math.prod(grid.counts))) - 1
    low, high = lows[end], highs[end]
    box = Box(grid, tuple(low.tolist()), tuple((high - low + 1).tolist()))
    return box, ((low <= index) & (index <= high)).all(axis=1)

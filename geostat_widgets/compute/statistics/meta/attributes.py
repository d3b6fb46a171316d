"""The attributes that a meta-attribute is made from: at the samples, and on one grid."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...arguments import is_series
from ...arrays import Floats, chunks
from ...notices import InputError, note
from ...spatial.grid import is_gridded
from ...spatial.samples import as_samples
from ...spatial.sampling import Lattice, sample_grid
from ..columns import Table, frame_of, values_of

if TYPE_CHECKING:
    import xarray as xr

Grids = dict[Any, "xr.DataArray"]
MAX_ATTRIBUTES = 500


def names_and_grids(attributes: Any) -> tuple[list[Any], Grids]:
    """The attributes' names, and their grids unless they are columns."""
    if isinstance(attributes, str):
        attributes = [attributes]
    gridded = isinstance(attributes, Mapping) and all(map(is_gridded, attributes.values()))
    listed = is_series(attributes) and not is_gridded(attributes)
    if not (gridded or (listed and all(map(np.isscalar, attributes)))):
        raise InputError(
            "attributes must be a dict of grids by name, a Dataset, or a list of column names."
        )
    names = list(attributes)
    if not 1 <= len(names) <= MAX_ATTRIBUTES:
        raise InputError(f"Give from 1 to {MAX_ATTRIBUTES} attributes, not {len(names):,}.")
    if len(set(names)) < len(names):
        raise InputError("An attribute is named twice. Name each once.")
    return names, {name: attributes[name].rename(name) for name in names} if gridded else {}


def at_samples(samples: Table, names: list[Any], grids: Grids) -> tuple[Floats, list[str]]:
    """A column for each name, and notes on the samples that a grid misses."""
    frame, notes = frame_of(samples), []
    matrix = np.empty((len(frame), len(names)))
    for k, name in enumerate(names):
        if grids:
            matrix[:, k] = sampled = sample_grid(grids[name], as_samples(samples))
            notes += sampled.attrs["notes"]
        else:
            matrix[:, k] = values_of(frame, name)
    return matrix, notes


def geometry(grids: Grids) -> tuple[xr.DataArray, list[Any]]:
    """The grid whose cells the predictor takes, and the names of those that differ from it."""
    if {"z", "time"} <= {dim for grid in grids.values() for dim in grid.dims}:
        raise InputError("Some attributes are in time and some in depth. Convert them to one.")
    first = max(grids.values(), key=lambda grid: grid.ndim)
    return first, [name for name, grid in grids.items() if not _same_cells(grid, first)]


def resampling_notes(grids: Grids) -> list[str]:
    first, others = geometry(grids)
    finding, names = "Resampled onto the cells of {first!r}: {names}.", ", ".join(map(repr, others))
    return [note(finding, first=first.name, names=names)] if others else []


def on_cells(function: Callable[[Floats], Floats], names: list[Any], grids: Grids) -> xr.DataArray:
    """A function of the named attributes in every cell, worked out a piece at a time."""
    lattices = {name: Lattice(grid) for name, grid in grids.items()}
    first, others = geometry(grids)
    result = np.empty(first.size)
    places = [first[axis].variable.set_dims(first.sizes).values for axis in _axes(first)]
    aligned = {n: grids[n].transpose(*first.dims).values for n in names if n not in others}
    for rows in chunks(first.size, len(names), at_least=2**14):
        cells = np.unravel_index(np.arange(rows.start, rows.stop), first.shape)
        matrix = np.empty((len(cells[0]), len(names)))
        if len(aligned) < len(names):
            points = np.column_stack([axis[cells] for axis in places]).astype(float)
        for k, name in enumerate(names):
            own = name in aligned
            matrix[:, k] = aligned[name][cells] if own else lattices[name].sample(points)[0]
        result[rows] = function(matrix)
    return type(first)(result.reshape(first.shape), first.coords, first.dims)


def _axes(grid: xr.DataArray) -> list[str]:
    return [name for name in ("x", "y", "z", "time") if name in grid.coords and grid[name].ndim]


def _same_cells(grid: xr.DataArray, other: xr.DataArray) -> bool:
    return dict(grid.sizes) == dict(other.sizes) and all(
        grid[axis].variable.broadcast_equals(other[axis].variable) for axis in _axes(other)
    )

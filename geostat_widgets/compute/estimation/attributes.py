"""What is known besides the samples: attributes in a column or a grid, and secondary data."""

from __future__ import annotations

import copy
import keyword
import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..arguments import number
from ..arrays import Flags, Floats, Integers
from ..notices import InputError, counted, warn
from ..spatial.grid import is_gridded, unpack
from ..spatial.observations import Observations, observe
from ..spatial.samples import Samples, as_samples, numbers_in
from ..spatial.sampling import sample_grid, values_at, wells_named
from ..spatial.stack import require_finished

if TYPE_CHECKING:
    import xarray as xr


@dataclass(frozen=True)
class Evidence(Observations):
    """Observations of the primary variable, followed by any of the secondary.

    A target is given to a system as a row of its coordinates followed by its attributes.
    """

    attributes: Floats  # a column for each, such as an external drift
    secondary: Flags

    @property
    def ndim(self) -> int:
        return self.coords.shape[1]

    @cached_property
    def primary(self) -> Observations:
        return self.take(~self.secondary) if self.secondary.any() else self

    @property
    def as_targets(self) -> Floats:
        return np.hstack([self.coords, self.attributes])[~self.secondary]

    def take(self, index: np.ndarray) -> Evidence:
        arrays: dict[str, Any] = {k: v for k, v in _parts(self).items() if np.ndim(v)}
        return replace(self, **{name: array[index] for name, array in arrays.items()})

    def find(self, points: Floats) -> Integers:
        """For each target, the primary observation at the same place, or -1."""
        return Observations.find(self.primary, points[:, : self.ndim])


def as_evidence(data: Observations, attributes: Floats | None = None) -> Evidence:
    if not isinstance(data, Evidence):
        none = np.zeros((len(data), 0))
        data = Evidence(**_parts(data), attributes=none, secondary=np.zeros(len(data), bool))
    return data if attributes is None else replace(data, attributes=attributes)


def places(data: Observations, coords: Floats) -> Integers:
    """The observation into which the sample at each of these points was averaged."""
    from scipy.spatial import KDTree

    if len(coords) == len(data):
        return np.arange(len(data))
    return KDTree(data.coords).query(coords)[1]


def averaged(data: Observations, coords: Floats, table: Floats) -> Floats:
    """A table with a row for each sample, as one with a row for each observation."""
    place = places(data, coords)
    totals = np.zeros((len(data), table.shape[1]))
    np.add.at(totals, place, table)
    return totals / np.bincount(place)[:, None]


def _parts(data: Observations) -> dict[str, Any]:
    return {field.name: getattr(data, field.name) for field in fields(data)}


class Attribute:
    """Something known at the samples and at the targets."""

    @property
    def name(self) -> str:
        raise NotImplementedError

    def _at_samples(self, samples: Samples, wanted: Flags) -> Floats:
        """A value for each row. Those of the wanted rows that have none are named in a warning."""
        raise NotImplementedError

    def _at_targets(self, at: Any, points: Floats) -> Floats:
        raise NotImplementedError

    def _moments(self, samples: Samples) -> tuple[float, float]:
        """Its own mean and standard deviation."""
        raise NotImplementedError


class Column(str, Attribute):
    """The name of a column of both the samples and the targets."""

    @property
    def name(self) -> str:
        return str(self)

    def _at_samples(self, samples: Samples, wanted: Flags) -> Floats:
        values = samples._values(self.name)
        if (lacking := wanted & np.isnan(values)).any():
            count = counted(int(lacking.sum()), "sample")
            warn(f"No value of {self!r} at {count}: {wells_named(samples, lacking)}.")
        return values

    def _at_targets(self, at: Any, points: Floats) -> Floats:
        table = at.frame if isinstance(at, Samples) else at
        if isinstance(table, pd.DataFrame) and self.name in table:
            return numbers_in(table, self.name)
        if is_gridded(at) and at.name == self:
            return unpack(at)[1]
        raise InputError(
            f"The targets need values of {self!r}. Give at= Samples or a DataFrame with that "
            "column, or a grid of that name; or give the method a grid in place of the column."
        )

    def _moments(self, samples: Samples) -> tuple[float, float]:
        return _moments(self.name, samples._measured(self.name)[1])


class FrozenGrid(Attribute):
    """A read-only copy of a grid or of realisations. It compares by value and prints as its name.

    `role` is the argument that it was given as. Realisations in a store stay there.
    """

    def __init__(self, array: xr.DataArray, role: str) -> None:
        self.role, self._name = role, role if array.name is None else str(array.name)
        if array.dtype.kind not in "biuf":
            raise InputError(f"The grid given as {role} holds no numbers. Choose another.")
        if array.chunks and "realisation" in array.dims:
            self._array = array.copy()
            return
        self._array = array.copy(data=np.array(array))
        self._array.to_numpy().flags.writeable = False
        if not np.isfinite(self._array.to_numpy()).any():
            raise InputError(
                f"The grid {self.name!r} is blank everywhere: it holds no numbers. Choose another."
            )

    @property
    def array(self) -> xr.DataArray:
        return self._array.copy(deep=False)

    @property
    def name(self) -> str:
        return self._name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FrozenGrid) and (self is other or self._array.equals(other._array))

    def __hash__(self) -> int:
        return hash(self._array.shape)

    def __repr__(self) -> str:
        return identifier(self.name)

    def _at_samples(self, samples: Samples, wanted: Flags) -> Floats:
        values, some = np.full(len(samples), np.nan), copy.copy(samples)
        if not wanted.all():  # the rows keep the names that they have among all the samples
            some.frame, some.coords = samples.frame[wanted].copy(), samples.coords[wanted]
            some.well = samples.well or "row name"
            some.frame[some.well] = ("" if samples.well else "row ") + samples._names()[wanted]
        values[wanted] = sample_grid(self._array, some)
        return values

    def _at_targets(self, at: Any, points: Floats) -> Floats:
        return values_at(self._array, points)

    def _moments(self, samples: Samples) -> tuple[float, float]:
        return self._own_moments

    @cached_property
    def _own_moments(self) -> tuple[float, float]:
        values = self._array.to_numpy()
        return _moments(self.name, values[np.isfinite(values)])


def _moments(name: str, values: np.ndarray) -> tuple[float, float]:
    if values.min() == values.max():
        raise InputError(f"{name!r} is the same everywhere, so it tells nothing. Choose another.")
    return float(values.mean(dtype=float)), float(values.std(dtype=float))


def identifier(name: str) -> str:
    """The nearest thing to a name that a Python variable can have."""
    word = "".join(letter if f"_{letter}".isidentifier() else "_" for letter in name)
    word = re.sub("_+", "_", word).strip("_") or "grid"
    return word if word.isidentifier() and not keyword.iskeyword(word) else f"grid_{word}"


def as_attribute(role: str, value: Any) -> Attribute:
    if isinstance(value, Attribute):
        return value
    if isinstance(value, str):
        return Column(value)
    if is_gridded(value):
        values_at(value, np.zeros((0, 3)))  # refuses what cannot be sampled
        return FrozenGrid(value, role)
    raise InputError(f"{role} must be a grid or the name of a column, not {type(value).__name__}.")


def number_or_attribute(role: str, value: Any) -> float | Attribute:
    value = value.item() if is_gridded(value) and not value.ndim else value  # as from grid.mean()
    varies = isinstance(value, str | Attribute) or is_gridded(value)
    return as_attribute(role, value) if varies else number(role, value)


def at_targets(attributes: Sequence[Attribute], at: Any, points: Floats) -> Floats:
    values = np.column_stack([attribute._at_targets(at, points) for attribute in attributes])
    return np.where(np.isfinite(values), values, np.nan)


def with_values(samples: Samples, column: str, values: Floats) -> Samples:
    """The same rows and notes, with other values in one column."""
    changed = copy.copy(samples)
    changed.frame, changed.notes = samples.frame.copy(), list(samples.notes)
    changed.frame[column] = values
    return changed


def with_all(attributes: Sequence[Attribute], samples: Samples, column: str) -> Samples:
    """The samples without the column's values at rows that lack an attribute."""
    if not attributes:
        return samples
    values = as_samples(samples)._values(column)
    wanted = np.isin(np.arange(len(samples)), samples._measured(column)[0])
    table = np.column_stack([attribute._at_samples(samples, wanted) for attribute in attributes])
    lacking = wanted & np.isnan(table).any(axis=1)
    if not lacking.any():
        return samples
    names = " and ".join(repr(attribute.name) for attribute in attributes)
    if (lacking == wanted).all():
        raise InputError(f"No sample has both {column!r} and {names}. Check that they overlap.")
    usable = with_values(samples, column, np.where(lacking, np.nan, values))
    usable.notes.append(f"Left out for want of {names}: {wells_named(samples, lacking)}.")
    return usable


def observe_with(
    attributes: Sequence[Attribute], samples: Samples, column: str, error_variance: float | str
) -> Observations:
    """The observations with their attributes, which are averaged where samples coincide."""
    data = observe(samples, column, error_variance)
    if not attributes:
        return data
    rows = samples._measured(column)[0]
    for name in attributes:
        if isinstance(name, Column):
            samples._cells(name)  # refuses a column that the samples lack
    table = at_targets(attributes, samples, samples.coords)[rows]
    return as_evidence(data, averaged(data, samples.coords[rows], table))


def frozen_grid(role: str, value: Any) -> FrozenGrid:
    if isinstance(value, FrozenGrid):
        return value
    if not is_gridded(value) or not value.ndim:
        raise InputError(f"{role} must be a grid, as from read_grid, not {type(value).__name__}.")
    return FrozenGrid(require_finished(value), role)


def number_or_grid(role: str, value: Any, **bounds: Any) -> float | FrozenGrid:
    if is_gridded(value) and not value.ndim:
        value = value.item()
    if not (isinstance(value, FrozenGrid) or is_gridded(value)):
        return number(role, value, **bounds)
    grid = frozen_grid(role, value)
    for extreme in (np.nanmin, np.nanmax):
        number(role, float(extreme(grid.array.to_numpy())), **bounds)
    return grid


def frozen_map(name: str, value: Any) -> FrozenGrid:
    """A trait cannot hold a DataArray, as that has no plain answer to ==."""
    if isinstance(value, FrozenGrid):
        return value
    if not is_gridded(value) or unpack(value)[0].ndim != 2:
        raise InputError(f"{name} must be a map: a DataArray with the dimensions y and x.")
    ordered = value.sortby(["x", "y"]).transpose("y", "x").astype(float)
    return FrozenGrid(ordered.reset_coords(drop=True), name)

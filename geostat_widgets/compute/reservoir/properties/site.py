"""What all the builds on one framework and one set of logs have in common."""

from __future__ import annotations

import copy
import math
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Floats, Integers
from ...estimation.attributes import FrozenGrid
from ...notices import InputError, counted
from ...simulation.categories import as_label, sorted_labels
from ...spatial.grid import Grid
from ...spatial.samples import Samples
from ...spatial.sampling import values_at
from ...spatial.stack import categories_by_code
from ...statistics.declustering import decluster
from ..framework import Framework
from .wells import AVERAGES, Wells, merged, upscaled

if TYPE_CHECKING:
    from .recipe import Recipe


class ZoneCells(NamedTuple):
    name: Any
    grid: Grid  # with its own mean layer, so that a vertical range is in metres
    layers: slice
    cells: slice


class Site:
    """Every array has a value for each cell. `memory` keeps what one build leaves to the next."""

    def __init__(self, recipe: Recipe, curves: Samples, framework: Framework) -> None:
        self.recipe, self.curves, self.framework = recipe, curves, framework
        self.cells, grid = framework.cells, framework.grid
        self.plan = Grid(grid.origin[:2], grid.spacing[:2], grid.counts[:2])
        self.shape, self.size = grid.counts[::-1], math.prod(grid.counts)
        self.columns = math.prod(self.plan.counts)
        self.depth = self.cells["depth"].to_numpy().ravel()
        self.thickness = np.nan_to_num(self.cells["thickness"].to_numpy().ravel())
        # A cell that is pinched out is still modelled, as a moved surface may open it.
        self.wanted, self.active = ~np.isnan(self.depth), self.thickness > 0
        self.has_rock = self.active.reshape(-1, self.columns).any(axis=0)
        self.zones, first = [], 0
        for name in framework.zones:
            own = framework.zone(name).grid
            end = first + own.counts[2]
            cells = slice(first * self.columns, end * self.columns)
            self.zones.append(ZoneCells(name, own, slice(first, end), cells))
            first = end
        sizes = [zone.cells.stop - zone.cells.start for zone in self.zones]
        self.zone: Integers = np.repeat(np.arange(len(sizes)), sizes)
        self.regions: list[Any] = []
        self.region: Integers = np.zeros(self.size, np.intp)
        if recipe.regions is not None:
            self._read_regions(recipe.regions)
        self._sampled: dict[FrozenGrid, Floats] = {}
        self._read_wells(curves)

    def fresh(self) -> Site:
        """With an empty memory. What is kept there belongs to one job."""
        other = copy.copy(self)
        other.memory = {}
        return other

    def without(self, well: str) -> Site:
        """From the other wells' logs alone: nothing that came from the logs is carried over."""
        names, other = self.curves.frame["well"].astype(str), copy.copy(self)
        others = names.isin(self.upscaled.frame["well"].astype(str)) & (names != well)
        other._read_wells(self.curves._with_frame(self.curves.frame[others]))
        return other

    def measured(self, name: str) -> Wells:
        if name not in self._measured:
            raise InputError(f"No well has a log of {name} in the framework.")
        return self._measured[name]

    def attributes(self, given: FrozenGrid | Mapping[Any, FrozenGrid]) -> pd.DataFrame:
        """A column for each."""
        named = given if isinstance(given, Mapping) else {"attribute": given}
        return pd.DataFrame({name: self._in_cells(grid) for name, grid in named.items()})

    def in_columns(self, given: float | FrozenGrid, method: str = "linear") -> Floats:
        """A number or a map in each column."""
        if not isinstance(given, FrozenGrid):
            return np.full(self.columns, given)
        if given.array.ndim != 2:
            raise InputError(f"The {given.role} must be a map, with the dimensions (y, x).")
        return values_at(given.array, self.plan._centres(), method)

    def _in_cells(self, grid: FrozenGrid) -> Floats:
        if (values := self._sampled.get(grid)) is None:
            array = grid.array
            if "thickness" not in array.coords or array.ndim < 3:
                array = self.framework.sample(array)
            elif dict(array.sizes) != dict(self.cells.sizes):
                raise InputError(f"The {grid.role} is in the cells of another framework.")
            values = array.transpose("z", "y", "x").to_numpy().astype(float).ravel()
            self._sampled[grid] = values = np.where(np.isfinite(values), values, np.nan)
        return values

    def _read_regions(self, given: FrozenGrid) -> None:
        codes = self.in_columns(given, "nearest")
        if blank := int((np.isnan(codes) & self.has_rock).sum()):
            raise InputError(
                f"The map of regions is blank over {counted(blank, 'column')} of the framework. "
                "Extend it, or fill its blanks with a code."
            )
        found, names = np.unique(codes[self.has_rock]), categories_by_code(given.array)
        if len(found) > 50:
            raise InputError(f"regions must be a map of at most 50 codes, not {len(found):,}.")
        self.region_codes = [as_label(code) for code in found]
        self.regions = [as_label(names.get(code, code)) for code in self.region_codes]
        positions = np.searchsorted(found, np.where(self.has_rock, codes, found[0]))
        self.region = np.tile(positions, self.shape[0])

    def _read_wells(self, curves: Samples) -> None:
        self.memory: dict[Hashable, Any] = {}
        self.upscaled = upscaled(curves, self.framework)
        table = self.upscaled.frame
        cell = np.ravel_multi_index(tuple(table[["k", "j", "i"]].to_numpy().T), self.shape)
        self.table = table.assign(cell=cell, well=table["well"].astype(str))
        table = merged(self.table)
        self.well_cells: Integers = table["cell"].to_numpy()
        self.well_names = table["well"].to_numpy(object)
        self.well_depths: Floats = table["well_depth"].to_numpy()
        self.labels: list[Any] = []
        if self.recipe.facies is not None:
            found = [None if pd.isna(each) else as_label(each) for each in table["facies"]]
            self.labels = sorted_labels(list({*found, *self.recipe.facies._named} - {None}))
            table["facies"] = [
                np.nan if each is None else self.labels.index(each) for each in found
            ]
        self._measured = {}
        for name in AVERAGES:
            if name in table and len(rows := np.flatnonzero(table[name].notna())):
                values, weights = table[name].to_numpy(float)[rows], self._weights(table.iloc[rows])
                self._measured[name] = Wells(self.well_cells[rows], values, weights, rows)

    def _weights(self, table: pd.DataFrame) -> Floats:
        """Of cell declustering in each layer, with cells as wide as the wells' mean spacing."""
        if not self.recipe.decluster:
            return np.ones(len(table))
        spacing = math.sqrt(self.has_rock.sum() / table["well"].nunique())
        places = Samples(table[["i", "j", "k", "length"]], "i", "j", "k")
        return decluster(places, "length", size=(spacing, spacing, 1)).weights.to_numpy()

"""The ModelViewer's settings, and the maps and bodies that follow from them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import traitlets

from ....compute.arguments import is_series, number, one_of, whole
from ....compute.arrays import xr
from ....compute.labels import in_units
from ....compute.notices import InputError, Notice, doubt
from ....compute.reservoir.bodies import Bodies, connected_bodies, sweet_spots
from ....compute.reservoir.uncertainty.monte_carlo import chosen_quantity
from ....compute.reservoir.volumes import volumes
from ....compute.spatial.samples import Samples
from ....workflows.state import Setting, flag, point, unchecked
from ...parts.colouring import Coloured, as_categories, coloured, has_categories
from ...parts.layout import CATEGORIES
from ..base import ReservoirWidget, by_name
from ..geometry import DIMS, ModelGeometry

BODIES, VIEWS, TESTS = "connected bodies", ("layer", "column", "in place"), (">=", ">", "<=", "<")
OWN = "# model, and any other name not set here, is that given to the widget."
LARGEST = 6  # bodies with a colour of their own


class ViewerState(ReservoirWidget):
    variable: Setting[str] = Setting(unchecked, "").tag(view=True)
    log_scale: Setting[bool | None] = Setting[bool | None](flag, optional=True).tag(view=True)
    view: Setting[str] = Setting(partial(one_of, options=VIEWS), "layer").tag(view=True)
    layer: Setting[int] = Setting(unchecked, 0).tag(view=True)
    category: Setting[Any] = Setting(unchecked, optional=True).tag(view=True, dormant=True)
    point: Setting[tuple[float, float]] = Setting(point, (0.0, 0.0)).tag(view=True)
    flatten: Setting[bool] = Setting(flag, False).tag(view=True)
    exaggeration: Setting[float | None] = Setting(
        partial(number, at_least=0.01, at_most=1e4), optional=True
    )
    cutoff: Setting[tuple[str, str, float] | None] = Setting(unchecked, optional=True)
    # The test that each variable last had, for when the reader goes back to it.
    _cutoffs: Setting[Mapping[str, Any]] = Setting(by_name, {})
    above: Setting[float | None] = Setting(partial(number, at_least=0), optional=True)

    def __init__(self, data_source: str, wells: Samples | None, options: dict[str, Any]) -> None:
        super().__init__("gw-model-viewer", data_source)
        self._wells, self._options, self._version = wells, options, 0

    @property
    def model(self) -> xr.Dataset:
        """Set it to see another in the same view."""
        return self._geometry.model

    @model.setter
    def model(self, model: xr.Dataset) -> None:
        self._geometry = geometry = ModelGeometry(model, self._wells, self._options.get("contact"))
        names = [*geometry.model.data_vars, "depth", "thickness", "zone"]
        arrays = {
            str(name): geometry.model[name] for name in names if name in geometry.model.variables
        }
        self._arrays = {n: a for n, a in arrays.items() if a.ndim and set(a.dims) <= set(DIMS)}
        self._amounts = [name for name, a in self._arrays.items() if not has_categories(a)]
        self._version += 1
        if self._version > 1:
            self._data_source = OWN
        first = "porosity" if "porosity" in self._arrays else next(iter(self._arrays))
        usual = {"variable": first, "layer": 0, "point": geometry.centre}
        usual |= {"cutoff": None, "category": None}
        opening = getattr(self, "_opening_state", {})
        with self._one_drawing():
            for name, value in usual.items():
                if not self._fits(name, getattr(self, name)) or self._version == 1:
                    setattr(self, name, value)
                if name in opening and not self._fits(name, opening[name]):
                    opening[name] = value

    @property
    def map(self) -> xr.DataArray | None:
        """The numbers on the map. A category is its position in the legend."""
        if (shown := self._mapped) is None:
            return None
        values = 10**shown.values if shown.is_log else shown.values
        top = self._geometry.top
        return type(top)(values, top.coords, top.dims, shown.label)

    @property
    def table(self) -> pd.DataFrame | None:
        """Of the sweet spots or the connected bodies, whichever are on the map."""
        found = self._spots if self.view == "in place" else self._bodies
        return None if found is None else found.table

    @traitlets.validate("variable", "layer", "point", "cutoff", "category")
    def _within_the_model(self, proposal: Any) -> Any:
        name, value = proposal.trait.name, proposal.value
        if name == "variable":
            return one_of(name, value, [*self._arrays, BODIES])
        if name == "layer":
            return whole(name, value, at_least=0, at_most=len(self._geometry.tops) - 1)
        if name == "point":
            return self._geometry.inside(name, value)
        if value is None:
            return None
        if name == "category":
            return one_of(name, value, [None, *self._categories])
        if not is_series(value) or len(value) != 3:
            raise InputError("cutoff must be a test such as ('permeability', '>=', 100), or None.")
        tested = one_of("The cut-off's variable", value[0], self._amounts)
        return tested, one_of("The test", value[1], TESTS), number("The cut-off", value[2])

    @property
    def _is_log(self) -> bool:
        wanted = self.variable == "permeability" if self.log_scale is None else self.log_scale
        return wanted and self.variable in self._amounts

    @property
    def _volume_options(self) -> dict[str, Any]:
        own = {"contact": "contact"} if "contact" in self.model else {}
        return own | self._options | ({"cutoffs": [self.cutoff]} if self.cutoff else {})

    @property
    def _per_area(self) -> str:
        return "per acre" if self._options.get("unit_system") == "field" else "per hectare"

    def _volume(self, maps: str, cut: bool = True) -> xr.DataArray | None:
        cutoff = self.cutoff if cut else None

        def compute() -> xr.DataArray:
            options: dict[str, Any] = self._volume_options | {"cutoffs": [cutoff] if cutoff else ()}
            found = volumes(self.model, maps=maps, **options)
            return found[chosen_quantity(None, list(found))]

        return self._results.get(maps + " cut" * bool(cutoff), (self._version, cutoff), compute)

    @property
    def _bodies(self) -> Bodies | None:
        if self.variable != BODIES or (volume := self._volume("cells")) is None:
            return None
        inputs = self._version, self.cutoff
        return self._results.get("bodies", inputs, partial(connected_bodies, volume))

    @property
    def _spots(self) -> Bodies | None:
        if (amount := self._volume(self._per_area)) is None:
            return None
        inputs = self._version, self.cutoff, self.above
        return self._results.get("spots", inputs, partial(sweet_spots, amount, above=self.above))

    @property
    def _cells(self) -> Coloured | None:
        geometry, bodies = self._geometry, self._bodies

        def compute() -> Coloured | None:
            if self.variable != BODIES:
                array = geometry.cells(self._arrays[self.variable])
                shown = coloured(array, self.variable, self._is_log)
            elif bodies is None:
                return None
            else:
                count = len(bodies.table)
                keys = [(f"body {k + 1}", CATEGORIES[k]) for k in range(min(count, LARGEST))]
                keys = [("none", "#d4d4d8"), *keys, *[("smaller", "#55555c")] * (count > LARGEST)]
                ranks = np.minimum(bodies.labels.to_numpy(), LARGEST + 1).astype(float)
                shown = as_categories(ranks, BODIES, keys)
            return shown._replace(values=np.where(geometry.present, shown.values, np.nan))

        inputs = self._version, self.variable, self._is_log, self.cutoff
        return self._results.get("coloured", inputs, compute)

    @property
    def _categories(self) -> list[Any]:
        return [] if (cells := self._cells) is None else [name for name, _ in cells.keys]

    @property
    def _category(self) -> Any:
        """The one whose thickness is mapped."""
        names = self._categories
        usual = names[self.variable == BODIES and len(names) > 1] if names else None
        return self.category if self.category in names else usual

    @property
    def _mapped(self) -> Coloured | None:
        """On a scale that the layer, the category and the cut-off do not move."""
        geometry, cells = self._geometry, self._cells
        covered = np.where(geometry.present.any(axis=0), 1, np.nan)
        if self.view == "in place":
            amount, uncut = self._volume(self._per_area), self._volume(self._per_area, cut=False)
            if amount is None or uncut is None:
                return None
            label = in_units(str(amount.name), amount.attrs["units"])
            values = amount.transpose("y", "x").to_numpy() * covered
            return Coloured(values, label, (0, float(uncut.fillna(0).max()) or 1))
        if cells is None or self.view == "layer":
            return cells and cells._replace(values=cells.values[self.layer])
        weights = np.where(np.isnan(cells.values), 0, geometry.thickness)
        total = weights.sum(axis=0)
        if cells.keys:
            inside = cells.values == self._categories.index(self._category)
            label = in_units(f"thickness of {self._category}", geometry.depth_unit)
            return Coloured((weights * inside).sum(axis=0) * covered, label, (0, total.max() or 1))
        means = np.nansum(weights * cells.values, axis=0) / np.where(total > 0, total, np.nan)
        return cells._replace(values=means)

    def _standing_notices(self) -> list[Notice]:
        if self._is_log and (self._arrays[self.variable] <= 0).any():
            return [doubt("Cells of zero or less are blank, as they have no logarithm.")]
        return []

"""The part of the Workbench's state that concerns volumes."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ...compute.arguments import one_of
from ...compute.estimation.base import Method
from ...compute.estimation.kriging import OrdinaryKriging, UniversalKriging
from ...compute.estimation.neighbourhood import search_for
from ...compute.notices import InputError, warn
from ...compute.realisations.ranking import CONVENTIONS, Ranking, rank_realisations
from ...compute.reservoir.volumes import volumes
from ...compute.spatial.samples import Samples
from ...workflows import variography
from ...workflows.state import Setting
from . import reservoir as reservoirs
from .selection import select, studied
from .simulating import Simulating

if TYPE_CHECKING:
    import xarray as xr


class Volumetrics(Simulating):
    convention: Setting[str] = Setting(partial(one_of, options=CONVENTIONS), "statistical")
    reservoir: Setting[dict[str, Any]] = Setting(reservoirs.as_reservoir, {})

    @property
    def volumes(self) -> xr.Dataset | None:
        """Those of each realisation, as from `gw.volumes`."""
        fields, stated = self.realisations, self._reservoir
        if fields is None or stated["role"] is None:
            return None
        top = self._top

        def compute() -> xr.Dataset:
            if stated["map_unit"] is None:
                raise InputError(
                    "There are no volumes, as East and North look like longitude and latitude. "
                    "Upload the wells in metres or feet. If they are not degrees, set “Map in”."
                )
            if top is None and "top" in reservoirs.in_use(stated) and stated["top"]:
                raise InputError(f"There is no map of {stated['top']}. Choose another top.")
            values = fields.drop_attrs()
            if self._dips_below_zero:
                share = 100 * float((values < 0).sum() / values.count())
                warn(
                    f"The trend takes {self.column} below zero in {share:.2g} % of the cells, "
                    "which count as zero. Without a trend it would not."
                )
                values = values.clip(0)
            named = reservoirs.arguments(stated, values, top)
            return volumes(**named, outline=self.outline or None)

        inputs = (self._run, stated, id(top), self.outline)
        return self._results.get("volumes", inputs, compute)

    @property
    def _dips_below_zero(self) -> bool:
        """Gaussian residuals can do that to a porosity or a thickness that no well has below it."""
        fields, values = self._required(self.realisations), self._required(self.samples)._values
        if self._reservoir["role"] == "top depth" or not self._required(self._fit).trend:
            return False
        return bool(fields.min() < 0 <= values(self._variable).min())

    @property
    def _in_place(self) -> Ranking | None:
        found = self.volumes
        if found is None:
            return None
        return rank_realisations(found[self._reservoir["fluid"]], convention=self.convention)

    @property
    def _reservoir(self) -> dict[str, Any]:
        samples, top = self._required(self.samples), self._top
        tops = None if top is None else top.values[np.isfinite(top.values)]
        return reservoirs.completed(self.reservoir, samples, self._variable, tops)

    def _restate(self, **settings: Any) -> None:
        """A change by the reader. What they said of another variable or top no longer holds."""
        column, surface = self.column, self._surface

        def forget(*names: str) -> None:
            self.reservoir = reservoirs.without(self.reservoir, *names)

        with self._one_drawing():
            self._change(**settings)
            if self.column != column:
                forget("role", "percent", *["top"] * (self.reservoir.get("top") == self.column))
            if self._surface != surface:
                forget(*reservoirs.OF_THE_TOP)

    @property
    def _surface(self) -> str | None:
        """The column or attribute that is the top of the reservoir."""
        is_top = reservoirs.role_in(self.reservoir, self._variable) == "top depth"
        return self.column if is_top else self.reservoir.get("top")

    @property
    def _top(self) -> xr.DataArray | None:
        """The top surface: an uploaded map, or another column, kriged."""
        name = self._surface
        if name in self.attributes:
            held = self.attributes[name]
            return self._results.get("top", held, lambda: held.array.drop_attrs())
        if (kriging := self._top_kriging) is None:
            return None
        (samples, method), grid = kriging, self._grid
        return self._results.get(
            "top",
            (kriging, grid),
            lambda: method.estimate(samples, str(name), at=self._required(grid))["estimate"],
        )

    @property
    def _top_kriging(self) -> tuple[Samples, Method] | None:
        """With the reader's own model of that column, if they have fitted one."""
        name, chosen = self._surface, self._selection
        if name is None or name in self.attributes or chosen is None or name == chosen.column:
            return None
        chosen = chosen._replace(column=name)
        kept, table = self._fits.get(chosen), self._table

        def choose() -> tuple[Samples, Method]:
            samples = select(table, chosen, self.excluded)
            fit = kept or variography.automatic(studied(samples), name)
            shared: dict[str, Any] = {"search": search_for(samples), "faults": self.faults}
            if fit.trend:
                return samples, UniversalKriging(fit.model, fit.trend, **shared)
            return samples, OrdinaryKriging(fit.model, **shared)

        inputs = (table, chosen, self.excluded, kept, self.faults)
        return self._results.get("top kriging", inputs, choose)

"""The volumes in place that follow from the realisations of a mapping study."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ...compute.arrays import xr
from ...compute.estimation.base import Method
from ...compute.estimation.kriging import OrdinaryKriging, UniversalKriging
from ...compute.estimation.neighbourhood import search_for
from ...compute.labels import decimals, scale_of, table
from ...compute.notices import refusal, warn
from ...compute.realisations.ranking import (
    PERCENTILES,
    Ranking,
    percentile_label,
    rank_realisations,
)
from ...compute.reservoir.volumes import volumes
from ...compute.spatial.samples import Samples
from .. import variography
from . import reservoir as reservoirs
from .study import MappingStudy
from .table import select, studied

NARROW = (
    "Only one variable varies, and its histogram is taken as known, so the true range is wider."
)


class Volumetrics:
    """The volumes of a study as it now stands. It keeps nothing of its own."""

    def __init__(self, study: MappingStudy) -> None:
        self.study = study

    @property
    def volumes(self) -> xr.Dataset | None:
        """Those of each realisation, as from `gw.volumes`."""
        study = self.study
        fields, stated = study.realisations, self.assumptions
        if fields is None or stated["role"] is None:
            return None
        top = self.top

        def compute() -> xr.Dataset:
            if stated["map_unit"] is None:
                raise refusal(
                    "There are no volumes, as East and North look like longitude and latitude.",
                    "Upload the wells in metres or feet. If they are not degrees, set “Map in”.",
                )
            if top is None and "top" in reservoirs.in_use(stated) and stated["top"]:
                raise refusal("There is no map of {top}.", "Choose another top.", top=stated["top"])
            values = fields.drop_attrs()
            if self.dips_below_zero:
                share = 100 * float((values < 0).sum() / values.count())
                warn(
                    "The trend takes {column} below zero in {share:.2g} % of the cells, which "
                    "count as zero. Without a trend it would not.",
                    column=study.column,
                    share=share,
                )
                values = values.clip(0)
            named = reservoirs.arguments(stated, values, top)
            return volumes(**named, outline=study.outline or None)

        inputs = (study.run, stated, id(top), study.outline)
        return study.results.get("volumes", inputs, compute)

    @property
    def dips_below_zero(self) -> bool:
        """Gaussian residuals can do that to a porosity or a thickness that no well has below it."""
        study = self.study
        fields, values = study.required(study.realisations), study.required(study.samples)._values
        if self.assumptions["role"] == "top depth" or not study.required(study.fit).trend:
            return False
        return bool(fields.min() < 0 <= values(study.variable).min())

    @property
    def in_place(self) -> Ranking | None:
        """The realisations in order of their oil or gas."""
        study = self.study
        if self.volumes is None:
            return None
        return rank_realisations(self.fluid, convention=study.convention)

    @property
    def fluid(self) -> xr.DataArray:
        """The oil or the gas in each realisation."""
        return self.study.required(self.volumes)[self.assumptions["fluid"]]

    @property
    def assumptions(self) -> dict[str, Any]:
        """What the reader has stated of the reservoir, with a first guess for the rest."""
        study = self.study
        samples, top = study.required(study.samples), self.top
        tops = None if top is None else top.values[np.isfinite(top.values)]
        return reservoirs.completed(study.reservoir, samples, study.variable, tops)

    def restate(self, **settings: Any) -> None:
        """A change by the reader. What they said of another variable or top no longer holds."""
        study = self.study
        column, surface = study.column, self.surface

        def forget(*names: str) -> None:
            study.reservoir = reservoirs.without(study.reservoir, *names)

        study.change(**settings)
        if study.column != column:
            forget("role", "percent", *["top"] * (study.reservoir.get("top") == study.column))
        if self.surface != surface:
            forget(*reservoirs.OF_THE_TOP)

    @property
    def surface(self) -> str | None:
        """The column or attribute that is the top of the reservoir."""
        study = self.study
        is_top = reservoirs.role_in(study.reservoir, study.variable) == "top depth"
        return study.column if is_top else study.reservoir.get("top")

    @property
    def top(self) -> xr.DataArray | None:
        """The top surface: an uploaded map, or another column, kriged."""
        study = self.study
        name = self.surface
        if name in study.attributes:
            held = study.attributes[name]
            return study.results.get("top", held, lambda: held.array.drop_attrs())
        if (kriging := self.top_kriging) is None:
            return None
        (samples, method), grid = kriging, study.grid
        return study.results.get(
            "top",
            (kriging, grid),
            lambda: method.estimate(samples, str(name), at=study.required(grid))["estimate"],
        )

    @property
    def top_kriging(self) -> tuple[Samples, Method] | None:
        """With the reader's own model of that column, if they have fitted one."""
        study = self.study
        name, chosen = self.surface, study.selection
        if name is None or name in study.attributes or chosen is None or name == chosen.column:
            return None
        chosen = chosen._replace(column=name)
        kept, table = study.fits.get(chosen), study.table

        def choose() -> tuple[Samples, Method]:
            samples = select(table, chosen, study.excluded)
            fit = kept or variography.automatic(studied(samples), name)
            shared: dict[str, Any] = {"search": search_for(samples), "faults": study.faults}
            if fit.trend:
                return samples, UniversalKriging(fit.model, fit.trend, **shared)
            return samples, OrdinaryKriging(fit.model, **shared)

        inputs = (table, chosen, study.excluded, kept, study.faults)
        return study.results.get("top kriging", inputs, choose)


def totals(study: MappingStudy) -> pd.DataFrame:
    """A row for each kind of volume, each ranked on its own."""
    rows = {}
    for array in study.required(Volumetrics(study).volumes).values():
        values = rank_realisations(array, convention=study.convention).summary(PERCENTILES)["value"]
        rows[array.attrs["long_name"]] = {"unit": array.attrs["units"], **values}
    return pd.DataFrame(rows).T.rename_axis("volume")


def totals_as_html(study: MappingStudy) -> str:
    rows = []
    for name, unit, *values in totals(study).itertuples():
        scale, prefix = scale_of(values)
        rows.append((f"{name} ({prefix}{unit})", *alike(np.divide(values, scale))))
    return table(["", *(f"P{p}" for p in PERCENTILES)], rows)


def alike(values: np.ndarray) -> list[str]:
    """To the same place, which is the third significant digit of the largest."""
    largest = np.abs(values).max()
    places = 2 - int(np.floor(np.log10(largest))) if largest > 0 else 0
    return [decimals(value, max(places, 0)) for value in values]


def scope(study: MappingStudy) -> str:
    """What the volumes do and do not cover."""
    labels = ", ".join(percentile_label(p, study.convention) for p in PERCENTILES)
    where = "inside the outline" if study.outline else "over the whole map, as there is no outline"
    return f"{labels}. Summed {where}. {NARROW}"

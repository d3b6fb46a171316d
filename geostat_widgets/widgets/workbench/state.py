"""The Workbench's settings, and the results that follow from them."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from ...compute.arguments import instance, number, one_of
from ...compute.estimation.attributes import FrozenGrid
from ...compute.estimation.base import Method
from ...compute.estimation.system import KrigingSystem
from ...compute.estimation.validation import CrossValidation, cross_validate
from ...compute.notices import InputError
from ...compute.spatial.faults import Faults
from ...compute.spatial.grid import Grid
from ...compute.spatial.outlines import blank
from ...compute.spatial.samples import Samples
from ...compute.variogram.model import Model, as_model
from ...workflows import variography
from ...workflows.state import Cell, Setting, as_cell, flag, point
from ...workflows.variography import Variography
from ..parts.dashboard import Dashboard
from . import guidance, methods
from .area import as_traces, grid_over
from .selection import Selection, as_condition, as_rows, rows_behind, select, studied
from .table import Table

if TYPE_CHECKING:
    import xarray as xr

STEPS = ("data", "variogram", "secondary", "map", "simulate", "volumes", "export")
_text = partial(instance, kind=str, example="the name of a column")


class WorkbenchState(Dashboard):
    step: Setting[str] = Setting(partial(one_of, options=STEPS), "data")
    x: Setting[str | None] = Setting(_text, optional=True)
    y: Setting[str | None] = Setting(_text, optional=True)
    well: Setting[str | None] = Setting(_text, optional=True)
    column: Setting[str | None] = Setting(_text, optional=True)
    where: Setting[tuple | None] = Setting(as_condition, optional=True)
    per_well: Setting[bool] = Setting(flag, False)
    excluded: Setting[tuple[int, ...]] = Setting(as_rows, ())
    attributes: Setting[dict[str, FrozenGrid]] = Setting(guidance.as_attributes, {})
    secondary: Setting[str | None] = Setting(_text, optional=True)
    uncorrelated: Setting[tuple[int, ...]] = Setting(as_rows, ())
    outline: Setting[Faults] = Setting(as_traces, ())
    faults: Setting[Faults] = Setting(as_traces, ())
    method: Setting[str | None] = Setting(partial(one_of, options=methods.NAMES), optional=True)
    power: Setting[float] = Setting(partial(number, above=0), 2.0)
    spacing: Setting[float | None] = Setting(partial(number, above=0), optional=True)
    target: Setting[tuple[float, float] | None] = Setting(point, optional=True)
    picked: Setting[Cell | None] = Setting(as_cell, optional=True)
    _table: Setting[Table] = Setting(lambda name, value: value)
    # The reader's own variogram work, kept for each selection so that switching loses none.
    _fits: Setting[dict[Selection, Variography]] = Setting(lambda name, value: value, {})

    @property
    def samples(self) -> Samples | None:
        """The wells that are mapped. This and the other results are None while there are none."""
        selected, chosen = self._selected, self._selection
        if selected is None or chosen is None or not self.excluded:
            return selected
        leave_out = partial(select, self._table, chosen, self.excluded)
        return self._results.get("samples", (selected, self.excluded), leave_out)

    @property
    def model(self) -> Model | None:
        """The variogram model of the Variogram step. It can be set."""
        return self._fit and self._fit.model

    @model.setter
    def model(self, model: Model) -> None:
        self._keep_fit(self._required(self._fit).with_model(as_model(model)))

    @property
    def ranking(self) -> pd.DataFrame | None:
        """The methods, best first: `rmse`, `mean_error`, and how many samples were `estimated`."""
        checks = {name: self._checked(name, quiet=True) for name in self._candidates}
        return (
            self._results.get("ranking", checks, partial(methods.ranked, checks))
            if checks
            else None
        )

    @property
    def estimator(self) -> Method | None:
        """The method behind the map, as an object."""
        return self._candidates.get(self._method)

    @property
    def validation(self) -> CrossValidation | None:
        return self._checked(self._method) if self._candidates else None

    @property
    def result(self) -> xr.Dataset | None:
        """The map's `estimate` and `variance`, blank outside the outline."""
        return self._mapped("map", self.estimator, self.samples, self._grid)

    @property
    def system(self) -> KrigingSystem | None:
        """The equations at `target`, if there is one."""
        method, samples, target = self.estimator, self.samples, self.target
        if method is None or samples is None or target is None:
            return None
        explain = partial(method.explain, samples, self._variable, target)
        return self._results.get("system", (method, samples, target), explain)

    @property
    def _selection(self) -> Selection | None:
        if self.x is None or self.y is None or self.column is None:
            return None
        return Selection(self.x, self.y, self.well, self.column, self.where, self.per_well)

    @property
    def _variable(self) -> str:
        return self.column or ""

    @property
    def _selected(self) -> Samples | None:
        """With the wells that the reader has left out."""
        table, chosen = self._table, self._selection
        return chosen and self._results.get(
            "selected", (table, chosen), partial(select, table, chosen)
        )

    def _rows_behind(self, labels: Iterable[int]) -> set[int]:
        return rows_behind(self._table, self._required(self._selection), labels)

    @property
    def _studied(self) -> Samples | None:
        samples = self.samples
        return samples and self._results.get("studied", samples, partial(studied, samples))

    @property
    def _fit(self) -> Variography | None:
        samples = self._studied
        if samples is None:
            return None
        if self._selection in self._fits:
            return self._fits[self._selection]
        fit = partial(variography.automatic, samples, self._variable)
        return self._results.get("automatic", samples, fit)

    def _keep_fit(self, fit: Variography | None) -> None:
        """None goes back to the automatic fit."""
        fits = self._fits | {self._required(self._selection): fit}
        self._fits = {selection: kept for selection, kept in fits.items() if kept is not None}

    def _combination(self, name: str, quiet: bool = False) -> Any:
        """One of the meta-attributes, fitted to all the attributes."""
        samples, held = self._studied, self.attributes

        def fit() -> Any:
            grids = {name: grid.array for name, grid in held.items()}
            return guidance.COMBINED[name].fit(samples, self._variable, grids)

        return samples and self._results.get(name, (samples, held), fit, quiet)

    @property
    def _guide(self) -> guidance.Guide | None:
        name, samples, fit = self.secondary, self._studied, self._fit
        if name is None or samples is None or fit is None:
            return None
        if name in guidance.COMBINED and name not in self.attributes:
            fitted = self._combination(name)
            return fitted and self._results.get(
                "guide", fitted, partial(guidance.from_combination, fitted)
            )

        def follow() -> guidance.Guide:
            grid = self.attributes[one_of("secondary", name, self.attributes)]
            return guidance.from_attribute(grid, samples, self._variable, self.uncorrelated, fit)

        classes = fit.options["lag"], fit.options["n_lags"]
        inputs = (self.attributes.get(name), name, samples, self.uncorrelated, classes)
        return self._results.get("guide", inputs, follow)

    @property
    def _candidates(self) -> dict[str, Method]:
        samples, fit = self.samples, self._fit
        if samples is None or fit is None:
            return {}
        inputs = (samples, self._variable, fit, self._guide, self.faults, self.power)
        return self._results.get("candidates", inputs, lambda: methods.candidates(*inputs)) or {}

    @property
    def _method(self) -> str:
        """`method`, or the recommended one if that is None or not on offer."""
        if self.method in self._candidates:
            return str(self.method)
        ranking = self.ranking
        return "" if ranking is None else methods.recommended(ranking)

    @property
    def _grid(self) -> Grid | None:
        samples, guide = self.samples, self._guide
        if samples is None:
            return None
        cover = partial(grid_over, samples, self.outline, self.spacing, guide and guide.grid)
        return self._results.get("grid", (samples, self.outline, self.spacing, guide), cover)

    def _checked(self, name: str, quiet: bool = False) -> CrossValidation | None:
        method, samples = self._candidates[name], self._required(self._studied)

        def check() -> CrossValidation:
            return cross_validate(method, samples, self._variable, by=methods.left_out_by(samples))

        return self._results.get(f"check {name}", (method, samples), check, quiet)

    def _mapped(
        self,
        name: str,
        method: Method | None,
        samples: Samples | None,
        grid: Grid | None,
        quiet: bool = False,
    ) -> xr.Dataset | None:
        if method is None or samples is None or grid is None:
            return None

        def estimate() -> xr.Dataset:
            result = method.estimate(samples, self._variable, at=grid)
            result = result[["estimate", "variance"]]
            return blank(result, self.outline) if self.outline else result

        return self._results.get(name, (method, samples, grid, self.outline), estimate, quiet)

    def _required(self, result: Any) -> Any:
        if result is None:
            errors = [notice for notice in self._results.notices if notice.severity == "error"]
            raise InputError(errors[0] if errors else "Choose the columns in the Data step first.")
        return result

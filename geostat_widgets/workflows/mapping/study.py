"""The mapping study: wells, a variogram, a secondary variable, a map and its realisations."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import partial
from typing import Any

import pandas as pd

from ...compute.arguments import instance, number, one_of, whole
from ...compute.arrays import xr
from ...compute.estimation.attributes import FrozenGrid
from ...compute.estimation.base import Method
from ...compute.estimation.system import KrigingSystem
from ...compute.estimation.validation import CrossValidation, cross_validate
from ...compute.notices import InputError, refusal
from ...compute.realisations.ranking import CONVENTIONS
from ...compute.simulation.bayesian import BayesianGaussian
from ...compute.spatial.faults import Faults
from ...compute.spatial.grid import Grid
from ...compute.spatial.outlines import blank
from ...compute.spatial.samples import Samples
from ...compute.statistics.transforms import Limits
from ...compute.variogram.model import Model, as_model
from .. import variography
from ..state import Cell, Setting, as_cell, flag, point, unchecked
from ..study import Outcome, Study, Task
from ..variography import Variography
from . import methods, simulation
from . import secondary as secondaries
from .area import as_traces, grid_over
from .reservoir import as_reservoir
from .table import Selection, Table, as_condition, as_rows, rows_behind, select, studied

MAX_REALISATIONS, MAX_VALUES = 1000, 50_000_000
STEPS = ("data", "variogram", "secondary", "map", "simulate", "volumes", "export")
_text = partial(instance, kind=str, example="the name of a column")


class MappingStudy(Study):
    """Each result follows from those above it here, and is None while there are no wells.

    `loading` fills a study, and `Volumetrics` takes its realisations on to volumes.
    """

    step: Setting[str] = Setting(partial(one_of, options=STEPS), "data")
    x: Setting[str | None] = Setting(_text, optional=True)
    y: Setting[str | None] = Setting(_text, optional=True)
    well: Setting[str | None] = Setting(_text, optional=True)
    column: Setting[str | None] = Setting(_text, optional=True)
    where: Setting[tuple | None] = Setting(as_condition, optional=True)
    per_well: Setting[bool] = Setting(flag, False)
    excluded: Setting[tuple[int, ...]] = Setting(as_rows, ())
    attributes: Setting[dict[str, FrozenGrid]] = Setting(secondaries.as_attributes, {})
    secondary: Setting[str | None] = Setting(_text, optional=True)
    uncorrelated: Setting[tuple[int, ...]] = Setting(as_rows, ())
    outline: Setting[Faults] = Setting(as_traces, ())
    faults: Setting[Faults] = Setting(as_traces, ())
    method: Setting[str | None] = Setting(partial(one_of, options=methods.NAMES), optional=True)
    exact: Setting[bool] = Setting(flag, False)
    power: Setting[float] = Setting(partial(number, above=0), 2.0)
    spacing: Setting[float | None] = Setting(partial(number, above=0), optional=True)
    target: Setting[tuple[float, float] | None] = Setting(point, optional=True)
    picked: Setting[Cell | None] = Setting(as_cell, optional=True)
    simulator: Setting[str] = Setting(partial(one_of, options=simulation.SIMULATORS), "sequential")
    n: Setting[int] = Setting(partial(whole, at_least=2, at_most=MAX_REALISATIONS), 100)
    seed: Setting[int] = Setting(partial(whole, at_least=0, at_most=2**32), 1)
    realisation: Setting[int] = Setting(partial(whole, at_least=0), 0)
    convention: Setting[str] = Setting(partial(one_of, options=CONVENTIONS), "statistical")
    reservoir: Setting[dict[str, Any]] = Setting(as_reservoir, {})

    table: Setting[Table] = Setting(unchecked)
    # The reader's own variogram work, kept for each selection so that switching loses none.
    fits: Setting[dict[Selection, Variography]] = Setting(unchecked, {})
    run: Setting[Outcome[xr.DataArray] | None] = Setting(unchecked, optional=True)

    def __init__(self) -> None:
        super().__init__()
        self.lent: dict[str, Any] = {}  # the settings that came with an example, and go with it

    @property
    def choices(self) -> dict[str, Any]:
        """The settings that the reader names: all but the table, the fits and the run."""
        return {n: v for n, v in self.snapshot().items() if n not in ("table", "fits", "run")}

    def to_undo(self, before: dict[str, Any]) -> dict[str, Any]:
        """Another table takes all the work with it, so all of that comes back."""
        if before["table"] is self.table:
            return super().to_undo(before)
        return {} if before["table"] is None else before

    def required(self, result: Any) -> Any:
        """The result, or if it is None, the error that says why."""
        if result is None:
            errors = [notice for notice in self.results.notices if notice.severity == "error"]
            raise InputError(errors[0] if errors else "Choose the columns in the Data step first.")
        return result

    # The wells

    @property
    def selection(self) -> Selection | None:
        if self.x is None or self.y is None or self.column is None:
            return None
        return Selection(self.x, self.y, self.well, self.column, self.where, self.per_well)

    @property
    def variable(self) -> str:
        return self.column or ""

    @property
    def selected(self) -> Samples | None:
        """The wells before the reader has left any out."""
        table, chosen = self.table, self.selection
        return chosen and self.results.get(
            "selected", (table, chosen), partial(select, table, chosen)
        )

    @property
    def samples(self) -> Samples | None:
        """The wells that are mapped."""
        selected, chosen = self.selected, self.selection
        if selected is None or chosen is None or not self.excluded:
            return selected
        leave_out = partial(select, self.table, chosen, self.excluded)
        return self.results.get("samples", (selected, self.excluded), leave_out)

    @property
    def studied(self) -> Samples | None:
        """The samples, or if there are very many, a subset for the variogram and the ranking."""
        samples = self.samples
        return samples and self.results.get("studied", samples, partial(studied, samples))

    def rows_behind(self, labels: Iterable[int]) -> set[int]:
        return rows_behind(self.table, self.required(self.selection), labels)

    # The variogram

    @property
    def fit(self) -> Variography | None:
        """The reader's own variogram work on this selection, or else an automatic fit."""
        samples = self.studied
        if samples is None:
            return None
        if self.selection in self.fits:
            return self.fits[self.selection]
        fit = partial(variography.automatic, samples, self.variable)
        return self.results.get("automatic", samples, fit)

    def keep_fit(self, fit: Variography) -> None:
        """Keep the reader's own variogram work on this selection."""
        self.fits = self.fits | {self.required(self.selection): fit}

    @property
    def model(self) -> Model | None:
        """The variogram model of the Variogram step."""
        return self.fit and self.fit.model

    @model.setter
    def model(self, model: Model) -> None:
        self.keep_fit(self.required(self.fit).with_model(as_model(model)))

    # The secondary variable

    def combination(self, name: str, quiet: bool = False) -> Any:
        """One of the meta-attributes, fitted to all the attributes."""
        samples, held = self.studied, self.attributes

        def fit() -> Any:
            grids = {name: grid.array for name, grid in held.items()}
            return secondaries.COMBINED[name].fit(samples, self.variable, grids)

        return samples and self.results.get(name, (samples, held), fit, quiet)

    @property
    def guide(self) -> secondaries.Secondary | None:
        """The secondary variable, if one is chosen and the wells follow it."""
        name, samples, fit = self.secondary, self.studied, self.fit
        if name is None or samples is None or fit is None:
            return None
        if name in secondaries.COMBINED and name not in self.attributes:
            fitted = self.combination(name)
            return fitted and self.results.get(
                "guide", fitted, partial(secondaries.from_combination, fitted)
            )

        def follow() -> secondaries.Secondary:
            grid = self.attributes[one_of("secondary", name, self.attributes)]
            return secondaries.from_attribute(grid, samples, self.variable, self.uncorrelated, fit)

        classes = fit.options["lag"], fit.options["n_lags"]
        inputs = (self.attributes.get(name), name, samples, self.uncorrelated, classes)
        return self.results.get("guide", inputs, follow)

    # The choice of method

    @property
    def candidates(self) -> dict[str, Method]:
        """Every method that these wells allow, by name."""
        samples, fit = self.samples, self.fit
        if samples is None or fit is None:
            return {}
        inputs = (samples, self.variable, fit, self.guide, self.faults, self.power)
        return self.results.get("candidates", inputs, lambda: methods.candidates(*inputs)) or {}

    def cross_validation(self, name: str, quiet: bool = False) -> CrossValidation | None:
        method, samples = self.candidates[name], self.required(self.studied)

        def check() -> CrossValidation:
            return cross_validate(method, samples, self.variable, by=methods.left_out_by(samples))

        return self.results.get(f"check {name}", (method, samples), check, quiet)

    @property
    def ranking(self) -> pd.DataFrame | None:
        """The methods, best first: `rmse`, `mean_error`, and how many samples were `estimated`."""
        checks = {name: self.cross_validation(name, quiet=True) for name in self.candidates}
        return (
            self.results.get("ranking", checks, partial(methods.ranked, checks)) if checks else None
        )

    @property
    def chosen_method(self) -> str:
        """`method`, or the recommended one if that is None or not on offer."""
        if self.method in self.candidates:
            return str(self.method)
        ranking = self.ranking
        return "" if ranking is None else methods.recommended(ranking)

    @property
    def estimator(self) -> Method | None:
        """The method behind the map, as an object."""
        return self.candidates.get(self.chosen_method)

    @property
    def validation(self) -> CrossValidation | None:
        return self.cross_validation(self.chosen_method) if self.candidates else None

    # The map

    @property
    def grid(self) -> Grid | None:
        samples, guide = self.samples, self.guide
        if samples is None:
            return None
        cover = partial(grid_over, samples, self.outline, self.spacing, guide and guide.grid)
        return self.results.get("grid", (samples, self.outline, self.spacing, guide), cover)

    @property
    def result(self) -> xr.Dataset | None:
        """The map's `estimate` and `variance`, blank outside the outline."""
        return self.mapped("map", self.estimator, self.samples, self.grid)

    def mapped(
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
            result = method.estimate(samples, self.variable, at=grid)
            result = result[["estimate", "variance"]]
            return blank(result, self.outline) if self.outline else result

        return self.results.get(name, (method, samples, grid, self.outline), estimate, quiet)

    @property
    def system(self) -> KrigingSystem | None:
        """The equations at `target`, if there is one."""
        method, samples, target = self.estimator, self.samples, self.target
        if method is None or samples is None or target is None:
            return None
        explain = partial(method.explain, samples, self.variable, target)
        return self.results.get("system", (method, samples, target), explain)

    # The realisations

    @property
    def simulation_method(self) -> Any:
        """The simulator, as an object."""
        samples, fit, grid, guide = self.samples, self.fit, self.grid, self.guide
        if samples is None or fit is None or grid is None:
            return None
        inputs = (self.simulator, samples, self.variable, fit, grid, guide)
        return self.results.get("simulator", inputs, lambda: simulation.simulator(*inputs))

    def samples_of(self, column: str) -> Samples:
        """The same wells, with another column as their variable."""
        chosen = self.required(self.selection)._replace(column=column)
        return select(self.table, chosen, self.excluded)

    def simulator_of(self, column: str, limits: Limits) -> Any:
        """How another column is simulated: as the mapped one is, but with no secondary variable."""
        return BayesianGaussian(limits=limits, faults=self.faults)

    @property
    def realisations(self) -> xr.DataArray | None:
        """Those of the last run, unless anything that they rest on has changed since."""
        run = self.run
        if run is not None and run.inputs is None:  # it comes from a project just opened
            run.inputs = self._simulation_inputs
        return run.result if run and run.inputs == self._simulation_inputs else None

    def simulation(self) -> Task:
        """The task of making the realisations."""
        simulator, grid = self.required(self.simulation_method), self.required(self.grid)
        inputs, outline = self._simulation_inputs, self.outline
        if (count := self.n * math.prod(grid.counts)) > MAX_VALUES:
            raise refusal(
                "That would be {count:,} values, and the limit is {limit:,}.",
                "Ask for fewer realisations, or use larger cells in the Map step.",
                count=count,
                limit=MAX_VALUES,
            )

        def keep(fields: xr.DataArray) -> None:
            blanked = blank(fields, outline) if outline else fields
            if not blanked.count():
                raise refusal("No cell lies inside the outline.", "Use smaller cells.")
            self.change(run=Outcome(blanked, inputs), realisation=0)

        work = partial(simulator.simulate, self.samples, self.column, grid, self.n, self.seed)
        return Task(work, keep)

    @property
    def _simulation_inputs(self) -> tuple:
        samples = self.samples
        data = samples and (samples.coords.tobytes(), samples._values(self.variable).tobytes())
        return data, self.simulation_method, self.grid, self.outline, self.n, self.seed

"""The part of the Workbench's state that concerns realisations."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ...compute.arguments import one_of, whole
from ...compute.estimation.trend import TrendSurface
from ...compute.notices import InputError
from ...compute.simulation.sequential import SequentialGaussian
from ...compute.simulation.spectral import SpectralGaussian
from ...compute.spatial.outlines import blank
from ...compute.variogram.editing import with_unit_sill
from ...workflows.state import Setting
from .state import WorkbenchState

if TYPE_CHECKING:
    import xarray as xr

SIMULATORS = {"sequential": SequentialGaussian, "spectral": SpectralGaussian}
MAX_REALISATIONS, MAX_VALUES = 1000, 50_000_000


@dataclass(eq=False)
class Run:
    fields: xr.DataArray
    inputs: tuple | None  # None for those of a project that has just been opened


class Simulating(WorkbenchState):
    simulator: Setting[str] = Setting(partial(one_of, options=SIMULATORS), "sequential")
    n: Setting[int] = Setting(partial(whole, at_least=2, at_most=MAX_REALISATIONS), 100)
    seed: Setting[int] = Setting(partial(whole, at_least=0, at_most=2**32), 1)
    realisation: Setting[int] = Setting(partial(whole, at_least=0), 0)
    _run: Setting[Run | None] = Setting(lambda name, value: value, optional=True)

    def simulate(self) -> None:
        """Make the realisations. They are None again once anything that they rest on changes."""
        work, keep = self._simulation()
        keep(work())

    @property
    def realisations(self) -> xr.DataArray | None:
        run = self._run
        if run is not None and run.inputs is None:
            run.inputs = self._simulation_inputs
        return run.fields if run and run.inputs == self._simulation_inputs else None

    @property
    def _simulator(self) -> Any:
        """A dipping surface is its trend plus residuals. All else goes by its normal scores."""
        samples, fit, grid, guide = self.samples, self._fit, self._grid, self._guide
        if samples is None or fit is None or grid is None:
            return None

        def build() -> Any:
            fit.model._require_sill("Simulation")
            kind = SIMULATORS[self.simulator]
            if fit.trend:
                surface = TrendSurface(fit.trend).estimate(samples, self._variable, at=grid)
                return kind(
                    fit.model, normal_scores=False, mean=surface["estimate"].rename("trend")
                )
            guided = {"secondary": guide.grid, "correlation": guide.correlation} if guide else {}
            return kind(with_unit_sill(fit.model), **guided)

        return self._results.get("simulator", (samples, fit, grid, guide, self.simulator), build)

    @property
    def _simulation_inputs(self) -> tuple:
        samples = self.samples
        data = samples and (samples.coords.tobytes(), samples._values(self._variable).tobytes())
        return data, self._simulator, self._grid, self.outline, self.n, self.seed

    def _simulation(self) -> tuple[Callable[..., xr.DataArray], Callable[[xr.DataArray], None]]:
        """The work, which may be done in another thread, and what keeps its result."""
        simulator, grid = self._required(self._simulator), self._required(self._grid)
        inputs, outline = self._simulation_inputs, self.outline
        if (count := self.n * int(np.prod(grid.counts))) > MAX_VALUES:
            raise InputError(
                f"That would be {count:,} values, and the limit is {MAX_VALUES:,}. Ask for fewer "
                "realisations, or use larger cells in the Map step."
            )
        simulate = partial(simulator.simulate, self.samples, self.column, grid, self.n, self.seed)

        def keep(fields: xr.DataArray) -> None:
            blanked = blank(fields, outline) if outline else fields
            if not blanked.count():
                raise InputError("No cell lies inside the outline. Use smaller cells.")
            self._change(_run=Run(blanked, inputs), realisation=0)

        return simulate, keep

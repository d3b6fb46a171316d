"""The ReservoirApp: a reservoir study, in the shell of an app."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any

from ...compute.arrays import xr
from ...compute.reservoir.framework import Framework
from ...compute.reservoir.properties.recipe import Recipe
from ...compute.spatial.samples import Samples
from ...workflows.reservoir import script
from ...workflows.reservoir.study import STEPS, FieldData, ReservoirStudy
from ..parts.shell import App, Forwarded, forwarded_result
from .steps import KINDS, dashboard_of


class ReservoirApp(App[ReservoirStudy]):
    """From logs and surfaces to a 3D model and its P10, P50 and P90, step by step.

    Parameters
    ----------
    logs
        As from `read_log`. By default, all the data are those of the synthetic dome.
    surfaces
        Depth maps from the top down, as for `Framework`, or a Framework.
    attributes
        Seismic maps or cubes: one, a Dataset, or a dict by name.
    regions, contact
        As the `regions` and `contact` of a `Recipe`.
    columns
        The logs of "facies", "porosity", "permeability" and "water_saturation", where they have
        other names.
    recipe
        To start from. By default, one with a step for each of those logs.
    **traits
        Starting values for `step`, `layers`, `seed`, `bo`, `tested`, `compared`, `scenario` and
        `kv_kh`. These and `recipe` can be set and observed at any time. `framework`, `model`,
        `blind` and `runs` hold the results.
    """

    _own_style = Path(__file__).with_name("style.css")
    _step_kinds = MappingProxyType(dict(zip(STEPS, KINDS, strict=True)))

    layers: Forwarded[tuple[int, ...]] = Forwarded()
    recipe: Forwarded[Recipe] = Forwarded()
    seed: Forwarded[int] = Forwarded()
    bo: Forwarded[float] = Forwarded()
    tested: Forwarded[str] = Forwarded()
    compared: Forwarded[tuple[str, ...]] = Forwarded()
    scenario: Forwarded[str | None] = Forwarded()
    kv_kh: Forwarded[float] = Forwarded()

    framework: Framework = forwarded_result(ReservoirStudy.framework)
    model: xr.Dataset | None = forwarded_result(ReservoirStudy.model)
    blind: Any = forwarded_result(ReservoirStudy.blind)

    def __init__(
        self,
        logs: Samples | None = None,
        surfaces: Any = None,
        *,
        attributes: Any = None,
        regions: Any = None,
        contact: Any = None,
        columns: Mapping[str, str] | None = None,
        recipe: Recipe | None = None,
        **traits: Any,
    ) -> None:
        maps = {"attributes": attributes, "regions": regions, "contacts": contact}
        field = FieldData(logs, surfaces, columns, **maps)
        super().__init__("gw-reservoir-app", ReservoirStudy(field, recipe))
        self.add_class("gw-reservoir")
        self._configure(traits)
        self._open(self._job.box)

    @property
    def runs(self) -> Any:
        """The last Monte Carlo runs."""
        return self._study.runs

    def python(self) -> str:
        dashboard = self.runs and dashboard_of(self)
        return script.python(self._study, dashboard._reading if dashboard else script.UNREAD)

    def reset(self) -> None:
        """Return to the state in which the widget opened, with nothing built."""
        with self._one_drawing():
            self._job.cancel()
            if dashboard := dashboard_of(self):
                dashboard._cancel()
            self._steps.forget()
            self._study.change(**self._opening_study)

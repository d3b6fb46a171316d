"""The ReservoirApp: its state, put together with its steps and toolbar."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, cast

import ipywidgets as ipw

from ....compute.reservoir.properties.recipe import Recipe
from ....compute.spatial.samples import Samples
from ...parts.shell import Steps, stepper
from . import script
from .checking_steps import BlindStep, UncertaintyStep
from .export_step import ExportStep
from .field import FieldData
from .model_steps import FaciesStep, PropertiesStep, WellsStep
from .state import STEPS, AppState, Made

KINDS = (WellsStep, FaciesStep, PropertiesStep, BlindStep, UncertaintyStep, ExportStep)


class _Steps(Steps):
    kinds = MappingProxyType(dict(zip(STEPS, KINDS, strict=True)))


class ReservoirApp(AppState):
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
        super().__init__(FieldData(logs, surfaces, columns, **maps), recipe)
        self._configure(traits)
        self._assemble([_Steps], None, _toolbar)

    def python(self) -> str:
        return self._script(*script.lines(self))

    def reset(self) -> None:
        """Return to the state in which the widget opened, with nothing built."""
        with self._one_drawing():
            self._job.cancel()
            if self._dashboard is not None:
                self._dashboard._cancel()
            self._built = self._checked = Made()
            self._dashboard = None
            cast(Steps, self._panels[0]).forget()
            super().reset()


def _toolbar(app: ReservoirApp) -> tuple[list[ipw.Widget], list[ipw.Widget]]:
    return [stepper(app, STEPS), app._job.box], []

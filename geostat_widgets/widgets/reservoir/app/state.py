"""The ReservoirApp's settings, and the work that its buttons start."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import traitlets

from ....compute.arguments import instance, is_series, number, one_of, whole
from ....compute.notices import InputError
from ....compute.reservoir.framework import Framework
from ....compute.reservoir.properties.blind_wells import blind_wells
from ....compute.reservoir.properties.recipe import Recipe
from ....compute.reservoir.properties.wells import AVERAGES
from ....compute.reservoir.uncertainty.monte_carlo import MonteCarlo
from ....workflows.reservoir.field import layer_counts, layers_of, relayered
from ....workflows.reservoir.recipes import (
    CHOSEN,
    NO_FACIES,
    NONE,
    depth_error,
    guides,
    kriged,
    usual_inputs,
    variants,
)
from ....workflows.state import Setting, unchecked
from ...parts.controls import Background
from ..base import ReservoirWidget
from ..uncertainty.widget import UncertaintyDashboard
from .field import FieldData

if TYPE_CHECKING:
    import xarray as xr

STEPS = ("wells", "facies", "properties", "blind wells", "uncertainty", "export")


class Made(NamedTuple):
    inputs: Any = None
    result: Any = None


class AppState(ReservoirWidget):
    step: Setting[str] = Setting(partial(one_of, options=STEPS), STEPS[0])
    layers: Setting[tuple[int, ...]] = Setting(unchecked, ())
    recipe: Setting[Recipe] = Setting(partial(instance, kind=Recipe, example="a Recipe"))
    seed: Setting[int] = Setting(partial(whole, at_least=0, at_most=2**32), 0)
    bo: Setting[float] = Setting(partial(number, at_least=0.5, at_most=10), 1.2)
    tested: Setting[str] = Setting(partial(one_of, options=AVERAGES), "porosity")
    compared: Setting[tuple[str, ...]] = Setting(unchecked, ())
    scenario: Setting[str | None] = Setting(unchecked, optional=True)
    kv_kh: Setting[float] = Setting(partial(number, at_least=0), 0.1)

    def __init__(self, field: FieldData, recipe: Recipe | None) -> None:
        super().__init__("gw-reservoir-app", field.source)
        self._field, self._job = field, Background(self._act)
        self._built, self._checked = Made(), Made()
        self._dashboard: UncertaintyDashboard | None = None
        self.layers = layers_of(field.framework)
        self.recipe = field.first_recipe() if recipe is None else recipe
        others = [name for name, each in self._variants.items() if each != self.recipe]
        self.compared = (CHOSEN, *(name for name in (NONE, NO_FACIES) if name in others))

    @property
    def framework(self) -> Framework:
        make = partial(relayered, self._field.framework, self.layers)
        return self._results.get("framework", self.layers, make) or self._field.framework

    @property
    def model(self) -> xr.Dataset | None:
        """The last that was built."""
        return self._built.result

    @property
    def blind(self) -> Any:
        """The last blind test."""
        return self._checked.result

    @property
    def runs(self) -> Any:
        """The last Monte Carlo runs."""
        return self._dashboard and self._dashboard.runs

    @traitlets.validate("layers", "recipe", "compared", "scenario")
    def _within_the_field(self, proposal: Any) -> Any:
        name, value = proposal.trait.name, proposal.value
        if name == "layers":
            return layer_counts(value, self._field.framework)
        if name == "recipe":
            if value.porosity is None:
                raise InputError("The app needs a recipe with a Porosity step.")
            return value
        known = [CHOSEN, *guides(self._field.attributes), NO_FACIES]
        if name == "scenario":
            return one_of(name, value, [None, *known[1:]])
        if not is_series(value):
            raise InputError(f"compared must be a list of variants, such as {known[:2]}.")
        return tuple(dict.fromkeys(one_of("Each variant", each, known) for each in value))

    def _publish(self) -> None:
        """A curve has a value for each layer, so it cannot outlast them."""
        facies = self.recipe.facies
        curves = [c for c in ((facies and facies.proportions) or {}).values() if is_series(c)]
        if facies and any(len(curve) != sum(self.layers) for curve in curves):
            self._waiting += 1
            self.recipe = self.recipe.replace(facies=facies.replace(proportions=None))
            self._waiting -= 1
            self._tell(
                "The proportion curves were for other layers, so they follow the wells again."
            )

    @property
    def _variants(self) -> dict[str, Recipe]:
        make = partial(variants, self.recipe, self._field.attributes)
        return self._results.get("variants", self.recipe, make) or {CHOSEN: self.recipe}

    @property
    def _fluids(self) -> dict[str, Any]:
        return {"bo": self.bo} if self.recipe.saturation else {}

    @property
    def _build_inputs(self) -> tuple[Any, ...]:
        return self.recipe, self.layers, self.seed

    @property
    def _blind_inputs(self) -> tuple[Any, ...]:
        chosen = {name: each for name, each in self._variants.items() if name in self.compared}
        if self.tested == "facies":
            chosen.pop(NO_FACIES, None)
        return {name: kriged(each) for name, each in chosen.items()}, self.layers, self.tested

    def _build(self) -> None:
        work = partial(self.recipe.build, self._field.logs, self.framework, self.seed)
        self._start("_built", self._build_inputs, work)

    def _check(self) -> None:
        if not (named := self._blind_inputs[0]):
            raise InputError("Tick at least one variant to test.")
        work = partial(blind_wells, named, self._field.logs, self.framework, self.tested)
        self._start("_checked", self._blind_inputs, work)

    def _start(self, slot: str, inputs: Any, work: Callable[..., Any]) -> None:
        self._job.start(work, lambda result: setattr(self, slot, Made(inputs, result)))

    @property
    def _study(self) -> MonteCarlo | None:
        def make() -> MonteCarlo:
            vary = usual_inputs(self.recipe, framework, self._fluids.get("bo"))
            other = self._variants.get(str(self.scenario))
            cases = other and {CHOSEN: {}, str(self.scenario): {"recipe": other}}
            options: dict[str, Any] = {"structure": depth_error(framework), "scenarios": cases}
            return MonteCarlo(self.recipe, logs, framework, vary, **options | self._fluids)

        logs, framework = self._field.logs, self.framework
        return self._results.get("study", (self.recipe, self.layers, self.bo, self.scenario), make)

"""The reservoir study: a recipe, and the model, blind wells and runs that are made from it."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

import traitlets

from ...compute.arguments import instance, is_series, number, one_of, whole
from ...compute.arrays import xr
from ...compute.estimation.attributes import frozen_grid
from ...compute.notices import InputError, Kind
from ...compute.reservoir.framework import Framework, as_logs
from ...compute.reservoir.properties.blind_wells import BlindWells, blind_wells
from ...compute.reservoir.properties.recipe import Recipe
from ...compute.reservoir.properties.wells import AVERAGES
from ...compute.reservoir.uncertainty.monte_carlo import MonteCarlo, Runs
from ...compute.spatial.grid import is_gridded, named_grids
from ...io.tables.spelling import is_porosity
from ..state import Setting, unchecked
from ..study import Outcome, Study, Task
from . import recipes
from .recipes import (
    CHOSEN,
    EXAMPLE,
    LAYERS,
    NO_FACIES,
    NONE,
    all_or_none,
    example,
    layer_counts,
    layers_of,
    relayered,
)

STEPS = ("wells", "facies", "properties", "blind wells", "uncertainty", "export")

OWN = "# logs, surfaces, attributes, regions and contacts are those given to the app."
CURVES_DROPPED = Kind(
    "note", "The proportion curves were for other layers, so they follow the wells again."
)


class FieldData:
    """The logs, surfaces and maps of one field, checked, and the Python that stands for them."""

    def __init__(
        self,
        logs: Any = None,
        surfaces: Any = None,
        columns: Any = None,
        *,
        attributes: Any = None,
        regions: Any = None,
        contacts: Any = None,
    ) -> None:
        maps = {"attributes": attributes, "regions": regions, "contacts": contacts}
        self.is_example = not all_or_none(logs=logs, surfaces=surfaces)
        if self.is_example:
            if given := [name for name, value in maps.items() if value is not None]:
                raise InputError(f"Give logs and surfaces to go with the {given[0]}.")
            logs, surfaces = example().logs, example().surfaces
            maps = {name: getattr(example(), name) for name in maps}
        if isinstance(surfaces, Framework):
            self.framework, self.source = surfaces, f"{OWN}\nframework = surfaces"
        else:
            self.framework = Framework(surfaces, LAYERS)
            own = f"{OWN}\nframework = gw.Framework(surfaces, {LAYERS})"
            self.source = EXAMPLE if self.is_example else own
        self.logs = as_logs(self.framework, logs)
        self.columns = self._columns({} if columns is None else columns)
        attributes = {} if maps["attributes"] is None else maps["attributes"]
        grids = recipes.safely_named(named_grids("attributes", attributes))
        self.attributes = {
            name: frozen_grid(f"attribute {name}", grid) for name, grid in grids.items()
        }
        self.regions, self.contacts = (
            maps[name].rename(name) if is_gridded(maps[name]) else maps[name]
            for name in ("regions", "contacts")
        )
        self._grids = {name: grid for name, grid in maps.items() if is_gridded(grid)}
        if not is_gridded(attributes):
            self._grids |= {f"attributes[{key!r}]": grid for key, grid in attributes.items()}

    def first_recipe(self) -> Recipe:
        if self.is_example:
            return recipes.example_recipe()
        if "porosity" not in self.columns:
            raise InputError("No log looks like a porosity. Name it in columns={'porosity': ...}.")
        return recipes.first_recipe(self.framework, self.columns, self.contacts, self.regions)

    def recipe_source(self, recipe: Recipe, name: str = "recipe") -> list[str]:
        return recipes.recipe_source(recipe, self._grids, name)

    def _columns(self, given: Any) -> dict[str, str]:
        instance("columns", given, Mapping, "a dict such as {'porosity': 'PHIE'}")  # type: ignore[type-abstract]
        names = list(self.logs.frame.columns)
        found = {name: name for name in AVERAGES if name in names}
        if porosity := next(filter(is_porosity, self.logs._variables()), None):
            found.setdefault("porosity", porosity)
        return found | {
            one_of("Each key of columns", role, AVERAGES): one_of(f"The {role} log", log, names)
            for role, log in given.items()
        }


class ReservoirStudy(Study):
    """Its model, blind test and runs are made on request, and outlast a change of inputs."""

    step: Setting[str] = Setting(partial(one_of, options=STEPS), STEPS[0]).tag(view=True)
    layers: Setting[tuple[int, ...]] = Setting(unchecked, ())
    recipe: Setting[Recipe] = Setting(partial(instance, kind=Recipe, example="a Recipe"))
    seed: Setting[int] = Setting(partial(whole, at_least=0, at_most=2**32), 0)
    bo: Setting[float] = Setting(partial(number, at_least=0.5, at_most=10), 1.2)
    tested: Setting[str] = Setting(partial(one_of, options=AVERAGES), "porosity")
    compared: Setting[tuple[str, ...]] = Setting(unchecked, ())
    scenario: Setting[str | None] = Setting(unchecked, optional=True)
    kv_kh: Setting[float] = Setting(partial(number, at_least=0), 0.1)

    built: Setting[Outcome[xr.Dataset] | None] = Setting(unchecked, optional=True)
    checked: Setting[Outcome[BlindWells] | None] = Setting(unchecked, optional=True)
    runs: Setting[Runs | None] = Setting(unchecked, optional=True)

    def __init__(self, field: FieldData, recipe: Recipe | None = None) -> None:
        super().__init__()
        self.field = field
        self.layers = layers_of(field.framework)
        self.recipe = field.first_recipe() if recipe is None else recipe
        others = [name for name, each in self.variants.items() if each != self.recipe]
        self.compared = (CHOSEN, *(name for name in (NONE, NO_FACIES) if name in others))

    @traitlets.validate("layers", "recipe", "compared", "scenario")
    def _within_the_field(self, proposal: Any) -> Any:
        name, value = proposal.trait.name, proposal.value
        if name == "layers":
            return layer_counts(value, self.field.framework)
        if name == "recipe":
            if value.porosity is None:
                raise InputError("The app needs a recipe with a Porosity step.")
            return value
        known = [CHOSEN, *recipes.guides(self.field.attributes), NO_FACIES]
        if name == "scenario":
            return one_of(name, value, [None, *known[1:]])
        if not is_series(value):
            raise InputError(f"compared must be a list of variants, such as {known[:2]}.")
        return tuple(dict.fromkeys(one_of("Each variant", each, known) for each in value))

    def reconcile(self) -> None:
        """A curve has a value for each layer, so it cannot outlast them."""
        facies = self.recipe.facies
        curves = [c for c in ((facies and facies.proportions) or {}).values() if is_series(c)]
        if facies and any(len(curve) != sum(self.layers) for curve in curves):
            self.recipe = self.recipe.replace(facies=facies.replace(proportions=None))
            self.remarks.append(CURVES_DROPPED())

    # The model

    @property
    def framework(self) -> Framework:
        """The field's, cut into the chosen layers."""
        make = partial(relayered, self.field.framework, self.layers)
        return self.results.get("framework", self.layers, make) or self.field.framework

    @property
    def model(self) -> xr.Dataset | None:
        """The last that was built."""
        return self.built.result if self.built else None

    @property
    def model_inputs(self) -> tuple[Recipe, tuple[int, ...], int]:
        return self.recipe, self.layers, self.seed

    @property
    def model_is_current(self) -> bool:
        return self.built is not None and self.built.inputs == self.model_inputs

    def building(self) -> Task:
        """The task of building the model."""
        self.reconcile()
        inputs = self.model_inputs
        work = partial(self.recipe.build, self.field.logs, self.framework, self.seed)
        return Task(work, lambda model: self.change(built=Outcome(model, inputs)))

    # Blind wells

    @property
    def variants(self) -> dict[str, Recipe]:
        """The recipe and the other ways to model the field, by name."""
        make = partial(recipes.variants, self.recipe, self.field.attributes)
        return self.results.get("variants", self.recipe, make) or {CHOSEN: self.recipe}

    @property
    def blind(self) -> BlindWells | None:
        """The last blind test."""
        return self.checked.result if self.checked else None

    @property
    def blind_inputs(self) -> tuple[dict[str, Recipe], tuple[int, ...], str]:
        chosen = {name: each for name, each in self.variants.items() if name in self.compared}
        if self.tested == "facies":
            chosen.pop(NO_FACIES, None)
        return (
            {name: recipes.kriged(each) for name, each in chosen.items()},
            self.layers,
            self.tested,
        )

    @property
    def blind_is_current(self) -> bool:
        return self.checked is not None and self.checked.inputs == self.blind_inputs

    def blind_test(self) -> Task:
        """The task of testing the compared variants at wells that are left out."""
        self.reconcile()
        inputs = self.blind_inputs
        if not inputs[0]:
            raise InputError("Tick at least one variant to test.")
        work = partial(blind_wells, inputs[0], self.field.logs, self.framework, self.tested)
        return Task(work, lambda blind: self.change(checked=Outcome(blind, inputs)))

    # Uncertainty

    @property
    def fluids(self) -> dict[str, Any]:
        """The arguments of `volumes` that the recipe has a use for."""
        return {"bo": self.bo} if self.recipe.saturation else {}

    @property
    def monte_carlo(self) -> MonteCarlo | None:
        """The recipe and any second scenario, with the inputs that are usually uncertain."""

        def make() -> MonteCarlo:
            vary = recipes.usual_inputs(self.recipe, framework, self.fluids.get("bo"))
            other = self.variants.get(str(self.scenario))
            cases = other and {CHOSEN: {}, str(self.scenario): {"recipe": other}}
            options: dict[str, Any] = {
                "structure": recipes.depth_error(framework),
                "model_uncertainty": True,
                "scenarios": cases,
            }
            return MonteCarlo(self.recipe, logs, framework, vary, **options | self.fluids)

        logs, framework = self.field.logs, self.framework
        return self.results.get("study", (self.recipe, self.layers, self.bo, self.scenario), make)

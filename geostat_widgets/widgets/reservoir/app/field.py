"""The data that the app works on."""

from collections.abc import Mapping
from typing import Any

from ....compute.arguments import instance, one_of
from ....compute.estimation.attributes import frozen_grid
from ....compute.notices import InputError
from ....compute.reservoir.framework import Framework, as_logs
from ....compute.reservoir.properties.recipe import Recipe
from ....compute.reservoir.properties.wells import AVERAGES
from ....compute.spatial.grid import is_gridded, named_grids
from ....io.tables.spelling import is_porosity
from ....workflows.reservoir.field import EXAMPLE, LAYERS, all_or_none, example
from ....workflows.reservoir.recipes import (
    example_recipe,
    first_recipe,
    recipe_source,
    safely_named,
)

OWN = "# logs, surfaces, attributes, regions and contacts are those given to the app."


class FieldData:
    def __init__(self, logs: Any, surfaces: Any, columns: Any, **maps: Any) -> None:
        """`maps` are the attributes, regions and contacts."""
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
        grids = safely_named(named_grids("attributes", attributes))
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
            return example_recipe()
        if "porosity" not in self.columns:
            raise InputError("No log looks like a porosity. Name it in columns={'porosity': ...}.")
        return first_recipe(self.framework, self.columns, self.contacts, self.regions)

    def recipe_source(self, recipe: Recipe, name: str = "recipe") -> list[str]:
        return recipe_source(recipe, self._grids, name)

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

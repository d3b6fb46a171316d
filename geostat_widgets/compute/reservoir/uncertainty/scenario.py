"""One geological concept with its uncertain inputs, and how one run of it is made."""

from __future__ import annotations

import copy
import dataclasses
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...arguments import instance, number, one_of, whole
from ...estimation.attributes import FrozenGrid
from ...immutable import Immutable
from ...job import Job
from ...notices import InputError, keeping_doubts
from ...simulation.covariance import as_bounded
from ...variogram.model import RANGES, Model, Nugget, nest
from ..framework import Framework
from ..properties.build import Build, GaussianField, Note, stream
from ..properties.recipe import Recipe, model_of
from ..properties.site import Site
from ..volumes import volumes

if TYPE_CHECKING:
    import xarray as xr

FLUIDS = ("bo", "bg", "gas_contact")
OF_VOLUMES = (*FLUIDS, "outline", "map_unit", "depth_unit", "unit_system")
OWN = ("recipe", "logs", "framework", "vary", "structure", "thickness", "bootstrap", "weight")
SURFACES = ("structure", "thickness")
IN_VOLUMES = ("porosity", "water_saturation", "net_to_gross")
TAILS = (1e-4, 1 - 1e-4)

OF_A_MODEL = (*RANGES, "azimuth", "nugget")


class Case(NamedTuple):
    """Everything that makes one run differ from another."""

    inputs: dict[str, float]
    realisation: int
    draws: dict[str, int]  # the number of each of the scenario's `sources` that is applied


class Scenario:
    def __init__(self, given: Mapping[str, Any]) -> None:
        for name in given:
            one_of("Each argument", name, (*OWN, *OF_VOLUMES))
        self.recipe = instance("recipe", given["recipe"], Recipe, "a Recipe")
        self.weight = whole("weight", given.get("weight", 1), at_most=1000)
        self.errors = {n: as_bounded(given[n]) for n in SURFACES if given.get(n) is not None}
        bootstrap = instance("bootstrap", given["bootstrap"], bool, "True or False")
        self.sources = [*self.errors, *["bootstrap"] * bootstrap]  # random, but not numbers
        self.options = {name: given[name] for name in OF_VOLUMES if given.get(name) is not None}
        one_of("unit_system", self.options.setdefault("unit_system", "metric"), ("metric", "field"))
        vary = {} if given["vary"] is None else given["vary"]
        self.vary = dict(instance("vary", vary, Mapping, "a dict of distributions by name"))  # type: ignore[type-abstract]
        for name, distribution in self.vary.items():
            if not isinstance(name, str) or not callable(getattr(distribution, "ppf", None)):
                raise InputError(
                    "vary must be a dict of distributions by name, such as "
                    f"{{'contact_shift': Normal(0, 3)}}, but it has {name!r}: {distribution!r}."
                )
            for share in TAILS:  # now, rather than after a minute of runs
                self._applied({name: self.quantile(name, share)})
        self.medians = {name: self.quantile(name, 0.5) for name in self.vary}
        self.site = self._applied(self.medians)[0]._site(given["logs"], given["framework"])

    @property
    def framework(self) -> Framework:
        return self.site.framework

    def quantile(self, name: str, share: float) -> float:
        return number(f"A value of {name!r}", self.vary[name].ppf(share))

    def case(self, seed: int, run: int) -> Case:
        """Each input has a stream of its own, so that adding one leaves the others as they were."""
        inputs = {n: self.quantile(n, stream(seed, run, "input", n).random()) for n in self.vary}
        return Case(inputs, run, dict.fromkeys(self.sources, run))

    def model(self, site: Site, case: Case, seed: int, job: Job, *, whole: bool) -> tuple[Any, Any]:
        """The model and its notes. Unless it is to be whole, only what the volumes need."""
        recipe, cells = self._applied(case.inputs)[0], site.cells
        build = Build(site, seed, case.realisation, job)
        build.bootstrap = case.draws.get("bootstrap")
        if errors := {n: (self.errors[n], k) for n, k in case.draws.items() if n in self.errors}:
            cells = moved(build, errors).cells
            build.depth = cells["depth"].to_numpy().ravel()
        recipe._fill(build, None if whole else set(IN_VOLUMES) & set(recipe._steps()))
        return model_of(build, cells, recipe._contact(site), []), build.notes

    def volumes(self, site: Site, case: Case, seed: int, job: Job) -> tuple[xr.Dataset, list[Note]]:
        """As `volumes` gives them, but with its doubts returned, since a worker must not warn."""
        model, notes = self.model(site, case, seed, job, whole=False)
        options: dict[str, Any] = self.options | self._applied(case.inputs)[1]
        with keeping_doubts() as doubts:
            contact = "contact" if "contact" in model else None
            result = volumes(model, contact, vertical="depth", **options)
        return result, [*notes, *(Note(text, text in doubts) for text in result.attrs["notes"])]

    def settled(self) -> Scenario:
        """For a worker, which is given its cases. A user's own distribution may not pickle."""
        other = copy.copy(self)
        other.vary = {}
        return other

    def _applied(self, inputs: Mapping[str, float]) -> tuple[Recipe, dict[str, float]]:
        """The recipe with these inputs, and those of them that are for the volumes."""
        recipe = self.recipe
        # These two build on the others: a range carries the minor range along, until that is set.
        for name in sorted(inputs, key=lambda name: name.endswith(("minor_range", "_shift"))):
            try:
                if name == "contact_shift":
                    recipe = recipe.replace(contact=_shifted(recipe.contact, inputs[name]))
                elif name not in FLUIDS:
                    recipe = changed(recipe, name.split("."), inputs[name])
            except InputError as error:
                raise InputError(
                    f"{name!r} cannot be varied to {inputs[name]:.4g}. {error} Check its name, or "
                    "bound its distribution."
                ) from error
        return recipe, {name: inputs[name] for name in FLUIDS if name in inputs}


def _shifted(contact: Any, shift: float) -> Any:
    if contact is None:
        raise InputError("The recipe has no contact.")
    if isinstance(contact, Mapping):
        return {region: depth + shift for region, depth in contact.items()}
    return (contact.array if isinstance(contact, FrozenGrid) else contact) + shift


def changed(owner: Any, path: Sequence[str], value: float) -> Any:
    if not path:
        if isinstance(owner, Mapping):
            raise InputError(f"It is a dict. Add one of its keys to the name: {list(owner)}.")
        return value
    name, *rest = path
    if isinstance(owner, Model) and not rest and name in OF_A_MODEL:
        return _model_with(owner, name, value)
    if isinstance(owner, Mapping):
        if keys := [key for key in owner if str(key) == name]:
            return {**owner, keys[0]: changed(owner[keys[0]], rest, value)}
        if name in OF_A_MODEL:
            return {key: changed(each, path, value) for key, each in owner.items()}
    elif isinstance(owner, Immutable) and not isinstance(owner, Model):
        if name == "proportions" and len(rest) == 1 and hasattr(owner, name):
            return owner.replace(proportions={**(getattr(owner, name) or {}), _key(rest[0]): value})
        if name in _options(owner):
            return owner.replace(**{name: changed(getattr(owner, name), rest, value)})
        if getattr(owner, "model", None) and (rest or name in OF_A_MODEL):
            return changed(owner, ["model", *path], value)
    choices = f" There are: {', '.join(_options(owner))}." if _options(owner) else ""
    raise InputError(f"The recipe has no {name!r} there.{choices}")


def _options(owner: Any) -> list[str]:
    if isinstance(owner, Mapping | Model):
        return list(map(str, owner if isinstance(owner, Mapping) else OF_A_MODEL))
    return [f.name for f in dataclasses.fields(owner)] if isinstance(owner, Immutable) else []


def _key(text: str) -> Any:
    with suppress(ValueError):
        return float(text)
    return text


def _model_with(model: Model, name: str, value: float) -> Model:
    """The value is that of the longest structure. The others keep their ratio or angle to it."""
    parts = model._continuous
    if not parts:
        raise InputError("Its model is a pure nugget. Give it a structure.")
    if name == "nugget":
        if not 0 <= value < 1:
            raise InputError(f"The nugget is a share of the sill, from 0 to 1, not {value:g}.")
        scale = (1 - value) * model.sill / (model.sill - model.nugget)
        return nest(
            [Nugget(value * model.sill), *(p._with_amplitude(p.sill * scale) for p in parts)]
        )
    measure = "range" if name == "azimuth" else name
    finite = [part for part in parts if math.isfinite(getattr(part, measure))]
    old = getattr(max(finite or parts, key=lambda part: getattr(part, measure)), name)
    # The minor range follows the major, so that the anisotropy stays.
    moving = ("range", "minor_range") if name == "range" else (name,)

    def moved(part: Any) -> Any:
        if part not in parts:
            return part
        if name == "azimuth":
            return part.replace(azimuth=part.azimuth + value - old)
        return part.replace(
            **{n: getattr(part, n) * (value / old if n in moving else 1) for n in RANGES}
        )

    return nest(map(moved, model.structures))


def moved(build: Build, errors: Mapping[str, tuple[Model, int]]) -> Framework:
    """Each error is a model and a realisation's number.

    "structure" moves all the surfaces together, and "thickness" changes each zone on its own.
    """
    site = build.site
    columns = np.unique(site.well_cells % site.columns)

    def error(name: str, zone: int = 0) -> np.ndarray:
        if name not in errors:
            return np.zeros(site.shape[1:])
        (model, k), seed = errors[name], build.shared_seed(name)
        field = build.kept(
            name, (model, seed), GaussianField, model, site.plan, columns, seed, build.job
        )
        values = field.simulated(np.zeros(len(columns)), stream(build.seed, k, name, zone), build)
        values[columns] = 0
        return math.sqrt(model.sill) * values.reshape(site.shape[1:])

    surfaces = list(site.framework.surfaces.values())
    depths = np.array([surface.to_numpy() for surface in surfaces])
    zones = np.diff(depths, axis=0)
    changes = np.array([error("thickness", k) for k in range(len(zones))])
    # A zone may thin to nothing, but one that is absent stays so.
    zones = np.where(zones > 0, np.maximum(zones + changes, 0), zones)
    depths = np.cumsum([depths[0] + error("structure"), *zones], axis=0)
    return site.framework.with_surfaces(
        [surface.copy(data=depth) for surface, depth in zip(surfaces, depths, strict=True)]
    )

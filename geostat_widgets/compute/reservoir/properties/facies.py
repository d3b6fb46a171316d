"""The facies step: by kriging, by simulation, or stacked from maps of thickness."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY
from typing import Any

import numpy as np

from ...arguments import instance, number, one_of
from ...arrays import Floats, Integers
from ...estimation.attributes import number_or_grid
from ...immutable import Immutable, immutable
from ...notices import InputError, counted
from ...variogram.model import Model
from . import arguments
from .arguments import Entries, labels, pick
from .build import Build, GaussianField, indicator_draws
from .channels import Channels
from .proportions import TRACE, Proportions, as_curves, from_attributes, proportions
from .site import ZoneCells
from .wells import Wells, as_rules


@immutable
class Facies(Immutable):
    """How a `Recipe` models the facies, zone by zone. Well cells keep theirs.

    Parameters
    ----------
    model
        Of the indicators: one, or a dict by facies or by zone. Only its shape counts.
    method
        "simulation" is sequential indicator simulation. "kriging" takes the likeliest facies.
        "stacking" lays the facies of `thickness` one below another.
    column, cutoffs
        The log of facies. Or tests on other logs, as ``{"sand": [("gamma", "<", 60)], "shale":
        []}``: a sample is of the first facies whose tests it passes.
    proportions
        By facies, a number or a curve with a value for each layer from the top down. The facies
        left out share the rest. By default, the wells' vertical proportion curves.
    smoothing
        Of the wells' curves: a standard deviation, in layers.
    attribute
        A seismic map or cube, or a dict of several, to say where in a layer each facies is likely.
    thickness
        By facies from the top down, a map or a number. Or a list of the facies, whose thickness is
        then kriged from the wells.
    channels
        `Channels` for one facies. The others fill the space between them.
    hold_proportions
        As for `SequentialIndicator`.
    """

    model: Model | Mapping[Any, Any] | None = None
    _: KW_ONLY
    method: str = "simulation"
    column: str = "facies"
    cutoffs: Mapping[Any, Any] | None = None
    proportions: Any = None
    smoothing: float = 1.0
    attribute: Any = None
    thickness: Mapping[Any, Any] | Sequence[Any] | None = None
    channels: Channels | None = None
    hold_proportions: bool = True

    def __post_init__(self) -> None:
        one_of("method", self.method, ("simulation", "kriging", "stacking"))
        arguments.column_name(self.column)
        instance("hold_proportions", self.hold_proportions, bool, "True or False")
        checks: dict[str, Any] = {
            "model": arguments.models,
            "cutoffs": as_rules,
            "proportions": as_curves,
            "attribute": arguments.attributes,
            "thickness": as_thickness,
            "channels": lambda given: instance("channels", given, Channels, "Channels(...)"),
        }
        for name, check in checks.items():
            if (given := getattr(self, name)) is not None:
                self._store(**{name: check(given)})
        self._store(smoothing=number("smoothing", self.smoothing, at_least=0, infinite=True))
        if self.method == "stacking":
            if self.thickness is None:
                raise InputError("Stacking needs thickness: the facies, from the top down.")
            if any(v is not None for v in (self.proportions, self.attribute, self.channels)):
                raise InputError("Stacking takes no proportions, attribute or channels.")
        needs_none = self.channels or self.method == "stacking"
        if self.model is None and (isinstance(self.thickness, tuple) or not needs_none):
            raise InputError("Facies needs a variogram model, such as Exponential(1, 800).")

    @property
    def _named(self) -> tuple[Any, ...]:
        """The facies that must be in the legend, whether or not a well has them."""
        channel = [self.channels.facies] if self.channels else []
        given = (self.cutoffs, self.proportions, self.thickness, channel)
        return tuple(dict.fromkeys(label for each in given for label in each or ()))

    def _proportions(self, build: Build) -> Proportions:
        def learn() -> Proportions:
            site, tilts = build.site, []
            if self.attribute is not None:
                values = site.attributes(self.attribute).to_numpy()
                tilts.append(from_attributes(build, values))
            given = self.proportions
            if self.thickness is not None:
                shares = thickness_shares(build, self.thickness, self.model)
                tilts.append(np.tile(shares, site.shape[0]))
                given = given or self._unseen(build, shares)
            found = proportions(build, given, self.smoothing, tilts)
            for label, curve in zip(site.labels, found.curves, strict=True):
                if not curve.any() and label not in (given or ()):
                    build.doubt(
                        f"No well has the facies {label!r}, so the model has none. Check its name "
                        "and cut-offs, or give it a proportion."
                    )
            return found

        mapping_model = self.model if isinstance(self.thickness, tuple) else None
        key = self.proportions, self.smoothing, self.attribute, self.thickness, mapping_model
        return build.kept("proportions", (key, build.bootstrap), learn)

    def _unseen(self, build: Build, shares: Floats) -> dict[Any, float] | None:
        """The maps' own proportion of each facies that they have and no well has."""
        site, seen = build.site, build.measured("facies").values
        means = shares[:, site.has_rock].mean(axis=1)
        unseen = [k for k, mean in enumerate(means) if mean > 0 and k not in seen]
        return {site.labels[k]: float(means[k]) for k in unseen} or None

    def _realised(self, build: Build) -> Integers:
        site, wells = build.site, build.measured("facies")
        if self.method == "stacking":
            shares = thickness_shares(build, self.thickness, self.model)
            facies = stacked(build, self.thickness, shares)
        else:
            chances = self._proportions(build).chances
            facies = np.concatenate(
                [self._in_zone(build, z, chances[:, z.cells], wells.within(z)) for z in site.zones]
            )
        facies[wells.cells] = wells.values
        return facies

    def _in_zone(self, build: Build, zone: ZoneCells, chances: Floats, wells: Wells) -> Integers:
        if self.channels is None:
            return self._by_indicators(build, zone, chances, wells)
        own = build.site.labels.index(self.channels.facies)
        inside = wells.values == own
        filled = self.channels._placed(build, zone, chances[own], wells.cells, inside)
        rest = chances + TRACE * chances.any(axis=1, keepdims=True)
        rest[own] = 0
        if not rest.any():
            return np.full(len(filled), own)
        between = self._by_indicators(build, zone, rest / rest.sum(axis=0), wells.where(~inside))
        return np.where(filled, own, between)

    def _by_indicators(
        self, build: Build, zone: ZoneCells, chances: Floats, wells: Wells
    ) -> Integers:
        labels, data = build.site.labels, wells.values.astype(np.intp)
        present = np.union1d(np.flatnonzero(chances.any(axis=1)), data)
        if len(present) == 1:
            return np.full(chances.shape[1], present[0])
        if self.model is None:
            raise InputError("Several facies lie between the channels. Give Facies a model.")
        models = {
            k: arguments.pick("model", self.model, [labels[k], zone.name]) for k in present.tolist()
        }
        if self.method == "kriging":
            kriged = chances[present]
            for row, (k, model) in zip(kriged, models.items(), strict=True):
                field = build.field(("facies", k), model, zone, wells.cells)
                row += field.kriged((data == k) - row[wells.cells], build) * (row > 0)
            return present[kriged.argmax(axis=0)]
        seed, hold = build.shared_seed("facies", zone.name), self.hold_proportions
        priors, place = chances[present], (zone.grid, wells.cells, data)
        realise = build.kept(
            ("indicators", zone.name),
            (self, seed, build.bootstrap),
            lambda: indicator_draws(models, priors, hold, *place, seed, build.job),
        )
        facies, doubts = realise(build.realisation)
        for doubt in doubts:
            build.doubt(doubt)
        return facies.astype(np.intp)


def as_thickness(given: Any) -> Entries | tuple[Any, ...]:
    if not isinstance(given, Mapping):
        return labels("thickness", given)
    return Entries(
        "thickness", given, lambda key, value: number_or_grid(f"thickness {key}", value, at_least=0)
    )


def thickness_shares(build: Build, thickness: Any, model: Any) -> Floats:
    """Each facies' share of each column, with a row for each of the site's labels."""
    site = build.site
    if missing := [label for label in site.labels if label not in thickness]:
        raise InputError(f"thickness lacks the facies {missing[0]!r}. Give it one, if only 0.")
    if isinstance(thickness, Mapping):
        maps = np.array([site.in_columns(thickness[label]) for label in site.labels])
    else:
        maps = np.array(
            [
                _mapped(build, k, pick("model", model, [label]))
                for k, label in enumerate(site.labels)
            ]
        )
    total = maps.sum(axis=0)
    if (bare := ~(total > 0) & site.has_rock).any():
        raise InputError(
            f"The thickness maps are blank, or all 0, over {counted(int(bare.sum()), 'column')} of "
            "the framework. Extend or fill them."
        )
    return np.where(total > 0, maps / np.where(total > 0, total, 1), 1 / len(maps))


def stacked(build: Build, order: Any, shares: Floats) -> Integers:
    """The facies one below another, stretched to fill each column."""
    site = build.site
    positions = np.array([site.labels.index(label) for label in order])
    heights = site.thickness.reshape(site.shape[0], -1)
    bottoms = heights.cumsum(axis=0)
    centres = (bottoms - heights / 2) / np.where(bottoms[-1] > 0, bottoms[-1], 1)
    passed = np.zeros(centres.shape, np.intp)
    for base in shares[positions].cumsum(axis=0)[:-1]:
        passed += centres >= base
    return positions[passed].ravel()


def _mapped(build: Build, position: int, model: Model) -> Floats:
    """Its share of the thickness that each well logged, kriged about the wells' mean."""
    site = build.site
    wells = build.measured("facies")
    length = site.thickness[wells.cells]
    well = np.unique(site.well_names[wells.rows], return_inverse=True)[1]
    logged = np.bincount(well, length)
    own = np.bincount(well, length * (wells.values == position)) / logged
    # A deviated well counts in the column of its middle cell.
    middles = [(cells := wells.cells[well == k])[len(cells) // 2] for k in range(len(logged))]
    columns, shared = np.unique(np.array(middles) % site.columns, return_inverse=True)
    shares = np.bincount(shared, own * logged) / np.bincount(shared, logged)
    mean = np.average(wells.values == position, weights=wells.weights * length)
    field = GaussianField(model, site.plan, columns, 0, build.job)
    return np.maximum(mean + field.kriged(shares - mean, build), 0)

"""What the Gaussian simulators share: the way from data to a standard field, and back.

    value = back-transform(mean + spread · (ρ Y + √(1 − ρ²) R))

Y is the standardised secondary, if there is one. A subclass simulates R, of variance 1.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Callable
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING

import numpy as np

from ..arguments import is_series, number, one_of
from ..arrays import Floats
from ..estimation.attributes import FrozenGrid, frozen_grid, number_or_grid
from ..immutable import immutable
from ..notices import InputError, counted, doubt
from ..statistics.normal_scores import NormalScores
from ..variogram.model import Model
from .base import Simulator
from .covariance import as_bounded
from .domain import Domain
from .request import VALUES, Request

if TYPE_CHECKING:
    import xarray as xr

# From a realisation's number, its random numbers and R at the wells, to R in each cell of the box.
# Without random numbers, it gives the mean of R.
Draw = Callable[[int, np.random.Generator | None, Floats], Floats]
SILL_TOLERANCE = 0.005
SAFE_NUGGET = 0.05  # of the sill: with this much, kriging does not swing
OVERSHOOT = doubt(
    "The data are rougher than this smooth or zonal model allows, so the realisations swing far "
    "past them, or jump at the wells.",
    "Add a small nugget.",
)

LEAST_SPREAD = 0.3
MEANS = np.linspace(-4, 4, 161)
DEVIATES = np.linspace(-5, 5, 401)
CHANCES = np.exp(-(DEVIATES**2) / 2) / np.exp(-(DEVIATES**2) / 2).sum()
SAMPLED_CELLS = 20_000

MAX_CORRELATION = 0.99
MISFIT = 4.0  # times the variance that the correlation leaves at the wells


@immutable
class GaussianSimulator(Simulator):
    model: Model
    _: KW_ONLY
    normal_scores: bool = True
    mean: float | xr.DataArray | FrozenGrid | None = None
    kriging: str = "simple"
    limits: tuple[float, float] | None = None
    secondary: xr.DataArray | FrozenGrid | None = None
    correlation: float | xr.DataArray | FrozenGrid | None = None

    def __post_init__(self) -> None:
        as_bounded(self.model)
        self._check_switches("normal_scores")
        one_of("kriging", self.kriging, ("simple", "ordinary"))
        if self.mean is not None:
            self._store(mean=number_or_grid("mean", self.mean))
        if self.limits is not None:
            if not self.normal_scores:
                raise InputError("limits bound the back-transform, so they need normal_scores.")
            if not is_series(self.limits) or len(self.limits) != 2:
                raise InputError("limits must be a pair, as (lowest, highest).")
            low = number("The lower limit", self.limits[0])
            self._store(limits=(low, number("The upper limit", self.limits[1], above=low)))
        if (self.secondary is None) != (self.correlation is None):
            raise InputError("Co-simulation needs both secondary and correlation.")
        if self.secondary is not None:
            bounds = {"at_least": -MAX_CORRELATION, "at_most": MAX_CORRELATION}
            self._store(
                secondary=frozen_grid("secondary", self.secondary),
                correlation=number_or_grid("correlation", self.correlation, **bounds),
            )

    @property
    def _models(self) -> list[Model]:
        return [self.model]

    def _drawer(self, request: Request, ordinary: bool) -> Draw:
        raise NotImplementedError

    def _prepare(self, request: Request) -> GaussianRun:
        return GaussianRun(self, request)

    def _marginal(
        self, request: Request, values: Floats
    ) -> tuple[NormalScores | None, Floats, float]:
        """The transform, if any, and the Gaussian variable's mean in each cell and spread."""
        setting, sill = request.setting, self.model.sill
        given = self.mean if isinstance(self.mean, float | FrozenGrid) else None
        if setting.samples and (unit := setting.samples.units.get(str(request.column))):
            request.attrs["units"] = unit
        if not (len(values) and self.normal_scores):
            if given is None and len(values):
                given = float(np.average(request.values, weights=request.weights()))
            return None, setting.everywhere(given or 0.0), math.sqrt(sill)
        if abs(sill - 1) > SILL_TOLERANCE:
            setting.doubt(
                f"Normal scores have a variance of 1, so the model's sill of {sill:.4g} was "
                "rescaled to 1. Fit the model to the normal scores, or give normal_scores=False."
            )
        if values.min() == values.max() and self.limits is None:
            setting.doubt(
                f"Every cell with data holds {values[0]:g}, so every realisation does too. Give "
                "limits, or normal_scores=False."
            )
        weights = np.bincount(setting.well_of, request.weights())
        transform = NormalScores(values, weights, limits=self.limits)
        if given is None:
            return transform, setting.everywhere(0.0), 1.0
        return transform, *in_scores(setting.everywhere(given), transform, setting)


class GaussianRun:
    """Makes any realisation of one request."""

    def __init__(self, method: GaussianSimulator, request: Request) -> None:
        self.request, setting, values = request, request.setting, _cell_means(request)
        self.transform, self.mean, self.spread = method._marginal(request, values)
        self.known, self.kept = setting.known, values[setting.used]
        scores = self.transform.scores[setting.used] if self.transform else self.kept
        self.data = (scores - self.mean[self.known]) / self.spread
        self.secondary = None
        given, correlation = method.secondary, method.correlation
        if isinstance(given, FrozenGrid) and isinstance(correlation, float | FrozenGrid):
            self.secondary = Secondary(given, correlation, request, self.transform is not None)
        may_swing = len(self.known) > 1 and method.model.nugget < SAFE_NUGGET * method.model.sill
        request.job.total += may_swing
        self.draw = method._drawer(request, method.kriging == "ordinary" and len(self.known) > 0)
        if may_swing:
            kriged = request.job.run(lambda: self.draw(0, None, self.data))
            if swings_wildly(kriged[setting.wanted], self.data) or _jumps(
                kriged, method.model, setting
            ):
                setting.doubt(OVERSHOOT)

    def __call__(self, k: int) -> tuple[Floats, list[str]]:
        centre, scale, field, doubts = self.parts(k)
        field *= scale
        field += centre
        field = self.back(field)
        field[self.known] = self.kept
        return field, doubts

    def parts(self, k: int) -> tuple[Floats, Floats, Floats, list[str]]:
        """The scores as centre + scale · R, and any doubts."""
        if not self.secondary:
            field = self.draw(k, self.request.random(VALUES, k), self.data)
            return self.mean, np.broadcast_to(self.spread, field.shape), field, []
        explained, rest, doubts = self.secondary.split(k, self.data)
        data = (self.data - explained[self.known]) / rest[self.known]
        field = self.draw(k, self.request.random(VALUES, k, *self.secondary.purpose), data)
        return self.mean + self.spread * explained, self.spread * rest, field, doubts

    def back(self, scores: Floats) -> Floats:
        return self.transform.back(scores) if self.transform else scores


def swings_wildly(kriged: Floats, data: Floats) -> bool:
    """Whether the mean field is wilder than both the data and a standard normal variable."""
    peaks = np.abs(kriged).max() > np.abs(data).max(initial=2.5) + 1.5
    return bool(peaks or kriged.var() > 1.5 * max(1, float(np.mean(data**2))))


def _jumps(kriged: Floats, model: Model, setting: Domain) -> bool:
    """Whether adjacent cells of the mean field differ by far more than the model lets them."""
    field = np.where(setting.wanted, kriged, np.nan).reshape(setting.box.shape)
    gamma = model.gamma(np.diag(setting.box.grid.spacing))[::-1] / model.sill
    limits = 0.3 + 20 * np.sqrt(2 * gamma)
    return any((np.abs(np.diff(field, axis=k)) > limit).any() for k, limit in enumerate(limits))


def _cell_means(request: Request) -> Floats:
    """About each cell's first value, so that equal values average to exactly that value."""
    well_of = request.setting.well_of
    request.setting.warn_shared("Samples that share a cell were averaged")
    first = request.values[np.unique(well_of, return_index=True)[1]]
    return first + np.bincount(well_of, request.values - first[well_of]) / np.bincount(well_of)


def in_scores(trend: Floats, transform: NormalScores, setting: Domain) -> tuple[Floats, float]:
    """The scores' mean in each cell, and their spread about it.

    The back-transform then averages `trend` in every cell, and the scores keep a variance of 1
    over the grid. The trend's own score would do neither, for skewed data.
    """
    from scipy.optimize import brentq

    def means(spread: float, targets: Floats) -> Floats:
        averages = transform.back(MEANS[:, None] + spread * DEVIATES) @ CHANCES
        return np.interp(targets, averages, MEANS)

    def excess(spread: float) -> float:
        return spread**2 + float(means(spread, some).var()) - 1

    (low, high), inside = transform._limits, trend[setting.wanted]
    beyond = int(((inside < low) | (inside > high)).sum())
    span = f"the data's range, {low:.4g} to {high:.4g}"
    if beyond == len(inside):
        raise InputError(f"The mean lies outside {span}. Give it in the data's units.")
    if beyond:
        setting.doubt(f"In {counted(beyond, 'cell')} the mean lies outside {span}. Widen limits.")
    some = np.sort(inside)[:: len(inside) // SAMPLED_CELLS + 1]
    if excess(LEAST_SPREAD) > 0:
        setting.doubt(
            "The mean varies as much as the data do, or more, so the realisations may be more "
            "variable than the data. Use a smoother mean."
        )
        return means(LEAST_SPREAD, trend), LEAST_SPREAD
    spread = brentq(excess, LEAST_SPREAD, 1, xtol=1e-6)
    return means(spread, trend), spread


# Co-simulation by intrinsic collocated cokriging.
#
# Kriging with the secondary Y at the target alone counts it again in every neighbour already
# simulated, which inflates the variance. With Y at the neighbours too, the system separates into
# Z = ρ Y + √(1 − ρ²) R, where R is an ordinary simulation. That has the right variance and ρ.


class Secondary:
    def __init__(
        self, given: FrozenGrid, correlation: float | FrozenGrid, request: Request, as_scores: bool
    ) -> None:
        self.array, self.setting, self.as_scores = given.array, request.setting, as_scores
        self.correlation: float | Floats = (
            self.setting.box.sample(correlation.array, "correlation")
            if isinstance(correlation, FrozenGrid)
            else correlation
        )
        # R must not repeat the random numbers that made the secondary, even from the same seed.
        request.attrs["generation"] = generation = int(self.array.attrs.get("generation", 0)) + 1
        self.purpose = (generation, zlib.crc32(str(request.column).encode(errors="replace")))
        self.fixed = None
        if "realisation" not in self.array.dims:
            self.fixed = request.job.run(lambda: self._parts(self.array))
            return
        numbers = self.array["realisation"].to_numpy().tolist()
        self.positions = {k: position for position, k in enumerate(numbers)}
        if (k := next((k for k in request.numbers if k not in self.positions), None)) is not None:
            raise InputError(
                f"Realisation {k} needs realisation {k} of the secondary, which it lacks. "
                "Simulate both with the same n and start."
            )

    def split(self, k: int, at_wells: Floats) -> tuple[Floats, Floats, list[str]]:
        """ρ Y and √(1 − ρ²) in each cell, and any doubts."""
        explained, rest, doubts = self.fixed or self._parts(
            # One that is in a store is read by this thread, which may be a worker's.
            self.array.isel(realisation=self.positions[k], drop=True).compute(scheduler="sync")
        )
        known = self.setting.known
        left = (at_wells - explained[known]) / rest[known]
        if len(known) > 4 and np.mean(left**2) > MISFIT * max(1, float(np.mean(at_wells**2))):
            misfit = (
                "The wells follow the secondary far less closely than the correlation says, so "
                "the realisations are distorted near them. Check its sign, or weaken it."
            )
            doubts = [*doubts, misfit]
        return explained, rest, doubts

    def _parts(self, array: xr.DataArray) -> tuple[Floats, Floats, list[str]]:
        setting, values = self.setting, self.setting.box.sample(array, "secondary")
        blank = np.isnan(values + self.correlation)
        inside = values[setting.wanted & ~blank]
        if not len(inside):
            raise InputError("The secondary has no value in any cell. Check that it overlaps.")
        if inside.min() == inside.max():
            raise InputError("The secondary is the same everywhere, so it tells nothing.")
        if self.as_scores:
            transform = NormalScores(inside)
            values = transform.transform(np.clip(values, inside.min(), inside.max()))
            values[setting.wanted & ~blank] = inside = transform.scores
        rho = np.where(blank, 0, self.correlation)
        standard = np.where(blank, 0, (values - inside.mean()) / inside.std())
        doubts = []
        if cells := int(blank[setting.wanted].sum()):
            doubts.append(f"{counted(cells, 'cell')} had no secondary, and went without it.")
        if (wells := setting.wells_among(blank)).any():
            doubts.append(f"No secondary at {setting.named(wells)}, used without it.")
        return rho * standard, np.sqrt(1 - rho**2), doubts

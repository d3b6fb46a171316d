"""What the Gaussian simulators share.

They turn the data into R, a Gaussian variable of mean 0 and variance 1, simulate R, and turn it
back, as `GaussianTransform` sets out. They differ only in how they simulate R.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Callable
from dataclasses import KW_ONLY, replace
from typing import Any

import numpy as np

from ..arguments import is_series, number, one_of
from ..arrays import Floats, xr
from ..estimation.attributes import FrozenGrid, frozen_grid, number_or_grid
from ..immutable import immutable
from ..notices import InputError, Kind, Notice, doubt, refusal
from ..spatial.stack import REALISATION
from ..statistics.normal_scores import NormalScores
from ..variogram.model import Model
from .base import Simulator
from .covariance import as_bounded
from .domain import VALUES, Domain, Request, cell_means
from .transform import GaussianTransform, SecondaryTerm, centred_secondary

# From a realisation's number, its random numbers and R at the wells, to R in each cell of the
# extended grid. Without random numbers, it gives the kriged mean of R.
DrawField = Callable[[int, np.random.Generator | None, Floats], Floats]

SILL_TOLERANCE = 0.005
SAFE_NUGGET = 0.05  # of the sill: with this much, kriging does not swing
MAX_CORRELATION = 0.99
MISFIT = 4.0  # times the variance that the correlation leaves at the wells

AVERAGED = Kind("warning", "Samples that share a cell were averaged in {cells:# cell}: {samples}.")
RESCALED = Kind(
    "warning",
    "Normal scores have a variance of 1, so the model's sill of {sill:.4g} was rescaled to 1.",
    "Fit the model to the normal scores, or give normal_scores=False.",
)
CONSTANT_DATA = Kind(
    "warning",
    "Every cell with data holds {value:g}, so every realisation does too.",
    "Give limits, or normal_scores=False.",
)
OVERSHOOT = doubt(
    "The data are rougher than this smooth or zonal model allows, so the realisations swing far "
    "past them, or jump at the wells.",
    "Add a small nugget.",
)
POOR_SECONDARY = doubt(
    "The wells follow the secondary far less closely than the correlation says, so the "
    "realisations are distorted near them.",
    "Check its sign, or weaken it.",
)


@immutable
class GaussianSimulator(Simulator):
    """A simulator of a continuous variable. `SequentialGaussian` describes the arguments."""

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

    def _sampler(self, request: Request) -> GaussianSampler:
        return GaussianSampler(self, request)

    def _standard_field(self, request: Request, ordinary: bool) -> DrawField:
        """Set up the simulation of R, with simple or with ordinary kriging."""
        raise NotImplementedError


def fit_transform(method: GaussianSimulator, values: Floats, weights: Any) -> GaussianTransform:
    """A method's transform of some data, before any mean or secondary that it was given."""
    if method.normal_scores:
        return GaussianTransform(NormalScores(values, weights, limits=method.limits))
    mean = float(np.average(values, weights=weights))
    return GaussianTransform(mean=mean, spread=math.sqrt(method.model.sill))


class GaussianSampler:
    """Draws any realisation of one request: R through the wells, and from that the values."""

    def __init__(self, method: GaussianSimulator, request: Request) -> None:
        self.request, domain, values = request, request.domain, _cell_means(request)
        if domain.samples and (unit := domain.samples.units.get(str(request.column))):
            request.attrs["units"] = unit
        self.transform = _transform_of(method, request, values)
        self.known, self.kept = domain.known, values[domain.used]
        self.scores = self.transform.scores(self.kept)
        self.residuals = self.transform.residuals(self.scores, self.known)
        self.secondary = None
        given, correlation = method.secondary, method.correlation
        if isinstance(given, FrozenGrid) and isinstance(correlation, float | FrozenGrid):
            as_scores = self.transform.normal_scores is not None
            self.secondary = SecondaryGrids(given, correlation, request, as_scores)
        risky = may_swing(method.model, len(self.known))
        request.job.total += risky
        ordinary = method.kriging == "ordinary" and len(self.known) > 0
        self.draw = method._standard_field(request, ordinary)
        if risky:
            kriged = request.job.run(lambda: self.draw(0, None, self.residuals))
            wild = swings_wildly(kriged[domain.wanted], self.residuals)
            if wild or _jumps(kriged, method.model, domain):
                domain.add(OVERSHOOT)

    def __call__(self, k: int) -> tuple[Floats, list[Notice]]:
        transform, residuals = self.transform, self.residuals
        purpose: tuple[int, ...] = ()
        doubts: list[Notice] = []
        if self.secondary:
            term, doubts = self.secondary.term(k)
            transform, purpose = replace(transform, secondary=term), self.secondary.purpose
            residuals = transform.residuals(self.scores, self.known)
            if _follow_poorly(residuals, self.residuals):
                doubts = [*doubts, POOR_SECONDARY]
        field = transform.values(self.draw(k, self.request.random(VALUES, k, *purpose), residuals))
        field[self.known] = self.kept  # exactly, whatever the rounding on the way there and back
        return field, doubts


class SecondaryGrids:
    """The secondary of a co-simulation: one grid for all the realisations, or one for each.

    This is intrinsic collocated cokriging. To krige with the secondary Y at the target alone would
    count it again in every neighbour already simulated, and inflate the variance. With Y at the
    neighbours too, the system separates into ρ Y + √(1 − ρ²) R, where R is simulated as usual.
    That has the right variance and the right ρ.
    """

    def __init__(
        self, given: FrozenGrid, correlation: float | FrozenGrid, request: Request, as_scores: bool
    ) -> None:
        self.array, self.domain, self.as_scores = given.array, request.domain, as_scores
        self.correlation: float | Floats = (
            self.domain.extended.sample(correlation.array, "correlation")
            if isinstance(correlation, FrozenGrid)
            else correlation
        )
        # R must not repeat the random numbers that made the secondary, even from the same seed.
        request.attrs["generation"] = generation = int(self.array.attrs.get("generation", 0)) + 1
        self.purpose = (generation, zlib.crc32(str(request.column).encode(errors="replace")))
        self.fixed = None
        if REALISATION not in self.array.dims:
            self.fixed = request.job.run(lambda: self._term_of(self.array))
            return
        numbers = self.array[REALISATION].to_numpy().tolist()
        self.positions = {k: position for position, k in enumerate(numbers)}
        if (k := next((k for k in request.numbers if k not in self.positions), None)) is not None:
            raise refusal(
                "Realisation {k} needs realisation {k} of the secondary, which it lacks.",
                "Simulate both with the same n and start.",
                k=k,
            )

    def term(self, k: int) -> tuple[SecondaryTerm, list[Notice]]:
        """The secondary's part in realisation k, and any doubts about it."""
        return self.fixed or self._term_of(
            # One that is in a store is read by this thread, which may be a worker's.
            self.array.isel(realisation=self.positions[k], drop=True).compute(scheduler="sync")
        )

    def _term_of(self, array: xr.DataArray) -> tuple[SecondaryTerm, list[Notice]]:
        domain, values = self.domain, self.domain.extended.sample(array, "secondary")
        blank = np.isnan(values + self.correlation)
        if not len(mapped := values[domain.wanted & ~blank]):
            raise InputError("The secondary has no value in any cell. Check that it overlaps.")
        centred, deviation = centred_secondary(values, mapped, self.as_scores)
        rho, standard = (
            np.where(blank, 0, self.correlation),
            np.where(blank, 0, centred / deviation),
        )
        doubts = []
        if cells := int(blank[domain.wanted].sum()):
            finding = "{cells:# cell} had no secondary, and went without it."
            doubts.append(doubt(finding, cells=cells))
        if (wells := domain.wells_among(blank)).any():
            finding = "No secondary at {samples}, used without it."
            doubts.append(doubt(finding, samples=domain.named(wells)))
        return SecondaryTerm(rho * standard, np.sqrt(1 - rho**2)), doubts


def _cell_means(request: Request) -> Floats:
    request.domain.report_shared_cells(AVERAGED)
    return cell_means(request.values, request.domain.well_of)


def _transform_of(method: GaussianSimulator, request: Request, values: Floats) -> GaussianTransform:
    """The transform of a request whose wells hold these values, with the mean in each cell."""
    domain, sill = request.domain, method.model.sill
    if len(values) and method.normal_scores:
        if abs(sill - 1) > SILL_TOLERANCE:
            domain.add(RESCALED(sill=float(sill)))
        if values.min() == values.max() and method.limits is None:
            domain.add(CONSTANT_DATA(value=float(values[0])))
        transform = fit_transform(method, values, np.bincount(domain.well_of, request.weights()))
    elif len(values) and method.mean is None:
        transform = fit_transform(method, request.values, request.weights())
    else:
        transform = GaussianTransform(spread=math.sqrt(sill))
    if isinstance(method.mean, float | FrozenGrid):
        trend = domain.everywhere(method.mean)
        transform, doubts = transform.with_trend(trend, domain.wanted)
        domain.add(*doubts)
    return transform


def may_swing(model: Model, wells: int) -> bool:
    """Whether kriging could overshoot the data, so that the kriged field is worth checking."""
    return wells > 1 and model.nugget < SAFE_NUGGET * model.sill


def swings_wildly(kriged: Floats, data: Floats) -> bool:
    """Whether the kriged field is wilder than both the data and a standard normal variable."""
    peaks = np.abs(kriged).max() > np.abs(data).max(initial=2.5) + 1.5
    return bool(peaks or kriged.var() > 1.5 * max(1, float(np.mean(data**2))))


def _jumps(kriged: Floats, model: Model, domain: Domain) -> bool:
    """Whether adjacent cells of the kriged field differ by far more than the model lets them."""
    field = np.where(domain.wanted, kriged, np.nan).reshape(domain.extended.shape)
    gamma = model.gamma(np.diag(domain.extended.grid.spacing))[::-1] / model.sill
    limits = 0.3 + 20 * np.sqrt(2 * gamma)
    return any((np.abs(np.diff(field, axis=k)) > limit).any() for k, limit in enumerate(limits))


def _follow_poorly(guided: Floats, unguided: Floats) -> bool:
    """Whether R at the wells is far larger with the secondary than it was without."""
    if len(guided) <= 4:
        return False
    return bool(np.mean(guided**2) > MISFIT * max(1, float(np.mean(unguided**2))))

"""Simple, ordinary, universal and external-drift kriging, of points or blocks."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import KW_ONLY, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arguments import number, per_axis, whole
from ..arrays import Floats, Integers
from ..immutable import immutable
from ..notices import InputError, counted, warn
from ..spatial.faults import barriers
from ..spatial.observations import Observations
from ..spatial.polynomial import MAX_DEGREE
from ..spatial.samples import Samples
from ..variogram.model import Model, as_model
from .attributes import (
    Attribute,
    as_attribute,
    as_evidence,
    at_targets,
    number_or_attribute,
    observe_with,
    with_all,
)
from .base import Results, Searching
from .neighbourhood import Neighbourhoods, Search, neighbours_of
from .problem import Problem
from .solvers import honouring, systems
from .system import KrigingSystem, explained

if TYPE_CHECKING:
    import xarray as xr

BLOCK_POINTS = np.array([-0.375, -0.125, 0.125, 0.375])  # along each axis, in block lengths


@immutable
class Kriged(Searching):
    """A method that solves a kriging system. `OrdinaryKriging` describes the arguments."""

    _: KW_ONLY
    block: tuple[float, ...] | None = None
    error_variance: float | str = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.block is not None:
            sides = per_axis("block", self.block)
            self._store(block=tuple(number("block", side, above=0) for side in sides))
        if not isinstance(self.error_variance, str):
            self._store(error_variance=number("error_variance", self.error_variance, at_least=0))

    def _observe(self, samples: Samples, column: str) -> Observations:
        return observe_with(self._attributes, samples, column, self.error_variance)

    def _problem(self, data: Observations) -> Problem:
        raise NotImplementedError

    def _offsets(self, ndim: int) -> Floats | None:
        if self.block is None:
            return None
        if len(self.block) != ndim:
            raise InputError(f"block needs a size for each of the samples' {ndim} axes.")
        return np.array(list(itertools.product(BLOCK_POINTS, repeat=ndim))) * self.block

    def _search(self, data: Observations) -> Search | Neighbourhoods | None:
        return self.search

    def _neighbours(self, data: Observations, target: Floats) -> Observations:
        place = target[: data.coords.shape[1]]
        return neighbours_of(place, self.search, data, barriers(self.faults, data))

    def _hits(self, data: Observations, targets: Floats) -> Integers:
        """The observation at each target, or -1. A block is never the same as a sample."""
        return as_evidence(data).find(targets) if self.block is None else np.full(len(targets), -1)

    def _predict(self, data: Observations, targets: Floats) -> Results:
        hits = self._hits(data, targets)
        system = systems(self._problem(data), data, self._search(data), self.faults)
        return honouring(data, hits, system.predict(targets, hits))

    def _leave_out(self, data: Observations, groups: Integers) -> Results:
        at_points = replace(self._problem(data), block=None)
        return systems(at_points, data, self._search(data), self.faults).leave_out(groups)

    def _explain(self, samples: Samples, data: Observations, target: Floats) -> KrigingSystem:
        data = self._neighbours(data, target)
        return explained(samples, self._problem(data), data, target, self._hits(data, target[None]))


@immutable
class Kriging(Kriged):
    """The weighted average with the least error variance under a variogram `model`."""

    model: Model

    def __post_init__(self) -> None:
        as_model(self.model)
        super().__post_init__()

    def _drift(self, data: Observations) -> tuple[int | None, float]:
        """The degree of the drift, and the value to krige departures from."""
        return 0, float(np.median(data.values))

    def _problem(self, data: Observations) -> Problem:
        ndim = data.coords.shape[1]
        problem = Problem(self.model, *self._drift(data), self._offsets(ndim), ndim)
        problem.require_variance(data.noise)
        return problem


class Guided(Kriging):
    """Kriging whose mean follows attributes, so that it can do nothing where one is missing."""

    def _usable(self, samples: Samples, column: str) -> Samples:
        return with_all(self._attributes, samples, column)

    def _targets(self, samples: Samples, data: Observations, at: Any, points: Floats) -> Floats:
        if not self._attributes:
            return points
        values, located = at_targets(self._attributes, at, points), np.isfinite(points).all(axis=1)
        hits = np.full(len(points), -1)
        hits[located] = self._hits(data, points[located])
        values[hits >= 0] = as_evidence(data).attributes[hits[hits >= 0]]  # to stay exact there
        if lacking := int((np.isnan(values).any(axis=1) & located).sum()):
            names = " or ".join(repr(attribute.name) for attribute in self._attributes)
            warn(
                f"No estimate at {counted(lacking, 'point')} of {len(points):,}: {names} has no "
                "value there."
            )
        return np.hstack([points, values])


@immutable
class SimpleKriging(Guided):
    """Kriging with a known mean, which takes the weight that the samples leave.

    The estimate is m + Σ λᵢ (zᵢ − m), with C λ = c.

    Parameters
    ----------
    model
        The variogram model of the residuals from the mean. It needs a sill.
    mean
        A number or, to vary from place to place, a grid or a column of both the samples and the
        targets.
    search, faults, block, error_variance
        As for `OrdinaryKriging`.

    Examples
    --------
    At half the range the correlation, and so the weight of a lone well, is 5/16.

    >>> import geostat_widgets as gw
    >>> well = gw.Samples({"x": [0], "y": [0], "porosity": [26]})
    >>> gw.SimpleKriging(gw.Spherical(1, 200), mean=10).estimate(well, "porosity", at=[(100, 0)])
       estimate  variance
    0      15.0  0.902344
    """

    mean: float | str | xr.DataArray | Attribute

    def __post_init__(self) -> None:
        super().__post_init__()
        self.model._require_sill("Simple kriging")
        self._store(mean=number_or_attribute("mean", self.mean))

    @property
    def _attributes(self) -> tuple[Attribute, ...]:
        return (self.mean,) if isinstance(self.mean, Attribute) else ()

    def _drift(self, data: Observations) -> tuple[int | None, float]:
        return None, self.mean if isinstance(self.mean, float) else 0.0

    def _predict(self, data: Observations, targets: Floats) -> Results:
        if not self._attributes:
            return super()._predict(data, targets)
        estimate, variance = super()._predict(_residuals(data), targets)
        results = np.array([estimate + targets[:, -1], variance])
        return honouring(data, self._hits(data, targets), results)

    def _leave_out(self, data: Observations, groups: Integers) -> Results:
        estimate, variance = super()._leave_out(_residuals(data), groups)
        return estimate + _local_means(data), variance

    def _explain(self, samples: Samples, data: Observations, target: Floats) -> KrigingSystem:
        system = super()._explain(samples, _residuals(data), target)
        if not self._attributes:
            return system
        used = np.searchsorted(data.rows, system.rows)
        constant = float(target[-1] - system.weights @ _local_means(data)[used])
        values = data.values[used]
        estimate = constant + float(system.weights @ values)
        return replace(system, values=values, estimate=estimate, mean=None, constant=constant)


def _local_means(data: Observations) -> Floats:
    """The one attribute of simple kriging, or zeros if its mean does not vary."""
    return as_evidence(data).attributes.sum(axis=1)


def _residuals(data: Observations) -> Observations:
    return replace(data, values=data.values - _local_means(data))


class OrdinaryKriging(Kriging):
    """Kriging with an unknown, constant mean.

    The estimate is Σ λᵢ zᵢ, with the weights that give the least error variance: C λ + μ = c and
    Σ λ = 1. C holds the covariances among the samples, and c those with the target.

    Parameters
    ----------
    model
        The variogram model. It need not have a sill.
    search
        The neighbourhood, as a `Search`. By default every sample takes part in every estimate.
    faults
        Sealing faults, each a list of (x, y) vertices. A sample takes no part in an estimate if
        the straight line between them crosses one. In 3D they are vertical.
    block
        Estimate the mean over a block of this size, centred on each target and represented by
        4 regular points along each axis. The nugget averages out within a block.
    error_variance
        The variance of measurement error, or the column that gives it for each sample. It comes
        on top of the model. With it the map is of the true value and need not honour the data.

    References
    ----------
    Malvić (2008), *Primjena geostatistike u analizi geoloških podataka*, sections 6.1 and 6.2.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> wells = gw.Samples({"x": [0, 10], "y": [0, 0], "depth": [2, 6]})
    >>> gw.OrdinaryKriging(gw.Spherical(1, 20)).estimate(wells, "depth", at=[(5, 0)])
       estimate  variance
    0       4.0  0.390625
    """


@immutable
class UniversalKriging(Kriging):
    """Kriging with a mean that is an unknown polynomial of the coordinates.

    The weights must reproduce each term f of the polynomial: Σ λᵢ f(xᵢ) = f(target).

    Parameters
    ----------
    model
        The variogram model of the residuals from the trend.
    degree
        1 for a plane, and at most 3. With 0 it is ordinary kriging.
    search, faults, block, error_variance
        As for `OrdinaryKriging`.

    References
    ----------
    Mesić Kiš, *Comparison of Ordinary and Universal Kriging interpolation techniques on a depth
    variable (a case of linear spatial trend), case study of the Šandrovac Field*.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> wells = gw.Samples({"x": [0, 10, 0, 10], "y": [0, 0, 10, 10], "depth": [1, 2, 3, 4]})
    >>> method = gw.UniversalKriging(gw.Spherical(1, 5))
    >>> round(method.explain(wells, "depth", at=(20, 20)).estimate, 3)
    7.0
    """

    degree: int = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store(degree=whole("degree", self.degree, at_least=0, at_most=MAX_DEGREE))

    def _drift(self, data: Observations) -> tuple[int | None, float]:
        return self.degree, super()._drift(data)[1]


@immutable
class ExternalDriftKriging(Guided):
    """Kriging with a mean that is an unknown linear function of attributes: a + b · drift.

    Parameters
    ----------
    model
        The variogram model of the residuals from that mean.
    drift
        A grid, a column of both the samples and the targets, or a list of these. Where it has no
        value there is no estimate.
    search, faults, block, error_variance
        As for `OrdinaryKriging`.

    Examples
    --------
    Two wells fix the line depth = 2 · time, and so the estimate.

    >>> import geostat_widgets as gw
    >>> wells = gw.Samples({"x": [0, 90], "y": [0, 0], "time": [500, 600], "depth": [1000, 1200]})
    >>> target = gw.Samples({"x": [40], "y": [30], "time": [700]})
    >>> method = gw.ExternalDriftKriging(gw.Spherical(1, 200), drift="time")
    >>> method.estimate(wells, "depth", at=target)["estimate"].round(3).tolist()
    [1400.0]
    """

    drift: str | xr.DataArray | Attribute | Sequence[str | xr.DataArray | Attribute]

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (attributes := self._attributes):
            raise InputError("drift needs at least one grid or column.")
        self._store(drift=attributes if len(attributes) > 1 else attributes[0])

    @property
    def _attributes(self) -> tuple[Attribute, ...]:
        given = self.drift if isinstance(self.drift, list | tuple) else [self.drift]
        return tuple(as_attribute("drift", item) for item in given)

    def _problem(self, data: Observations) -> Problem:
        names = tuple(attribute.name for attribute in self._attributes)
        return replace(super()._problem(data), external=names)

"""Simple, ordinary, universal and external-drift kriging. They differ only in their mean."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arguments import number, per_axis, whole
from ..arrays import Floats, Integers, xr
from ..immutable import immutable
from ..notices import InputError, note, refusal, warn
from ..spatial.faults import Faults, as_faults, barriers
from ..spatial.polynomial import MAX_DEGREE
from ..spatial.samples import Samples, as_samples
from ..spatial.sampling import wells_named
from ..variogram.model import Model, as_model
from .attributes import (
    Attribute,
    as_attribute,
    attributes_at,
    number_or_attribute,
    observe_with,
    with_values,
)
from .base import Method
from .neighbourhood import Search, as_search, neighbours_of
from .problem import (
    ExternalDrift,
    KnownMean,
    KrigingData,
    PolynomialDrift,
    Problem,
    UnknownConstantMean,
)
from .solvers import AnySearch, honour_data, krige, leave_out
from .system import KrigingSystem, kriging_system


@immutable
class Kriging(Method):
    """The weighted average with the least error variance. A subclass states its `_problem`.

    `OrdinaryKriging` describes the arguments.
    """

    _: KW_ONLY
    search: Search | None = None
    faults: Faults = ()
    block: tuple[float, ...] | None = None
    error_variance: float | str = 0.0

    if TYPE_CHECKING:  # it is a subclass's first argument, except in cokriging

        @property
        def model(self) -> Model: ...

    def __post_init__(self) -> None:
        as_model(self.model)
        self._store(search=as_search(self.search), faults=as_faults(self.faults))
        if self.block is not None:
            sides = per_axis("block", self.block)
            self._store(block=tuple(number("block", side, above=0) for side in sides))
        if not isinstance(self.error_variance, str):
            self._store(error_variance=number("error_variance", self.error_variance, at_least=0))

    def _problem(self, data: KrigingData) -> Problem:
        """The kriging system that defines the method."""
        raise NotImplementedError

    def _predict(self, data: KrigingData, targets: Floats, lagrange: bool = False) -> Floats:
        """With `lagrange`, here and in `_leave_out`, the Lagrange term is a third row."""
        problem, hits = self._problem(data).with_lagrange(lagrange), self._hits(data, targets)
        return krige(problem, targets, hits, self._search(data), self.faults)

    def _leave_out(self, data: KrigingData, groups: Integers, lagrange: bool = False) -> Floats:
        problem = self._problem(data).with_lagrange(lagrange)
        return leave_out(problem, groups, self._search(data), self.faults)

    def _explain(self, samples: Samples, data: KrigingData, target: Floats) -> KrigingSystem:
        near = self._neighbours(data, target)
        return kriging_system(samples, self._problem(near), target, self._hits(near, target[None]))

    def _search(self, data: KrigingData) -> AnySearch:
        return self.search

    def _neighbours(self, data: KrigingData, target: Floats) -> KrigingData:
        return neighbours_of(target[: data.ndim], self.search, data, barriers(self.faults, data))

    def _hits(self, data: KrigingData, targets: Floats) -> Integers:
        """The observation at each target, or -1. A block is never the same as a sample."""
        return data.find(targets) if self.block is None else np.full(len(targets), -1)

    @property
    def _mean_attributes(self) -> tuple[Attribute, ...]:
        """The attributes that the mean follows. A sample or a target needs them all."""
        return ()

    def _usable(self, samples: Samples, column: str) -> Samples:
        if not (attributes := self._mean_attributes):
            return samples
        values = as_samples(samples)._values(column)
        wanted = np.isin(np.arange(len(samples)), samples._measured(column)[0])
        table = np.column_stack([attribute.at_samples(samples, wanted) for attribute in attributes])
        lacking = wanted & np.isnan(table).any(axis=1)
        if not lacking.any():
            return samples
        names = " and ".join(repr(attribute.name) for attribute in attributes)
        if (lacking == wanted).all():
            raise refusal(
                "No sample has both {column!r} and {names}.",
                "Check that they overlap.",
                column=column,
                names=names,
            )
        usable = with_values(samples, column, np.where(lacking, np.nan, values))
        wells = wells_named(samples, lacking)
        usable.notes.append(
            note("Left out for want of {names}: {wells}.", names=names, wells=wells)
        )
        return usable

    def _observe(self, samples: Samples, column: str) -> KrigingData:
        return observe_with(self._mean_attributes, samples, column, self.error_variance)

    def _targets(self, samples: Samples, data: KrigingData, at: Any, points: Floats) -> Floats:
        if not (attributes := self._mean_attributes):
            return points
        values, located = attributes_at(attributes, at, points), np.isfinite(points).all(axis=1)
        hits = np.full(len(points), -1)
        hits[located] = self._hits(data, points[located])
        values[hits >= 0] = data.attributes[hits[hits >= 0]]  # to stay exact there
        if missed := int((np.isnan(values).any(axis=1) & located).sum()):
            warn(
                "No estimate at {missed:# point} of {total:,}: {names} has no value there.",
                missed=missed,
                total=len(points),
                names=" or ".join(repr(attribute.name) for attribute in attributes),
            )
        return np.hstack([points, values])


@immutable
class SimpleKriging(Kriging):
    """Kriging with a known mean, which takes the weight that the samples leave.

    The estimate is m + Σ λᵢ (zᵢ − m), with C λ = c. Nothing constrains the weights.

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

    model: Model
    mean: float | str | xr.DataArray | Attribute

    def __post_init__(self) -> None:
        super().__post_init__()
        self.model._require_sill("Simple kriging")
        self._store(mean=number_or_attribute("mean", self.mean))

    def _problem(self, data: KrigingData) -> Problem:
        # A mean that varies is taken out of the data, and leaves residuals whose mean is 0.
        mean = self.mean if isinstance(self.mean, float) else 0.0
        return Problem(self.model, KnownMean(mean), data, self.block)

    @property
    def _mean_attributes(self) -> tuple[Attribute, ...]:
        return (self.mean,) if isinstance(self.mean, Attribute) else ()

    def _predict(self, data: KrigingData, targets: Floats, lagrange: bool = False) -> Floats:
        if not self._mean_attributes:
            return super()._predict(data, targets, lagrange)
        results = super()._predict(_residuals(data), targets, lagrange)
        results[0] += targets[:, -1]
        return honour_data(data, self._hits(data, targets), results)

    def _leave_out(self, data: KrigingData, groups: Integers, lagrange: bool = False) -> Floats:
        results = super()._leave_out(_residuals(data), groups, lagrange)
        results[0] += _local_means(data)
        return results

    def _explain(self, samples: Samples, data: KrigingData, target: Floats) -> KrigingSystem:
        system = super()._explain(samples, _residuals(data), target)
        if not self._mean_attributes:
            return system
        used = np.searchsorted(data.rows, system.rows)
        constant = float(target[-1] - system.weights @ _local_means(data)[used])
        values = data.values[used]
        estimate = constant + float(system.weights @ values)
        return replace(system, values=values, estimate=estimate, mean=None, constant=constant)


def _local_means(data: KrigingData) -> Floats:
    """The one attribute of simple kriging, or zeros if its mean does not vary."""
    return data.attributes.sum(axis=1)


def _residuals(data: KrigingData) -> KrigingData:
    return replace(data, values=data.values - _local_means(data))


@immutable
class OrdinaryKriging(Kriging):
    """Kriging with an unknown, constant mean.

    The estimate is Σ λᵢ zᵢ, with the weights that give the least error variance: C λ + μ = c and
    Σ λ = 1. C holds the covariances among the samples, and c those with the target. Σ λ = 1 is the
    unbiasedness condition: it makes the expected error zero whatever the mean is. The kriging
    variance is C(0) − Σ λᵢ cᵢ − μ.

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

    model: Model

    def _problem(self, data: KrigingData) -> Problem:
        return Problem(self.model, UnknownConstantMean(), data, self.block)


@immutable
class UniversalKriging(Kriging):
    """Kriging with a mean that is an unknown polynomial of the coordinates.

    The estimate is Σ λᵢ zᵢ, with C λ + F μ = c and Fᵀλ = f. To be unbiased, the weights must
    reproduce each term of the polynomial: Σ λᵢ = 1, Σ λᵢ xᵢ = x₀, Σ λᵢ yᵢ = y₀ and so on.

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

    model: Model
    degree: int = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store(degree=whole("degree", self.degree, at_least=0, at_most=MAX_DEGREE))

    def _problem(self, data: KrigingData) -> Problem:
        return Problem(self.model, PolynomialDrift(self.degree), data, self.block)


@immutable
class ExternalDriftKriging(Kriging):
    """Kriging with a mean that is an unknown linear function of attributes: a + b · drift.

    The estimate is Σ λᵢ zᵢ, with C λ + F μ = c and Fᵀλ = f. To be unbiased, the weights must sum
    to 1 and reproduce each drift s at the target: Σ λᵢ sᵢ = s₀.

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

    model: Model
    drift: str | xr.DataArray | Attribute | Sequence[str | xr.DataArray | Attribute]

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (attributes := self._mean_attributes):
            raise InputError("drift needs at least one grid or column.")
        self._store(drift=attributes if len(attributes) > 1 else attributes[0])

    def _problem(self, data: KrigingData) -> Problem:
        names = tuple(attribute.name for attribute in self._mean_attributes)
        return Problem(self.model, ExternalDrift(names), data, self.block)

    @property
    def _mean_attributes(self) -> tuple[Attribute, ...]:
        given = self.drift if isinstance(self.drift, list | tuple) else [self.drift]
        return tuple(as_attribute("drift", item) for item in given)

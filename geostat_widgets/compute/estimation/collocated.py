"""Collocated cokriging: the wells, and the secondary variable at the target alone."""

from __future__ import annotations

from dataclasses import field, replace
from typing import Any

import numpy as np

from ..arguments import instance, number
from ..arrays import Floats, Integers, xr
from ..immutable import immutable
from ..notices import InputError, keeping_doubts, refusal, warn
from ..spatial.samples import Samples, as_samples
from ..variogram.model import Model
from .attributes import (
    Attribute,
    FrozenGrid,
    as_attribute,
    attributes_at,
    number_or_attribute,
    observe_with,
)
from .kriging import Kriging
from .problem import KnownMean, KrigingData, Problem, UnknownConstantMean
from .solvers import GlobalSystem, honour_data
from .system import KrigingSystem


@immutable
class CollocatedCokriging(Kriging):
    """Kriging that also weighs a secondary variable's value at the target.

    The estimate is Σ λᵢ zᵢ + χ y₀, where y₀ is the secondary at the target, rescaled to the
    primary's mean m and sill C₀. It follows the Markov model

        Y = ρ Z + (1 − ρ) m + noise of variance (1 − ρ²) C₀,

    so the kriging system gains one row and one column:

        C λ + ρ c χ + μ = c,    ρ cᵀλ + C₀ χ + μ = ρ C₀,    Σ λ + χ = 1.

    With a known mean there is no μ and no condition on the sum.

    Parameters
    ----------
    model
        Of the primary variable. The cross-covariance is taken to be in proportion to it.
    secondary
        A grid, or a column of both the samples and the targets. It is standardised by its own
        mean and spread, so its units do not matter. Where it has no value, the estimate is that
        of plain kriging, with a warning.
    correlation
        Between the two variables at one place: a number, a grid or a column.
    mean
        Of the primary, for simple cokriging. Without it all the weights sum to 1, and the
        secondary is centred on the mean of the samples.
    align
        Where the correlation is negative, turn the secondary over, so that it rises with the
        primary. Weights that sum to 1 would otherwise give a map that depends on its sign. False
        keeps it as it is given. With a `mean` it makes no difference.
    search, faults, error_variance
        As for `OrdinaryKriging`.
    block
        Must be None. For blocks, use `Cokriging`.

    References
    ----------
    Xu, Tran, Srivastava and Journel (1992), *Integrating seismic data in reservoir modeling: the
    collocated cokriging alternative*, SPE 24742.

    Examples
    --------
    Out of range of the wells it is a regression, 10 + 0.6 · 1, with the variance 1 − 0.6².

    >>> import geostat_widgets as gw
    >>> wells = gw.Samples({"x": [0, 50], "y": [0, 0], "porosity": [9, 12], "amplitude": [1, 3]})
    >>> target = gw.Samples({"x": [900], "y": [0], "amplitude": [3]})
    >>> method = gw.CollocatedCokriging(gw.Spherical(1, 200), "amplitude", correlation=0.6, mean=10)
    >>> method.estimate(wells, "porosity", at=target)
       estimate  variance
    0      10.6      0.64
    """

    model: Model
    secondary: str | xr.DataArray | Attribute
    correlation: float | str | xr.DataArray | Attribute
    mean: float | None = None
    align: bool = field(default=True, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        self.model._require_sill("Collocated cokriging")
        if self.block is not None:
            raise refusal("Collocated cokriging is of points.", "For blocks, use Cokriging.")
        instance("align", self.align, bool, "True or False")
        self._store(
            secondary=as_attribute("secondary", self.secondary),
            correlation=number_or_attribute("correlation", self.correlation),
            mean=None if self.mean is None else number("mean", self.mean),
        )
        if isinstance(self.correlation, FrozenGrid):
            _require_correlations(self.correlation.array.to_numpy())
        elif isinstance(self.correlation, float):
            _require_correlations(np.array(self.correlation))

    def _problem(self, data: KrigingData) -> Problem:
        """Plain kriging from the samples, to which `_with_secondary` adds the row and column."""
        if self.mean is None:
            return Problem(self.model, UnknownConstantMean(), data, estimate_mean=True)
        return Problem(self.model, KnownMean(self.mean), data)

    @property
    def _attributes(self) -> tuple[Attribute, ...]:
        return tuple(a for a in (self.secondary, self.correlation) if isinstance(a, Attribute))

    def _observe(self, samples: Samples, column: str) -> KrigingData:
        wanted = ~np.isnan(as_samples(samples)._values(column))
        data = observe_with(self._attributes, samples, column, self.error_variance)
        for attribute in self._attributes:
            if isinstance(attribute, FrozenGrid):
                attribute.at_samples(samples, wanted)  # names the wells that it does not cover
        return replace(data, attributes=self._standardised(samples, data.attributes))

    def _targets(self, samples: Samples, data: KrigingData, at: Any, points: Floats) -> Floats:
        standardised = self._standardised(samples, attributes_at(self._attributes, at, points))
        _warn_absent(standardised[np.isfinite(points).all(axis=1)])
        return np.hstack([points, standardised])

    def _standardised(self, samples: Samples, table: Floats) -> Floats:
        """Columns of the secondary's score, the correlation, and 1 if both are known or else 0."""
        centre, spread = self._attributes[0].moments(samples)
        correlation = self.correlation if isinstance(self.correlation, float) else table[:, 1]
        pairs = np.column_stack(np.broadcast_arrays((table[:, 0] - centre) / spread, correlation))
        _require_correlations(pairs[:, 1])
        if self.align and self.mean is None:
            pairs *= np.sign(pairs[:, 1:])
        known = ~np.isnan(pairs).any(axis=1, keepdims=True)
        return np.hstack([np.where(known, pairs, 0), known])

    def _predict(self, data: KrigingData, targets: Floats, lagrange: bool = False) -> Floats:
        plain = super()._predict(data, targets)
        results = self._with_secondary(plain, targets, data.values.mean())
        return honour_data(data, self._hits(data, targets), results[: 2 + lagrange])

    def _leave_out(self, data: KrigingData, groups: Integers, lagrange: bool = False) -> Floats:
        plain, targets = super()._leave_out(data, groups), data.as_targets
        _warn_absent(targets)
        others = data.values.sum() - np.bincount(groups, data.values)
        means = others / (len(data) - np.bincount(groups))
        plain[1] -= data.noise
        results = self._with_secondary(plain, targets, means[groups])
        results[1] = np.maximum(results[1], 0) + data.noise
        return results[: 2 + lagrange]

    def _rescaled(self, scores: Floats, sample_mean: float | Floats) -> Floats:
        return (sample_mean if self.mean is None else self.mean) + np.sqrt(self.model.sill) * scores

    def _with_secondary(
        self, plain: Floats, targets: Floats, sample_mean: float | Floats
    ) -> Floats:
        """Update plain kriging to rows of the estimate, the variance, the Lagrange term and χ.

        Eliminating the extra row and column leaves a regression of the kriging error on the
        innovation, the part of the secondary that the samples did not predict. So one
        factorisation still serves every target.
        """
        (estimate, variance), (scores, rho, known) = plain[:2], targets[:, -3:].T
        lagrange, mean, mean_variance = plain[2:] if self.mean is None else (0.0, self.mean, 0.0)
        innovation = self._rescaled(scores, sample_mean) - rho * estimate - (1 - rho) * mean
        covariance = rho * variance + (1 - rho) * lagrange  # of the innovation with the error
        with_mean = rho * lagrange + (1 - rho) * mean_variance  # and with the error of the mean
        spread = rho * covariance + (1 - rho) * with_mean
        spread += (1 - rho**2) * self.model.sill  # now the innovation's variance
        weight = known * covariance / np.where(spread > 0, spread, np.inf)
        estimate, variance = estimate + weight * innovation, variance - weight * covariance
        return np.array([estimate, variance, lagrange - weight * with_mean, weight])

    def _explain(self, samples: Samples, data: KrigingData, target: Floats) -> KrigingSystem:
        plain = super()._explain(samples, data, target)
        score, rho, known = target[-3:]
        if not known:
            return plain
        near, sill, n = self._neighbours(data, target), self.model.sill, len(plain.weights)
        with keeping_doubts():  # the plain system has warned of them
            system = GlobalSystem(self._problem(near))
        hits = self._hits(near, target[None])
        results = self._with_secondary(
            system.predict(target[None], hits), target[None], data.values.mean()
        )
        estimate, variance, _, weight = honour_data(near, hits, results)[:, 0]
        weight = 0.0 if hits[0] >= 0 and not near.noise[hits[0]] else weight
        of_mean = system.weights_of_mean() if self.mean is None else 0.0
        weights = plain.weights - weight * (rho * plain.weights + (1 - rho) * of_mean)
        weights = np.r_[weights, weight]
        border = np.r_[rho * plain.rhs[:n], plain.rhs[n:]]
        matrix = np.insert(plain.matrix, n, border, axis=0)
        matrix = np.insert(matrix, n, np.insert(border, n, sill), axis=1)
        rhs = np.insert(plain.rhs, n, rho * sill)
        unmet = rhs[: n + 1] - matrix[: n + 1, : n + 1] @ weights
        return replace(
            plain,
            matrix=matrix,
            rhs=rhs,
            weights=weights,
            multipliers=np.full(len(plain.terms), unmet.mean()),
            estimate=float(estimate),
            variance=float(variance),
            names=[*plain.names, self._attributes[0].name],
            rows=np.r_[plain.rows, -1],
            coords=np.vstack([plain.coords, plain.target]),
            values=np.r_[plain.values, self._rescaled(score, data.values.mean())],
            secondary=np.r_[plain.secondary, True],
            constant=(self.mean or 0.0) * float(1 - weights.sum()),
        )


def _require_correlations(values: Floats) -> None:
    if (beyond := np.abs(values) > 1).any():
        raise InputError(f"correlation must be from -1 to 1, not {values[beyond].flat[0]:.17g}.")


def _warn_absent(targets: Floats) -> None:
    if absent := int((targets[:, -1] == 0).sum()):
        warn(
            "The secondary or its correlation has no value at {count:# point} of {total:,}. The "
            "estimate there is from the samples alone.",
            count=absent,
            total=len(targets),
        )

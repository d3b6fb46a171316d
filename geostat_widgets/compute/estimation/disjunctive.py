"""Disjunctive kriging: simple kriging of each Hermite polynomial of the normal scores."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import field, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import instance, whole
from ..arrays import Floats, Integers
from ..immutable import immutable
from ..notices import InputError, counted, warn
from ..spatial.observations import Observations
from ..spatial.samples import Samples
from ..statistics.normal_scores import NormalScores, normal_quantile
from ..variogram.model import Model, as_model, nest
from .attributes import Column, as_evidence, observe_with
from .base import Layers, Results
from .indicator import Coded, Krige, correction, in_order, increasing
from .problem import ILL_CONDITIONING, Problem
from .solvers import honouring
from .system import KrigingSystem

MAX_POLYNOMIALS = 100
MAX_REFITS = 50  # with more folds, leaving one out hardly changes the distribution


def hermite(scores: Floats) -> Iterator[Floats]:
    """H₀, H₁ and so on. For a standard normal score they are uncorrelated, with variance 1."""
    before, now, order = np.zeros_like(scores), np.ones_like(scores), 0
    while True:
        yield now
        before, now = now, (scores * now - math.sqrt(order) * before) / math.sqrt(order + 1)
        order += 1


class Expansion:
    """The series of the value, and then of the indicator of value > cut-off for each cut-off.

    Each is a staircase in the score. A step of 1 at y adds g(y) Hₖ₋₁(y) / √k to the coefficient
    of Hₖ, where g is the normal density.

    Attributes
    ----------
    means
        Of each function.
    polynomials, coefficients
        A row for each order from 1: its values at the data, and its share in each function.
    remainders, remaining_variance
        What the series leaves of each function at the data, and of the value's variance.
    """

    def __init__(
        self, values: Floats, weights: Floats | None, cutoffs: tuple[float, ...], orders: int
    ) -> None:
        scores = NormalScores(values, weights).scores
        distinct, rank = np.unique(values, return_inverse=True)
        shares = np.bincount(rank, weights)
        shares = shares / shares.sum()
        functions = np.vstack([distinct, distinct > np.reshape(cutoffs, (-1, 1))])
        edges, steps = normal_quantile(shares.cumsum()[:-1]), np.diff(functions)
        density = np.exp(-(edges**2) / 2) / math.sqrt(2 * math.pi)
        at_edges, at_data = hermite(edges), hermite(scores)
        self.coefficients = np.array(
            [steps @ (density * next(at_edges)) / math.sqrt(k) for k in range(1, orders + 1)]
        )
        self.polynomials = np.array([next(at_data) for _ in range(orders + 1)])[1:]
        self.means = functions[:, 0] + (functions - functions[:, :1]) @ shares
        centred = functions - self.means[:, None]
        self.remainders = centred[:, rank] - self.coefficients.T @ self.polynomials
        captured = np.sum(self.coefficients[:, 0] ** 2)
        self.remaining_variance = max(centred[0] ** 2 @ shares - captured, 0.0)


@immutable
class DisjunctiveKriging(Coded):
    """The best sum of functions of one sample each, if pairs of normal scores are binormal.

    The value is a series of Hermite polynomials of its score. That of order k has the covariance
    ρ(h)ᵏ, and is uncorrelated with the others, so each is kriged on its own.

    Parameters
    ----------
    model
        Of the normal scores. It is rescaled to a sill of 1.
    cutoffs
        The result has the ``probability_above`` each, and the ``correction`` that made these
        consistent.
    search, faults
        As for `OrdinaryKriging`.
    polynomials
        How many to krige. What they leave of the data is kriged as one more.
    weights
        A column of declustering weights, for the distribution of the values.

    References
    ----------
    Rivoirard (1994), *Introduction to Disjunctive Kriging and Non-Linear Geostatistics*.
    """

    model: Model
    cutoffs: float | Sequence[float] = ()
    polynomials: int = field(default=30, kw_only=True)
    weights: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        as_model(self.model)._require_sill("Disjunctive kriging")
        if not self.model.sill:
            raise InputError("The model is zero at every lag. Give it a sill of 1.")
        if self.weights is not None:
            instance("weights", self.weights, str, "the name of a column")
        self._store(
            cutoffs=increasing("cutoffs", self.cutoffs),
            polynomials=whole("polynomials", self.polynomials, at_most=MAX_POLYNOMIALS),
        )

    def explain(
        self, samples: Samples, column: str, at: Samples | ArrayLike, *, order: int = 1
    ) -> KrigingSystem:
        """The system of the polynomial of one `order`.

        Its values are that polynomial's term of each sample. Its constant is the mean and the
        kriged terms of the other orders, so the estimate and the variance are the method's own.
        """
        order = whole("order", order, at_most=self.polynomials)
        samples, data, target = self._one_target(samples, column, at)
        expansion = self._expansion(data)
        coefficient = expansion.coefficients[order - 1, 0]
        term = coefficient * expansion.polynomials[order - 1]
        system = self._explain_coding(samples, data, target, self._problem(data, order), term)
        estimate, variance = np.asarray(self._predict(data, target[None]))[:2, 0].tolist()
        return replace(
            system,
            matrix=system.matrix * coefficient**2,
            rhs=system.rhs * coefficient**2,
            estimate=estimate,
            variance=variance,
            mean=None,
            constant=estimate - system.estimate,
        )

    @property
    def _cutoffs(self) -> tuple[float, ...]:
        return tuple(np.ravel(self.cutoffs).tolist())

    @property
    def _layers(self) -> Layers | None:
        return Layers("probability_above", "cutoff", self._cutoffs) if self._cutoffs else None

    def _observe(self, samples: Samples, column: str) -> Observations:
        if not 2 / 3 <= self.model.sill <= 3 / 2:
            warn(
                f"The model's sill is {self.model.sill:.4g}, but normal scores have a variance of "
                "1. It was rescaled. Fit it to the scores, not to the values."
            )
        weights = [] if self.weights is None else [Column(self.weights)]
        return observe_with(weights, samples, column, 0.0)

    def _expansion(self, data: Observations) -> Expansion:
        weights = None if self.weights is None else as_evidence(data).attributes[:, 0]
        return Expansion(data.values, weights, self._cutoffs, self.polynomials)

    def _problem(self, data: Observations, order: int) -> Problem:
        parts = self.model.structures
        unit = nest(part._with_amplitude(part.sill / self.model.sill) for part in parts)
        return Problem(unit, None, 0.0, None, data.coords.shape[1], exponent=order)

    def _predict(self, data: Observations, targets: Floats) -> Results:
        results = self._summed(data, self._kriging(data, targets=targets))
        return honouring(data, data.find(targets), results)

    def _leave_out(self, data: Observations, groups: Integers) -> Results:
        """Among few samples, one left in the distribution would flatter its own estimate."""
        if groups.max() >= MAX_REFITS:
            return self._summed(data, self._kriging(data, groups=groups))
        doubts: set[str] = set()
        folds = []
        for group in range(groups.max() + 1):
            rest, targets = data.take(groups != group), data.coords[groups == group]
            folds.append(
                self._summed(rest, self._kriging(rest, targets=targets, report=doubts.add))
            )
        results = np.empty((len(folds[0]), len(data)))
        results[:, np.argsort(groups, kind="stable")] = np.hstack(folds)
        if ILL_CONDITIONING in doubts:
            warn(ILL_CONDITIONING)
        if missed := int(np.isnan(results[0]).sum()):
            warn(
                f"No estimate at {counted(missed, 'point')} of {len(data):,}: the search or the "
                "faults leave too few samples there."
            )
        return results

    def _summed(self, data: Observations, krige: Krige) -> Floats:
        expansion, last = self._expansion(data), self._problem(data, self.polynomials + 1)
        remainders = [krige(last, remainder) for remainder in expansion.remainders]
        estimates = expansion.means[:, None] + [estimate for estimate, _ in remainders]
        variance = expansion.remaining_variance * remainders[0][1]
        for k, shares in enumerate(expansion.coefficients):
            kriged, doubt = krige(self._problem(data, k + 1), expansion.polynomials[k])
            estimates += shares[:, None] * kriged
            variance += shares[0] ** 2 * doubt
        if not self._cutoffs:
            return np.array([estimates[0], variance])
        raw = estimates[1:]
        corrected = in_order(raw[::-1])[::-1]
        return np.vstack([estimates[0], variance, correction(raw, corrected), corrected])

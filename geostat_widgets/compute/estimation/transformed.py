"""Kriging the logarithms or the normal scores of a skewed variable, and the way back.

Kriging gives the transformed value y an estimate y* and a variance σ². To take back y* alone gives
the median, which for skewed data is well below the mean. The mean is that of z(y* + s ε) for a
standard normal ε, where s² is the variance that y* lacks to vary as much as y does:

    s² = C₀₀ − Var y* = σ² + 2 μᵀf.

With a known mean there is no Lagrange multiplier μ, and s is σ. For the logarithm this is the
unbiased lognormal estimate, exp(y* + σ²/2 + μᵀf). Where a trend is extrapolated so far that y*
varies more than y, s is taken as 0.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from ..arguments import instance, one_of
from ..arrays import Floats, Integers, chunks
from ..immutable import immutable
from ..notices import InputError, Kind, Notice, keeping_doubts, refusal
from ..spatial.samples import Samples, as_samples
from ..statistics.normal_scores import NormalScores
from ..variogram.model import Model
from .attributes import with_values
from .base import CutoffMethod, Results
from .disjunctive import MAX_REFITS
from .indicator import increasing
from .kriging import Kriging
from .problem import KrigingData
from .system import KrigingSystem

CEILING = 2  # times the greatest sample, for an estimate from logarithms
NODES = np.linspace(-4.5, 4.5, 73)  # evenly spaced, as Gauss's nodes suit only smooth functions
NODE_WEIGHTS = np.exp(-(NODES**2) / 2) / np.exp(-(NODES**2) / 2).sum()
EVERY_VALUE = "values before any were left out"  # a column that `_usable` adds

NO_LOGARITHM = Kind(
    "error",
    "{column!r} is zero or less at {count:# sample}, and so has no logarithm.",
    "Use normal scores.",
)
HELD_BACK = Kind(
    "warning",
    "The estimate of {column!r} was held to {ceiling:.4g}, twice the greatest sample, at "
    "{cells:# point}.",
    "Check that the variogram is that of the logarithms, and that no trend runs far past the data.",
)


class Untransformed:
    """The way from some values to the `scores` that are kriged, and back. Here they are alike."""

    def __init__(self, values: Floats) -> None:
        self.scores = values

    def back(self, scores: Floats) -> Floats:
        return scores

    def threshold(self, cutoff: float) -> float:
        """The score above which the value exceeds the cut-off."""
        return cutoff

    def deviation(self, variance: Floats) -> Floats:
        """The standard deviation of a score, from a variance under the model."""
        return np.sqrt(np.maximum(variance, 0))

    def moments(self, centre: Floats, sigma: Floats, s: Floats) -> tuple[Floats, Floats]:
        """The estimate and its variance in the values' units, from y*, σ and s."""
        return centre, sigma**2


class Logarithms(Untransformed):
    def __init__(self, values: Floats) -> None:
        self.scores, self._ceiling = np.log(values), CEILING * values.max()

    def back(self, scores: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.minimum(np.exp(scores), self._ceiling)

    def threshold(self, cutoff: float) -> float:
        return math.log(cutoff) if cutoff > 0 else -math.inf

    def moments(self, centre: Floats, sigma: Floats, s: Floats) -> tuple[Floats, Floats]:
        mean = centre + s**2 / 2
        # The lognormal's standard deviation, in a form that cannot overflow past the ceiling.
        deviation = self.back(mean + sigma**2 / 2) * np.sqrt(-np.expm1(-(sigma**2)))
        return self.back(mean), deviation**2


class Scores(Untransformed):
    """Normal scores. Tied values, such as zeros, take the mean score of their share.

    The scores then keep their mean of 0, but lose the variance within each share. A model that is
    fitted to them lacks it too, so `deviation` gives it back.
    """

    def __init__(self, values: Floats) -> None:
        self._table = NormalScores(values)
        _, rank, counts = np.unique(values, return_inverse=True, return_counts=True)
        edges = scipy.special.ndtri(np.r_[0, counts.cumsum()] / len(values))
        means = _mean_scores(edges)
        self.scores = np.where(counts[rank] > 1, means[rank], self._table.scores)
        untied = _mean_scores(scipy.special.ndtri(np.linspace(0, 1, len(values) + 1)))
        self._kept = means[rank].var() / untied.var() if len(counts) > 1 else 1.0

    def back(self, scores: Floats) -> Floats:
        return self._table._backward(scores)

    def threshold(self, cutoff: float) -> float:
        scores, values = self._table._knots
        above = int(np.searchsorted(values, cutoff, side="right"))
        if above in (0, len(values)):
            return math.inf if above else -math.inf
        return float(np.interp(cutoff, values[above - 1 :][:2], scores[above - 1 :][:2]))

    def deviation(self, variance: Floats) -> Floats:
        return super().deviation(variance / self._kept)

    def moments(self, centre: Floats, sigma: Floats, s: Floats) -> tuple[Floats, Floats]:
        mean, variance = np.empty((2, len(centre)))
        for rows in chunks(len(centre), len(NODES)):
            mean[rows] = self.back(centre[rows, None] + s[rows, None] * NODES) @ NODE_WEIGHTS
            errors = self.back(centre[rows, None] + sigma[rows, None] * NODES) - mean[rows, None]
            variance[rows] = errors**2 @ NODE_WEIGHTS
        return mean.clip(*self._table._limits), variance


def _mean_scores(edges: Floats) -> Floats:
    """The mean of a standard normal variable between each edge and the next."""
    density = np.exp(-(edges**2) / 2) / math.sqrt(2 * math.pi)
    return -np.diff(density) / np.diff(scipy.special.ndtr(edges))


TRANSFORMS = {"none": Untransformed, "log": Logarithms, "normal scores": Scores}


def transformed(samples: Samples, column: str, transform: str) -> Samples:
    """The samples, with the column as `TransformedKriging` kriges it. Fit the model to these.

    Parameters
    ----------
    transform
        "log", "normal scores" or "none".

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> wells = gw.Samples({"x": [0, 90], "y": [0, 0], "permeability": [1, 40]})
    >>> gw.transformed(wells, "permeability", "log").frame["permeability"].round(2).tolist()
    [0.0, 3.69]
    """
    return _transformed(samples, column, transform)[0]


def _transformed(samples: Samples, column: str, name: str) -> tuple[Samples, Untransformed]:
    rows, values = as_samples(samples)._measured(column)
    if one_of("transform", name, tuple(TRANSFORMS)) == "log" and (values <= 0).any():
        raise InputError(NO_LOGARITHM(column=column, count=int((values <= 0).sum())))
    transform, scores = TRANSFORMS[name](values), np.full(len(samples), np.nan)
    scores[rows] = transform.scores
    changed = with_values(samples, column, scores)
    if name != "none":
        changed.units = {key: unit for key, unit in samples.units.items() if key != column}
    return changed, transform


@dataclass(frozen=True)
class TransformedData(KrigingData):
    """The observations in their own units, with those that are kriged in their place."""

    kriged: KrigingData
    transform: Untransformed


@immutable
class TransformedKriging(CutoffMethod):
    """Kriging of a skewed variable's logarithms or normal scores, brought back to its own units.

    The estimate is the mean, and not the median, so it adds up to an unbiased volume. From
    logarithms it is positive, and neither it nor its standard deviation exceeds twice the greatest
    sample. From normal scores it stays within the range of the samples.

    Parameters
    ----------
    method
        Simple, ordinary, universal or external-drift kriging, or either cokriging. Its model, and
        any mean, correlation or error variance, are those of the transformed values.
    transform
        "log" for the natural logarithm; "normal scores", which allow zeros; or "none".
    cutoffs
        The result has the ``probability_above`` each, if the transformed values are Gaussian.
        These are always consistent, so the ``correction`` is 0.

    Examples
    --------
    Out of range of the well, it is the mean of a lognormal variable: exp(2 + 1/2).

    >>> import geostat_widgets as gw
    >>> well = gw.Samples({"x": [0], "y": [0], "permeability": [40]})
    >>> method = gw.TransformedKriging(gw.SimpleKriging(gw.Spherical(1, 200), mean=2), "log")
    >>> method.estimate(well, "permeability", at=[(0, 0), (900, 0)])["estimate"].round(2).tolist()
    [40.0, 12.18]
    """

    method: Kriging
    transform: str
    cutoffs: float | Sequence[float] = ()

    def __post_init__(self) -> None:
        instance("method", self.method, Kriging, "a linear kriging, such as OrdinaryKriging(model)")
        one_of("transform", self.transform, tuple(TRANSFORMS))
        if self.method.block is not None and self.transform != "none":
            raise refusal(
                "The mean of a block cannot be had from the mean of its transformed values.",
                "Estimate at points, and average those.",
            )
        self._store(cutoffs=increasing("cutoffs", self.cutoffs))

    @property
    def model(self) -> Model:
        """The variogram model of the transformed values."""
        return self.method.model

    def _usable(self, samples: Samples, column: str) -> Samples:
        """A sample that the method cannot use still counts in the scores, as in `transformed`."""
        usable = self.method._usable(samples, column)
        return with_values(usable, EVERY_VALUE, as_samples(samples)._values(column))

    def _observe(self, samples: Samples, column: str) -> KrigingData:
        values, every = samples._values(column), samples._values(EVERY_VALUE)
        whole, transform = _transformed(with_values(samples, column, every), column, self.transform)
        scores = np.where(np.isnan(values), np.nan, whole._values(column))
        kriged = self.method._observe(with_values(whole, column, scores), column)
        first = kriged.primary
        averaged = first.values != scores[first.rows]
        own = np.where(averaged, transform.back(first.values), values[first.rows])
        plain = replace(first, values=own, noise=np.zeros(len(first)))
        fields = {name: getattr(plain, name) for name in KrigingData.__dataclass_fields__}
        return TransformedData(**fields, kriged=kriged, transform=transform)

    def _targets(self, samples: Samples, data: Any, at: Any, points: Floats) -> Floats:
        return self.method._targets(samples, data.kriged, at, points)

    def _explain(self, samples: Samples, data: Any, target: Floats) -> KrigingSystem:
        return self.method._explain(samples, data.kriged, target)

    def _predict(self, data: Any, targets: Floats) -> Results:
        kriged = self.method._predict(data.kriged, targets, lagrange=True)
        results, hits = self._back(data.transform, kriged), self.method._hits(data.kriged, targets)
        exact = (hits >= 0) & (kriged[1] == 0)
        values = data.values[hits[exact]]
        results[:2, exact] = values, np.zeros(len(values))
        results[3:, exact] = values > np.reshape(self._cutoffs, (-1, 1))
        return results

    def _leave_out(self, data: Any, groups: Integers) -> Results:
        """Find the scores afresh for each fold, as a sample left in them flatters its estimate."""
        kriged, targets = data.kriged, data.kriged.as_targets
        results = self._back(data.transform, self.method._leave_out(kriged, groups, lagrange=True))
        if self.transform != "normal scores" or groups.max() >= MAX_REFITS:
            return results
        with keeping_doubts():  # they are those that were raised above
            for out in groups == np.arange(groups.max() + 1)[:, None]:
                transform = Scores(data.values[~out])
                rest = kriged.take(np.r_[~out, kriged.secondary[len(out) :]])
                rest = replace(rest, values=np.r_[transform.scores, rest.values[rest.secondary]])
                fold = self.method._predict(rest, targets[out], lagrange=True)
                fold[1] += kriged.primary.noise[out]
                results[:, out] = self._back(transform, fold)
        return results

    def _back(self, transform: Untransformed, kriged: Floats) -> Floats:
        """From rows of y*, σ² and the Lagrange term to the rows of the result."""
        centre, variance, lagrange = kriged
        sigma = transform.deviation(variance)
        s = transform.deviation(np.where(variance > 0, variance - 2 * lagrange, 0))
        rows = list(transform.moments(centre, sigma, s))
        if self._cutoffs:
            rows.append(0 * sigma)
        for cutoff in self._cutoffs:
            excess = centre - transform.threshold(cutoff)
            chance = scipy.special.ndtr(excess / np.where(sigma == 0, 1, sigma))
            rows.append(np.where(sigma == 0, excess > 0, chance))
        return np.array(rows)

    def _doubts(self, samples: Samples, column: str, estimates: Floats) -> list[Notice]:
        doubts = super()._doubts(samples, column, estimates)
        ceiling = CEILING * float(np.nanmax(samples._values(EVERY_VALUE)))
        if self.transform == "log" and (cells := int((estimates >= ceiling).sum())):
            doubts.append(HELD_BACK(column=column, cells=cells, ceiling=ceiling))
        return doubts

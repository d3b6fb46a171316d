"""What the wells allow the model to be: its variogram, trend and transform, each with its chance.

The values z are taken to follow

    g(z) = mean + Σ βₖ fₖ(x) + σ R(x),

where g is a transform, the fₖ are slopes and any secondary variable, and R is a Gaussian field of
variance 1. Each βₖ is normal with the standard deviation σ τₖ, and τₖ may be 0, so the trend is
only one more part of the covariance: K = R + F τ² Fᵀ.

Some hundreds of candidates for R and τ are spread evenly over the `Prior`. Each, with each g, is
weighted by its restricted likelihood, in which the mean and σ are integrated out exactly:

    weight ∝ |S|^(−1/2) · (ν₀ s₀² + dᵀ S⁻¹ d)^(−(ν₀ + n − 1) / 2).

Here d holds the differences of g(z) from the first well's, S is their covariance under K, and the
prior of σ² is worth ν₀ wells of variance s₀².
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy

from ..arrays import Floats
from ..notices import refusal
from ..spatial.geometry import diagonal
from ..spatial.polynomial import exponents, monomials
from ..statistics.transforms import UNLIMITED, Limits, Transform, candidate_transforms
from ..threads import one_blas_thread
from .model import Model, Nugget, Structure, nest
from .structures import Exponential, Gaussian, Spherical

CANDIDATES = 512
FEWEST_WELLS = 4  # without a model to start from
MAX_WELLS = 150  # in the likelihood. So many leave little doubt of the model
ENOUGH = 25  # candidates that share the weight. With fewer, more are tried near the best
SILL_WELLS = 3.0  # ν₀: how many wells the sill of a given model is worth
EXACT_SILL_WELLS = 1e6
LEAST_NUGGET = 1e-4  # of the sill, which keeps every matrix well conditioned
NO_SLOPE = 1 / 3  # the chance, before the wells are seen, that a slope which may be absent is so
VARIOGRAM_DEVIATES = 6


@dataclass(frozen=True)
class Prior:
    """What is believed before the wells are seen.

    `centre` is a model to stay near, in the data's units, or with `exact` to keep to. A `trend` of
    None is a plane that may be absent, and a degree is a polynomial that is present. `correlation`
    is that with the secondary variable, if it is known and must not be learnt from the wells.
    """

    centre: Model | None = None
    trend: int | None = None
    limits: Limits = UNLIMITED
    transforms: bool = True
    exact: bool = False
    correlation: float | None = None


class Hypothesis(NamedTuple):
    """One whole model that the wells allow. All but the transform are in transformed units."""

    model: Model
    transform: Transform
    mean: float
    coefficients: Floats  # of the trend's terms
    residuals: Floats  # at the wells, from the mean and the trend


class TrendTerms:
    """The fₖ: powers of the coordinates along the wells' own axes, then any secondary variable.

    Wells along one edge of a field say nothing of the slope away from it. So that slope has a term
    of its own, on the same scale as the one that they do see.
    """

    def __init__(self, coords: Floats, degree: int) -> None:
        self._centre, plan = coords.mean(axis=0), min(coords.shape[1], 2)
        offsets = coords - self._centre
        self._axes = np.eye(coords.shape[1])
        self._axes[:plan, :plan] = np.linalg.eigh(offsets[:, :plan].T @ offsets[:, :plan])[1]
        sizes = [diagonal(coords[:, :plan])] * plan + list(np.ptp(coords[:, plan:], axis=0))
        self._axes /= [size / 2 or math.inf for size in sizes]
        self._powers = exponents(coords.shape[1], degree)[1:]

    def __call__(self, points: Floats, secondary: Floats | None) -> Floats:
        terms = monomials((points - self._centre) @ self._axes, self._powers)
        return terms if secondary is None else np.column_stack([terms, secondary])


class Posterior:
    """The hypotheses about one variable, given its `values` at distinct places.

    `secondary` is a standardised variable at the same places. A value at one of the prior's limits
    is censored: all that is known is that the Gaussian variable lies beyond the limit there.
    """

    def __init__(
        self, coords: Floats, values: Floats, prior: Prior, secondary: Floats | None = None
    ) -> None:
        self.prior, self._values = prior, values
        low, high = prior.limits
        self._censored = (values >= high) * 1 - (values <= low)  # 1 above, and -1 below
        _require_information(values[self._censored == 0], prior)
        self.terms = TrendTerms(coords, 1 if prior.trend is None else prior.trend)
        self._at_wells = self.terms(coords, secondary)
        self._has_secondary = secondary is not None
        self._sizes = _sizes(coords)
        self._used = _used_wells(self._censored)
        self._coords = coords[self._used]
        odds = {Transform(prior.limits): 1.0}
        if prior.transforms:
            odds = candidate_transforms(values, prior.limits)
        self._transforms, self._odds = list(odds), np.log(list(odds.values()))
        self._scores = np.array([transform.forward(values) for transform in odds])
        self._fixed = np.zeros((len(odds), self._at_wells.shape[1]))  # coefficients that are given
        self._sill_wells, self._sills = 0.0, np.zeros(len(odds))
        if self._has_secondary and prior.correlation is not None:
            variances, self._sill_wells = self._scores.var(axis=1), float(len(self._used))
            if prior.exact and prior.centre is not None:
                variances *= prior.centre.sill / values.var()
                self._sill_wells = EXACT_SILL_WELLS
            self._fixed[:, -1] = prior.correlation * np.sqrt(variances)
            self._sills = (1 - prior.correlation**2) * variances
        elif prior.centre is not None:
            self._sill_wells = EXACT_SILL_WELLS if prior.exact else SILL_WELLS
            self._sills = prior.centre.sill * self._scores.var(axis=1) / values.var()
        with one_blas_thread():
            self._weigh()

    @property
    def quantile_count(self) -> int:
        """How many uniform numbers `hypothesis` takes."""
        return 3 + self._at_wells.shape[1]

    def hypothesis(self, quantiles: Floats) -> Hypothesis:
        """The one at these uniform numbers. Random ones give a draw from the posterior."""
        chosen = np.searchsorted(self._cumulative, quantiles[0] * self._cumulative[-1])
        which, candidate = divmod(int(chosen), len(self._deviates))
        model, spreads = self._candidate(self._deviates[candidate])
        used, scores = self._used, self._scores[which].copy()
        data = (scores - self._at_wells @ self._fixed[which])[used]
        latent = self._latent[which, candidate]
        data[len(used) - len(latent) :] = data[0] + latent
        scores[used] = data + self._at_wells[used] @ self._fixed[which]

        freedom = self._sill_wells + len(used) - 1
        sill = self._squares[which, candidate] / scipy.special.chdtri(freedom, 1 - quantiles[1])
        # Generalised least squares for the mean and for β / τ, whose prior is standard normal.
        design = np.column_stack([np.ones(len(used)), self._at_wells[used] * spreads])
        solved = np.linalg.solve(self._correlations(model), design)
        precision = design.T @ solved + np.diag([0.0] + [1.0] * len(spreads))
        scatter = np.linalg.solve(
            np.linalg.cholesky(precision).T, scipy.special.ndtri(quantiles[2:])
        )
        drawn = np.linalg.solve(precision, solved.T @ (data - data[0])) + math.sqrt(sill) * scatter
        mean, coefficients = data[0] + drawn[0], self._fixed[which] + drawn[1:] * spreads
        return Hypothesis(
            nest(part._with_amplitude(part.sill * sill) for part in model.structures),
            self._transforms[which],
            mean,
            coefficients,
            scores - mean - self._at_wells @ coefficients,
        )

    @property
    def typical(self) -> Model:
        """The variogram at the middle of the posterior, with a sill of 1."""
        weights = np.diff(self._cumulative, prepend=0).reshape(-1, len(self._deviates)).sum(axis=0)
        return self._candidate(np.average(self._deviates, 0, weights))[0]

    def spread_evenly(self, count: int) -> list[Hypothesis]:
        """Hypotheses that stand for the posterior better than as many random ones would."""
        return [self.hypothesis(row) for row in _even_points(count, self.quantile_count)]

    def _weigh(self) -> None:
        """By importance sampling, which closes in on the likely candidates if they are few."""
        count = VARIOGRAM_DEVIATES + self._at_wells.shape[1]
        even = scipy.special.ndtri(_even_points(CANDIDATES, count))
        proposals, rounds = [(np.zeros(count), np.ones(count))], []
        for _ in range(3):
            centre, spread = proposals[-1]
            rounds.append((deviates := centre + spread * even, *self._likelihoods(deviates)))
            self._deviates = np.vstack([each[0] for each in rounds])
            logs, self._squares, self._latent = (
                np.concatenate([each[k] for each in rounds], axis=1) for k in (1, 2, 3)
            )
            densities = [_log_normal(self._deviates, *proposal) for proposal in proposals]
            logs = (
                logs
                + self._odds[:, None]
                + densities[0]
                - scipy.special.logsumexp(densities, axis=0)
            )
            weights = np.exp(logs - logs.max())
            if _effective_count(shares := weights.sum(axis=0)) >= ENOUGH:
                break
            while _effective_count(shares) < ENOUGH and np.ptp(shares[shares > 0]) > 1e-3:
                shares = np.sqrt(shares)
            centre = np.average(self._deviates, 0, shares)
            variance = np.average((self._deviates - centre) ** 2, 0, shares)
            proposals.append((centre, np.sqrt(variance + 0.01)))
        self._cumulative = weights.cumsum()

    def _likelihoods(self, deviates: Floats) -> tuple[Floats, Floats, Floats]:
        """By transform and candidate: the log weight, ν₀ s₀² + dᵀ S⁻¹ d, and the censored d.

        Each censored well in turn multiplies the weight by its chance of lying beyond the limit,
        and is given a value there: the simulator of Geweke, Hajivassiliou and Keane.
        """
        used, terms = self._used, self._at_wells[self._used]
        factors = np.empty((len(deviates), len(used) - 1, len(used) - 1))
        for factor, (model, spreads) in zip(factors, map(self._candidate, deviates), strict=True):
            matrix = self._correlations(model) + (terms * spreads**2) @ terms.T
            factor[:] = np.linalg.cholesky(
                matrix[1:, 1:] - matrix[:1, 1:] - matrix[1:, :1] + matrix[0, 0]
            )
        data = (self._scores - self._fixed @ self._at_wells.T)[:, used]
        differences, sides = data[:, 1:] - data[:, :1], self._censored[used][1:]
        known, shape = int((sides == 0).sum()), (len(data), len(deviates))
        whitened, latent = np.zeros((*shape, len(sides))), np.zeros((*shape, len(sides) - known))
        squares = np.zeros(shape) + self._sill_wells * self._sills[:, None]
        logs = np.zeros(shape)
        uniform = np.random.default_rng(0).random((len(sides), len(deviates)))
        for i, side in enumerate(sides):
            expected = np.einsum("cj,tcj->tc", factors[:, i, :i], whitened[:, :, :i])
            error = (differences[:, i, None] - expected) / factors[:, i, i]
            if side:
                freedom = self._sill_wells + i
                scale = np.sqrt(squares / freedom)
                chance = np.maximum(scipy.special.stdtr(freedom, -side * error / scale), 1e-100)
                error = -side * scale * scipy.special.stdtrit(freedom, uniform[i] * chance)
                logs += np.log(chance)
                latent[:, :, i - known] = expected + factors[:, i, i] * error
            whitened[:, :, i] = error
            squares += error**2
            if not side:
                logs -= np.log(factors[:, i, i])
            if i == known - 1:
                logs -= (self._sill_wells + known) / 2 * np.log(squares)
        if self._sill_wells:
            logs += self._sill_wells / 2 * np.log(self._sills[:, None])
        return logs, squares, latent

    def _correlations(self, model: Model) -> Floats:
        matrix = 1 - model.nugget - model._between(self._coords, self._coords)
        np.fill_diagonal(matrix, 1.0)
        return matrix

    def _candidate(self, deviates: Floats) -> tuple[Model, Floats]:
        """The model of R and the τₖ that stand so many standard deviations out in the prior."""
        own, of_terms = np.split(deviates, [VARIOGRAM_DEVIATES])
        may_lack = np.full(len(of_terms), self.prior.trend is None)
        may_lack[len(of_terms) - self._has_secondary :] = False
        present = np.clip((scipy.special.ndtr(of_terms) - NO_SLOPE) / (1 - NO_SLOPE), 0, 1 - 1e-9)
        spreads = 1.5 * np.exp(np.where(may_lack, scipy.special.ndtri(present), of_terms))
        if self.prior.trend != 0 and self._coords.shape[1] > 1:
            # A slope along the wells' long axis makes one across it likely, though less well seen.
            spreads[0] = math.hypot(*spreads[:2])
        spreads[self._fixed.any(axis=0)] = 0
        centre = self.prior.centre
        if centre is None:
            return _any(own, self._sizes), spreads
        return _near(centre, None if self.prior.exact else own, self._sizes), spreads


def _any(deviates: Floats, sizes: tuple[float, float]) -> Model:
    """The prior where no model is given. Its ranges are in proportion to the wells' spread."""
    shape, across, down = deviates[5], 0.45 * sizes[0], 0.3 * sizes[1]
    shares: dict = {Spherical: 1.0} if shape < -0.25 else {Exponential: 1.0}
    if shape > 0.67:
        shares = {Gaussian: 0.9, Spherical: 0.1}
    parts = [kind(share, across, vertical_range=down or None) for kind, share in shares.items()]
    return _varied(parts, 0.08, deviates[:5] * (0.9, 0.5, 0.5, 1.0 * bool(down), 1.8), sizes)


def _near(centre: Model, deviates: Floats | None, sizes: tuple[float, float]) -> Model:
    """The prior around a given model, which keeps its shapes and their shares of the sill."""
    parts = centre._continuous or [Spherical(1.0, 0.1 * sizes[0])]
    if deviates is None:
        return _varied(
            parts, min(centre.nugget / centre.sill, 1 - LEAST_NUGGET), np.zeros(5), sizes
        )
    nugget = min(max(centre.nugget / centre.sill, 0.02), 0.9)
    return _varied(parts, nugget, deviates[:5] * (0.6, 0.3, 0.3, 0.6 * bool(sizes[1]), 1.2), sizes)


def _varied(
    parts: list[Structure], nugget: float, steps: Floats, sizes: tuple[float, float]
) -> Model:
    """With a sill of 1. The steps change the logarithms of the range, of the anisotropy along two
    directions, of the vertical range and of the nugget's odds.
    """
    odds = nugget / (1 - nugget) * math.exp(steps[4])
    nugget = max(odds / (1 + odds), LEAST_NUGGET)
    total, varied = sum(part.sill for part in parts), []
    for part in parts:
        major, minor, vertical = (min(size, 100 * max(sizes)) for size in part._ranges)
        # Doubled, an azimuth is the direction of a vector whose length is ln(major / minor).
        doubled = math.radians(2 * part.azimuth)
        stretch = math.log(major / minor) * complex(math.cos(doubled), math.sin(doubled))
        stretch += complex(steps[1], steps[2])
        size, ratio = math.sqrt(major * minor) * math.exp(steps[0]), math.exp(abs(stretch) / 2)
        varied.append(
            part.replace(
                sill=(1 - nugget) * (part.sill / total if total else 1 / len(parts)),
                range=size * ratio,
                minor_range=size / ratio,
                vertical_range=vertical * math.exp(steps[3]),
                azimuth=math.degrees(math.atan2(stretch.imag, stretch.real)) / 2 % 180,
            )
        )
    return nest([Nugget(nugget), *varied])


def _require_information(values: Floats, prior: Prior) -> None:
    fewest = 2 if prior.centre else FEWEST_WELLS
    if len(values) < fewest:
        raise refusal(
            "The model's uncertainty needs {fewest} wells with values inside the limits, and there "
            "are {count}.",
            "Add wells, or take a model as exact.",
            fewest=fewest,
            count=len(values),
        )
    if not np.ptp(values):
        raise refusal(
            "The values do not vary, so they say nothing of the model.", "Take a model as exact."
        )


def _sizes(coords: Floats) -> tuple[float, float]:
    """How far the wells spread in plan, and vertically."""
    down = float(np.ptp(coords[:, 2:])) if coords.shape[1] > 2 else 0.0
    return diagonal(coords[:, :2]) or 100 * down, down


def _used_wells(censored: np.ndarray) -> np.ndarray:
    """Those in the likelihood, with the censored ones last."""
    rows = np.arange(len(censored))
    if len(rows) > MAX_WELLS:
        rows = np.random.default_rng(0).permutation(rows)
        some = rows[censored[rows] == 0][:FEWEST_WELLS]
        rows = np.union1d(some, rows[: MAX_WELLS - len(some)])
    return rows[np.argsort(censored[rows] != 0, kind="stable")]


@cache
def _even_points(count: int, dimensions: int) -> Floats:
    """Points that fill the unit cube evenly: multiples of the square roots of the primes.

    They are our own, and not SciPy's Sobol points, so that a seed gives the same in every version.
    """
    primes = [n for n in range(2, 200) if all(n % k for k in range(2, n))]
    points = (np.arange(count)[:, None] + 0.5) * np.sqrt(primes[:dimensions]) % 1
    return (points.argsort(axis=0).argsort(axis=0) + 0.5) / count


def _log_normal(points: Floats, centre: Floats, spread: Floats) -> Floats:
    return -(((points - centre) / spread) ** 2).sum(axis=1) / 2 - np.log(spread).sum()


def _effective_count(weights: Floats) -> float:
    return float(weights.sum() ** 2 / (weights**2).sum())

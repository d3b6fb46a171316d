"""Fitting a model straight to the samples by restricted maximum likelihood."""

import math

import numpy as np
import scipy

from ..arrays import Floats
from ..notices import InputError, counted, refusal
from ..spatial.geometry import diagonal
from ..spatial.samples import Samples
from .fitting import NO_VARIATION, Fixed, FreeParameters
from .model import Model, Nugget, Term, as_model
from .residuals import Drift, MeanTerms, observe_with_drift
from .structures import Spherical

MAX_SAMPLES = 500


def fit_reml(
    samples: Samples,
    column: str,
    model: Model | None = None,
    *,
    trend: int = 0,
    fixed: Fixed = (),
    drift: Drift = None,
) -> Model:
    """Fit a model straight to the samples, by restricted maximum likelihood.

    This needs no lag classes, so it suits 10 to 20 wells, and it allows for the estimation of
    the mean or trend, which makes a variogram of residuals too low. The values are taken to be
    Gaussian. With w the contrasts of the values that the trend cannot reach and Σ their
    covariance, it minimises ln|Σ| + wᵀΣ⁻¹w. It takes up to 500 samples.

    It warns as `fit_variogram` does, with the closest pair as the first lag and the samples'
    extent as the last.

    Parameters
    ----------
    model
        The structures to fit, and a first guess. By default a nugget and a spherical structure.
        Anisotropy is fitted only along the axes in which the guess is anisotropic.
    trend
        The degree of the polynomial mean.
    fixed
        What to hold, as in `fit_variogram`.
    drift
        A column, a grid, or a list of these, of which the mean is also a linear function.

    Returns
    -------
    Model
        The same structures, with the fitted values.

    References
    ----------
    Patterson and Thompson (1971), Recovery of inter-block information when block sizes are unequal,
    *Biometrika* 58, 545–554.

    Examples
    --------
    For a pure nugget it is the variance that divides by n − 1.

    >>> import geostat_widgets as gw
    >>> line = gw.Samples({"x": [0, 10, 20], "value": [1, 3, 5]}, y=None)
    >>> round(gw.fit_reml(line, "value", gw.Nugget(1)).sill, 2)
    4.0
    """
    data, drifts = observe_with_drift(samples, column, drift)
    if len(data) > MAX_SAMPLES:
        raise refusal(
            "fit_reml takes up to {limit} samples, not {count:,}.",
            "With so many, use fit_variogram.",
            limit=MAX_SAMPLES,
            count=len(data),
        )
    mean = MeanTerms(data.coords, trend, drifts)
    terms = mean.at_samples.shape[1]
    if len(data) < terms + 2:
        raise InputError(f"A variogram cannot be fitted to {counted(len(data), 'sample')}.")
    residuals = mean.residuals(data.values)
    if not residuals.any():
        raise InputError(NO_VARIATION)
    variance, extent = residuals.var(), diagonal(data.coords)
    start = Nugget(0) + Spherical(variance, extent / 2) if model is None else as_model(model)
    resolved = _anisotropic(start, samples.ndim)
    span = (scipy.spatial.distance.pdist(data.coords).min(), extent)
    parameters = FreeParameters(start, fixed, resolved, span)
    if len(data) - terms < parameters.count:
        raise refusal(
            "{parameters} parameters cannot be fitted to {count:# sample}.",
            "Use a simpler model, or hold some with fixed=.",
            parameters=parameters.count,
            count=len(data),
        )
    contrasts = np.linalg.qr(mean.at_samples, mode="complete")[0][:, terms:]
    likelihood = _Likelihood(parameters, data.coords, contrasts, residuals)
    free = int(parameters.free_amplitudes.sum())
    shares = np.full(free, -math.log(max(free, 1)))
    best = np.r_[parameters.start, shares]
    if parameters.count:
        starts = parameters.promising_starts(lambda v: likelihood.deviance(np.r_[v, shares]))
        bounds = [*zip(parameters.low, parameters.high, strict=True), *[(-16, 12)] * free]
        fits = [
            scipy.optimize.minimize(likelihood.deviance, np.r_[v, shares], bounds=bounds)
            for v in starts
        ]
        best = min(fits, key=lambda fit: fit.fun).x
    fitted = parameters.model(best[: len(parameters.shapes)], likelihood.unpack(best)[0])
    spans = dict.fromkeys(["range", *resolved], span)
    parameters.check(fitted, lambda part: spans, samples._distance_unit)
    return fitted


def _anisotropic(model: Model, ndim: int) -> list[str]:
    resolved = []
    if ndim > 1 and any(part.minor_range != part.range for part in model._continuous):
        resolved += ["minor_range", "azimuth"]
    if ndim > 2 and any(part.vertical_range != part.range for part in model._continuous):
        resolved.append("vertical_range")
    return resolved


class _Likelihood:
    """The restricted likelihood of a vector: the shapes, then each free part's log of its share."""

    def __init__(
        self, parameters: FreeParameters, coords: Floats, contrasts: Floats, residuals: Floats
    ) -> None:
        self.parameters, self.coords, self.contrasts = parameters, coords, contrasts
        self.variance = residuals.var()
        self.data = contrasts.T @ residuals / math.sqrt(self.variance)

    def unpack(self, vector: Floats) -> tuple[Floats, Floats]:
        """The amplitudes, and the semivariances between the samples."""
        shapes, shares = np.split(vector, [len(self.parameters.shapes)])
        gammas = np.array([self._gamma(part) for part in self.parameters.shaped(shapes)])
        amplitudes, free = self.parameters.amplitudes.copy(), self.parameters.free_amplitudes
        typical = np.maximum(gammas[free].mean(axis=(1, 2)), 1e-300)
        amplitudes[free] = self.variance * np.exp(shares) / typical
        return amplitudes, np.tensordot(amplitudes, gammas, 1)

    def deviance(self, vector: Floats) -> float:
        # Contrasts sum to zero, so -γ serves as their covariance, with or without a sill.
        covariance = -self.contrasts.T @ self.unpack(vector)[1] @ self.contrasts / self.variance
        try:
            factor = np.linalg.cholesky(covariance + 1e-10 * np.eye(len(covariance)))
        except np.linalg.LinAlgError:
            return 1e12
        whitened = scipy.linalg.solve_triangular(factor, self.data, lower=True)
        return float(2 * np.log(factor.diagonal()).sum() + whitened @ whitened)

    def _gamma(self, part: Term) -> Floats:
        apart = 1 - np.eye(len(self.coords))
        return part._between(self.coords, self.coords) + part.nugget * apart

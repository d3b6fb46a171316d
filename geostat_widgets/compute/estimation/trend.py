"""Trend surfaces: a polynomial of the coordinates, fitted by least squares."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import scipy

from ..arguments import whole
from ..arrays import Floats, Integers, chunks
from ..immutable import immutable
from ..notices import refusal
from ..spatial.observations import measurements
from ..spatial.polynomial import MAX_DEGREE, Polynomial, term_names
from ..spatial.samples import Samples
from ..variogram.model import Nugget
from .base import Method
from .kriging import UniversalKriging
from .problem import KrigingData
from .system import KrigingSystem


@dataclass(frozen=True, eq=False)
class Trend:
    """A fitted trend surface.

    Attributes
    ----------
    coefficients
        By term ("1", "x", "y", "x²" and so on), in the samples' own coordinates.
    residuals
        Observed less fitted, with the samples' index.
    r_squared
        The fraction of the variance that the trend explains.
    """

    coefficients: pd.Series
    residuals: pd.Series
    r_squared: float


@immutable
class TrendSurface(Method):
    """A polynomial of the coordinates, fitted by least squares. It does not honour the data.

    Its variance is that of a new observation, if the residuals are independent.

    Parameters
    ----------
    degree
        From 0 to 3. With 1 it is a plane.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> wells = gw.Samples({"x": [0, 10, 0, 10], "y": [0, 0, 10, 10], "depth": [1, 2, 3, 4]})
    >>> gw.TrendSurface(1).fit(wells, "depth").coefficients.round(3).to_dict()
    {'1': 1.0, 'x': 0.1, 'y': 0.2}
    """

    degree: int = 1

    def __post_init__(self) -> None:
        self._store(degree=whole("degree", self.degree, at_least=0, at_most=MAX_DEGREE))

    def fit(self, samples: Samples, column: str) -> Trend:
        """The surface's equation and residuals."""
        data = self._observe(samples, column)
        fit = _TrendFit(data, self.degree)
        spread = np.sum((data.values - data.values.mean()) ** 2)
        return Trend(
            pd.Series(fit.raw_coefficients(), term_names(fit.terms.powers), name="coefficient"),
            pd.Series(fit.residuals, samples.frame.index[data.rows], name="residual"),
            float(1 - fit.residuals @ fit.residuals / spread) if spread else math.nan,
        )

    def _observe(self, samples: Samples, column: str) -> KrigingData:
        return KrigingData.of(measurements(samples, column))  # coincident samples each count

    def _predict(self, data: KrigingData, targets: Floats) -> tuple[Floats, Floats]:
        fit = _TrendFit(data, self.degree)
        estimate, variance = np.empty((2, len(targets)))
        for rows in chunks(len(targets), len(fit.coefficients)):
            terms = fit.terms(targets[rows])
            estimate[rows] = fit.centre + terms @ fit.coefficients
            variance[rows] = fit.variance * (1 + np.sum((terms @ fit.r_inverse) ** 2, axis=1))
        return estimate, variance

    def _leave_out(self, data: KrigingData, groups: Integers) -> tuple[Floats, Floats]:
        if groups.max() + 1 < len(data):
            estimate, variance = np.empty((2, len(data)))
            for group in range(groups.max() + 1):
                out = groups == group
                estimate[out], variance[out] = self._predict(data.take(~out), data.coords[out])
            return estimate, variance
        fit = _TrendFit(data, self.degree)
        remainder = 1 - np.sum((fit.terms.at_samples @ fit.r_inverse) ** 2, axis=1)
        if remainder.min() < 1e-10:
            raise refusal(
                "With a sample left out, the rest cannot fix a trend of degree {degree}.",
                "Lower the degree or add samples.",
                degree=self.degree,
            )
        squares = np.maximum(fit.residuals @ fit.residuals - fit.residuals**2 / remainder, 0)
        variance = squares / remainder / (fit.freedom - 1 or math.nan)
        return data.values - fit.residuals / remainder, variance

    def _explain(self, samples: Samples, data: KrigingData, target: Floats) -> KrigingSystem:
        """Least squares is universal kriging of data that are all trend and measurement error."""
        noise = _TrendFit(data, self.degree).variance
        noisy = replace(data, noise=np.full(len(data), noise if noise > 0 else 1.0))
        system = UniversalKriging(Nugget(0), self.degree)._explain(samples, noisy, target)
        return replace(system, variance=float(self._predict(data, target[None])[1][0]))


class _TrendFit:
    """The least-squares fit of a polynomial to the data, less their median."""

    def __init__(self, data: KrigingData, degree: int) -> None:
        self.terms = Polynomial(data.coords, degree)
        self.centre = np.median(data.values)
        self.coefficients = self.terms.fit(data.values - self.centre)
        self.residuals = self.terms.residuals(data.values)
        self.r_inverse = np.linalg.inv(np.linalg.qr(self.terms.at_samples, mode="r"))
        self.freedom = len(data) - len(self.coefficients)
        self.variance = self.residuals @ self.residuals / (self.freedom or math.nan)

    def raw_coefficients(self) -> Floats:
        """Multiply out the powers of (x − centre) / scale by the binomial theorem."""
        powers, shift = self.terms.powers[:, None], -self.terms.centre
        lower = self.terms.powers[None]
        factors = (scipy.special.comb(powers, lower) * shift ** np.maximum(powers - lower, 0)).prod(
            axis=2
        )
        raw = self.coefficients / (self.terms.scale**self.terms.powers).prod(axis=1) @ factors
        raw[0] += self.centre
        return raw

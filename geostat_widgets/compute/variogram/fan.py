"""The fan of variograms that the wells allow, as a band at each distance."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..spatial.geometry import principal_axes
from ..spatial.samples import Samples
from .model import Model
from .posterior import Posterior, Prior
from .residuals import Drift, MeanTerms, observe_with_drift

MODELS = 100
SPARE_WELLS = 3  # beyond the terms of the mean
AZIMUTH_STEP = 5
BAND = (0.1, 0.9)


def allowed_models(samples: Samples, column: str, trend: int, drift: Drift) -> list[Model]:
    """Equally likely models of the residuals from a trend and at most one drift.

    There are none if the wells are too few, or leave no residuals.
    """
    data, drifts = observe_with_drift(samples, column, drift)
    mean = MeanTerms(data.coords, trend, drifts)
    if len(data) < mean.at_samples.shape[1] + SPARE_WELLS or not mean.residuals(data.values).any():
        return []
    secondary = None if drift is None else mean.drifts[:, 0]
    posterior = Posterior(data.coords, data.values, Prior(trend=trend, transforms=False), secondary)
    return [hypothesis.model for hypothesis in posterior.spread_evenly(MODELS)]


class Fan:
    """The 10th and 90th percentiles of some models' γ, from zero distance out to `reach`.

    Every direction is worked out at the start, so that turning the axes costs nothing.
    """

    def __init__(self, models: list[Model], reach: float) -> None:
        self.distance = reach * np.linspace(1e-3, 1, 30) ** 1.5
        units = np.array([principal_axes(a)[0, :2] for a in range(0, 180, AZIMUTH_STEP)])
        gammas = np.array(
            [model.gamma(units[:, None] * self.distance[:, None]) for model in models]
        )
        self._by_azimuth = np.quantile(gammas, BAND, axis=0)
        self._pooled = np.quantile(gammas.mean(axis=1), BAND, axis=0)

    def band(self, azimuth: float | None) -> Floats:
        """A row of low values and one of high. Without an azimuth, of γ's mean over directions."""
        if azimuth is None:
            return self._pooled
        return self._by_azimuth[:, round(azimuth / AZIMUTH_STEP) % (180 // AZIMUTH_STEP)]

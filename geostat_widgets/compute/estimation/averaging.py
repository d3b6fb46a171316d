"""Inverse distance, nearest neighbour and moving average: weights from distance alone."""

from dataclasses import KW_ONLY

import numpy as np
import scipy

from ..arguments import number
from ..arrays import Floats, Integers, chunks
from ..immutable import immutable
from ..notices import refusal, warn
from ..spatial.faults import Faults, as_faults, barriers
from ..spatial.samples import Samples
from .base import Method
from .neighbourhood import (
    ALL_HIDDEN,
    Neighbourhoods,
    Search,
    as_search,
    neighbours_of,
    require_global,
)
from .problem import KrigingData
from .system import KrigingSystem, require_explainable, sample_fields


@immutable
class Averaging(Method):
    """A weighted mean of the samples, Σ wᵢ zᵢ / Σ wᵢ. A subclass gives the w in `_scores`."""

    _: KW_ONLY
    search: Search | None = None
    faults: Faults = ()

    def __post_init__(self) -> None:
        self._store(search=as_search(self.search), faults=as_faults(self.faults))

    @property
    def _neighbourhood(self) -> Search | None:
        return self.search

    def _scores(self, distances: Floats, slack: float) -> Floats:
        """Weights before they are scaled to sum to 1. An unused sample is infinitely far."""
        return np.isfinite(distances).astype(float)

    def _predict(
        self, data: KrigingData, targets: Floats, groups: Integers | None = None
    ) -> tuple[Floats, Floats]:
        estimate, faults = np.empty(len(targets)), barriers(self.faults, data)

        def average(rows: slice, distances: Floats, values: Floats) -> None:
            with np.errstate(invalid="ignore"):  # no neighbours give NaN
                scores = self._scores(distances, data.slack)
                # Departures from the leading value leave no rounding where it has all the weight.
                lead = np.take_along_axis(values, scores.argmax(axis=1)[:, None], axis=1)
                departure = np.einsum("ij,ij->i", scores, values - lead) / scores.sum(axis=1)
            estimate[rows] = lead[:, 0] + departure

        def average_nearby(rows: slice, neighbours: Integers) -> None:
            distances = np.linalg.norm(data.coords[neighbours] - targets[rows, None], axis=2)
            average(rows, np.where(neighbours >= 0, distances, np.inf), data.values[neighbours])

        if self._neighbourhood is not None:
            Neighbourhoods(self._neighbourhood, data, faults).apply(average_nearby, targets, groups)
        else:
            require_global(data)
            runs = ((rows, np.True_) for rows in chunks(len(targets), len(data)))
            for rows, seen in faults.sweep(targets, data.coords) if faults else runs:
                distances = scipy.spatial.distance.cdist(targets[rows], data.coords)
                if groups is not None:
                    distances[groups[rows, None] == groups] = np.inf
                if faults:
                    distances[~seen] = np.inf
                average(rows, distances, np.broadcast_to(data.values, distances.shape))
            if faults and (missed := int(np.isnan(estimate).sum())):
                warn(ALL_HIDDEN(missed=missed, total=len(targets)))
        return estimate, np.full(len(targets), np.nan)

    def _leave_out(self, data: KrigingData, groups: Integers) -> tuple[Floats, Floats]:
        return self._predict(data, data.coords, groups)

    def _explain(self, samples: Samples, data: KrigingData, target: Floats) -> KrigingSystem:
        data = neighbours_of(target, self._neighbourhood, data, barriers(self.faults, data))
        require_explainable(data)
        scores = self._scores(np.linalg.norm(data.coords - target, axis=1)[None], data.slack)[0]
        weights = scores / scores.sum()
        return KrigingSystem(
            matrix=scores.sum() * np.eye(len(data)),
            rhs=scores,
            weights=weights,
            multipliers=np.zeros(0),
            estimate=float(weights @ data.values),
            variance=np.nan,
            form="distance",
            terms=[],
            **sample_fields(samples, data, target),
        )


@immutable
class InverseDistance(Averaging):
    """A mean of the samples, with weights in proportion to 1 / distance^power.

    Parameters
    ----------
    power
        The higher it is, the more the nearest sample counts.
    search, faults
        As for `OrdinaryKriging`.

    References
    ----------
    Malvić (2008), *Primjena geostatistike u analizi geoloških podataka*, section 6.5.

    Examples
    --------
    The first well is half as far away, so it has four times the weight.

    >>> import geostat_widgets as gw
    >>> wells = gw.Samples({"x": [0, 30], "y": [0, 0], "porosity": [10, 20]})
    >>> gw.InverseDistance(power=2).explain(wells, "porosity", at=(10, 0)).weights
    array([0.8, 0.2])
    """

    power: float = 2.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store(power=number("power", self.power, above=0))

    def _scores(self, distances: Floats, slack: float) -> Floats:
        # Relative to the nearest sample, so that no power overflows.
        nearest = distances.min(axis=1, keepdims=True)
        on_sample = nearest <= slack
        ratios = nearest / np.where(on_sample, 1.0, distances)
        return np.where(on_sample, distances == nearest, ratios**self.power)


class NearestNeighbour(Averaging):
    """The value of the nearest sample.

    Parameters
    ----------
    search, faults
        As for `OrdinaryKriging`. A search can limit the distance, or stretch it to an ellipsoid.
    """

    @property
    def _neighbourhood(self) -> Search:
        return self.search.replace(max_points=1, min_points=1) if self.search else Search(1)


class MovingAverage(Averaging):
    """The plain mean of the samples in a window.

    Parameters
    ----------
    search
        The window, such as ``Search(radius=800)``. It must be given.
    faults
        As for `OrdinaryKriging`.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.search is None:
            raise refusal("A moving average needs a window: give search=Search(radius=...).")

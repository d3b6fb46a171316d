"""Experimental variograms: continuity by distance, or as a surface in every direction."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import display
from ..arguments import is_series, number, whole
from ..arrays import Floats, xr
from ..notices import InputError, refusal, warn
from ..spatial.geometry import diagonal, round_up, rounding_slack
from ..spatial.grid import Grid
from ..spatial.samples import Samples
from . import resampling
from .measures import (
    LagClasses,
    SurfaceCells,
    Variable,
    Wedge,
    averages,
    column_name,
    paired_variable,
    statistic,
    wedge,
)
from .pairs import PairFinder
from .residuals import Drift

MAX_LAGS = 1000

MAX_SURFACE_CELLS = 50_000


class ExperimentalVariogram:
    """The result of `experimental_variogram`.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each class: ``pairs``, their mean ``distance``, and ``gamma`` (named
        ``covariance`` or ``correlation`` for those measures). An empty class has 0 pairs and NaN.
    edges : numpy.ndarray
        Class k holds the distances in (edges[k], edges[k + 1]].
    variance : float
        Of the values that were paired; their covariance for a cross-variogram.
    measure, azimuth, dip, downhole
        As they were given.
    """

    def __init__(
        self,
        variable: Variable,
        classes: LagClasses,
        azimuth: float | None,
        dip: float | None,
        downhole: bool,
    ) -> None:
        self._variable = variable
        self._finder = PairFinder(variable, classes, downhole)
        self.edges, self.measure = classes.edges, variable.measure
        self.azimuth, self.dip, self.downhole = azimuth, dip, downhole
        self.variance = float(np.cov(variable.values, variable.other)[0, 1])
        totals = self._finder.totals()
        mean = averages(totals)
        self.table = pd.DataFrame(
            {
                "pairs": mean.pairs.astype(int),
                "distance": mean.distance,
                column_name(self.measure): statistic(self.measure, totals),
            }
        )

    def __repr__(self) -> str:
        return f"<ExperimentalVariogram: {self.measure}>\n{self.table}"

    def _repr_html_(self) -> str:
        points = self.table.iloc[:, 1:]
        plot = display.sketch(tuple(points.columns), dots=points.to_numpy(), from_zero=True)
        return display.card(f"Experimental {self.measure}", plot, display.table(self.table))

    def cloud(self) -> pd.DataFrame:
        """Every pair in the classes.

        The columns are ``first`` and ``second`` (positions in the samples), ``lag`` (the row of
        `table`), ``distance`` and ``gamma``, which is half the squared difference.
        """
        pairs, variable = self._finder.listed(), self._variable
        first, second = np.sort([pairs.first, pairs.second], axis=0)
        steps = [values[first] - values[second] for values in (variable.values, variable.other)]
        columns = {
            "first": variable.rows[first],
            "second": variable.rows[second],
            "lag": pairs.lag,
            "distance": pairs.terms[:, 1],
            "gamma": steps[0] * steps[1] / 2,
        }
        return pd.DataFrame(columns).sort_values(["distance", "first"], ignore_index=True)

    def pairs(self, lag: int) -> pd.DataFrame:
        """The rows of `cloud` that lie behind one row of `table`."""
        whole("lag", lag, at_least=0, at_most=len(self.table) - 1)
        cloud = self.cloud()
        return cloud[cloud["lag"] == lag].reset_index(drop=True)

    def first_sill_crossing(self, sill: float | None = None) -> float:
        """The distance at which the points, joined up from the origin, first reach the sill.

        The sill is the variance of the data unless given. NaN, with a warning, if they never do.
        """
        self._require_semivariance("A sill crossing")
        level = self.variance if sill is None else number("sill", sill, above=0)
        points = self.table.dropna()
        distance, gamma = (np.r_[0.0, points[name]] for name in ("distance", "gamma"))
        if not level or not (gamma >= level).any():
            warn("The variogram never reaches the sill.", "Try longer lags, or remove a trend.")
            return math.nan
        k = int(np.argmax(gamma >= level))
        return float(np.interp(level, gamma[k - 1 : k + 1], distance[k - 1 : k + 1]))

    def jackknife(self) -> resampling.Jackknife:
        """Recompute the variogram without each well in turn. A removed trend is not refitted."""
        return resampling.jackknife(self._finder, self.table)

    def bootstrap(
        self, n: int = 1000, *, seed: int = 0, confidence: float = 0.9
    ) -> resampling.Bootstrap:
        """Recompute the variogram on `n` sets of wells drawn with replacement.

        The interval of each class holds the share `confidence` of these.
        """
        return resampling.bootstrap(self._finder, self.table, n, seed, confidence)

    def _require_semivariance(self, purpose: str) -> None:
        if self.measure not in ("semivariogram", "cressie") or self._variable.cross:
            raise refusal(
                "{purpose} needs the semivariance of one variable: use the measure "
                "'semivariogram' or 'cressie', without secondary.",
                purpose=purpose,
            )


def experimental_variogram(
    data: Samples | xr.DataArray,
    column: str | None = None,
    *,
    lag: float | None = None,
    n_lags: int | None = None,
    edges: ArrayLike | None = None,
    azimuth: float | None = None,
    tolerance: float = 22.5,
    bandwidth: float = math.inf,
    dip: float | None = None,
    dip_tolerance: float | None = None,
    vertical_bandwidth: float = math.inf,
    downhole: bool = False,
    measure: str = "semivariogram",
    threshold: float | None = None,
    category: Any = None,
    secondary: str | xr.DataArray | None = None,
    trend: int = 0,
    drift: Drift = None,
) -> ExperimentalVariogram:
    """Measure how values differ with the distance between them.

    In a class of distance with N pairs, the semivariance is γ(h) = Σ (zᵢ − zⱼ)² / 2N.

    Parameters
    ----------
    data, column
        Samples and one of their columns, or a grid.
    lag, n_lags
        The width and number of the classes (0, lag], (lag, 2 lag] and so on. By default ten
        classes reach half way across the data.
    edges
        The limits of the classes, in place of `lag` and `n_lags`.
    azimuth, tolerance, bandwidth
        Keep the pairs that, in plan, lie within `tolerance` degrees of this direction and within
        `bandwidth` of its line. Without an azimuth, every direction counts.
    dip, dip_tolerance, vertical_bandwidth
        The same in section, for 3D data. `dip_tolerance` is `tolerance` unless given.
    downhole
        Pair samples only within a well.
    measure
        "semivariogram", "covariance", "correlogram", "madogram", "relative",
        "pairwise_relative" or "cressie".
    threshold, category
        Work on the indicator of value ≤ threshold, or of value = category.
    secondary
        A second column or grid, for a cross-variogram.
    trend
        Work on the residuals from a polynomial of this degree.
    drift
        Work on the residuals from a + b · drift, fitted by least squares together with any
        `trend`. It is a column, a grid, or a list of these, as in `ExternalDriftKriging`.

    Returns
    -------
    ExperimentalVariogram
        Its ``table`` has a row for each class.

    References
    ----------
    Malvić (2008), *Primjena geostatistike u analizi geoloških podataka*, section 3.1.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> line = gw.Samples({"x": [0, 10, 20], "value": [1, 3, 7]}, y=None)
    >>> gw.experimental_variogram(line, "value", lag=10, n_lags=2).table
       pairs  distance  gamma
    0      2      10.0    5.0
    1      1      20.0   18.0
    """
    variable = paired_variable(
        data,
        column,
        measure=measure,
        threshold=threshold,
        category=category,
        secondary=secondary,
        trend=trend,
        drift=drift,
    )
    ndim = variable.coords.shape[1]
    if downhole and variable.samples.well is None:
        raise refusal("A down-hole variogram needs well names: give Samples its well= column.")
    if azimuth is not None and ndim < 2:
        raise InputError("azimuth needs 2D or 3D data.")
    if dip is not None and ndim < 3:
        raise refusal("dip needs 3D data: give Samples its z= column.")
    if dip is not None and number("dip", dip, at_least=-90, at_most=90) % 90 and azimuth is None:
        raise InputError("A dip other than 0 or 90 needs an azimuth to dip toward.")
    plan = _wedge("azimuth", azimuth, tolerance, bandwidth)
    section = _wedge(
        "dip", dip, tolerance if dip_tolerance is None else dip_tolerance, vertical_bandwidth
    )
    if edges is None:
        edges = _equal_classes(variable, lag, 10 if n_lags is None else n_lags, downhole)
    elif lag is not None or n_lags is not None:
        raise InputError("Give edges, or lag and n_lags, and not both.")
    if variable.grid is None and (repeats := pd.DataFrame(variable.coords).duplicated().sum()):
        warn(
            "{count:# sample} at the same place as another: pairs at distance zero belong to no "
            "lag class.",
            count=int(repeats),
        )
    classes = LagClasses(_checked_edges(edges), plan, section, rounding_slack(variable.coords))
    return ExperimentalVariogram(variable, classes, azimuth, dip, downhole)


def _wedge(name: str, angle: float | None, tolerance: float, bandwidth: float) -> Wedge:
    tolerance = number("tolerance", tolerance, at_least=0, at_most=90)
    bandwidth = number("bandwidth", bandwidth, at_least=0, infinite=True)
    if angle is not None:
        return wedge(number(name, angle), tolerance, bandwidth)
    if math.isfinite(bandwidth):
        raise InputError(f"A bandwidth is measured from a direction: give {name} too.")
    return wedge()


def _equal_classes(variable: Variable, lag: float | None, n_lags: int, downhole: bool) -> Floats:
    count = whole("n_lags", n_lags, at_most=MAX_LAGS)
    if lag is None:
        extent = diagonal(variable.coords)
        if downhole:
            wells = pd.DataFrame(variable.coords).groupby(variable.wells()[0])
            extent = np.linalg.norm(wells.max() - wells.min(), axis=1).max()
        if not extent:
            where = "No well has samples at two places" if downhole else "All samples coincide"
            raise InputError(f"{where}, so there are no distances for a variogram.")
        lag = round_up(extent / 2 / count)
    return number("lag", lag, above=0) * np.arange(count + 1.0)


def _checked_edges(edges: Any) -> Floats:
    if not is_series(edges) or not 2 <= len(edges) <= MAX_LAGS + 1:
        raise InputError(f"edges must be a list of 2 to {MAX_LAGS + 1} distances.")
    checked = np.array([number("Each edge", edge, at_least=0) for edge in edges])
    if (np.diff(checked) <= 0).any():
        raise InputError("edges must increase.")
    return checked


def variogram_surface(
    data: Samples | xr.DataArray,
    column: str | None = None,
    *,
    lag: float | Sequence[float] | None = None,
    n_lags: int | Sequence[int] = 6,
    measure: str = "semivariogram",
    threshold: float | None = None,
    category: Any = None,
    secondary: str | xr.DataArray | None = None,
    trend: int = 0,
    drift: Drift = None,
) -> xr.Dataset:
    """The variogram in cells of the separation (dx, dy), or (dx, dy, dz) in 3D.

    Parameters
    ----------
    data, column
        Samples and one of their columns, or a grid.
    lag, n_lags
        The size of a cell and the number on each side of the centre: one value, or one for each
        axis. By default the surface reaches half way across the data.
    measure, threshold, category, secondary, trend, drift
        As for `experimental_variogram`.

    Returns
    -------
    xarray.Dataset
        ``gamma`` and ``pairs``, symmetric about the centre, with NaN where there are no pairs.
    """
    variable = paired_variable(
        data,
        column,
        measure=measure,
        threshold=threshold,
        category=category,
        secondary=secondary,
        trend=trend,
        drift=drift,
    )
    ndim = variable.coords.shape[1]
    half = np.array(
        [whole("n_lags", n, at_least=0) for n in _for_each_axis("n_lags", n_lags, ndim)]
    )
    if np.prod(2.0 * half + 1) > MAX_SURFACE_CELLS:
        raise refusal(
            "A surface may have {limit:,} cells.", "Lower n_lags.", limit=MAX_SURFACE_CELLS
        )
    if lag is None:
        extent = np.ptp(variable.coords, axis=0)
        extent[:2] = extent[:2].max()
        lag = [round_up(size / 2 / max(n, 1) or 1.0) for size, n in zip(extent, half, strict=True)]
    spacing = np.array([number("lag", v, above=0) for v in _for_each_axis("lag", lag, ndim)])
    cells = SurfaceCells(
        np.pad(spacing, (0, 3 - ndim), constant_values=1),
        np.pad(half, (0, 3 - ndim)),
        rounding_slack(variable.coords),
    )
    one_way = PairFinder(variable, cells).totals()
    totals = one_way + one_way[::-1]
    totals[cells.size // 2] /= 2  # the centre is its own mirror image
    fields = {column_name(variable.measure): statistic(variable.measure, totals)}
    grid = Grid(tuple(-half * spacing), tuple(spacing), tuple(2 * half + 1))
    return grid._dataset(**fields, pairs=totals[:, 0].astype(int))


def _for_each_axis(name: str, value: Any, ndim: int) -> list[Any]:
    values = list(value) if is_series(value) else [value] * ndim
    if len(values) != ndim:
        raise InputError(f"{name} needs one value, or one for each of the {ndim} axes.")
    return values

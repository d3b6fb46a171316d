"""The variogram surface: continuity in every direction at once."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arguments import is_series, number, whole
from ..notices import InputError, refusal
from ..spatial.geometry import round_up, rounding_slack
from ..spatial.grid import Grid
from ..spatial.samples import Samples
from .lags import SurfaceCells
from .measures import column_name, paired_variable, statistic
from .pairs import PairFinder

if TYPE_CHECKING:
    import xarray as xr

MAX_SURFACE_CELLS = 50_000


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
) -> xr.Dataset:
    """The variogram in cells of the separation (dx, dy), or (dx, dy, dz) in 3D.

    Parameters
    ----------
    data, column
        Samples and one of their columns, or a grid.
    lag, n_lags
        The size of a cell and the number on each side of the centre: one value, or one for each
        axis. By default the surface reaches half way across the data.
    measure, threshold, category, secondary, trend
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

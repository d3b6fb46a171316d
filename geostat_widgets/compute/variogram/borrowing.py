"""A variogram model for a few wells, borrowed from a dense attribute."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from ..notices import InputError
from ..spatial.grid import Grid, is_gridded, unpack
from ..spatial.samples import Samples, as_samples
from .experimental import ExperimentalVariogram, experimental_variogram
from .fitting import NO_VARIATION, fit_variogram
from .model import Model, as_model, nest

if TYPE_CHECKING:
    import xarray as xr

# Steps in cells along x, y and z. Pairs lie exactly along these, so no tolerance blurs the axes.
LEVEL_STEPS = [(1, 0), (2, 1), (1, 1), (1, 2), (0, 1), (-1, 2), (-1, 1), (-2, 1)]
STEPS = [*((i, j, 0) for i, j in LEVEL_STEPS), (0, 0, 1)]
MAX_CLASSES = 25


def borrow_variogram(
    attribute: xr.DataArray, samples: Samples, column: str, model: Model | None = None
) -> Model:
    """Take a variogram's shape from a dense attribute, and its sill from a few wells.

    The model is fitted to the grid in eight horizontal directions, and in 3D the vertical, half
    way across it.

    Parameters
    ----------
    attribute
        A grid that is correlated with the column.
    model
        The structures to fit, and a first guess. By default a nugget and a spherical structure.

    Returns
    -------
    Model
        With the grid's ranges and anisotropy, and the column's variance as its sill.

    References
    ----------
    Malvić (2008), *Primjena geostatistike u analizi geoloških podataka*, section 8.2.
    """
    if not is_gridded(attribute):
        raise InputError("The attribute must be a grid, as from read_grid.")
    if model is not None:
        as_model(model)._require_sill("Rescaling to the wells' variance")
    values = as_samples(samples)._measured(column)[1]
    if not np.ptp(values):
        raise InputError(NO_VARIATION)
    grid = unpack(attribute)[0]
    directions = [v for step in STEPS if (v := _along(attribute, grid, step)) is not None]
    if not directions:
        raise InputError("The grid is too small for a variogram: it needs 3 cells along an axis.")
    fitted = fit_variogram(directions, model, weighting="cressie")
    factor = values.var(ddof=1) / fitted.sill
    return nest(part._with_amplitude(part.sill * factor) for part in fitted.structures)


def _along(
    attribute: xr.DataArray, grid: Grid, step: tuple[int, int, int]
) -> ExperimentalVariogram | None:
    missing = 3 - grid.ndim
    counts, spacing = (*grid.counts, *[1] * missing), (*grid.spacing, *[1.0] * missing)
    reach = min((count - 1) // (2 * abs(k)) for count, k in zip(counts, step, strict=True) if k)
    if not reach:
        return None
    east, north, down = np.multiply(step, spacing)
    # Single steps near the origin, where the nugget is settled, and wider classes further out.
    multiples = np.unique(np.round(np.geomspace(1, reach, MAX_CLASSES)))
    return experimental_variogram(
        attribute,
        edges=(np.r_[0, multiples] + 0.5) * math.hypot(east, north, down),
        azimuth=None if down or grid.ndim == 1 else math.degrees(math.atan2(east, north)),
        dip=None if grid.ndim < 3 else 90 if down else 0,
        tolerance=0,
    )

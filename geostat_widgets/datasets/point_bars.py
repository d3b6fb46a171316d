"""Synthetic analogues of Geiger's two point bars at Algyő."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..compute.arguments import one_of, whole
from ..compute.arrays import Floats, xr
from ..compute.simulation.spectral import SpectralGaussian
from ..compute.spatial.grid import Grid
from ..compute.spatial.samples import Samples
from ..compute.variogram.model import Model, Nugget
from ..compute.variogram.structures import Gaussian, Spherical

# The nugget, then each structure's shape, sill, range, direction and ratio, as printed.
_PUBLISHED: dict[str, Any] = {
    "level": (
        0.1,
        (Spherical, 0.38, 246, 35, 0.28),
        (Gaussian, 1, 3854, 56, 2),
        (Gaussian, 0.17, 4100, 2, 1.2),
    ),
    "porosity": (
        0.06,
        (Spherical, 0.29, 657.91, 73, 0.14),
        (Spherical, 0.85, 1400, 0, 5.7),
        (Gaussian, 0.37, 1357.91, 124, 8.3),
    ),
}
_GRID = Grid(origin=(40, 40), spacing=(80, 80), counts=(50, 40))
_SPARSE = (8, 6)  # wells east and north, one in each block of about 500 m
_CLUSTERS, _IN_CLUSTER = 5, 12


class PointBar(NamedTuple):
    """The result of `point_bar`.

    Attributes
    ----------
    wells
        108 of them, with the truth's values.
    truth, grid
        The map of the variable, and its cells.
    model
        Geiger's variogram, of the Gaussian field behind the truth.
    """

    wells: Samples
    truth: xr.DataArray
    grid: Grid
    model: Model


def point_bar(variable: str = "porosity", seed: int = 0) -> PointBar:
    """A synthetic analogue of one of Geiger's two point bars, with clustered wells.

    The truth is a skewed transform of a Gaussian field with the published model, so it has that
    model's grain but no curved channels. Its values are invented, and so are the wells: 48 about
    500 m apart, and five clusters of 12 round the highest of those.

    The paper gives no convention. Here a direction is anticlockwise from east, the range lies along
    it, the ratio is the range across it over that range, and a Gaussian range is the practical one.

    Parameters
    ----------
    variable
        "level", for groundwater in the recent bar, or "porosity", for the Pannonian one.

    Returns
    -------
    PointBar
        ``wells``, ``truth``, ``grid`` and ``model``.

    References
    ----------
    Geiger, *Sequential Gaussian simulation in the modelling of small-scale heterogeneity of point
    bars* (in Hungarian).
    """
    nugget, *structures = _PUBLISHED[one_of("variable", variable, _PUBLISHED)]
    model = sum((_structure(*each) for each in structures), Nugget(nugget))
    random = np.random.default_rng(whole("seed", seed, at_least=0))
    # A late realisation, so that simulating with the same seed does not give the truth back.
    start = 10**6 + list(_PUBLISHED).index(variable)
    field = SpectralGaussian(model).unconditional(_GRID, seed=seed, start=start)
    field = field.isel(realisation=0, drop=True).astype(float)
    scores: Any = (field - field.mean()) / field.std()
    if variable == "level":
        truth, unit = (78 * np.exp(0.12 * scores)).round(1), "cm"
    else:
        truth, unit = (31 / (1 + np.exp(-0.8 - 0.75 * scores))).round(2), "%"
    truth = truth.drop_attrs(deep=False).rename(variable).assign_attrs(units=unit)
    rows, columns = np.divmod(_well_cells(random, truth.values.ravel()), _GRID.counts[0])
    table = {
        "well": [f"A{k + 1}" for k in range(len(rows))],
        "x": _GRID.axes[0][columns],
        "y": _GRID.axes[1][rows],
        variable: truth.values[rows, columns],
    }
    wells = Samples(table, well="well", units={"x": "m", "y": "m", variable: unit})
    return PointBar(wells, truth, _GRID, model)


def _structure(shape: Any, sill: float, along: float, direction: float, ratio: float) -> Model:
    across = round(along * ratio, 1)
    azimuth = (90 - direction if ratio <= 1 else -direction) % 180
    return shape(sill, max(along, across), minor_range=min(along, across), azimuth=azimuth)


def _well_cells(random: np.random.Generator, values: Floats) -> list[int]:
    blocks = np.indices(_SPARSE).reshape(2, -1).T
    places = (blocks + random.uniform(0.15, 0.85, blocks.shape)) / _SPARSE * _GRID.counts
    cells = [int(row) * _GRID.counts[0] + int(column) for column, row in places]
    centres = _GRID._centres()
    for best in sorted(cells, key=lambda cell: -values[cell])[:_CLUSTERS]:
        near = np.flatnonzero(np.hypot(*(centres - centres[best]).T) < 350)
        cells += random.choice(np.setdiff1d(near, cells), _IN_CLUSTER, replace=False).tolist()
    return cells

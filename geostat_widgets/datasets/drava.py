"""Synthetic analogues of the gas-condensate fields of the western Drava depression."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..compute.arguments import one_of, whole
from ..compute.arrays import Floats, Integers, xr
from ..compute.spatial.geometry import principal_axes
from ..compute.spatial.grid import Grid
from ..compute.spatial.samples import Samples
from ..compute.variogram.model import Model
from ..compute.variogram.structures import Spherical
from .synthetic import porosity_wells

MAX_WELLS = 200
_AZIMUTH, _MEAN, _SILL = 120, 8.0, 3.8
_HALF_AXES = np.array([3760.0, 1600.0])  # an ellipse of 18.9 km²
_CENTRE = np.array([3600.0, 2600.0])
_GRID = Grid(origin=(50, 50), spacing=(100, 100), counts=(72, 52))
# Wells, and the major and minor range, in Malvić (2008), sections 4.1 to 4.4.
LITHOFACIES = {
    "I": (27, 1575, 900),
    "II": (27, 1125, 675),
    "III": (14, 2000, 1200),
    "IV": (13, 2000, 1200),
}


class DravaField(NamedTuple):
    """The result of `stari_gradac` and of `drava_field`.

    Attributes
    ----------
    wells
        With the truth's ``porosity``, in per cent.
    truth
        The map of porosity. It fills a rectangle round the outline.
    outline
        One polygon in a list, as for `blank`.
    model
        The variogram that the truth was drawn from.
    """

    wells: Samples
    truth: xr.DataArray
    outline: list[Floats]
    model: Model


def stari_gradac(seed: int = 0, n_wells: int = 15) -> DravaField:
    """A synthetic analogue of the Stari Gradac field.

    Its 15 wells, its 18.9 km², its ranges of 3500 m along 120° and 1200 m across, and its sill
    of 3.8 %² are those of the Badenian clastics of Stari Gradac in Malvić (2008), section 7.1, and
    in Malvić and Bastaić. Its shape and its mean of 8 % are invented.

    Parameters
    ----------
    n_wells
        From 3 to 200. Asking for more keeps the earlier ones.

    Returns
    -------
    DravaField
        ``wells``, ``truth``, ``outline`` and ``model``.
    """
    return _field(Spherical(_SILL, 3500, minor_range=1200, azimuth=_AZIMUTH), seed, n_wells)


def drava_field(lithofacies: str = "III", seed: int = 0, n_wells: int | None = None) -> DravaField:
    """A synthetic field like `stari_gradac`, with the ranges of one Drava lithofacies.

    Parameters
    ----------
    lithofacies
        "I" to "IV", the examples in Malvić (2008), sections 4.1 to 4.4.
    n_wells
        From 3 to 200. By default, as many as in that example.

    Returns
    -------
    DravaField
        Its outline, mean and sill are as in `stari_gradac`.
    """
    count, major, minor = LITHOFACIES[one_of("lithofacies", lithofacies, LITHOFACIES)]
    model = Spherical(_SILL, major, minor_range=minor, azimuth=_AZIMUTH)
    return _field(model, seed, count if n_wells is None else n_wells)


def _field(model: Model, seed: int, n_wells: int) -> DravaField:
    seed = whole("seed", seed, at_least=0)
    count = whole("n_wells", n_wells, at_least=3, at_most=MAX_WELLS)
    truth = _truth(model, seed).copy()
    samples = porosity_wells(truth, _well_cells(np.random.default_rng(seed), count))
    turn = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    outline = _on_map(np.c_[np.cos(turn), np.sin(turn)]).round()
    return DravaField(samples, truth, [outline], model)


@lru_cache(maxsize=128)
def _truth(model: Model, seed: int) -> xr.DataArray:
    from ..compute.simulation.spectral import SpectralGaussian

    simulator = SpectralGaussian(model, normal_scores=False, mean=_MEAN)
    values = simulator.unconditional(_GRID, seed=seed).values[0].astype(float)
    x, y = _GRID.axes
    porosity = values.clip(min=0).round(2)
    return xr.DataArray(porosity, {"y": y, "x": x}, name="porosity", attrs={"units": "%"})


def _on_map(in_unit_disc: Floats) -> Floats:
    return _CENTRE + in_unit_disc * _HALF_AXES @ principal_axes(_AZIMUTH)[:2, :2]


def _well_cells(random: np.random.Generator, count: int) -> Integers:
    """The column and row of each well. Each keeps its distance, which shrinks as they multiply."""
    tries = random.uniform(-1, 1, (10 * MAX_WELLS, 2))
    candidates = _on_map(0.95 * tries[np.hypot(*tries.T) < 1]) // _GRID.spacing
    nearest, cells = np.full(len(candidates), np.inf), []
    for k in range(1, count + 1):
        cells.append(candidates[np.argmax(nearest > 16 / k**0.5)])
        nearest = np.minimum(nearest, np.hypot(*(candidates - cells[-1]).T))
    return np.array(cells, dtype=int)

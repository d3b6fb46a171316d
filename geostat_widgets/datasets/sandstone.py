"""An invented sandstone reservoir, for the first lessons."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..compute.arguments import whole
from ..compute.arrays import xr
from ..compute.spatial.grid import Grid
from ..compute.spatial.samples import Samples
from ..compute.variogram.model import Model
from ..compute.variogram.structures import Spherical
from .synthetic import porosity_wells

MAX_WELLS, MEAN = 400, 18
_GRID = Grid(origin=(50, 50), spacing=(100, 100), counts=(50, 40))
_MODEL = Spherical(9, 3000)


class SandstoneField(NamedTuple):
    """The result of `sandstone_field`.

    Attributes
    ----------
    wells
        With the truth's ``porosity``, in per cent.
    truth
        The map of porosity.
    model
        The variogram that the truth was drawn from.
    """

    wells: Samples
    truth: xr.DataArray
    model: Model


def sandstone_field(seed: int = 0, n_wells: int = 14, model: Model = _MODEL) -> SandstoneField:
    """A synthetic sandstone, 5 km by 4 km, whose porosity is Gaussian with a mean of 18 %.

    Parameters
    ----------
    n_wells
        From 3 to 400. They are placed without a look at the truth, and asking for more keeps the
        earlier ones.
    model
        The variogram to draw the truth from.

    Returns
    -------
    SandstoneField
        ``wells``, ``truth`` and ``model``. Porosity is rounded to 0.1 %.
    """
    from ..compute.simulation.spectral import SpectralGaussian

    seed = whole("seed", seed, at_least=0)
    count = whole("n_wells", n_wells, at_least=3, at_most=MAX_WELLS)
    simulator = SpectralGaussian(model, normal_scores=False, mean=MEAN)
    drawn = simulator.unconditional(_GRID, seed=seed).isel(realisation=0, drop=True)
    truth = drawn.astype(float).round(1).rename("porosity")
    truth.attrs = {"units": "%"}
    samples = porosity_wells(truth, _well_cells(np.random.default_rng([seed, 1]), count))
    return SandstoneField(samples, truth, model)


def _well_cells(random: np.random.Generator, count: int) -> np.ndarray:
    """Columns and rows. The first 20 wells keep well apart, and later ones fall anywhere."""
    free = random.permutation(np.mgrid[2:46, 2:38].reshape(2, -1).T)
    nearest, cells = np.full(len(free), np.inf), []
    for k in range(count):
        cells.append(free[np.argmax(nearest > (5.5 if k < 20 else 0))])
        nearest = np.minimum(nearest, np.hypot(*(free - cells[-1]).T))
    return np.array(cells)

"""A synthetic analogue of the Triassic quartzites of the Molve field."""

import numpy as np

from ..compute.arguments import whole
from ..compute.arrays import xr
from ..compute.spatial.grid import Grid
from ..compute.variogram.structures import Spherical
from .synthetic import SeismicField, porosity_wells, scattered_wells, standardised

_GRID = Grid(origin=(125, 100), spacing=(250, 200), counts=(50, 50))
_MODEL = Spherical(1, 4000, minor_range=2900, azimuth=120)
_CORRELATION = 0.51


def molve(seed: int = 0, n_wells: int = 14) -> SeismicField:
    """A synthetic analogue of the Molve field, with one seismic attribute.

    Its 14 wells, its 50 by 50 nodes, its ranges of 4000 m along 120° and 2900 m across, the
    correlation of 0.51 with reflection strength, and the mean and spread of porosity follow Malvić
    (2008), section 8.2. Its size and the attribute's units are invented. Both variables are made
    with the same variogram. The correlation holds over the whole field, and at the wells it varies
    with the seed.

    Parameters
    ----------
    n_wells
        From 3 to 200.

    Returns
    -------
    SeismicField
        ``wells``, ``attributes`` and ``truth``.
    """
    from ..compute.simulation.spectral import SpectralGaussian

    seed = whole("seed", seed, at_least=0)
    count = whole("n_wells", n_wells, at_least=3, at_most=200)
    # Late realisations, so that simulating with the same seed does not give the truth back.
    fields = SpectralGaussian(_MODEL).unconditional(_GRID, n=2, seed=seed, start=10**6)
    signal, noise = map(standardised, fields.values.astype(float))
    noise = standardised(noise - signal * (noise * signal).mean())
    mixed = _CORRELATION * signal + (1 - _CORRELATION**2) ** 0.5 * noise
    x, y = _GRID.axes
    porosity = (3.7 + 1.2 * signal).clip(min=0).round(2)
    truth = xr.DataArray(porosity, {"y": y, "x": x}, name="porosity", attrs={"units": "%"})
    strength = xr.DataArray((3000 + 600 * mixed).round(), {"y": y, "x": x})
    places = 25 + 22 * scattered_wells(np.random.default_rng(seed), count, 0.9 / count**0.5)
    samples = porosity_wells(truth, places.astype(int), "M-")
    return SeismicField(samples, xr.Dataset({"reflection strength": strength}), truth)

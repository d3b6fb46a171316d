"""Synthetic analogues of the two reservoirs whose volumes Malvić (2008) simulates."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..compute.arguments import one_of, whole
from ..compute.arrays import Floats, xr
from ..compute.simulation.spectral import SpectralGaussian
from ..compute.spatial.grid import Grid, unpack
from ..compute.spatial.samples import Samples
from ..compute.variogram.model import Model
from ..compute.variogram.structures import Spherical
from .drava import stari_gradac
from .synthetic import scattered_wells

# Published: wells (within 13 to 16) and major range. Invented: median porosity and thickness.
_STARI_GRADAC = {
    "clastics": (15, 3500, 7.0, 40),
    "dolomites": (13, 3500, 4.0, 30),
    "quartzites": (16, 2000, 3.5, 70),
    "metavolcanites": (14, 2000, 2.5, 60),
}
# Published: the ranges and the cut-off. Invented: median porosity, its spread, top and thickness.
_GALOVAC = {
    "sandstone": (650, 27, 10.0, 8.5, 0.35, 1000, 24),
    "breccia": (449, 5, 1.0, 5.0, 0.6, 1024, 6),
    "basement": (468, 9, 0.5, 0.9, 0.7, 1030, 30),
}
_CONTACT, _LAYER, _WELLS = 1060.0, 2.0, 9


class Lithofacies(NamedTuple):
    """The result of `stari_gradac_lithofacies`.

    Attributes
    ----------
    wells
        With the truth's ``porosity``, in per cent.
    truth, grid
        The map of porosity, and its cells.
    model
        The variogram of the normal scores.
    outline
        One polygon in a list, as for `blank`.
    thickness
        Of net rock, in metres.
    """

    wells: Samples
    truth: xr.DataArray
    grid: Grid
    model: Model
    outline: list[Floats]
    thickness: float


class Zone(NamedTuple):
    """The result of `galovac_pavljani`. The zone is flattened on its top: z is the depth below it.

    Attributes
    ----------
    wells
        With the truth's ``porosity`` in every layer, in per cent.
    truth, grid
        Porosity in 3D, and its cells.
    model
        The variogram of the normal scores.
    height
        Of the zone's top above the contact, so it is the contact for `volumes` in this z.
    cutoff
        The least porosity of net rock, in per cent.
    """

    wells: Samples
    truth: xr.DataArray
    grid: Grid
    model: Model
    height: xr.DataArray
    cutoff: float


def stari_gradac_lithofacies(name: str = "clastics", seed: int = 0) -> Lithofacies:
    """One synthetic lithofacies of Stari Gradac, with what a volume needs.

    The 13 to 16 wells and the ranges follow Malvić (2008), section 9.1. The outline and the wells'
    places are those of `stari_gradac`. The lognormal porosities and the net thickness are invented,
    and each lithofacies is independent of the others.

    Parameters
    ----------
    name
        "clastics", "dolomites", "quartzites" or "metavolcanites".

    Returns
    -------
    Lithofacies
        ``wells``, ``truth``, ``grid``, ``model``, ``outline`` and ``thickness``.
    """
    count, major, median, thickness = _STARI_GRADAC[one_of("name", name, _STARI_GRADAC)]
    field = stari_gradac(seed, count)
    grid, model = unpack(field.truth)[0], Spherical(1, major, minor_range=1200, azimuth=120)
    truth = _lognormal(model, grid, seed, 1 + list(_STARI_GRADAC).index(name), median, 0.3)
    wells = _drilled(truth, field.wells.frame[["well", "x", "y"]].to_dict("list"))
    return Lithofacies(wells, truth, grid, model, field.outline, float(thickness))


def galovac_pavljani(zone: str = "sandstone", seed: int = 0) -> Zone:
    """One synthetic zone of an oil dome, in 3D.

    The zones, their porosity cut-offs and ranges, and the contact at 1060 m follow Malvić (2008),
    section 9.2. The dome, the nine wells and the lognormal porosities are invented.

    Parameters
    ----------
    zone
        "sandstone", "breccia" or "basement".

    Returns
    -------
    Zone
        ``wells``, ``truth``, ``grid``, ``model``, ``height`` and ``cutoff``.
    """
    across, down, cutoff, median, spread, crest, thickness = _GALOVAC[
        one_of("zone", zone, _GALOVAC)
    ]
    random = np.random.default_rng(whole("seed", seed, at_least=0))
    grid = Grid((30, 30, _LAYER / 2), (60, 60, _LAYER), (30, 24, round(thickness / _LAYER)))
    model = Spherical(1, across, vertical_range=down)
    truth = _lognormal(model, grid, seed, list(_GALOVAC).index(zone), median, spread)
    centre, radii = np.array([900, 720]), np.array([840, 660])
    east, north = (truth.x - centre[0]) / radii[0], (truth.y - centre[1]) / radii[1]
    relief = 60 * (north**2 + east**2)
    height = (_CONTACT - crest - relief).rename("height").assign_attrs(units="m")
    places = (centre + 0.85 * radii * scattered_wells(random, _WELLS, 0.42)) // 60 * 60 + 30
    layers = grid.axes[2]
    table = {
        "well": np.repeat([f"G{k + 1}" for k in range(_WELLS)], len(layers)),
        "x": np.repeat(places[:, 0], len(layers)),
        "y": np.repeat(places[:, 1], len(layers)),
        "z": np.tile(layers, _WELLS),
    }
    return Zone(_drilled(truth, table), truth, grid, model, height, cutoff)


def _lognormal(
    model: Model, grid: Grid, seed: int, number: int, median: float, spread: float
) -> xr.DataArray:
    """A late realisation, so that simulating with the same seed does not give the truth back."""
    scores = SpectralGaussian(model).unconditional(grid, seed=seed, start=10**6 + number)
    porosity: Any = median * np.exp(spread * scores.isel(realisation=0, drop=True).astype(float))
    return porosity.round(2).drop_attrs(deep=False).rename("porosity").assign_attrs(units="%")


def _drilled(truth: xr.DataArray, table: Any) -> Samples:
    cells = tuple(np.searchsorted(truth[axis].values, table[axis]) for axis in truth.dims)
    units = dict.fromkeys(map(str, truth.dims), "m") | {"porosity": "%"}
    z = "z" if "z" in table else None
    return Samples(table | {"porosity": truth.values[cells]}, z=z, well="well", units=units)

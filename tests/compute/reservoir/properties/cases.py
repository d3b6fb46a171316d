"""Small synthetic reservoirs for the tests of the recipe and of Monte Carlo."""

from functools import cache

import numpy as np
import pandas as pd
import xarray as xr

import geostat_widgets as gw

PLAN = gw.Grid((50, 50), (100, 100), (16, 12))
SLAB = gw.Framework([1000, 1008], layers=4, grid=PLAN)
MODEL = gw.Spherical(1, 400, vertical_range=4)
WIDE = gw.Nugget(0.1) + gw.Spherical(0.9, 1300, vertical_range=12)
PLACES = [(150 + 400 * i, 150 + 300 * j) for i in range(4) for j in range(4)]


def logged(places=PLACES, depths=(1000, 1008), **curves):
    """Vertical wells, with a sample in the middle of every metre. A curve takes x, y and z."""
    z = np.arange(*depths) + 0.5
    rows = [
        pd.DataFrame({"well": f"W{k}", "md": z, "x": float(x), "y": float(y), "z": z})
        for k, (x, y) in enumerate(places)
    ]
    table = pd.concat(rows, ignore_index=True)
    where = [table[axis].to_numpy() for axis in "xyz"]
    return gw.Samples(table.assign(**{k: f(*where) for k, f in curves.items()}), z="z", well="well")


def noise(x, y, z):
    """Standard normal, the same through each 2 m layer of a well."""
    cell = pd.factorize(x * 1e7 + y * 1e3 + z // 2)[0]
    return np.random.default_rng(0).normal(size=cell.max() + 1)[cell]


def mapped(function, name=None):
    x, y = PLAN.axes
    values = np.broadcast_to(function(x, y[:, None]), (len(y), len(x))).astype(float)
    return xr.DataArray(values, {"y": y, "x": x}, name=name)


def share(model, label):
    """1 where the model has that facies, and 0 elsewhere."""
    legend = model["facies"].attrs
    return 1.0 * (model["facies"] == legend["codes"][legend["categories"].index(label)])


@cache
def dome(seed=0, wells=8, cells=16, layers=3):
    field = gw.datasets.dome_field(seed, n_wells=wells, cells=cells, layers=layers)
    return field, gw.Framework(field.surfaces, layers)


def whole_recipe(field):
    return gw.Recipe(
        gw.Facies(WIDE, attribute=field.attributes["amplitude"]),
        gw.Porosity(WIDE, attribute=field.attributes["impedance"]),
        gw.Permeability(WIDE),
        gw.Saturation(),
        gw.NetToGross(porosity=0.1),
        contact=field.contacts,
        regions=field.regions,
    )

"""How often the fitter's band holds the true variogram of a synthetic field.

Run it with ``python -m tests.benchmarks.fan [fields]``.
"""

import sys

import numpy as np

import geostat_widgets as gw
from geostat_widgets.compute.variogram.fan import Fan, allowed_models

SIDE, DISTANCE = 5000, 1500  # the plot's classes reach about 4000 m
TRUTHS = {
    "spherical, 2500 m, 10 % nugget": (gw.Nugget(0.1) + gw.Spherical(0.9, 2500), None, 0),
    "exponential, 1000 m": (gw.Exponential(1, 1000), None, 0),
    "spherical, 4000 by 1500 m, across": (gw.Spherical(1, 4000, minor_range=1500), 90, 0),
    "spherical, 2500 m, on a plane": (gw.Nugget(0.1) + gw.Spherical(0.9, 2500), None, 1),
}


def holds(truth, azimuth, trend, count, seed):
    """Whether the band holds the truth, and the ratio of its edges."""
    random = np.random.default_rng([seed, count])
    coords = random.uniform(0, SIDE, (count, 2))
    covariance = truth.covariance(coords[:, None] - coords)
    values = np.linalg.cholesky(covariance) @ random.standard_normal(count)
    values += trend * 5 * coords[:, 0] / SIDE
    wells = gw.Samples({"x": coords[:, 0], "y": coords[:, 1], "v": values})
    low, high = Fan(allowed_models(wells, "v", trend, None), DISTANCE).band(azimuth)[:, -1]
    return low <= truth.gamma([(DISTANCE, 0)])[0] <= high, high / low


def main(fields=100):
    for name, case in TRUTHS.items():
        for count in (15, 40):
            held, ratios = np.transpose([holds(*case, count, seed) for seed in range(fields)])
            result = f"{held.sum():.0f} of {fields}; high / low {np.median(ratios):.1f}"
            print(f"{name}, {count} wells: {result}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

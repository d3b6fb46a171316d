"""Synthetic samples, and slow but plain versions of the package's algorithms."""

import itertools

import numpy as np

import geostat_widgets as gw

NAMES = {name: getattr(gw, name) for name in gw.__all__}

STRUCTURES = [
    gw.Nugget(0.7),
    gw.Spherical(1, 60),
    gw.Exponential(1, 80, minor_range=30, vertical_range=20, azimuth=30, dip=-15),
    gw.Nugget(0.05) + gw.Gaussian(1, 50),
    gw.Matern(1, 40, smoothness=1.2),
    gw.Nugget(0.1) + gw.HoleEffect(1, 25),
    gw.Linear(0.02),
    gw.Nugget(0.1) + gw.Power(0.01, exponent=1.4, minor_range=0.5, azimuth=70),
    gw.DeWijs(0.4, 5),
    gw.Spherical(0.6, 50) + gw.Spherical(0.4, float("inf"), minor_range=30, azimuth=110),
]


def samples_at(coords, values, **columns):
    """Samples with the column "v"."""
    coords = np.asarray(coords, dtype=float).reshape(len(values), -1)
    axes = dict(zip("xyz", coords.T, strict=False))
    return gw.Samples(
        axes | {"v": values} | columns,
        y="y" if "y" in axes else None,
        z="z" if "z" in axes else None,
        well="well" if "well" in columns else None,
    )


def scattered(n=30, ndim=2, seed=0):
    """Synthetic samples in a box of side 100, with the columns v, u, noise and well."""
    random = np.random.default_rng(seed)
    coords = random.uniform(0, 100, (n, ndim))
    values = 10 + np.sin(coords / 15).sum(axis=1) + random.normal(0, 0.3, n)
    return samples_at(
        coords,
        values,
        u=random.normal(size=n) - values,
        noise=random.uniform(0.05, 0.4, n) * (np.arange(n) % 3 > 0),
        well=[f"W{i % 6}" for i in range(n)],
    )


def points(n=7, ndim=2, seed=1):
    return np.random.default_rng(seed).uniform(-10, 110, (n, ndim))


def lattice(*counts):
    return np.array(list(itertools.product(*map(range, counts))), dtype=float)


def subset(samples, keep):
    return samples._with_frame(samples.frame[np.asarray(keep)])


def everything(samples):
    """A search that finds every sample, and so sends a global problem through the local code."""
    return gw.Search(max_points=len(samples))


def gaussian_field(model, coords, seed):
    """Synthetic values with the model's covariance."""
    lags = (coords[:, None] - coords).reshape(-1, coords.shape[1])
    covariance = model.covariance(lags).reshape(len(coords), -1)
    return np.linalg.cholesky(covariance) @ np.random.default_rng(seed).normal(size=len(coords))

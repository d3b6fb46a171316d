"""Sequential Gaussian simulation as a textbook gives it: plain, slow, and one cell at a time.

It simulates a variable of mean 0. `SequentialGaussian` does the same work quickly, shares none of
this algebra, and is tested against it. Cells are rows of `centres`, and NaN marks an unknown value.
"""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Integers
from ..variogram.model import Model


def simulate(
    model: Model, centres: Floats, data: Floats, neighbours: int, random: np.random.Generator
) -> Floats:
    """One realisation. `data` has a value in each cell with a well, and NaN in the others."""
    wells = np.flatnonzero(~np.isnan(data))
    path = random.permutation(np.flatnonzero(np.isnan(data)))
    neighbourhoods = [
        nearest_known(model, centres, cell, np.r_[wells, path[:step]], neighbours)
        for step, cell in enumerate(path)  # the wells are known, and so is the path so far
    ]
    return draw_along(model, centres, data, path, neighbourhoods, random.standard_normal(len(path)))


def nearest_known(
    model: Model, centres: Floats, cell: int, known: Integers, count: int
) -> Integers:
    """The known cells that are most like this one: nearest by the variogram, then by distance."""
    lags = centres[known] - centres[cell]
    return known[np.lexsort((np.linalg.norm(lags, axis=1), model.gamma(lags)))[:count]]


def draw_along(
    model: Model,
    centres: Floats,
    data: Floats,
    path: Integers,
    neighbourhoods: Sequence[Integers],
    deviates: Floats,
) -> Floats:
    """Draw each cell of the path in turn: value = Σ λ · neighbours + σ · ε."""
    field = data.copy()
    for cell, near, deviate in zip(path, neighbourhoods, deviates, strict=True):
        weights, variance = simple_kriging(model, centres[near], centres[cell])
        field[cell] = weights @ field[near] + np.sqrt(variance) * deviate
    return field


def simple_kriging(model: Model, places: Floats, target: Floats) -> tuple[Floats, float]:
    """The weights λ that solve C λ = c, and the kriging variance σ² = sill − λᵀc.

    C holds the covariances among the places, and c those between them and the target.
    """
    among = model.covariance(places[:, None] - places)
    with_target = model.covariance(places - target)
    weights = np.asarray(np.linalg.solve(among, with_target), float)
    return weights, float(model.sill - weights @ with_target)

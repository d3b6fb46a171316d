"""A model's correlation at lags of whole cells."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import Floats, Integers, chunks
from ..notices import InputError
from ..spatial.grid import Grid
from ..variogram import shapes
from ..variogram.model import Model, Structure, as_model

LEAST_NUGGET = 1e-6  # of the sill: without it, a smooth or zonal model's systems are singular
DISTANCES = np.geomspace(1e-2, 1e3, 501)  # in the units of a structure's curve, and including 1


def as_bounded(value: Any) -> Model:
    """A model that can be simulated: one with a finite sill above 0."""
    if np.isinf((model := as_model(value)).sill):
        raise InputError(
            "Simulation draws from a distribution whose variance is the model's sill, but linear, "
            "power and de Wijs models rise without bound. Use a bounded model, with a long range."
        )
    if model.sill == 0:
        raise InputError("The model's sill is 0, so nothing varies. Give it a sill.")
    return model


def shares(model: Model) -> list[tuple[float, Structure]]:
    """Each structure's share of the variance. The rest is nugget."""
    scale = min(1, (1 - LEAST_NUGGET) / max(1 - model.nugget / model.sill, 0.5)) / model.sill
    return [(part.sill * scale, part) for part in model._continuous if part.sill > 0]


def cell_steps(part: Structure, grid: Grid) -> Floats:
    """Rows for x, y and z: a step of one cell, in the units of the structure's curve."""
    return part._transform(grid.ndim) * np.array(grid.spacing)[:, None]


def rise(part: Structure, distance: Any) -> Floats:
    return shapes.CURVES[part._shape](distance, part._parameter)


def reach(part: Structure, grid: Grid, tolerance: float) -> Floats:
    """The cells along x, y and z past which the correlation is negligible. It may be infinite."""
    felt = np.flatnonzero(np.abs(1 - rise(part, DISTANCES)) > tolerance)
    radius = DISTANCES[min(felt.max(initial=0) + 1, len(DISTANCES) - 1)]
    steps = cell_steps(part, grid)
    squares, axes = np.linalg.eigh(steps @ steps.T)
    level = squares <= 1e-14 * squares.max()  # directions of infinite range
    extent = radius * np.sqrt((axes[:, ~level] ** 2 / squares[~level]).sum(axis=1))
    return np.where((np.abs(axes[:, level]) > 1e-9).any(axis=1), np.inf, np.floor(extent))


def squared_lengths(metric: Floats, lags: Sequence[np.ndarray]) -> Floats:
    """The squared length of every combination of lags along x, y and z, as (z, y, x)."""
    x, *others = np.ix_(*lags[::-1])[::-1]
    across = sum(2 * metric[0, i] * a for i, a in enumerate(others, 1))
    rest = sum(
        metric[i, j] * a * b for i, a in enumerate(others, 1) for j, b in enumerate(others, 1)
    )
    return np.maximum((metric[0, 0] * x + across) * x + rest, 0)


def tabulated(part: Structure, grid: Grid, half: Integers) -> Floats:
    """The structure's correlation from `half` cells one way to as many the other, as (z, y, x)."""
    steps, lags = cell_steps(part, grid), [np.arange(-n, n + 1.0) for n in half]
    table, middle = np.empty([len(lag) for lag in lags[::-1]]), half[-1]
    for rows in chunks(middle + 1, 8 * table[0].size):
        squares = squared_lengths(steps @ steps.T, [*lags[:-1], lags[-1][rows]])
        table[rows] = 1 - rise(part, np.sqrt(squares))
    table[middle + 1 :] = np.flip(table[:middle])
    return table


def every_lag(model: Model, grid: Grid, counts: Sequence[int]) -> Floats:
    """The model's correlation at every lag within a grid, with lag 0 in the middle."""
    last = np.subtract(counts, 1)
    table = np.zeros(2 * last[::-1] + 1)
    for share, part in shares(model):
        half = np.minimum(reach(part, grid, 0), last).astype(np.intp)
        window = tuple(slice(n - h, n + h + 1) for n, h in zip(last, half, strict=True))
        table[window[::-1]] += share * tabulated(part, grid, half)
    table[tuple(last[::-1])] = 1
    return table

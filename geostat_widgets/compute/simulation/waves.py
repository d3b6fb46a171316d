"""Gaussian fields as sums of plane waves, for a model that changes with every realisation.

    R(x) = Σ aⱼ cos(kⱼ · x) + bⱼ sin(kⱼ · x)

The wave numbers kⱼ follow the model's spectrum, in random directions, and aⱼ and bⱼ are normal.
Nothing has to be set up for a model, its ranges may be of any length, and the same field can be
read at a well wherever that lies. On a grid the sum is one product of matrices.
"""

from functools import cache

import numpy as np
import scipy

from ..arrays import Floats, chunks
from ..spatial.grid import Grid
from ..variogram import shapes
from ..variogram.model import Model

WAVES = 750  # for each structure


def wave_field(
    model: Model, grid: Grid, points: Floats, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """An unconditional field of mean 0: in each cell, with x varying fastest, and at points."""
    numbers, variances = np.zeros((0, grid.ndim)), np.zeros(0)
    for part in model._continuous:
        lengths, shares = _spectrum(part._shape, part._parameter)
        directions = random.standard_normal((WAVES, 3))
        directions *= (lengths / np.linalg.norm(directions, axis=1))[:, None]
        numbers = np.vstack([numbers, directions @ part._transform(grid.ndim).T])
        variances = np.r_[variances, part.sill * shares]
    # A wave far shorter than a cell would show as stripes. It is as good as nugget.
    seen = np.abs(numbers * grid.spacing).max(axis=1) < 2 * np.pi
    noise = np.sqrt(model.nugget + variances[~seen].sum())
    numbers, count = numbers[seen], int(seen.sum())
    amplitudes = np.sqrt(variances[seen]) * (random.standard_normal((count, 2)) @ (1, 1j))

    first, *others = (
        _along(numbers[:, axis] * step, length)
        for axis, (step, length) in enumerate(zip(grid.spacing, grid.counts, strict=True))
    )
    # The real part of a product of complex numbers is a dot product of their pairs of parts.
    across, rows = (first * amplitudes).conj().view(float).T, np.ones((1, count), complex)
    rows, layers = (others[0] if others else rows), (others[1] if len(others) > 1 else rows)
    cells = np.concatenate([(rows * layer).view(float) @ across for layer in layers]).ravel()
    at_points = np.empty(len(points))
    for some in chunks(len(points), max(count, 1)):
        turns = (points[some] - grid.origin) @ (numbers.T / (2 * np.pi))
        # Within one turn, single precision is enough, and its sines are many times as quick.
        phases = 2 * np.pi * (turns - np.rint(turns)).astype(np.float32)
        at_points[some] = np.cos(phases) @ amplitudes.real - np.sin(phases) @ amplitudes.imag
    cells += noise * random.standard_normal(len(cells))
    return cells, at_points + noise * random.standard_normal(len(points))


def _along(turns: Floats, length: int) -> np.ndarray:
    """exp(i · turn · n), with a row for each n. Multiplying is far quicker than taking sines."""
    powers = np.empty((length, len(turns)), complex)
    powers[0], powers[1:] = 1, np.exp(1j * turns)
    return np.multiply.accumulate(powers, out=powers)


@cache
def _spectrum(shape: int, parameter: float) -> tuple[Floats, Floats]:
    """The wave numbers of a curve in 3D, in radians per unit of its argument, and their shares.

    The longest waves decide a volume and the shortest a map's texture, so both ends of the spectrum
    are cut into thinner slices than its middle.
    """
    edges = np.r_[0, scipy.special.expit(np.linspace(-8, 9, WAVES - 1)), 1]
    middles = (edges[:-1] + edges[1:]) / 2
    if shape in (shapes.EXPONENTIAL, shapes.MATERN):
        scale, smoothness = (3.0, 0.5) if shape == shapes.EXPONENTIAL else (1.0, parameter)
        lengths = scale * np.sqrt(1 / scipy.special.betaincinv(smoothness, 1.5, 1 - middles) - 1)
    elif shape == shapes.GAUSSIAN:
        lengths = np.sqrt(12 * scipy.special.gammaincinv(1.5, middles))
    elif shape == shapes.HOLE_EFFECT:
        lengths = np.full(WAVES, np.pi)
    elif shape == shapes.SPHERICAL:
        half = np.geomspace(1e-2, 1e4, 100_000)  # the sphere's radius is half of the range
        density = 6 / np.pi * (np.sin(half) - half * np.cos(half)) ** 2 / half**4
        lengths = 2 * np.interp(middles, np.cumsum(density * np.gradient(half)), half)
    else:
        raise NotImplementedError("This curve's spectrum is missing from waves.py.")
    return lengths, np.diff(edges)

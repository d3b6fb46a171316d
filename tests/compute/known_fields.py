"""Synthetic fields whose truth is known, and wells in them, to measure how often intervals hold.

They are made by a Cholesky factor of formulas written out here, so that they share no code with
the simulators. Each is a porosity in per cent, on a square of 3 km.
"""

from typing import NamedTuple

import numpy as np
import xarray as xr

import geostat_widgets as gw

SIDE, CELLS = 3000.0, 24
GRID = gw.Grid((SIDE / CELLS / 2,) * 2, (SIDE / CELLS,) * 2, (CELLS, CELLS))
OUTLINE = [[(0, 0), (SIDE, 0), (SIDE, SIDE), (0, SIDE)]]
KINDS = ("scattered", "edge", "clusters", "two facies", "pinch-out")
UNSEEN = ("channels", "dome", "very skewed", "guided")  # no prior was chosen on these
CUTOFF = 15.0
CORRELATIONS = (
    lambda h: np.where(h < 1, 1 - 1.5 * h + 0.5 * h**3, 0),
    lambda h: np.exp(-3 * h),
    lambda h: (1 + 4.75 * h) * np.exp(-4.75 * h),
)


class KnownField(NamedTuple):
    wells: gw.Samples
    truth: xr.DataArray


def known_field(kind, n_wells, seed):
    random = np.random.default_rng([(*KINDS, *UNSEEN).index(kind), n_wells, seed])
    places = _places(kind, n_wells, random)
    points = np.vstack([places, np.stack(np.meshgrid(*GRID.axes), -1).reshape(-1, 2)])
    field = _gaussian(points, random)
    if kind == "edge":
        bearing, rise = random.uniform(0, 2 * np.pi), random.uniform(4, 12)
        values = (
            16 + 1.5 * field + rise * (points / SIDE - 0.5) @ (np.sin(bearing), np.cos(bearing))
        )
    elif kind == "two facies":
        is_sand = _gaussian(points, random, nugget=0) > random.uniform(-0.5, 0.5)
        values = np.where(is_sand, 22 + 2 * field, 8 + 1.5 * field)
    elif kind == "pinch-out":
        values = 12 + 12 * field
    elif kind == "channels":
        values = np.where(_in_channel(points, random), 24 + 2 * field, 9 + 1.5 * field)
    elif kind == "dome":
        distance = np.linalg.norm(points / SIDE - random.uniform(0.3, 0.7, 2), axis=1)
        values = 22 - 30 * distance**2 + 1.5 * field
    elif kind == "very skewed":
        values = 8 * np.exp(0.8 * field)
    elif random.random() < 0.5:
        values = 16 + 3 * field
    else:
        values = 15 * np.exp(0.35 * field)
    values = values.clip(0, 100)
    x, y = places.T
    truth = values[n_wells:].reshape(CELLS, CELLS)
    return KnownField(
        gw.Samples({"x": x, "y": y, "porosity": values[:n_wells]}, units={"porosity": "%"}),
        xr.DataArray(truth, {"y": GRID.axes[1], "x": GRID.axes[0]}),
    )


def attribute_of(truth, seed):
    """A map that follows the truth with a correlation of about −0.7, and a noise of its own."""
    points = np.stack(np.meshgrid(*GRID.axes), -1).reshape(-1, 2)
    noise = _gaussian(points, np.random.default_rng(seed)).reshape(truth.shape)
    return noise - (truth - truth.mean()) / truth.std()


def interval_score(low, high, truth):
    """Of Gneiting and Raftery, for 80 %: the width, and ten times any miss. Lower is better."""
    return high - low + 10 * (np.maximum(low - truth, 0) + np.maximum(truth - high, 0))


def _places(kind, count, random):
    if kind == "edge":
        return random.uniform((0, 0), (SIDE, 0.15 * SIDE), (count, 2))
    if kind == "clusters":
        centres = random.uniform(0.15 * SIDE, 0.85 * SIDE, (2, 2))
        return centres[np.arange(count) % 2] + random.normal(0, 0.05 * SIDE, (count, 2))
    return random.uniform(0, SIDE, (count, 2))


def _in_channel(points, random):
    """Three sinuous channels, 400 m wide."""
    turn = random.uniform(0, np.pi)
    along, across = (
        (points - SIDE / 2) @ [[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]]
    ).T
    offsets, phases = random.uniform(-SIDE / 2, SIDE / 2, (3, 1)), random.uniform(0, 7, (3, 1))
    return (np.abs(across - offsets - 250 * np.sin(along / 300 + phases)) < 200).any(axis=0)


def _gaussian(points, random, nugget=None):
    """Of variance 1, with a shape, ranges, direction and nugget of its own."""
    major, turn = SIDE * np.exp(random.uniform(np.log(0.15), 0)), random.uniform(0, np.pi)
    axes = np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
    reduced = points @ axes / (major, major / random.uniform(1, 3))
    lags = np.linalg.norm(reduced[:, None] - reduced, axis=2)
    nugget = random.uniform(0, 0.3) if nugget is None else nugget
    matrix = (1 - nugget) * CORRELATIONS[random.integers(3)](lags)
    np.fill_diagonal(matrix, 1 + 1e-8)
    return np.linalg.cholesky(matrix) @ random.standard_normal(len(points))

"""A surface as a tilted plane in each cell, so that a contact can cut through a cell.

Slopes and curvatures are limited as in finite-volume schemes. A plane is followed exactly and a
smooth dome closely, while a fault's step between two cells stays a step.
"""

import copy
from typing import Self

import numpy as np

from ..arrays import NO_ALLOCATION, Floats
from ..compiling import cached_kernel

kernel = cached_kernel(**NO_ALLOCATION)


class Facets:
    """For each cell, half the rise across it along x and y, and its mean less its centre."""

    def __init__(self, depth: Floats) -> None:
        self.depth = depth
        padded = np.full(np.add(depth.shape, 4), np.nan)
        padded[2:-2, 2:-2] = depth
        self._parts = np.empty((3, *depth.shape))
        _fit(padded, self._parts)
        self.sag = self._parts[2]

    def lowered(self, distance: Floats) -> Self:
        """The same shape, all of it deeper by one distance."""
        other = copy.copy(self)
        other.depth = self.depth + distance
        return other

    def height_above(self, levels: Floats) -> Floats:
        """The mean over each cell of max(level − depth, 0), for levels of shape (n, y, x)."""
        heights = levels - self.depth
        _average(heights, self._parts)
        return heights


@kernel
def _least(first: float, second: float) -> float:
    """The one nearer zero, or zero if they differ in sign. A NaN has no say."""
    if first * second <= 0:
        return 0.0
    return first if np.isnan(second) or abs(first) < abs(second) else second


@kernel
def _along(a: float, b: float, c: float, d: float, e: float) -> tuple[float, float]:
    """The slope and the curvature at the middle one of five values."""
    before, after = c - b, d - c
    if np.isnan(before) and np.isnan(after):
        return 0.0, 0.0
    if np.isnan(before):
        return _least(after, e - d), 0.0
    if np.isnan(after):
        return _least(before, b - a), 0.0
    bend = _least(_least(after - before, before - (b - a)), e - d - after)
    return _least((before + after) / 2, 2 * _least(before, after)), bend


@kernel
def _fit(z: Floats, parts: Floats) -> None:
    for j in range(2, z.shape[0] - 2):
        for i in range(2, z.shape[1] - 2):
            east, bend_x = _along(z[j, i - 2], z[j, i - 1], z[j, i], z[j, i + 1], z[j, i + 2])
            north, bend_y = _along(z[j - 2, i], z[j - 1, i], z[j, i], z[j + 1, i], z[j + 2, i])
            parts[0, j - 2, i - 2] = abs(east) / 2
            parts[1, j - 2, i - 2] = abs(north) / 2
            parts[2, j - 2, i - 2] = (bend_x + bend_y) / 24


@kernel
def _average(heights: Floats, parts: Floats) -> None:
    """In place: E max(h + U + V, 0), with U and V uniform within the two half rises."""
    for k in range(heights.shape[0]):
        for j in range(heights.shape[1]):
            for i in range(heights.shape[2]):
                height = heights[k, j, i]
                steep = max(parts[0, j, i], parts[1, j, i])
                gentle = min(parts[0, j, i], parts[1, j, i])
                gap, wedge = abs(height), 0.0
                if gap < steep - gentle:
                    wedge = ((steep - gap) ** 2 + gentle**2 / 3) / (4 * steep)
                elif gap < steep + gentle:
                    wedge = (steep + gentle - gap) ** 3 / (24 * steep * gentle)
                heights[k, j, i] = wedge + (height if height > 0 else 0.0)

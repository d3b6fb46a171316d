"""Sorting lag vectors into classes: by distance within a window, or into a surface's cells.

`in_window` and `cell_along` take arrays or, compiled by numba, numbers. Their `slack` keeps a
pair that lies on a boundary on the same side of it, however its coordinates were rounded.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats, Integers


class Wedge(NamedTuple):
    """The directions in a plane that lie near an axis."""

    axis_cos: float
    axis_sin: float
    opening_cos: float
    opening_sin: float
    bandwidth: float


def wedge(angle: float = 0.0, tolerance: float = 90.0, bandwidth: float = math.inf) -> Wedge:
    axis, opening = math.radians(angle), math.radians(tolerance)
    return Wedge(math.cos(axis), math.sin(axis), math.cos(opening), math.sin(opening), bandwidth)


def in_wedge(first: Any, second: Any, shape: Wedge, slack: float) -> Any:
    along = np.abs(first * shape.axis_cos + second * shape.axis_sin)
    across = np.abs(second * shape.axis_cos - first * shape.axis_sin)
    within_angle = across * shape.opening_cos - along * shape.opening_sin <= slack
    return within_angle & (across <= shape.bandwidth + slack)


def in_window(dx: Any, dy: Any, dz: Any, plan: Wedge, section: Wedge, slack: float) -> Any:
    """Azimuth is judged in plan and dip in section."""
    run = np.copysign(np.sqrt(dx * dx + dy * dy), dy * plan.axis_cos + dx * plan.axis_sin)
    return in_wedge(dy, dx, plan, slack) & in_wedge(run, dz, section, slack)


def cell_along(offset: Any, size: float, slack: float) -> Any:
    """The signed number of the cell that holds an offset. Cell 0 is centred on zero."""
    return np.sign(offset) * np.ceil((np.abs(offset) - slack) / size - 0.5)


class LagClasses(NamedTuple):
    """Classes (low, high] of distance."""

    edges: Floats
    plan: Wedge
    section: Wedge
    slack: float

    @property
    def size(self) -> int:
        return len(self.edges) - 1

    @property
    def reach(self) -> Floats:
        """The longest offset along each axis that can fall in a class."""
        return np.full(3, self.edges[-1] + self.slack)

    def classify(self, lags: Floats) -> Integers:
        """The class of each (dx, dy, dz), or -1."""
        index = np.searchsorted(self.edges + self.slack, np.linalg.norm(lags, axis=1)) - 1
        dx, dy, dz = lags.T
        inside = (index < self.size) & in_window(dx, dy, dz, self.plan, self.section, self.slack)
        return np.where(inside, index, -1)


class SurfaceCells(NamedTuple):
    """Cells of (dx, dy, dz), numbered with dx varying fastest."""

    spacing: Floats
    half_counts: Integers
    slack: float

    @property
    def size(self) -> int:
        return int(np.prod(2 * self.half_counts + 1))

    @property
    def reach(self) -> Floats:
        return (self.half_counts + 0.5) * self.spacing + self.slack

    def classify(self, lags: Floats) -> Integers:
        cells = np.column_stack(
            [cell_along(lags[:, axis], self.spacing[axis], self.slack) for axis in range(3)]
        )
        inside = (np.abs(cells) <= self.half_counts).all(axis=1)
        inside &= np.linalg.norm(lags, axis=1) > self.slack
        strides = np.cumprod([1, *(2 * self.half_counts[:2] + 1)])
        return np.where(inside, (cells + self.half_counts) @ strides, -1).astype(np.intp)


Classes = LagClasses | SurfaceCells

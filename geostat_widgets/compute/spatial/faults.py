"""Sealing faults, which hide the samples on one side from the targets on the other."""

from typing import Any

import numpy as np

from ..arrays import Flags, Floats, Integers
from ..notices import InputError
from .observations import Observations
from .outlines import as_lines, spread_out

Faults = tuple[tuple[tuple[float, float], ...], ...]


def as_faults(value: Any) -> Faults:
    lines = [] if value is None else as_lines("faults", value)
    return tuple(tuple((x, y) for x, y in line.tolist()) for line in lines)


def blocks(ax: Any, ay: Any, bx: Any, by: Any, x: Any, y: Any, slack: float) -> Any:
    """Whether the segment from a to b hides (x, y) from (0, 0). For arrays, or compiled.

    To touch it is to cross it, so nothing slips through a vertex. A point on the segment is on
    neither side, and a line of sight that runs along it does not cross it.
    """
    dx, dy = bx - ax, by - ay
    near = slack * np.sqrt(dx * dx + dy * dy)
    eye, point = dy * ax - dx * ay, dy * (ax - x) - dx * (ay - y)
    opposite = ((eye > near) & (point < -near)) | ((eye < -near) & (point > near))
    near = 2 * slack * np.sqrt(x * x + y * y)
    a, b = x * ay - y * ax, x * by - y * bx
    reaches = ((a <= near) | (b <= near)) & ((a >= -near) | (b >= -near))
    return opposite & reaches & ((np.abs(a) > near) | (np.abs(b) > near))


class Barriers:
    """The faults as straight segments. Only x and y count, as a fault is taken to be vertical."""

    def __init__(self, faults: Faults, data: Observations) -> None:
        if data.coords.shape[1] < 2:
            raise InputError("Faults need samples with x and y. Leave them out for data on a line.")
        self.segments = np.vstack([np.hstack([line[:-1], line[1:]]) for line in faults])
        self.slack = data.slack + 1e-14 * float(np.abs(self.segments).max())

    def visible(self, targets: Floats, samples: Floats) -> Flags:
        """Whether no fault lies between each target, by row, and each sample, by column."""
        (eyes, rows), (points, columns) = in_plan(targets), in_plan(samples)
        if len(eyes) <= len(points):
            seen = np.array([self._seen_from(eye, points) for eye in eyes])
        else:
            seen = np.array([self._seen_from(point, eyes) for point in points]).T
        return seen[rows][:, columns]

    def _seen_from(self, eye: Floats, points: Floats) -> Flags:
        """With the points in order of bearing, each segment need only try those in its wedge."""
        x, y = (points - eye).T
        bearings = np.arctan2(y, x)
        order = np.argsort(bearings)
        two_turns = np.r_[bearings[order], bearings[order] + 2 * np.pi]
        ax, ay, bx, by = (self.segments - np.tile(eye, 2)).T
        turn = np.arctan2(ax * by - ay * bx, ax * bx + ay * by)
        nearest = np.minimum(np.hypot(ax, ay), np.hypot(bx, by))
        margin = 4 * self.slack / np.maximum(nearest, self.slack + 1e-300) + 1e-12
        start = (np.arctan2(ay, ax) + np.minimum(turn, 0) - margin + np.pi) % (2 * np.pi) - np.pi
        first, last = np.searchsorted(two_turns, [start, start + np.abs(turn) + 2 * margin])
        seen = np.ones(len(points), bool)
        for k, positions in spread_out(first, last):
            i = order[positions % len(points)]
            seen[i[blocks(ax[k], ay[k], bx[k], by[k], x[i], y[i], self.slack)]] = False
        return seen


def barriers(faults: Faults, data: Observations) -> Barriers | None:
    return Barriers(faults, data) if faults else None


def in_plan(points: Floats) -> tuple[Floats, Integers]:
    """The distinct (x, y) among the points, and which of them each point has."""
    places, index = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)
    return np.column_stack([places.real, places.imag]), index

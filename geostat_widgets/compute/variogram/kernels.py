"""The compiled loop over pairs, for more samples than numpy handles quickly."""

import math

import numpy as np
from numba.extending import register_jitable

from ..arrays import NO_ALLOCATION, Floats, Integers
from ..compiling import cached_kernel
from ..threads import in_threads
from .measures import (
    N_SUMS,
    Classes,
    LagClasses,
    Wedge,
    cell_along,
    contrast,
    in_wedge,
    in_window,
    wedge,
)

STRIPS = 32  # fixed, so that the sums do not depend on the number of threads
BLOCK = 512  # partners at a time, so that they stay in the nearest cache
u = np.uint64  # an unsigned index needs no test for counting from the end
kernel = cached_kernel(**NO_ALLOCATION)
inlined = register_jitable(forceinline=True, **NO_ALLOCATION)


for shared in (cell_along, contrast, in_wedge, in_window):
    inlined(shared)


def kernel_totals(
    points: Floats, values: Floats, other: Floats, *, stops: Integers, kind: int, classes: Classes
) -> Floats:
    """The sums of each class, over the pairs (i, j) with i < j < stops[i]."""
    data = (np.ascontiguousarray(points.T), values, other, stops, kind)

    def strip_totals(strip: int) -> Floats:
        totals = np.zeros((classes.size, N_SUMS))
        if isinstance(classes, LagClasses):
            directional = not classes.plan == classes.section == wedge()
            scratch = np.empty(BLOCK), np.empty(BLOCK, np.int32), np.empty(BLOCK, np.uint32)
            slackened = classes._replace(edges=classes.edges + classes.slack)
            _sum_by_distance(strip, totals, *data, *scratch, directional, *slackened)
        else:
            _sum_by_cell(strip, totals, *data, *classes)
        return totals

    return np.sum(in_threads(strip_totals, range(STRIPS)), axis=0)


@inlined
def _add_pair(
    sums: Floats, distance: float, i: int, j: int, values: Floats, other: Floats, kind: int
) -> None:
    tail, head = values[i], values[j]
    sums[2] += contrast(kind, tail, head, other[i], other[j])
    sums[0] += 1.0
    sums[1] += distance
    sums[3] += 0.5 * (tail + head)
    sums[4] += 0.5 * (tail * tail + head * head)


@inlined
def _lag(axes: Floats, i: int, j: int) -> tuple[float, float, float]:
    return axes[0, j] - axes[0, i], axes[1, j] - axes[1, i], axes[2, j] - axes[2, i]


@kernel
def _sum_by_distance(
    strip: int,
    totals: Floats,
    axes: Floats,
    values: Floats,
    other: Floats,
    stops: Integers,
    kind: int,
    distances: Floats,
    guesses: np.ndarray,
    kept: np.ndarray,
    directional: bool,
    edges: Floats,
    plan: Wedge,
    section: Wedge,
    slack: float,
) -> None:
    """In short loops without branches, which the compiler vectorises or the processor overlaps."""
    outside = len(totals)
    low, high = edges[0], edges[outside]
    per_length = outside / (high - low)
    for i in range(strip, len(values), STRIPS):
        x, y, z = axes[0, i], axes[1, i], axes[2, i]
        for first in range(i + 1, stops[i], BLOCK):
            size, found = min(BLOCK, stops[i] - first), u(0)
            xs, ys, zs = axes[0][first:], axes[1][first:], axes[2][first:]
            for n in range(size):
                distance = math.sqrt((xs[n] - x) ** 2 + (ys[n] - y) ** 2 + (zs[n] - z) ** 2)
                guess = min((distance - low) * per_length, outside - 1.0)  # right for equal classes
                inside = (distance > low) & (distance <= high)
                distances[n], guesses[n] = distance, guess if inside else outside
            if directional:
                for n in range(size):
                    inside = in_window(xs[n] - x, ys[n] - y, zs[n] - z, plan, section, slack)
                    guesses[n] = guesses[n] if inside else outside
            for n in range(size):
                kept[found] = n
                found += u(guesses[n] < outside)
            for n in kept[:found]:
                distance, k = float(distances[n]), u(guesses[n])
                while distance <= edges[k]:
                    k -= u(1)
                while distance > edges[k + u(1)]:
                    k += u(1)
                _add_pair(totals[k], distance, u(i), u(first) + n, values, other, kind)


@kernel
def _sum_by_cell(
    strip: int,
    totals: Floats,
    axes: Floats,
    values: Floats,
    other: Floats,
    stops: Integers,
    kind: int,
    spacing: Floats,
    half_counts: Integers,
    slack: float,
) -> None:
    nx, ny, nz = half_counts[0], half_counts[1], half_counts[2]
    for i in range(strip, len(values), STRIPS):
        for j in range(i + 1, stops[i]):
            dx, dy, dz = _lag(axes, i, j)
            x = cell_along(dx, spacing[0], slack)
            y = cell_along(dy, spacing[1], slack)
            z = cell_along(dz, spacing[2], slack)
            distance = math.sqrt(dx * dx + dy * dy + dz * dz)
            if abs(x) <= nx and abs(y) <= ny and abs(z) <= nz and distance > slack:
                k = int(((z + nz) * (2 * ny + 1) + y + ny) * (2 * nx + 1) + x + nx)
                _add_pair(totals[k], distance, i, j, values, other, kind)

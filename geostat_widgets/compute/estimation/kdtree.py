"""A compiled k-d tree for neighbourhoods, with lines of sight among faults.

scipy's tree cannot fill sectors, hide the well that is being validated or those behind a fault, or
break ties the same way whatever the rounding of the coordinates.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from ..arrays import NO_ALLOCATION, Floats, Integers
from ..compiling import cached_kernel
from ..spatial.faults import blocks
from ..spatial.geometry import in_3d

LEAF_SIZE = 12

compiled = register_jitable(**NO_ALLOCATION)  # called only by the tree's kernel, and cached with it
compiled(blocks)


class PointTree(NamedTuple):
    """Points in a tree of boxes, each from `lows` to `highs`.

    Node k has the children 2k + 1 and 2k + 2, and holds points[spans[k, 0]:spans[k, 1]].
    """

    points: Floats
    order: Integers
    spans: Integers
    lows: Floats
    highs: Floats


class SearchLimits(NamedTuple):
    """A `Search` as the numbers that the kernel takes."""

    sectors: int
    per_sector: int
    radius: float
    slack: float
    flat: bool  # in 2D, octants are 45° slices


class FaultTree(NamedTuple):
    """The faults' segments in a tree of boxes, laid out as the samples' tree is."""

    segments: Floats  # x and y of one end, then of the other
    spans: Integers
    lows: Floats
    highs: Floats
    slack: float
    stack: Integers
    latest: Integers  # the segment that last hid a sample is the likeliest to hide the next


def build_tree(points: Floats) -> PointTree:
    """Split at the median of the widest axis, a whole level at a time.

    Columns after the third are carried along. Among faults they are the map's own x and y.
    """
    order, cuts = np.arange(len(points)), np.array([0, len(points)])
    spans, lows, highs = [], [], []
    while True:
        ordered, sizes = points[order], np.diff(cuts)
        spans.append(np.column_stack([cuts[:-1], cuts[1:]]))
        lows.append(np.minimum.reduceat(ordered, cuts[:-1]))
        highs.append(np.maximum.reduceat(ordered, cuts[:-1]))
        if sizes.max() <= LEAF_SIZE:
            return PointTree(ordered, order, np.vstack(spans), np.vstack(lows), np.vstack(highs))
        node = np.repeat(np.arange(len(sizes)), sizes)
        widest = np.argmax((highs[-1] - lows[-1])[:, :3], axis=1)
        order = order[np.lexsort((ordered[np.arange(len(order)), widest[node]], node))]
        cuts = np.sort(np.r_[cuts, cuts[:-1] + sizes // 2])


def build_fault_tree(segments: Floats, slack: float) -> FaultTree:
    tree = build_tree(np.hstack([in_3d(segments[:, :2] + segments[:, 2:]), segments]))
    lows = np.minimum(tree.lows[:, 3:5], tree.lows[:, 5:])
    highs = np.maximum(tree.highs[:, 3:5], tree.highs[:, 5:])
    unset = np.zeros(0, np.intp)
    return FaultTree(segments[tree.order], tree.spans, lows, highs, slack, unset, unset)


def query(
    tree: PointTree,
    targets: Floats,
    limits: SearchLimits,
    width: int,
    groups: Integers,
    hidden: Integers,
    faults: FaultTree | None,
) -> Integers:
    """A row of up to `width` point numbers for each target, nearest first and padded with -1."""
    table, stack = np.full((len(targets), width), -1, np.intp), np.empty(128, np.intp)
    in_sector = np.empty(limits.per_sector, np.intp), np.empty(limits.per_sector)
    if faults is not None:  # each thread needs its own room to work
        faults = faults._replace(stack=stack.copy(), latest=np.zeros(1, np.intp))
    _query(tree, targets, limits, groups, hidden, table, np.empty(width), *in_sector, stack, faults)
    return table


@cached_kernel(**NO_ALLOCATION)
def _query(
    tree: PointTree,
    targets: Floats,
    limits: SearchLimits,
    groups: Integers,
    hidden: Integers,
    table: Integers,
    distances: Floats,
    sector_index: Integers,
    sector_distances: Floats,
    stack: Integers,
    faults: FaultTree | None,
) -> None:
    for t in range(len(targets)):
        target, own, kept = targets[t], hidden[t] if len(hidden) else -1, 0
        for sector in range(limits.sectors):
            found = _nearest(
                tree,
                target,
                limits,
                sector,
                groups,
                own,
                sector_index,
                sector_distances,
                stack,
                faults,
            )
            for k in range(found):
                kept = _insert(
                    table[t], distances, kept, sector_index[k], sector_distances[k], limits.slack
                )


@compiled
def _nearest(
    tree: PointTree,
    target: Floats,
    limits: SearchLimits,
    sector: int,
    groups: Integers,
    own: int,
    index: Integers,
    distances: Floats,
    stack: Integers,
    faults: FaultTree | None,
) -> int:
    """Fill `index` with the nearest points in one sector, and return how many there are."""
    found, depth, reach = 0, 1, limits.radius + limits.slack
    stack[0] = 0
    while depth:
        depth -= 1
        node = stack[depth]
        if _gap(tree, node, target) > reach * reach:
            continue
        if limits.sectors > 1 and not _touches_sector(tree, node, target, limits, sector):
            continue
        low, high = tree.lows[node], tree.highs[node]
        if faults is not None and _hides_box(
            faults, target[3], target[4], low[3], low[4], high[3], high[4]
        ):
            continue
        left = 2 * node + 1
        if left < len(tree.spans):
            right_first = _gap(tree, left + 1, target) < _gap(tree, left, target)
            stack[depth], stack[depth + 1] = (left, left + 1) if right_first else (left + 1, left)
            depth += 2
            continue
        for k in range(tree.spans[node, 0], tree.spans[node, 1]):
            u = tree.points[k, 0] - target[0]
            v = tree.points[k, 1] - target[1]
            w = tree.points[k, 2] - target[2]
            squared = u * u + v * v + w * w
            if squared > reach * reach or (own >= 0 and groups[tree.order[k]] == own):
                continue
            if limits.sectors == 1 or _sector(u, v, w, limits) == sector:
                if faults is not None and _hides_point(
                    faults, target[3], target[4], tree.points[k, 3], tree.points[k, 4]
                ):
                    continue
                found = _insert(
                    index, distances, found, tree.order[k], math.sqrt(squared), limits.slack
                )
                if found == len(index):
                    reach = min(limits.radius, distances[found - 1]) + limits.slack
    return found


@compiled
def _insert(
    index: Integers, distances: Floats, count: int, new: int, distance: float, slack: float
) -> int:
    """Keep the lists in order of distance, then of number, and return their new length."""
    k = count
    while k > 0 and (
        distance < distances[k - 1] - slack
        or (distance <= distances[k - 1] + slack and new < index[k - 1])
    ):
        if k < len(index):
            index[k], distances[k] = index[k - 1], distances[k - 1]
        k -= 1
    if k < len(index):
        index[k], distances[k] = new, distance
    return min(count + 1, len(index))


@compiled
def _gap(tree: PointTree, node: int, target: Floats) -> float:
    """The squared distance to a node's box."""
    total = 0.0
    for axis in range(3):
        low, high = tree.lows[node, axis], tree.highs[node, axis]
        total += max(low - target[axis], target[axis] - high, 0.0) ** 2
    return total


@compiled
def _turned(u: float, v: float, quadrant: int) -> tuple[float, float]:
    """The offset, turned so that the given quadrant becomes the first."""
    for _ in range(quadrant):
        u, v = v, -u
    return u, v


@compiled
def _sector(u: float, v: float, w: float, limits: SearchLimits) -> int:
    """Each sector owns one of its borders, so points on the axes are shared out evenly."""
    for quadrant in range(4):
        along, across = _turned(u, v, quadrant)
        if along > limits.slack and across >= -limits.slack:
            break
    else:
        quadrant, along, across = 0, 1.0, 0.0  # at, above or below the target
    if limits.sectors == 4:
        return quadrant
    second_half = across >= along - limits.slack if limits.flat else w < -limits.slack
    return quadrant + 4 * second_half


@compiled
def _touches_sector(
    tree: PointTree, node: int, target: Floats, limits: SearchLimits, sector: int
) -> bool:
    low, high, slack = tree.lows[node], tree.highs[node], limits.slack
    u0, v0 = _turned(low[0] - target[0], low[1] - target[1], sector % 4)
    u1, v1 = _turned(high[0] - target[0], high[1] - target[1], sector % 4)
    if max(u0, u1) < -slack or max(v0, v1) < -slack:
        return False
    if limits.sectors == 4:
        return True
    if limits.flat and sector < 4:
        return min(v0, v1) <= max(u0, u1) + 2 * slack
    if limits.flat:
        return max(v0, v1) >= min(u0, u1) - slack
    return high[2] - target[2] >= -slack if sector < 4 else low[2] - target[2] < 0


@compiled
def _hides_point(faults: FaultTree, x0: float, y0: float, x: float, y: float) -> bool:
    """Whether a fault lies between (x0, y0) and (x, y)."""
    if _hides(faults, faults.latest[0], x0, y0, x, y):
        return True
    depth, stack = 1, faults.stack
    stack[0] = 0
    while depth:
        depth -= 1
        node = stack[depth]
        if _misses(faults, node, x0, y0, x, y):
            continue
        if 2 * node + 1 < len(faults.spans):
            stack[depth], stack[depth + 1] = 2 * node + 1, 2 * node + 2
            depth += 2
            continue
        for k in range(faults.spans[node, 0], faults.spans[node, 1]):
            if _hides(faults, k, x0, y0, x, y):
                faults.latest[0] = k
                return True
    return False


@compiled
def _hides_box(
    faults: FaultTree, x0: float, y0: float, west: float, south: float, east: float, north: float
) -> bool:
    """Whether the latest segment hides a whole box. A shadow is convex, so the corners decide."""
    for corner in range(4):
        x, y = east if corner % 2 else west, north if corner // 2 else south
        if not _hides(faults, faults.latest[0], x0, y0, x, y):
            return False
    return True


@compiled
def _hides(faults: FaultTree, k: int, x0: float, y0: float, x: float, y: float) -> bool:
    ends = faults.segments
    ax, ay, bx, by = ends[k, 0] - x0, ends[k, 1] - y0, ends[k, 2] - x0, ends[k, 3] - y0
    return blocks(ax, ay, bx, by, x - x0, y - y0, faults.slack)


@compiled
def _misses(faults: FaultTree, node: int, x0: float, y0: float, x: float, y: float) -> bool:
    """Whether the line of sight is clear of a node's box along x, along y or across itself."""
    lows, highs, dx, dy = faults.lows, faults.highs, x - x0, y - y0
    half_x = (highs[node, 0] - lows[node, 0]) / 2 + 4 * faults.slack
    half_y = (highs[node, 1] - lows[node, 1]) / 2 + 4 * faults.slack
    u = (highs[node, 0] + lows[node, 0] - x0 - x) / 2
    v = (highs[node, 1] + lows[node, 1] - y0 - y) / 2
    return (
        abs(u) > half_x + abs(dx) / 2
        or abs(v) > half_y + abs(dy) / 2
        or abs(u * dy - v * dx) > half_x * abs(dy) + half_y * abs(dx)
    )

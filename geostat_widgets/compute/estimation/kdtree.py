"""A compiled k-d tree for neighbourhoods, with lines of sight among faults.

scipy's tree cannot fill sectors, hide the well that is being validated or those behind a fault, or
break ties the same way whatever the rounding of the coordinates.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from numba.extending import register_jitable

from ..arrays import NO_ALLOCATION, Floats, Integers
from ..spatial.faults import blocks
from ..spatial.geometry import in_3d

compiled = register_jitable(**NO_ALLOCATION)  # called only by the tree's kernel, and cached with it

LEAF_SIZE = 12


compiled(blocks)


class Sight(NamedTuple):
    """The faults' segments in a tree of boxes, laid out as the samples' tree is."""

    segments: Floats  # x and y of one end, then of the other
    spans: Integers
    lows: Floats
    highs: Floats
    slack: float
    stack: Integers
    latest: Integers  # the segment that last hid a sample is the likeliest to hide the next


@compiled
def hides_point(sight: Sight, x0: float, y0: float, x: float, y: float) -> bool:
    if _hides(sight, sight.latest[0], x0, y0, x, y):
        return True
    depth, stack = 1, sight.stack
    stack[0] = 0
    while depth:
        depth -= 1
        node = stack[depth]
        if _misses(sight, node, x0, y0, x, y):
            continue
        if 2 * node + 1 < len(sight.spans):
            stack[depth], stack[depth + 1] = 2 * node + 1, 2 * node + 2
            depth += 2
            continue
        for k in range(sight.spans[node, 0], sight.spans[node, 1]):
            if _hides(sight, k, x0, y0, x, y):
                sight.latest[0] = k
                return True
    return False


@compiled
def hides_box(
    sight: Sight, x0: float, y0: float, west: float, south: float, east: float, north: float
) -> bool:
    """True only if it is so. A segment's shadow is convex, so the corners speak for the box."""
    for corner in range(4):
        x, y = east if corner % 2 else west, north if corner // 2 else south
        if not _hides(sight, sight.latest[0], x0, y0, x, y):
            return False
    return True


@compiled
def _hides(sight: Sight, k: int, x0: float, y0: float, x: float, y: float) -> bool:
    ends = sight.segments
    ax, ay, bx, by = ends[k, 0] - x0, ends[k, 1] - y0, ends[k, 2] - x0, ends[k, 3] - y0
    return blocks(ax, ay, bx, by, x - x0, y - y0, sight.slack)


@compiled
def _misses(sight: Sight, node: int, x0: float, y0: float, x: float, y: float) -> bool:
    """Whether the line of sight is clear of a node's box along x, along y or across itself."""
    lows, highs, dx, dy = sight.lows, sight.highs, x - x0, y - y0
    half_x = (highs[node, 0] - lows[node, 0]) / 2 + 4 * sight.slack
    half_y = (highs[node, 1] - lows[node, 1]) / 2 + 4 * sight.slack
    u = (highs[node, 0] + lows[node, 0] - x0 - x) / 2
    v = (highs[node, 1] + lows[node, 1] - y0 - y) / 2
    return (
        abs(u) > half_x + abs(dx) / 2
        or abs(v) > half_y + abs(dy) / 2
        or abs(u * dy - v * dx) > half_x * abs(dy) + half_y * abs(dx)
    )


class Tree(NamedTuple):
    """Node k has children 2k + 1 and 2k + 2, and holds points[spans[k, 0]:spans[k, 1]]."""

    points: Floats
    order: Integers
    spans: Integers
    lows: Floats
    highs: Floats


class Rules(NamedTuple):
    sectors: int
    per_sector: int
    radius: float
    slack: float
    flat: bool


def build(points: Floats) -> Tree:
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
            return Tree(ordered, order, np.vstack(spans), np.vstack(lows), np.vstack(highs))
        node = np.repeat(np.arange(len(sizes)), sizes)
        widest = np.argmax((highs[-1] - lows[-1])[:, :3], axis=1)
        order = order[np.lexsort((ordered[np.arange(len(order)), widest[node]], node))]
        cuts = np.sort(np.r_[cuts, cuts[:-1] + sizes // 2])


def build_sight(segments: Floats, slack: float) -> Sight:
    tree = build(np.hstack([in_3d(segments[:, :2] + segments[:, 2:]), segments]))
    lows = np.minimum(tree.lows[:, 3:5], tree.lows[:, 5:])
    highs = np.maximum(tree.highs[:, 3:5], tree.highs[:, 5:])
    unset = np.zeros(0, np.intp)
    return Sight(segments[tree.order], tree.spans, lows, highs, slack, unset, unset)


def query(
    tree: Tree,
    targets: Floats,
    rules: Rules,
    width: int,
    groups: Integers,
    hidden: Integers,
    sight: Sight | None,
) -> Integers:
    """A row of up to `width` point numbers for each target, nearest first and padded with -1."""
    table, stack = np.full((len(targets), width), -1, np.intp), np.empty(128, np.intp)
    in_sector = np.empty(rules.per_sector, np.intp), np.empty(rules.per_sector)
    if sight is not None:  # each thread needs its own room to work
        sight = sight._replace(stack=stack.copy(), latest=np.zeros(1, np.intp))
    _query(tree, targets, rules, groups, hidden, table, np.empty(width), *in_sector, stack, sight)
    return table


@njit(cache=True, nogil=True, **NO_ALLOCATION)
def _query(
    tree: Tree,
    targets: Floats,
    rules: Rules,
    groups: Integers,
    hidden: Integers,
    table: Integers,
    distances: Floats,
    sector_index: Integers,
    sector_distances: Floats,
    stack: Integers,
    sight: Sight | None,
) -> None:
    for t in range(len(targets)):
        target, own, kept = targets[t], hidden[t] if len(hidden) else -1, 0
        for sector in range(rules.sectors):
            found = _nearest(
                tree,
                target,
                rules,
                sector,
                groups,
                own,
                sector_index,
                sector_distances,
                stack,
                sight,
            )
            for k in range(found):
                kept = _insert(
                    table[t], distances, kept, sector_index[k], sector_distances[k], rules.slack
                )


@compiled
def _nearest(
    tree: Tree,
    target: Floats,
    rules: Rules,
    sector: int,
    groups: Integers,
    own: int,
    index: Integers,
    distances: Floats,
    stack: Integers,
    sight: Sight | None,
) -> int:
    found, depth, reach = 0, 1, rules.radius + rules.slack
    stack[0] = 0
    while depth:
        depth -= 1
        node = stack[depth]
        if _gap(tree, node, target) > reach * reach:
            continue
        if rules.sectors > 1 and not _touches_sector(tree, node, target, rules, sector):
            continue
        low, high = tree.lows[node], tree.highs[node]
        if sight is not None and hides_box(
            sight, target[3], target[4], low[3], low[4], high[3], high[4]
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
            if rules.sectors == 1 or _sector(u, v, w, rules) == sector:
                if sight is not None and hides_point(
                    sight, target[3], target[4], tree.points[k, 3], tree.points[k, 4]
                ):
                    continue
                found = _insert(
                    index, distances, found, tree.order[k], math.sqrt(squared), rules.slack
                )
                if found == len(index):
                    reach = min(rules.radius, distances[found - 1]) + rules.slack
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
def _gap(tree: Tree, node: int, target: Floats) -> float:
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
def _sector(u: float, v: float, w: float, rules: Rules) -> int:
    """Each sector owns one of its borders, so points on the axes are shared out evenly."""
    for quadrant in range(4):
        along, across = _turned(u, v, quadrant)
        if along > rules.slack and across >= -rules.slack:
            break
    else:
        quadrant, along, across = 0, 1.0, 0.0  # at, above or below the target
    if rules.sectors == 4:
        return quadrant
    second_half = across >= along - rules.slack if rules.flat else w < -rules.slack
    return quadrant + 4 * second_half


@compiled
def _touches_sector(tree: Tree, node: int, target: Floats, rules: Rules, sector: int) -> bool:
    low, high, slack = tree.lows[node], tree.highs[node], rules.slack
    u0, v0 = _turned(low[0] - target[0], low[1] - target[1], sector % 4)
    u1, v1 = _turned(high[0] - target[0], high[1] - target[1], sector % 4)
    if max(u0, u1) < -slack or max(v0, v1) < -slack:
        return False
    if rules.sectors == 4:
        return True
    if rules.flat and sector < 4:
        return min(v0, v1) <= max(u0, u1) + 2 * slack
    if rules.flat:
        return max(v0, v1) >= min(u0, u1) - slack
    return high[2] - target[2] >= -slack if sector < 4 else low[2] - target[2] < 0

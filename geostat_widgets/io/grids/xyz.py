"""XYZ: a line for each node, in any order. The grid is worked out from their coordinates."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...compute.arrays import Floats, Integers, chunks
from ...compute.notices import InputError, Kind, note, warn
from ...compute.spatial.grid import Grid
from ..tables.spelling import rank
from .numbers import VALUE, Rows
from .surface import Surface, checked_counts, choose_variable, usual_codes

TOLERANCE = 0.15  # of a cell: how far rounding may have moved a point from its node
MAX_INDEX = 10**8

SCATTERED_POINTS = Kind(
    "error",
    "The points are scattered, or do not fill a grid of equal rectangular cells.",
    "Open the file with gw.read_samples, and estimate a grid from them.",
)
SPARSE_POINTS = Kind(
    "error",
    "{points:# point} span {columns:,} × {rows:,} cells.",
    "Look for a stray coordinate, or open the file with gw.read_samples.",
)
REPEATED_PLACES = Kind(
    "error",
    "A place is repeated in {rows:# row}, so this is not one map.",
    "Keep one layer, or open the file with gw.read_samples.",
)
PASSES_FOR_BLANK = Kind(
    "warning", "{code:.7g} will pass for a blank in an XYZ file.", "Read it back with nulls=[]."
)


def read(rows: Rows, column: Any) -> Surface:
    places = coordinate_columns(rows.names) or [0, 1]
    placed = np.isfinite(rows.values[:, places]).all(axis=1)
    if not placed.any():
        raise InputError("No row has both an x and a y.")
    table = rows.values if placed.all() else rows.values[placed]
    nodes = _find_nodes(*table[:, places].T)
    others = [i for i in range(table.shape[1]) if i not in places]
    others = [i for i in others if not np.isnan(table[:, i]).all()] or others[:1]
    chosen = others[choose_variable([rows.names[i] for i in others], column) if rows.names else 0]
    surface = nodes.surface(table[:, chosen])
    surface.name = rows.names[chosen] if rows.names else ""
    surface.notes += rows.notes
    if rows.names and not coordinate_columns(rows.names):
        surface.notes.append(
            note("{x!r} was taken as x, and {y!r} as y.", x=rows.names[0], y=rows.names[1])
        )
    if lost := len(rows.values) - len(table):
        surface.notes.append(note("{rows:# row} with no x or y had to be left out.", rows=lost))
    return surface


def write(surface: Surface) -> bytes:
    """List the cells from the north-west, as GDAL does, less the blanks, which have no code."""
    values = surface.values[::-1]
    j, i = np.nonzero(~np.isnan(values))
    if not len(i):
        raise InputError(
            "An XYZ file lists the cells that have a value, and this grid has none. "
            "Write it in another format."
        )
    for code in usual_codes(values)[0]:
        warn(PASSES_FOR_BLANK(code=code))
    axes = Grid(surface.origin, surface.spacing, surface.counts).axes
    east, north = (np.array([b"%.15g" % at for at in axis], dtype=object) for axis in axes)
    line = f"%b %b {VALUE}\n".encode()
    blocks = (
        np.column_stack([east[i[part]], north[::-1][j[part]], values[j[part], i[part]]])
        for part in chunks(len(i), 3)
    )
    return b"".join(line * len(block) % tuple(block.ravel()) for block in blocks)


def best_column(names: list[str], axis: str) -> list[int]:
    """The place of the name that best suits the axis, or nothing."""
    ranks = [(rank(name, axis), place) for place, name in enumerate(names)]
    return [place for _, place in sorted(pair for pair in ranks if pair[0] is not None)[:1]]


def coordinate_columns(names: list[str]) -> list[int]:
    """The places of x and y, if the names say."""
    places = best_column(names, "x") + best_column(names, "y")
    return places if len(places) == 2 < len(names) else []


class Nodes(NamedTuple):
    """The regular grid that the points lie on, and which of its nodes each point is."""

    i: Integers  # each point's column
    j: Integers  # and row
    origin: tuple[float, ...]
    spacing: tuple[float, ...]
    rotation: float
    misfit: float  # the largest, in cells

    def surface(self, values: Floats) -> Surface:
        nx, ny = checked_counts(self.i.max() + 1, self.j.max() + 1, where="The list of points")
        if nx * ny > max(10**6, 1000 * len(values)):
            raise InputError(SPARSE_POINTS(points=len(values), columns=nx, rows=ny))
        cells = np.full((ny, nx), np.nan)
        cells[self.j, self.i] = values
        surface = Surface(cells, self.origin, self.spacing, self.rotation, declares_null=False)
        if missing := cells.size - len(values):
            surface.notes.append(
                note("The file leaves out {cells:# cell}, now blank.", cells=missing)
            )
        if self.misfit > 1e-3:
            finding = "The points were moved onto a regular grid, by up to {misfit:.2g} of a cell."
            surface.notes.append(note(finding, misfit=float(self.misfit)))
        return surface


def _find_nodes(x: Floats, y: Floats) -> Nodes:
    if max(np.abs(x).max(), np.abs(y).max()) < 1e15:
        if (nodes := _aligned(x, y)) and _is_map(nodes):
            return nodes
        points = np.column_stack([x, y])
        for seed in range(len(x) // 10, len(x), len(x) // 5 + 1):  # some may lie beside a gap
            if (nodes := _rotated(points, seed)) and _is_map(nodes):
                return nodes
    raise InputError(SCATTERED_POINTS())


def _is_map(nodes: Nodes) -> bool:
    """Whether the points adjoin. Wells with round coordinates fit a grid too, but lie apart."""
    width = nodes.i.max() + 2
    keys = np.sort(nodes.j * width + nodes.i)
    occupied = keys[np.diff(keys, prepend=-1) > 0]
    if len(occupied) <= (width - 1) * (nodes.j.max() + 1) / 2:
        beside = [occupied + step for step in (1, -1, width, -width)]
        touching = [
            occupied[np.searchsorted(occupied, other) % len(occupied)] == other for other in beside
        ]
        if np.any(touching, axis=0).mean() < 0.8:
            return False
    if len(occupied) < len(keys):
        raise InputError(REPEATED_PLACES(rows=len(keys) - len(occupied)))
    return True


def _aligned(x: Floats, y: Floats) -> Nodes | None:
    if not (across := _axis(x)) or not (up := _axis(y)):
        return None
    (i, west, dx, x_misfit), (j, south, dy, y_misfit) = across, up
    return Nodes(i, j, (west, south), (dx, dy), 0.0, max(x_misfit, y_misfit))


def _axis(coordinates: Floats) -> tuple[Integers, float, float, float] | None:
    """Each point's index, then the first node, the step and the misfit."""
    levels = np.unique(coordinates)
    offsets, gaps = levels - levels[0], np.diff(levels)
    real = gaps[gaps > 1e-12 * np.abs(levels).max()]
    if not real.size:
        return np.zeros(len(coordinates), dtype=np.intp), float(levels[0]), 1.0, 0.0
    step = real[real < 1.5 * real.min()].mean()
    index = np.append(0, np.round(gaps / step).cumsum())
    if index[-1] > MAX_INDEX:
        return None
    step, first = offsets[-1] / index[-1], 0.0
    if np.abs(offsets / step - index).max() > 1e-6:
        step, first = np.polyfit(index, offsets, 1)
    misfit = np.abs((offsets - first) / step - index).max()
    # A few points fit some lattice or other by chance, so they must fit it closely.
    if misfit > TOLERANCE * min(1, len(coordinates) / 20):
        return None
    places = index.astype(np.intp)[np.searchsorted(levels, coordinates)]
    return places, float(levels[0] + first), float(step), float(misfit)


def _rotated(points: Floats, seed: int) -> Nodes | None:
    """Take the steps from one point's neighbours, and refine them over ever more points."""
    offsets = points - points[seed]
    steps = _first_steps(offsets)
    if steps is None:
        return None
    shift, reach, sample = np.zeros(2), 1.5, _thinned(offsets)
    distance = np.abs(offsets @ np.linalg.inv(steps)).max(axis=1)
    if distance.max() > MAX_INDEX:
        return None
    while reach < 2 * distance.max():
        near = offsets[distance < reach] if reach < 100 else sample[_thinned(distance) < reach]
        index = np.round((near - shift) @ np.linalg.inv(steps))
        fit, _, rank, _ = np.linalg.lstsq(np.column_stack([index, np.ones(len(near))]), near)
        if rank == 3 and np.linalg.det(fit[:2]) > 0:
            steps, shift = fit[:2], fit[2]
        reach *= 2

    # The misfit is measured from rectangular cells, so that a skewed lattice does not pass.
    index = np.round((offsets - shift) @ np.linalg.inv(steps))
    spacing = np.linalg.norm(steps, axis=1)
    (ux, uy), (vx, vy) = steps * (np.ptp(index, axis=0) ** 2 * spacing)[:, None]
    angle = math.atan2(uy - vx, ux + vy)  # the longer side has more say
    axes = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    index -= index.min(axis=0)
    errors = offsets @ axes.T - index * spacing
    corner = errors.mean(axis=0)
    misfit = np.abs((errors - corner) / spacing).max()
    if misfit > TOLERANCE * min(1, len(points) / 100):
        return None
    i, j = index.astype(np.intp).T
    origin = points[seed] + corner @ axes
    return Nodes(i, j, tuple(origin), tuple(spacing), math.degrees(angle), misfit)


def _thinned(values: Floats) -> Floats:
    return values[:: len(values) // 100_000 + 1]


def _first_steps(offsets: Floats) -> Floats | None:
    """The step to the nearest point, and the one across it to the nearest point off that line."""
    distance = np.hypot(*offsets.T)
    distance[distance < 1e-9] = np.inf
    if math.isinf(length := distance.min()):
        return None
    along = offsets[distance.argmin()]
    normal = np.array([-along[1], along[0]]) / length
    aside = np.abs(offsets @ normal)
    distance[aside < 0.7 * distance] = np.inf
    if math.isinf(distance.min()):
        return None
    across = normal * aside[distance.argmin()]
    turns = np.array([[along, across], [across, -along], [-along, -across], [-across, along]])
    return max(turns, key=lambda steps: steps[0, 0] / np.hypot(*steps[0]))  # the nearest to east

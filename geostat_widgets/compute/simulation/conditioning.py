"""Conditioning by kriging on one grid, for a model that changes with every realisation.

With U an unconditional field, and * the ordinary kriging of its values at the wells,

    realisation = data* + (U − U*).

The first term is the map, and the second has just the variance of the map's error.
"""

import numpy as np

from ..arrays import Floats, chunks
from ..estimation.neighbourhood import Neighbourhoods, Search
from ..estimation.problem import KrigingData, Problem, UnknownConstantMean
from ..spatial.faults import Faults, barriers
from ..spatial.geometry import in_3d, rounding_slack
from ..spatial.grid import Grid
from ..spatial.observations import Observations
from ..variogram.model import Model
from .waves import wave_field

MAX_GLOBAL = 150  # wells. With more, or among faults, a cell is kriged from its neighbours
NEIGHBOURS, NEIGHBOURS_IN_PLAN = 24, 16
FAULT_GROUPS = 8


class Conditioning:
    """The wells and the cells, with whatever does not depend on the model worked out once.

    A cell that the faults hide from every well is left to the model alone. `typical` is a model
    whose ranges say which wells are near.
    """

    def __init__(self, coords: Floats, grid: Grid, faults: Faults, typical: Model) -> None:
        self._coords, self._grid, self._cells = coords, grid, grid._centres()
        self._neighbours, self._angles = None, _fault_angles(grid, faults) if faults else None
        if faults or len(coords) > MAX_GLOBAL:
            wells = self._observations(np.zeros(len(coords)))
            search = Neighbourhoods(_search(typical, grid.ndim), wells, barriers(faults, wells))
            tables = [search.around(self._cells[rows]) for rows in self._runs(NEIGHBOURS)]
            self._neighbours = [table.astype(np.int32) for table in tables]

    def kriged(self, model: Model, residuals: Floats) -> Floats:
        """Two rows: the estimate in each cell, and its variance."""
        if self._neighbours is not None:
            return self._from_neighbours(model, residuals)
        inverse, results = np.linalg.inv(self._matrix(model)), np.empty((2, len(self._cells)))
        for rows in self._runs(len(residuals)):
            gamma = self._right_hand_sides(model, rows)
            weights = gamma @ inverse
            results[:, rows] = weights[:, :-1] @ residuals, np.einsum("ij,ij->i", weights, gamma)
        return results

    def simulated(self, model: Model, residuals: Floats, random: np.random.Generator) -> Floats:
        """A realisation of the residuals in each cell."""
        field, at_wells = wave_field(model, self._grid, self._coords, random)
        if self._angles is None:
            return field + self._estimate(model, residuals - at_wells)
        # Two errors are mixed at an angle that turns by 90° at a fault. So the error keeps its
        # variance, and is independent from one side to the other.
        other, others_at_wells = wave_field(model, self._grid, self._coords, random)
        angle = random.choice((-0.25, 0.25), len(self._angles)) @ self._angles
        return (
            self._estimate(model, residuals)
            + np.cos(angle) * (field - self._estimate(model, at_wells))
            + np.sin(angle) * (other - self._estimate(model, others_at_wells))
        )

    def _estimate(self, model: Model, values: Floats) -> Floats:
        """Without the variance, one solution of the system serves every cell (dual kriging)."""
        if self._neighbours is not None:
            return self._from_neighbours(model, values)[0]
        dual = np.linalg.solve(self._matrix(model), np.r_[values, 0])
        runs = self._runs(len(values))
        return np.concatenate([self._right_hand_sides(model, rows) @ dual for rows in runs])

    def _matrix(self, model: Model) -> Floats:
        """Semivariances between the wells, bordered by the unbiasedness condition."""
        matrix = np.ones((len(self._coords) + 1,) * 2)
        matrix[:-1, :-1] = model.nugget + model._between(self._coords, self._coords)
        np.fill_diagonal(matrix, 0)
        return matrix

    def _right_hand_sides(self, model: Model, rows: slice) -> Floats:
        gamma = model._between(self._cells[rows], self._coords)
        return np.column_stack([gamma + model.nugget, np.ones(len(gamma))])

    def _from_neighbours(self, model: Model, values: Floats) -> Floats:
        from ..estimation import kernels

        problem = Problem(model, UnknownConstantMean(), KrigingData.of(self._observations(values)))
        packed, results = kernels.pack(problem), np.empty((2, len(self._cells)))
        for rows, table in zip(self._runs(NEIGHBOURS), self._neighbours or (), strict=True):
            targets, no_hits = in_3d(self._cells[rows] - self._coords[0]), np.full(len(table), -1)
            results[:, rows] = kernels.krige(packed, targets, no_hits, table.astype(np.intp), 2)[0]
        results[0] += problem.centre
        results[:, np.isnan(results[0])] = [[0.0], [model.sill]]
        return results

    def _observations(self, values: Floats) -> Observations:
        count, slack = len(values), rounding_slack(self._coords)
        return Observations(self._coords, values, np.zeros(count), np.arange(count), slack)

    def _runs(self, width: int) -> list[slice]:
        return list(chunks(len(self._cells), width))


def _search(model: Model, ndim: int) -> Search:
    """In 3D, a cell's nearest samples in metres would all come from one well."""
    if ndim < 3:
        return Search(NEIGHBOURS_IN_PLAN)
    part = model._continuous[0]
    across, down = 1e6 * np.sqrt(part.range * part.minor_range), 1e6 * part.vertical_range
    return Search(NEIGHBOURS, across, vertical_radius=down, per_octant=NEIGHBOURS // 4)


def _fault_angles(grid: Grid, faults: Faults) -> Floats:
    """The angle that the faults subtend at each cell, with a row for each of a few groups of them.

    It jumps by 2π across a fault, is continuous everywhere else, and fades past the fault's tips.
    """
    x, y = grid.axes[:2]
    angles = np.zeros((min(len(faults), FAULT_GROUPS), len(y), len(x)), np.float32)
    for k, line in enumerate(map(np.array, faults)):
        group, starts, ends = angles[k % FAULT_GROUPS], line[:-1], line[1:]
        first, last = (np.arctan2(tip[1] - y[:, None], tip[0] - x) for tip in line[[0, -1]])
        group += last - first
        # A bearing loses a whole turn wherever the fault passes due west of the cell.
        southward = (starts[:, 1] >= y[:, None]) * 1 - (ends[:, 1] >= y[:, None])
        rows, which = np.nonzero(southward)
        steps = ends[which] - starts[which]
        places = starts[which, 0] + (y[rows] - starts[which, 1]) * steps[:, 0] / steps[:, 1]
        turns = np.zeros((len(y), len(x) + 1))
        np.add.at(turns, (rows, np.searchsorted(x, places, "right")), southward[rows, which])
        group += 2 * np.pi * turns.cumsum(axis=1)[:, :-1]
    return np.tile(angles.reshape(len(angles), -1), grid.counts[2] if grid.ndim > 2 else 1)

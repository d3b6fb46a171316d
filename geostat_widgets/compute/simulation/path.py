"""The order in which cells are simulated, and the kriging weights along the way.

The weights depend on where the known cells are and not on their values. So a path can be solved
in threads before anything is drawn, and one solution serves every realisation that shares it.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..arguments import one_of, whole
from ..arrays import Floats, Integers
from ..spatial.geometry import in_3d, to_unit_sphere
from ..variogram.model import Model
from .covariance import every_lag, shares, squared_lengths
from .domain import Box, require_memory
from .request import PATH, Request

RANKS = 2000  # classes of nearness, finest for the nearest
TIE_BREAK = 1e-4  # so that distance decides among lags of equal correlation
MAX_ELONGATION = 50.0  # of the neighbourhood, in cells

MAX_NEIGHBOURS = 200
STRETCH_WORK = 4096 * 24**2  # cells × neighbours²: some milliseconds
SOLVING_COST = 20.0  # of a path, in realisations drawn along it
COARSE_SHARE = (
    16  # the first sixteenth of a path sets the large shapes: it gets twice the neighbours
)
Span = tuple[int, int, int]  # the first step, the end and the number of neighbours


def metric_of(models: Sequence[Model], box: Box) -> Floats:
    """Squared distance as a quadratic form of a lag in cells. It follows the anisotropy."""
    metric = np.zeros((box.grid.ndim,) * 2)
    for share, part in (pair for model in models for pair in shares(model)):
        in_ranges = to_unit_sphere(part._ranges, part.azimuth, part.dip, box.grid.ndim)
        steps = share * in_ranges * np.array(box.grid.spacing)[:, None]
        metric += steps @ steps.T
    largest = np.linalg.eigvalsh(metric).max() or 1.0
    return metric / largest + np.eye(len(metric)) / MAX_ELONGATION**2


def multigrid(metric: Floats, box: Box, free: np.ndarray) -> list[Integers]:
    """The free cells on ever finer grids. The axes along which cells are closest thin out first."""
    level, strides = np.zeros(box.shape, np.int8), np.ones(box.grid.ndim, np.intp)
    while (can_thin := 2 * strides < box.counts).any():
        steps = np.where(can_thin, strides * np.sqrt(np.diag(metric)), np.inf)
        strides[steps < 1.5 * steps.min()] *= 2
        level[tuple(slice(None, None, stride) for stride in strides[::-1])] += 1
    return [np.flatnonzero(free & (level.ravel() == k)) for k in range(level.max(), -1, -1)]


def remoteness_of(tables: list[Floats], metric: Floats, box: Box) -> np.ndarray:
    """For every lag, the better of its ranks by distance and by correlation.

    Distance alone misses the far cells along a zonal or nested structure's axis. Correlation alone
    takes a line of cells that all say the same.
    """
    half = len(tables[0]) // 2 + 1  # the rest is its mirror image
    distance = squared_lengths(metric, [np.arange(1.0 - n, n) for n in box.counts]).ravel()[:half]
    tie_break = distance / (2 * distance.max() or 1)
    weakness = TIE_BREAK * tie_break - sum(np.abs(table[:half]) for table in tables)
    marks = np.geomspace(1, half, RANKS).astype(np.intp) - 1
    ranks = (np.searchsorted(np.sort(key)[marks], key) for key in (distance, weakness))
    remoteness = (np.minimum(*ranks) + tie_break).astype(np.float32)
    return np.r_[remoteness, remoteness[-2::-1]]


def nearest_lags(remoteness: np.ndarray, box: Box, count: int) -> np.ndarray:
    """The nearest lags, in order, as rows of x, y, z and the difference in cell number."""
    count, last = min(count, len(remoteness) - 1), np.subtract(box.counts, 1)
    within = np.flatnonzero(remoteness <= np.partition(remoteness, count)[count])
    within = within[np.argsort(remoteness[within], kind="stable")][1:]
    index = np.column_stack(np.unravel_index(within, 2 * last[::-1] + 1)[::-1])
    lags = in_3d((index - last).astype(float))
    strides = np.cumprod([1, *box.counts, 1])[:3]
    return np.column_stack([lags, (lags * strides).sum(axis=1)]).astype(np.int32)


def addresses(box: Box) -> np.ndarray:
    """Each cell's number in a box as wide as the table of every lag."""
    index = np.ix_(*map(np.arange, box.shape))
    return np.ravel_multi_index(index, [2 * n - 1 for n in box.shape]).ravel().astype(np.int32)


class Stretch(NamedTuple):
    cells: np.ndarray  # (steps,)
    nearest: np.ndarray  # (steps, neighbours)
    weights: Floats  # (models, steps, neighbours)
    deviations: Floats  # (models, steps)


def checked_search(neighbours: int, paths: str) -> int:
    one_of("paths", paths, ("shared", "independent"))
    return whole("neighbours", neighbours, at_most=MAX_NEIGHBOURS)


def require_room(cells: int, ndim: int, neighbours: int, models: int) -> None:
    per_cell = 80 + 4 * 2**ndim + 4 * neighbours + 8 * models * (neighbours + 1 + 2**ndim)
    remedy = "Use larger cells or fewer neighbours."
    require_memory(per_cell * cells, f"The kriging weights of {cells:,} cells", remedy)


class Paths:
    def __init__(
        self, request: Request, models: Sequence[Model], neighbours: int, paths: str, ordinary: bool
    ) -> None:
        setting, job, box = request.setting, request.job, request.setting.box
        self.request, self.ordinary = request, ordinary
        self.box, self.known, metric = box, setting.known, metric_of(models, box)
        free = setting.free
        self.length = int(free.sum())
        self.scan_below = int(np.sqrt(neighbours * box.size))
        self.levels: list[Integers] = job.run(lambda: multigrid(metric, box, free))
        self.address = addresses(box)
        self.tables = job.map(lambda model: every_lag(model, box.grid, box.counts).ravel(), models)
        self.remoteness = job.run(lambda: remoteness_of(self.tables, metric, box))
        self.offsets = job.run(lambda: nearest_lags(self.remoteness, box, 4 * self.scan_below))
        first, end = len(self.known), len(self.known) + self.length
        fine = first + self.length // COARSE_SHARE
        self.spans = _spans(first, fine, 2 * neighbours) + _spans(fine, end, neighbours)
        self.shared: list[Stretch] | None = None
        if paths == "shared":
            job.total += SOLVING_COST
            route = job.run(self._route)

            def solve(span: Span) -> Stretch:
                job.advance(SOLVING_COST / len(self.spans))
                return self._solved(span, *route)

            self.shared = job.map(solve, self.spans)

    def along(self, k: int) -> Iterator[Stretch]:
        """The stretches of realisation k's path, in order."""
        route = () if self.shared is not None else self._route(k)
        for piece in self.shared or (self._solved(span, *route) for span in self.spans):
            yield piece
            self.request.job.advance(len(piece.cells) / self.length)

    def _route(self, *k: int) -> tuple[np.ndarray, np.ndarray]:
        """The wells and then the path, and each cell's turn in that order."""
        random, box = self.request.random(PATH, *k), self.box
        order = np.concatenate([self.known, *map(random.permutation, self.levels)]).astype(np.int32)
        turn = np.full(box.size, box.size, np.int32)
        turn[order] = np.arange(len(order))
        return order, turn

    def _solved(self, span: Span, order: np.ndarray, turn: np.ndarray) -> Stretch:
        from . import kernels

        first, end, n = span
        cells = order[first:end]
        nearest, counts = np.empty((len(cells), n), np.int32), np.array([*self.box.counts, 1, 1])
        lags = self.offsets, self.remoteness, self.address
        kernels.search(first, order, turn, counts, *lags, self.scan_below, np.empty(n), nearest)
        weights = np.empty((len(self.tables), len(cells), n))
        deviations = np.empty(weights.shape[:2])
        room = np.empty(n, np.intp), np.empty((n + 2, n, kernels.LANES)), np.empty(kernels.LANES)
        for table, *results in zip(self.tables, weights, deviations, strict=True):
            kernels.solve(cells, nearest, table, self.address, self.ordinary, *room, *results)
        return Stretch(cells, nearest, weights, deviations)


def _spans(first: int, end: int, neighbours: int) -> list[Span]:
    step = STRETCH_WORK // max(neighbours, 24) ** 2
    return [(start, min(start + step, end), neighbours) for start in range(first, end, step)]

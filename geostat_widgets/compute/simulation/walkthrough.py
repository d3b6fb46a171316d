"""Illustrations of a simulator: its steps on a few cells, and the kriging to compare it with."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Flags, Floats, Integers
from ..estimation.attributes import FrozenGrid
from ..estimation.base import Method
from ..estimation.collocated import CollocatedCokriging
from ..estimation.indicator import IndicatorKriging
from ..estimation.kriging import OrdinaryKriging, SimpleKriging
from ..estimation.neighbourhood import Search
from ..notices import InputError
from ..spatial.grid import AXES, Grid
from ..spatial.samples import Samples
from ..spatial.stack import REALISATION
from ..statistics.normal_scores import NormalScores
from ..variogram.model import Model, Nugget, nest
from .categories import labelled
from .covariance import LEAST_NUGGET
from .domain import cell_indices
from .gaussian import fit_transform
from .indicator import SequentialIndicator
from .textbook import nearest_known

MAX_GLOBAL, KRIGING_NEIGHBOURS = 300, 32
CELLS_ALONG, NEIGHBOURS = 18, 12


def sample_weights(method: Any, samples: Samples, column: str) -> Floats:
    """The weights that the simulator gives to the rows that have a value."""
    rows = method._measured(samples, column)[0]
    return method._declustered(samples, column)[rows] if method.decluster else np.ones(len(rows))


def kriging_for(method: Any, samples: Samples, column: str) -> Method:
    """The kriging that matches a simulator, but of the values and not their normal scores."""
    search = Search(max_points=KRIGING_NEIGHBOURS) if len(samples) > MAX_GLOBAL else None
    options: dict[str, Any] = {"search": search} if search else {}
    if isinstance(method, SequentialIndicator):
        labels, shares = proportions_for(method, samples, column)
        model = dict(method.model) if isinstance(method.model, Mapping) else method.model
        return IndicatorKriging(model, categories=labels, proportions=shares.tolist(), **options)
    if isinstance(method.mean, FrozenGrid):
        return SimpleKriging(method.model, method.mean.array, **options)
    values = samples._measured(column)[1]
    mean = method.mean
    if mean is None:
        mean = float(np.average(values, weights=sample_weights(method, samples, column)))
    simple = method.kriging == "simple"
    if method.secondary is not None and REALISATION not in method.secondary.array.dims:
        r = getattr(method.correlation, "array", method.correlation)
        return CollocatedCokriging(
            method.model, method.secondary.array, r, mean if simple else None, **options
        )
    if simple:
        return SimpleKriging(method.model, mean, **options)
    return OrdinaryKriging(method.model, **options)


def proportions_for(
    method: SequentialIndicator, samples: Samples | None, column: Any
) -> tuple[list[Any], Floats]:
    """The categories and their overall shares. A grid of proportions gives its mean."""
    if isinstance(method.proportions, Mapping) or samples is None:
        given: Any = method.proportions or {}
        labels = list(given)
        shares = np.array([np.nanmean(getattr(p, "array", p)) for p in given.values()])
    else:
        labels, _, positions = labelled(samples, column, method._labels)
        weights = sample_weights(method, samples, column)
        shares = np.bincount(positions.astype(np.intp), weights, len(labels))
    return labels, shares / shares.sum()


@dataclass(frozen=True)
class DrawnCell:
    """One cell's turn. `mean`, `variance` and the rows of `weights` are by kriged variable."""

    cell: int
    neighbours: Integers
    weights: Floats
    mean: Floats
    variance: Floats
    draw: float  # a Gaussian value, or a category's position

    @property
    def chances(self) -> Floats:
        """The probability of each category."""
        return _as_chances(self.mean)


class CellByCell:
    """Visits the cells of a small grid in random order, kriging each and drawing its value.

    A sample moves to the centre of its cell. The mean or the proportions are the same everywhere,
    and a secondary is not used. Steps are worked out as they are asked for.
    """

    def __init__(
        self,
        method: Any,
        grid: Grid,
        samples: Samples | None = None,
        column: Any = None,
        *,
        seed: int = 0,
        neighbours: int = NEIGHBOURS,
        wanted: Flags | None = None,
    ) -> None:
        self.grid, self.centres = grid, grid._centres()
        self.neighbours = min(neighbours, getattr(method, "neighbours", neighbours))
        self.labels: list[Any] = []
        self.transform: NormalScores | None = None
        self._ordinary = samples is not None and getattr(method, "kriging", "") == "ordinary"
        self._draws = np.full(len(self.centres), np.nan)
        cells, values = _placed(method, grid, samples, column)
        if isinstance(method, SequentialIndicator):
            self._start_categories(method, samples, column)
        else:
            values = self._start_gaussian(method, samples, column, values)
        self.wells = np.unique(cells[cells >= 0])
        for cell in self.wells:
            own = values[cells == cell]
            self._draws[cell] = np.bincount(own.astype(int)).argmax() if self.labels else own.mean()
        free = np.isnan(self._draws) & (True if wanted is None else wanted)
        self._random = np.random.default_rng(seed)
        self.path = self._random.permutation(np.flatnonzero(free))
        self._steps: list[DrawnCell] = []

    def __len__(self) -> int:
        return len(self.path)

    def step(self, k: int) -> DrawnCell:
        while len(self._steps) <= k:
            self._steps.append(taken := self._take(len(self._steps)))
            self._draws[taken.cell] = taken.draw
        return self._steps[k]

    def draws(self, count: int) -> Floats:
        """Each cell after so many steps, as it is kriged: a score, a value or a position."""
        if count:
            self.step(count - 1)
        draws = self._draws.copy()
        draws[self.path[count:]] = np.nan
        return draws

    def back(self, draws: Any) -> Any:
        return self.transform.back(draws) if self.transform else draws

    def kriging(self, variable: int) -> SimpleKriging | OrdinaryKriging:
        model = self.models[variable]
        return (
            OrdinaryKriging(model) if self._ordinary else SimpleKriging(model, self.prior[variable])
        )

    def table(self, cells: Integers, variable: int) -> dict[str, Floats]:
        """The data for kriging, with their places."""
        draws = self._draws[cells]
        values = (draws == variable).astype(float) if self.labels else draws
        return dict(zip(AXES, self.centres[cells].T, strict=False)) | {"value": values}

    def _start_gaussian(self, method: Any, samples: Any, column: Any, values: Floats) -> Floats:
        mean, sill = method.mean, method.model.sill
        if mean is not None:
            mean = float(np.nanmean(getattr(mean, "array", mean)))
        if samples is not None:
            fitted = fit_transform(method, values, sample_weights(method, samples, column))
            self.transform, values = fitted.normal_scores, fitted.scores(values)
            if self.transform:
                mean, sill = None if mean is None else float(self.transform.transform(mean)), 1.0
            mean = fitted.mean if mean is None else mean
        self.models, self.prior = [_with_sill(method.model, sill)], np.array([mean or 0.0])
        return values

    def _start_categories(self, method: SequentialIndicator, samples: Any, column: Any) -> None:
        self.labels, self.prior = proportions_for(method, samples, column)
        if not self.labels:
            raise InputError("Without wells, the simulator needs proportions. Give it some.")
        given = method.model
        self.models = [
            _with_sill(given[k] if isinstance(given, Mapping) else given, 1) for k in self.labels
        ]

    def _take(self, k: int) -> DrawnCell:
        cell, known = int(self.path[k]), np.r_[self.wells, self.path[:k]]
        near = nearest_known(self.models[0], self.centres, cell, known, self.neighbours)
        weights, mean = np.zeros((len(self.models), len(near))), self.prior.copy()
        variance = np.array([model.sill for model in self.models])
        for j in range(len(self.models) if len(near) else 0):
            # Measured from a neighbour, a small patch is never mistaken for degrees.
            places = dict(zip(AXES, (self.centres[near] - self.centres[near[0]]).T, strict=False))
            data = Samples(self.table(near, j) | places, z="z" if "z" in places else None)
            target = self.centres[cell] - self.centres[near[0]]
            system = self.kriging(j).explain(data, "value", target)
            weights[j, system.rows] = system.weights
            mean[j], variance[j] = system.estimate, system.variance
        if self.labels:
            draw = float(self._random.choice(len(mean), p=_as_chances(mean)))
        else:
            draw = float(self._random.normal(mean[0], math.sqrt(variance[0])))
        return DrawnCell(cell, near, weights, mean, variance, draw)


def _placed(
    method: Any, grid: Grid, samples: Samples | None, column: Any
) -> tuple[Integers, Floats]:
    """Each measured sample's cell, or -1 off the grid, and its value."""
    if samples is None:
        return np.zeros(0, np.intp), np.zeros(0)
    rows, values = method._measured(samples, column)
    index = cell_indices(grid, samples.coords[rows])
    cells = np.ravel_multi_index(tuple(index.T[::-1]), grid.counts[::-1], mode="clip")
    return np.where(((index >= 0) & (index < grid.counts)).all(axis=1), cells, -1), values


def _with_sill(model: Model, sill: float) -> Model:
    """A structure that is smooth at the origin needs a trace of nugget, as in the simulators."""
    parts = [part._with_amplitude(part.sill * sill / model.sill) for part in model.structures]
    bare = model.nugget < LEAST_NUGGET * model.sill
    return nest([Nugget(LEAST_NUGGET * sill), *parts] if bare else parts)


def _as_chances(kriged: Floats) -> Floats:
    chances = np.clip(kriged, 1e-12, 1)
    return chances / chances.sum()

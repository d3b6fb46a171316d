"""Sequential indicator simulation of categories."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Floats, Integers
from ..estimation.attributes import FrozenGrid, number_or_grid
from ..immutable import immutable
from ..notices import InputError, doubt
from ..spatial.samples import Samples
from ..statistics.declustering import decluster
from ..variogram.model import Model
from .base import Simulator
from .categories import ByCategory, codes_of, labelled, most_frequent
from .covariance import as_bounded
from .domain import require_memory
from .path import Paths, checked_search, require_room
from .request import CATEGORIES, Realise, Request

if TYPE_CHECKING:
    import xarray as xr

SUM_TOLERANCE = 0.011  # lets thirds be written as 0.33
MISSED = 0.02  # of the cells
GAIN = 5.0  # a category that should fill half, and is 1 point short, is e^0.2 times as likely
UNMET = doubt(
    "Some realisations miss the proportions by more than 2 points, as the wells or the long "
    "ranges leave too little freedom.",
    "Check the proportions against the data.",
)


@immutable
class SequentialIndicator(Simulator):
    """Sequential indicator simulation of categories, such as facies.

    It visits the cells in random order, and draws each one's category from its kriged probability.

    The result holds numbers, listed in ``attrs["codes"]`` beside ``attrs["categories"]``. Numeric
    categories are their own codes. Text is numbered from 0, in alphabetical order.

    Parameters
    ----------
    model
        Of the indicators: one for all, or a dict with one for each category. Only its shape counts.
    proportions
        A dict with a number or a grid for each category, or one array with a ``category``
        dimension. A grid may be a map, a vertical curve or 3D. By default, the declustered data's.
    hold_proportions
        Steer each realisation to the proportions. With False they vary between realisations, and
        their mean can drift by a few points.
    neighbours, paths, decluster
        As for `SequentialGaussian`.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> shares = {"sand": 0.3, "shale": 0.7}
    >>> method = gw.SequentialIndicator(gw.Spherical(1, 80), proportions=shares)
    >>> fields = method.unconditional(gw.Grid((0, 0), (10, 10), (60, 40)), n=5, seed=1)
    >>> fields.attrs["categories"], round(float((fields == 0).mean()), 1)
    (['sand', 'shale'], 0.3)
    """

    model: Model | Mapping[Any, Model]
    proportions: Mapping[Any, float | xr.DataArray | FrozenGrid] | xr.DataArray | None = None
    _: KW_ONLY
    hold_proportions: bool = True
    neighbours: int = 24
    paths: str = "shared"

    def __post_init__(self) -> None:
        self._check_switches("hold_proportions")
        self._store(neighbours=checked_search(self.neighbours, self.paths))
        if isinstance(self.model, Mapping):
            self._store(model=ByCategory("model", self.model, lambda _, model: as_bounded(model)))
        else:
            as_bounded(self.model)
        if self.proportions is None:
            return
        shares = ByCategory("proportions", self.proportions, _proportion)
        self._store(proportions=shares)
        if not any(isinstance(share, FrozenGrid) for share in shares.values()):
            _require_whole(np.array(sum(shares.values())))
        if isinstance(self.model, Mapping) and set(self.model) != set(shares):
            raise InputError(
                f"model has the categories {list(self.model)} but proportions has {list(shares)}. "
                "Give both the same."
            )

    @property
    def _models(self) -> list[Model]:
        """The distinct ones."""
        given = self.model.values() if isinstance(self.model, Mapping) else [self.model]
        return list(dict.fromkeys(given))

    @property
    def _labels(self) -> list[Any] | None:
        return next(
            (list(d) for d in (self.proportions, self.model) if isinstance(d, Mapping)), None
        )

    def _require_room(self, cells: int, ndim: int) -> None:
        require_room(cells, ndim, self.neighbours, len(self._models))

    def _measured(self, samples: Samples, column: str) -> tuple[Integers, Floats]:
        return labelled(samples, column, self._labels)[1:]

    def _declustered(self, samples: Samples, column: str) -> Floats:
        """By the commonest category's indicator, since the mean of codes means nothing."""
        rows, positions = self._measured(samples, column)
        indicator = np.full(len(samples), np.nan)
        indicator[rows] = positions == np.bincount(positions.astype(np.intp)).argmax()
        coded = copy.copy(samples)
        coded.frame = samples.frame.assign(indicator=indicator)
        return decluster(coded, "indicator").weights.to_numpy()

    def _prepare(self, request: Request) -> Realise:
        setting, models = request.setting, self._models
        if setting.samples is not None and request.column is not None:
            labels = labelled(setting.samples, request.column, self._labels)[0]
        elif isinstance(self.proportions, Mapping):
            labels = list(self.proportions)
        else:
            raise InputError("Without samples, give proportions, such as {0: 0.7, 1: 0.3}.")
        priors, codes = self._priors(request, len(labels)), codes_of(labels)
        request.attrs |= {"categories": labels, "codes": codes}
        data = most_frequent(request, priors.mean(axis=0))[setting.used]
        by_label = (
            self.model if isinstance(self.model, Mapping) else dict.fromkeys(labels, self.model)
        )
        model_of = np.array([models.index(by_label[label]) for label in labels])
        paths = Paths(request, models, self.neighbours, self.paths, ordinary=False)
        wanted = setting.wanted
        inside = wanted[paths.known]
        # The wells' own departure from the proportions is made up a little at every step.
        owed = priors[paths.known[inside]].sum(axis=0) - np.bincount(
            data[inside], None, len(labels)
        )
        owed /= max(paths.length, 1)
        target = priors.mean(axis=0, where=wanted[:, None])
        gains = GAIN * self.hold_proportions / np.maximum(target * (1 - target), 0.01)

        def realise(k: int) -> tuple[Floats, list[str]]:
            from .kernels import draw_categories

            random = request.random(CATEGORIES, k)
            field, residuals = np.zeros(setting.box.size, np.intp), np.zeros(priors.shape)
            field[paths.known] = data
            residuals[paths.known] = np.eye(len(labels))[data] - priors[paths.known]
            tally, chances = np.zeros(len(labels) + 2), np.empty(len(labels))
            for cells, nearest, weights, _ in paths.along(k):
                kriging, steering = (nearest, weights, model_of, priors), (gains, owed, tally)
                draws = random.random(len(cells))
                draw_categories(cells, *kriging, *steering, draws, chances, residuals, field)
            shares = np.bincount(field[wanted], None, len(labels)) / wanted.sum()
            missed = gains.any() and np.abs(shares - target).max() > MISSED + 3 / np.sqrt(
                wanted.sum()
            )
            return np.array(codes, float)[field], [UNMET] * bool(missed)

        return realise

    def _priors(self, request: Request, count: int) -> Floats:
        """The proportions, with a row for each cell."""
        setting = request.setting
        require_memory(
            32 * count * setting.box.size,
            f"{count} categories in {setting.box.size:,} cells",
            "Use larger cells, or merge some categories.",
        )
        if isinstance(self.proportions, ByCategory):
            given = list(self.proportions.values())
        else:
            shares = np.bincount(request.values.astype(np.intp), request.weights(), count)
            given = list(shares / shares.sum())
        priors = np.column_stack([setting.everywhere(share) for share in given])
        totals = priors.sum(axis=1)
        _require_whole(totals[setting.wanted])
        return priors / np.maximum(totals, 0.5)[:, None]


def _proportion(label: Any, value: Any) -> float | FrozenGrid:
    return number_or_grid(f"proportion of {label!r}", value, at_least=0, at_most=1)


def _require_whole(totals: Floats) -> None:
    if (wrong := np.abs(totals - 1) > SUM_TOLERANCE).any():
        raise InputError(f"The proportions must sum to 1, not {totals[wrong].flat[0]:.4g}.")

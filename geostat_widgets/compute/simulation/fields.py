"""Random fields for code that has its data in cells already, as a reservoir model has.

Each is set up once and then drawn from many times, in the caller's own thread. Doubts are returned
and never raised, so a worker may use them. Cells are numbered with x varying fastest.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arrays import Floats, Integers
from ..job import Inline, Job
from ..notices import InputError, Notice
from ..spatial.grid import Grid
from ..variogram.model import Model
from .domain import Domain, ExtendedGrid, Request
from .gaussian import OVERSHOOT, DrawField, may_swing, swings_wildly
from .indicator import SequentialIndicator
from .sequential import SequentialGaussian
from .spectral import SpectralGaussian


class GaussianField:
    """A Gaussian field of mean 0 and variance 1 that is known in some cells of a grid.

    It is drawn by FFT, unless the ranges are too long for that or the data too many. Then it is
    drawn sequentially, along a path that `seed` decides. `data` has a value for each of `cells`.
    """

    def __init__(self, model: Model, grid: Grid, cells: Integers, seed: int, job: Job) -> None:
        self._may_swing = may_swing(model, len(cells))
        self._draw = _by_fft_or_in_sequence(model, _request(grid, cells, seed, job))

    def kriged(self, data: Floats) -> tuple[Floats, list[Notice]]:
        """The simple kriging estimate in every cell, and any doubts about it."""
        field = self._draw(0, None, data)
        return field, [OVERSHOOT] if self._may_swing and swings_wildly(field, data) else []

    def simulated(self, data: Floats, random: np.random.Generator) -> tuple[Floats, list[Notice]]:
        """A realisation in every cell, and any doubts about it."""
        field = self._draw(0, random, data)
        suspect = self._may_swing and swings_wildly(field / 1.3, data)  # so worth a closer look
        return field, self.kriged(data)[1] if suspect else []


class CategoricalField:
    """Categories that are known in some cells of a grid, drawn by sequential indicator simulation.

    The categories are the keys of `models`, in ascending order. `priors` has a row for each, with
    its probability in every cell. `data` has the category of each of `cells`.
    """

    def __init__(
        self,
        models: Mapping[int, Model],
        priors: Floats,
        grid: Grid,
        cells: Integers,
        data: Integers,
        seed: int,
        job: Job,
        *,
        hold_proportions: bool,
    ) -> None:
        shares: Any = {
            key: grid._dataset(share=np.minimum(prior, 1))["share"]
            for key, prior in zip(models, priors, strict=True)
        }
        method = SequentialIndicator(models, shares, hold_proportions=hold_proportions)
        request = _request(grid, cells, seed, job)
        method._require_room(request.domain.extended.size, grid.ndim)
        request.values = np.searchsorted(list(models), data).astype(float)
        self._draw = method._sampler(request)

    def simulated(self, k: int) -> tuple[Integers, list[Notice]]:
        """The category of every cell in realisation k, and any doubts about it."""
        codes, doubts = self._draw(k)
        return codes.astype(np.intp), doubts


def _by_fft_or_in_sequence(model: Model, request: Request) -> DrawField:
    try:
        draw = SpectralGaussian(model)._standard_field(request, ordinary=False)
        if not request.domain.notes:
            return draw
    except InputError:
        pass
    method, extended = SequentialGaussian(model), request.domain.extended
    method._require_room(extended.size, extended.grid.ndim)
    return method._standard_field(request, ordinary=False)


def _request(grid: Grid, cells: Integers, seed: int, job: Job) -> Request:
    extended, each = ExtendedGrid.without_margin(grid), np.arange(len(cells))
    domain = Domain(extended, extended.wanted(None), rows=each, well_of=each, places=cells)
    return Request(domain, seed, range(0), Inline(job))

"""One call to a simulator: its checked arguments, its random numbers and its result."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Flags, Floats
from ..job import Job
from ..notices import Notice
from ..spatial.grid import AXES
from ..spatial.stack import REALISATION
from .domain import Domain

if TYPE_CHECKING:
    import xarray as xr

MAX_REALISATIONS = 1_000_000
PATH, VALUES, CATEGORIES = range(3)  # what random numbers are for

# From a realisation's number to its value in each cell of the extended grid, and any doubts.
Sampler = Callable[[int], tuple[Floats, list[Notice]]]


@dataclass
class Request:
    """The realisations that one call asks for, and the data that they must honour."""

    domain: Domain
    seed: int
    numbers: range  # of the realisations
    job: Job
    column: str | None = None
    values: Floats = field(default_factory=lambda: np.zeros(0))  # for each of the domain's rows
    weights: Callable[[], Floats] = lambda: np.zeros(0)  # likewise, worked out only if needed
    attrs: dict[str, Any] = field(default_factory=dict)  # for the result

    def random(self, *purpose: int) -> np.random.Generator:
        """Numbers that are independent of those for any other seed or purpose."""
        sequence = np.random.SeedSequence(self.seed, spawn_key=purpose)
        return np.random.Generator(np.random.SFC64(sequence))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.domain.extended.grid.counts[::-1]

    def fill(self, field: Floats, sampler: Sampler, k: int) -> list[Notice]:
        """Put realisation k in an array of the grid's shape. Gives any doubts about it."""
        values, doubts = sampler(k)
        field[...] = self.domain.extended.inner(values)
        field[self._blank] = np.nan
        return doubts

    def collect(self, sampler: Sampler) -> xr.DataArray:
        """Draw every realisation in this process's threads, and keep them in memory."""
        fields, first = np.empty((len(self.numbers), *self.shape)), self.numbers.start
        raised = self.job.map(lambda k: self.fill(fields[k - first], sampler, k), self.numbers)
        for doubts in raised:
            self.domain.add(*doubts)
        return self.labelled(fields, self.described())

    def described(self) -> dict[str, Any]:
        return {"seed": self.seed, "notes": list(self.domain.notes)} | self.attrs

    def labelled(self, fields: Floats, attrs: dict[str, Any]) -> xr.DataArray:
        import xarray as xr

        grid = self.domain.extended.grid
        coords = {REALISATION: np.array(self.numbers), **dict(zip(AXES, grid.axes, strict=False))}
        dims = (REALISATION, *AXES[: grid.ndim][::-1])
        return xr.DataArray(fields, coords, dims, self.column, attrs)

    @cached_property
    def _blank(self) -> Flags:
        return ~self.domain.extended.inner(self.domain.wanted)

"""One call to a simulator: its checked arguments, its random numbers and its result."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Flags, Floats
from ..job import Job
from ..spatial.grid import AXES
from .domain import Domain

if TYPE_CHECKING:
    import xarray as xr

MAX_REALISATIONS = 1_000_000
PATH, VALUES, CATEGORIES = range(3)  # what random numbers are for
# From a realisation's number to its value in each cell of the box, and any doubts about it.
Realise = Callable[[int], tuple[Floats, list[Any]]]


@dataclass
class Request:
    setting: Domain
    seed: int
    numbers: range  # of the realisations
    job: Job
    column: str | None = None
    values: Floats = field(default_factory=lambda: np.zeros(0))  # for each of the setting's rows
    weights: Callable[[], Floats] = lambda: np.zeros(0)  # likewise, worked out only if needed
    attrs: dict[str, Any] = field(default_factory=dict)  # for the result

    def random(self, *purpose: int) -> np.random.Generator:
        """Numbers that are independent of those for any other seed or purpose."""
        sequence = np.random.SeedSequence(self.seed, spawn_key=purpose)
        return np.random.Generator(np.random.SFC64(sequence))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.setting.box.grid.counts[::-1]

    def fill(self, field: Floats, realise: Realise, k: int) -> list[str]:
        """Put realisation k in an array of the grid's shape. Gives any doubts about it."""
        values, doubts = realise(k)
        field[...] = self.setting.box.inner(values)
        field[self._blank] = np.nan
        return doubts

    def collect(self, realise: Realise) -> xr.DataArray:
        fields, first = np.empty((len(self.numbers), *self.shape)), self.numbers.start
        raised = self.job.map(lambda k: self.fill(fields[k - first], realise, k), self.numbers)
        with self.setting.warning():
            for doubts in raised:
                for doubt in doubts:
                    self.setting.doubt(doubt)
        return self.labelled(fields, self.described())

    def described(self) -> dict[str, Any]:
        return {"seed": self.seed, "notes": list(self.setting.notes)} | self.attrs

    def labelled(self, fields: Floats, attrs: dict[str, Any]) -> xr.DataArray:
        import xarray as xr

        grid = self.setting.box.grid
        coords = {"realisation": np.array(self.numbers), **dict(zip(AXES, grid.axes, strict=False))}
        dims = ("realisation", *AXES[: grid.ndim][::-1])
        return xr.DataArray(fields, coords, dims, self.column, attrs)

    @cached_property
    def _blank(self) -> Flags:
        return ~self.setting.box.inner(self.setting.wanted)

"""The kinds of input to a volume. Each gives its values, the Python for them, and its own words.

They compare by value, so that one is drawn again only when something that it rests on changes.
"""

from __future__ import annotations

import math
import zlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...compute.arrays import xr
from ...compute.estimation.attributes import FrozenGrid
from ...compute.estimation.base import Method
from ...compute.immutable import source
from ...compute.notices import InputError, as_notice, keeping_doubts, refusal, warn
from ...compute.reservoir.uncertainty.distributions import Triangular, Uniform
from ...compute.simulation.spectral import SpectralGaussian
from ...compute.spatial.grid import Grid
from ...compute.spatial.samples import Samples
from ...compute.statistics.transforms import UNLIMITED, Limits
from ...compute.variogram.structures import Spherical
from ..scripts import Name, call, grid_source, method_source, packed_wells_source
from .table import MAX_STUDIED

MAX_TOP_CELLS = 40_000  # of an uploaded top with a depth error, as each realisation has its own


def own_seed(seed: int, name: str) -> int:
    """Each input has a stream of its own, so that changing one leaves the others' draws alone."""
    return int(np.random.SeedSequence([seed, zlib.crc32(name.encode())]).generate_state(1)[0])


class Input:
    """One argument of `volumes`."""

    varies = True  # from one realisation to the next

    def values(self) -> Any:
        raise NotImplementedError

    def source(self, name: str) -> tuple[list[str], Any]:
        """Lines of Python, and what then stands for the values."""
        raise NotImplementedError

    def words(self) -> str:
        raise NotImplementedError


@dataclass(frozen=True)
class Number(Input):
    """`whole` is 100 for a share, which is stated in per cent and used as a fraction."""

    value: float
    whole: int
    varies = False

    def values(self) -> float:
        return self.value / self.whole

    def source(self, name: str) -> tuple[list[str], Any]:
        return [], self.values()

    def words(self) -> str:
        return f"{self.value:.10g}"


@dataclass(frozen=True)
class Range(Input):
    """One value for each realisation: the middles of n equally likely classes, shuffled.

    That is a Latin hypercube, in which even a few realisations cover the range evenly.
    """

    ends: tuple[float, ...]
    whole: int
    n: int
    seed: int

    @property
    def distribution(self) -> Uniform | Triangular:
        return Uniform(*self.ends) if len(self.ends) == 2 else Triangular(*self.ends)

    def values(self) -> xr.DataArray:
        return self.at((np.random.default_rng(self.seed).permutation(self.n) + 0.5) / self.n)

    def at(self, shares: Any) -> xr.DataArray:
        """The values with these shares of the outcomes below them, as realisations."""
        values = self.distribution.ppf(shares) / self.whole
        return xr.DataArray(values, {"realisation": range(len(shares))})

    def source(self, name: str) -> tuple[list[str], Any]:
        drawn = f"{source(self.distribution)}.ppf(shares)" + " / 100" * (self.whole == 100)
        return [
            f"shares = (np.random.default_rng({self.seed}).permutation({self.n}) + 0.5) / {self.n}",
            f'{name} = xr.DataArray({drawn}, {{"realisation": range({self.n})}})',
        ], Name(name)

    def words(self) -> str:
        low, *middle, high = (f"{end:.10g}" for end in self.ends)
        shape = f"likeliest {middle[0]} (triangular)" if middle else "all equally likely"
        return f"{low} to {high}, {shape}"


@dataclass(frozen=True)
class Mapped(Input):
    """The study's own realisations. `run` stands for them in comparisons."""

    fields: xr.DataArray = field(compare=False)
    run: Any
    column: str
    limits: Limits

    def values(self) -> xr.DataArray:
        return _clipped(self.fields.drop_attrs(), self.column, self.limits)

    def source(self, name: str) -> tuple[list[str], Any]:
        return [], Name(f"fields.drop_attrs(){_clip_source(self.limits)}")

    def words(self) -> str:
        return f"the realisations of {self.column}"


@dataclass(frozen=True)
class Simulated(Input):
    """Realisations of another column."""

    samples: Samples
    column: str
    simulator: Any
    limits: Limits
    grid: Grid
    n: int
    seed: int

    def values(self) -> xr.DataArray:
        try:
            with keeping_doubts() as doubts:
                data = self.samples, self.column, self.grid
                fields = self.simulator.simulate(*data, self.n, self.seed)
        except InputError as error:
            raise unusable(self.column, error) from error
        for doubt in doubts:
            warn(doubt.about(self.column))
        return _clipped(fields.drop_attrs(), self.column, self.limits)

    def source(self, name: str) -> tuple[list[str], Any]:
        data = f"{name}_wells", repr(self.column), "grid"
        return [
            packed_wells_source(self.samples, self.column, f"{name}_wells"),
            f"{name}_simulator = {method_source(self.simulator, None)}",
            f"{name} = {call(f'{name}_simulator.simulate', *data, n=self.n, seed=self.seed)}",
        ], Name(f"{name}.drop_attrs(){_clip_source(self.limits)}")

    def words(self) -> str:
        return f"{self.column}, simulated from its {len(self.samples):,} values"


@dataclass(frozen=True)
class Kriged(Input):
    """A column's one best map."""

    samples: Samples
    column: str
    method: Method
    grid: Grid
    varies = False

    def values(self) -> xr.DataArray:
        return self.method.estimate(self.samples, self.column, at=self.grid)["estimate"]

    def source(self, name: str) -> tuple[list[str], Any]:
        estimate = call(f"{name}_method.estimate", f"{name}_wells", repr(self.column), "at=grid")
        return [
            packed_wells_source(self.samples, self.column, f"{name}_wells"),
            f"{name}_method = {method_source(self.method, None)}",
            f'{name} = {estimate}["estimate"]',
        ], Name(name)

    def words(self) -> str:
        return f"{self.column}, kriged and taken as certain"


@dataclass(frozen=True)
class Uploaded(Input):
    """A map, as it is."""

    held: FrozenGrid
    title: str
    varies = False

    def values(self) -> xr.DataArray:
        return self.held.array.drop_attrs()

    def source(self, name: str) -> tuple[list[str], Any]:
        return [grid_source(name, self.values())], Name(name)

    def words(self) -> str:
        return f"the map {self.title}, taken as certain"


@dataclass(frozen=True)
class WithDepthError(Input):
    """A map plus a Gaussian error, which is conditioned to be zero in the cells of the wells.

    At a distance h from a lone well its variance is std² · (1 − ρ(h)²), for a spherical ρ.
    """

    surface: Uploaded
    std: float
    range: float
    samples: Samples
    grid: Grid
    n: int
    seed: int

    def values(self) -> xr.DataArray:
        top = self.top
        if top.size < self.surface.held.array.size:
            warn(
                "{top} is too large to simulate whole, so its depth error is added to {cells:,} of "
                "its cells, spread evenly over the map of the wells.",
                "With a depth error of 0, every cell is used.",
                top=self.surface.title,
                cells=top.size,
            )
        x, y = np.unique(self.samples.coords, axis=0)[:: self._stride].T
        ties = Samples({"x": x, "y": y, "error": 0 * x})
        with keeping_doubts():  # wells that share a cell, or lie far off, do no harm
            error = self._simulator.simulate(ties, "error", top, self.n, self.seed)
        return error.drop_attrs() + top.values

    def source(self, name: str) -> tuple[list[str], Any]:
        error = call("error_simulator.simulate", "ties", '"error"', name, n=self.n, seed=self.seed)
        stride = f"[::{self._stride}]" * (self._stride > 1)
        return [
            grid_source(name, self.top),
            f"x, y = np.unique(wells.coords, axis=0){stride}.T",
            'ties = gw.Samples({"x": x, "y": y, "error": 0 * x})',
            f"error_simulator = {source(self._simulator)}",
            f"error = {error}",
        ], Name(f"error.drop_attrs() + {name}.values")

    def words(self) -> str:
        return f"the map {self.surface.title}, with a depth error that is zero at the wells"

    @property
    def top(self) -> xr.DataArray:
        """The map. A large one is cut down to the study's grid, and then thinned."""
        top = self.surface.values()
        if top.size <= MAX_TOP_CELLS:
            return top
        axes = zip("xy", self.grid.axes, self.grid.spacing, strict=True)
        part = top.sel({name: slice(at[0] - step, at[-1] + step) for name, at, step in axes})
        top = part if min(part.shape) > 1 else top
        step = math.ceil(math.sqrt(top.size / MAX_TOP_CELLS))
        return top[::step, ::step]

    @property
    def _simulator(self) -> SpectralGaussian:
        model = Spherical(self.std**2, self.range)
        return SpectralGaussian(model, normal_scores=False, mean=0, decluster=False)

    @property
    def _stride(self) -> int:
        return math.ceil(len(np.unique(self.samples.coords, axis=0)) / MAX_STUDIED)


def unusable(column: str, error: InputError) -> InputError:
    """With a remedy that the Volumes step has, in place of the error's own."""
    return refusal(
        "{column} cannot be simulated. {cause}",
        "Choose another column, or give a number or a range in its place.",
        column=column,
        cause=as_notice(error).sentences()[0],
    )


def _clipped(fields: xr.DataArray, column: str, limits: Limits) -> xr.DataArray:
    low, high = limits
    beyond = int(((fields.values < low) | (fields.values > high)).sum())
    if not beyond:
        return fields
    warn(
        "The realisations take {column} past what is possible in {share:.2g} % of the cells, which "
        "count as being at the limit.",
        column=column,
        share=100 * beyond / int(fields.count()),
    )
    return fields.clip(low, high)


def _clip_source(limits: Limits) -> str:
    ends = [source(end) for end in limits if math.isfinite(end)]
    return "" if limits == UNLIMITED else f".clip({', '.join(ends)})"

"""Full cokriging of a primary variable with a secondary one, at the same places or at others."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arguments import instance, is_series, number
from ..arrays import Floats, Integers
from ..immutable import immutable
from ..notices import InputError
from ..spatial.faults import Barriers, barriers
from ..spatial.geometry import rounding_slack
from ..spatial.grid import is_gridded, unpack
from ..spatial.observations import Observations, observe
from ..spatial.samples import Samples
from ..variogram.coregionalisation import EXAMPLE, Coregionalisation
from ..variogram.model import Model
from .attributes import (
    Attribute,
    Evidence,
    FrozenGrid,
    as_attribute,
    as_evidence,
    identifier,
    with_values,
)
from .kriging import Kriged
from .neighbourhood import MAX_NEIGHBOURS, Neighbourhoods, Search, as_search
from .problem import Problem
from .system import KrigingSystem, explained

if TYPE_CHECKING:
    import xarray as xr

MAX_NODES = 2_000_000

DENSE = 1000  # secondary Samples with more points than this are searched as a grid is
DENSE_SEARCHES = Search(max_points=32), Search(max_points=9)


class FrozenSamples:
    """The one variable of some Samples. It compares by value and prints as the variable's name."""

    def __init__(self, samples: Samples) -> None:
        if len(variables := samples._variables()) != 1:
            raise InputError(
                f"Secondary Samples must have one variable besides their coordinates, not "
                f"{len(variables)}. Build them from just those columns."
            )
        self._column = variables[0]
        self._samples = with_values(samples, self._column, samples._values(self._column))
        rows, values = samples._measured(self._column)
        self._table = np.column_stack([samples.coords[rows], values])

    @property
    def name(self) -> str:
        return str(self._column)

    def __len__(self) -> int:
        return len(self._table)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FrozenSamples) and np.array_equal(self._table, other._table)

    def __hash__(self) -> int:
        return hash(self._table.shape)

    def __repr__(self) -> str:
        return identifier(self.name)


def require_few_nodes(grid: Any) -> None:
    if grid.size > MAX_NODES:
        raise InputError(
            f"The secondary grid has {grid.size:,} cells and the limit is {MAX_NODES:,}. Crop or "
            "coarsen it, or use CollocatedCokriging."
        )


def secondary_data(source: Attribute | FrozenSamples, samples: Samples) -> Observations:
    """`rows` are positions in the source, which for a grid are its cell numbers."""
    if isinstance(source, FrozenSamples):
        return observe(source._samples, source._column)
    if not isinstance(source, FrozenGrid):
        return observe(samples, source.name)
    grid, values = unpack(source.array)
    cells = np.flatnonzero(np.isfinite(values))
    coords = grid._centres()[cells]
    return Observations(coords, values[cells], np.zeros(len(cells)), cells, rounding_slack(coords))


def secondary_names(
    source: Attribute | FrozenSamples, samples: Samples, rows: Integers
) -> list[str]:
    if isinstance(source, FrozenGrid):
        return [f"{source.name} {row + 1}" for row in rows]
    owner = source._samples if isinstance(source, FrozenSamples) else samples
    return [f"{source.name} {name}" for name in owner._names()[rows]]


class PairedNeighbourhoods(Neighbourhoods):
    """The primary neighbours, then the secondary ones. Only the primary are ever left out.

    With `companions`, each primary neighbour brings the secondary datum nearest to it. Dense data
    need this: their nearest few all lie beside the target, and say nothing of how it differs from
    the wells.
    """

    def __init__(
        self,
        searches: tuple[Search, Search],
        data: Evidence,
        barriers: Barriers | None,
        companions: bool,
    ) -> None:
        super().__init__(searches[0], data.primary, barriers)
        self._first = len(data.primary)
        self._others = Neighbourhoods(searches[1], data.take(data.secondary), barriers)
        self._companions = None
        if companions:
            self._companions = np.r_[self._others.around(data.primary.coords)[:, 0], -1]

    @property
    def _longest(self) -> int:
        return 2 * self._width + self._others._width

    def around(
        self, targets: Floats, groups: Integers | None = None, hidden: Integers | None = None
    ) -> Integers:
        primary, others = super().around(targets, groups, hidden), self._others.around(targets)
        if self._companions is not None:
            others = np.sort(np.hstack([others, self._companions[primary]]), axis=1)
            others[:, 1:][others[:, 1:] == others[:, :-1]] = -1
        others = np.where((others >= 0) & (primary[:, :1] >= 0), self._first + others, -1)
        table = np.hstack([primary, others])
        return np.take_along_axis(table, np.argsort(table < 0, axis=1, kind="stable"), axis=1)


@immutable
class Cokriging(Kriged):
    """Kriging from the data of two variables, at the same places or at others.

    The estimate is Σ λᵢ zᵢ + Σ χⱼ sⱼ over the primary values z and the secondary values s, with
    the weights that give the least error variance.

    Parameters
    ----------
    coregionalisation
        The variograms of the two variables and between them, as from `fit_coregionalisation`.
    secondary
        A column of the samples, in whose rows either value may be missing; a grid, whose cells
        are the data; or other Samples with one variable.
    means
        Of the primary and the secondary, for simple cokriging. Without them the primary's weights
        sum to 1 and the secondary's to 0.
    search, secondary_search
        Each variable is searched on its own, and the secondary by `search` unless it has one of
        its own. For a grid, or over 1,000 Samples, the defaults are 32 primary and 9 secondary
        points, and each primary point brings the secondary one nearest to it.
    faults, block, error_variance
        As for `OrdinaryKriging`. The measurement error is that of the primary.

    References
    ----------
    Malvić (2008), *Primjena geostatistike u analizi geoloških podataka*, section 6.3.

    Examples
    --------
    With no primary value in range it is a regression: 10 − 3/9 · (5 − 2), of variance 4 − 3²/9.

    >>> import geostat_widgets as gw
    >>> wells = gw.Samples({"x": [0, 900], "y": [0, 0], "z1": [12, None], "z2": [None, 5]})
    >>> both = gw.Coregionalisation([(gw.Spherical(1, 200), [[4, -3], [-3, 9]])])
    >>> gw.Cokriging(both, "z2", means=(10, 2)).estimate(wells, "z1", at=[(900, 0)])
       estimate  variance
    0       9.0       3.0
    """

    coregionalisation: Coregionalisation
    secondary: str | xr.DataArray | Samples | Attribute | FrozenSamples
    means: Sequence[float] | None = None
    secondary_search: Search | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        example = f"as Coregionalisation({EXAMPLE})"
        instance("coregionalisation", self.coregionalisation, Coregionalisation, example)
        super().__post_init__()
        as_search(self.secondary_search)
        if isinstance(self.secondary, Samples):
            self._store(secondary=FrozenSamples(self.secondary))
        elif is_gridded(self.secondary):
            require_few_nodes(self.secondary)
        self._store(secondary=self._source_of_secondary)
        if self.means is not None:
            if not is_series(self.means) or len(self.means) != 2:
                raise InputError("means must be a pair, as (primary mean, secondary mean).")
            self._store(means=tuple(number("Each mean", mean) for mean in self.means))

    @property
    def model(self) -> Model:
        """That of the primary variable."""
        return self.coregionalisation.primary

    @property
    def _source_of_secondary(self) -> Attribute | FrozenSamples:
        if isinstance(self.secondary, FrozenSamples):
            return self.secondary
        return as_attribute("secondary", self.secondary)

    @property
    def _factor(self) -> float:
        """Gives the secondary the primary's sill, so that no choice of units harms the matrix."""
        return math.sqrt(self.model.sill) / math.sqrt(self.coregionalisation.secondary.sill)

    def _observe(self, samples: Samples, column: str) -> Evidence:
        """The secondary is moved and scaled to match the primary. The attribute is as given."""
        source, first = self._source_of_secondary, super()._observe(samples, column)
        second = secondary_data(source, samples)
        if second.coords.shape[1] != samples.ndim:
            raise InputError(
                f"The samples have {samples.ndim} coordinates but the secondary has "
                f"{second.coords.shape[1]}. Give both the same axes, or use CollocatedCokriging."
            )
        if isinstance(source, FrozenGrid):  # names the wells that it does not cover
            source._at_samples(samples, ~np.isnan(samples._values(column)))
        means = self.means or (np.median(first.values), np.median(second.values))
        return Evidence(
            coords=np.vstack([first.coords, second.coords]),
            values=np.r_[first.values, means[0] + self._factor * (second.values - means[1])],
            noise=np.r_[first.noise, second.noise],
            rows=np.r_[first.rows, second.rows],
            slack=max(first.slack, second.slack),
            attributes=np.r_[first.values, second.values][:, None],
            secondary=np.repeat([False, True], [len(first), len(second)]),
        )

    def _problem(self, data: Observations) -> Problem:
        ndim, values = data.coords.shape[1], as_evidence(data).primary.values
        degree, mean = (
            (0, float(np.median(values))) if self.means is None else (None, self.means[0])
        )
        coupling = self.coregionalisation._scaled(self._factor)
        return Problem(self.model, degree, mean, self._offsets(ndim), ndim, coupling=coupling)

    def _search(self, data: Observations) -> PairedNeighbourhoods | None:
        source, data = self.secondary, as_evidence(data)
        many = isinstance(source, FrozenSamples) and len(source) > DENSE
        if dense := many or isinstance(source, FrozenGrid):
            first, second = DENSE_SEARCHES
        elif self.search:
            first = second = self.search
        elif not self.secondary_search:
            return None
        elif len(data.primary) > MAX_NEIGHBOURS:
            raise InputError(f"With over {MAX_NEIGHBOURS:,} samples, give a search for them too.")
        else:
            first = second = Search(max_points=len(data.primary))
        searches = self.search or first, self.secondary_search or second
        return PairedNeighbourhoods(searches, data, barriers(self.faults, data), dense)

    def _neighbours(self, data: Observations, target: Floats) -> Observations:
        search = self._search(data)
        return data.take(search.of(target)) if search else super()._neighbours(data, target)

    def _explain(self, samples: Samples, data: Observations, target: Floats) -> KrigingSystem:
        near = as_evidence(self._neighbours(data, target))
        source, secondary = self._source_of_secondary, near.secondary
        names = secondary_names(source, samples, near.rows[secondary])
        if not isinstance(source, str):
            near = replace(near, rows=np.where(secondary, -1, near.rows))
        system = explained(
            samples, self._problem(near), near, target, self._hits(near, target[None])
        )

        # Back to the secondary's own units.
        own = np.where(secondary, self._factor, 1.0)
        terms = np.array([1, 1 / self._factor])[: len(system.terms)]
        units, weights, both = np.r_[own, terms], system.weights * own, self.coregionalisation
        means = np.array(self.means or (0.0, 0.0))
        return replace(
            system,
            matrix=system.matrix / np.outer(units, units),
            rhs=system.rhs / units,
            weights=weights,
            multipliers=system.multipliers * terms,
            names=system.names[: len(near.primary)] + names,
            values=near.attributes[:, 0],
            mean=None,
            constant=float(means[0] - weights @ means[secondary.astype(int)]),
            _sill=np.sum([sills for _, sills in both.structures], axis=0),
        )

"""Full cokriging of a primary variable with a secondary one, at the same places or at others."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import field, replace
from typing import Any

import numpy as np

from ..arguments import instance, is_series, number
from ..arrays import Floats, Integers, xr
from ..immutable import immutable
from ..notices import InputError, refusal
from ..spatial.faults import Barriers, barriers
from ..spatial.geometry import rounding_slack
from ..spatial.grid import is_gridded, unpack
from ..spatial.observations import Observations, observe
from ..spatial.samples import Samples
from ..variogram.coregionalisation import EXAMPLE, Coregionalisation
from ..variogram.model import Model
from .attributes import Attribute, FrozenGrid, FrozenSamples, as_attribute
from .kriging import Kriging
from .neighbourhood import MAX_NEIGHBOURS, Neighbourhoods, Search, as_search
from .problem import KnownMean, KrigingData, Problem, UnknownConstantMean
from .system import KrigingSystem, kriging_system

MAX_NODES = 2_000_000
DENSE = 1000  # secondary Samples with more points than this are searched as a grid is
DENSE_SEARCHES = Search(max_points=32), Search(max_points=9)


@immutable
class Cokriging(Kriging):
    """Kriging from the data of two variables, at the same places or at others.

    The estimate is Σ λᵢ zᵢ + Σ χⱼ sⱼ over the primary values z and the secondary values s, with
    the weights that give the least error variance:

        C₁₁ λ + C₁₂ χ + μ₁ = c₁₁,    Σ λ = 1,
        C₂₁ λ + C₂₂ χ + μ₂ = c₂₁,    Σ χ = 0.

    C₁₂ holds the cross-covariances. Simple cokriging has no μ and no conditions on the sums.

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
        given: Any = self.secondary
        if isinstance(given, Samples):
            self._store(secondary=FrozenSamples(given))
        elif is_gridded(given) and given.size > MAX_NODES:
            raise refusal(
                "The secondary grid has {cells:,} cells and the limit is {limit:,}.",
                "Crop or coarsen it, or use CollocatedCokriging.",
                cells=given.size,
                limit=MAX_NODES,
            )
        self._store(secondary=self._source_of_secondary)
        if self.means is not None:
            if not is_series(self.means) or len(self.means) != 2:
                raise InputError("means must be a pair, as (primary mean, secondary mean).")
            self._store(means=tuple(number("Each mean", mean) for mean in self.means))

    def _problem(self, data: KrigingData) -> Problem:
        mean = UnknownConstantMean() if self.means is None else KnownMean(self.means[0])
        both = self.coregionalisation._scaled(self._factor)
        return Problem(self.model, mean, data, self.block, coregionalisation=both)

    @property
    def model(self) -> Model:
        """The variogram model of the primary variable."""
        return self.coregionalisation.primary

    @property
    def _source_of_secondary(self) -> Attribute | FrozenSamples:
        if isinstance(self.secondary, FrozenSamples):
            return self.secondary
        return as_attribute("secondary", self.secondary)

    @property
    def _factor(self) -> float:
        """The scale that gives the secondary the primary's sill, so that units do not matter."""
        return math.sqrt(self.model.sill) / math.sqrt(self.coregionalisation.secondary.sill)

    def _observe(self, samples: Samples, column: str) -> KrigingData:
        """Both variables, the secondary rescaled to match. The attribute keeps the given values."""
        source, first = self._source_of_secondary, super()._observe(samples, column)
        second = _secondary_data(source, samples)
        if second.coords.shape[1] != samples.ndim:
            raise refusal(
                "The samples have {samples} coordinates but the secondary has {secondary}.",
                "Give both the same axes, or use CollocatedCokriging.",
                samples=samples.ndim,
                secondary=second.coords.shape[1],
            )
        if isinstance(source, FrozenGrid):  # names the wells that it does not cover
            source.at_samples(samples, ~np.isnan(samples._values(column)))
        means = self.means or (np.median(first.values), np.median(second.values))
        return KrigingData(
            coords=np.vstack([first.coords, second.coords]),
            values=np.r_[first.values, means[0] + self._factor * (second.values - means[1])],
            noise=np.r_[first.noise, second.noise],
            rows=np.r_[first.rows, second.rows],
            slack=max(first.slack, second.slack),
            attributes=np.r_[first.values, second.values][:, None],
            secondary=np.repeat([False, True], [len(first), len(second)]),
        )

    def _search(self, data: KrigingData) -> PairedNeighbourhoods | None:
        source = self.secondary
        many = isinstance(source, FrozenSamples) and len(source) > DENSE
        if dense := many or isinstance(source, FrozenGrid):
            first, second = DENSE_SEARCHES
        elif self.search:
            first = second = self.search
        elif not self.secondary_search:
            return None
        elif len(data.primary) > MAX_NEIGHBOURS:
            raise refusal(
                "With over {limit:,} samples, give a search for them too.", limit=MAX_NEIGHBOURS
            )
        else:
            first = second = Search(max_points=len(data.primary))
        searches = self.search or first, self.secondary_search or second
        return PairedNeighbourhoods(searches, data, barriers(self.faults, data), dense)

    def _neighbours(self, data: KrigingData, target: Floats) -> KrigingData:
        search = self._search(data)
        return data.take(search.of(target)) if search else super()._neighbours(data, target)

    def _explain(self, samples: Samples, data: KrigingData, target: Floats) -> KrigingSystem:
        near = self._neighbours(data, target)
        source, secondary = self._source_of_secondary, near.secondary
        names = _secondary_names(source, samples, near.rows[secondary])
        if not isinstance(source, str):
            near = replace(near, rows=np.where(secondary, -1, near.rows))
        system = kriging_system(
            samples, self._problem(near), target, self._hits(near, target[None])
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


class PairedNeighbourhoods(Neighbourhoods):
    """Finds a target's primary neighbours, then its secondary ones, which are never left out.

    With `companions`, each primary neighbour brings the secondary datum nearest to it. Dense data
    need this: their nearest few all lie beside the target, and say nothing of how it differs from
    the wells.
    """

    def __init__(
        self,
        searches: tuple[Search, Search],
        data: KrigingData,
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


def _secondary_data(source: Attribute | FrozenSamples, samples: Samples) -> Observations:
    """The secondary's observations. Their `rows` are positions in the source, or cell numbers."""
    if isinstance(source, FrozenSamples):
        return observe(source.samples, source.column)
    if not isinstance(source, FrozenGrid):
        return observe(samples, source.name)
    grid, values = unpack(source.array)
    cells = np.flatnonzero(np.isfinite(values))
    coords = grid._centres()[cells]
    return Observations(coords, values[cells], np.zeros(len(cells)), cells, rounding_slack(coords))


def _secondary_names(
    source: Attribute | FrozenSamples, samples: Samples, rows: Integers
) -> list[str]:
    if isinstance(source, FrozenGrid):
        return [f"{source.name} {row + 1}" for row in rows]
    owner = source.samples if isinstance(source, FrozenSamples) else samples
    return [f"{source.name} {name}" for name in owner._names()[rows]]

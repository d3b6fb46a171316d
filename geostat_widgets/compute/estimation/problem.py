"""The one problem that every kind of kriging solves: its data, its covariances and its mean.

The weights λ, and a Lagrange multiplier μ for each unknown term of the mean, solve

    C λ + F μ = c        the error variance is least
    Fᵀλ       = f        the estimate is unbiased

C holds the covariances among the data, and c those with the target. F holds the unknown terms of
the mean at the data, and f at the target. The methods differ only in what they put in these.
"""

from __future__ import annotations

import copy
import itertools
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import scipy

from ..arrays import Flags, Floats, Integers
from ..notices import InputError, Kind, refusal
from ..spatial.observations import Observations
from ..spatial.polynomial import DEGENERATE, Polynomial
from ..variogram.coregionalisation import Coregionalisation
from ..variogram.model import Model, Structure
from ..variogram.shapes import SPHERICAL

BLOCK_POINTS = np.array([-0.375, -0.125, 0.125, 0.375])  # along each axis, in block lengths
ROUNDING = 1e-13  # attribute values that differ by less than this fraction are the same
# A sample that its neighbours predict to within this fraction of the sill is nearly redundant.
REDUNDANT = 1e-6
# Fractions of the sill added to the diagonal, in turn, until the matrix can be factorised.
JITTERS = (0.0, 1e-12, 1e-10, 1e-8, 1e-6)
SMALLEST_PIVOT = 1e-13  # a pivot below this fraction of the sill is rounding error

ILL_CONDITIONING = Kind(
    "warning",
    "The kriging system is ill-conditioned: for this model some samples are nearly redundant, "
    "so the weights are huge and the estimates may be wild.",
    "A small nugget cures it.",
)


@dataclass(frozen=True)
class KnownMean:
    """The mean is given. F is empty, so the weights are free and the mean takes what they leave."""

    value: float


class UnknownConstantMean:
    """F is a column of ones and f is 1, so that Fᵀλ = f is the unbiasedness condition Σ λ = 1."""


@dataclass(frozen=True)
class PolynomialDrift:
    """The mean is an unknown polynomial. F has a column for each of its terms: 1, x, y, x² ..."""

    degree: int


@dataclass(frozen=True)
class ExternalDrift:
    """The mean is an unknown a + b · attribute. F has the ones, and a column for each attribute."""

    names: tuple[str, ...]


Mean = KnownMean | UnknownConstantMean | PolynomialDrift | ExternalDrift


@dataclass(frozen=True)
class KrigingData(Observations):
    """The observations of the primary variable, followed by any of a secondary variable.

    A target is given to a solver as a row of its coordinates followed by its attributes.
    """

    attributes: Floats  # a column for each, such as an external drift
    secondary: Flags

    @classmethod
    def of(cls, data: Observations) -> Self:
        """Observations of one variable, with no attributes."""
        count = len(data)
        return cls(**vars(data), attributes=np.zeros((count, 0)), secondary=np.zeros(count, bool))

    @property
    def ndim(self) -> int:
        return self.coords.shape[1]

    @cached_property
    def primary(self) -> KrigingData:
        return self.take(~self.secondary) if self.secondary.any() else self

    @property
    def as_targets(self) -> Floats:
        return np.hstack([self.coords, self.attributes])[~self.secondary]

    def take(self, index: np.ndarray) -> KrigingData:
        arrays = ("coords", "values", "noise", "rows", "attributes", "secondary")
        return replace(self, **{name: getattr(self, name)[index] for name in arrays})

    def find(self, points: Floats) -> Integers:
        """For each target, the primary observation at the same place, or -1."""
        return Observations.find(self.primary, points[:, : self.ndim])

    def places(self, coords: Floats) -> Integers:
        """The observation into which the sample at each of these points was averaged."""
        if len(coords) == len(self):
            return np.arange(len(self))
        return scipy.spatial.KDTree(self.coords).query(coords)[1]

    def with_attributes(self, coords: Floats, table: Floats) -> KrigingData:
        """Add the attributes of the samples at `coords`, averaged where the samples coincide."""
        place = self.places(coords)
        totals = np.zeros((len(self), table.shape[1]))
        np.add.at(totals, place, table)
        return replace(self, attributes=totals / np.bincount(place)[:, None])


class Problem:
    """A kriging system to be solved: the data, their variogram model, and the form of their mean.

    A solver answers with a row of estimates and a row of variances, a column for each target.

    Parameters
    ----------
    block
        The size of the block around each target, or None to estimate at points.
    coregionalisation
        For cokriging, with the secondary variable scaled to the mean and sill of the primary.
    exponent
        For disjunctive kriging, the power to which the covariance is raised.
    estimate_mean
        For collocated cokriging, answer as `with_lagrange` does, and then with two more rows: the
        estimate of the constant mean, and its error variance.
    """

    def __init__(
        self,
        model: Model,
        mean: Mean,
        data: KrigingData,
        block: tuple[float, ...] | None = None,
        *,
        coregionalisation: Coregionalisation | None = None,
        exponent: int = 1,
        estimate_mean: bool = False,
    ) -> None:
        self.model, self.data, self.ndim = model, data, data.ndim
        self.coregionalisation, self.exponent = coregionalisation, exponent
        self.estimate_mean, self.outputs = estimate_mean, 5 if estimate_mean else 2
        if block is not None and len(block) != self.ndim:
            raise InputError(f"block needs a size for each of the samples' {self.ndim} axes.")
        if not any(part._amplitude for part in model.structures) and not data.noise.all():
            raise InputError("The model is zero at every lag. Give it a sill or a nugget.")

        # The columns of F are the terms of a polynomial, if any, and then the external drifts.
        # The estimate is centre + Σ λᵢ (zᵢ − centre). If Σ λ = 1 any centre gives the same
        # answer, and a central one keeps the most digits.
        self.degree: int | None
        if isinstance(mean, KnownMean):
            self.degree, self.centre = None, mean.value
        else:
            self.degree = mean.degree if isinstance(mean, PolynomialDrift) else 0
            self.centre = float(np.median(data.primary.values))
        self.external = mean.names if isinstance(mean, ExternalDrift) else ()

        # Between two places, the covariance is `structured_sill` less `gamma`.
        self.bounded = math.isfinite(model.sill)
        self.structured_sill = (model.sill - model.nugget) ** exponent
        self.nugget = model.nugget if exponent == 1 else model.sill**exponent - self.structured_sill
        self.cross_nugget = coregionalisation.cross.nugget if coregionalisation else 0.0
        pairs = coregionalisation.structures if coregionalisation else ()
        self.shared_structures = [
            (part, np.array(sills)) for part, sills in pairs if isinstance(part, Structure)
        ]
        self._set_support(block)

    def _set_support(self, block: tuple[float, ...] | None) -> None:
        """Set the offsets of the points that stand for a target, and its variance C₀₀.

        `target_excess` is C₀₀ less the structured sill. A block averages the nugget away.
        """
        self.block, self.offsets, self.target_excess = block, np.zeros((1, self.ndim)), self.nugget
        if block is not None:
            self.offsets = np.array(list(itertools.product(BLOCK_POINTS, repeat=self.ndim))) * block
            self.target_excess = -float(self.model._between(self.offsets, self.offsets).mean())

    def among(self, data: KrigingData) -> Problem:
        """The same problem with only some of its data."""
        problem = copy.copy(self)
        problem.data = data
        return problem

    def with_lagrange(self, wanted: bool = True) -> Problem:
        """The same problem, answered with a third row: the Lagrange term −μᵀf.

        It is the covariance of the error with the estimate, and is 0 if the mean is known.
        """
        problem = copy.copy(self)
        problem.outputs = max(self.outputs, 2 + wanted)
        return problem

    def at_points(self) -> Problem:
        """The same problem with points for targets, in place of any blocks."""
        problem = copy.copy(self)
        problem._set_support(None)
        return problem

    def gamma(self, points: Floats, data: KrigingData, secondary: Flags | None = None) -> Floats:
        """The semivariance from each point to each datum, without either variable's own nugget.

        `secondary` says which variable each point holds. Without it the points are targets.
        """
        sill = self.structured_sill
        if self.coregionalisation is None:
            gamma = self.model._between(points, data.coords)
            if self.exponent == 1:
                return gamma
            return sill - _power(self.model.sill - self.model.nugget - gamma, self.exponent)
        own = np.zeros(len(points), int) if secondary is None else secondary.astype(int)
        pairing = np.ix_(own, data.secondary.astype(int))
        gamma = np.full((len(points), len(data)), sill)
        for part, sills in self.shared_structures:
            gamma -= sills[pairing] * (1 - part._between(points, data.coords))
        if self.cross_nugget and (secondary is not None or self.block is None):
            together = scipy.spatial.distance.cdist(points, data.coords) <= data.slack
            gamma -= self.cross_nugget * (together & (own[:, None] != data.secondary))
        return gamma

    @cached_property
    def reach(self) -> float:
        """The distance past which every covariance is exactly 0. It may be infinite."""
        parts = [part for part, _ in self.shared_structures] or self.model._continuous
        if any(part._shape != SPHERICAL for part in parts):
            return math.inf
        return max((size for part in parts for size in part._ranges), default=0.0)

    @property
    def magnitude(self) -> float:
        """A variance in the model's units, for where no pair of samples offers one."""
        return math.fsum(part._amplitude for part in self.model.structures) or 1.0

    @property
    def drift_name(self) -> str:
        """The drift, as a message names it."""
        if self.external:
            return f"a drift on {', '.join(map(repr, self.external))}"
        return f"a trend of degree {self.degree}"


class DriftTerms:
    """F at the data and, when called, f at some targets. Both are scaled to suit the data.

    The first column is the ones of the unbiasedness condition. The rest of the polynomial follows,
    then any external drifts. Ordinary cokriging ends with a column that marks the secondary data:
    all the weights sum to 1 and the secondary's to 0, so the primary's sum to 1.
    """

    def __init__(self, problem: Problem) -> None:
        data = problem.data
        self._ndim, self._count = problem.ndim, len(problem.external)
        self._polynomial = Polynomial(data.coords, problem.degree)
        external = data.attributes[:, : self._count]
        self._centre = external.mean(axis=0)
        spread = np.abs(external - self._centre).max(axis=0)
        self._scale = np.where(spread > ROUNDING * np.abs(self._centre), spread, np.inf)
        marked = problem.degree is not None and data.secondary.any()
        self._marks = data.secondary[:, None][:, : int(marked)]
        self.at_samples = np.hstack(
            [self._polynomial.at_samples, (external - self._centre) / self._scale, self._marks]
        )
        terms = self.at_samples.shape[1]
        if self._count and np.linalg.matrix_rank(self.at_samples, rtol=DEGENERATE) < terms:
            raise refusal(
                "The {count:# sample} cannot fix {drift}: there are too few, or a drift is the "
                "same at all of them or follows from the others.",
                "Add samples, or change the drift.",
                count=len(data),
                drift=problem.drift_name,
            )

    def __call__(self, targets: Floats, offsets: Floats) -> Floats:
        """A row for each target: the terms' means over the points that stand for it."""
        points, external = targets[:, : self._ndim], targets[:, self._ndim :][:, : self._count]
        return np.hstack(
            [
                np.mean([self._polynomial(points + offset) for offset in offsets], axis=0),
                (external - self._centre) / self._scale,
                np.zeros((len(targets), self._marks.shape[1])),
            ]
        )


def _power(base: Floats, exponent: int) -> Floats:
    """By repeated squaring, which is several times faster than numpy's power."""
    if exponent == 1:
        return base
    half = _power(base * base, exponent // 2)
    return half * base if exponent % 2 else half

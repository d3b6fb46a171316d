"""What sets one kind of kriging apart from another: its covariances and its drift terms."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats
from ..notices import InputError, counted
from ..spatial.polynomial import DEGENERATE, Polynomial
from ..variogram.coregionalisation import Coregionalisation
from ..variogram.model import Model, Structure
from ..variogram.shapes import SPHERICAL
from .attributes import Evidence

Report = Callable[[str], object]  # is told of a doubt; as a rule it is `warn`

# A sample that its neighbours predict to within this fraction of the sill is nearly redundant.
REDUNDANT = 1e-6
# Fractions of the sill added to the diagonal, in turn, until the matrix can be factorised.
JITTERS = (0.0, 1e-12, 1e-10, 1e-8, 1e-6)
# A pivot below this fraction of the sill is rounding error.
SMALLEST_PIVOT = 1e-13
ILL_CONDITIONING = (
    "The kriging system is ill-conditioned: for this model some samples are nearly redundant, "
    "so the weights are huge and the estimates may be wild. A small nugget cures it."
)

ROUNDING = 1e-13  # attribute values that differ by less than this fraction are the same


@dataclass(frozen=True)
class Problem:
    """The estimate is mean + Σ λᵢ (zᵢ − mean), with λ reproducing a polynomial of `degree`.

    Simple kriging has no degree and a known mean. Otherwise the weights sum to 1, and the mean
    is any central value: taking it out only keeps the arithmetic exact.

    A system answers with a row of estimates and a row of variances. `with_mean` adds three rows:
    the estimate of the constant mean, its error variance, and the covariance of the two errors.
    """

    model: Model
    degree: int | None
    mean: float
    block: Floats | None  # offsets of the points that stand for a block
    ndim: int
    external: tuple[str, ...] = ()  # the names of the attributes that are drift terms too
    coupling: Coregionalisation | None = None  # with a secondary of the same mean and sill
    exponent: int = 1  # the power to which the covariance is raised
    with_mean: bool = False

    @property
    def outputs(self) -> int:
        return 5 if self.with_mean else 2

    @property
    def trend(self) -> str:
        if self.external:
            return f"a drift on {', '.join(map(repr, self.external))}"
        return f"a trend of degree {self.degree}"

    @property
    def remedy(self) -> str:
        return "change the drift" if self.external else "lower the degree"

    @cached_property
    def offsets(self) -> Floats:
        return np.zeros((1, self.ndim)) if self.block is None else self.block

    @property
    def bounded(self) -> bool:
        return math.isfinite(self.model.sill)

    @cached_property
    def reach(self) -> float:
        """The distance past which every covariance is exactly 0. It may be infinite."""
        parts = [part for part, _ in self.shared] or self.model._continuous
        if any(part._shape != SPHERICAL for part in parts):
            return math.inf
        return max((size for part in parts for size in part._ranges), default=0.0)

    @cached_property
    def level(self) -> float:
        """The sill without the nugget."""
        return (self.model.sill - self.model.nugget) ** self.exponent

    @cached_property
    def nugget(self) -> float:
        if self.exponent == 1:
            return self.model.nugget
        return self.model.sill**self.exponent - self.level

    @cached_property
    def cross_nugget(self) -> float:
        return self.coupling.cross.nugget if self.coupling else 0.0

    @cached_property
    def shared(self) -> list[tuple[Structure, Floats]]:
        """The continuous structures of the coupling, with their sills."""
        pairs = self.coupling.structures if self.coupling else ()
        return [(part, np.array(sills)) for part, sills in pairs if isinstance(part, Structure)]

    def gamma(self, points: Floats, data: Evidence, secondary: Flags | None = None) -> Floats:
        """From each point to each datum: `level` less the covariance, without a direct nugget.

        `secondary` says which variable each point holds. Without it the points are targets.
        """
        if self.coupling is None:
            gamma = self.model._between(points, data.coords)
            if self.exponent == 1:
                return gamma
            return self.level - _raised(self.model.sill - self.model.nugget - gamma, self.exponent)
        from scipy.spatial.distance import cdist

        own = np.zeros(len(points), int) if secondary is None else secondary.astype(int)
        pairing = np.ix_(own, data.secondary.astype(int))
        gamma = np.full((len(points), len(data)), self.level)
        for part, sills in self.shared:
            gamma -= sills[pairing] * (1 - part._between(points, data.coords))
        if self.cross_nugget and (secondary is not None or self.block is None):
            together = cdist(points, data.coords) <= data.slack
            gamma -= self.cross_nugget * (together & (own[:, None] != data.secondary))
        return gamma

    @property
    def magnitude(self) -> float:
        """A variance in the model's units, for where no pair of samples offers one."""
        return math.fsum(part._amplitude for part in self.model.structures) or 1.0

    @cached_property
    def target_excess(self) -> float:
        """The target's variance less the structured sill. A block averages the nugget away."""
        if self.block is None:
            return self.nugget
        return -float(self.model._between(self.block, self.block).mean())

    def require_variance(self, noise: Floats) -> None:
        if not any(part._amplitude for part in self.model.structures) and not noise.all():
            raise InputError("The model is zero at every lag. Give it a sill or a nugget.")


def _raised(base: Floats, exponent: int) -> Floats:
    """By repeated squaring, which is several times faster than numpy's power."""
    if exponent == 1:
        return base
    half = _raised(base * base, exponent // 2)
    return half * base if exponent % 2 else half


class Drift:
    """A polynomial, then any external drifts, then a secondary variable's own constant.

    The weights of all the data sum to 1 and those of the secondary to 0, so the primary's sum to 1.
    """

    def __init__(self, problem: Problem, data: Evidence) -> None:
        self._ndim, self._count = data.ndim, len(problem.external)
        self._polynomial = Polynomial(data.coords, problem.degree)
        external = data.attributes[:, : self._count]
        self._centre = external.mean(axis=0)
        spread = np.abs(external - self._centre).max(axis=0)
        self._scale = np.where(spread > ROUNDING * np.abs(self._centre), spread, np.inf)
        own_constant = problem.degree is not None and data.secondary.any()
        self._own = data.secondary[:, None][:, : int(own_constant)]
        self.at_samples = np.hstack(
            [self._polynomial.at_samples, (external - self._centre) / self._scale, self._own]
        )
        terms = self.at_samples.shape[1]
        if self._count and np.linalg.matrix_rank(self.at_samples, rtol=DEGENERATE) < terms:
            raise InputError(
                f"The {counted(len(data), 'sample')} cannot fix {problem.trend}: there are too "
                "few, or a drift is the same at all of them or follows from the others. Add "
                "samples, or change the drift."
            )

    def __call__(self, targets: Floats, offsets: Floats) -> Floats:
        """The terms' means over the points of each target."""
        points, external = targets[:, : self._ndim], targets[:, self._ndim :][:, : self._count]
        return np.hstack(
            [
                np.mean([self._polynomial(points + offset) for offset in offsets], axis=0),
                (external - self._centre) / self._scale,
                np.zeros((len(targets), self._own.shape[1])),
            ]
        )

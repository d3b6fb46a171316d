"""The linear model of coregionalisation: one set of structures shared by two variables."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ..arguments import instance, is_series, one_of
from ..arrays import Floats
from ..immutable import Immutable, immutable, source
from ..notices import InputError, refusal
from .experimental import ExperimentalVariogram
from .fitting import NO_VARIATION, VariogramPoints, as_variograms
from .model import Model, Nugget, Term, as_model, nest

ROUNDING = 1e-9  # of a correlation
# With a perfect correlation, the two values at one well would make the kriging matrix singular.
MAX_CORRELATION = 0.999
EXAMPLE = "[(Nugget(1), [[1, 0], [0, 2]]), (Spherical(1, 950), [[6, 5], [5, 8]])]"

Sills = tuple[tuple[float, float], tuple[float, float]]
Variograms = ExperimentalVariogram | Sequence[ExperimentalVariogram]


@immutable
class Coregionalisation(Immutable):
    """The direct and cross variograms of a primary and a secondary variable, for `Cokriging`.

    All three are sums of the same structures, each with its own sills.

    Parameters
    ----------
    structures
        Pairs of a structure of sill 1 and its sills, ``[[primary, cross], [cross, secondary]]``.
        Each matrix must be positive semi-definite: cross² ≤ primary × secondary.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> both = gw.Coregionalisation([(gw.Spherical(1, 200), [[4, -3], [-3, 9]])])
    >>> both.primary, both.correlation, float(both.cross.gamma(100))
    (Spherical(sill=4, range=200), -0.5, -2.0625)
    """

    structures: tuple[tuple[Term, Sills], ...]

    def __init__(self, structures: Sequence[tuple[Model, ArrayLike]]) -> None:
        listed = list(structures) if is_series(structures) or isinstance(structures, zip) else []
        if not listed or not all(is_series(pair) and len(pair) == 2 for pair in listed):
            raise InputError(f"A coregionalisation is a list of (structure, sills), as {EXAMPLE}.")
        self._store(structures=tuple((_unit(part), _sills(part, sills)) for part, sills in listed))
        if not (self.primary.sill and self.secondary.sill):
            raise InputError("Both variables need a sill above zero in at least one structure.")

    @property
    def primary(self) -> Model:
        """The variogram model of the variable that is estimated."""
        return nest(part._with_amplitude(sills[0][0]) for part, sills in self.structures)

    @property
    def secondary(self) -> Model:
        """The variogram model of the variable that helps."""
        return nest(part._with_amplitude(sills[1][1]) for part, sills in self.structures)

    @property
    def cross(self) -> CrossModel:
        """The cross-variogram of the two."""
        return CrossModel(self)

    @property
    def correlation(self) -> float:
        """Between the two variables at one place."""
        return self.cross.sill / math.sqrt(self.primary.sill) / math.sqrt(self.secondary.sill)

    def _scaled(self, factor: float) -> Coregionalisation:
        """The model of the primary and of the secondary times `factor`."""
        units = np.outer([1, factor], [1, factor])
        return Coregionalisation([(part, units * sills) for part, sills in self.structures])

    def _source(self, prefix: str) -> str:
        pairs = [(part, [list(row) for row in sills]) for part, sills in self.structures]
        return f"{prefix}Coregionalisation({source(pairs, prefix)})"


@immutable
class CrossModel(Immutable):
    """The cross-variogram of a coregionalisation. Unlike a model's, its sills may be negative.

    Attributes
    ----------
    whole
        The `Coregionalisation` that it belongs to.
    """

    whole: Coregionalisation

    @property
    def sill(self) -> float:
        """The sum of the cross sills: the covariance of the two variables at one place."""
        return math.fsum(sills[0][1] for _, sills in self.whole.structures)

    @property
    def nugget(self) -> float:
        """The nugget's part of `sill`."""
        pairs = self.whole.structures
        return math.fsum(sills[0][1] for part, sills in pairs if isinstance(part, Nugget))

    def gamma(self, lags: ArrayLike) -> Floats:
        """The cross-semivariance, at the same kinds of lags as a model's `gamma`."""
        vectors = self.whole.primary._as_vectors(lags)
        flat = vectors.reshape(-1, vectors.shape[-1])
        terms = [sills[0][1] * part.gamma(flat) for part, sills in self.whole.structures]
        return np.sum(terms, axis=0).reshape(vectors.shape[:-1])[()]

    def covariance(self, lags: ArrayLike) -> Floats:
        """The sill less the cross-semivariance."""
        return self.sill - self.gamma(lags)

    def _source(self, prefix: str) -> str:
        return f"{self.whole._source(prefix)}.cross"


def coregionalised(model: Model, sills: Sequence[tuple[float, float]]) -> Coregionalisation:
    """Add a secondary to a model, given the secondary's sill and correlation in each structure."""
    model._require_sill("Cokriging")
    structures = []
    for part, (secondary, correlation) in zip(model.structures, sills, strict=True):
        cross = correlation * (part.sill * secondary) ** 0.5
        structures.append((part._with_amplitude(1.0), [[part.sill, cross], [cross, secondary]]))
    return Coregionalisation(structures)


def in_proportion(model: Model, variance: float, correlation: float) -> list[tuple[float, float]]:
    """Sills for a secondary variable whose variogram has the same shape as the primary's."""
    total = model.sill if 0 < model.sill < np.inf else np.inf
    return [(variance * part._amplitude / total, correlation) for part in model.structures]


def _unit(part: Any) -> Term:
    instance("Each structure", part, Term, "a single structure such as Spherical(1, 950)")
    part._require_sill("A coregionalisation")
    if part.sill != 1:
        raise InputError(
            f"In a coregionalisation the matrix holds the sills, so give {part!r} a sill of 1."
        )
    return part


def _sills(part: Model, given: Any) -> Sills:
    try:
        matrix = np.array(given, dtype=float)
    except (TypeError, ValueError):
        matrix = np.zeros(0)
    if matrix.shape != (2, 2) or not np.isfinite(matrix).all():
        raise InputError(
            f"The sills of {part!r} must be four finite numbers, as "
            "[[primary, cross], [cross, secondary]]."
        )
    (primary, cross), (mirrored, secondary) = matrix.tolist()
    if min(primary, secondary) < 0:
        raise InputError(f"The direct sills of {part!r} must not be negative.")
    limit = math.sqrt(primary) * math.sqrt(secondary)
    if abs(cross - mirrored) > ROUNDING * limit:
        raise InputError(f"The two cross sills of {part!r} must be equal.")
    if abs(cross) > limit * (1 + ROUNDING):
        raise refusal(
            "The sills of {part} are not positive semi-definite, so some variances would be "
            "negative.",
            "Keep the cross sill within ±{limit:.6g}, or use fit_coregionalisation.",
            part=repr(part),
            limit=limit,
        )
    return (primary, cross), (cross, secondary)


def fit_coregionalisation(
    primary: Variograms,
    secondary: Variograms,
    cross: Variograms,
    model: Model,
    *,
    weighting: str = "distance",
) -> Coregionalisation:
    """Fit the sills of a model's structures to two direct variograms and their cross-variogram.

    It is weighted least squares over positive semi-definite sills. Each variogram may have its own
    classes and directions. The three count alike, whatever their units and their numbers of
    pairs. With few wells, take all three from the wells, so that their sills belong together, and
    the model from `borrow_variogram`.

    Parameters
    ----------
    primary, secondary, cross
        Each is one experimental variogram, or several in different directions.
    model
        Its structures, ranges and directions are kept, and its sills are ignored.
    weighting
        Of a class with N pairs at distance h: "distance" for N/h², "pairs" for N, or "equal".

    Returns
    -------
    Coregionalisation
        In each structure, the correlation is within ±0.999.
    """
    one_of("weighting", weighting, ("distance", "pairs", "equal"))
    as_model(model)._require_sill("A coregionalisation")
    parts = [part._with_amplitude(1.0) for part in model.structures]
    given = (as_variograms(primary), as_variograms(secondary), _crossed(cross))
    first, second, mixed = (_points(variograms, parts, weighting) for variograms in given)
    spreads = np.array([(weight @ gamma**2) ** 0.25 for _, gamma, weight in (first, second)])
    if not spreads.all():
        raise InputError(NO_VARIATION)
    units = np.outer(spreads, spreads)
    entries = {(0, 0): first, (0, 1): mixed, (1, 0): mixed, (1, 1): second}

    def sills(vector: Floats) -> Floats:
        """A matrix times its transpose is positive semi-definite, so any vector is allowed."""
        roots = vector.reshape(-1, 2, 2)
        return roots @ roots.swapaxes(1, 2) * np.where(np.eye(2), 1, MAX_CORRELATION)

    def residuals(vector: Floats) -> Floats:
        trial = sills(vector)
        return np.concatenate(
            [
                np.sqrt(weight) * (curves @ trial[:, a, b] - gamma / units[a, b])
                for (a, b), (curves, gamma, weight) in entries.items()
            ]
        )

    start = np.tile(np.eye(2).ravel(), len(parts)) / np.sqrt(len(parts))
    best = scipy.optimize.least_squares(
        residuals, start, ftol=1e-13, xtol=1e-13, gtol=1e-13, max_nfev=400
    ).x
    return Coregionalisation(list(zip(parts, sills(best) * units, strict=True)))


def _crossed(cross: Any) -> list[ExperimentalVariogram]:
    given = list(cross) if isinstance(cross, list | tuple) and cross else [cross]
    for item in given:
        instance("cross", item, ExperimentalVariogram, "the result of experimental_variogram")
        if not item._variable.cross:
            raise refusal(
                "cross must be a cross-variogram: give experimental_variogram its secondary=."
            )
    return given


def _points(
    variograms: list[ExperimentalVariogram], parts: list[Term], weighting: str
) -> tuple[Floats, Floats, Floats]:
    """At one variogram's points: each structure's curve, γ, and weights that sum to 1."""
    points = VariogramPoints(variograms, weighting)
    if len(points.gamma) < len(parts):
        raise refusal(
            "{sills:# sill} cannot be fitted to a variogram of {points:# point}.",
            "Use more lags or fewer structures.",
            sills=len(parts),
            points=len(points.gamma),
        )
    return points.curves(parts), points.gamma, points.weight / points.weight.sum()

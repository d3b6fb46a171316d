"""A variogram model: one structure, or several added together."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, ClassVar

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .. import display
from ..arguments import instance, number
from ..arrays import Floats, chunks
from ..immutable import Immutable, immutable
from ..notices import InputError, refusal
from ..spatial.geometry import principal_axes, to_unit_sphere
from .shapes import CURVES

RANGES = ("range", "minor_range", "vertical_range")


class Model(Immutable):
    """A variogram model: one structure, or several added together with ``+``.

    Attributes
    ----------
    sill : float
        The sum of the parts' sills, nugget included. Infinite if a part is unbounded.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> model = gw.Nugget(0.2) + gw.Spherical(0.8, 200)
    >>> model.sill, model.gamma([0, 100, 250])
    (1.0, array([0.  , 0.75, 1.  ]))
    """

    sill: float

    @property
    def structures(self) -> tuple[Term, ...]:
        """The parts, in the order in which they were added."""
        raise NotImplementedError

    @property
    def nugget(self) -> float:
        """The sum of the sills of the `Nugget` parts."""
        return math.fsum(part.sill for part in self.structures if isinstance(part, Nugget))

    def gamma(self, lags: ArrayLike) -> Floats:
        """The semivariance at distances (n,) along the major axis, or at vectors (n, 2 or 3).

        Where the structures differ in direction, the major axis is the first anisotropic one's.
        """
        vectors = self._as_vectors(lags)
        total = self.nugget * np.sign(np.abs(vectors).max(axis=-1))  # NaN stays NaN
        for part in self._continuous:
            reduced = vectors @ part._transform(vectors.shape[-1])
            total = total + part._curve(np.linalg.norm(reduced, axis=-1))
        return np.asarray(total)[()]

    def covariance(self, lags: ArrayLike) -> Floats:
        """The sill less the semivariance, at the same kinds of lags as `gamma`."""
        self._require_sill("A covariance")
        return self.sill - self.gamma(lags)

    def __add__(self, other: Model) -> Model:
        if not isinstance(other, Model):
            return NotImplemented
        return Nested(self.structures + other.structures)

    def __radd__(self, other: int) -> Model:
        return self if other == 0 else NotImplemented  # so that sum() works

    def _repr_html_(self) -> str:
        """The curve along the major axis and, in orange, along the minor if that differs."""
        parts = self._continuous
        ranges = [size for part in parts for size in part._ranges if math.isfinite(size)]
        distance = np.linspace(1e-6, 1.3, 80) * max(ranges, default=1)
        curves = [self.gamma(distance)]
        if lead := next((part for part in parts if part.minor_range != part.range), None):
            curves.append(self.gamma(np.outer(distance, principal_axes(lead.azimuth)[1])))
        lines = [np.c_[distance, curve] for curve in curves]
        plot = display.sketch(("distance", "γ"), lines=lines, from_zero=True)
        return display.card(repr(self), plot, notes=["Orange: the minor axis."] * bool(lead))

    @property
    def _continuous(self) -> list[Structure]:
        """The parts other than the nugget."""
        return [part for part in self.structures if isinstance(part, Structure)]

    def _between(self, first: Floats, second: Floats) -> Floats:
        """The semivariance, without the nugget, from each of `first` to each of `second`."""
        total = np.zeros((len(first), len(second)))
        origin = first[0]
        for part in self._continuous:
            transform = part._transform(len(origin))
            tails, heads = (first - origin) @ transform, (second - origin) @ transform
            for rows in chunks(len(first), 8 * len(second)):  # the curve makes many temporaries
                total[rows] += part._curve(scipy.spatial.distance.cdist(tails[rows], heads))
        return total

    def _require_sill(self, purpose: str) -> None:
        if math.isinf(self.sill):
            raise refusal(
                "{purpose} needs a model with a sill, but linear, power and de Wijs models rise "
                "without bound.",
                "Use a bounded model, or ordinary kriging.",
                purpose=purpose,
            )

    def _as_vectors(self, lags: ArrayLike) -> Floats:
        try:
            array = np.asarray(lags, dtype=float)
        except (TypeError, ValueError) as error:
            raise InputError("lags must be numbers.") from error
        if np.isinf(array).any():
            raise InputError("lags must be finite. The model's limit is its sill.")
        if array.ndim < 2:
            lead = next((part for part in self._continuous if not part._isotropic), None)
            angles = (lead.azimuth, lead.dip) if lead else (0.0, 0.0)
            return array[..., None] * to_unit_sphere((1, 1, 1), *angles, 3)[:, 0]
        if not 1 <= array.shape[-1] <= 3:
            raise InputError(f"Lag vectors need shape (n, 2) or (n, 3), not {array.shape}.")
        return array


class Term(Model):
    """One part of a model. Its semivariance is proportional to one of its arguments."""

    _amplitude_name: ClassVar[str] = "sill"

    @property
    def structures(self) -> tuple[Term, ...]:
        return (self,)

    @property
    def _amplitude(self) -> float:
        return float(getattr(self, self._amplitude_name))

    def _with_amplitude(self, amplitude: float) -> Any:
        return self.replace(**{self._amplitude_name: amplitude})


@immutable
class Nugget(Term):
    """Variation over distances too short to see.

    Parameters
    ----------
    sill
        The semivariance at every lag but zero.
    """

    sill: float

    def __post_init__(self) -> None:
        self._store(sill=number("The nugget", self.sill, at_least=0))


@immutable
class Structure(Term):
    """A part that rises with distance: one of the curves in `shapes`, with its anisotropy."""

    range: float
    minor_range: float
    vertical_range: float
    azimuth: float
    dip: float

    _shape: ClassVar[int]

    def _store_ellipsoid(
        self, range: Any, minor_range: Any, vertical_range: Any, azimuth: Any, dip: Any
    ) -> None:
        given = dict(zip(RANGES, (range, minor_range, vertical_range), strict=True))
        self._store(
            **{
                name: number(name, range if value is None else value, above=0, infinite=True)
                for name, value in given.items()
            },
            azimuth=number("azimuth", azimuth),
            dip=number("dip", dip, at_least=-90, at_most=90),
        )
        if all(map(math.isinf, self._ranges)):
            raise InputError("At least one of the ranges must be finite.")

    @property
    def _ranges(self) -> tuple[float, float, float]:
        return self.range, self.minor_range, self.vertical_range

    @property
    def _isotropic(self) -> bool:
        return self.range == self.minor_range == self.vertical_range

    @property
    def _parameter(self) -> float:
        return 0.0

    def _transform(self, ndim: int) -> Floats:
        """Turns lags into vectors whose length is the curve's argument."""
        return to_unit_sphere(self._ranges, self.azimuth, self.dip, ndim)

    def _curve(self, reduced: Floats) -> Floats:
        return self._amplitude * CURVES[self._shape](reduced, self._parameter)

    def _arguments(self) -> dict[str, Any]:
        implied = {"minor_range": self.range, "vertical_range": self.range, "azimuth": 0, "dip": 0}
        given = {k: v for k, v in super()._arguments().items() if v != implied.get(k)}
        return {self._amplitude_name: self._amplitude} | given


@immutable
class Nested(Model):
    """The sum of several parts."""

    _parts: tuple[Term, ...]

    def __post_init__(self) -> None:
        self._store(sill=math.fsum(part.sill for part in self._parts))

    @property
    def structures(self) -> tuple[Term, ...]:
        return self._parts

    def replace(self, **changes: Any) -> Any:
        raise refusal("Call replace on one of model.structures, then add them up again.")

    def _source(self, prefix: str) -> str:
        return " + ".join(part._source(prefix) for part in self._parts)


def nest(parts: Iterable[Term]) -> Model:
    terms = tuple(parts)
    return terms[0] if len(terms) == 1 else Nested(terms)


def as_model(value: Any) -> Model:
    return instance("model", value, Model, "a variogram model such as Spherical(1, 500)")

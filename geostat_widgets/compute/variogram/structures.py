"""The structures from which models are built. Each names its curve and inherits the rest."""

import math
from typing import Any, Self

from ..arguments import number
from ..arrays import Floats
from ..immutable import immutable
from ..notices import InputError
from . import shapes
from .model import Structure


@immutable
class Bounded(Structure):
    """A structure that levels off. `Spherical` describes the arguments."""

    sill: float

    def __init__(
        self,
        sill: float,
        range: float | None = None,
        *,
        scale: float | None = None,
        minor_range: float | None = None,
        vertical_range: float | None = None,
        azimuth: float = 0.0,
        dip: float = 0.0,
    ) -> None:
        if (range is None) == (scale is None):
            raise InputError("Give either range (the practical range) or scale, and not both.")
        if scale is not None:
            range = number("scale", scale, above=0, infinite=True) * self._scales_per_range
        self._store(sill=number("sill", sill, at_least=0))
        self._store_ellipsoid(range, minor_range, vertical_range, azimuth, dip)

    @property
    def scale(self) -> float:
        """The textbooks' `a` along the major axis."""
        return self.range / self._scales_per_range

    @property
    def _scales_per_range(self) -> float:
        return 1.0

    def replace(self, **changes: Any) -> Self:
        """A copy with some arguments changed. A new `scale` takes the place of the range."""
        return super().replace(**({"range": None} if "scale" in changes else {}) | changes)


class Spherical(Bounded):
    """The spherical model, which reaches its sill at the range.

    γ(h) = sill · (1.5 h/range − 0.5 (h/range)³) up to the range, and the sill beyond it.

    Parameters
    ----------
    sill
        This structure's own contribution to the model's sill.
    range
        The practical range along the major axis.
    scale
        The textbooks' parameter a, in place of `range`. For this model they are the same.
    minor_range, vertical_range
        Practical ranges across the major axis; `range` if not given. An infinite range gives
        zonal anisotropy: the structure adds nothing in that direction.
    azimuth
        Of the major axis, in degrees clockwise from north.
    dip
        Of the major axis, in degrees from the horizontal toward increasing z.

    References
    ----------
    Malvić (2008), *Primjena geostatistike u analizi geoloških podataka*, section 3.2.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> gw.Spherical(1, 200).gamma([0, 100, 250])
    array([0.    , 0.6875, 1.    ])
    """

    _shape = shapes.SPHERICAL


class Exponential(Bounded):
    """The exponential model, which reaches 95 % of its sill at the range.

    γ(h) = sill · (1 − exp(−3h/range)), which is sill · (1 − exp(−h/scale)).

    Parameters
    ----------
    sill, range, scale, minor_range, vertical_range, azimuth, dip
        As for `Spherical`, but the range is 3 scales.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> gw.Exponential(1, scale=100).gamma([100, 300]).round(3)
    array([0.632, 0.95 ])
    """

    _shape = shapes.EXPONENTIAL
    _scales_per_range = 3.0


class Gaussian(Bounded):
    """The Gaussian model, of a very smooth variable. It reaches 95 % of its sill at the range.

    γ(h) = sill · (1 − exp(−3h²/range²)), which is sill · (1 − exp(−h²/scale²)).

    Parameters
    ----------
    sill, range, scale, minor_range, vertical_range, azimuth, dip
        As for `Spherical`, but the range is √3 scales.
    """

    _shape = shapes.GAUSSIAN
    _scales_per_range = math.sqrt(3)


class HoleEffect(Bounded):
    """A damped wave about the sill, for beds that repeat. It first crosses the sill at the range.

    γ(h) = sill · (1 − sin(u)/u), with u = h/scale.

    Parameters
    ----------
    sill, range, scale, minor_range, vertical_range, azimuth, dip
        As for `Spherical`, but the range is π scales.
    """

    _shape = shapes.HOLE_EFFECT
    _scales_per_range = math.pi


@immutable
class Matern(Bounded):
    """The Matérn model, of any smoothness. It reaches 95 % of its sill at the range.

    γ(h) = sill · (1 − 2^(1−ν)/Γ(ν) · u^ν K_ν(u)), with u = h/scale and K a modified Bessel
    function.

    Parameters
    ----------
    sill, range, scale, minor_range, vertical_range, azimuth, dip
        As for `Spherical`, but the number of scales in a range depends on the smoothness.
    smoothness
        ν, from 0.1 to 10. With 0.5 the model is exponential, and large values near the Gaussian.
    """

    smoothness: float
    _shape = shapes.MATERN

    def __init__(
        self,
        sill: float,
        range: float | None = None,
        *,
        smoothness: float = 1.5,
        scale: float | None = None,
        minor_range: float | None = None,
        vertical_range: float | None = None,
        azimuth: float = 0.0,
        dip: float = 0.0,
    ) -> None:
        self._store(smoothness=number("smoothness", smoothness, at_least=0.1, at_most=10))
        super().__init__(
            sill,
            range,
            scale=scale,
            minor_range=minor_range,
            vertical_range=vertical_range,
            azimuth=azimuth,
            dip=dip,
        )

    @property
    def _scales_per_range(self) -> float:
        return shapes.matern_scales_per_range(self.smoothness)

    @property
    def _parameter(self) -> float:
        return self.smoothness

    def _transform(self, ndim: int) -> Floats:
        return super()._transform(ndim) * self._scales_per_range


@immutable
class Unbounded(Structure):
    """A structure that rises for ever. `Linear` describes the arguments."""

    slope: float
    _amplitude_name = "slope"

    def __init__(
        self,
        slope: float,
        range: float = 1.0,
        *,
        minor_range: float | None = None,
        vertical_range: float | None = None,
        azimuth: float = 0.0,
        dip: float = 0.0,
    ) -> None:
        self._store(slope=number("slope", slope, at_least=0), sill=math.inf)
        self._store_ellipsoid(range, minor_range, vertical_range, azimuth, dip)


class Linear(Unbounded):
    """The linear model, γ(h) = slope · h/range. It has no sill, and so no covariance.

    Parameters
    ----------
    slope
        The factor in front of the curve.
    range
        The unit in which distance along the major axis is measured.
    minor_range, vertical_range, azimuth, dip
        The anisotropy, as for `Spherical`.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> gw.Linear(2, 100).gamma([50, 300])
    array([1., 6.])
    """

    _shape = shapes.POWER
    _parameter = 1.0


class DeWijs(Unbounded):
    """The logarithmic model, γ(h) = slope · ln(1 + h/range). It has no sill.

    The textbooks' slope · ln h is negative near zero and holds only for samples of some size.
    This form is valid for points, and runs parallel to it at distances well past `range`.

    Parameters
    ----------
    slope, range, minor_range, vertical_range, azimuth, dip
        As for `Linear`.
    """

    _shape = shapes.DE_WIJS


@immutable
class Power(Unbounded):
    """The power model, γ(h) = slope · (h/range)^exponent. It has no sill.

    Parameters
    ----------
    slope, range, minor_range, vertical_range, azimuth, dip
        As for `Linear`.
    exponent
        Above 0 and below 2.
    """

    exponent: float
    _shape = shapes.POWER

    def __init__(
        self,
        slope: float,
        range: float = 1.0,
        *,
        exponent: float = 1.5,
        minor_range: float | None = None,
        vertical_range: float | None = None,
        azimuth: float = 0.0,
        dip: float = 0.0,
    ) -> None:
        if number("exponent", exponent, above=0) >= 2:
            raise InputError("exponent must be below 2. A steeper rise is a trend: remove it.")
        self._store(exponent=float(exponent))
        super().__init__(
            slope,
            range,
            minor_range=minor_range,
            vertical_range=vertical_range,
            azimuth=azimuth,
            dip=dip,
        )

    @property
    def _parameter(self) -> float:
        return self.exponent

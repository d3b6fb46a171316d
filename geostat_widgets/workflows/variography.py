"""The variogram work on one variable: the fitter's options, and a model for each trend."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..compute.arguments import instance, number, one_of, whole
from ..compute.arrays import Floats
from ..compute.estimation.cokriging import Cokriging
from ..compute.estimation.kriging import (
    ExternalDriftKriging,
    Kriging,
    OrdinaryKriging,
    UniversalKriging,
)
from ..compute.estimation.neighbourhood import search_for
from ..compute.estimation.transformed import transformed
from ..compute.estimation.trend import TrendSurface
from ..compute.notices import InputError, Notice, doubt, note
from ..compute.spatial.polynomial import MAX_DEGREE
from ..compute.spatial.samples import Samples
from ..compute.variogram import editing
from ..compute.variogram.automatic import automatic_lag, automatic_model
from ..compute.variogram.coregionalisation import Coregionalisation
from ..compute.variogram.editing import is_anisotropic
from ..compute.variogram.experimental import ExperimentalVariogram, experimental_variogram
from ..compute.variogram.model import Model, as_model
from .state import flag

MAX_LAGS = 60

OPTIONS: dict[str, tuple[Callable[[str, Any], Any], Any]] = {  # each one's check and default
    "lag": (partial(number, above=0), 1.0),
    "n_lags": (partial(whole, at_most=MAX_LAGS), 8),
    "tolerance": (partial(number, above=0, at_most=90), 45.0),
    "trend": (partial(whole, at_least=0, at_most=MAX_DEGREE), 0),
    "directional": (flag, False),
    "structure": (partial(whole, at_least=0), 0),
    "jackknife": (flag, False),
    "background": (partial(one_of, options=("estimate", "variance")), "estimate"),
}
DEFAULTS = {name: default for name, (_, default) in OPTIONS.items()}
FEW, FEW_FOR_TWO_DIRECTIONS, PLENTY = 10, 15, 50  # the first two are from Malvić (2008), chapter 4
TRANSFORMS = {"none": "values", "log": "logarithms", "normal scores": "normal scores"}
CONSTANT, TREND, ATTRIBUTE = "constant", "trend", "attribute"  # what the mean may be
_CLASS_OPTIONS = ("lag", "n_lags", "tolerance", "trend", "directional", "structure")
FEWEST_FOR_SKEW, SKEWED = 6, 0.5
WIDELY_SPREAD = 0.5  # of the mean: with less, zero is too far off for an estimate to pass it
STRONG_TREND = 0.6  # the share of the variance, adjusted for the number of wells


def variogram_options(
    model: Model,
    lag: float,
    n_lags: int,
    tolerance: float,
    trend: int,
    directional: bool,
    structure: int,
) -> list[dict[str, Any]]:
    """The keywords of each experimental variogram that a fitter with these settings plots."""
    shared = {"lag": lag, "n_lags": n_lags} | ({"trend": trend} if trend else {})
    azimuths = editing.directions(model, structure, directional)
    if len(azimuths) == 1:
        return [shared]
    return [shared | {"azimuth": azimuth, "tolerance": tolerance} for azimuth in azimuths]


class Variography(NamedTuple):
    """The models of one variable, and which of them is on screen.

    That is the one for the degree of trend among the `options` or, if `by_attribute`, the one of
    the `residuals` from the secondary variable. All are of the values after the `transform`.
    """

    options: dict[str, Any]
    models: tuple[Model | None, ...]  # by the degree of the trend. The first two are always there
    pins: tuple[tuple, ...] = ()  # as from `as_pin`
    transform: str = "none"
    residuals: Model | None = None
    by_attribute: bool = False
    is_own: bool = False  # whether the reader has chosen the model, or its trend
    others: tuple[Variography, ...] = ()  # the work that was done under other transforms

    @property
    def trend(self) -> int:
        return self.options["trend"]

    @property
    def mean(self) -> str:
        """What the model on screen takes the mean to be."""
        return ATTRIBUTE if self.by_attribute else TREND if self.trend else CONSTANT

    @property
    def model(self) -> Model:
        return as_model(self.residuals if self.by_attribute else self.models[self.trend])

    def showing(self, mean: str) -> Variography:
        trend = (self.trend or 1) if mean == TREND else 0
        return self._replace(
            options=self.options | {"trend": trend}, by_attribute=mean == ATTRIBUTE
        )

    def with_model(self, model: Model) -> Variography:
        """With a model that the reader has chosen in place of the one on screen."""
        if self.by_attribute:
            return self._replace(residuals=model, is_own=True)
        models = tuple(model if k == self.trend else old for k, old in enumerate(self.models))
        return self._replace(models=models, is_own=True)

    def under(self, transform: str) -> Variography | None:
        """The work that was done under a transform, if any was."""
        return next((fit for fit in (self, *self.others) if fit.transform == transform), None)

    def succeeding(self, old: Variography | None) -> Variography:
        """This, with all the earlier work that it does not replace."""
        earlier = (old._replace(others=()), *old.others) if old else ()
        others = sorted((f for f in earlier if f.transform != self.transform), key=_transform_of)
        return self._replace(others=tuple(others))

    def variogram_options(self) -> list[dict[str, Any]]:
        return variogram_options(self.model, **{n: self.options[n] for n in _CLASS_OPTIONS})

    def variograms(self, samples: Samples, column: str, drift: Any) -> list[ExperimentalVariogram]:
        """`samples` are those after the transform, and `drift` is the secondary variable's map."""
        extra = {"drift": drift} if self.by_attribute else {}
        options = self.variogram_options()
        return [experimental_variogram(samples, column, **each, **extra) for each in options]


def _transform_of(fit: Variography) -> str:
    return fit.transform


def as_pin(method: Any) -> tuple:
    """A model and the degree of its trend. A drift adds its name, and cokriging its structures."""
    if isinstance(method, Cokriging):
        return method.model, 0, str(method.secondary), method.coregionalisation.structures
    if isinstance(method, ExternalDriftKriging):
        return method.model, 0, ATTRIBUTE
    return method.model, getattr(method, "degree", 0)


def pinned_methods(pins: tuple[tuple, ...], samples: Samples, drift: Any) -> tuple[Kriging, ...]:
    """The methods behind the pins. One that follows an attribute waits until there is a `drift`."""
    search, methods = search_for(samples), list[Kriging]()
    for model, degree, *more in pins:
        if len(more) == 2:
            methods.append(Cokriging(Coregionalisation(more[1]), more[0], search=search))
        elif more and drift is not None:
            methods.append(ExternalDriftKriging(model, drift, search=search))
        elif degree:
            methods.append(UniversalKriging(model, degree, search=search))
        elif not more:
            methods.append(OrdinaryKriging(model, search=search))
    return tuple(methods)


def checked(
    options: Any,
    models: Any,
    pins: Any,
    transform: Any = "none",
    residuals: Any = None,
    by_attribute: Any = False,
    is_own: Any = True,
    others: Any = (),
) -> Variography:
    """From what a project file held. The defaults are for what version 1 lacks."""
    given = DEFAULTS | instance("The variogram's options", options, dict, "an object")
    fit = Variography(
        {name: check(name, given[name]) for name, (check, _) in OPTIONS.items()},
        tuple(m if m is None else as_model(m) for m in models),
        tuple((as_model(model), int(degree), *more) for model, degree, *more in pins),
        one_of("transform", transform, TRANSFORMS),
        as_model(residuals) if by_attribute or residuals is not None else None,
        flag("by_attribute", by_attribute),
        flag("is_own", is_own),
        tuple(checked(*other) for other in others),
    )
    for degree in (0, 1, fit.trend):
        as_model(fit.models[degree])
    return fit


def automatic(samples: Samples, column: str, transform: str = "none") -> Variography:
    """A model with a plane taken out and one without. A strong dip puts the first on screen."""
    samples = modelled(samples, column, transform)
    lag = automatic_lag(samples, DEFAULTS["n_lags"])
    options: dict[str, Any] = DEFAULTS | {"lag": lag, "trend": int(_dips(samples, column))}
    models = [automatic_model(samples, column, lag, options["n_lags"], trend) for trend in (0, 1)]
    return Variography(options, (*models, *[None] * (MAX_DEGREE - 1)), transform=transform)


def modelled(samples: Samples, column: str, transform: str) -> Samples:
    """The samples with the values that the variogram is of."""
    return samples if transform == "none" else transformed(samples, column, transform)


def suggested_transform(samples: Samples, column: str) -> str:
    """For an amount with a long tail of high values, whose map would otherwise go negative."""
    values = samples._values(column)
    if len(values) < FEWEST_FOR_SKEW or values.min() < 0 or not np.ptp(values):
        return "none"
    if _skewness(values) < SKEWED or values.std() < WIDELY_SPREAD * values.mean():
        return "none"
    return "log" if values.min() > 0 and abs(_skewness(np.log(values))) < 1 else "normal scores"


def _skewness(values: Floats) -> float:
    return float(np.mean((values - values.mean()) ** 3) / values.std() ** 3)


def trust(samples: Samples, fit: Variography) -> Notice:
    """How far so many wells can support the model."""
    count = len(set(samples._names())) if len(samples) <= 2000 else len(samples)
    if count < FEW:
        return doubt(
            "Too few wells to trust a variogram: there are {count}, and about {least} is the "
            "least.",
            "Take the range from the geology or a similar field, and treat the uncertainty as a "
            "guess.",
            count=count,
            least=FEW,
        )
    if count < FEW_FOR_TWO_DIRECTIONS and is_anisotropic(fit.model):
        return doubt(
            "Too few wells to trust two directions: there are {count}, and about {least} is the "
            "least.",
            "Keep the anisotropy only if the geology supports it.",
            count=count,
            least=FEW_FOR_TWO_DIRECTIONS,
        )
    if count < PLENTY:
        return note("{count} wells fix a variogram only roughly.", count=count)
    return note(
        "{count:,} wells are enough for a variogram, if its points are not erratic.", count=count
    )


def _dips(samples: Samples, column: str) -> bool:
    if len(samples) < FEW:
        return False
    try:
        explained = TrendSurface(1).fit(samples, column).r_squared
    except InputError:  # the wells are in a line
        return False
    return 1 - (1 - explained) * (len(samples) - 1) / (len(samples) - 3) > STRONG_TREND

"""Fitting a model to experimental variograms by weighted least squares."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import scipy

from ..arguments import instance, one_of
from ..arrays import Floats
from ..notices import InputError, refusal
from ..spatial.geometry import principal_axes
from .diagnostics import Spans, check_structure
from .experimental import ExperimentalVariogram
from .model import RANGES, Model, Nugget, Structure, Term, as_model, nest
from .structures import Linear, Power, Spherical

WEIGHTS = ("distance", "pairs", "equal", "cressie")
NAMES = ("nugget", "sill", "slope", *RANGES, "azimuth", "anisotropy", "exponent")  # in `fixed`
NO_VARIATION = "The values are all equal, so there is no variation to fit a variogram to."

Fixed = str | tuple[int, str] | Iterable[str | tuple[int, str]]


def fit_variogram(
    variograms: ExperimentalVariogram | Sequence[ExperimentalVariogram],
    model: Model | None = None,
    *,
    fixed: Fixed = (),
    weighting: str = "distance",
) -> Model:
    """Fit a model to experimental variograms, by weighted least squares.

    Sills, slopes and ranges are fitted. So is the anisotropy, as far as the directions can show
    it: `minor_range` from two azimuths, `azimuth` from three, and `vertical_range` from a
    vertical or down-hole variogram beside a horizontal one. Otherwise its ratios are kept.

    It warns of a fitted range that is shorter than the first lag or over twice the last, and of a
    structure that has fallen to nothing.

    Parameters
    ----------
    variograms
        One, or several in different directions. An isotropic structure takes the first azimuth
        among them as its major axis.
    model
        The structures to fit, and a first guess. By default a nugget and a spherical structure.
    fixed
        What to hold: "nugget", "sill", "slope", "range", "minor_range", "vertical_range",
        "azimuth", "exponent", or "anisotropy" for the directions and the ratios of the ranges.
        A pair such as ``(1, "range")`` applies to one of `model.structures` only.
    weighting
        Of a class with N pairs at distance h: "distance" for N/h² (gstat's default), "pairs" for
        N, "equal", or "cressie" for N/γ(h)², iterated.

    Returns
    -------
    Model
        The same structures, with the fitted values.

    Examples
    --------
    The points are (10, 5) and (20, 18), so the slope is (10 · 5 + 20 · 18) / (10² + 20²).

    >>> import geostat_widgets as gw
    >>> line = gw.Samples({"x": [0, 10, 20], "value": [1, 3, 7]}, y=None)
    >>> variogram = gw.experimental_variogram(line, "value", lag=10, n_lags=2)
    >>> round(gw.fit_variogram(variogram, gw.Linear(1), weighting="equal").slope, 3)
    0.82
    """
    one_of("weighting", weighting, WEIGHTS)
    directions = as_variograms(variograms)
    points = VariogramPoints(directions, weighting)
    distance, gamma = points.distance, points.gamma
    if not len(gamma):
        raise refusal("No lag class has any pairs.", "Use longer lags or a wider tolerance.")
    if not gamma.any():
        raise InputError(NO_VARIATION)
    start = Nugget(0) + Spherical(gamma.max(), distance.max()) if model is None else as_model(model)
    resolved, fixed = _resolved(directions), _listed(fixed)
    span = (distance.min(), distance.max())
    parameters = FreeParameters(start, fixed, resolved, span)
    if "minor_range" in resolved:
        parameters = FreeParameters(_aligned(parameters, directions), fixed, resolved, span)
    if len(gamma) < parameters.count:
        raise refusal(
            "{parameters} parameters cannot be fitted to {points:# point}.",
            "Use more lags or a simpler model, or hold some with fixed=.",
            parameters=parameters.count,
            points=len(gamma),
        )
    vector, amplitudes, fitted = _least_squares(parameters, points, points.weight)
    for _ in range(5 if weighting == "cressie" else 0):
        weight = points.pairs / np.maximum(fitted, 1e-6 * gamma.max()) ** 2
        vector, amplitudes, fitted = _least_squares(parameters, points, weight, vector)
    best = parameters.model(vector, amplitudes)
    parameters.check(
        best, partial(_spans, directions), directions[0]._variable.samples._distance_unit
    )
    return best


class VariogramPoints:
    """The points to fit: the classes of some experimental variograms that have any pairs."""

    def __init__(self, variograms: list[ExperimentalVariogram], weighting: str) -> None:
        table = pd.concat([variogram.table.dropna() for variogram in variograms])
        pairs, distance, gamma = (table[name].to_numpy() for name in ("pairs", "distance", "gamma"))
        self.pairs, self.distance, self.gamma = pairs, distance, gamma
        weights = {"distance": pairs / distance**2, "equal": np.ones(len(pairs))}
        self.weight = weights.get(weighting, pairs)
        self._lags = [_lag_vectors(variogram) for variogram in variograms]

    def curves(self, parts: list[Term]) -> Floats:
        """Each part's semivariance at the points, as a column."""
        return np.column_stack(
            [np.concatenate([part.gamma(v).mean(axis=1) for v in self._lags]) for part in parts]
        )


def _least_squares(
    parameters: FreeParameters, points: VariogramPoints, weight: Floats, start: Floats | None = None
) -> tuple[Floats, Floats, Floats]:
    """The best shapes, amplitudes and fitted values. For given shapes the rest is linear."""
    gamma, free = points.gamma, parameters.free_amplitudes
    root = np.sqrt(weight / (weight @ gamma**2))  # makes the misfit free of units

    def solve(vector: Floats) -> tuple[Floats, Floats]:
        curves = points.curves(parameters.shaped(vector))
        amplitudes = np.where(free, 0.0, parameters.amplitudes)
        if free.any():
            design = curves[:, free] * root[:, None]
            norms = np.linalg.norm(design, axis=0)
            norms[norms == 0] = 1.0
            amplitudes[free] = (
                scipy.optimize.nnls(design / norms, root * (gamma - curves @ amplitudes))[0] / norms
            )
        return amplitudes, curves @ amplitudes

    def residuals(vector: Floats) -> Floats:
        return root * (solve(vector)[1] - gamma)

    best = parameters.start
    if parameters.shapes:
        if start is None:
            starts = parameters.promising_starts(lambda v: float(np.sum(residuals(v) ** 2)))
        else:
            starts = [start]
        bounds = (parameters.low, parameters.high)
        fits = [
            scipy.optimize.least_squares(residuals, v, bounds=bounds, gtol=1e-12, max_nfev=60)
            for v in starts
        ]
        best = min(fits, key=lambda fit: fit.cost).x
    return best, *solve(best)


def as_variograms(variograms: object) -> list[ExperimentalVariogram]:
    given = (
        list(variograms) if isinstance(variograms, list | tuple) and variograms else [variograms]
    )
    example = "the result of experimental_variogram"
    checked = [instance("Each variogram", item, ExperimentalVariogram, example) for item in given]
    for variogram in checked:
        variogram._require_semivariance("Fitting")
    return checked


def _is_vertical(variogram: ExperimentalVariogram) -> bool:
    solid = variogram._variable.coords.shape[1] == 3
    return solid and (variogram.downhole or abs(variogram.dip or 0) > 45)


def _azimuths(directions: list[ExperimentalVariogram]) -> list[float]:
    return [v.azimuth % 180 for v in directions if v.azimuth is not None and not _is_vertical(v)]


def _resolved(directions: list[ExperimentalVariogram]) -> list[str]:
    """The parameters of the anisotropy that these directions can show."""
    resolved = ["minor_range", "azimuth"][: max(len(set(_azimuths(directions))) - 1, 0)]
    if len({_is_vertical(variogram) for variogram in directions}) == 2:
        resolved.append("vertical_range")
    return resolved


def _aligned(parameters: FreeParameters, directions: list[ExperimentalVariogram]) -> Model:
    """The model, with structures that have no direction yet turned to the first variogram's."""
    azimuth = _azimuths(directions)[0]
    return nest(
        part.replace(azimuth=azimuth)
        if isinstance(part, Structure)
        and (part.range, 0, 0) == (part.minor_range, part.azimuth, part.dip)
        and not parameters.holds(i, "azimuth", "anisotropy")
        else part
        for i, part in enumerate(parameters.parts)
    )


def _spans(directions: list[ExperimentalVariogram], part: Structure) -> Spans:
    """Each variogram speaks of the range that lies nearest to its direction."""
    distances: dict[str, list[float]] = {}
    for variogram in directions:
        name = "range"
        if _is_vertical(variogram):
            name = "vertical_range"
        elif variogram.azimuth is not None and 45 < (variogram.azimuth - part.azimuth) % 180 < 135:
            name = "minor_range"
        name = "range" if getattr(part, name) == part.range else name
        distances.setdefault(name, []).extend(variogram.table.dropna()["distance"])
    return {name: (min(each), max(each)) for name, each in distances.items() if each}


def _lag_vectors(variogram: ExperimentalVariogram) -> Floats:
    """The lags, shaped (classes, directions, axes). A model is averaged over the directions."""
    ndim = variogram._variable.coords.shape[1]
    if ndim == 1:
        units = np.ones((1, 1))
    elif variogram.downhole and ndim == 3:
        units = principal_axes(0, 90)[:1]
    elif variogram.azimuth is not None or variogram.dip:
        units = principal_axes(variogram.azimuth or 0, variogram.dip or 0)[:1]
    else:
        level = ndim == 2 or variogram.dip == 0
        dips = [0] if level else np.degrees(np.arcsin(np.linspace(-0.875, 0.875, 8)))
        units = np.array([principal_axes(a, dip)[0] for a in range(0, 180, 10) for dip in dips])
    return variogram.table.dropna()["distance"].to_numpy()[:, None, None] * units


class ShapeParameter(NamedTuple):
    """A range, azimuth or exponent to fit. Ranges are fitted as logarithms, alone or together."""

    part: int
    names: tuple[str, ...]
    start: float
    low: float
    high: float


class FreeParameters:
    """What is free in a model: a vector of shape parameters, and some of its sills or slopes.

    `resolved` names what the data can tell apart, of minor_range, vertical_range and azimuth.
    A range that they cannot keeps its ratio to the major one.
    """

    def __init__(
        self, model: Model, fixed: Fixed, resolved: Collection[str], span: tuple[float, float]
    ) -> None:
        self.parts = model.structures
        self._held = _held(self.parts, fixed)
        self._span = span
        self._limits = (math.log(span[0] / 10), math.log(span[1] * 10))
        self.free_amplitudes = np.array(
            [not self.holds(i, part._amplitude_name) for i, part in enumerate(self.parts)]
        )
        self.amplitudes = np.array([part._amplitude for part in self.parts])
        self.shapes = [
            shape
            for i, part in enumerate(self.parts)
            if isinstance(part, Structure)
            for shape in self._free_shapes(i, part, resolved)
        ]
        self.low = np.array([shape.low for shape in self.shapes])
        self.high = np.array([shape.high for shape in self.shapes])
        self.start = np.clip([shape.start for shape in self.shapes], self.low, self.high)

    @property
    def count(self) -> int:
        return len(self.shapes) + int(self.free_amplitudes.sum())

    def holds(self, part: int, *names: str) -> bool:
        return any((part, name) in self._held for name in names)

    def shaped(self, vector: Floats) -> list[Term]:
        """The model's parts with these shapes and unit amplitude."""
        changes = [{part._amplitude_name: 1.0} for part in self.parts]
        for change, part in zip(changes, self.parts, strict=True):
            if isinstance(part, Structure):
                change.update(zip(RANGES, part._ranges, strict=True))
        for shape, value in zip(self.shapes, vector, strict=True):
            part, lead = self.parts[shape.part], shape.names[0]
            if lead in RANGES:
                for name in shape.names:
                    ratio = getattr(part, name) / getattr(part, lead)
                    changes[shape.part][name] = math.exp(value) * ratio
            elif lead == "azimuth":
                changes[shape.part][lead] = math.degrees(value) % _turn(part)
            else:
                changes[shape.part][lead] = value
        return [part.replace(**change) for part, change in zip(self.parts, changes, strict=True)]

    def promising_starts(self, misfit: Callable[[Floats], float], keep: int = 4) -> list[Floats]:
        """The given shapes and the best of a spread of others, as the misfit has local minima."""
        random = np.random.default_rng(0)
        low, high = self.low.copy(), self.high.copy()
        for k, shape in enumerate(self.shapes):
            if shape.names[0] in RANGES:
                low[k], high[k] = np.log(self._span) + math.log(1.5)
            elif shape.names[0] == "azimuth":
                low[k], high[k] = 0, math.radians(_turn(self.parts[shape.part]))
        trials = random.uniform(low, high, size=(24 * len(self.shapes), len(self.shapes)))
        return [self.start, *sorted(np.clip(trials, self.low, self.high), key=misfit)[: keep - 1]]

    def model(self, vector: Floats, amplitudes: Floats) -> Model:
        """The finished model."""
        shaped = zip(self.shaped(vector), amplitudes, strict=True)
        parts = [part._with_amplitude(amplitude) for part, amplitude in shaped]
        return nest(self._longer_axis_first(i, part) for i, part in enumerate(parts))

    def check(self, fitted: Model, spans: Callable[[Structure], Spans], unit: str | None) -> None:
        """Warn of what was free, and the data do not fix."""
        last = self._span[1]
        for i, part in enumerate(fitted.structures):
            if isinstance(part, Structure):
                free = {name for shape in self.shapes if shape.part == i for name in shape.names}
                check_structure(
                    part,
                    (_height(part, last), sum(_height(p, last) for p in fitted.structures)),
                    self.free_amplitudes[i],
                    {
                        name: span
                        for name, span in spans(part).items()
                        if name in free & set(RANGES)
                    },
                    unit,
                )

    def _longer_axis_first(self, i: int, part: Any) -> Term:
        """An ellipse that was free to turn can end up lying on its side: name its axes afresh."""
        moved = {name for shape in self.shapes if shape.part == i for name in shape.names}
        if not {"range", "minor_range", "azimuth"} <= moved or part.dip:
            return part
        if part.minor_range <= part.range:
            return part
        turned = (part.azimuth + 90) % 180
        return part.replace(range=part.minor_range, minor_range=part.range, azimuth=turned)

    def _free_shapes(
        self, i: int, part: Structure, resolved: Collection[str]
    ) -> list[ShapeParameter]:
        def free(name: str) -> bool:
            return not self.holds(i, name) and math.isfinite(getattr(part, name))

        apart = [] if self.holds(i, "anisotropy") else [n for n in resolved if free(n)]
        groups: list[tuple[str, ...]] = [(name,) for name in RANGES if name in apart]
        together = tuple(name for name in RANGES if free(name) and name not in apart)
        # In a linear or power model, stretching every range would only undo the slope.
        if together and not self.holds(i, "range") and not isinstance(part, Linear | Power):
            groups.insert(0, together)
        shapes = []
        for names in groups:
            start = math.log(getattr(part, names[0]))
            around = math.log(part.range) if isinstance(part, Linear | Power) else math.inf
            limits = self._limits if math.isinf(around) else (around - 5, around + 5)
            shapes.append(ShapeParameter(i, names, start, *limits))
        if "azimuth" in apart:
            start = math.radians(part.azimuth % _turn(part))
            shapes.append(ShapeParameter(i, ("azimuth",), start, -7.0, 13.0))
        if isinstance(part, Power) and free("exponent"):
            shapes.append(ShapeParameter(i, ("exponent",), part.exponent, 0.05, 1.99))
        return shapes


def _height(part: Term, distance: float) -> float:
    """γ at this distance, along the axis where it is highest."""
    axes = principal_axes(getattr(part, "azimuth", 0), getattr(part, "dip", 0))
    return float(part.gamma(distance * axes).max())


def _turn(part: Term) -> int:
    """The degrees of azimuth after which a part repeats. Half a turn would reverse a dip."""
    return 360 if getattr(part, "dip", 0) else 180


def _listed(fixed: Any) -> list[Any]:
    """`fixed` as a list of names and (structure, name) pairs, though it may be one of either."""
    pair = isinstance(fixed, tuple) and len(fixed) == 2 and isinstance(fixed[0], Integral)
    if pair or isinstance(fixed, str) or not isinstance(fixed, Iterable):
        return [] if fixed is None else [fixed]
    return list(fixed)


def _held(parts: tuple[Term, ...], fixed: Fixed) -> set[tuple[int, str]]:
    """The number of the part and the name of each parameter that `fixed` holds."""
    held = set()
    for item in _listed(fixed):
        index, name = item if isinstance(item, tuple) and len(item) == 2 else (None, item)
        one_of("Each name in fixed", name, NAMES)
        if index is not None and index not in range(len(parts)):
            raise InputError(f"fixed names structure {index!r}; they are 0 to {len(parts) - 1}.")
        for i, part in enumerate(parts):
            if index not in (None, i):
                continue
            if not isinstance(part, Nugget):
                held.add((i, name))
            elif name == "nugget" or (name == "sill" and index == i):
                held.add((i, "sill"))
    return held

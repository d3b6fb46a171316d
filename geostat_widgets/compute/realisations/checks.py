"""Whether realisations reproduce the data's histogram and the model's variogram."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import scipy

from ..arguments import is_series, number, one_of, whole
from ..arrays import Floats, Integers, xr
from ..estimation.attributes import FrozenGrid
from ..notices import InputError, refusal, warn
from ..simulation.base import Simulator
from ..simulation.bayesian import NO_ONE_MODEL, BayesianGaussian
from ..simulation.categories import labelled
from ..simulation.transform import GaussianTransform
from ..spatial.geometry import principal_axes
from ..spatial.grid import Grid
from ..spatial.samples import Samples, as_samples
from ..spatial.stack import (
    REALISATION,
    GridStack,
    as_realisations,
    categories,
    is_categorical,
    one_by_one,
)
from ..statistics.columns import weights_of
from ..statistics.declustering import decluster
from ..statistics.normal_scores import NormalScores
from ..variogram.model import Model
from .accuracy import samples_at

PROBABILITIES = (np.arange(100) + 0.5) / 100
HERMITE_TERMS = 200
LEVELLED = 0.95  # of the model's rise
BEYOND = 1.5  # times the distance at which it has levelled off


def check_histogram(
    fields: xr.DataArray,
    samples: Samples,
    column: str,
    *,
    weights: Any = None,
    categorical: bool | None = None,
) -> xr.Dataset:
    """The distribution of each realisation, beside that of the declustered data.

    Parameters
    ----------
    fields
        The realisations.
    samples, column
        Those that were simulated from.
    weights
        As for `SequentialGaussian.simulate`. By default, those of cell declustering.
    categorical
        As for `summarise_realisations`.

    Returns
    -------
    xarray.Dataset
        Quantiles by ``probability``: of the ``data``, of each of the ``realisations`` and of them
        all ``pooled``. ``misfit`` is the mean gap between the first and the last, in standard
        deviations of the data. For categories they are proportions by ``category``, and ``misfit``
        is the greatest gap.
    """
    fields, samples = as_realisations(fields), as_samples(samples)
    filled = map(_filled, one_by_one(fields))
    if is_categorical(fields, categorical):
        names = categories("The array", fields)
        labels, rows, positions = labelled(samples, column, names.tolist())
        which = positions.astype(np.intp)
        commonest = which == np.bincount(which).argmax()  # a mean of codes would mean nothing
        totals = np.bincount(which, _weights(samples, rows, commonest, weights), len(labels))
        data = totals / totals.sum()
        each = np.array([[np.mean(values == code) for code in names.index] for values in filled])
        pooled, axis, marks = each.mean(axis=0), "category", names.to_numpy()
        misfit = np.abs(pooled - data).max()
    else:
        data = _fitted(samples, column, weights).back(scipy.special.ndtri(PROBABILITIES))
        each = np.array([_quantiles(values) for values in filled])
        pooled, axis, marks = _quantiles(each.ravel()), "probability", PROBABILITIES
        if not np.ptp(data):
            raise InputError(f"Column {column!r} does not vary, so it has no histogram to match.")
        misfit = np.abs(pooled - data).mean() / data.std()
    curves = {"data": (axis, data), "realisations": ((REALISATION, axis), each)}
    coords = {REALISATION: fields[REALISATION].to_numpy(), axis: marks}
    return xr.Dataset(curves | {"pooled": (axis, pooled), "misfit": misfit}, coords)


def check_variogram(
    fields: xr.DataArray,
    method: Simulator | Model,
    samples: Samples | None = None,
    column: str | None = None,
    *,
    weights: Any = None,
    category: Any = None,
    azimuths: Sequence[float] | None = None,
    n_lags: int = 12,
) -> xr.Dataset:
    """The variogram of each realisation in some directions, beside the model's.

    Parameters
    ----------
    fields
        The realisations.
    method
        The simulator, or a model of the values as they are.
    samples, column, weights
        Those that were simulated from. They are needed to go back to normal scores.
    category
        For simulated categories, the one whose indicator to check.
    azimuths
        By default the model's major and minor axes. A 3D grid adds the vertical.
    n_lags
        The most lags in each direction.

    Returns
    -------
    xarray.Dataset
        By ``direction`` and ``lag``, with the coordinate ``distance``: the ``model``, each of the
        ``realisations``, their ``mean``, and the mean that is ``expected``. That lies below the
        model where the back-transform has merged scores, in the tails and at ties. ``misfit`` is
        Σ |mean − expected| / Σ expected in each direction.
    """
    fields = as_realisations(fields)
    stack, count = GridStack("The array", fields), whole("n_lags", n_lags, at_most=200)
    if stack.grid is None:
        raise InputError("A variogram needs realisations on a grid, with x and any y and z.")
    variable = _modelled_variable(fields, method, samples, column, weights, category)
    units = _directions(variable.model, stack.grid, azimuths)
    steps = np.array(
        [_lag_steps(variable.model, stack.grid, unit, count) for unit in units.values()]
    )
    steps = steps[:, steps.any(axis=(0, 2))]
    if not steps.size:
        raise InputError("The grid has too few cells for a variogram. Simulate on a larger one.")
    lags = np.where(steps.any(axis=2, keepdims=True), steps * stack.grid.spacing, np.nan)
    dims = ("direction", "lag")
    result = xr.Dataset(
        {
            "model": (dims, gamma := variable.scale * variable.model.gamma(lags)),
            "expected": (dims, variable.expected(gamma)),
            "realisations": (
                (REALISATION, *dims),
                [_semivariance(variable.of(values), steps) for values in stack],
            ),
        },
        {
            REALISATION: stack.labels,
            "direction": list(units),
            "distance": (dims, np.linalg.norm(lags, axis=2)),
        },
        {
            "long_name": "Semivariance" + (variable.name and f" of the {variable.name}"),
            "variable": variable.name,
        },
    )
    result["mean"] = result["realisations"].mean(REALISATION, skipna=False)
    gaps = abs(result["mean"] - result["expected"])
    total = result["expected"].where(gaps.notnull()).sum("lag")
    result["misfit"] = gaps.sum("lag") / total.where(total > 0)
    return result


def _fitted(samples: Samples, column: str, weights: Any, limits: Any = None) -> GaussianTransform:
    rows, values = as_samples(samples)._measured(column)
    weights = _weights(samples, rows, values, weights)
    return GaussianTransform(NormalScores(values, weights, limits=limits))


def _weights(samples: Samples, rows: Integers, values: np.ndarray, given: Any) -> Floats:
    if given is not None:
        return weights_of(samples.frame, given, np.isin(np.arange(len(samples)), rows))[rows]
    return decluster(samples_at(samples, rows, values), "value").weights.to_numpy()


def _filled(values: np.ndarray) -> np.ndarray:
    known = np.isfinite(values) if values.dtype.kind == "f" else pd.notna(values)
    if not known.any():
        raise InputError("A realisation is blank in every cell. Check its mask or outline.")
    return values[known]


def _quantiles(values: np.ndarray) -> Floats:
    ordered = np.sort(values)
    return np.interp(PROBABILITIES * len(values) - 0.5, np.arange(len(values)), ordered)


class ModelledVariable(NamedTuple):
    """What the model is a variogram of: the values, their normal scores or an indicator."""

    name: str  # empty for the values themselves
    model: Model
    scale: float  # of the model's sill
    of: Callable[[np.ndarray], Floats]  # from the values of a realisation
    expected: Callable[[Floats], Floats] = np.copy  # from the scaled model's semivariance


def _modelled_variable(
    fields: xr.DataArray, method: Any, samples: Any, column: Any, weights: Any, category: Any
) -> ModelledVariable:
    if not isinstance(method, Simulator | Model):
        raise InputError(f"method must be a simulator or a model, not {type(method).__name__}.")
    if isinstance(method, BayesianGaussian):
        raise InputError(NO_ONE_MODEL())
    if category is not None or hasattr(method, "proportions"):
        return _as_indicator(fields, method, category)
    if fields.dtype.kind not in "biuf":
        raise refusal("These realisations hold text.", "Name the category to check.")
    if not getattr(method, "normal_scores", False) or (samples is None and fields.name is None):
        return _as_values(method)  # unconditional realisations have no name and no transform
    if samples is None:
        raise refusal(
            "These realisations were made in normal scores.", "Give their samples and column too."
        )
    if weights is None and not getattr(method, "decluster", True):
        weights = np.ones(len(as_samples(samples)))
    limits = getattr(method, "limits", None)
    return _as_scores(method, _fitted(samples, column, weights, limits))


def _as_values(method: Any) -> ModelledVariable:
    return ModelledVariable("", _model(method), 1.0, lambda values: values.astype(float))


def _as_indicator(fields: xr.DataArray, method: Any, category: Any) -> ModelledVariable:
    names = categories("The array", fields)
    code = names.index[names.tolist().index(one_of("category", category, names.tolist()))]
    model = _model(method, category)
    model._require_sill("An indicator")

    def indicator(values: np.ndarray) -> Floats:
        return np.where(pd.isna(values), np.nan, values == code)

    share = np.mean([np.nanmean(indicator(each)) for each in one_by_one(fields)])
    name = f"indicator of {category}"
    return ModelledVariable(name, model, float(share * (1 - share) / model.sill), indicator)


def _as_scores(method: Any, transform: GaussianTransform) -> ModelledVariable:
    model, scores = _model(method), transform.scores

    def expected(gamma: Floats) -> Floats:
        return _semivariance_of(lambda normal: scores(transform.back(normal)), 1 - gamma)

    return ModelledVariable("normal scores", model, 1 / model.sill, scores, expected)


def _model(method: Any, category: Any = None) -> Model:
    guides = [getattr(method, name, None) for name in ("secondary", "mean")]
    guides += (getattr(method, "proportions", None) or {}).values()
    if any(isinstance(guide, FrozenGrid) for guide in guides):
        warn(
            "The model is that of what the simulator's grids leave unexplained. The realisations "
            "have those grids' structure too, so they need not match it."
        )
    model = getattr(method, "model", method)
    return model[one_of("category", category, model)] if isinstance(model, Mapping) else model


def _semivariance_of(function: Callable[[Floats], Floats], correlation: Floats) -> Floats:
    """The semivariance of a function of a Gaussian field: its variance less Σ aₖ² ρᵏ (Mehler)."""
    normal = np.linspace(-8, 8, 8001)
    chances = np.exp(-(normal**2) / 2) / np.exp(-(normal**2) / 2).sum()
    values = function(normal)
    values -= chances @ values
    gamma = np.full(correlation.shape, chances @ values**2)
    before, hermite = np.ones_like(normal), normal
    for k in range(1, HERMITE_TERMS):
        gamma -= (chances @ (values * hermite)) ** 2 * correlation**k
        before, hermite = hermite, (normal * hermite - math.sqrt(k) * before) / math.sqrt(k + 1)
    return gamma


def _directions(model: Model, grid: Grid, azimuths: Any) -> dict[str, Floats]:
    """The unit vector of each direction, by its name."""
    if grid.ndim == 1:
        return {"x": np.ones(1)}
    if azimuths is None:
        lead = next((p.azimuth for p in model._continuous if p.minor_range != p.range), 0.0)
        azimuths = lead, lead + 90
    if not is_series(azimuths) or not 1 <= len(azimuths) <= 36:
        raise InputError("azimuths must be a list of 1 to 36 angles, such as [30, 120].")
    angles = [number("Each azimuth", angle) % 180 for angle in azimuths]
    units = {f"{angle:g}°": principal_axes(angle)[0, : grid.ndim] for angle in angles}
    return units | ({"vertical": np.eye(3)[2]} if grid.ndim == 3 else {})


def _lag_steps(model: Model, grid: Grid, unit: Floats, count: int) -> Integers:
    """Lags in cells, to past the range or half way across. Rows of zeros make up the count."""
    stride = unit / grid.spacing
    stride /= np.abs(stride).max()
    steps = np.rint(np.arange(1, max(grid.counts))[:, None] * stride).astype(np.intp)
    steps = steps[(np.abs(steps) <= np.array(grid.counts) // 2).all(axis=1)]
    chosen = np.zeros((count, grid.ndim), np.intp)
    if len(steps):
        rise = model.gamma(steps * grid.spacing) - model.nugget
        reach = BEYOND * (np.argmax(rise >= LEVELLED * rise.max()) + 1)
        last = min(len(steps), max(int(reach), count))
        rows = np.unique(np.rint(np.linspace(0, last - 1, count)).astype(np.intp))
        chosen[: len(rows)] = steps[rows]
    return chosen


def _semivariance(values: Floats, steps: Integers) -> Floats:
    """The semivariance at each lag in cells, as (x, y, z). NaN where there is no pair."""
    gamma, gapped = np.full(steps.shape[:-1], np.nan), not np.isfinite(values).all()
    if gapped:
        values = np.where(np.isfinite(values), values, np.nan)
    for at in np.ndindex(gamma.shape):
        tails, heads = (
            tuple(slice(s, None) if s >= 0 else slice(s) for s in (sign * steps[at][::-1]).tolist())
            for sign in (1, -1)
        )
        gaps = (values[heads] - values[tails]).ravel()
        gaps = gaps[~np.isnan(gaps)] if gapped else gaps
        if len(gaps) and steps[at].any():
            gamma[at] = np.einsum("i,i", gaps, gaps) / (2 * len(gaps))
    return gamma

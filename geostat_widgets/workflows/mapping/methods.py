"""The methods that a mapping study tries, the one that it recommends, and how it simulates."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...compute.arrays import Floats
from ...compute.estimation.averaging import InverseDistance, MovingAverage, NearestNeighbour
from ...compute.estimation.base import Method
from ...compute.estimation.disjunctive import DisjunctiveKriging
from ...compute.estimation.indicator import IndicatorKriging
from ...compute.estimation.kriging import OrdinaryKriging, UniversalKriging
from ...compute.estimation.neighbourhood import Search, search_for
from ...compute.estimation.transformed import TransformedKriging
from ...compute.estimation.trend import TrendSurface
from ...compute.estimation.validation import CrossValidation
from ...compute.spatial.faults import Faults
from ...compute.spatial.samples import Samples
from ...compute.variogram.editing import with_unit_sill
from ...compute.variogram.model import as_model
from ..variography import ATTRIBUTE, CONSTANT, TREND, Variography
from .secondary import Secondary, guided_methods

GUIDED = ("collocated cokriging", "cokriging", "external drift", "locally varying mean")
RECOMMENDABLE = ("ordinary kriging", "universal kriging", *GUIDED)  # the simplest first
NAMES = (
    *RECOMMENDABLE,
    "indicator kriging",
    "disjunctive kriging",
    "inverse distance",
    "moving average",
    "nearest neighbour",
    "trend surface",
)
MEANS = {  # for each method that has a variogram, the mean that the variogram is taken about
    **dict.fromkeys(("ordinary kriging", "collocated cokriging", "cokriging"), CONSTANT),
    **dict.fromkeys(("indicator kriging", "disjunctive kriging"), CONSTANT),
    "universal kriging": TREND,
    **dict.fromkeys(("external drift", "locally varying mean"), ATTRIBUTE),
}
LEAST_LEAD = 0.05  # of the RMSE
LEAD_IN_ERRORS = 1.0  # standard errors of the mean difference in squared error
MIN_FOR_DISTRIBUTION = 10  # wells, for the two methods that estimate a whole distribution
AVERAGED = 4  # wells in the moving average


def candidates(
    samples: Samples,
    column: str,
    fit: Variography,
    guide: Secondary | None,
    faults: Faults,
    power: float,
    aligned: bool,
) -> dict[str, Method]:
    """The linear krigings work on the transformed values, and are transformed back."""
    shared: dict[str, Any] = {"search": search_for(samples), "faults": faults}
    degree = fit.trend or 1
    methods: dict[str, Any] = {
        "ordinary kriging": OrdinaryKriging(as_model(fit.models[0]), **shared),
        "universal kriging": UniversalKriging(as_model(fit.models[degree]), degree, **shared),
        "inverse distance": InverseDistance(power, **shared),
        "moving average": MovingAverage(search=Search(AVERAGED), faults=faults),
        "nearest neighbour": NearestNeighbour(faults=faults),
    }
    if not faults:  # one polynomial cannot break at a fault
        methods["trend surface"] = TrendSurface(degree)
    model, values = as_model(fit.models[0]), samples._values(column)
    if len(samples) >= MIN_FOR_DISTRIBUTION and 0 < model.sill < np.inf and np.ptp(values):
        # Both take the shape of the variable's own model, which is what the reader has fitted.
        shape = with_unit_sill(model)
        cuts = np.unique(np.quantile(values, np.arange(1, 8) / 8, method="lower")).tolist()
        methods["indicator kriging"] = IndicatorKriging(shape, thresholds=cuts, **shared)
        methods["disjunctive kriging"] = DisjunctiveKriging(shape, **shared)
    if guide is not None:
        methods |= guided_methods(guide, samples, model, fit.residuals, faults, aligned)
    if fit.transform != "none":
        linear = {name: each for name, each in methods.items() if name in RECOMMENDABLE}
        methods |= {name: TransformedKriging(each, fit.transform) for name, each in linear.items()}
    return methods


def with_cutoff(method: Any, cutoff: float) -> Method:
    """A linear kriging, so that it also gives the chance of exceeding a value."""
    wrapped = (
        method if isinstance(method, TransformedKriging) else TransformedKriging(method, "none")
    )
    return wrapped.replace(cutoffs=(cutoff,))


def left_out_by(samples: Samples) -> str | None:
    """A well with several rows leaves whole, or its other rows would give it away."""
    names = samples._names()
    return "well" if 1 < len(set(names)) < len(names) else None


def ranked(checks: Mapping[str, CrossValidation | None]) -> pd.DataFrame:
    """A method that skips some wells comes after those that do not, as it had an easier test."""
    rows = [
        (name, check.rmse, check.mean_error, int(check.table["estimate"].count()))
        for name, check in checks.items()
        if check is not None
    ]
    table = pd.DataFrame(rows, columns=["method", "rmse", "mean_error", "estimated"])
    table = table[table["estimated"] > 0].set_index("method")
    return table.sort_values(["estimated", "rmse"], ascending=[False, True], kind="stable")


def recommended(checks: Mapping[str, CrossValidation | None], dips: bool) -> str | None:
    """The simplest linear kriging, unless another's lead is beyond the noise of cross-validation.

    A kriging honours the wells and says how sure it is. One that skips some wells had an easier
    test, and is passed over. If the wells plainly show a dip, that is evidence of its own, and
    universal kriging need only lead.
    """
    errors = {n: c.table["error"].to_numpy() for n in RECOMMENDABLE if (c := checks.get(n))}
    counts = {name: int(np.isfinite(each).sum()) for name, each in errors.items()}
    chosen = None
    for name in (name for name, count in counts.items() if 0 < count == max(counts.values())):
        margin = 0 if dips and MEANS[name] == TREND else LEAD_IN_ERRORS
        if chosen is None or _leads(errors[name], errors[chosen], margin):
            chosen = name
    return chosen


def _leads(errors: Floats, others: Floats, margin: float) -> bool:
    """The same wells are hard for every method, so the errors are compared well by well."""
    gains = (others**2 - errors**2)[np.isfinite(errors + others)]
    if len(gains) < 3 or np.nanmean(errors**2) >= (1 - LEAST_LEAD) ** 2 * np.nanmean(others**2):
        return False
    return bool(gains.mean() > margin * gains.std(ddof=1) / np.sqrt(len(gains)))


def best_linear(ranking: pd.DataFrame) -> str:
    """The linear kriging with the least error, however slight its lead, as version 1 chose it."""
    if ranking.empty:
        return "inverse distance"
    complete = ranking.index[ranking["estimated"] == ranking["estimated"].max()]
    return next((name for name in complete if name in RECOMMENDABLE), ranking.index[0])

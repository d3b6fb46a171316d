"""The methods that a mapping study tries, the one that it recommends, and how it simulates."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...compute.estimation.averaging import InverseDistance, MovingAverage, NearestNeighbour
from ...compute.estimation.base import Method
from ...compute.estimation.disjunctive import DisjunctiveKriging
from ...compute.estimation.indicator import IndicatorKriging
from ...compute.estimation.kriging import OrdinaryKriging, UniversalKriging
from ...compute.estimation.neighbourhood import Search, search_for
from ...compute.estimation.trend import TrendSurface
from ...compute.estimation.validation import CrossValidation
from ...compute.spatial.faults import Faults
from ...compute.spatial.samples import Samples
from ...compute.variogram.editing import with_unit_sill
from ...compute.variogram.model import as_model
from ..variography import Variography
from .secondary import Secondary, guided_methods

GUIDED = ("collocated cokriging", "cokriging", "external drift", "locally varying mean")
RECOMMENDABLE = ("ordinary kriging", "universal kriging", *GUIDED)
NAMES = (
    *RECOMMENDABLE,
    "indicator kriging",
    "disjunctive kriging",
    "inverse distance",
    "moving average",
    "nearest neighbour",
    "trend surface",
)
MIN_FOR_DISTRIBUTION = 10  # wells, for the two methods that estimate a whole distribution
AVERAGED = 4  # wells in the moving average


def candidates(
    samples: Samples,
    column: str,
    fit: Variography,
    guide: Secondary | None,
    faults: Faults,
    power: float,
) -> dict[str, Method]:
    shared: dict[str, Any] = {"search": search_for(samples), "faults": faults}
    degree = fit.trend or 1
    methods: dict[str, Method] = {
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
    return methods | (guided_methods(guide, samples, model, faults) if guide else {})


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


def recommended(ranking: pd.DataFrame) -> str:
    """The best linear kriging, as that honours the wells and says how sure it is."""
    if ranking.empty:
        return "inverse distance"
    complete = ranking.index[ranking["estimated"] == ranking["estimated"].max()]
    return next((name for name in complete if name in RECOMMENDABLE), ranking.index[0])

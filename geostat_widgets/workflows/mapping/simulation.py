"""How a mapping study simulates a variable, and what its values can possibly be."""

import math
from typing import Any

import numpy as np

from ...compute.estimation.trend import TrendSurface
from ...compute.reservoir.units import PERCENT
from ...compute.simulation.bayesian import BayesianGaussian
from ...compute.simulation.sequential import SequentialGaussian
from ...compute.simulation.spectral import SpectralGaussian
from ...compute.spatial.faults import Faults
from ...compute.spatial.grid import Grid
from ...compute.spatial.samples import Samples
from ...compute.statistics.transforms import UNLIMITED, Limits
from ...compute.variogram.editing import scaled, with_unit_sill
from ...compute.variogram.model import Model
from ...compute.variogram.posterior import FEWEST_WELLS
from ...io.tables.spelling import is_porosity, key
from ..variography import Variography, modelled
from .secondary import Secondary

SIMULATORS = {"sequential": SequentialGaussian, "spectral": SpectralGaussian}
SHARES = {"sw", "so", "sg", "ntg", "ng", "nettogross", "watersaturation", "vsh", "vshale"}


def possible_limits(samples: Samples, column: str) -> Limits:
    """What no well has below zero stays at or above it, and a share stays within its whole."""
    values = samples._measured(column)[1]
    if values.min() < 0:
        return UNLIMITED
    in_percent = samples.units.get(column, "").strip().lower() in PERCENT
    if values.max() <= 100 and (in_percent or is_porosity(column) or key(column) in SHARES):
        return 0.0, 100.0 if in_percent or values.max() > 1 else 1.0
    return 0.0, math.inf


def with_uncertain_model(
    samples: Samples,
    column: str,
    fit: Variography,
    guide: Secondary | None,
    faults: Faults,
    limits: Limits,
    exact: bool = False,
) -> BayesianGaussian | None:
    """The reader's own model is the centre of the prior. None if the wells can teach nothing."""
    values = samples._values(column)
    inside = (limits[0] < values) & (values < limits[1])
    count = len(np.unique(samples.coords[inside], axis=0))
    centre = _in_own_units(samples, column, fit)
    if not (exact or fit.is_own or count < FEWEST_WELLS):
        centre = None
    if (
        count < (2 if centre else FEWEST_WELLS)
        or not np.ptp(values[inside])
        or (exact and not centre)
    ):
        return None
    stated = fit.trend if exact or (fit.is_own and fit.trend) else None
    return BayesianGaussian(
        centre,
        exact=exact,
        trend=stated,
        limits=limits,
        secondary=guide.grid if guide else None,
        # A meta-attribute was fitted to these wells, so they would flatter it.
        correlation=guide.correlation if guide and guide.line is None else None,
        faults=faults,
    )


def with_exact_model(
    name: str, samples: Samples, column: str, fit: Variography, grid: Grid, guide: Secondary | None
) -> Any:
    """A dipping surface is its trend plus residuals. All else goes by its normal scores."""
    fit.model._require_sill("Simulation")
    kind = SIMULATORS[name]
    if is_trend_plus_residuals(fit):
        surface = TrendSurface(fit.trend).estimate(samples, column, at=grid)
        return kind(fit.model, normal_scores=False, mean=surface["estimate"].rename("trend"))
    guided: Any = {"secondary": guide.grid, "correlation": guide.correlation} if guide else {}
    return kind(with_unit_sill(fit.model), **guided)


def is_trend_plus_residuals(fit: Variography) -> bool:
    return bool(fit.trend) and fit.transform == "none"


def _in_own_units(samples: Samples, column: str, fit: Variography) -> Model | None:
    """The model on screen with its sill in the data's units, if it has a sill."""
    if not 0 < fit.model.sill < math.inf:
        return None
    if fit.transform == "none":
        return fit.model
    own, shown = (
        each._values(column) for each in (samples, modelled(samples, column, fit.transform))
    )
    return scaled(fit.model, float(own.var() / shown.var())) if np.ptp(shown) else None

"""How a mapping study simulates a variable."""

from typing import Any

from ...compute.estimation.trend import TrendSurface
from ...compute.simulation.sequential import SequentialGaussian
from ...compute.simulation.spectral import SpectralGaussian
from ...compute.spatial.grid import Grid
from ...compute.spatial.samples import Samples
from ...compute.variogram.editing import with_unit_sill
from ..variography import Variography
from .secondary import Secondary

SIMULATORS = {"sequential": SequentialGaussian, "spectral": SpectralGaussian}


def simulator(
    name: str, samples: Samples, column: str, fit: Variography, grid: Grid, guide: Secondary | None
) -> Any:
    """A dipping surface is its trend plus residuals. All else goes by its normal scores."""
    fit.model._require_sill("Simulation")
    kind = SIMULATORS[name]
    if fit.trend:
        surface = TrendSurface(fit.trend).estimate(samples, column, at=grid)
        return kind(fit.model, normal_scores=False, mean=surface["estimate"].rename("trend"))
    guided: Any = {"secondary": guide.grid, "correlation": guide.correlation} if guide else {}
    return kind(with_unit_sill(fit.model), **guided)

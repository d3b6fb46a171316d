"""The Workbench's results as labelled grids and as still pictures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...compute.notices import InputError
from ...figures import png_bytes
from .volumetrics import Volumetrics

if TYPE_CHECKING:
    import xarray as xr


def field(bench: Volumetrics, what: str) -> xr.DataArray:
    """The "estimate", or its "uncertainty" as a standard deviation."""
    result, column = bench._required(bench.result), bench._variable
    if what == "estimate":
        array = result["estimate"].rename(column)
    elif result["variance"].count() or not result["estimate"].count():
        array = (result["variance"] ** 0.5).rename(f"standard deviation of {column}")
    else:
        raise InputError(f"There is no uncertainty from {bench._method}. Choose a kriging method.")
    unit = bench._table.units.get(column)
    return array.assign_attrs({"units": unit} if unit and unit not in column else {})


def map_picture(bench: Volumetrics, what: str) -> bytes:
    return png_bytes(
        field(bench, what),
        f"{what.capitalize()} of {bench.column} by {bench._method}",
        wells=bench.samples,
        outline=bench.outline,
        faults=bench.faults,
        colours="viridis" if what == "estimate" else "magma",
    )


def variogram_picture(bench: Volumetrics) -> bytes:
    fit = bench._required(bench._fit)
    variograms = fit.variograms(bench._studied, bench._variable)
    title = f"Variogram of {'the residuals of ' * bool(fit.trend)}{bench.column}"
    return png_bytes(variograms, title, model=fit.model)


def validation_picture(bench: Volumetrics) -> bytes:
    return png_bytes(bench._required(bench.validation), f"Cross-validation of {bench._method}")


def volumes_picture(bench: Volumetrics) -> bytes:
    return png_bytes(bench._required(bench._in_place), "Ranked realisations")

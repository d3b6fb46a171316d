"""A mapping study's results as labelled grids and as still pictures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...compute.notices import InputError
from ...figures import png_bytes
from .study import MappingStudy
from .volumes import Volumetrics

if TYPE_CHECKING:
    import xarray as xr


def field(study: MappingStudy, what: str) -> xr.DataArray:
    """The "estimate", or its "uncertainty" as a standard deviation."""
    result, column = study.required(study.result), study.variable
    if what == "estimate":
        array = result["estimate"].rename(column)
    elif result["variance"].count() or not result["estimate"].count():
        array = (result["variance"] ** 0.5).rename(f"standard deviation of {column}")
    else:
        raise InputError(
            f"There is no uncertainty from {study.chosen_method}. Choose a kriging method."
        )
    unit = study.table.units.get(column)
    return array.assign_attrs({"units": unit} if unit and unit not in column else {})


def map_picture(study: MappingStudy, what: str) -> bytes:
    return png_bytes(
        field(study, what),
        f"{what.capitalize()} of {study.column} by {study.chosen_method}",
        wells=study.samples,
        outline=study.outline,
        faults=study.faults,
        colours="viridis" if what == "estimate" else "magma",
    )


def variogram_picture(study: MappingStudy) -> bytes:
    fit = study.required(study.fit)
    variograms = fit.variograms(study.studied, study.variable)
    title = f"Variogram of {'the residuals of ' * bool(fit.trend)}{study.column}"
    return png_bytes(variograms, title, model=fit.model)


def validation_picture(study: MappingStudy) -> bytes:
    return png_bytes(study.required(study.validation), f"Cross-validation of {study.chosen_method}")


def volumes_picture(study: MappingStudy) -> bytes:
    return png_bytes(study.required(Volumetrics(study).in_place), "Ranked realisations")

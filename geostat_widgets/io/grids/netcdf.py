"""NetCDF 3, through xarray's scipy engine."""

from __future__ import annotations

import io
import json
import re
import warnings
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np

from ...compute.arrays import xr
from ...compute.notices import InputError, Kind, as_notice
from ...compute.spatial.grid import AXES, unpack
from ..tables.spelling import role_of
from .surface import Surface, checked_counts, choose_variable

FULL_NAME = "full_name"  # the attribute for a name that NetCDF 3 cannot spell
LEGEND = ("codes", "categories")  # lists, which are kept as JSON
AXIS_ATTRIBUTES = {
    "x": {"axis": "X", "standard_name": "projection_x_coordinate"},
    "y": {"axis": "Y", "standard_name": "projection_y_coordinate"},
}

NO_MAP = Kind("error", "No variable has dimensions x and y.", "Open it with xarray.open_dataset.")


def read(content: bytes, column: Any) -> tuple[Surface, xr.DataArray]:
    """The grid, and the variable itself for its attributes and any further dimensions."""
    dataset = _open(content)
    maps = {
        str(array.attrs.get(FULL_NAME, name)): array.rename(axes)
        for name, array in dataset.data_vars.items()
        if len(axes := _axes(array)) == len(set(axes.values())) and {"x", "y"} <= {*axes.values()}
    }
    if not maps:
        raise InputError(NO_MAP())
    name = list(maps)[choose_variable(list(maps), column)]
    checked_counts(*maps[name].shape)
    spatial = [axis for axis in AXES[::-1] if axis in maps[name].dims]
    array = maps[name].transpose(..., *spatial)
    with np.errstate(all="ignore"):  # damage can make any number infinite, or a signalling NaN
        grid, _ = unpack(array.isel(dict.fromkeys(array.dims[: -len(spatial)], 0)))
        array = array.sortby(spatial)
        values = np.array(array, dtype=float)
    notes = [as_notice(line) for line in str(array.attrs.pop("notes", "")).splitlines()]
    array.attrs.pop(FULL_NAME, None)
    for key in filter(array.attrs.__contains__, LEGEND):
        with suppress(TypeError, ValueError, RecursionError):  # another program's, of that name
            array.attrs[key] = list(json.loads(array.attrs[key]))
    return Surface(values, grid.origin, grid.spacing, name=name, notes=notes), array


def write(dataset: xr.Dataset) -> bytes:
    if not any({"x", "y"} <= set(array.dims) for array in dataset.data_vars.values()):
        raise InputError("A grid needs dimensions y and x. Rename them.")
    if not {"x", "y"} <= set(dataset.coords):
        raise InputError("A grid needs coordinates x and y. Assign them.")
    spatial = [axis for axis in AXES[::-1] if axis in dataset.dims and axis in dataset.coords]
    dataset = dataset.sortby(spatial).transpose(..., *spatial).drop_encoding()
    dataset.attrs = _storable(dataset.attrs)
    for name, variable in dataset.variables.items():
        variable.attrs = AXIS_ATTRIBUTES.get(str(name), {}) | _storable(variable.attrs)
        if name in spatial:
            variable.encoding = {"_FillValue": None}
    for name in list(dataset.data_vars):
        if (plain := _plain(name)) != name:
            while plain in dataset.variables:
                plain += "_"
            dataset = dataset.rename_vars({name: plain})
            dataset[plain].attrs[FULL_NAME] = str(name)
    try:
        return bytes(dataset.to_netcdf(engine="scipy"))
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(f"NetCDF 3 cannot hold this grid: {error}") from error


def _open(content: bytes) -> xr.Dataset:
    try:
        with warnings.catch_warnings(action="ignore"):
            return xr.load_dataset(
                io.BytesIO(content), engine="scipy", decode_times=False, decode_timedelta=False
            )
    except Exception as error:  # scipy's parser fails in many ways on a damaged header
        raise InputError(
            "The NetCDF file is damaged or cut short. Copy or export it again."
        ) from error


def _axes(array: xr.DataArray) -> dict[Any, str]:
    """Our names for the dimensions."""
    return {dim: role if (role := role_of(dim)) in AXES else str(dim) for dim in array.dims}


def _plain(name: Any) -> str:
    plain = re.sub(r"\W", "_", str(name), flags=re.ASCII)[:200]
    return plain if plain[:1].isalpha() else f"v{plain}"


def _storable(attributes: dict[Any, Any]) -> dict[str, Any]:
    """Numbers stay numbers, notes become lines, and anything else becomes its text."""
    stored: dict[str, Any] = {}
    for key, value in attributes.items():
        if key in LEGEND and isinstance(value, list | tuple):
            value = json.dumps(value, default=lambda item: item.item())
        elif isinstance(value, list | tuple) and all(isinstance(item, str) for item in value):
            value = "\n".join(value)
        if isinstance(value, Real):
            stored[_plain(key)] = np.float64(float(value))
        elif str(value):
            stored[_plain(key)] = str(value)
    return stored

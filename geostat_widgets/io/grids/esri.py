"""ESRI ASCII: a header of keywords, then rows from north to south."""

import math
import re

import numpy as np

from ...compute.notices import InputError, Notice, warn
from ..recognition import COMMENTS
from .numbers import header_numbers, line_at, read_values, skip, write_rows
from .surface import Surface, blanked, checked_counts, free_code

KEYWORD = re.compile(
    r"\s*(ncols|nrows|[xy]llcorner|[xy]llcenter|cellsize|d[xy]|nodata(?:_value)?)\b", re.IGNORECASE
)


def read(text: str) -> Surface:
    header, end = {}, skip(COMMENTS, text)
    while keyword := KEYWORD.match(text, end):
        (value,), end = header_numbers(text, keyword.end(), 1)
        header[keyword[1].lower().removesuffix("_value")] = value

    def entry(*keys: str) -> float:
        for key in keys:
            if key in header:
                return header[key]
        raise InputError(f"The header ends at line {line_at(text, end)} with no {keys[0]}.")

    nx, ny = checked_counts(entry("ncols"), entry("nrows"))
    spacing = (entry("cellsize", "dx"), entry("cellsize", "dy"))
    if min(spacing) <= 0:
        raise InputError(f"The header's cell size must be above 0, not {min(spacing):g}.")
    origin = tuple(
        entry(f"{axis}llcorner", f"{axis}llcenter") + (f"{axis}llcorner" in header) * step / 2
        for axis, step in zip("xy", spacing, strict=True)
    )
    notes: list[Notice] = []
    values = blanked(read_values(text, end, (ny, nx), notes)[::-1], header.get("nodata", math.nan))
    return Surface(values, origin, spacing, declares_null="nodata" in header, notes=notes)


def write(surface: Surface) -> bytes:
    (nx, ny), (x, y), (dx, dy) = surface.counts, surface.origin, surface.spacing
    header = {"ncols": nx, "nrows": ny, "xllcorner": x - dx / 2, "yllcorner": y - dy / 2}
    if math.isclose(dx, dy, rel_tol=1e-9):
        header["cellsize"] = dx
    else:
        header |= {"dx": dx, "dy": dy}
        warn(
            "The cells are not square, so the .asc file has dx and dy in place of cellsize. "
            "GDAL and QGIS read that, but ArcGIS does not."
        )
    header["NODATA_value"] = null = free_code(surface.values, -9999.0)
    lines = "".join(f"{key:<13}{value}\n" for key, value in header.items())
    return lines.encode() + write_rows(np.nan_to_num(surface.values[::-1], nan=null), nx)

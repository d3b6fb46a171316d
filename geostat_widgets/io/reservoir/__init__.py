"""A reservoir model, written for a flow simulator or a 3D viewer."""

from __future__ import annotations

import os

from ...compute.arguments import instance, number, one_of
from ...compute.arrays import xr
from ..files import destination, save
from . import grdecl, vtk
from .cells import Cells

FORMATS = {".grdecl": "Eclipse GRDECL", ".vtk": "VTK (legacy)", ".vtu": "VTK (XML)"}


def write_reservoir(
    model: xr.Dataset, path: str | os.PathLike, *, kv_kh: float = 1.0, corners: str | None = None
) -> None:
    """Save a model with corner-point geometry. An earlier file is kept until the new one is whole.

    Parameters
    ----------
    model
        `Framework.cells`, with any properties.
    path
        Its extension gives the format: .grdecl (Eclipse), .vtk or .vtu.
    kv_kh
        PERMZ over PERMX and PERMY, for Eclipse.
    corners
        With "shared", neighbouring cells meet at their corners. With "own", each cell has exactly
        its volume, and there may be small steps between columns. By default they are shared if
        that keeps the bulk and pore volumes within 0.05 %.
    """
    save(path, reservoir_bytes(model, destination(path).suffix, kv_kh=kv_kh, corners=corners))


def reservoir_bytes(
    model: xr.Dataset, suffix: str, *, kv_kh: float = 1.0, corners: str | None = None
) -> bytes:
    suffix = "." + instance("The format", suffix, str, "an extension").lower().removeprefix(".")
    one_of("The extension", suffix, FORMATS)
    one_of("corners", corners, (None, "shared", "own"))
    ratio, cells = number("kv_kh", kv_kh, at_least=0), Cells(model)
    if suffix == ".grdecl":
        return grdecl.write(cells, ratio, corners)
    return (vtk.write_legacy if suffix == ".vtk" else vtk.write_xml)(cells, corners)

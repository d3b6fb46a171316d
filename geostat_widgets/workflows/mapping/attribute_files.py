"""From an uploaded grid or seismic cube to a map, asking for whatever the file does not say."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from ...compute.arguments import whole
from ...compute.labels import figure
from ...compute.notices import InputError, note
from ...compute.spatial.grid import Grid
from ...compute.statistics.seismic import ATTRIBUTES, seismic_attribute
from ...io.files import Ambiguous, File
from ...io.grids import NeedsGeometry, read_grid
from ...io.grids.surface import usual_codes
from ...io.recognition import describe
from ...io.seismic import read_seismic
from ..study import Question, Undecided, question_about

if TYPE_CHECKING:
    import xarray as xr

Take = Callable[[str, "xr.DataArray", Question | None], None]


def read_map(file: File, take: Take, **options: Any) -> None:
    """Calls `take` with a name, the map and any doubt that remains, now or once it can be read."""
    stem = PurePath(file.name).stem or "attribute"
    if describe(file.content)[0] == "seismic":
        raise Undecided(_about_cube(read_seismic(file), stem, take))
    try:
        grid = read_grid(file, **options)
    except NeedsGeometry as lack:
        raise Undecided(_about_geometry(file, take, lack)) from lack
    except Ambiguous as ambiguity:
        again = partial(read_map, file, take, **options)
        raise Undecided(question_about(ambiguity, again)) from ambiguity
    if grid.ndim != 2:
        raise InputError(f"{file.name} has the dimensions {grid.dims}. Upload one map from it.")
    take(options.get("column") or stem, grid, _about_codes(file, grid, take, options))


def _about_codes(
    file: File, grid: xr.DataArray, take: Take, options: dict[str, Any]
) -> Question | None:
    """A file may declare one code for a blank, and use another."""
    if "nulls" in options or not (codes := usual_codes(grid.values)[0]):
        return None
    listed = " and ".join(figure(code, 7) for code in codes)
    answers = {"It is a blank": partial(read_map, file, take, **options, nulls=codes)}
    text = note(
        "{file} holds {codes}, beyond its other values.",
        "Is that a blank?",
        file=file.name or "The map",
        codes=listed,
    )
    return Question(text, answers, refusal="It is a value")


def _about_geometry(file: File, take: Take, lack: NeedsGeometry) -> Question:
    def answer(x: float, y: float, dx: float, dy: float, nx: float, ny: float) -> None:
        read_map(file, take, grid=Grid((x, y), (dx, dy), (whole("Columns", nx), whole("Rows", ny))))

    rows, columns = (lack.shape or (math.isqrt(lack.size),) * 2)[-2:]
    fields = {
        "x": 0.0,
        "y": 0.0,
        "Cell width": 1.0,
        "Cell height": 1.0,
        "Columns": columns,
        "Rows": rows,
    }
    text = note(
        "{file} has {values:,} values and no coordinates.",
        "Give x and y of the centre of its south-west cell, and its cells.",
        file=file.name,
        values=lack.size,
    )
    return Question(text, {"Read it": answer}, fields)


def _about_cube(cube: xr.DataArray, stem: str, take: Take) -> Question:
    def answer(attribute: str, time: float, window: float) -> None:
        grid = seismic_attribute(cube, attribute, time, window=window or None)
        take(f"{stem} {attribute} {time:g}", grid, None)

    times = cube[cube.dims[-1]].values
    step = float(times[1] - times[0]) if len(times) > 1 else 0.0
    fields = {"Time": float(times[len(times) // 2]), "Window": 4 * step}
    text = note(
        "{cube} is a cube from {first:g} to {last:g} ms.",
        "Which attribute, on which slice?",
        cube=stem,
        first=float(times[0]),
        last=float(times[-1]),
    )
    return Question(text, {name: partial(answer, name) for name in ATTRIBUTES}, fields)

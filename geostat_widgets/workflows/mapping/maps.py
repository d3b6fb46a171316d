"""Taking in maps, as seismic attributes or as tops, with the questions that they raise."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from functools import partial
from pathlib import PurePath
from typing import Any

from ...compute.arguments import number, whole
from ...compute.arrays import xr
from ...compute.labels import figure
from ...compute.notices import InputError, Kind, as_notice, note
from ...compute.spatial.grid import Grid
from ...compute.statistics.seismic import ATTRIBUTES, seismic_attribute
from ...io.files import Ambiguous, File
from ...io.grids import NeedsGeometry, read_grid
from ...io.grids.surface import usual_codes
from ...io.recognition import describe
from ...io.seismic import read_seismic
from ..study import Question, Undecided, question_about
from .reservoir import without
from .revision import restate
from .secondary import COMBINED, as_attributes
from .study import MappingStudy

Take = Callable[..., None]  # of a name, a map, and perhaps a Doubt
Doubt = Callable[[Take], Question]  # about a map that has been taken, and may be read again

REPLACED = Kind("note", "{name} replaces the map of that name.")


def add_map(
    study: MappingStudy,
    name: str,
    grid: xr.DataArray,
    doubt: Doubt | None = None,
    is_top: bool = False,
    can_ask: bool = True,
) -> None:
    while name in study.table.frame or name in COMBINED:
        name += " map"
    take = partial(_take, study, grid=grid, doubt=doubt, is_top=is_top)
    is_other = study.attributes.get(name) not in (None, as_attributes(name, {name: grid})[name])
    if is_other and can_ask:

        def keep_both() -> None:
            names = (f"{name} ({k})" for k in itertools.count(2))
            take(next(each for each in names if each not in study.attributes))

        text = note("There is a map called {name} already.", "Should this replace it?", name=name)
        raise Undecided(Question(text, {"Replace it": partial(take, name), "Keep both": keep_both}))
    take(name)
    study.remarks += [REPLACED(name=name)] * is_other


def remove_map(study: MappingStudy, name: str) -> None:
    stated, kept = study.reservoir, without(study.attributes, name)
    tops = tuple(top for top in study.tops if top != name)
    is_guide = study.secondary == name or (study.secondary in COMBINED and kept.keys() <= set(tops))
    restate(
        study,
        attributes=kept,
        tops=tops,
        secondary=None if is_guide else study.secondary,
        reservoir=without(stated, "top") if stated.get("top") == name else stated,
    )


def _take(
    study: MappingStudy, name: str, grid: xr.DataArray, doubt: Doubt | None, is_top: bool
) -> None:
    """A map that has once been brought in as an attribute stays one."""
    tops = tuple(top for top in study.tops if top != name)
    use: dict[str, Any] = {"secondary": study.secondary or name, "step": "secondary"}
    if is_top:
        use = {"reservoir": study.reservoir | {"top": name}}
        tops += (name,) * (name not in study.seismic)
    restate(study, attributes=study.attributes | {name: grid.rename(name)}, tops=tops, **use)

    def amend(_: str, mended: xr.DataArray, doubt: Doubt | None = None) -> None:
        if name in study.attributes:
            study.change(attributes=study.attributes | {name: mended.rename(name)})

    if doubt:
        study.ask(doubt(amend))
    notes = map(as_notice, grid.attrs.get("notes", ()))  # the warnings have been raised already
    study.remarks += [each.about(name) for each in notes if each.severity == "note"]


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
    take(options.get("column") or stem, grid, _about_codes(file, grid, options))


def _about_codes(file: File, grid: xr.DataArray, options: dict[str, Any]) -> Doubt | None:
    """A file may declare one code for a blank, and use another."""
    if "nulls" in options or not (codes := usual_codes(grid.values)[0]):
        return None
    listed = " and ".join(figure(code, 7) for code in codes)
    text = note(
        "{file} holds {codes}, beyond its other values.",
        "Is that a blank?",
        file=file.name or "The map",
        codes=listed,
    )

    def question(take: Take) -> Question:
        answers = {"It is a blank": partial(read_map, file, take, **options, nulls=codes)}
        return Question(text, answers, refusal="It is a value")

    return question


def _about_geometry(file: File, take: Take, lack: NeedsGeometry) -> Question:
    def answer(x: float, y: float, dx: float, dy: float, nx: float, ny: float) -> None:
        cell = number("Cell width", dx, above=0), number("Cell height", dy, above=0)
        read_map(file, take, grid=Grid((x, y), cell, (whole("Columns", nx), whole("Rows", ny))))

    rows, columns = (lack.shape or (math.isqrt(lack.size),) * 2)[-2:]
    fields: dict[str, float | None] = dict.fromkeys(("x", "y", "Cell width", "Cell height"))
    fields |= {"Columns": columns, "Rows": rows}
    text = note(
        "{file} has {values:,} values and no coordinates.",
        "Give x and y of the centre of its south-west cell, and its cells.",
        file=file.name,
        values=lack.size,
    )
    return Question(text, {"Read it": answer}, fields)


def _about_cube(cube: xr.DataArray, stem: str, take: Take) -> Question:
    def answer(attribute: str, time: float, window: float) -> None:
        grid = seismic_attribute(
            cube, attribute, time, window=number("Window", window, at_least=0) or None
        )
        take(f"{stem} {attribute} {time:g}", grid)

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

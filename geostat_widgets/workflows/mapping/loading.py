"""Taking in files and examples. A failure changes nothing."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from ...compute.arguments import one_of, whole
from ...compute.arrays import xr
from ...compute.labels import figure
from ...compute.notices import InputError, Kind, as_notice, keeping_doubts, note, refusal, warn
from ...compute.spatial.grid import Grid
from ...compute.spatial.samples import Samples
from ...compute.statistics.seismic import ATTRIBUTES, seismic_attribute
from ...datasets import sandrovac, seismic_field
from ...datasets.synthetic import faulted_field
from ...io import files
from ...io.files import Ambiguous, File
from ...io.grids import NeedsGeometry, read_grid
from ...io.grids.surface import usual_codes
from ...io.lines import read_lines
from ...io.logs import NO_POSITION, read_log
from ...io.models import read_model
from ...io.recognition import describe, refuse_other_kinds
from ...io.seismic import read_seismic
from ..study import Question, Undecided, question_about
from . import table as tables
from .area import corners, is_near
from .project import open_project
from .reservoir import OF_THE_TOP, without
from .secondary import COMBINED
from .study import MappingStudy
from .table import Selection, Table

Example = tuple[Samples, dict[str, Any]]

LINES_READ = Kind("note", "{file} gave {lines:# line}, as the {use}.")
LOG_REPLACED = Kind("note", "{log} replaces that well's log, and every row is back in use.")
KEPT = Kind("note", "These wells keep the {upload} that you had.")
REMOVED = Kind("note", "These wells are far from the {upload} that you had, now removed.")

Take = Callable[[str, "xr.DataArray", Question | None], None]


def _with_seismic() -> Example:
    wells, attributes, _ = seismic_field()
    return wells, {"attributes": attributes, "secondary": next(iter(attributes))}


EXAMPLES: dict[str, Callable[[], Example]] = {
    "Šandrovac depths (Mesić Kiš)": lambda: (sandrovac(), {}),
    "Faulted field (synthetic)": faulted_field,
    "Porosity with seismic (synthetic)": _with_seismic,
}


def open_study(data: Any = None, column: str | None = None, **choices: Any) -> MappingStudy:
    """A study of whatever `load` takes, or else of the first example."""
    study = MappingStudy()
    if data is None:
        load_example(study, next(iter(EXAMPLES)))
    else:
        load(study, data)
    for name, value in (choices | ({} if column is None else {"column": column})).items():
        setattr(study, one_of("Each option", name, study.choices), value)
    roles = study.x, study.y, study.well
    for name in filter(None, (*roles, study.column, *(study.where or ())[:1])):
        one_of("Each column", name, study.table.frame.columns)
    if study.column is None and study.x and study.y:
        study.column = next(iter(study.table.variables(*roles)), None)
    return study


def load(study: MappingStudy, data: Any, **options: Any) -> None:
    """Take in a DataFrame or Samples, or a file of any kind that a study can use."""
    if isinstance(data, Samples):
        _start_on(study, tables.from_frame(data.frame, "Your samples", data.units), data)
    elif isinstance(data, pd.DataFrame):
        _start_on(study, tables.from_frame(data, "Your table"))
    else:
        _load_file(study, files.load(data), options)


def load_example(study: MappingStudy, name: str) -> None:
    samples, settings = EXAMPLES[name]()
    _start_on(study, tables.from_frame(samples.frame, name, samples.units), samples, **settings)
    study.lent = {name: getattr(study, name) for name in settings}


def load_lines(study: MappingStudy, use: str, file: File) -> None:
    """`use` is "outline" or "faults"."""
    lines = read_lines(file)
    study.change(**{use: lines}, step="map")
    study.remarks.append(LINES_READ(file=file.name or "The file", lines=len(lines), use=use))


def upload(study: MappingStudy, file: File, **options: Any) -> None:
    """As `load`, but where the file could mean two things the reader is asked."""
    try:
        study.asking(_load_file, study, file, options)
    except Ambiguous as ambiguity:
        study.ask(question_about(ambiguity, partial(upload, study, file, **options)))


def upload_attribute(study: MappingStudy, file: File, is_top: bool = False) -> None:
    study.asking(read_map, file, partial(_add_attribute, study, is_top=is_top))


def reread(study: MappingStudy, **changes: Any) -> None:
    """Read the file another way. The work stays, if the table keeps its shape."""
    old = study.table
    options = {k: v for k, v in (old.options | changes).items() if v is not None}
    try:
        new = tables.from_file(File(old.content, old.name), options)
    except Ambiguous as ambiguity:
        study.ask(question_about(ambiguity, partial(reread, study, **changes)))
        return
    if new.sheet != old.sheet or new.frame.shape != old.frame.shape:
        _start_on(study, new)
        return
    respelt: dict[Any, Any] = dict(zip(old.frame, new.frame, strict=True))
    roles = {role: respelt.get(getattr(study, role)) for role in ("x", "y", "well", "column")}
    fits = {Selection(*map(respelt.get, key, key)): fit for key, fit in study.fits.items()}
    where = study.where and (respelt.get(study.where[0], study.where[0]), *study.where[1:])
    if study.selection is None:
        roles = new.first_choices()
    study.change(table=new, fits=fits, where=where, **roles)


def _start_on(
    study: MappingStudy, table: Table, known: Samples | None = None, **settings: Any
) -> None:
    """New wells keep the reader's outline, faults and attributes, if they are in that area."""
    choices = table.first_choices(known) | {"per_well": table.is_log}
    old, secondary = study.table, study.secondary
    uploads = {name: getattr(study, name) for name in ("outline", "faults", "attributes")}
    study.change(**MappingStudy().snapshot() | choices | settings | {"table": table})
    if old is not None and table.name not in EXAMPLES:
        _carry_over(study, {n: v for n, v in uploads.items() if v and v != study.lent.get(n)})
        if secondary in study.attributes or (secondary in COMBINED and study.attributes):
            study.secondary = secondary


def _carry_over(study: MappingStudy, uploads: dict[str, Any]) -> None:
    samples = study.samples
    for name, upload in uploads.items():
        parts = [corners(g.array) for g in upload.values()] if name == "attributes" else upload
        if is_kept := samples is None or is_near(samples, np.vstack(parts)):
            setattr(study, name, upload)
        study.remarks.append((KEPT if is_kept else REMOVED)(upload=name))


def _load_file(study: MappingStudy, file: File, options: dict[str, Any]) -> None:
    is_pol = file.name.lower().endswith(".pol")  # its content is that of a table
    kind = "lines" if is_pol else describe(file.content)[0]
    if study.table is None and kind in ("model", "lines", "grid", "seismic"):
        raise refusal(
            "{file} holds no wells.",
            "Start from a table, a log or a project, and then load it.",
            file=file.name or "The file",
        )
    if kind == "project":
        open_project(study, file)
    elif kind == "model":
        study.change(**study.keeping(study.given(read_model(file))), step="variogram")
    elif kind == "log":
        _add_log(study, file, **options)
    elif kind == "lines":
        uses = {"An outline": "outline", "Faults": "faults"}
        answers = {label: partial(load_lines, study, use, file) for label, use in uses.items()}
        text = note("{file} holds lines.", "Of what?", file=file.name or "The file")
        raise Undecided(Question(text, answers))
    elif kind in ("grid", "seismic"):
        read_map(file, partial(_add_attribute, study), **options)
    else:
        refuse_other_kinds(file, "table")
        _start_on(study, tables.from_file(file, options))


def _add_log(study: MappingStudy, file: File, **options: Any) -> None:
    old, name = study.table, file.name or "The log"
    with keeping_doubts() as doubts:
        log = read_log(file, **options)
    for each in doubts:
        if each.kind != NO_POSITION:  # the reader is asked instead
            warn(each)
    if "head" not in options and not log.coords[:, :2].any():
        place = {"Add the log": lambda x, y: _add_log(study, file, **options, head=(x, y))}
        text = note(
            "{log} does not say where the well is.", "Give the place of its head.", log=name
        )
        raise Undecided(Question(text, place, {"Head's east": None, "Head's north": None}))
    table = tables.from_log(log, name, old)
    if old is None or not old.is_log:
        _start_on(study, table, log)
    elif old.frame["well"].isin(log.frame["well"]).any():  # which renumbers the rows
        study.change(table=table, excluded=(), uncorrelated=())
        study.remarks.append(LOG_REPLACED(log=name))
    else:
        study.change(table=table)


def _add_attribute(
    study: MappingStudy, name: str, grid: Any, question: Question | None, is_top: bool = False
) -> None:
    while name in study.table.frame or name in COMBINED:
        name += " map"
    use: dict[str, Any] = {"secondary": study.secondary or name, "step": "secondary"}
    if is_top:
        use = {"reservoir": without(study.reservoir, *OF_THE_TOP) | {"top": name}}
    study.change(attributes=study.attributes | {name: grid.rename(name)}, **use)
    if question:
        study.ask(question)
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

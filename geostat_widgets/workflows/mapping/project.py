"""Between a mapping study's settings and what a project file holds."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...compute.arguments import instance
from ...compute.notices import InputError, as_notice
from ...io.files import File
from ...io.project import project_bytes, read_project
from .. import variography
from ..study import Outcome
from .study import MappingStudy
from .table import Selection, Table
from .wording import PAGE

_TABLE_TYPES: dict[str, Any] = {
    "frame": pd.DataFrame,
    "name": str,
    "notes": tuple,
    "units": dict,
    "unread": dict,
    "content": bytes,
    "options": dict,
    "sheets": tuple,
    "sheet": str | None,
    "is_log": bool,
}


def to_project(study: MappingStudy) -> bytes:
    """An automatic fit and the realisations are saved too, so a later release shows the same."""
    fits = study.fits | ({study.required(study.selection): study.fit} if study.fit else {})
    settings = study.choices
    for name in ("outline", "faults"):
        settings[name] = [np.array(line) for line in settings[name]]
    settings["attributes"] = {name: held.array for name, held in study.attributes.items()}
    table = {name: getattr(study.table, name) for name in _TABLE_TYPES}
    table["notes"] = _as_on_the_page(study.table.notes)
    table["unread"] = dict(
        zip(table["unread"], _as_on_the_page(table["unread"].values()), strict=True)
    )
    listed = [{"selection": key._asdict()} | fit._asdict() for key, fit in fits.items()]
    fields = study.realisations
    settings["realisations"] = fields
    settings["simulation_notes"] = _as_on_the_page(
        () if fields is None else fields.attrs.get("notes", ())
    )
    return project_bytes(settings | {"table": table, "fits": listed})


def from_project(file: File) -> dict[str, Any]:
    """Every setting of a study. One that the file lacks takes its default."""
    saved = read_project(file)
    try:
        table = saved.pop("table")
        for name, value in table.items():
            instance(f"The table's {name}", value, _TABLE_TYPES[name], "of another type")
        fits = {
            Selection(**fit.pop("selection")): variography.checked(**fit)
            for fit in saved.pop("fits")
        }
        known = {name: saved.get(name, default) for name, default in MappingStudy().choices.items()}
        run = None
        if (fields := saved.get("realisations")) is not None:
            ordered = fields.transpose("realisation", "y", "x")
            run = Outcome(ordered.assign_attrs(notes=list(saved["simulation_notes"])), None)
        return known | {"table": Table(**table), "fits": fits, "run": run}
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"{file.name or 'The project'} is damaged ({error}).") from error


def _as_on_the_page(notes: Iterable[str]) -> list[str]:
    """A project keeps only the words of its notes, and a page is where they will be read."""
    return [as_notice(text).worded(PAGE) for text in notes]

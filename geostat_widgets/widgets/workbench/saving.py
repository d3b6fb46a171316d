"""Between the Workbench's settings and what a project file holds."""

from typing import Any

import numpy as np
import pandas as pd

from ...compute.arguments import instance
from ...compute.notices import InputError
from ...io.files import File
from ...io.project import project_bytes, read_project
from ...workflows import variography
from .selection import Selection
from .simulating import Run
from .table import Table
from .volumetrics import Volumetrics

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


def to_project(bench: Volumetrics) -> bytes:
    """An automatic fit and the realisations are saved too, so a later release shows the same."""
    fits = bench._fits | ({bench._required(bench._selection): bench._fit} if bench._fit else {})
    settings = {name: getattr(bench, name) for name in bench._settings if name[0] != "_"}
    for name in ("outline", "faults"):
        settings[name] = [np.array(line) for line in settings[name]]
    settings["attributes"] = {name: held.array for name, held in bench.attributes.items()}
    table = {name: getattr(bench._table, name) for name in _TABLE_TYPES}
    listed = [{"selection": key._asdict()} | fit._asdict() for key, fit in fits.items()]
    fields = bench.realisations
    settings["realisations"] = fields
    settings["simulation_notes"] = () if fields is None else fields.attrs.get("notes", ())
    return project_bytes(settings | {"table": table, "fits": listed})


def from_project(file: File, defaults: dict[str, Any]) -> dict[str, Any]:
    saved = read_project(file)
    try:
        table = saved.pop("table")
        for name, value in table.items():
            instance(f"The table's {name}", value, _TABLE_TYPES[name], "of another type")
        fits = {
            Selection(**fit.pop("selection")): variography.checked(**fit)
            for fit in saved.pop("fits")
        }
        known = {name: saved.get(name, default) for name, default in defaults.items()}
        run = None
        if (fields := saved.get("realisations")) is not None:
            ordered = fields.transpose("realisation", "y", "x")
            run = Run(ordered.assign_attrs(notes=list(saved["simulation_notes"])), None)
        return known | {"_table": Table(**table), "_fits": fits, "_run": run}
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"{file.name or 'The project'} is damaged ({error}).") from error

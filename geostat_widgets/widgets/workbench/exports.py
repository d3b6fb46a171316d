"""Everything that can be taken away from the Workbench, as files."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from ...compute.arguments import one_of
from ...compute.notices import InputError
from ...compute.realisations.ranking import PERCENTILES
from ...io.files import File
from ...io.grids import WRITERS, grid_bytes
from ...io.models import model_bytes
from ...io.project import SUFFIX
from ...io.tables.writing import table_bytes
from . import pictures
from .report import report
from .saving import to_project
from .script import notebook
from .volumetrics import Volumetrics

if TYPE_CHECKING:
    from collections.abc import Mapping


class Export(NamedTuple):
    formats: Mapping[str, str]  # names by extension
    content: Callable[[Volumetrics, str], bytes]
    needs: str = "samples"  # the Workbench's result that must be there


def _map(what: str, bench: Volumetrics, suffix: str) -> bytes:
    if suffix == ".png":
        return pictures.map_picture(bench, what)
    return grid_bytes(pictures.field(bench, what), suffix)


def _validation(bench: Volumetrics, suffix: str) -> bytes:
    if suffix == ".png":
        return pictures.validation_picture(bench)
    samples = bench._required(bench._studied)
    places = pd.DataFrame(samples.coords, samples.frame.index, ["x", "y"])
    table = bench._required(bench.validation).table.drop(columns="fold")
    return table_bytes(
        pd.concat([table[["well"]], places, table.drop(columns="well")], axis=1), suffix
    )


def _variogram(bench: Volumetrics, suffix: str) -> bytes:
    if suffix == ".png":
        return pictures.variogram_picture(bench)
    return model_bytes(bench._required(bench.model), suffix)


def _case(percentile: int, bench: Volumetrics, suffix: str) -> bytes:
    fields, ranking = bench._required(bench.realisations), bench._required(bench._in_place)
    return grid_bytes(fields.sel(realisation=ranking.realisation(percentile), drop=True), suffix)


def _volumes(bench: Volumetrics, suffix: str) -> bytes:
    if suffix == ".png":
        return pictures.volumes_picture(bench)
    found, ranking = bench._required(bench.volumes), bench._required(bench._in_place)
    side = "above" if bench.convention == "reserves" else "below"
    table = pd.DataFrame({f"{a.long_name} ({a.units})": a.to_series() for a in found.values()})
    return table_bytes(table.assign(**{f"% {side}": ranking.table["percentile"]}), suffix)


_PICTURE, _TABLES = {".png": "Picture"}, {".xlsx": "Excel", ".csv": "CSV"}
_GRIDS = {suffix: writer.name for suffix, writer in WRITERS.items()}
EXPORTS = {
    "estimate": Export(_GRIDS | _PICTURE, partial(_map, "estimate")),
    "uncertainty": Export(_GRIDS | _PICTURE, partial(_map, "uncertainty")),
    "wells": Export(_TABLES, lambda b, suffix: table_bytes(b._required(b.samples), suffix)),
    "validation": Export(_TABLES | _PICTURE, _validation),
    "ranking": Export(_TABLES, lambda b, suffix: table_bytes(b._required(b.ranking), suffix)),
    "variogram": Export({".json": "JSON", ".par": "GSLIB parameters"} | _PICTURE, _variogram),
    "realisations": Export(
        {".nc": "NetCDF"},
        lambda b, suffix: grid_bytes(b._required(b.realisations), suffix),
        "realisations",
    ),
    **{f"P{p}": Export(_GRIDS, partial(_case, p), "volumes") for p in PERCENTILES},
    "volumes": Export(_TABLES | _PICTURE, _volumes, "volumes"),
    "report": Export({".html": "Web page"}, lambda bench, _: report(bench).encode()),
    "notebook": Export({".ipynb": "Jupyter notebook"}, lambda bench, _: notebook(bench).encode()),
    "project": Export({SUFFIX: "Project"}, lambda bench, _: to_project(bench)),
}


def exported(bench: Volumetrics, what: str | None, suffix: str) -> File:
    """Without `what`, the first thing that comes in that format."""
    suffix = suffix.lower()
    offered = list(EXPORTS) if what is None else [one_of("what", what, EXPORTS)]
    what = next((name for name in offered if suffix in EXPORTS[name].formats), None)
    if what is None:
        known = dict.fromkeys(each for name in offered for each in EXPORTS[name].formats)
        raise InputError(f"The file's name must end in one of {', '.join(known)}, not {suffix!r}.")
    if EXPORTS[what].needs != "samples" and bench.realisations is None:
        raise InputError("There are no realisations yet. Simulate first.")
    stem = re.sub(r"\W+", "-", bench._variable).strip("-")[:60] or "wells"
    return File(EXPORTS[what].content(bench, suffix), f"{stem}-{what}{suffix}")

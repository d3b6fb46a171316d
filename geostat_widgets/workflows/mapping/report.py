"""The analysis as still pictures, and as one web page with those pictures inside."""

from __future__ import annotations

from functools import partial
from html import escape

from ...compute.arrays import xr
from ...compute.immutable import source
from ...compute.labels import figure, quantity, table
from ...compute.notices import InputError, counted
from ...figures import png_bytes
from ..variography import trust
from . import methods
from .checks import assumed_in, found_in, statistics
from .markup import bullets, paragraph, picture
from .study import MappingStudy
from .volumes_report import volumes_section

MAX_ROWS = 500
STYLE = """
body { max-width: 52em; margin: 2em auto; padding: 0 1em; color: #222; font: 16px/1.5 sans-serif; }
img { display: block; max-width: 100%; max-height: 38em; margin: 1em auto; }
table { margin: 1em 0; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2em 0.8em; border-bottom: 1px solid #ddd; text-align: right; }
th:first-child, td:first-child { text-align: left; }
code { overflow-wrap: anywhere; }
h2 { margin-top: 1.6em; break-after: avoid; }
"""


def report(study: MappingStudy) -> str:
    title = escape(f"Map of {study.column}")
    body = [
        *_map(study),
        *_realisations(study),
        *_data(study),
        *_variogram(study),
        *_validation(study),
    ]
    return (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title}</title>\n<style>{STYLE}</style>\n<h1>{title}</h1>\n"
        + "\n".join(body)
        + "\n<p><small>Made with geostat-widgets.</small></p>\n</html>\n"
    )


def basis(study: MappingStudy) -> str:
    """What the realisations rest on, in words."""
    fit = study.required(study.fit)
    if fit.trend:
        words = "Each is the trend plus Gaussian residuals with your variogram."
        words += " The attribute is not used while a trend is removed." * bool(study.guide)
    else:
        words = "Each has the wells' declustered histogram, and the shape of your variogram."
        words += f" They follow {study.secondary}." * bool(study.guide)
    return words + " Faults are not taken into account." * bool(study.faults)


def _map(study: MappingStudy) -> list[str]:
    samples, result = study.required(study.samples), study.required(study.result)
    grid, unit = study.required(study.grid), samples.units.get(study.variable)
    words = (
        f"From {counted(len(samples), 'sample')} in {study.table.name}, by {study.chosen_method}. "
    )
    if study.validation:
        error = quantity(study.validation.rmse, unit, 3)
        words += f"Left out in turn, they are missed by {error} (RMSE). "
    words += "The grid has {} by {} cells of {:g}, ".format(*grid.counts, grid.spacing[0])
    words += "the first centred on ({:.10g}, {:.10g}).".format(*grid.origin)
    if study.faults:
        words += " The faults, in orange, are taken to seal."
    if (guide := study.guide) and study.chosen_method in methods.GUIDED:
        words += f" It is guided by {study.secondary}, with a correlation of {guide.correlation:g}."
    shown = ["estimate", "uncertainty"] if result["variance"].count() else ["estimate"]
    return [
        paragraph(words),
        bullets(study.results.notices_of("map", f"check {study.chosen_method}")),
        *(picture(what, partial(map_picture, study, what)) for what in shown),
    ]


def _realisations(study: MappingStudy) -> list[str]:
    if study.realisations is None:
        return []
    words = (
        f"{study.n} {study.simulator} Gaussian realisations, from seed {study.seed}. {basis(study)}"
    )
    return ["<h2>Realisations and volumes</h2>", paragraph(words), *volumes_section(study)]


def _data(study: MappingStudy) -> list[str]:
    figures = statistics(study.required(study.samples), study.variable)
    notes = [f"East is {study.x}, and north is {study.y}.", *assumed_in(study)]
    if study.where:
        column, *limits = study.where
        notes.append(f"Only rows with {column} of {' to '.join(map(str, limits))} were used.")
    if study.excluded:
        rows = ", ".join(str(row + 1) for row in study.excluded[:MAX_ROWS])
        rows += "…" * (len(study.excluded) > MAX_ROWS)
        notes.append(f"Left out by choice: {counted(len(study.excluded), 'row')} ({rows}).")
    if study.studied is not study.samples:
        drawn = len(study.required(study.studied))
        notes.append(f"The variogram and the ranking are of {drawn:,} samples drawn at random.")
    notes += [finding.text for finding in found_in(study)]
    return ["<h2>Data</h2>", table(figures, [figures.values()]), bullets(notes)]


def _variogram(study: MappingStudy) -> list[str]:
    fit, model = study.required(study.fit), getattr(study.estimator, "model", None)
    parts = [
        "<h2>Variogram</h2>",
        picture("variogram", partial(variogram_picture, study)),
        f"<p>The curve is <code>{escape(source(fit.model, ''))}</code>.</p>",
        paragraph(
            "Ranges are practical ranges, a sill is a structure's own share, and azimuths are "
            f"clockwise from north. {trust(study.required(study.studied), fit)}"
        ),
    ]
    if model is not None and model != fit.model:
        parts.append(
            f"<p>The map's method has its own: <code>{escape(source(model, ''))}</code>.</p>"
        )
    return parts


def _validation(study: MappingStudy) -> list[str]:
    if study.validation is None:
        return []
    ranking = [
        (name, figure(rmse), figure(bias, 3), count)
        for name, rmse, bias, count in study.required(study.ranking).itertuples()
    ]
    columns = ["well", "observed", "estimate", "error"]
    wells = study.validation.table[columns]
    rows = [(w, *(figure(v, 5) for v in values)) for _, w, *values in wells[:MAX_ROWS].itertuples()]
    return [
        "<h2>Cross-validation</h2>",
        table(["method", "RMSE", "mean error", "samples"], ranking),
        picture("cross-validation", partial(validation_picture, study)),
        table(columns, rows),
        paragraph(f"These are the first {MAX_ROWS} of {len(wells):,}." * (len(wells) > MAX_ROWS)),
    ]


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

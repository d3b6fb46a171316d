"""The analysis as one web page, with its pictures inside and nothing to fetch."""

import base64
from collections.abc import Callable, Iterable
from functools import partial
from html import escape

from ...compute.immutable import source
from ...compute.labels import figure, quantity, table
from ...compute.notices import counted
from ...workflows.state import noticing
from ...workflows.variography import trust
from . import methods, pictures
from .checks_panel import assumed_in, found_in
from .data_panels import statistics
from .reservoir import in_use, labels, reading
from .simulate_step import basis
from .volume_panels import scope, totals_as_html
from .volumetrics import Volumetrics
from .wording import for_the_page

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


def report(bench: Volumetrics) -> str:
    title = escape(f"Map of {bench.column}")
    body = [*_map(bench), *_volumes(bench), *_data(bench), *_variogram(bench), *_validation(bench)]
    return (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title}</title>\n<style>{STYLE}</style>\n<h1>{title}</h1>\n"
        + "\n".join(body)
        + "\n<p><small>Made with geostat-widgets.</small></p>\n</html>\n"
    )


def _map(bench: Volumetrics) -> list[str]:
    samples, result = bench._required(bench.samples), bench._required(bench.result)
    grid, unit = bench._required(bench._grid), samples.units.get(bench._variable)
    words = f"From {counted(len(samples), 'sample')} in {bench._table.name}, by {bench._method}. "
    if bench.validation:
        error = quantity(bench.validation.rmse, unit, 3)
        words += f"Left out in turn, they are missed by {error} (RMSE). "
    words += "The grid has {} by {} cells of {:g}, ".format(*grid.counts, grid.spacing[0])
    words += "the first centred on ({:.10g}, {:.10g}).".format(*grid.origin)
    if bench.faults:
        words += " The faults, in orange, are taken to seal."
    if (guide := bench._guide) and bench._method in methods.GUIDED:
        words += f" It is guided by {bench.secondary}, with a correlation of {guide.correlation:g}."
    shown = ["estimate", "uncertainty"] if result["variance"].count() else ["estimate"]
    return [
        _paragraph(words),
        _bullets(bench._results.notices_of("map", f"check {bench._method}")),
        *(_picture(what, partial(pictures.map_picture, bench, what)) for what in shown),
    ]


def _volumes(bench: Volumetrics) -> list[str]:
    if bench.realisations is None:
        return []
    words = (
        f"{bench.n} {bench.simulator} Gaussian realisations, from seed {bench.seed}. {basis(bench)}"
    )
    parts = ["<h2>Realisations and volumes</h2>", _paragraph(words)]
    if bench.volumes is None:
        return parts
    stated = bench._reservoir
    inputs = [
        (label, stated[name], "stated" if name in bench.reservoir else "left as offered")
        for name, label in ({"top": "Top"} | labels(stated)).items()
        if name in in_use(stated) and stated[name] is not None
    ]
    return [
        *parts,
        totals_as_html(bench),
        _paragraph(scope(bench)),
        _paragraph(reading(stated)),
        _bullets(bench._results.notices_of("volumes")),
        _picture("ranked volumes", partial(pictures.volumes_picture, bench)),
        table(["input", "value", ""], inputs),
    ]


def _data(bench: Volumetrics) -> list[str]:
    figures = statistics(bench._required(bench.samples), bench._variable)
    notes = [f"East is {bench.x}, and north is {bench.y}.", *assumed_in(bench)]
    if bench.where:
        column, *limits = bench.where
        notes.append(f"Only rows with {column} of {' to '.join(map(str, limits))} were used.")
    if bench.excluded:
        rows = ", ".join(str(row + 1) for row in bench.excluded[:MAX_ROWS])
        rows += "…" * (len(bench.excluded) > MAX_ROWS)
        notes.append(f"Left out by choice: {counted(len(bench.excluded), 'row')} ({rows}).")
    if bench._studied is not bench.samples:
        drawn = len(bench._required(bench._studied))
        notes.append(f"The variogram and the ranking are of {drawn:,} samples drawn at random.")
    notes += [finding.text for finding in found_in(bench)]
    return ["<h2>Data</h2>", table(figures, [figures.values()]), _bullets(notes)]


def _variogram(bench: Volumetrics) -> list[str]:
    fit, model = bench._required(bench._fit), getattr(bench.estimator, "model", None)
    parts = [
        "<h2>Variogram</h2>",
        _picture("variogram", partial(pictures.variogram_picture, bench)),
        f"<p>The curve is <code>{escape(source(fit.model, ''))}</code>.</p>",
        _paragraph(
            "Ranges are practical ranges, a sill is a structure's own share, and azimuths are "
            f"clockwise from north. {trust(bench._required(bench._studied), fit)}"
        ),
    ]
    if model is not None and model != fit.model:
        parts.append(
            f"<p>The map's method has its own: <code>{escape(source(model, ''))}</code>.</p>"
        )
    return parts


def _validation(bench: Volumetrics) -> list[str]:
    if bench.validation is None:
        return []
    ranking = [
        (name, figure(rmse), figure(bias, 3), count)
        for name, rmse, bias, count in bench._required(bench.ranking).itertuples()
    ]
    columns = ["well", "observed", "estimate", "error"]
    wells = bench.validation.table[columns]
    rows = [(w, *(figure(v, 5) for v in values)) for _, w, *values in wells[:MAX_ROWS].itertuples()]
    return [
        "<h2>Cross-validation</h2>",
        table(["method", "RMSE", "mean error", "samples"], ranking),
        _picture("cross-validation", partial(pictures.validation_picture, bench)),
        table(columns, rows),
        _paragraph(f"These are the first {MAX_ROWS} of {len(wells):,}." * (len(wells) > MAX_ROWS)),
    ]


def _paragraph(text: str) -> str:
    return text and f"<p>{escape(text)}</p>"


def _bullets(texts: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(for_the_page(text))}</li>" for text in dict.fromkeys(texts))
    return items and f"<ul>{items}</ul>"


def _picture(description: str, draw: Callable[[], bytes]) -> str:
    """Or the reason why there is none."""
    with noticing() as notices:
        png = base64.b64encode(draw()).decode()
        return f'<img alt="{description}" src="data:image/png;base64,{png}">'
    return _bullets(notices)

"""The volumes: their percentiles, their ranked curve, and the realisation behind one of them."""

from functools import partial
from typing import Any, cast

import numpy as np
import pandas as pd
from contourpy import contour_generator

from ...compute.labels import decimals, scale_of, span, table
from ...compute.realisations.ranking import PERCENTILES, percentile_label, rank_realisations
from ...compute.spatial.samples import column_label
from ..parts.charts import RankedCurve
from ..parts.layout import Panel, html, row
from ..parts.maps import FieldMap
from ..parts.plot import path, update
from ..parts.theme import HIGHLIGHT, key
from .step import Step
from .volumetrics import Volumetrics

NARROW = (
    "Only one variable varies, and its histogram is taken as known, so the true range is wider."
)


def totals(bench: Volumetrics) -> pd.DataFrame:
    """A row for each kind of volume, each ranked on its own."""
    rows = {}
    for array in bench._required(bench.volumes).values():
        values = rank_realisations(array, convention=bench.convention).summary(PERCENTILES)["value"]
        rows[array.attrs["long_name"]] = {"unit": array.attrs["units"], **values}
    return pd.DataFrame(rows).T.rename_axis("volume")


def totals_as_html(bench: Volumetrics) -> str:
    rows = []
    for name, unit, *values in totals(bench).itertuples():
        scale, prefix = scale_of(values)
        rows.append((f"{name} ({prefix}{unit})", *_alike(np.divide(values, scale))))
    return table(["", *(f"P{p}" for p in PERCENTILES)], rows)


def _alike(values: np.ndarray) -> list[str]:
    """To the same place, which is the third significant digit of the largest."""
    largest = np.abs(values).max()
    places = 2 - int(np.floor(np.log10(largest))) if largest > 0 else 0
    return [decimals(value, max(places, 0)) for value in values]


def scope(bench: Volumetrics) -> str:
    """What the volumes do and do not cover."""
    labels = ", ".join(percentile_label(p, bench.convention) for p in PERCENTILES)
    where = "inside the outline" if bench.outline else "over the whole map, as there is no outline"
    return f"{labels}. Summed {where}. {NARROW}"


def _contour(surface: Any, level: float | None) -> np.ndarray | None:
    if level is None or min(surface.shape) < 2:
        return None
    values = surface.transpose("y", "x")
    contours = contour_generator(values["x"], values["y"], values, line_type="ChunkCombinedNan")
    return cast(Any, contours.lines(level))[0][0]


class TotalsPanel(Panel):
    name = "totals"

    def __init__(self, step: Step) -> None:
        self._bench, self._score, self._table = (
            step.bench,
            html(css_class="gw-working"),
            html(css_class="gw-table"),
        )
        super().__init__(self._score, self._table)

    def draw(self) -> None:
        bench = self._bench
        ranking, array = (
            bench._required(bench._in_place),
            bench._required(bench.volumes)[bench._reservoir["fluid"]],
        )
        scale, prefix = scale_of(array.values)
        self.entitle(array.attrs["long_name"], f"{prefix}{array.attrs['units']}")
        values = _alike(np.array([ranking.value(p) for p in PERCENTILES]) / scale)
        cases = (
            span(f"P{p} ", "gw-aside") + span(value, f"gw-result gw-p{p}")
            for p, value in zip(PERCENTILES, values, strict=True)
        )
        self._score.value = f"<p>{' &emsp; '.join(cases)}</p>"
        self._table.value = totals_as_html(bench)
        self.caption(span(scope(bench)))


class CurvePanel(Panel):
    name = "ranked"

    def __init__(self, step: Step) -> None:
        self._bench = bench = step.bench
        self.plot = RankedCurve(partial(bench._act, setattr, bench, "realisation"))
        super().__init__(self.plot.figure)
        self.entitle("Ranked volumes", "click one to see its map")

    def draw(self) -> None:
        bench = self._bench
        about = bench._required(bench.volumes)[bench._reservoir["fluid"]].attrs
        self.plot.show(
            bench._in_place, about["long_name"].lower(), about["units"], bench.realisation
        )


class CasePanel(Panel):
    name = "case"

    def __init__(self, step: Step) -> None:
        self._bench, self.view = step.bench, FieldMap()
        self.contact = self.view.lines(HIGHLIGHT, 2)
        cases = (step.make.button(f"Show P{p}", partial(self._show, p)) for p in PERCENTILES)
        super().__init__(self.view.box, row(*cases).add_class("gw-small"))

    def draw(self) -> None:
        bench, view = self._bench, self.view
        fields, samples = bench._required(bench.realisations), bench._required(bench.samples)
        number = min(bench.realisation, len(fields) - 1)
        view.frame_grid(bench._required(bench._grid), samples)
        view.show_wells(samples)
        view.show_lines(bench.outline, ())
        limits = float(np.nanmin(fields.values)), float(np.nanmax(fields.values))
        view.show(fields[number], limits, column_label(samples, bench._variable), smooth=False)
        percentile = bench._required(bench._in_place).table.loc[number, "percentile"]
        self.entitle(f"Realisation {number}", f"at P{percentile:.0f}")
        stated = bench._reservoir
        top = fields[number] if stated["role"] == "top depth" else bench._top
        line = None if top is None else _contour(top, stated["contact"])
        update(self.contact, **path([] if line is None else line))
        self.caption("" if line is None else key("where the top meets the contact", HIGHLIGHT))

    def _show(self, percentile: float) -> None:
        self._bench.realisation = self._bench._required(self._bench._in_place).realisation(
            percentile
        )

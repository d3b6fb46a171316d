"""A first look at the data: where the wells are, how the values spread, and the table itself."""

from typing import Any

import numpy as np
import pandas as pd

from ...compute.labels import figure, span, table
from ...compute.notices import counted
from ...compute.spatial.grid import Grid
from ...compute.spatial.samples import Samples, column_label
from ..parts.charts import Histogram
from ..parts.layout import Panel, html, set_shown
from ..parts.maps import FieldMap, colours_of
from ..parts.plot import path, update
from ..parts.theme import INK, ORANGE
from .step import Step

PREVIEW_ROWS, PREVIEW_COLUMNS = 50, 40


def statistics(samples: Samples, column: str) -> dict[str, str]:
    values = samples._measured(column)[1]
    low, middle, high = np.quantile(values, [0, 0.5, 1])
    spread = values.std(ddof=1) if len(values) > 1 else np.nan
    figures = {"mean": values.mean(), "sd": spread, "min": low, "median": middle, "max": high}
    return {"count": f"{len(values):,}"} | {name: figure(value) for name, value in figures.items()}


class WellsPanel(Panel):
    name = "wells"

    def __init__(self, step: Step) -> None:
        self._bench, self.view = step.bench, FieldMap()
        self._drawn: tuple = ()
        self._rows: dict[str, pd.Index] = {}  # behind each kind of dot
        self.view.wells.stroke = INK  # or the lowest values are lost in the dark theme
        self.left_out = self.view.dots(ORANGE, 90, marker="cross", default_skew=0.5)
        for kind, mark in (("kept", self.view.wells), ("out", self.left_out)):
            mark.on_element_click(
                lambda _, event, kind=kind: self._bench._act(self._toggle, kind, event["data"])
            )
        super().__init__(self.view.box)

    def draw(self) -> None:
        bench, view = self._bench, self.view
        samples, selected = bench.samples, bench._selected
        set_shown(self.box, samples is not None)
        inputs = (samples, bench.outline, bench.faults)
        if samples is None or selected is None or inputs == self._drawn:
            return
        self._drawn, values = inputs, samples._values(bench._variable)
        limits = float(values.min()), float(values.max())
        view.frame_grid(Grid.around(samples), samples)
        view.show_lines(bench.outline, bench.faults)
        view.show_bar(limits, column_label(samples, bench._variable))
        drawn = view.show_wells(samples, colours=colours_of(values, *limits))
        out = selected.frame.index.isin(bench.excluded) & view.holds(selected.coords)
        if bench.per_well:  # a well that has lost only some of its rows is still mapped
            out &= ~selected.frame.index.isin(bench._rows_behind(samples.frame.index))
        update(self.left_out, **path(selected.coords[out]))
        self._rows = {"kept": samples.frame.index[drawn], "out": selected.frame.index[out]}
        self.entitle(counted(len(samples), "sample"), "click one to leave it out or put it back")
        some = f"{len(drawn):,} of them are drawn." if len(drawn) < len(samples) else ""
        self.caption(span(some), span("left out", "gw-key gw-orange") * int(out.any()))

    def _toggle(self, kind: str, dot: dict) -> None:
        bench = self._bench
        rows, excluded = bench._rows_behind([self._rows[kind][dot["index"]]]), set(bench.excluded)
        bench.excluded = tuple(excluded | rows if kind == "kept" else excluded - rows)


class HistogramPanel(Panel):
    name = "histogram"

    def __init__(self, step: Step) -> None:
        self._bench, self.plot, self._figures = step.bench, Histogram(), html(css_class="gw-table")
        self._drawn: Samples | None = None
        super().__init__(self.plot.figure, self._figures)
        self.entitle("Histogram")

    def draw(self) -> None:
        samples, column = self._bench.samples, self._bench._variable
        set_shown(self.box, samples is not None)
        if samples is not None and samples is not self._drawn:
            self.plot.show(samples._values(column), column_label(samples, column))
            figures = statistics(samples, column)
            self._figures.value = table(figures, [figures.values()])
        self._drawn = samples


class PreviewPanel(Panel):
    name = "preview"

    def __init__(self, step: Step) -> None:
        self._bench, self._table = step.bench, html(css_class="gw-table gw-scrolls")
        super().__init__(self._table)

    def draw(self) -> None:
        bench, frame = self._bench, self._bench._table.frame
        roles = {bench.x: "east", bench.y: "north", bench.well: "well", bench.column: "mapped"}
        part = frame.iloc[:PREVIEW_ROWS, :PREVIEW_COLUMNS]
        names = [f"{name} → {roles[name]}" if name in roles else name for name in part.columns]
        rows = ((row + 1, *map(_cell, cells)) for row, *cells in part.itertuples())
        self._table.value = table(["row", *names], rows)
        size = f"{counted(len(frame), 'row')}, {counted(frame.shape[1], 'column')}"
        self.entitle(
            bench._table.name, size + "; the first are shown" * (part.shape != frame.shape)
        )


def _cell(value: Any) -> str:
    if pd.isna(value):
        return ""
    return f"{value:.10g}" if isinstance(value, float) else str(value)[:60]

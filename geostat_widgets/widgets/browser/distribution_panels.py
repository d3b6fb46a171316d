"""How the realisations spread: ranked, as a histogram, in one cell and along a line."""

from __future__ import annotations

from functools import partial

import ipywidgets as ipw
import numpy as np

from ...compute.arrays import xr
from ...compute.labels import figure, in_units, quantity, rounded, scale_of, span, ticks
from ...compute.realisations.ranking import PERCENTILES
from ...compute.realisations.sections import section
from ...compute.realisations.summaries import summarise_realisations
from ..parts.controls import Read
from ..parts.dashboard import item
from ..parts.dragging import Handles
from ..parts.frontend import on_dot_click, update
from ..parts.layout import BLUE, HIGHLIGHT, INK, ORANGE, key
from ..parts.plot import Histogram, Plot, RankedCurve, bars, path, segments
from .state import BrowserPanel, BrowserState, category_axis, padded, small_row


def measure_of(owner: BrowserState, rank_by: str) -> tuple[str, str]:
    """The name and unit of what is ranked."""
    ensemble = owner._ensemble
    size = "volume" if ensemble.is_3d else "area"
    above = "" if owner.cutoff is None else f" above {quantity(owner.cutoff, ensemble.unit, 8)}"
    units = [ensemble.unit] * (ensemble.unit not in ("", "%")) + [ensemble.size_unit]
    return {
        "extent": (size + above, ensemble.size_unit),
        "sum": (
            f"Σ {ensemble.name} × {size}{above}",
            "·".join(units) if ensemble.size_unit else "",
        ),
        "mean": (f"mean {ensemble.name}", ensemble.unit),
        "share": (f"share of {owner.category}", "%"),
    }[rank_by]


class RankingPanel(BrowserPanel):
    name = "ranking"

    def __init__(self, owner: BrowserState) -> None:
        make, size = owner._controls, "volume" if owner._ensemble.is_3d else "area"
        self.curve = RankedCurve(partial(owner._act, owner._open))
        labels = {
            "extent": f"{size} above the cut-off",
            "sum": f"Σ value × {size} above it",
            "mean": "mean",
            "share": "share of the category",
        }
        measures = {labels[name]: name for name in owner._options("rank_by")}

        def opener(percentile: int) -> None:
            owner._open(owner.ranking.realisation(percentile))

        buttons = [
            make.button(f"P{p}", partial(opener, p), f"Open the P{p} realisation")
            for p in PERCENTILES
        ]
        controls = small_row(make.choice("Rank by", measures, *owner._setter("rank_by")), *buttons)
        super().__init__(owner, controls, self.curve.figure)

    def follow(self) -> None:
        owner, ranking = self.owner, self.owner.ranking
        if self.stale("curve", ranking):
            name, unit = measure_of(owner, owner.rank_by)
            self.curve.show(ranking, name, unit)
            scale, prefix = scale_of(ranking.table["value"])
            values = ranking.summary(PERCENTILES)["value"] / scale
            marks = " · ".join(f"{label}: {figure(value)}" for label, value in values.items())
            self.caption(
                span(in_units(marks, f"in {prefix}{unit}".strip() if prefix or unit else ""))
            )
            low = "P90" if owner.convention == "reserves" else "P10"
            hint = f"{low} is the low case; click one"
            self.entitle("Ranked realisations", hint)
        self.curve.ring(owner.index)


class HistogramPanel(BrowserPanel):
    name = "histogram"

    def __init__(self, owner: BrowserState) -> None:
        ensemble = owner._ensemble
        self.plot = plot = Histogram()
        self._counted = plot.area(ORANGE, 0, 0.16)
        self.own, self._rule = plot.lines(HIGHLIGHT, 2), plot.lines(ORANGE, 2)
        self.knobs = plot.dots(ORANGE, 170)
        if ensemble.names:
            self._edges = category_axis(plot, ensemble.names, ensemble.label)
            on_dot_click(self.knobs, partial(owner._act, self._choose))
            control = category_list(owner)
        else:
            self._edges = class_edges(*ensemble.limits, 24)
            plot.set_axis("x", *padded(self._edges[0], self._edges[-1], 0.02), ensemble.label)
            self.handle = Handles(owner, plot, self.knobs, self._move)
            self.knobs.restrict_x = True
            control = cutoff_box(owner)
        super().__init__(owner, small_row(control), plot.figure)
        hint = "click a category's dot" if ensemble.names else "drag the cut-off"
        self.entitle("Histogram", f"{hint} to rank again")
        self.caption(key("all realisations", BLUE), key("this one", HIGHLIGHT))

    def follow(self) -> None:
        owner, ensemble, edges = self.owner, self.ensemble, self._edges
        if self.stale("all"):
            shares = 100 * ensemble.histogram(edges)
            self.plot.set_axis("y", 0, min(1.6 * shares.max(), 110), "% of cells", 4)
            update(self.plot.bars, **path(bars(edges, shares)))
        if self.stale("own", owner.index):
            shares = 100 * ensemble.histogram(edges, owner.index)
            update(self.own, x=np.repeat(edges, 2)[1:-1], y=np.repeat(shares, 2))
        top, (left, right) = self.plot.limits("y")[1], self.plot.limits("x")
        if ensemble.names:
            left, right = edges[owner._position : owner._position + 2]
            update(self.knobs, x=edges[:-1] + 0.5, y=np.full(len(edges) - 1, 0.93 * top))
        else:
            left = float(np.clip(owner._threshold, left, right))
            update(self._rule, **segments([left, 0], [left, top]))
            self.handle.place([(left, 0.88 * top)], names=["cut-off"])
        update(self._counted, **path(bars(np.array([left, right]), np.array([top]))))

    def _move(self, index: int, x: float, y: float) -> None:
        self.owner.cutoff = self.owner._tidy(x)

    def _choose(self, dot: int) -> None:
        self.owner.category = self.ensemble.names[dot]


def class_edges(low: float, high: float, count: int) -> np.ndarray:
    """About so many equal classes between round numbers, which take in the limits."""
    if high - low <= 1e-9 * abs(high):
        return np.array(padded(high, high))
    step = np.diff(ticks(low, high, count))[0]
    first, last = np.floor(low / step), np.ceil(high / step)
    first, last = first - (first * step > low), last + (last * step < high)
    return step * np.arange(first, last + 1)


def category_list(owner: BrowserState, **when: Read) -> ipw.Widget:
    names = {str(name): name for name in owner._ensemble.names}
    read, write = owner._setter("category")
    return owner._controls.choice("Category", names, read, write, buttons=False, **when)


def cutoff_box(owner: BrowserState, **when: Read) -> ipw.Widget:
    low, high = owner._ensemble.limits
    step = float(np.diff(class_edges(low, high, 100))[0])
    write = owner._setter("cutoff")[1]
    return owner._controls.number(
        "Cut-off",
        lambda: low if owner.cutoff is None else owner.cutoff,
        write,
        step=rounded(step, 1),
        **when,
    )


class OneCellPanel(BrowserPanel):
    name = "cell"

    def __init__(self, owner: BrowserState) -> None:
        ensemble, self.plot = owner._ensemble, Histogram()
        self._rule = self.plot.lines(ORANGE, 1.5, line_style="dashed")
        self.own = self.plot.lines(HIGHLIGHT, 2.5)
        if ensemble.names:
            self._edges = category_axis(self.plot, ensemble.names, ensemble.label)
        else:
            self._edges = class_edges(*ensemble.limits, 20)
            self.plot.set_axis("x", *padded(self._edges[0], self._edges[-1], 0.02), ensemble.label)

        boxes = [
            owner._controls.number(axis, *item(owner, "point", k), step=ensemble.grid.spacing[k])
            for k, axis in enumerate("xy")
        ]
        wide = small_row(*(each.add_class("gw-wide") for each in boxes))
        super().__init__(owner, wide, self.plot.figure)
        self.entitle("One cell", "click the map to move it")

    def follow(self) -> None:
        owner, ensemble, (column, row) = self.owner, self.ensemble, self.owner._column_and_row
        values = ensemble.in_layer(ensemble.fields, owner.layer).variable[:, row, column].values
        if self.stale("bars", owner.point, owner.layer, owner.cutoff, owner.convention):
            counts = np.histogram(values, self._edges)[0]
            top = max(counts.max(), 1)
            self.plot.set_axis("y", 0, 1.1 * top, "realisations", min(top, 4))
            update(self.plot.bars, **path(bars(self._edges, counts)))
            update(self._rule, **self._upright(owner._threshold))
            self.caption(key("this one", HIGHLIGHT), span(self._described(values, counts)))
        update(self.own, **self._upright(values[owner.index]))

    def _upright(self, x: float) -> dict:
        top = self.plot.limits("y")[1]
        return segments([x, 0], [x, top]) if np.isfinite(x) else path([])

    def _described(self, values: np.ndarray, counts: np.ndarray) -> str:
        owner, ensemble = self.owner, self.ensemble
        if not counts.any():
            return "This cell is blank."
        blanks = f"; blank in {len(values) - counts.sum()}" * bool(counts.sum() < len(values))
        if ensemble.names:
            shares = zip(ensemble.names, counts / counts.sum(), strict=True)
            return ", ".join(f"{name} {100 * p:.0f} %" for name, p in shares if p) + blanks
        known = type(ensemble.fields)(values[~np.isnan(values), None], dims=("realisation", "x"))
        found = summarise_realisations(
            known, between=(owner._threshold, np.inf), convention=owner.convention
        ).isel(x=0)
        parts = [f"mean {quantity(found['mean'].item(), ensemble.unit)}"]
        parts += [f"{found[p].long_name} {figure(found[p].item())}" for p in ("P10", "P90")]
        if owner.cutoff is not None:
            parts.append(f"{100 * found['probability_between'].item():.0f} % above the cut-off")
        return ", ".join(parts) + blanks


class SectionPanel(BrowserPanel):
    name = "section"

    def __init__(self, owner: BrowserState) -> None:
        self.plot = plot = Plot()
        self.band = plot.area(BLUE, 0, 0.28)
        self._rule = plot.lines(ORANGE, 1.5, line_style="dashed")
        self.mean, self.own = plot.lines(INK, 2), plot.lines(HIGHLIGHT, 1.8)

        def coordinate(end: int, axis: int) -> ipw.Widget:
            def write(value: float) -> None:
                line = np.array(owner.line)
                line[end, axis] = value
                owner.line = line.tolist()

            label, step = f"{'AB'[end]} {'xy'[axis]}", owner._ensemble.grid.spacing[axis]
            field = owner._controls.number(label, lambda: owner.line[end][axis], write, step=step)
            return field.add_class("gw-wide")

        boxes = [coordinate(end, axis) for end in (0, 1) for axis in (0, 1)]
        super().__init__(owner, small_row(*boxes), plot.figure)
        self.entitle("Section from A to B", "drag its ends on the map")

    def follow(self) -> None:
        owner = self.owner
        if min(self.ensemble.grid.counts[:2]) < 2:
            self.excuse("A section needs two or more cells along both x and y.")
            return
        inputs = owner.line, owner.layer, owner.category, owner.convention
        found = owner._results.get("section", inputs, self._cut)
        if self.stale("all", inputs, owner.cutoff is None) and found is not None:
            self._show_all(*found)
        if found is None:
            for mark in (self.band, self.mean, self.own, self._rule):
                update(mark, **path([]))
            self.caption()
            return
        cut = found[0]
        update(self.own, **path(np.c_[cut["distance"], cut.values[owner.index]]))
        rule = [(x, owner.cutoff) for x in self.plot.limits("x") if owner.cutoff is not None]
        update(self._rule, **path(rule))

    def _cut(self) -> tuple[xr.DataArray, xr.Dataset]:
        owner, ensemble = self.owner, self.ensemble
        fields = ensemble.in_layer(ensemble.fields, owner.layer)
        cut = section(
            fields, owner.line, step=owner._section_step, categorical=bool(ensemble.names)
        )
        if ensemble.names:
            cut = (cut == owner._position).where(cut.notnull())
        return cut, summarise_realisations(cut, convention=owner.convention, categorical=False)

    def _show_all(self, cut: xr.DataArray, summary: xr.Dataset) -> None:
        owner, ensemble, distance = self.owner, self.ensemble, cut["distance"].values
        self.plot.set_axis(
            "x", 0, distance[-1], in_units("distance from A", ensemble.lengths[0]), 7
        )
        update(self.mean, **path(np.c_[distance, summary["mean"]]))
        if ensemble.names:
            self.plot.set_axis("y", -0.05, 1.05, "probability", 4)
            mine = f"this one: 1 where it is {owner.category}"
            self.caption(key(mine, HIGHLIGHT), key(f"probability of {owner.category}", INK))
            return
        self.plot.set_axis("y", *padded(*ensemble.limits), ensemble.label, 4)
        update(self.band, **path(band(distance, summary["P10"].values, summary["P90"].values)))
        between = f"{summary['P10'].long_name} to {summary['P90'].long_name}"
        keys = {"this one": HIGHLIGHT, "mean": INK, between: BLUE}
        keys |= {} if owner.cutoff is None else {"cut-off": ORANGE}
        self.caption(*(key(*pair) for pair in keys.items()))


def band(x: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """The outline of each unbroken stretch between two curves."""
    known = np.flatnonzero(~np.isnan(low))
    runs = np.split(known, np.flatnonzero(np.diff(known) > 1) + 1)
    gap = np.full((1, 2), np.nan)
    return np.vstack([np.r_[np.c_[x[r], low[r]], np.c_[x[r], high[r]][::-1], gap] for r in runs])

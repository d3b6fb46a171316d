"""Plots that several widgets show: a histogram, a cross-validation and a ranked curve."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...compute.arrays import Floats
from ...compute.estimation.validation import CrossValidation
from ...compute.labels import figure, in_units, quantity, scale_of, span, ticks
from ...compute.realisations.ranking import PERCENTILES, Ranking
from ...compute.spatial.samples import Samples, column_label
from .frontend import on_dot_click, update
from .layout import html
from .plot import Plot, path, segments
from .theme import BLUE, HIGHLIGHT, INK, MUTED, ORANGE


def classes(values: Floats) -> Floats:
    """Edges at round numbers that take in all the values."""
    low, high = float(values.min()), float(values.max())
    if high - low <= 1e-12 * abs(high):
        return low + (abs(low) or 1.0) * np.array([-0.05, 0.05])
    step = np.diff(ticks(low, high, int(np.clip(1.6 * np.sqrt(len(values)), 5, 30))))[0]
    return step * np.arange(np.floor(low / step), np.floor(high / step) + 2)


def bars(edges: Floats, heights: Floats) -> Floats:
    """The outline of the bars, as points."""
    zeros = np.zeros(len(heights))
    x = np.c_[edges[:-1], edges[:-1], edges[1:], edges[1:]]
    return np.c_[x.ravel(), np.c_[zeros, heights, heights, zeros].ravel()]


class Histogram(Plot):
    def __init__(self) -> None:
        super().__init__()
        self.bars = self.area(BLUE, 1, 0.35)

    def show(self, values: Floats, label: str, counted: str = "count") -> None:
        if not len(values):
            update(self.bars, **path([]))
            return
        edges = classes(values)
        counts = np.histogram(values, edges)[0]
        margin = 0.04 * np.ptp(edges)
        self.set_axis("x", edges[0] - margin, edges[-1] + margin, label)
        self.set_axis("y", 0, 1.1 * counts.max(), counted, min(counts.max(), 4))
        update(self.bars, **path(bars(edges, counts)))


class ValidationPlot(Plot):
    """The axes follow the data and not the estimates, so they hold still during a drag."""

    def __init__(self) -> None:
        super().__init__()
        self.score = html(css_class="gw-score")
        self._diagonal = self.lines(MUTED, line_style="dashed")
        self._points = self.dots(BLUE, 48)
        self._off_scale = self.dots(ORANGE, 60, marker="diamond")

    def show(self, check: CrossValidation | None, samples: Samples, column: str) -> str:
        """Returns a caption."""
        observed, unit = samples._measured(column)[1], samples.units.get(column)
        margin = 0.15 * (np.ptp(observed) or abs(observed[0]) or 1)
        limits = observed.min() - margin, observed.max() + margin
        self.set_axis("x", *limits, f"observed {column_label(samples, column)}", 4)
        self.set_axis("y", *limits, in_units("estimated", unit), 4)
        update(self._diagonal, **path(np.c_[limits, limits]))
        points = np.zeros((0, 2))
        if check is not None:
            points = np.c_[check.table["observed"], check.table["estimate"]]
            points = points[~np.isnan(points[:, 1])]
        inside = np.clip(points, *limits)
        off_scale = (inside != points).any(axis=1)
        size = 48 if len(observed) <= 200 else 14
        update(self._points, **path(points[~off_scale]), default_size=size)
        update(self._off_scale, **path(inside[off_scale]))
        if check is None:
            self.score.value = ""
            return ""
        score = span(f"RMSE {quantity(check.rmse, unit)}", "gw-result")
        score += span(f"MSE {figure(check.mse, 5)}, bias {figure(check.mean_error, 3)}", "gw-hint")
        update(self.score, value=score)
        ratio = check.standardised_mse
        honesty = f"Mean (error/sd)²: {figure(ratio, 3)}; 1 is honest. " * bool(np.isfinite(ratio))
        return span(honesty) + span("off the scale", "gw-key gw-orange") * int(off_scale.any())


class RankedCurve(Plot):
    """Calls `picked` with the label of a realisation that is clicked."""

    def __init__(self, picked: Callable[[Any], None]) -> None:
        super().__init__()
        self._labels: list[Any] = []
        self._guides = self.lines(MUTED, 1, line_style="dashed")
        self._current = self.dots(HIGHLIGHT, 260, fill=False, stroke=HIGHLIGHT, stroke_width=2.5)
        self._marked = self.dots(
            INK, 110, label_display_horizontal_offset=9, label_display_vertical_offset=-12
        )
        self.points = self.dots(BLUE, 42, hovered_style={"cursor": "pointer"})
        on_dot_click(self.points, lambda dot: picked(self._labels[dot]))

    def show(self, ranking: Ranking | None, name: str, unit: str = "", current: Any = None) -> None:
        if ranking is None:
            for mark in (self._guides, self._current, self._marked, self.points):
                update(mark, **path([]))
            return
        table = ranking.table
        scale, prefix = scale_of(table["value"])
        self._labels, points = (
            table.index.tolist(),
            np.c_[table["value"] / scale, table["percentile"]],
        )
        low, high = points[:, 0].min(), points[:, 0].max()
        margin = 0.14 * (high - low or abs(high) or 1)
        unit = f"{prefix}{unit}".strip()
        self.set_axis("x", low - margin, high + margin, f"{name} ({unit})" if unit else name, 4)
        self.set_axis("y", 0, 100, "% above" if ranking.convention == "reserves" else "% below", 4)
        marked = points[[ranking._position(p) for p in PERCENTILES]]
        update(self.points, **path(points))
        update(self._marked, **path(marked), names=[f"P{p}" for p in PERCENTILES])
        update(self._guides, **segments(marked * (1, 0), marked))
        update(self._current, **path(points[table.index == current]))

    def ring(self, label: Any) -> None:
        """Mark another realisation as current, far more quickly than `show` would."""
        chosen = np.equal(self._labels, label)
        update(self._current, x=self.points.x[chosen], y=self.points.y[chosen])

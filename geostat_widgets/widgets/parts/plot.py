"""Plots: a bqplot figure with fixed axes, and the few charts that several widgets show."""

from collections.abc import Callable, Iterable
from typing import Any

import bqplot as bq
import numpy as np
from numpy.typing import ArrayLike

from ...compute.arrays import Floats
from ...compute.estimation.validation import CrossValidation
from ...compute.labels import figure, in_units, log_ticks, quantity, scale_of, span, ticks
from ...compute.realisations.ranking import PERCENTILES, Ranking
from ...compute.spatial.samples import Samples, column_label
from .frontend import named_figure, on_dot_click, tick_labels, update
from .layout import BLUE, HIGHLIGHT, INK, MUTED, ORANGE, PAPER, html

PLAIN = ".10~r"
MARGIN = {"top": 8, "right": 12, "bottom": 36, "left": 66}  # style.css subtracts these


def segments(starts: ArrayLike, ends: ArrayLike) -> dict[str, Floats]:
    """Separate line segments as the x and y of one mark, which draws far faster than many."""
    first, second = (np.asarray(points, dtype=float).reshape(-1, 2) for points in (starts, ends))
    return path(np.stack([first, second, np.full(first.shape, np.nan)], axis=1))


def path(points: ArrayLike) -> dict[str, Floats]:
    """NaN breaks a line. bqplot logs an error if a line ends on one, so those are cut off."""
    rows = np.asarray(points, dtype=float).reshape(-1, 2)
    drawn = np.flatnonzero(~np.isnan(rows[:, 1]))
    x, y = rows[: drawn[-1] + 1 if len(drawn) else 0].T
    return {"x": x, "y": y}


def joined(lines: Iterable[Any]) -> dict[str, Floats]:
    """Separate lines as the x and y of one mark."""
    gap = np.full((1, 2), np.nan)
    return path(np.vstack([np.zeros((0, 2)), *(part for line in lines for part in (line, gap))]))


class Plot:
    """A pair of axes. Marks are drawn in the order in which they are added."""

    _css_classes = "gw-plot"

    def __init__(self) -> None:
        self.scales = {axis: bq.LinearScale(min=0, max=1, allow_padding=False) for axis in "xy"}
        self.axes = {
            "x": bq.Axis(scale=self.scales["x"], label_offset="30px", tick_format=PLAIN),
            "y": bq.Axis(
                scale=self.scales["y"], side="left", label_offset="56px", tick_format=PLAIN
            ),
        }
        self.figure = named_figure(
            self._css_classes,
            axes=list(self.axes.values()),
            fig_margin=MARGIN,
            padding_y=0,
            display_toolbar=False,
        )

    def set_axis(
        self, axis: str, low: float, high: float, label: str, count: int = 5, is_log: bool = False
    ) -> None:
        """With `is_log`, the limits and the marks are logarithms, and the ticks show the values."""
        size, values, labels = max(abs(low), abs(high)), ticks(low, high, count), None
        if is_log:
            values = np.log10(shown := log_ticks(10**low, 10**high))
            labels = tick_labels(values, map(figure, shown))
        update(self.scales[axis], min=low, max=high)
        update(
            self.axes[axis],
            label=label,
            tick_values=values,
            tick_labels=labels,
            tick_format=PLAIN if 1e-3 <= size < 1e8 else ".8~e",
        )

    def name_ticks(self, axis: str, places: Floats, texts: Iterable[str], **style: Any) -> None:
        """Put ticks at these places, and write the texts there in place of numbers."""
        update(self.axes[axis], tick_values=places, tick_labels=tick_labels(places, texts), **style)

    def set_depths(self, top: float, base: float, label: str, whole: bool = False) -> None:
        """Make y run downward, with each depth plotted as its negative."""
        depths = ticks(top, base, 6 if whole else 5)
        depths = depths[depths % 1 == 0] if whole else depths
        places = 0.0 - depths[::-1]
        update(self.scales["y"], min=-base, max=-top)
        self.name_ticks("y", places, (figure(-at, 6) for at in places), label=label)

    def limits(self, axis: str) -> tuple[float, float]:
        return self.scales[axis].min, self.scales[axis].max

    @property
    def corners(self) -> Floats:
        """The lower left and the upper right of the plotted area."""
        return np.transpose([self.limits(axis) for axis in "xy"])

    def add(self, mark: Any) -> Any:
        self.figure.marks = [*self.figure.marks, mark]
        return mark

    def lines(
        self, colour: str, width: float = 1.0, opacity: float = 1.0, **style: Any
    ) -> bq.Lines:
        return self.add(
            bq.Lines(
                scales=self.scales,
                colors=[colour],
                stroke_width=width,
                opacities=[opacity],
                **style,
            )
        )

    def area(self, colour: str, width: float, opacity: float, **style: Any) -> bq.Lines:
        """A filled shape, with an outline of this width."""
        fill = {"fill": "inside", "fill_colors": [colour], "fill_opacities": [opacity]}
        return self.lines(colour, width, 1.0, **fill, **style)

    def dots(self, colour: str, size: int, **style: Any) -> bq.Scatter:
        """`size` is an area in pixels. With sized=True, each dot takes a share of it, 0 to 1."""
        sized = style.pop("sized", False)
        scales = self.scales | ({"size": bq.LinearScale(min=0, max=1)} if sized else {})
        style = {"stroke": PAPER, "stroke_width": 1, "apply_clip": False} | style
        return self.add(
            bq.Scatter(
                scales=scales, colors=[colour], default_size=size, names_unique=False, **style
            )
        )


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
        self._cases: list[int] = []  # the positions of P10, P50 and P90
        self._guides = self.lines(MUTED, 1, line_style="dashed")
        self._current = self.dots(HIGHLIGHT, 260, fill=False, stroke=HIGHLIGHT, stroke_width=2.5)
        self.points = self.dots(BLUE, 42)
        self.marked = self.dots(
            INK, 110, label_display_horizontal_offset=9, label_display_vertical_offset=-12
        )
        on_dot_click(self.points, lambda dot: picked(self._labels[dot]))
        on_dot_click(self.marked, lambda dot: picked(self._labels[self._cases[dot]]), marked=True)

    def show(self, ranking: Ranking | None, name: str, unit: str = "", current: Any = None) -> None:
        if ranking is None:
            for mark in (self._guides, self._current, self.marked, self.points):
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
        self._cases = [ranking._position(p) for p in PERCENTILES]
        marked = points[self._cases]
        update(self.points, **path(points))
        update(self.marked, **path(marked), names=[f"P{p}" for p in PERCENTILES])
        update(self._guides, **segments(marked * (1, 0), marked))
        update(self._current, **path(points[table.index == current]))

    def ring(self, label: Any) -> None:
        """Mark another realisation as current, far more quickly than `show` would."""
        chosen = np.equal(self._labels, label)
        update(self._current, x=self.points.x[chosen], y=self.points.y[chosen])

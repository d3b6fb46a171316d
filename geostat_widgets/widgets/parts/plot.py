"""A bqplot figure with fixed axes, and marks that send only what has changed."""

from collections.abc import Iterable
from typing import Any

import bqplot as bq
import numpy as np
from numpy.typing import ArrayLike

from ...compute.arrays import Floats
from ...compute.labels import figure, log_ticks, ticks
from .frontend import tick_labels
from .frontend import update as update
from .theme import PAPER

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

    def __init__(self) -> None:
        self.scales = {axis: bq.LinearScale(min=0, max=1, allow_padding=False) for axis in "xy"}
        self.axes = {
            "x": bq.Axis(scale=self.scales["x"], label_offset="30px", tick_format=PLAIN),
            "y": bq.Axis(
                scale=self.scales["y"], side="left", label_offset="56px", tick_format=PLAIN
            ),
        }
        self.figure = bq.Figure(
            axes=list(self.axes.values()), fig_margin=MARGIN, padding_y=0, display_toolbar=False
        )
        self.figure.add_class("gw-plot")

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

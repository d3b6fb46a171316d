"""What the reader drags on a plot: handles, and a brush."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

import bqplot as bq
import numpy as np
import traitlets
from numpy.typing import ArrayLike

from ...compute.arrays import Flags, Floats
from .dashboard import Dashboard
from .frontend import Scripted, update
from .plot import Plot, path


class Handles:
    """Calls `move(index, x, y)`, within the plot's limits, as a point of `mark` is dragged."""

    def __init__(
        self,
        owner: Dashboard,
        plot: Plot,
        mark: bq.Scatter,
        move: Callable[[int, float, float], None],
        grab: Callable[[int], None] | None = None,
    ) -> None:
        self.mark, self._owner, self._plot, self._move = mark, owner, plot, move
        self._seen = np.zeros((0, 2))  # where the browser has the points
        self._held = False
        update(mark, enable_move=True, hovered_style={"cursor": "grab"})
        if grab:
            mark.on_drag_start(lambda _, event: owner._act(grab, event["index"]))
        mark.on_drag(self._drag)
        mark.on_drag_end(self._drop)
        owner._pacer.pace(mark)

    def place(self, points: ArrayLike, **style: Any) -> None:
        """Put the handles where the state says, unless that would pull one from the pointer."""
        if not self._held:
            self._seen = np.array(points, dtype=float).reshape(-1, 2)
            style |= path(self._seen.copy())
        update(self.mark, **style)

    def _drag(self, mark: bq.Scatter, event: Any) -> None:
        if self._has_moved(event):
            self._held = self._owner._dragging = True
            with self._owner._pacer.answering() if event.get("paced") else nullcontext():
                self._owner._act(self._follow, event)

    def _drop(self, mark: bq.Scatter, event: Any) -> None:
        if self._held or self._has_moved(event):
            self._held = self._owner._dragging = False
            self._owner._act(self._follow, event)
            self._owner._pacer.finish()
            mark.send_state(["x", "y"])  # even if unchanged: a refused move must spring back

    def _follow(self, event: Any) -> None:
        if self._has_moved(event):
            self._seen[event["index"]] = place = _place(event)
            self._move(event["index"], *np.clip(place, *self._corners).tolist())

    def _has_moved(self, event: Any) -> bool:
        """A click is no move."""
        if event["index"] >= len(self._seen):
            return False
        shift = np.abs(_place(event) - self._seen[event["index"]])
        return bool((shift > 1e-6 * np.ptp(self._corners, axis=0)).any())

    @property
    def _corners(self) -> np.ndarray:
        return np.transpose([self._plot.limits(axis) for axis in "xy"])


def _place(event: Any) -> np.ndarray:
    return np.array([event["point"][axis] for axis in "xy"], dtype=float)


class Brush(Scripted):
    """Put it in the plot's panel. `swept(inside, adding)` gets a test for points."""

    sweep = traitlets.Dict().tag(sync=True)

    def __init__(
        self, owner: Dashboard, plot: Plot, swept: Callable[[Callable[[Floats], Flags], bool], None]
    ) -> None:
        super().__init__("brush.js")
        self._owner, self._plot, self._swept = owner, plot, swept
        self.observe(self._follow, "sweep")

    def _follow(self, change: Any) -> None:
        pacer, held = self._owner._pacer, change.new.get("held")
        with pacer.answering() if held else nullcontext():
            self._owner._act(self._swept, self._inside, change.new["adding"])
        if not held:
            pacer.finish()

    def _inside(self, points: Any) -> Flags:
        low, high = np.transpose([self._plot.limits(axis) for axis in "xy"])
        corners = np.sort(low + np.array(self.sweep["corners"]) * (high - low), axis=0)
        return ((corners[0] < points) & (points < corners[1])).all(axis=1)

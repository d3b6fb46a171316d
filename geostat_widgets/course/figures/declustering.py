"""Cell declustering, with the size of the cells to drag."""

from functools import partial
from typing import Any

import numpy as np
import traitlets

from ...compute.arguments import number
from ...compute.labels import in_units, quantity, rounded, span
from ...compute.notices import InputError
from ...compute.spatial.samples import Samples, column_label
from ...compute.statistics.declustering import decluster
from ...widgets.parts.dashboard import Dashboard
from ...widgets.parts.dragging import Handles
from ...widgets.parts.frontend import update
from ...widgets.parts.layout import BLUE, GREEN, HIGHLIGHT, MUTED, ORANGE, Panel, key
from ...widgets.parts.maps import MapView, axis_labels, colours_of, mappable, variable_of
from ...widgets.parts.plot import Plot, path, segments
from ...workflows.scripts import call, script
from ...workflows.state import Setting
from ..exercises import STYLE

MOST_CELLS = 100  # along the longer side of the wells' extent


class CellDeclustering(Dashboard):
    """Wells sized by their declustering weights, beside the mean for every size of cell.

    Parameters
    ----------
    true_mean
        For a synthetic field: drawn as the level to aim for.

    Attributes
    ----------
    size
        Trait: the side of a cell, from a hundredth of the wells' extent to twice that extent.
    result
        As from `decluster`.
    """

    size = Setting(number, 1.0)
    _own_style = STYLE

    def __init__(
        self,
        samples: Samples,
        column: str | None = None,
        *,
        size: float | None = None,
        true_mean: float | None = None,
    ) -> None:
        super().__init__("gw-pair")
        self._wells = mappable("samples", samples)
        self._column = variable_of(self._wells, column)
        self._rows, self._values = self._wells._measured(self._column)
        extent = float(np.ptp(self._wells.coords[self._rows], axis=0).max())
        if not extent:
            raise InputError("Declustering needs wells at two or more places.")
        self._sizes = rounded(extent / MOST_CELLS, 1), rounded(2 * extent, 2)
        self._true_mean = None if true_mean is None else number("true_mean", true_mean)
        self.size = self._sizes[0] if size is None else size
        self._assemble((WeightsPanel, ScanPanel), None, _toolbar)

    @property
    def result(self) -> Any:
        return self._results.get("result", self.size, partial(self._at, self.size))

    def python(self) -> str:
        made = call("gw.decluster", "wells", repr(self._column), size=self.size)
        return script(self._wells, [self._column], f"result = {made}", "print(result.mean)")

    def _at(self, size: float) -> Any:
        return decluster(self._wells, self._column, size=size)

    @traitlets.validate("size")
    def _within_reach(self, proposal: Any) -> float:
        least, most = self._sizes
        return number("The cell size", proposal.value, at_least=least, at_most=most)


def _toolbar(owner: CellDeclustering) -> tuple[list, list]:
    return [owner._controls.number("Cell size", *owner._setter("size"))], []


class WeightsPanel(Panel):
    name = "weights"

    def __init__(self, owner: CellDeclustering) -> None:
        self._owner, self.view = owner, MapView()
        places, limits = owner._wells.coords[owner._rows], (min(owner._values), max(owner._values))
        self._corner, margin = places.min(axis=0), 0.04 * np.ptp(places, axis=0).max()
        self.view.frame(
            self._corner - margin, places.max(axis=0) + margin, axis_labels(owner._wells)
        )
        self.view.show_bar(limits, column_label(owner._wells, owner._column))
        self.cells = self.view.lines(ORANGE, 0.8, 0.6)
        self.wells = self.view.dots(MUTED, 300, sized=True, stroke=MUTED, **path(places))
        self.wells.colors = list(colours_of(owner._values, *limits))
        super().__init__(self.view.box)
        self.entitle("Wells", "a dot's area is its weight")

    def draw(self) -> None:
        size, weights = self._owner.size, self._owner.result.weights.dropna().to_numpy()
        (west, east), (south, north) = frame = [self.view.limits(axis) for axis in "xy"]
        x, y = (
            start + size * np.arange(np.ceil((low - start) / size), (high - start) / size)
            for start, (low, high) in zip(self._corner, frame, strict=True)
        )
        starts = [(at, south) for at in x] + [(west, at) for at in y]
        ends = [(at, north) for at in x] + [(east, at) for at in y]
        update(self.cells, **segments(starts, ends))
        update(self.wells, size=weights / max(weights.max(), 4))
        spread = f"Weights run from {weights.min():.2f} to {weights.max():.2f}."
        self.caption(span(f"{spread} They are averaged over shifted copies of these cells."))


class ScanPanel(Panel):
    name = "scan"

    def __init__(self, owner: CellDeclustering) -> None:
        self._owner, plot, wells = owner, Plot(), owner._wells
        sizes = np.geomspace(*owner._sizes, 40)
        means = [owner._at(size).mean for size in sizes]
        ends = np.log10(owner._sizes)
        levels = {"plain mean": (owner._values.mean(), ORANGE)}
        if owner._true_mean is not None:
            levels["true mean"] = owner._true_mean, GREEN
        heights = [*means, *(level for level, _ in levels.values())]
        margin = 0.12 * (np.ptp(heights) or 1)
        across = in_units("cell size", wells._distance_unit)
        plot.set_axis("x", ends[0], ends[1], across, is_log=True)
        label = f"mean {column_label(wells, owner._column)}"
        plot.set_axis("y", min(heights) - margin, max(heights) + margin, label)
        for level, colour in levels.values():
            plot.lines(colour, 1.5, line_style="dashed", x=ends, y=[level, level])
        plot.lines(BLUE, 2, x=np.log10(sizes), y=means)
        knob = plot.dots(HIGHLIGHT, 190, restrict_x=True, label_display_vertical_offset=6)
        self.handle = Handles(owner, plot, knob, self._move)
        self._now = plot.lines(HIGHLIGHT, 1)
        self._plot, self._keys = plot, [key(name, c) for name, (_, c) in levels.items()]
        super().__init__(plot.figure)
        self.entitle("Declustered mean", "drag the size")

    def draw(self) -> None:
        owner = self._owner
        x, mean = np.log10(owner.size), owner.result.mean
        self.handle.place([(x, mean)], names=["size"])
        update(self._now, **path([(x, y) for y in self._plot.limits("y")]))
        now = quantity(mean, owner._wells.units.get(owner._column), 3)
        self.caption(key(f"with these cells: {now}", HIGHLIGHT), *self._keys)

    def _move(self, index: int, x: float, y: float) -> None:
        self._owner.size = float(np.clip(rounded(10**x, 2), *self._owner._sizes))

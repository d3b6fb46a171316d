"""A kriging system as shaded numbers, and its estimate as a sum."""

import math
from functools import partial
from typing import Any

import ipywidgets as ipw
import numpy as np
import traitlets

from ...compute.arrays import Floats, Integers
from ...compute.estimation.system import KrigingSystem
from ...compute.labels import decimals, figure, quantity, rounded, span, squared
from ...compute.spatial.grid import Grid
from ...workflows.state import Cell
from .controls import Controls
from .dashboard import Dashboard
from .frontend import Scripted, update
from .layout import Panel, box, html, set_shown

MAX_ROWS = 30
MAX_TERMS = 6
SUMS = {"1": "Σλ", "secondary": "Σν"}
FORM_NAMES = {"covariance": "covariances", "variogram": "semivariances", "distance": "closeness"}


class MatrixView(Scripted):
    """The kriging equations as a table, in which the reader picks a cell.

    `picked` is [row, column] among the system's samples. A column of None is the target.
    """

    table = traitlets.Dict().tag(sync=True)
    picked: Any = traitlets.List(None, allow_none=True, default_value=None).tag(sync=True)

    def __init__(self, owner: Dashboard) -> None:
        """The owner has a trait `picked` too, which follows the reader's clicks."""
        super().__init__("matrix_view.js")
        self._owner: Any = owner
        self.observe(self._report_pick, "picked")

    def show(self, system: KrigingSystem | None, picked: Cell | None) -> None:
        update(self, table=_table(system) if system else {}, picked=picked and list(picked))

    def _report_pick(self, change: Any) -> None:
        if (change.new and tuple(change.new)) != self._owner.picked:
            self._owner._act(setattr, self._owner, "picked", change.new)

    def scroll_into_view(self) -> None:
        self.send("scroll")


def weightiest(system: KrigingSystem, count: int) -> Integers:
    """The rows of so many of the largest weights, in their own order."""
    return np.sort(np.argsort(-np.abs(system.weights * _spreads(system)), kind="stable")[:count])


def _spreads(system: KrigingSystem) -> Floats:
    """Each row's standard deviation over the primary variable's, to compare unlike units."""
    if system.form != "covariance" or not system.secondary.any():
        return np.ones(len(system.weights))
    variances = system.matrix.diagonal()[: len(system.weights)]
    return np.sqrt(variances / variances[0])


def _weight(value: float, spread: float) -> str:
    return decimals(value, 3) if 0.3 < spread < 3 else figure(value, 2)


def row_names(system: KrigingSystem) -> list[str]:
    """The nodes of a grid are s1, s2 and so on."""
    nodes = np.cumsum(system.rows < 0)
    return [name if system.rows[k] >= 0 else f"s{nodes[k]}" for k, name in enumerate(system.names)]


def pair_behind(system: KrigingSystem | None, picked: Cell | None) -> Floats:
    """The two places behind a picked cell, or none if the system has no such cell."""
    if system is None or picked is None or max(picked[0], picked[1] or 0) >= len(system.weights):
        return np.zeros((0, 2))
    row, column = picked
    return np.array(
        [system.coords[row], system.target if column is None else system.coords[column]]
    )


def omission(system: KrigingSystem) -> str:
    count = len(system.weights)
    text = f"Only the {MAX_ROWS} wells with the largest weights are shown, of {count}."
    return span(text) if count > MAX_ROWS else ""


def as_sum(system: KrigingSystem) -> str:
    """The estimate written out: each weight times its value."""
    listed = weightiest(system, MAX_TERMS)
    weights = list(map(_weight, system.weights, _spreads(system)))
    terms = [f"{weights[k]} × {figure(system.values[k])}" for k in listed]
    if system.mean is not None:
        terms.append(f"{decimals(1 - system.weights.sum(), 3)} × {figure(system.mean)} (mean)")
    elif system.constant:
        terms.append(figure(system.constant))
    signed = [f"− {term[1:]}" if term[0] == "−" else f"+ {term}" for term in terms]
    signed[0] = signed[0].removeprefix("+ ")
    if others := len(system.weights) - len(listed):
        signed.append(f"+ {others} smaller")
    return " ".join(span(term, "gw-term") for term in [*signed, f"= {figure(system.estimate)}"])


def headline(system: KrigingSystem, unit: str | None) -> str:
    """The estimate with its standard deviation, and the variance."""
    if math.isnan(system.variance):
        return span(quantity(system.estimate, unit), "gw-result") + span("no variance", "gw-hint")
    deviation = quantity(math.sqrt(system.variance), unit, 3)
    return span(f"{figure(system.estimate)} ± {deviation}", "gw-result") + span(
        f"variance {quantity(system.variance, squared(unit))}", "gw-hint"
    )


def _table(system: KrigingSystem) -> dict[str, Any]:
    count, wells = len(system.weights), weightiest(system, MAX_ROWS)
    rows = np.r_[wells, count : len(system.rhs)].astype(int)
    entries = np.column_stack([system.matrix, system.rhs])[np.ix_(rows, np.r_[rows, -1])]
    between_wells = np.ones(entries.shape, dtype=bool)
    between_wells[len(wells) :], between_wells[:, len(wells) : -1] = False, False
    spreads = np.r_[_spreads(system)[wells], np.ones(len(system.terms) + 1)]
    scales = np.outer(spreads[:-1], spreads)
    largest = np.abs(entries / scales)[between_wells].max() or 1.0
    digits = 3 if len(wells) > 8 else 4
    places = digits - 1 - math.floor(math.log10(largest))

    def written(value: float, is_modelled: bool, scale: float) -> str:
        if is_modelled and 0.3 < scale < 3 and -3 <= places <= 6:
            return decimals(value, max(places, 0))
        return figure(value, digits if is_modelled else 4)

    weights: Floats = (system.weights * _spreads(system))[wells]
    return {
        "form": FORM_NAMES[system.form],
        "wells": wells.tolist(),
        "labels": [row_names(system)[k] for k in wells]
        + [SUMS.get(term, term) for term in system.terms],
        "entries": np.vectorize(written)(entries, between_wells, scales).tolist(),
        "shades": np.where(between_wells, np.abs(entries / scales) / largest, 0).round(2).tolist(),
        "solution": list(map(_weight, system.weights[wells], spreads))
        + [figure(value if abs(value) > 1e-12 * largest else 0, 3) for value in system.multipliers],
        "weights": (weights / (np.abs(weights).max() or 1.0)).round(2).tolist(),
    }


def cell_centre(grid: Grid, *point: float) -> tuple[float, float]:
    x, y = (axis[np.abs(axis - at).argmin()] for axis, at in zip(grid.axes, point, strict=True))
    return rounded(x, 12), rounded(y, 12)


class CellPanel(Panel):
    """The kriging system of one cell of a map. The owner has the traits `target` and `picked`."""

    name = "matrix"

    def __init__(self, owner: Any, make: Controls) -> None:
        self._owner, self.matrix = owner, MatrixView(owner)
        self._was_open = owner.target is not None
        self._headline, self._sum = html(), html()

        def coordinate(axis: int) -> ipw.Widget:
            def write(value: float) -> None:
                x, y = owner.target or (0, 0)
                owner.target = (x, value) if axis else (value, y)

            def read() -> float:
                return owner.target[axis] if owner.target else 0

            return make.number("xy"[axis], read, write, step=1).add_class("gw-wide")

        self._boxes = [coordinate(0), coordinate(1)]
        close = make.button("Close", partial(setattr, owner, "target", None))
        actions = box("gw-row gw-actions", *self._boxes, close)
        super().__init__(box("gw-row", self._headline, actions), self.matrix, self._sum)
        self.entitle("The equations of this cell", "click a shaded number to find its pair")

    def show(self, system: KrigingSystem | None, grid: Grid, unit: str | None) -> None:
        is_open = self._owner.target is not None
        set_shown(self.box, is_open)
        for field, step in zip(self._boxes, grid.spacing, strict=True):
            field.step = step
        self.matrix.show(system, self._owner.picked)
        self._headline.value = headline(system, unit) if system else ""
        self._sum.value = as_sum(system) if system else ""
        self.caption(omission(system) if system else "")
        if is_open and not self._was_open:
            self.matrix.scroll_into_view()
        self._was_open = is_open

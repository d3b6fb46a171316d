"""The CrossplotCorrelator's settings, and the correlations that follow from them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import traitlets

from ...compute.arguments import instance, is_series, one_of, whole
from ...compute.arrays import Flags, Floats, xr
from ...compute.estimation.attributes import FrozenGrid
from ...compute.estimation.collocated import CollocatedCokriging
from ...compute.notices import InputError, Notice, doubt, note
from ...compute.spatial.samples import Samples
from ...compute.statistics.correlation import METHODS, Correlation, correlation_of
from ...compute.variogram.model import Model
from ...workflows.state import Setting, flag, point, unchecked
from ..parts.own_wells import OwnWells
from .variables import Variables

if TYPE_CHECKING:
    from ...workflows.well_table import WellTable

MAX_TRIALS = 1000
AXES = ("x", "y", "log_x", "log_y")
USES = ("the rest", "the selection", "all")
_name = partial(instance, kind=str, example="the name of a column")


def opening_on(data: Variables, x: str | None, y: str | None) -> dict[str, Any]:
    """The settings to begin with. By default y is the first variable, and x its best partner."""
    y = one_of(
        "y", next(name for name in data.values if name != x) if y is None else y, data.values
    )
    return {
        "y": y,
        "x": data.best_partner(y) if x is None else x,
        "tried": min(len(data.values) - 1, MAX_TRIALS),
        "colour": next((name for name in data.groupings if name not in data.values), None),
    }


def _variables_in(upload: WellTable) -> Variables:
    grids = {name: grid.array for name, grid in upload.maps.items()}
    return Variables(upload.samples, grids, upload.is_located)


class CorrelatorState(OwnWells):
    x: Setting[str] = Setting(_name, "")
    y: Setting[str] = Setting(_name, "")
    selection: Setting[tuple[int, ...]] = Setting(unchecked, ())
    use: Setting[str] = Setting(partial(one_of, options=USES), "the rest")
    log_x: Setting[bool] = Setting(flag, False)
    log_y: Setting[bool] = Setting(flag, False)
    colour: Setting[str | None] = Setting(_name, optional=True)
    method: Setting[str] = Setting(partial(one_of, options=METHODS), "pearson")
    tried: Setting[int] = Setting(partial(whole, at_most=MAX_TRIALS), 1)
    moved: Setting[dict[int, tuple[float, float]]] = Setting(unchecked, {})
    random: Setting[int] = Setting(partial(whole, at_least=0, at_most=MAX_TRIALS), 0)
    result: Any = traitlets.Instance(Correlation, allow_none=True, read_only=True)
    _point: Setting[int] = Setting(partial(whole, at_least=0), 0)  # the row that More works on
    # For each pair of axes, its moved points: the row, its real place as text, and its new place.
    _sandboxes: Setting[tuple] = Setting(unchecked, ())

    _particular = (*AXES, "selection", "use", "colour", "tried", "random", "_sandboxes")
    _by_row = ("selection",)
    _maps_wells = False

    def __init__(self, data: Samples | pd.DataFrame, grids: dict[str, xr.DataArray]) -> None:
        super().__init__("gw-correlator")
        self._given = Variables(data, grids)

    def cokriging(self, model: Model, **options: Any) -> CollocatedCokriging:
        """Collocated cokriging of `y`, with `x` as the secondary variable.

        The correlation is Pearson's on the points in use, unmoved and on linear scales. `options`
        go to CollocatedCokriging.
        """
        r = correlation_of(*self._in_use(np.c_[self._values[self.x], self._values[self.y]]).T).r
        if np.isnan(r):
            raise InputError("There is no correlation to use. Keep three or more points that vary.")
        secondary = (
            grids[self.x].rename(self.x) if self.x in (grids := self._data.grids) else self.x
        )
        return CollocatedCokriging(model, secondary, r, **options)

    @traitlets.validate("x", "y", "colour")
    def _known_column(self, proposal: Any) -> Any:
        name = proposal.trait.name
        known = [None, *self._data.groupings] if name == "colour" else self._values
        return one_of(name, proposal.value, known)

    @traitlets.validate("selection")
    def _known_rows(self, proposal: Any) -> tuple[int, ...]:
        if not is_series(proposal.value) and not isinstance(proposal.value, set):
            raise InputError("selection must be a list of rows, counted from 0.")
        return tuple(sorted(set(map(self._row, proposal.value))))

    @traitlets.validate("moved")
    def _known_places(self, proposal: Any) -> dict[int, tuple[float, float]]:
        moved = instance("moved", proposal.value, Mapping, "a dict of (x, y) by row")  # type: ignore[type-abstract]
        return {self._row(row): point("A moved point", place) for row, place in moved.items()}

    @property
    def _data(self) -> Variables:
        own = self._own
        read = own and self._results.get("variables", own, partial(_variables_in, own), quiet=True)
        return read or self._given

    @property
    def _frame(self) -> pd.DataFrame:
        return self._data.frame

    @property
    def _values(self) -> dict[str, Floats]:
        return self._data.values

    def _change(self, **settings: Any) -> None:
        """The wells go first, as the other settings are checked against them."""
        wells = {name: settings.pop(name) for name in ("_subject", "_uploaded") if name in settings}
        before = {name: getattr(self, name) for name in wells}
        if wells and "_sandboxes" in settings:
            settings.pop("moved", None)  # which follows from those
        with self._one_drawing():
            super()._change(**wells)
            try:
                super()._change(**settings)
            except InputError:
                super()._change(**before)
                raise
            if wells:
                self._reopen_sandbox()

    def _start_on(self, upload: WellTable) -> dict[str, Any]:
        data = _variables_in(upload)
        y = next(n for n in (*upload.likeliest, *data.values) if n in data.values)
        return self._defaults() | opening_on(data, None, y)

    def _suited(self, edits: dict[str, Any], upload: WellTable) -> dict[str, Any]:
        data = _variables_in(upload)
        lost = set[str]()
        for axis in "xy":
            if axis in edits and edits[axis] not in data.values:
                lost |= {axis, f"log_{axis}"}
        if edits.get("colour") not in (None, *data.groupings):
            lost.add("colour")
        return {name: value for name, value in edits.items() if name not in lost}

    def _use_map(self, grid: FrozenGrid) -> None:
        if grid.name != self.y:
            self._change(x=grid.name, log_x=False)

    def _row(self, row: Any) -> int:
        return whole("A row", row, at_least=0, at_most=len(self._frame) - 1)

    def _scaled(self, name: str) -> Floats:
        """A variable as it is plotted."""
        values = self._values[name]
        if (name == self.x and self.log_x) or (name == self.y and self.log_y):
            return np.log10(np.where(values > 0, values, np.nan))
        return values

    @property
    def _points(self) -> Floats:
        return np.c_[self._scaled(self.x), self._scaled(self.y)]

    @property
    def _sandbox(self) -> Floats:
        """The points, with any that were dragged in their new places."""
        points = self._points
        for row, place in self.moved.items():
            points[row] = place
        return points

    @property
    def _selected(self) -> Flags:
        return np.isin(np.arange(len(self._frame)), self.selection)

    @property
    def _used(self) -> Flags:
        if self.use == "all" or not self.selection:
            return np.ones(len(self._frame), dtype=bool)
        return self._selected == (self.use == "the selection")

    @property
    def _inputs(self) -> tuple[Any, ...]:
        """All that a correlation of the real points depends on."""
        axes = self.x, self.y, self.log_x, self.log_y
        return self._data, *axes, self.selection, self.use, self.method, self.tried

    def _in_use(self, points: Floats) -> Floats:
        return np.where(self._used[:, None], points, np.nan)

    def _correlated(self, points: Floats, method: str | None = None) -> Correlation:
        return correlation_of(points[:, 0], points[:, 1], method or self.method, self.tried)

    def _toggle(self, row: int) -> None:
        self.selection = tuple(set(self.selection) ^ {row})

    def _sweep(self, inside: Flags, adding: bool) -> None:
        self.selection = (*np.flatnonzero(inside), *(self.selection if adding else ()))

    def _setting_changed(self, change: Any) -> None:
        """A moved point's place means something only on its own axes, so it waits for those."""
        self._waiting += 1  # so that what follows from the change is drawn along with it
        try:
            if change.name in AXES:
                self._reopen_sandbox()
            elif change.name == "moved":
                self._keep_sandbox()
        finally:
            self._waiting -= 1
        super()._setting_changed(change)

    def _keep_sandbox(self) -> None:
        axes, real = tuple(getattr(self, name) for name in AXES), self._points
        points = tuple((row, repr(real[row].tolist()), place) for row, place in self.moved.items())
        kept = dict(self._sandboxes) | {axes: points}
        self._sandboxes = tuple((axes, points) for axes, points in kept.items() if points)

    def _reopen_sandbox(self) -> None:
        """Without any point that has changed since."""
        axes, real = tuple(getattr(self, name) for name in AXES), self._points
        points = dict(self._sandboxes).get(axes, ())
        self.moved = {
            row: place
            for row, was, place in points
            if row < len(real) and repr(real[row].tolist()) == was
        }

    def _publish(self) -> None:
        result = self._results.get(
            "result", self._inputs, lambda: self._correlated(self._in_use(self._points))
        )
        self.set_trait("result", result)
        self._shown = self._correlated(self._in_use(self._sandbox))

    def _standing_notices(self) -> list[Notice]:
        notices = list(self._data.notes)
        raw = np.isnan(self._values[self.x]) | np.isnan(self._values[self.y])
        if missing := int(raw.sum()):
            notices.append(note("Not plotted: {rows:# row} without both values.", rows=missing))
        if lost := int(np.isnan(self._points).any(axis=1).sum()) - missing:
            text = "Not plotted: {rows:# row} of zero or less, which a log axis lacks."
            notices.append(doubt(text, rows=lost))
        return notices

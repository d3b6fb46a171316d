"""The CrossplotCorrelator's settings, and the correlations that follow from them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import traitlets
from pandas.api.types import is_hashable

from ...compute.arguments import instance, is_series, one_of, whole
from ...compute.arrays import Flags, Floats, xr
from ...compute.estimation.collocated import CollocatedCokriging
from ...compute.notices import InputError, Notice, doubt, note, refusal
from ...compute.spatial.samples import Samples, as_samples
from ...compute.spatial.sampling import sample_grid
from ...compute.statistics.correlation import METHODS, Correlation, correlation_of
from ...compute.variogram.model import Model
from ...workflows.state import Setting, flag, noticing, point, unchecked
from ..parts.dashboard import Dashboard

MAX_ROWS, MAX_GROUPS, MAX_TRIALS = 5000, 7, 1000
USES = ("the rest", "the selection", "all")
_name = partial(instance, kind=str, example="the name of a column")


class CorrelatorState(Dashboard):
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

    def __init__(self, data: Samples | pd.DataFrame, grids: dict[str, xr.DataArray]) -> None:
        super().__init__("gw-correlator")
        if not 0 < len(data) <= MAX_ROWS:
            raise InputError(f"This widget draws 1 to {MAX_ROWS:,} rows, not {len(data):,}.")
        self._samples = data if isinstance(data, Samples) else None
        self._grids, frame = grids, data.frame if isinstance(data, Samples) else data
        if clash := set(grids) & set(frame.columns):
            finding = "Both a column and a grid are called {name!r}."
            raise refusal(finding, "Rename one.", name=min(clash))
        with noticing(errors=False) as self._notes:
            at_wells = {name: sample_grid(g, as_samples(data)) for name, g in grids.items()}
        self._frame = pd.concat(
            [frame.rename(columns=str), pd.DataFrame(at_wells, frame.index)], axis=1
        )
        if len(twice := self._frame.columns[self._frame.columns.duplicated()]):
            raise refusal("Two columns are called {name!r}.", "Rename one.", name=twice[0])
        roles = [*self._samples._axes, self._samples.well] if self._samples else []
        others = self._frame.drop(columns=[str(role) for role in roles if role is not None])
        mixed = others.select_dtypes(exclude="number").items()
        others = others.drop(columns=[n for n, cells in mixed if not all(map(is_hashable, cells))])
        numeric = others.select_dtypes(["number", "bool"]).astype(float)
        self._values = {str(n): np.where(np.isfinite(v), v, np.nan) for n, v in numeric.items()}
        self._groupings = [
            str(n) for n, v in others.items() if 1 < v.nunique() <= MAX_GROUPS < len(v)
        ]
        rows = np.arange(1, len(frame) + 1).astype(str)
        self._names = self._samples._names().astype(str) if self._samples else rows
        if len(self._values) < 2:
            raise refusal(
                "A crossplot needs two columns of numbers besides the coordinates.",
                "Add one, or give attributes= some grids.",
            )

    def cokriging(self, model: Model, **options: Any) -> CollocatedCokriging:
        """Collocated cokriging of `y`, with `x` as the secondary variable.

        The correlation is Pearson's on the points in use, unmoved and on linear scales. `options`
        go to CollocatedCokriging.
        """
        r = correlation_of(*self._in_use(np.c_[self._values[self.x], self._values[self.y]]).T).r
        if np.isnan(r):
            raise InputError("There is no correlation to use. Keep three or more points that vary.")
        secondary = self._grids[self.x].rename(self.x) if self.x in self._grids else self.x
        return CollocatedCokriging(model, secondary, r, **options)

    @traitlets.validate("x", "y", "colour")
    def _known_column(self, proposal: Any) -> Any:
        name = proposal.trait.name
        known = [None, *self._groupings] if name == "colour" else self._values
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
        return *axes, self.selection, self.use, self.method, self.tried

    def _in_use(self, points: Floats) -> Floats:
        return np.where(self._used[:, None], points, np.nan)

    def _correlated(self, points: Floats, method: str | None = None) -> Correlation:
        return correlation_of(points[:, 0], points[:, 1], method or self.method, self.tried)

    def _toggle(self, row: int) -> None:
        self.selection = tuple(set(self.selection) ^ {row})

    def _sweep(self, inside: Flags, adding: bool) -> None:
        self.selection = (*np.flatnonzero(inside), *(self.selection if adding else ()))

    def _setting_changed(self, change: Any) -> None:
        if change.name in ("x", "y", "log_x", "log_y") and self.moved:
            self.moved = {}  # their places meant something only on the old axes
        super()._setting_changed(change)

    def _publish(self) -> None:
        result = self._results.get(
            "result", self._inputs, lambda: self._correlated(self._in_use(self._points))
        )
        self.set_trait("result", result)
        self._shown = self._correlated(self._in_use(self._sandbox))

    def _standing_notices(self) -> list[Notice]:
        notices = list(self._notes)
        raw = np.isnan(self._values[self.x]) | np.isnan(self._values[self.y])
        if missing := int(raw.sum()):
            notices.append(note("Not plotted: {rows:# row} without both values.", rows=missing))
        if lost := int(np.isnan(self._points).any(axis=1).sum()) - missing:
            text = "Not plotted: {rows:# row} of zero or less, which a log axis lacks."
            notices.append(doubt(text, rows=lost))
        return notices

"""The RealisationBrowser's settings, what it browses, and the results that its panels share."""

from __future__ import annotations

import math
import os
from functools import partial
from typing import Any

import ipywidgets as ipw
import numpy as np
import traitlets

from ...compute.arguments import instance, is_series, number, one_of, whole
from ...compute.arrays import xr
from ...compute.labels import in_units, span
from ...compute.notices import InputError, Notice, refusal
from ...compute.realisations.ensemble import Ensemble
from ...compute.realisations.ranking import CONVENTIONS, Ranking, rank_realisations
from ...compute.simulation.base import Simulator
from ...compute.simulation.bayesian import NO_ONE_MODEL, BayesianGaussian
from ...compute.simulation.indicator import SequentialIndicator
from ...compute.simulation.store import located, read_store
from ...compute.simulation.walkthrough import CELLS_ALONG, CellByCell
from ...compute.spatial.grid import AXES, coarsened
from ...compute.spatial.samples import Samples, as_samples
from ...workflows.state import Setting, flag, point, unchecked
from ..parts.dashboard import Dashboard
from ..parts.frontend import update
from ..parts.layout import Panel, box, html, set_shown
from ..parts.plot import Plot

Point = tuple[float, float]
_BROWSING = ("realisation", "summary", "thumbnails")
VIEWS = {
    "slices": (*_BROWSING, "east", "north", "cell"),
    "ranking": (*_BROWSING, "ranking", "histogram"),
    "section": (*_BROWSING, "section", "cell"),
    "checks": (*_BROWSING, "distribution", "variogram", "accuracy"),
    "walk": ("walk",),
}
MAX_POINTS = 400  # along a section
_count = partial(whole, at_least=0)


class BrowsedEnsemble(Ensemble):
    """The realisations, with whichever of their wells, simulator and kriged map were given."""

    def __init__(self, fields: Any, wells: Any, column: Any, method: Any, kriged: Any) -> None:
        if method is not None:
            instance("method", method, Simulator, "the simulator that made the realisations")
        self.store = located(fields) if isinstance(fields, str | os.PathLike) else None
        fields = fields if self.store is None else read_store(self.store)
        super().__init__(
            fields, None if method is None else isinstance(method, SequentialIndicator)
        )
        if self.names and method is not None and not isinstance(method, SequentialIndicator):
            raise refusal("These are categories, so method must be a SequentialIndicator.")
        self.method, self.is_3d, self.lack = method, self.grid.ndim == 3, ""
        if isinstance(method, BayesianGaussian):  # the checks and the walk are of a single model
            self.method, self.lack = None, NO_ONE_MODEL.finding
        self.wells: Samples | None = None if wells is None else as_samples(wells)
        self.column = self._checked_column(column)
        self.kriged = None if kriged is None else self.aligned("kriged", kriged)
        units = self.wells.units if self.wells else {}
        self.name = str(self.column or fields.name or ("category" if self.names else "value"))
        self.unit = str(fields.attrs.get("units") or units.get(self.column, ""))
        at_wells = [units.get(axis) for axis in self.wells._axes] if self.wells else [None] * 3
        self.lengths = [
            str(self.fields[axis].attrs.get("units") or unit or "")
            for axis, unit in zip(AXES[: self.grid.ndim], at_wells, strict=False)
        ]

    @property
    def label(self) -> str:
        return in_units(self.name, self.unit)

    @property
    def size_unit(self) -> str:
        """Of a cell's area or volume."""
        if not all(self.lengths):
            return ""
        same = len(set(self.lengths)) == 1
        return self.lengths[0] + "²³"[self.is_3d] if same else "·".join(self.lengths)

    @property
    def data(self) -> Samples | None:
        """The wells, if it is known which column was simulated."""
        return None if self.column is None else self.wells

    @property
    def declusters(self) -> bool:
        return self.method is None or self.method.decluster

    @property
    def folds(self) -> int | None:
        """For the accuracy plot. Many wells would take too long to leave out one by one."""
        return 10 if self.wells and len(set(self.wells._names())) > 100 else None

    def axis_label(self, axis: int) -> str:
        names = self.wells._axes if self.wells else AXES
        return in_units(str(names[axis]), self.lengths[axis])

    def in_layer(self, array: xr.DataArray, layer: int) -> xr.DataArray:
        return array.isel(z=layer, drop=True) if self.is_3d else array

    def wells_in(self, layer: int) -> np.ndarray:
        """A row for each well that has a sample in the layer."""
        assert self.wells is not None
        if not self.is_3d:
            return np.arange(len(self.wells))
        coords = self.wells.coords
        gaps = np.abs(coords[:, 2] - self.grid.axes[2][layer])
        rows = np.flatnonzero(gaps <= self.grid.spacing[2] / 2)
        wells = self.wells._names().astype(str) if self.wells.well else coords[:, :2]
        return rows[np.unique(wells[rows], return_index=True, axis=0)[1]]

    def _checked_column(self, column: Any) -> Any:
        if self.wells is None:
            if column is not None:
                raise refusal("column names a column of the samples.", "Give samples too.")
            return None
        if self.wells.ndim != self.grid.ndim:
            raise refusal(
                "The wells have {wells} coordinates but the realisations have {grid}.",
                "Give both the same axes.",
                wells=self.wells.ndim,
                grid=self.grid.ndim,
            )
        if column is None:
            return self.fields.name if self.fields.name in self.wells.frame else None
        (self.wells._cells if self.names else self.wells._measured)(column)
        return column


def _ends(name: str, value: Any) -> tuple[Point, Point]:
    if not is_series(value) or len(value) != 2:
        raise InputError(f"{name} must be two points, as ((x, y), (x, y)).")
    return point(f"The start of {name}", value[0]), point(f"The end of {name}", value[1])


class BrowserState(Dashboard):
    index: Setting[int] = Setting(_count, 0)
    playing: Setting[bool] = Setting(flag, False).tag(kept=False)
    convention: Setting[str] = Setting(partial(one_of, options=CONVENTIONS), "statistical")
    cutoff: Setting[float | None] = Setting(number, optional=True)
    category: Setting[Any] = Setting(unchecked, "")
    rank_by: Setting[str] = Setting(unchecked, "")
    summary: Setting[str] = Setting(unchecked, "")
    view: Setting[str] = Setting(unchecked, "")
    layer: Setting[int] = Setting(_count, 0)
    point: Setting[Point] = Setting(point, (0.0, 0.0))
    line: Setting[tuple[Point, Point]] = Setting(_ends, ((0.0, 0.0), (1.0, 1.0)))
    visited: Setting[int] = Setting(_count, 0)
    walking: Setting[bool] = Setting(flag, False).tag(kept=False)
    walk_seed: Setting[int] = Setting(partial(_count, at_most=1e15), 0)
    _ahead: Setting[bool] = Setting(flag, False)  # the walk shows the next cell, not the last
    _direction: Setting[int] = Setting(_count, 0)  # of the variogram check
    ranking: Any = traitlets.Instance(Ranking, allow_none=True, read_only=True)

    def __init__(self, ensemble: BrowsedEnsemble, notes: list[Notice], switches: bool) -> None:
        """With `switches` the view chooses among the panels. Otherwise they all show."""
        super().__init__("gw-browser")
        self._ensemble, self._notes, self._switches = ensemble, notes, switches
        self.rank_by, self.summary = self._options("rank_by")[0], self._options("summary")[0]
        self.view = self._options("view")[0]
        self.layer = ensemble.grid.counts[2] // 2 if ensemble.is_3d else 0
        x, y = (
            axis[[len(axis) // 10, len(axis) // 2, -1 - len(axis) // 10]]
            for axis in ensemble.grid.axes[:2]
        )
        self.point, self.line = (x[1], y[1]), ((x[0], y[0]), (x[2], y[2]))
        if ensemble.names:
            self.category = ensemble.names[0]
        else:
            self.cutoff = self._tidy(float(np.nanmean(ensemble.means())), 2)

    def _options(self, name: str) -> list[Any]:
        """What a trait may be, given the inputs. The first is its default."""
        ensemble = self._ensemble
        if name == "category":
            return ensemble.names or [""]
        if name == "rank_by":
            return ["share"] if ensemble.names else ["extent", "sum", "mean"]
        if name == "view":
            lacking = {"slices": not ensemble.is_3d, "walk": ensemble.method is None}
            return [view for view in VIEWS if not lacking.get(view)]
        kriged = ensemble.kriged is not None or bool(ensemble.method and ensemble.data)
        amounts = ["mean", *["std"] * (len(ensemble) > 1), "P10", "P50", "P90", "probability"]
        return ["kriged"] * kriged + (
            ["likeliest", "probability", "entropy"] if ensemble.names else amounts
        )

    @traitlets.validate("category", "rank_by", "summary", "view")
    def _known_option(self, proposal: Any) -> Any:
        options = self._options(name := proposal.trait.name)
        if options == [""] != [proposal.value]:
            raise refusal("These realisations are amounts, not categories.", "Set cutoff instead.")
        return options[options.index(one_of(name, proposal.value, options))]

    @traitlets.validate("index", "layer")
    def _known_position(self, proposal: Any) -> int:
        name, sizes = proposal.trait.name, self._ensemble.fields.sizes
        count = sizes.get("realisation" if name == "index" else "z", 1)
        return _count(name, proposal.value, at_most=count - 1)

    @traitlets.validate("cutoff")
    def _of_amounts(self, proposal: Any) -> float:
        if self._ensemble.names:
            raise refusal("Categories have no order, and so no cut-off.", "Set category instead.")
        return proposal.value

    @traitlets.validate("point")
    def _on_the_grid(self, proposal: Any) -> Point:
        for name, value, (low, high) in zip(
            "xy", proposal.value, self._ensemble.corners.T, strict=False
        ):
            number(f"The cell's {name}", value, at_least=low, at_most=high)
        return proposal.value

    @property
    def _in_view(self) -> list[str]:
        return list(VIEWS[self.view]) if self._switches else self._panel_names

    @property
    def _threshold(self) -> float:
        return -math.inf if self.cutoff is None else self.cutoff

    @property
    def _position(self) -> int:
        """Of the chosen category."""
        return self._ensemble.names.index(self.category)

    @property
    def _column_and_row(self) -> tuple[int, int]:
        return self._ensemble.nearest(0, self.point[0]), self._ensemble.nearest(1, self.point[1])

    @property
    def _section_step(self) -> float:
        return max(min(self._ensemble.grid.spacing[:2]) / 2, math.dist(*self.line) / MAX_POINTS)

    @property
    def _walk(self) -> CellByCell | None:
        ensemble = self._ensemble

        def start() -> CellByCell:
            grid = coarsened(ensemble.grid, CELLS_ALONG)
            centres = dict(zip("xyz", grid.axes, strict=False))
            wanted = ensemble.fields.sel(centres, method="nearest").notnull().any("realisation")
            options: Any = {"seed": self.walk_seed, "wanted": wanted.values.ravel()}
            return CellByCell(ensemble.method, grid, ensemble.data, ensemble.column, **options)

        return self._results.get("walk", self.walk_seed, start) if ensemble.method else None

    def _focus(self, walk: CellByCell) -> tuple[int, int]:
        """How many cells of the walk have been drawn, and which step is on show."""
        done = min(self.visited, len(walk))
        return done, min(done if self._ahead or not done else done - 1, len(walk) - 1)

    def _tidy(self, value: float, digits: int = 3) -> float:
        """A value, rounded to so many digits of the values' range."""
        width = np.ptp(self._ensemble.limits)
        return round(value, digits - 1 - math.floor(math.log10(width))) if width else value

    def _advance(self, steps: int = 1) -> None:
        self.index = (self.index + steps) % len(self._ensemble)

    def _open(self, index: int) -> None:
        self._change(index=index, playing=False)

    def _pick(self, x: float, y: float) -> None:
        ensemble = self._ensemble
        x, y = (ensemble.grid.axes[k][ensemble.nearest(k, at)] for k, at in enumerate((x, y)))
        self.point = x, y
        if self._switches and "cell" not in self._in_view:
            self.view = "slices" if ensemble.is_3d else "section"

    def _rank(self) -> Ranking:
        ensemble = self._ensemble
        if self.rank_by == "share":
            values = 100 * ensemble.shares(self._position)
        elif self.rank_by == "sum":
            values = ensemble.sum_above(self._threshold) / (100 if ensemble.unit == "%" else 1)
        elif self.rank_by == "mean":
            values = ensemble.means()
        else:
            values = ensemble.extent_above(self._threshold)
        return rank_realisations(values, convention=self.convention)

    def _publish(self) -> None:
        inputs = self.rank_by, self.cutoff, self.category, self.convention
        self.set_trait("ranking", self._results.get("ranking", inputs, self._rank))
        boxes = {panel.name: panel.box for panel in self._panels}
        # Figures out of view stay off the page, where they would cost time to build and to lay out.
        self._panel_box.children = tuple(boxes[name] for name in self._in_view)

    def _standing_notices(self) -> list[Notice]:
        return self._notes


class BrowserPanel(Panel):
    """Drawn only while it is in view, by `follow`, which redraws just what is `stale`."""

    def __init__(self, owner: BrowserState, *children: ipw.Widget) -> None:
        self.owner, self.ensemble, self._content = owner, owner._ensemble, children
        self._excuse = html(css_class="gw-excuse")
        self.drawn_for: dict[str, tuple[Any, ...]] = {}
        super().__init__(*children, self._excuse)

    def draw(self) -> None:
        if self.name in self.owner._in_view:
            self.follow()

    def follow(self) -> None:
        raise NotImplementedError

    def stale(self, part: str, *inputs: Any) -> bool:
        """Whether a part's inputs have changed since this was last asked."""
        before, self.drawn_for[part] = self.drawn_for.get(part), inputs
        return before != inputs

    def excuse(self, reason: str = "") -> None:
        """Say why there is no picture. With no reason, show the picture."""
        self._excuse.value = span(reason) if reason else ""
        for child in self._content:
            set_shown(child, not reason)
        if reason:
            self.caption()


def small_row(*children: ipw.Widget) -> ipw.Box:
    return box("gw-row gw-small", *children)


def category_axis(plot: Plot, names: list[Any], label: str) -> np.ndarray:
    """Returns the edges of a class for each category."""
    shown = np.arange(0.0, len(names), -(-len(names) // 8))
    update(plot.scales["x"], min=-0.6, max=len(names) - 0.4)
    plot.name_ticks("x", shown, (str(names[int(at)])[:14] for at in shown), label=label)
    return np.arange(len(names) + 1) - 0.5


def padded(low: float, high: float, share: float = 0.05) -> tuple[float, float]:
    margin = share * (high - low or abs(high) or 1.0)
    return float(low - margin), float(high + margin)

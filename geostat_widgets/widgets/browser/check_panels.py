"""Do the realisations keep the wells' histogram and the model's variogram? Is the model fair?"""

from typing import Any

import numpy as np

from ...compute.labels import decimals, in_units, span
from ...compute.realisations.accuracy import check_accuracy
from ...compute.realisations.checks import check_histogram, check_variogram
from ..parts.frontend import update
from ..parts.layout import BLUE, HIGHLIGHT, INK, MUTED, key
from ..parts.maps import every
from ..parts.plot import Plot, path
from .distribution_panels import band
from .state import BrowserPanel, BrowserState, category_axis, padded

MAX_CURVES = 50


def curves(x: Any, y: Any) -> dict:
    """A line for each row, in one mark."""
    points = np.stack(np.broadcast_arrays(np.atleast_2d(x), np.atleast_2d(y)), axis=-1)
    points = np.where(np.isnan(points).any(axis=-1, keepdims=True), np.nan, points)
    return path(np.pad(points, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan))


class CheckPanel(BrowserPanel):
    """Works out its check when first in view, or says what it lacks."""

    title = ""

    def __init__(self, owner: BrowserState) -> None:
        self.plot = Plot()
        super().__init__(owner, self.plot.figure)
        self.entitle(self.title)

    def follow(self) -> None:
        owner, results = self.owner, self.owner._results
        if lack := self.lack():
            self.excuse(lack)
            return
        inputs = owner.category if self.name == "variogram" else None
        check = results.get(self.name, inputs, self.check, quiet=True)
        remarks = " ".join(results.notices_of(self.name))
        self.excuse(remarks if check is None else "")
        if check is not None:
            if self.stale("all", inputs, self.name == "variogram" and owner._direction):
                self.caption(*self.show(check), span(remarks))
            self.show_own(check, owner.index)

    def lack(self) -> str:
        raise NotImplementedError

    def check(self) -> Any:
        raise NotImplementedError

    def show(self, check: Any) -> list[str]:
        """Returns the caption."""
        raise NotImplementedError

    def show_own(self, check: Any, index: int) -> None:
        """Draw what depends on the realisation."""


class DistributionPanel(CheckPanel):
    name, title = "distribution", "Histogram check"

    def __init__(self, owner: BrowserState) -> None:
        super().__init__(owner)
        self._all = self.plot.lines(BLUE, 1, 0.3)
        self.data, self.own = self.plot.lines(INK, 2.5), self.plot.lines(HIGHLIGHT, 2)

    def lack(self) -> str:
        return "" if self.ensemble.data else "This check needs the wells and their column."

    def check(self) -> Any:
        ensemble: Any = self.ensemble
        return check_histogram(
            ensemble.fields,
            ensemble.data,
            ensemble.column,
            weights=None if ensemble.declusters else np.ones(len(ensemble.data)),
            categorical=bool(ensemble.names),
        )

    def show(self, check: Any) -> list[str]:
        ensemble, misfit = self.ensemble, check["misfit"].item()
        if ensemble.names:
            category_axis(self.plot, ensemble.names, ensemble.label)
            top = max(check["realisations"].max().item(), check["data"].max().item())
            self.plot.set_axis("y", 0, 110 * top, "% of cells", 4)
            self.entitle("Proportions check", f"the greatest gap is {100 * misfit:.1f} points")
        else:
            ends = [*ensemble.limits, *check["data"].values]
            self.plot.set_axis("x", *padded(min(ends), max(ends)), ensemble.label)
            self.plot.set_axis("y", 0, 100, "% below", 4)
            self.entitle(self.title, f"the mean gap is {decimals(misfit, 2)} standard deviations")
        update(
            self._all,
            **self._lines(check, check["realisations"].values[every(len(ensemble), MAX_CURVES)]),
        )
        update(self.data, **self._lines(check, check["data"].values, 0.47))
        wells = "wells, declustered" if ensemble.declusters else "wells"
        return [key(wells, INK), key("realisations", BLUE), key("this one", HIGHLIGHT)]

    def show_own(self, check: Any, index: int) -> None:
        update(self.own, **self._lines(check, check["realisations"].values[index]))

    def _lines(self, check: Any, values: np.ndarray, half_width: float = 0.3) -> dict:
        if not self.ensemble.names:
            return curves(values, 100 * check["probability"].values)
        middles = np.broadcast_to(np.arange(values.shape[-1]), values.shape).reshape(-1, 1)
        return curves(middles + np.array([-half_width, half_width]), 100 * values.reshape(-1, 1))


class VariogramPanel(CheckPanel):
    name, title = "variogram", "Variogram check"

    def __init__(self, owner: BrowserState) -> None:
        super().__init__(owner)
        self._all = self.plot.lines(BLUE, 1, 0.25)
        self._model = self.plot.lines(MUTED, 1.5, line_style="dashed")
        self.expected, self.mean = self.plot.lines(INK, 2.5), self.plot.dots(BLUE, 50)
        self.own = self.plot.lines(HIGHLIGHT, 2)
        self._directions: dict[str, int] = {}
        choice = owner._controls.choice(
            "Direction",
            lambda: self._directions,
            lambda: self._direction,
            owner._setter("_direction")[1],
            buttons=True,
            shown=lambda: self._directions,
        )
        heading, *rest = self.box.children
        self.box.children = (heading, choice.add_class("gw-small"), *rest)

    @property
    def _direction(self) -> int:
        return min(self.owner._direction, len(self._directions) - 1)

    def lack(self) -> str:
        lack = self.ensemble.lack or "This check needs the method that was used."
        return "" if self.ensemble.method else lack

    def check(self) -> Any:
        ensemble = self.ensemble
        category = self.owner.category if ensemble.names else None
        return check_variogram(
            ensemble.fields, ensemble.method, ensemble.data, ensemble.column, category=category
        )

    def show(self, check: Any) -> list[str]:
        self._directions = {str(name): k for k, name in enumerate(check["direction"].values)}
        ensemble, one = self.ensemble, check.isel(direction=self._direction)
        distance, some = (
            one["distance"].values,
            one["realisations"].values[every(len(ensemble), MAX_CURVES)],
        )
        reach, top = np.nanmax([0, *distance]), np.nanmax([0, *some.ravel(), *one["model"].values])
        vertical = one["direction"].item() == "vertical"
        unit = ensemble.lengths[2 if vertical else 0]
        self.plot.set_axis("x", 0, 1.03 * reach or 1, in_units("distance", unit), 4)
        variable = check.attrs["variable"] and f" of {check.attrs['variable']}"
        self.plot.set_axis("y", 0, 1.05 * top or 1, "γ" if ensemble.names else f"γ{variable}", 4)
        update(self._all, **curves(distance, some))
        update(self._model, **curves(distance, one["model"].values))
        update(self.expected, **curves(distance, one["expected"].values))
        update(self.mean, **path(np.c_[distance, one["mean"]][one["mean"].notnull().values]))
        misfit = f"their mean is {decimals(100 * one['misfit'].item(), 0)} % off"
        misfit = "the grid is too thin this way" if np.isnan(one["misfit"]) else misfit
        self.entitle(self.title, f"{self.owner.category}: {misfit}" if ensemble.names else misfit)
        keys = {"model": INK, "realisations": BLUE, "this one": HIGHLIGHT}
        if not np.allclose(one["model"], one["expected"], equal_nan=True):
            keys = {"back-transformed": INK} | keys | {"model": MUTED}
        return [key(*pair) for pair in keys.items()]

    def show_own(self, check: Any, index: int) -> None:
        own = check["realisations"].values[index, self._direction]
        update(self.own, **curves(check["distance"].values[self._direction], own))


class AccuracyPanel(CheckPanel):
    name, title = "accuracy", "Accuracy plot"

    def __init__(self, owner: BrowserState) -> None:
        super().__init__(owner)
        plot = self.plot
        self._band = plot.area(MUTED, 0, 0.2)
        update(plot.lines(INK, 1, line_style="dashed"), **path([(0, 0), (100, 100)]))
        self.curve = plot.lines(BLUE, 2.5)
        plot.set_axis("x", 0, 100, "probability of the interval (%)", 4)
        plot.set_axis("y", 0, 100, "% of samples inside", 4)

    def lack(self) -> str:
        ensemble = self.ensemble
        if ensemble.names:
            return "An accuracy plot is for amounts, and these are categories."
        return (
            ""
            if ensemble.method and ensemble.data
            else ensemble.lack or "This check needs the wells and the method."
        )

    def check(self) -> Any:
        ensemble: Any = self.ensemble
        return check_accuracy(ensemble.method, ensemble.data, ensemble.column, folds=ensemble.folds)

    def show(self, check: Any) -> list[str]:
        curve = 100 * check.curve.reset_index().to_numpy().T
        update(self.curve, **path(curve[:2].T))
        update(self._band, **path(band(curve[0], curve[2], curve[3])))
        self.entitle(self.title, f"wells left out; goodness {check.goodness:.2f}")
        return [key("a right model, 9 times in 10", MUTED), span("Below it: too sure.")]

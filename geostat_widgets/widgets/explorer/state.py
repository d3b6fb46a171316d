"""The KrigingExplorer's settings, and the system that follows from them."""

from __future__ import annotations

import itertools
import string
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
import traitlets

from ...compute.arguments import number, one_of, whole
from ...compute.arrays import Floats
from ...compute.estimation.attributes import FrozenGrid, frozen_map
from ...compute.estimation.averaging import InverseDistance
from ...compute.estimation.base import Method
from ...compute.estimation.cokriging import Cokriging
from ...compute.estimation.collocated import CollocatedCokriging
from ...compute.estimation.indicator import IndicatorKriging
from ...compute.estimation.kriging import (
    ExternalDriftKriging,
    OrdinaryKriging,
    SimpleKriging,
    UniversalKriging,
)
from ...compute.estimation.neighbourhood import Search, search_for
from ...compute.estimation.system import KrigingSystem
from ...compute.labels import rounded
from ...compute.notices import InputError, Notice, keeping_doubts
from ...compute.spatial.geometry import diagonal
from ...compute.spatial.samples import Samples
from ...compute.spatial.sampling import sample_grid
from ...compute.statistics.correlation import correlation_of
from ...compute.variogram.coregionalisation import coregionalised, in_proportion
from ...compute.variogram.model import Model, Nugget
from ...compute.variogram.structures import Gaussian, Spherical
from ...datasets.published import kriging_impedance, kriging_table, lettered_wells
from ...workflows.state import Cell, Setting, as_cell, point, unchecked
from ..fitter.state import for_method, variance_of
from ..parts.maps import framed, mappable, notices_on
from ..parts.model_editor import VariogramState
from ..parts.own_wells import GIVEN, UPLOADED, OwnWells, Shelved, is_alike
from ..parts.wording import NO_SECONDARY

if TYPE_CHECKING:
    from ...workflows.well_table import WellTable

SPHERICAL = Spherical(1, 200)
IMPEDANCE = frozen_map("secondary", kriging_impedance())

BASIC = ("simple", "ordinary", "universal", "inverse distance")
GUIDED = ("collocated cokriging", "cokriging", "external drift")
METHODS = (*BASIC, *GUIDED, "indicator")
FORMS = ("covariance", "variogram")
CLICKS = {"moves the target": "target", "adds a well": "add", "removes a well": "remove"}


class Preset(NamedTuple):
    samples: Samples
    model: Model
    lesson: str

    def settings(self) -> dict[str, Any]:
        return {
            "samples": self.samples,
            "column": "porosity",
            "model": self.model,
            "target": (0.0, 0.0),
            "method": "ordinary",
            "mean": None,
            "block": 0.0,
            "directional": False,
            "picked": None,
            "secondary": IMPEDANCE,
            "threshold": None,
        }


PRESETS = {
    "table 6.1": Preset(
        kriging_table("6.1"), SPHERICAL, "Four wells at equal distances share the weight equally."
    ),
    "table 6.2": Preset(
        kriging_table("6.2"),
        Nugget(0.25) + Spherical(0.75, 200),
        "A nugget leaves these weights as they were, and raises the variance.",
    ),
    "table 6.3": Preset(
        kriging_table("6.3"),
        Spherical(1, 200, minor_range=200 / 1.5, azimuth=90),
        "The range is longer east to west, so the wells on that line count for more.",
    ),
    "table 6.4": Preset(
        kriging_table("6.4"),
        SPHERICAL,
        "Raise the nugget and the weights even out. The layout is reconstructed from the book.",
    ),
    "table 6.5": Preset(
        kriging_table("6.5"),
        SPHERICAL,
        "D lies behind A, and its weight is negative. The layout is reconstructed from the book.",
    ),
    "screening": Preset(
        lettered_wells([(30, 0), (60, 0), (-60, 0)]),
        SPHERICAL,
        "B and C are equally far from the target, but A stands in front of B.",
    ),
    "clustering": Preset(
        lettered_wells([(-60, 0), (58.8, 12), (60, 0), (58.8, -12)]),
        SPHERICAL,
        "All four are 60 m away, yet the three in a cluster count for little more than A alone.",
    ),
    "negative weights": Preset(
        lettered_wells([(-70, 10), (-35, 5), (75, -5), (35, -10), (0, 70)]),
        Gaussian(1, 160),
        "A smooth model carries slopes onward, so the estimate can leave the range of the data.",
    ),
}


def opening_on(samples: Samples, column: str) -> dict[str, Any]:
    """A model and a target to begin with on the user's own wells."""
    values, size = samples._measured(column)[1], diagonal(samples.coords) or 100.0
    places = 2 - int(np.floor(np.log10(size)))
    return {
        "samples": samples,
        "column": column,
        "model": Spherical(rounded(values.var()) or 1.0, rounded(size / 2, 2)),
        "target": tuple(samples.coords.mean(axis=0).round(places).tolist()),
        "mean": None,
        "block": 0.0,
        "picked": None,
        "secondary": None,
        "threshold": None,
    }


def correlation_with(grid: FrozenGrid, samples: Samples, column: str) -> float:
    """At the wells, or zero if they cannot tell."""
    with keeping_doubts():
        r = correlation_of(sample_grid(grid.array, samples).to_numpy(), samples._values(column)).r
    return round(float(np.clip(np.nan_to_num(r), -0.99, 0.99)), 2)


class ExplorerState(VariogramState, OwnWells):
    """Each preset is a further kind of subject, under its own name."""

    samples: Setting[Samples] = Setting(mappable)
    column: Setting[str] = Setting(unchecked)
    target: Setting[tuple[float, float]] = Setting(point, (0.0, 0.0))
    method: Setting[str] = Setting(partial(one_of, options=METHODS), "ordinary")
    mean: Setting[float | None] = Setting(number, optional=True)
    power: Setting[float] = Setting(partial(number, above=0), 2.0)
    block: Setting[float] = Setting(partial(number, at_least=0), 0.0)
    secondary: Setting[FrozenGrid | None] = Setting(frozen_map, optional=True)
    correlation: Setting[float] = Setting(partial(number, at_least=-1, at_most=1), -0.6)
    threshold: Setting[float | None] = Setting(number, optional=True)
    form: Setting[str] = Setting(partial(one_of, options=FORMS), "covariance")
    background: Setting[str | None] = Setting(
        partial(one_of, options=("estimate", "variance", "secondary")), optional=True
    )
    picked: Setting[Cell | None] = Setting(as_cell, optional=True)
    preset: Setting[str | None] = Setting(partial(one_of, options=PRESETS), optional=True)
    system: Any = traitlets.Instance(KrigingSystem, allow_none=True, read_only=True)
    _well: Setting[int] = Setting(partial(whole, at_least=0), 0)  # the row that the boxes edit
    _click: Setting[str] = Setting(partial(one_of, options=CLICKS.values()), "target")

    _particular = (
        *("samples", "column", "target", "picked", "model", "structure", "directional"),
        *("method", "mean", "block", "threshold", "secondary", "correlation"),
    )
    _by_row = ("samples", "picked")

    def __init__(self) -> None:
        super().__init__("gw-explorer")
        self._edited: Samples | None = None
        self._corners = np.zeros((2, 2))

    @property
    def estimator(self) -> Method:
        """The method on screen as an object, such as ``OrdinaryKriging(model)``."""
        search = search_for(self.samples)
        if self.method == "inverse distance":
            return InverseDistance(self.power, search=search)
        if self.method == "indicator":
            return IndicatorKriging(self.model, thresholds=self._threshold, search=search)
        if self.method in GUIDED:
            return self._guided(search)
        options: dict[str, Any] = {
            "search": search,
            "block": (self.block,) * 2 if self.block else None,
        }
        if self.method == "simple":
            return SimpleKriging(self.model, self._mean, **options)
        kind = UniversalKriging if self.method == "universal" else OrdinaryKriging
        return kind(self.model, **options)

    def move_well(self, row: int, x: float, y: float) -> None:
        """Move the well at this position in `samples`."""
        x, y = point("The well's place", (x, y))
        self._edit_well(row, dict(zip(self.samples._axes, (x, y), strict=True)))

    def add_well(self, x: float, y: float, value: float | None = None) -> None:
        """Add a well. Without a value, it takes the estimate of the variable at its place."""
        samples, place = self.samples, point("The well's place", (x, y))
        if value is None:
            value = rounded(self._estimate_at(place), 4)
        row: dict[str, Any] = dict(zip(samples._axes, place, strict=True))
        row[self.column] = number("value", value)
        if samples.well is not None:
            row[samples.well] = self._unused_name()
        with self._one_drawing():
            self._set_frame(pd.concat([samples.frame, pd.DataFrame([row])], ignore_index=True))
            self._well = len(samples)

    def remove_well(self, row: int) -> None:
        """Remove the well at this position in `samples`."""
        keep = np.arange(len(self.samples)) != self._checked_row(row)
        if np.isnan(self.samples._values(self.column)[keep]).all():
            raise InputError("The last well cannot be removed. Add another first.")
        with self._one_drawing():
            self.picked = None
            self._set_frame(self.samples.frame[keep])

    def _estimate_at(self, place: tuple[float, float]) -> float:
        """By the method on screen, or else by a plainer one.

        An indicator gives a probability, a block gives an average, and a method may be refusing
        the wells for want of the very one that is being added.
        """
        search = search_for(self.samples)
        methods: list[Method] = [OrdinaryKriging(self.model, search=search)]
        with keeping_doubts():
            if self.method != "indicator":
                with suppress(InputError):
                    shown = self.estimator
                    methods.insert(0, shown.replace(block=None) if self._has_blocks else shown)
            for method in methods:
                with suppress(InputError):
                    estimate = method.explain(self.samples, self.column, place).estimate
                    if np.isfinite(estimate):
                        return estimate
        return InverseDistance(search=search).explain(self.samples, self.column, place).estimate

    @property
    def _is_edited(self) -> bool:
        """Whether the problem in view began as a preset, and is no longer that preset's."""
        preset, names = PRESETS.get(self._subject), ("samples", "column", "model", "target")
        return preset is not None and not all(
            is_alike(getattr(self, name), preset.settings()[name]) for name in names
        )

    def _setting_changed(self, change: Any) -> None:
        """A preset that comes back along with its subject, as after a reload, brings nothing."""
        in_view = self._subject if self._subject in PRESETS else None
        if change.name == "preset" and self.preset != in_view:
            own = UPLOADED if self._uploaded else GIVEN
            self._return_to(self.preset or own, afresh=self.preset is not None)
        super()._setting_changed(change)

    def _shelved(self) -> tuple[Shelved, ...]:
        is_plain_preset = self._subject in PRESETS and not self._is_edited
        return self._shelf if is_plain_preset else super()._shelved()

    def _start(self, subject: str, upload: WellTable | None) -> dict[str, Any]:
        if subject in PRESETS:
            return PRESETS[subject].settings() | {"preset": subject}
        if subject == GIVEN and self._opening_state["preset"]:  # then any wells in view are own
            return {"preset": None}
        return super()._start(subject, upload) | {"preset": None}

    def _start_on(self, upload: WellTable) -> dict[str, Any]:
        samples, column = upload.samples, str(upload.column)
        start = self._defaults() | {"preset": None} | opening_on(samples, column)
        for grid in list(upload.maps.values())[:1]:
            start |= {"secondary": grid, "correlation": correlation_with(grid, samples, column)}
        return start

    def _suited(self, edits: dict[str, Any], upload: WellTable) -> dict[str, Any]:
        is_lost = "secondary" in edits and edits["secondary"] not in upload.maps.values()
        lost = ("secondary", "correlation") if is_lost else ()
        return {name: value for name, value in edits.items() if name not in lost}

    def _use_map(self, grid: FrozenGrid) -> None:
        self._set_secondary(grid)
        self.background = self.background or "secondary"

    def _set_secondary(self, grid: FrozenGrid) -> None:
        """Each map has its own correlation."""
        if self.secondary is not None and grid != self.secondary:
            r = correlation_with(grid, self.samples, self.column)
            self._switch("secondary", self.secondary.name, grid.name, correlation=r)
        self.secondary = grid

    def _guided(self, search: Search | None) -> Method:
        if self.secondary is None:
            raise InputError(NO_SECONDARY(method=self.method.capitalize()))
        grid, model = for_method(self.secondary), self.model
        if self.method == "external drift":
            return ExternalDriftKriging(model, grid, search=search)
        if self.method == "collocated cokriging":
            return CollocatedCokriging(model, grid, self.correlation, search=search)
        sills = in_proportion(model, rounded(variance_of(self.secondary)), self.correlation)
        return Cokriging(
            coregionalised(model, sills), grid, search=search, secondary_search=Search(1)
        )

    @property
    def _threshold(self) -> float:
        values = self._measured()[1]
        return rounded(float(np.median(values)), 4) if self.threshold is None else self.threshold

    @property
    def _has_blocks(self) -> bool:
        return self.method in BASIC[:3]

    @property
    def _mean(self) -> float:
        return rounded(self._measured()[1].mean(), 4) if self.mean is None else self.mean

    @property
    def _reach(self) -> float:
        return float(np.ptp(self._corners, axis=0).max())

    @property
    def _has_both_forms(self) -> bool:
        constrained = ("ordinary", "universal", "external drift", "indicator")
        return self.method in constrained and np.isfinite(self.model.sill)

    def _measured(self) -> tuple[np.ndarray, Floats]:
        """The rows that have a value, and the values. None do if the column is missing."""
        measured = self._results.get(
            "values", (self.samples, self.column), lambda: self.samples._measured(self.column)
        )
        return measured or (np.zeros(0, dtype=int), np.zeros(0))

    def _inputs(self) -> tuple:
        options = (
            self.mean,
            self.power,
            self.block,
            self.secondary,
            self.correlation,
            self.threshold,
        )
        return self.samples, self.column, self.method, self.model, *options

    def _publish(self) -> None:
        def explain() -> KrigingSystem:
            system = self.estimator.explain(self.samples, self.column, self.target)
            return system.in_form(self.form) if self._has_both_forms else system

        self._frame_wells()
        self.set_trait(
            "system",
            self._results.get("system", (*self._inputs(), self.target, self.form), explain),
        )

    def _frame_wells(self) -> None:
        """The map holds still while its wells are edited, unless something has left it."""
        points = np.vstack([self.samples.coords, self.target])
        slack = self._reach / 100  # a dragged point is rounded
        inside = ((self._corners[0] - slack <= points) & (points <= self._corners[1] + slack)).all()
        if self.samples is not self._edited or not inside:
            low, high = points.min(axis=0), points.max(axis=0)
            margin = ((high - low).max() or 100.0) * (0.4 if len(points) < 10 else 0.1)
            self._corners, self._edited = framed(low - margin, high + margin), self.samples

    def _standing_notices(self) -> list[Notice]:
        return notices_on(self.samples, self.column)

    def _checked_row(self, row: int) -> int:
        return whole("row", row, at_least=0, at_most=len(self.samples) - 1)

    def _edit_well(self, row: int, cells: dict[str, float]) -> None:
        frame = self.samples.frame.copy()
        for name, value in cells.items():
            column = self.samples._values(name)
            column[self._checked_row(row)] = number(str(name), value)
            frame[name] = column
        self._set_frame(frame)

    def _set_frame(self, frame: pd.DataFrame) -> None:
        edited = mappable("samples", self.samples._with_frame(frame))
        shown = notices_on(edited, self.column)  # an added well has gaps in all other columns
        edited.notes = [each for each in edited.notes if each in shown]
        self._edited = self.samples = edited

    def _unused_name(self) -> str:
        taken = set(self.samples._names())
        lettered = taken <= set(string.ascii_uppercase)
        numbers = map(str, itertools.count(len(taken) + 1))
        names = itertools.chain(string.ascii_uppercase if lettered else "", numbers)
        return next(name for name in names if name not in taken)

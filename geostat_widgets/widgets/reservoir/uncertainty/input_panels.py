"""The list of uncertain inputs, and the chosen one's distribution with its handles."""

from html import escape
from typing import Any

import numpy as np

from ....compute.arguments import number
from ....compute.arrays import Floats
from ....compute.labels import figure, in_units, span
from ....compute.notices import InputError
from ....compute.reservoir.uncertainty.distributions import Normal, Triangular, Uniform
from ....compute.reservoir.uncertainty.monte_carlo import first
from ....compute.reservoir.uncertainty.scenario import changed
from ....compute.variogram.model import nest
from ....workflows.reservoir.recipes import depth_error, longest, suggested_inputs
from ...parts.controls import Clickable
from ...parts.dragging import Handles
from ...parts.frontend import update
from ...parts.layout import Panel, row, set_shown
from ...parts.plot import Plot, path
from ...parts.theme import BLUE, HIGHLIGHT
from .state import StudyState

FIELDS: dict[type, tuple[str, ...]] = {
    Normal: ("mean", "std"),
    Triangular: ("low", "mode", "high"),
    Uniform: ("low", "high"),
}


def quantiles(distribution: Any, shares: Any) -> Floats:
    return np.array([distribution.ppf(share) for share in shares], float)


def density(distribution: Any) -> Floats:
    """Its outline, 1 high. Any distribution has quantiles, so it is drawn from those."""
    shares = np.r_[0.0005, (1 - np.cos(np.linspace(0, np.pi, 101)[2:-2])) / 2, 0.9995]
    x = quantiles(distribution, shares)
    heights = np.diff(shares) / np.maximum(np.diff(x), 1e-6 * (np.ptp(x) or 1))
    along = np.r_[x[0], x[0], (x[1:] + x[:-1]) / 2, x[-1], x[-1]]
    return np.c_[along, np.r_[0, heights[0], heights, heights[-1], 0] / heights.max()]


def described(distribution: Any) -> str:
    if isinstance(distribution, Normal):
        return f"normal, {figure(distribution.mean, 5)} ± {figure(distribution.std)}"
    if fields := FIELDS.get(type(distribution)):
        values = " / ".join(figure(getattr(distribution, name), 5) for name in fields)
        return f"{type(distribution).__name__.lower()}, {values}"
    return "80 % within {} to {}".format(*map(figure, quantiles(distribution, (0.1, 0.9))))


class InputsPanel(Panel):
    name = "inputs"

    def __init__(self, owner: StudyState) -> None:
        self._owner, make = owner, owner._controls
        self.rows = Clickable(owner._act, lambda k: setattr(owner, "input", [*owner.vary][int(k)]))
        self._spread = make.number("", self._error, self._set_error)
        reach = make.number(
            "over",
            lambda: longest(owner.structure).range,
            lambda size: setattr(owner, "structure", changed(owner.structure, ["range"], size)),
            shown=lambda: longest(owner.structure),
        )
        add = make.choice("Add", self._unused, lambda: None, self._add)
        remove = make.button("Remove", self._remove, enabled=lambda: owner.vary)
        weigh = make.tick("Bootstrap the wells", *owner._setter("bootstrap"))
        rows = row(add, remove), row(self._spread, reach, weigh)
        super().__init__(self.rows, *(each.add_class("gw-small") for each in rows))

    def draw(self) -> None:
        owner = self._owner
        lines = "".join(
            f'<tr><td><button data-key="{k}">{escape(name)}</button></td>'
            f"<td>{escape(described(distribution))}</td></tr>"
            for k, (name, distribution) in enumerate(owner.vary.items())
        )
        self.rows.value = f'<div class="gw-table"><table>{lines}</table></div>'
        self.rows.picked = str(list(owner.vary).index(owner._input)) if owner._input else ""
        unit = first(owner._study).framework._units().get("depth")
        self._spread.description = in_units("Depth error σ", unit)
        self.entitle("Uncertain inputs", "click one to edit it")
        self.caption(span("The depth error is 0 at the wells. Each run is a new realisation."))

    def _suggested(self) -> dict[str, Any]:
        lead, bo = first(self._owner._study), first(self._owner._study).options.get("bo")
        own = suggested_inputs(lead.recipe, lead.framework, bo)
        return own | lead.vary

    def _unused(self) -> dict[str, str | None]:
        return {"an input…": None} | {n: n for n in self._suggested() if n not in self._owner.vary}

    def _add(self, name: str | None) -> None:
        if name is not None:
            self._owner.vary = self._owner.vary | {name: self._suggested()[name]}
            self._owner.input = name

    def _remove(self) -> None:
        owner = self._owner
        owner._change(vary={n: d for n, d in owner.vary.items() if n != owner._input}, input=None)

    def _error(self) -> float:
        return 0 if self._owner.structure is None else self._owner.structure.sill**0.5

    def _set_error(self, spread: float) -> None:
        owner, sill = self._owner, number("The depth error", spread, at_least=0) ** 2
        old = owner.structure or depth_error(first(owner._study).framework)
        parts = [
            part._with_amplitude(part.sill * sill / old.sill) for part in old.structures if sill
        ]
        owner.structure = nest(parts) if parts else None


class DistributionPanel(Panel):
    name = "distribution"

    def __init__(self, owner: StudyState) -> None:
        self._owner, self.plot, make = owner, Plot(), owner._controls
        self.outline = self.plot.area(BLUE, 1.5, 0.3)
        mark = self.plot.dots(HIGHLIGHT, 120, restrict_x=True, label_display_vertical_offset=3)
        self.handles = Handles(owner, self.plot, mark, self._move)
        self.plot.figure.fig_margin = {"top": 8, "right": 14, "bottom": 24, "left": 14}
        update(self.plot.axes["y"], visible=False)
        update(self.plot.scales["y"], max=1.25)
        kinds = {kind.__name__.lower(): kind for kind in FIELDS}
        kind = make.choice("Shape", kinds, lambda: type(self._chosen), self._convert)
        boxes = map(self._box, ("mean", "std", "low", "mode", "high"))
        self._fields = row(kind.add_class("gw-unlabelled"), *boxes).add_class("gw-small")
        super().__init__(self.plot.figure, self._fields)

    @property
    def _chosen(self) -> Any:
        return self._owner.vary.get(str(self._owner._input))

    @property
    def _names(self) -> tuple[str, ...]:
        return FIELDS.get(type(self._chosen), ())

    def draw(self) -> None:
        chosen = self._chosen
        set_shown(self.box, chosen is not None)
        if chosen is None:
            return
        outline = density(chosen)
        if not self._owner._dragging:
            low, high = outline[[0, -1], 0]
            margin = (0.1 if isinstance(chosen, Normal) else 0.35) * (high - low or 1)
            self.plot.set_axis("x", low - margin, high + margin, "")
        update(self.outline, **path(outline))
        places = [getattr(chosen, n) + (chosen.mean if n == "std" else 0) for n in self._names]
        points = np.c_[places, np.interp(places, *outline[1:-1].T)]
        self.handles.place(points, names=list(self._names) or None)
        self.entitle(str(self._owner._input), "drag a dot" if places else "choose a shape to edit")
        ends = map(figure, quantiles(chosen, (0.1, 0.9)))
        self.caption(span("Eight draws in ten lie from {} to {}.".format(*ends)))

    def _box(self, name: str) -> Any:
        return self._owner._controls.number(
            name,
            lambda: getattr(self._chosen, name),
            lambda value: self._use(self._chosen.replace(**{name: value})),
            shown=lambda: self._names and getattr(self._chosen, name, None) is not None,
        )

    def _use(self, distribution: Any) -> None:
        self._owner.vary = self._owner.vary | {str(self._owner._input): distribution}

    def _snapped(self, value: float) -> float:
        """To about a pixel."""
        return round(value, 2 - int(np.floor(np.log10(np.ptp(self.plot.limits("x")))))) + 0.0

    def _convert(self, kind: type) -> None:
        """With about the same middle and spread."""
        low, middle, high = quantiles(self._chosen, (0.1, 0.5, 0.9))
        half = (high - low) / 2 or 1
        values = {
            Normal: (middle, half / 1.2816),
            Triangular: (middle - half / 0.5528, middle, middle + half / 0.5528),
            Uniform: (middle - half / 0.8, middle + half / 0.8),
        }[kind]
        numbers = list(map(self._snapped, values))
        try:
            self._use(kind(*numbers))
        except InputError:
            if kind is not Normal:
                raise
            # Its tails reach what the recipe refuses, such as a negative range.
            low, high = map(self._snapped, quantiles(self._chosen, (1e-4, 1 - 1e-4)))
            self._use(Normal(numbers[0], numbers[1], low=low, high=high))

    def _move(self, index: int, x: float, y: float) -> None:
        chosen, name, least = self._chosen, self._names[index], np.ptp(self.plot.limits("x")) / 100
        if name == "std":
            x = max(x - chosen.mean, least)
        elif name == "low":
            x = min(x, getattr(chosen, "mode", np.inf), chosen.high - least)
        elif name == "high":
            x = max(x, getattr(chosen, "mode", -np.inf), chosen.low + least)
        x = self._snapped(x)
        if name in ("mean", "mode"):
            ends = (-np.inf if chosen.low is None else chosen.low, chosen.high)
            x = float(np.clip(x, *ends))
        self._use(chosen.replace(**{name: x}))

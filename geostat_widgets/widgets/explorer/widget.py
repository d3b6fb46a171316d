"""The KrigingExplorer: its state, put together with its panels and toolbar."""

from collections.abc import Sequence
from typing import Any

import ipywidgets as ipw
import numpy as np

from ...compute.arguments import one_of
from ...compute.immutable import source
from ...compute.labels import rounded
from ...compute.notices import InputError
from ...compute.spatial.geometry import diagonal
from ...compute.spatial.samples import Samples
from ...compute.variogram.model import Model
from ...compute.variogram.structures import Spherical
from ...workflows.scripts import call, grid_source, script
from ...workflows.state import noticing
from ..parts.dashboard import item
from ..parts.maps import mappable, variable_of
from ..parts.model_editor import folded_model
from .panels import PANELS
from .state import BASIC, FORMS, GUIDED, PRESETS, ExplorerState

BACKGROUNDS = {"nothing": None, "estimate": "estimate", "variance": "variance"}


class KrigingExplorer(ExplorerState):
    """Drag wells and a target, and watch the kriging equations and their solution follow.

    Parameters
    ----------
    samples, column
        2D samples and the variable to estimate. They are never altered: edits make new Samples.
        By default the wells of a `preset`.
    model
        By default the preset's, or a spherical model scaled to the samples.
    panels
        Which to show, of "map", "matrix", "curve", "estimate" and "model". By default all.
    toolbar
        False leaves Reset, Show the Python and, under More, the keyboard's way to each drag.
    **traits
        Starting values for `preset`, `target`, `method`, `mean`, `power`, `block`, `secondary`,
        `correlation`, `threshold`, `form`, `background`, `picked`, `directional` and `structure`.
        These, `samples`, `column` and `model` can be set, observed and linked at any time.
        `estimator` and `system` follow from them.
    """

    def __init__(
        self,
        samples: Samples | None = None,
        column: str | None = None,
        model: Model | None = None,
        *,
        panels: Sequence[str] | None = None,
        toolbar: bool = True,
        **traits: Any,
    ) -> None:
        super().__init__()
        if samples is None:
            name = one_of("preset", traits.setdefault("preset", "table 6.1"), PRESETS)
            defaults = PRESETS[name].settings()
        elif traits.get("preset") is not None:
            raise InputError("Give samples or a preset, and not both.")
        else:
            defaults = _around(mappable("samples", samples), variable_of(samples, column))
        self._configure(defaults | traits | ({} if model is None else {"model": model}))
        if samples is not None:
            self._own = {name: getattr(self, name) for name in defaults}
        self._assemble(PANELS, panels, make_toolbar if toolbar else keyboard_only)
        if set(self._panel_names) == {"map", "estimate"}:
            self.add_class("gw-narrow")

    def reset(self) -> None:
        with self._one_drawing():
            self.preset = self._opening_state["preset"]  # first, as it brings its own settings
            super().reset()

    def python(self) -> str:
        lines = [f"model = {source(self.model)}"] if self.method != "inverse distance" else []
        if self.method in GUIDED and self.secondary:
            lines.insert(0, grid_source("attribute", self.secondary.array))
        with noticing() as refusals:
            method = source(self.estimator).replace(f"model={source(self.model)}", "model")
            lines += [
                f"method = {method}",
                f"system = {call('method.explain', 'wells', repr(self.column), at=self.target)}",
            ]
            if self._has_both_forms and self.form == "variogram":
                lines.append("system = system.in_form('variogram')")
            lines.append("print(system.matrix, system.rhs, system.weights, system.multipliers)")
            lines.append("print(system.estimate, system.variance)")
        return script(self.samples, [self.column], *lines, *(f"# {text}" for text in refusals))

    def _setting_changed(self, change: Any) -> None:
        if change.name == "preset" and (settings := self._settings_of(change.new)):
            self._change(**settings)
        super()._setting_changed(change)

    def _settings_of(self, preset: str | None) -> dict[str, Any] | None:
        return self._own if preset is None else PRESETS[preset].settings()


def _around(samples: Samples, column: str) -> dict[str, Any]:
    """A model and a target to begin with on the user's own wells."""
    values, size = samples._measured(column)[1], diagonal(samples.coords) or 100.0
    places = 2 - int(np.floor(np.log10(size)))
    return {
        "samples": samples,
        "column": column,
        "model": Spherical(rounded(values.var()) or 1.0, rounded(size / 2, 2)),
        "target": tuple(samples.coords.mean(axis=0).round(places)),
        "mean": None,
        "block": 0.0,
        "picked": None,
        "secondary": None,
        "threshold": None,
    }


def make_toolbar(explorer: ExplorerState) -> tuple[list[ipw.Widget], list[ipw.Widget]]:
    make, trait = explorer._controls, explorer._setter

    def presets() -> dict[str, str | None]:
        own: dict[str, str | None] = {"your wells": None}
        listed = explorer._own is not None or explorer.preset is None
        return (own if listed else {}) | {name: name for name in PRESETS}

    def further_methods() -> dict[str, str | None]:
        names = (*(GUIDED if explorer.secondary else ()), "indicator")
        return {"Other…": None} | {name.capitalize(): name for name in names}

    def backgrounds() -> dict[str, str | None]:
        return BACKGROUNDS | ({explorer.secondary.name: "secondary"} if explorer.secondary else {})

    def using(*methods: str) -> dict[str, Any]:
        return {"shown": lambda: explorer.method in methods}

    main = [
        make.choice("Preset", presets, *trait("preset")),
        make.choice(
            "", {name.capitalize(): name for name in BASIC}, *trait("method"), buttons=True
        ),
        make.choice(
            "",
            further_methods,
            lambda: None if explorer.method in BASIC else explorer.method,
            lambda name: setattr(explorer, "method", name or "ordinary"),
        ).add_class("gw-further"),
        make.number("Correlation", *trait("correlation"), step=0.1, **using(*GUIDED[:2])),
        make.number(
            "Threshold", lambda: explorer._threshold, trait("threshold")[1], **using("indicator")
        ),
        make.number("Mean", lambda: explorer._mean, trait("mean")[1], **using("simple")),
        make.number("Power", *trait("power"), step=0.5, **using("inverse distance")),
        make.choice(
            "Form",
            {name: name for name in FORMS},
            *trait("form"),
            shown=lambda: explorer._has_both_forms,
        ),
        make.choice("Behind the wells", backgrounds, *trait("background")),
    ]
    return main, keyboard_only(explorer)[1]


def keyboard_only(explorer: ExplorerState) -> tuple[list[ipw.Widget], list[ipw.Widget]]:
    return [], [*_place_controls(explorer), *folded_model(explorer)]


def _place_controls(explorer: ExplorerState) -> list[ipw.Widget]:
    """The target and the wells by number."""
    make = explorer._controls

    def row() -> int:
        return min(explorer._well, len(explorer.samples) - 1)

    def cell(label: str, axis: int) -> ipw.Widget:
        def name() -> str:
            return (*explorer.samples._axes, explorer.column)[axis]

        return make.number(
            label,
            lambda: explorer.samples._values(name())[row()],
            lambda value: explorer._edit_well(row(), {name(): value}),
            step=1 if axis < 2 else None,
            shown=lambda: name() in explorer.samples.frame,
        ).add_class("gw-wide")

    def wells() -> dict[str, int]:
        names = list(explorer.samples._names())
        unique = len(set(names)) == len(names)
        return {name if unique else f"{name} (row {k + 1})": k for k, name in enumerate(names)}

    return [
        make.number("Target x", *item(explorer, "target", 0), step=1).add_class("gw-wide"),
        make.number("y", *item(explorer, "target", 1), step=1).add_class("gw-wide"),
        make.number("Block side", *explorer._setter("block"), shown=lambda: explorer._has_blocks),
        make.choice("Well", wells, row, explorer._setter("_well")[1]),
        cell("x", 0),
        cell("y", 1),
        cell("Value", 2),
        make.button("Remove well", lambda: explorer.remove_well(row())),
        make.button("Add at target", lambda: explorer.add_well(*explorer.target)),
    ]

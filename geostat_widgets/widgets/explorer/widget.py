"""The KrigingExplorer: its state, put together with its panels and toolbar."""

from collections.abc import Sequence
from typing import Any

import ipywidgets as ipw

from ...compute.arguments import one_of
from ...compute.immutable import source
from ...compute.notices import InputError
from ...compute.spatial.samples import Samples
from ...compute.variogram.model import Model
from ...workflows.scripts import call, grid_source, script
from ...workflows.state import noticing
from ..parts.dashboard import item
from ..parts.maps import mappable, variable_of
from ..parts.model_editor import folded_model
from ..parts.own_wells import GIVEN, UPLOADED
from ..parts.wording import called
from .panels import PANELS, add_estimated
from .state import BASIC, FORMS, GUIDED, PRESETS, ExplorerState, opening_on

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
    upload
        True adds a row in which the reader can upload their own wells and maps.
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
        upload: bool = False,
        **traits: Any,
    ) -> None:
        super().__init__()
        if samples is None:
            name = one_of("preset", traits.setdefault("preset", "table 6.1"), PRESETS)
            self._subject, defaults = name, PRESETS[name].settings()
        elif traits.get("preset") is not None:
            raise InputError("Give samples or a preset, and not both.")
        else:
            defaults = opening_on(mappable("samples", samples), variable_of(samples, column))
        self._configure(defaults | traits | ({} if model is None else {"model": model}))
        self._assemble(PANELS, panels, make_toolbar if toolbar else keyboard_only)
        if set(self._panel_names) == {"map", "estimate"}:
            self.add_class("gw-narrow")
        if upload:
            from ..parts.upload_bar import offer_upload

            offer_upload(self)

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


def make_toolbar(explorer: ExplorerState) -> tuple[list[ipw.Widget], list[ipw.Widget]]:
    make, trait = explorer._controls, explorer._setter

    def presets() -> dict[str, tuple[str, bool]]:
        """Each is a subject, and whether to begin it afresh. Edits to any can be gone back to."""
        visited = {each.subject for each in explorer._shelf}
        if explorer._subject not in PRESETS or explorer._is_edited:
            visited.add(explorer._subject)
        if explorer._opening_state["_subject"] == GIVEN:
            visited.add(GIVEN)
        options = {"your wells": (GIVEN, False)} if GIVEN in visited else {}
        if explorer._uploaded:
            options["your upload" if options else "your wells"] = UPLOADED, False
        for name in PRESETS:
            options[name] = name, True
            if name in visited:
                options[f"{name}, edited"] = name, False
        return options

    def preset() -> tuple[str, bool]:
        return explorer._subject, explorer._subject in PRESETS and not explorer._is_edited

    def maps() -> dict[str, Any]:
        return explorer._own.maps if explorer._own else {}

    def further_methods() -> dict[str, str | None]:
        guided = (name for name in GUIDED if explorer.secondary or name == explorer.method)
        names = (*guided, "indicator")
        return {"Other…": None} | {name.capitalize(): name for name in names}

    def backgrounds() -> dict[str, str | None]:
        return BACKGROUNDS | ({explorer.secondary.name: "secondary"} if explorer.secondary else {})

    def using(*methods: str) -> dict[str, Any]:
        return {"shown": lambda: explorer.method in methods}

    main = [
        make.choice("Preset", presets, preset, lambda chosen: explorer._return_to(*chosen)),
        make.choice(
            "", {name.capitalize(): name for name in BASIC}, *trait("method"), buttons=True
        ),
        make.choice(
            "",
            further_methods,
            lambda: None if explorer.method in BASIC else explorer.method,
            lambda name: setattr(explorer, "method", name or "ordinary"),
        ).add_class("gw-further"),
        make.choice(
            "Attribute",
            maps,
            lambda: explorer.secondary,
            explorer._set_secondary,
            shown=lambda: len(maps()) > 1,
        ),
        make.number(
            "Correlation",
            *called("The correlation", explorer, "correlation"),
            step=0.1,
            **using(*GUIDED[:2]),
        ),
        make.number(
            "Threshold", lambda: explorer._threshold, trait("threshold")[1], **using("indicator")
        ),
        make.number("Mean", lambda: explorer._mean, trait("mean")[1], **using("simple")),
        make.number(
            "Power", *called("The power", explorer, "power"), step=0.5, **using("inverse distance")
        ),
        make.choice(
            "Form",
            {name: name for name in FORMS},
            *trait("form"),
            shown=lambda: explorer._has_both_forms,
        ),
        make.choice(
            "Behind the wells",
            backgrounds,
            lambda: explorer.background if explorer.background in backgrounds().values() else None,
            trait("background")[1],
        ),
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
        make.number(
            "Block side",
            *called("The side of a block", explorer, "block"),
            shown=lambda: explorer._has_blocks,
        ),
        make.choice("Well", wells, row, explorer._setter("_well")[1]),
        cell("x", 0),
        cell("y", 1),
        cell("Value", 2),
        make.button("Remove well", lambda: explorer.remove_well(row())),
        make.button("Add at target", lambda: add_estimated(explorer, *explorer.target)),
    ]

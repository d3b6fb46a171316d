"""The step in which realisations become a low, a middle and a high volume."""

from functools import partial
from typing import Any, cast

import ipywidgets as ipw
import numpy as np
from contourpy import contour_generator

from ...compute.labels import scale_of, span
from ...compute.realisations.ranking import PERCENTILES
from ...compute.spatial.samples import column_label
from ...workflows.mapping import loading
from ...workflows.mapping.reservoir import NUMBERS, PLACEHOLDERS, ROLES, in_use, labels, reading
from ...workflows.mapping.study import MappingStudy
from ...workflows.mapping.volumes import Volumetrics, alike, scope, totals_as_html
from ..parts.controls import Upload
from ..parts.frontend import update
from ..parts.layout import HIGHLIGHT, Panel, html, key, row, set_shown
from ..parts.maps import FieldMap
from ..parts.plot import RankedCurve, path
from ..parts.shell import App, Step
from .simulate_step import Runner


class VolumesStep(Step[MappingStudy]):
    def __init__(self, app: App[MappingStudy]) -> None:
        super().__init__(app)
        study = self.study
        self.volumetrics = Volumetrics(study)
        self._runner, self._advice = Runner(self), html()
        self._start = row(*self._runner.controls)
        self._factor = self._number("Bo", "factor")
        numbers = [self._number(label, name) for name, label in NUMBERS.items()]
        fluid = self._choice("", "fluid", {"Oil": "oil", "Gas": "gas"}, buttons=True)
        keep = self.make.button(
            "Keep these", self._keep, "These numbers are right as they are", shown=self._unstated
        )
        self._top = Upload(
            self.act, "Upload a top", partial(loading.upload_attribute, study, is_top=True)
        )
        rows = row(*self._meanings()), row(*numbers, fluid, self._factor, keep)
        panels = [kind(self) for kind in (TotalsPanel, CurvePanel, CasePanel)]
        self.arrange(*rows, self._runner.words, self._start, self._advice, panels=panels)

    def draw(self) -> None:
        study, stated = self.study, self.volumetrics.assumptions
        self._runner.draw()
        set_shown(self._start, study.realisations is None)
        set_shown(self.box.children[-1], self.volumetrics.volumes is not None)
        set_shown(self._top, "top" in in_use(stated))
        self._factor.description = labels(stated)["factor"]
        advice = []
        if stated["role"] is None:
            advice.append(f"Say what {study.column} is. Volumes need a porosity, top or thickness.")
        elif unstated := self._unstated():
            names = ", ".join(labels(stated)[name].rstrip(" %") for name in unstated)
            advice.append(f"These are only placeholders, so type your own: {names}.")
        self._advice.value = "".join(span(text, "gw-notice gw-warning") for text in advice)
        if stated["role"] and stated["map_unit"]:
            self._advice.value += span(reading(stated), "gw-notice")
        if self.volumetrics.volumes is not None:
            super().draw()

    def _unstated(self) -> list[str]:
        stated = self.volumetrics.assumptions
        unstated = set(in_use(stated)) - set(self.study.reservoir)
        names = ("contact", *PLACEHOLDERS, "factor")
        return [name for name in names if name in unstated and stated["role"]]

    def _keep(self) -> None:
        study = self.study
        stated = self.volumetrics.assumptions
        study.reservoir = study.reservoir | {name: stated[name] for name in self._unstated()}

    def _meanings(self) -> list[ipw.Widget]:
        study = self.study

        def tops() -> dict[str, str | None]:
            columns = study.table.variables(study.x, study.y, study.well, study.column)
            return {"none: a flat slab": None} | {
                name: name for name in (*columns, *study.attributes)
            }

        def roles() -> dict[str, str | None]:
            unknown: dict[str, str | None] = (
                {} if self.volumetrics.assumptions["role"] else {"choose…": None}
            )
            return unknown | {role: role for role in ROLES}

        def map_units() -> dict[str, str | None]:
            unknown: dict[str, None] = (
                {} if self.volumetrics.assumptions["map_unit"] else {"degrees": None}
            )
            return unknown | {unit: unit for unit in ("m", "ft", "km")}

        conventions = {"the low case": "statistical", "the high case (reserves)": "reserves"}
        return [
            self._choice("The realisations are", "role", roles),
            self._choice("in", "percent", {"%": True, "fractions": False}),
            self._choice("Top", "top", tops),
            self._choice("as", "elevation", {"depth": False, "elevation": True}),
            self._top,
            self._choice("Map in", "map_unit", map_units),
            self._choice("Depth in", "depth_unit", {unit: unit for unit in ("m", "ft")}),
            self._choice("Volumes in", "unit_system", {"Sm³": "metric", "stb or scf": "field"}),
            self.make.choice("P10 is", conventions, *self.setter("convention")),
        ]

    def _number(self, label: str, name: str) -> ipw.FloatText:
        read, write, shown = self._tied(name)
        return self.make.number(
            label, read, write, step=None if name == "factor" else 1, shown=shown
        )

    def _choice(self, label: str, name: str, options: Any, buttons: bool = False) -> ipw.Widget:
        read, write, shown = self._tied(name)
        return self.make.choice(label, options, read, write, buttons=buttons, shown=shown)

    def _tied(self, name: str) -> tuple[Any, Any, Any]:
        def is_used() -> bool:
            stated = self.volumetrics.assumptions
            return name in in_use(stated) and (name != "contact" or stated[name] is not None)

        return lambda: self.volumetrics.assumptions[name], partial(self._state, name), is_used

    def _state(self, name: str, value: Any) -> None:
        stated = self.study.reservoir | {name: value}
        if name == "fluid":
            stated.pop("factor", None)
        self.volumetrics.restate(reservoir=stated)


def _contour(surface: Any, level: float | None) -> np.ndarray | None:
    if level is None or min(surface.shape) < 2:
        return None
    values = surface.transpose("y", "x")
    contours = contour_generator(values["x"], values["y"], values, line_type="ChunkCombinedNan")
    return cast(Any, contours.lines(level))[0][0]


class TotalsPanel(Panel):
    name = "totals"

    def __init__(self, step: VolumesStep) -> None:
        self._study, self._volumetrics = step.study, step.volumetrics
        self._score, self._table = html(css_class="gw-working"), html(css_class="gw-table")
        super().__init__(self._score, self._table)

    def draw(self) -> None:
        study = self._study
        ranking = study.required(self._volumetrics.in_place)
        array = self._volumetrics.fluid
        scale, prefix = scale_of(array.values)
        self.entitle(array.attrs["long_name"], f"{prefix}{array.attrs['units']}")
        values = alike(np.array([ranking.value(p) for p in PERCENTILES]) / scale)
        cases = (
            span(f"P{p} ", "gw-aside") + span(value, f"gw-result gw-p{p}")
            for p, value in zip(PERCENTILES, values, strict=True)
        )
        self._score.value = f"<p>{' &emsp; '.join(cases)}</p>"
        self._table.value = totals_as_html(study)
        self.caption(span(scope(study)))


class CurvePanel(Panel):
    name = "ranked"

    def __init__(self, step: VolumesStep) -> None:
        self._study, self._volumetrics = step.study, step.volumetrics
        self.plot = RankedCurve(partial(step.act, setattr, step.study, "realisation"))
        super().__init__(self.plot.figure)
        self.entitle("Ranked volumes", "click one to see its map")

    def draw(self) -> None:
        about, ranking = self._volumetrics.fluid.attrs, self._volumetrics.in_place
        self.plot.show(ranking, about["long_name"].lower(), about["units"], self._study.realisation)


class CasePanel(Panel):
    name = "case"

    def __init__(self, step: VolumesStep) -> None:
        self._study, self._volumetrics = step.study, step.volumetrics
        self.view = FieldMap()
        self.contact = self.view.lines(HIGHLIGHT, 2)
        cases = (step.make.button(f"Show P{p}", partial(self._show, p)) for p in PERCENTILES)
        super().__init__(self.view.box, row(*cases).add_class("gw-small"))

    def draw(self) -> None:
        study, view = self._study, self.view
        fields, samples = study.required(study.realisations), study.required(study.samples)
        number = min(study.realisation, len(fields) - 1)
        view.frame_grid(study.required(study.grid), samples)
        view.show_wells(samples)
        view.show_lines(study.outline, ())
        limits = float(np.nanmin(fields.values)), float(np.nanmax(fields.values))
        view.show(fields[number], limits, column_label(samples, study.variable), smooth=False)
        percentile = study.required(self._volumetrics.in_place).table.loc[number, "percentile"]
        self.entitle(f"Realisation {number}", f"at P{percentile:.0f}")
        stated = self._volumetrics.assumptions
        top = fields[number] if stated["role"] == "top depth" else self._volumetrics.top
        line = None if top is None else _contour(top, stated["contact"])
        update(self.contact, **path([] if line is None else line))
        self.caption("" if line is None else key("where the top meets the contact", HIGHLIGHT))

    def _show(self, percentile: float) -> None:
        ranking = self._study.required(self._volumetrics.in_place)
        self._study.realisation = ranking.realisation(percentile)

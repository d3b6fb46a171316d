"""The step in which realisations become a low, a middle and a high volume."""

from functools import partial
from typing import Any

import ipywidgets as ipw

from ...compute.labels import span
from ..parts.layout import html, row, set_shown
from ..parts.transfer import Upload
from .loading import Loading
from .reservoir import NUMBERS, PLACEHOLDERS, ROLES, in_use, labels, reading
from .simulate_step import Runner
from .step import Step
from .volume_panels import CasePanel, CurvePanel, TotalsPanel


class VolumesStep(Step):
    def __init__(self, bench: Loading) -> None:
        super().__init__(bench)
        self._runner, self._advice = Runner(self), html()
        self._start = row(*self._runner.controls)
        self._factor = self._number("Bo", "factor")
        numbers = [self._number(label, name) for name, label in NUMBERS.items()]
        fluid = self._choice("", "fluid", {"Oil": "oil", "Gas": "gas"}, buttons=True)
        keep = self.make.button(
            "Keep these", self._keep, "These numbers are right as they are", shown=self._unstated
        )
        self._top = Upload(
            bench._act, "Upload a top", partial(bench._upload_attribute, is_top=True)
        )
        rows = row(*self._meanings()), row(*numbers, fluid, self._factor, keep)
        panels = [kind(self) for kind in (TotalsPanel, CurvePanel, CasePanel)]
        self.arrange(*rows, self._runner.words, self._start, self._advice, panels=panels)

    def draw(self) -> None:
        bench, stated = self.bench, self.bench._reservoir
        self._runner.draw()
        set_shown(self._start, bench.realisations is None)
        set_shown(self.box.children[-1], bench.volumes is not None)
        set_shown(self._top, "top" in in_use(stated))
        self._factor.description = labels(stated)["factor"]
        advice = []
        if stated["role"] is None:
            advice.append(f"Say what {bench.column} is. Volumes need a porosity, top or thickness.")
        elif unstated := self._unstated():
            names = ", ".join(labels(stated)[name].rstrip(" %") for name in unstated)
            advice.append(f"These are only placeholders, so type your own: {names}.")
        self._advice.value = "".join(span(text, "gw-notice gw-warning") for text in advice)
        if stated["role"] and stated["map_unit"]:
            self._advice.value += span(reading(stated), "gw-notice")
        if bench.volumes is not None:
            super().draw()

    def _unstated(self) -> list[str]:
        stated = self.bench._reservoir
        unstated = set(in_use(stated)) - set(self.bench.reservoir)
        names = ("contact", *PLACEHOLDERS, "factor")
        return [name for name in names if name in unstated and stated["role"]]

    def _keep(self) -> None:
        bench = self.bench
        bench.reservoir = bench.reservoir | {n: bench._reservoir[n] for n in self._unstated()}

    def _meanings(self) -> list[ipw.Widget]:
        bench = self.bench

        def tops() -> dict[str, str | None]:
            columns = bench._table.variables(bench.x, bench.y, bench.well, bench.column)
            return {"none: a flat slab": None} | {
                name: name for name in (*columns, *bench.attributes)
            }

        def roles() -> dict[str, str | None]:
            unknown: dict[str, str | None] = {} if bench._reservoir["role"] else {"choose…": None}
            return unknown | {role: role for role in ROLES}

        def map_units() -> dict[str, str | None]:
            unknown: dict[str, None] = {} if bench._reservoir["map_unit"] else {"degrees": None}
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
            self.make.choice("P10 is", conventions, *bench._setter("convention")),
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
            stated = self.bench._reservoir
            return name in in_use(stated) and (name != "contact" or stated[name] is not None)

        return lambda: self.bench._reservoir[name], partial(self._state, name), is_used

    def _state(self, name: str, value: Any) -> None:
        stated = self.bench.reservoir | {name: value}
        if name == "fluid":
            stated.pop("factor", None)
        self.bench._restate(reservoir=stated)

"""The last step: a download for each thing that can be taken away."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as ipw

from ....compute.labels import span
from ....io.files import File
from ....io.reservoir import reservoir_bytes
from ....io.tables.writing import table_bytes
from ...parts.layout import box, html, row, set_shown
from ...parts.transfer import Download
from .step import Step

MODELS = {"GRDECL": ".grdecl", "VTK": ".vtu"}
TABLES = {"CSV": ".csv", "Excel": ".xlsx"}


class ExportStep(Step):
    def controls(self) -> list[ipw.Widget]:
        app = self.app
        self._lines: list[tuple[Callable[[], Any], ipw.HTML, ipw.Widget, Callable[[], str]]] = []
        cells: list[ipw.Widget] = []

        def line(title: str, get: Any, about: Any, formats: dict[str, str], write: Any) -> None:
            def file(suffix: str) -> File:
                return File(write(get(), suffix), title.lower().replace(" ", "-") + suffix)

            words = html(css_class="gw-aside")
            buttons = row(
                *(
                    Download(app._act, f"{title} as {n}", partial(file, s))
                    for n, s in formats.items()
                )
            )
            self._lines.append((get, words, buttons, about))
            cells.append(box("gw-export", html(span(title, "gw-title")), words, buttons))

        def model_bytes(model: Any, suffix: str) -> bytes:
            return reservoir_bytes(model, suffix, kv_kh=app.kv_kh)

        def rows(table: Any, suffix: str) -> bytes:
            return table_bytes(table.reset_index(), suffix)

        line("Model", lambda: app.model, self._about_model, MODELS, model_bytes)
        line("Picked run", self._picked, self._about_picked, MODELS, model_bytes)
        line("Runs", lambda: app.runs and app.runs.table, self._about_runs, TABLES, rows)
        line("Blind wells", lambda: app.blind and app.blind.table, self._about_blind, TABLES, rows)
        line(
            "Script",
            app.python,
            lambda: "It repeats all of this.",
            {"Python": ".py"},
            lambda code, _: code.encode(),
        )
        ratio = self.make.number("For GRDECL, kv/kh", *app._setter("kv_kh"))
        return [box("gw-exports", *cells, row(ratio))]

    def draw(self) -> None:
        for get, words, buttons, about in self._lines:
            words.value = span(about())
            set_shown(buttons, get() is not None)

    def _picked(self) -> Any:
        return self.app._dashboard and self.app._dashboard.model

    def _about_model(self) -> str:
        app = self.app
        if app.model is None:
            return "Build it in the Properties step."
        size = " × ".join(str(app.model.sizes[axis]) for axis in "xyz")
        old = " It is from earlier choices." * (app._built.inputs != app._build_inputs)
        return f"{size} cells with corner-point geometry, for a simulator or a 3D viewer.{old}"

    def _about_picked(self) -> str:
        if (model := self._picked()) is None:
            return "Pick P10, P50, P90 or any other run in the Uncertainty step."
        return f"Run {model.attrs['realisation']}, with its own surfaces and contact."

    def _about_runs(self) -> str:
        if self.app.runs is None:
            return "Make them in the Uncertainty step."
        return f"The inputs and the volumes of each of {len(self.app.runs.table):,}."

    def _about_blind(self) -> str:
        if self.app.blind is None:
            return "Test them in the Blind wells step."
        return f"The errors of {self.app.blind.column}, by variant and well."

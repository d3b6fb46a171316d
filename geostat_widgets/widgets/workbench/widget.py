"""The Workbench: its state, put together with its steps and toolbar."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import MappingProxyType
from typing import Any

import ipywidgets as ipw

from ...compute.arguments import one_of
from ...compute.labels import span
from ...compute.notices import InputError, Notice, as_notice
from ...io.files import save
from ...io.project import SUFFIX
from ..parts.layout import html
from ..parts.shell import Steps, stepper
from ..parts.transfer import Download, Upload
from . import script
from .data_step import DataStep
from .examples import EXAMPLES
from .export_step import ExportStep
from .exports import exported
from .loading import Loading
from .map_step import MapStep
from .question_box import QuestionBox
from .saving import to_project
from .secondary_step import SecondaryStep
from .simulate_step import SimulateStep
from .state import STEPS
from .variogram_step import VariogramStep
from .volumes_step import VolumesStep
from .wording import for_the_page

KINDS = (DataStep, VariogramStep, SecondaryStep, MapStep, SimulateStep, VolumesStep, ExportStep)


class _Steps(Steps):
    kinds = MappingProxyType(dict(zip(STEPS, KINDS, strict=True)))

    def __init__(self, bench: Loading) -> None:
        self._question, self._waiting = QuestionBox(bench), html()
        super().__init__(bench, self._question.box, self._waiting)

    def draw(self) -> None:
        bench = self._owner
        self._question.draw()
        ready = bench.step == "data" or bench.samples is not None
        note = "There are no wells to work on yet. Finish the Data step first."
        self._waiting.value = "" if ready else span(note, "gw-notice")
        self.show(bench.step if ready else None)


class Workbench(Loading):
    """From a table of wells to a cross-validated map, in steps that can be revisited.

    Parameters
    ----------
    data
        What `load` takes: a DataFrame, Samples, or the path of a table, log or project. By
        default the Šandrovac depths.
    column
        The variable to map. By default a porosity, or else the first that looks like a measurement.
    **traits
        Starting values for `step`, `x`, `y`, `well`, `where`, `per_well`, `excluded`, `attributes`,
        `secondary`, `uncorrelated`, `outline`, `faults`, `method`, `power`, `spacing`, `target`,
        `picked`, `simulator`, `n`, `seed`, `realisation`, `convention` and `reservoir`. These and
        `column` can be set and observed at any time. `samples`, `model`, `ranking`, `estimator`,
        `result`, `validation`, `system`, `realisations` and `volumes` follow from them.
    """

    _own_style = Path(__file__).with_name("style.css")

    def __init__(self, data: Any = None, column: str | None = None, **traits: Any) -> None:
        super().__init__()
        if data is None:
            self._load_example(next(iter(EXAMPLES)))
        else:
            self.load(data)
        self._configure(traits | ({} if column is None else {"column": column}))
        for name in filter(None, (self.x, self.y, self.well, self.column, *(self.where or ())[:1])):
            one_of("Each column", name, self._table.frame.columns)
        if self.column is None and self.x and self.y:
            self.column = next(iter(self._table.variables(self.x, self.y, self.well)), None)
        self._assemble([_Steps], None, _toolbar)

    def save(self, path: str | os.PathLike) -> None:
        """Save the project, with its data, as one file. `Workbench(path)` opens it."""
        save(path, to_project(self))

    def export(self, path: str | os.PathLike, what: str | None = None) -> None:
        """Write a file in the format of the path's extension.

        `what` is "estimate", "uncertainty", "wells", "validation", "ranking", "variogram",
        "realisations", "P10", "P50", "P90", "volumes", "report" or "notebook". By default it is
        the first of these that comes in that format.
        """
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"Give a path to write to, not {type(path).__name__}.")
        save(path, exported(self, what, Path(path).suffix).content)

    def python(self) -> str:
        return script.python(self)

    def _python_on_screen(self) -> str:
        if self.samples is None or self._grid is None or self.ranking is None:
            return "# There is no map yet."
        cells = sum(grid.array.size for grid in self.attributes.values()) * bool(self._guide)
        if len(self.samples) > script.MAX_SPELT_OUT or cells > 250_000:
            return "# With its data, this is too long to show. Download the notebook under Export."
        return self.python()

    def _show(self, notices: list[Notice]) -> None:
        """A file's doubts come both as warnings and among its notes, and are shown once."""
        doubts = tuple(n for n in notices if as_notice(n).severity == "warning")
        super()._show([for_the_page(n) for n in notices if n in doubts or not n.endswith(doubts)])

    def _act(self, action: Callable[..., None], *arguments: Any) -> None:
        self.add_class("gw-busy")
        super()._act(action, *arguments)
        self.remove_class("gw-busy")


def _toolbar(bench: Workbench) -> tuple[list[ipw.Widget], list[ipw.Widget]]:
    return [
        stepper(bench, STEPS),
        Upload(bench._act, "Open project", bench._upload),
        Download(bench._act, "Save project", partial(exported, bench, "project", SUFFIX)),
        bench._controls.button(
            "Undo",
            bench._undo,
            "Take back the last upload, example, removal or Reset",
            shown=lambda: bench._history,
        ),
    ], []

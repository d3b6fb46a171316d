"""Taking in files and examples. A failure changes nothing, and a success can be undone."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...compute.notices import counted
from ...compute.spatial.samples import Samples
from ...io.files import Ambiguous, File, load
from ...io.lines import read_lines
from ...io.logs import read_log
from ...io.models import read_model
from ...io.recognition import describe, refuse_other_kinds
from . import table as tables
from .area import corners, is_near
from .attribute_files import read_map
from .examples import EXAMPLES
from .guidance import COMBINED
from .questions import Question, Undecided, about
from .reservoir import OF_THE_TOP, without
from .saving import from_project
from .selection import Selection
from .table import Table
from .undoing import Undoing


class Loading(Undoing):
    def __init__(self) -> None:
        super().__init__()
        self._defaults = self._snapshot()
        self._lent: dict[str, Any] = {}  # what came with an example, and goes with it

    def load(self, data: Any, **options: Any) -> None:
        """Take in a DataFrame or Samples, or a path or bytes.

        A file may be a table, a LAS log, an attribute map, a model or a project. `options` are
        those of `read_table`, `read_log` or `read_grid`.
        """
        if isinstance(data, Samples):
            self._start_on(tables.from_frame(data.frame, "Your samples", data.units), data)
        elif isinstance(data, pd.DataFrame):
            self._start_on(tables.from_frame(data, "Your table"))
        else:
            self._load_file(load(data), options)

    def _start_on(self, table: Table, known: Samples | None = None, **settings: Any) -> None:
        """New wells keep the reader's outline, faults and attributes, if they are in that area."""
        choices = table.first_choices(known) | {"per_well": table.is_log}
        old, secondary = self._table, self.secondary
        uploads = {name: getattr(self, name) for name in ("outline", "faults", "attributes")}
        with self._one_drawing():
            self._replace(**self._defaults | choices | settings | {"_table": table})
            if old is not None and table.name not in EXAMPLES:
                self._carry_over({n: v for n, v in uploads.items() if v != self._lent.get(n)})
                if secondary in self.attributes or (secondary in COMBINED and self.attributes):
                    self.secondary = secondary

    def _carry_over(self, uploads: dict[str, Any]) -> None:
        samples = self.samples
        for name, held in uploads.items():
            if not held:
                continue
            parts = [corners(g.array) for g in held.values()] if name == "attributes" else held
            if samples is None or is_near(samples, np.vstack(parts)):
                setattr(self, name, held)
                self._tell(f"These wells keep the {name} that you had.")
            else:
                self._tell(f"These wells are far from the {name} that you had, now removed.")

    def _load_example(self, name: str) -> None:
        samples, settings = EXAMPLES[name]()
        self._start_on(tables.from_frame(samples.frame, name, samples.units), samples, **settings)
        self._lent = {name: getattr(self, name) for name in settings}

    def _load_file(self, file: File, options: dict[str, Any]) -> None:
        is_pol = file.name.lower().endswith(".pol")  # its content is that of a table
        kind = "lines" if is_pol else describe(file.content)[0]
        if kind == "project":
            self._replace(**from_project(file, self._defaults))
            _ = self.realisations  # ties them to the settings that they were saved with
        elif kind == "model":
            fit = self._required(self._fit).with_model(read_model(file))
            self._replace(
                _fits=self._fits | {self._required(self._selection): fit}, step="variogram"
            )
        elif kind == "log":
            self._add_log(file, **options)
        elif kind == "lines":
            uses = {"An outline": "outline", "Faults": "faults"}
            answers = {label: partial(self._load_lines, use, file) for label, use in uses.items()}
            raise Undecided(Question(f"{file.name or 'The file'} holds lines. Of what?", answers))
        elif kind in ("grid", "seismic"):
            read_map(file, self._add_attribute, **options)
        else:
            refuse_other_kinds(file, "table")
            self._start_on(tables.from_file(file, options))

    def _add_log(self, file: File, **options: Any) -> None:
        old, name = self._table, file.name or "The log"
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The log has no position")
            log = read_log(file, **options)
        if "head" not in options and not log.coords[:, :2].any():
            place = {"Add the log": lambda x, y: self._add_log(file, **options, head=(x, y))}
            text = f"{name} does not say where the well is. Give the place of its head."
            raise Undecided(Question(text, place, {"Head's east": 0.0, "Head's north": 0.0}))
        table = tables.from_log(log, name, old)
        if old is None or not old.is_log:
            self._start_on(table, log)
        elif old.frame["well"].isin(log.frame["well"]).any():  # which renumbers the rows
            self._tell(f"{name} replaces that well's log, and every row is back in use.")
            self._replace(_table=table, excluded=(), uncorrelated=())
        else:
            self._replace(_table=table)

    def _load_lines(self, use: str, file: File) -> None:
        lines = read_lines(file)
        self._replace(**{use: lines}, step="map")
        self._tell(f"{file.name or 'The file'} gave {counted(len(lines), 'line')}, as the {use}.")

    def _add_attribute(
        self, name: str, grid: Any, doubt: Question | None, is_top: bool = False
    ) -> None:
        while name in self._table.frame or name in COMBINED:
            name += " map"
        use: dict[str, Any] = {"secondary": self.secondary or name, "step": "secondary"}
        if is_top:
            use = {"reservoir": without(self.reservoir, *OF_THE_TOP) | {"top": name}}
        with self._one_drawing():
            self._replace(attributes=self.attributes | {name: grid.rename(name)}, **use)
            self._question = doubt
        for note in grid.attrs.get("notes", ()):
            self._tell(f"{name}: {note}")

    def _upload(self, file: File, **options: Any) -> None:
        """As `load`, but where the file could mean two things the reader is asked."""
        try:
            self._asking(self._load_file, file, options)
        except Ambiguous as doubt:
            self._question = about(doubt, partial(self._upload, file, **options))

    def _upload_attribute(self, file: File, is_top: bool = False) -> None:
        self._asking(read_map, file, partial(self._add_attribute, is_top=is_top))

    def _asking(self, action: Callable[..., None], *arguments: Any) -> None:
        try:
            action(*arguments)
        except Undecided as doubt:
            self._question = doubt.question

    def _reread(self, **changes: Any) -> None:
        """Read the file another way. The work stays, if the table keeps its shape."""
        old = self._table
        options = {k: v for k, v in (old.options | changes).items() if v is not None}
        try:
            new = tables.from_file(File(old.content, old.name), options)
        except Ambiguous as doubt:
            self._question = about(doubt, partial(self._reread, **changes))
            return
        if new.sheet != old.sheet or new.frame.shape != old.frame.shape:
            self._start_on(new)
            return
        respelt: dict[Any, Any] = dict(zip(old.frame, new.frame, strict=True))
        roles = {role: respelt.get(getattr(self, role)) for role in ("x", "y", "well", "column")}
        fits = {Selection(*map(respelt.get, key, key)): fit for key, fit in self._fits.items()}
        where = self.where and (respelt.get(self.where[0], self.where[0]), *self.where[1:])
        if self._selection is None:
            roles = new.first_choices()
        self._replace(_table=new, _fits=fits, where=where, **roles)

"""The UncertaintyDashboard's settings, and the runs that are made from them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd
import traitlets

from ....compute.arguments import one_of, whole
from ....compute.arrays import xr
from ....compute.notices import InputError, Kind, Notice, as_notice, doubt
from ....compute.realisations.ranking import CONVENTIONS, Ranking
from ....compute.reservoir.uncertainty.monte_carlo import (
    PREFERRED,
    MonteCarlo,
    Runs,
    first,
    revised,
)
from ....compute.simulation.covariance import as_bounded
from ....compute.variogram.model import Model
from ....workflows.state import Setting, flag, unchecked
from ...parts.controls import Background
from ..base import ReservoirWidget

MAX_RUNS, TORNADO_RUNS = 5000, 9
NO_RUN = Kind("error", "There is no run {run}.", "Pick one that has been made.")


class StudyState(ReservoirWidget):
    vary: Setting[dict[str, Any]] = Setting(unchecked, {})
    structure: Setting[Model | None] = Setting(lambda _, model: as_bounded(model), optional=True)
    bootstrap: Setting[bool] = Setting(flag, False)
    model_uncertainty: Setting[bool] = Setting(flag, False)
    input: Setting[str | None] = Setting(unchecked, optional=True)
    n: Setting[int] = Setting(partial(whole, at_least=2, at_most=MAX_RUNS), 49)
    seed: Setting[int] = Setting(partial(whole, at_least=0), 0)
    quantity: Setting[str | None] = Setting(partial(one_of, options=PREFERRED), optional=True)
    convention: Setting[str] = Setting(partial(one_of, options=CONVENTIONS), "statistical")
    picked: Setting[int | None] = Setting(partial(whole, at_least=0), optional=True)
    runs: Any = traitlets.Instance(Runs, allow_none=True, read_only=True)

    def __init__(self, data_source: str, study: MonteCarlo) -> None:
        super().__init__("gw-uncertainty-dashboard", data_source)
        self._job, self._rebuilding = Background(self._act), Background(self._act)
        self._tornado: pd.DataFrame | None = None
        self._made_from: tuple[Any, ...] = ()
        self._load(study)

    @property
    def study(self) -> MonteCarlo:
        """With the inputs as they now are."""
        return revised(self._study, self.vary, self.structure, **self._switches)

    @property
    def tornado(self) -> pd.DataFrame | None:
        """That of the runs on screen, once it has been made."""
        return self._tornado

    @property
    def model(self) -> xr.Dataset | None:
        """The picked run's, built again."""
        if self.picked is None or self.runs is None:
            return None
        build = partial(self.runs._study.model, self.picked, self.runs.seed)
        return self._results.get("model", (self.runs, self.picked), build)

    def run(self) -> None:
        """Do what the Run button does, but wait for it."""
        self._cancel()
        with self._one_drawing():
            self._show_runs(self._inputs, self.study.run(self.n, self.seed))
            if "tornado" in self._panel_names:
                self._tornado = self._tornado_work()()

    def reset(self) -> None:
        """Return to the state in which the widget opened."""
        with self._one_drawing():
            self._cancel()
            if self.runs is not self._opening_runs[1]:
                self._show_runs(*self._opening_runs)
            self._change(**self._opening_state | {"input": None})
            self.input = self._opening_state["input"]

    def _load(self, study: MonteCarlo) -> None:
        self._cancel()
        self._study, lead = study, first(study)
        self._change(vary=lead.vary, structure=lead.errors.get("structure"), **lead.switches)
        self._opening_runs: tuple[Any, Any] = (), None

    @traitlets.validate("vary", "input", "quantity", "picked")
    def _within_the_study(self, proposal: Any) -> Any:
        name, value = proposal.trait.name, proposal.value
        if name == "vary":
            if not isinstance(value, Mapping):
                raise InputError("vary must be a dict of distributions by name.")
            revised(self._study, value, None)
            return dict(value)
        if value is None or (name == "quantity" and self.runs is None):
            return value
        if name == "picked":
            if self.runs is None or value not in self.runs.table.index:
                raise InputError(NO_RUN(run=value))
            return value
        return one_of(name, value, self.vary if name == "input" else self._quantities)

    @property
    def _switches(self) -> dict[str, bool]:
        return {"bootstrap": self.bootstrap, "model_uncertainty": self.model_uncertainty}

    @property
    def _inputs(self) -> tuple[Any, ...]:
        return self._study, self.vary, self.structure, self._switches, self.n, self.seed

    @property
    def _input(self) -> str | None:
        return self.input if self.input in self.vary else next(iter(self.vary), None)

    @property
    def _quantities(self) -> list[str]:
        """Those that every scenario has."""
        table = self.runs.table if self.runs else {}
        return [name for name in PREFERRED if name in table and table[name].notna().all()]

    @property
    def _quantity(self) -> str:
        return self.quantity if self.quantity in self._quantities else self._quantities[0]

    @property
    def _unit(self) -> str:
        return self.runs._labels[self._quantity].get("units", "")

    @property
    def _ranking(self) -> Ranking | None:
        if self.runs is None:
            return None
        make = partial(self.runs.ranking, self._quantity, convention=self.convention)
        return self._results.get("ranking", (self.runs, self._quantity, self.convention), make)

    def _start(self) -> None:
        def done(runs: Runs) -> None:
            self._show_runs(inputs, runs)
            if "tornado" in self._panel_names:
                self._start_tornado()

        inputs = self._inputs
        self._job.start(partial(self.study.run, self.n, self.seed), done)

    def _start_tornado(self) -> None:
        self._job.start(self._tornado_work(), partial(setattr, self, "_tornado"))

    def _tornado_work(self) -> Any:
        return partial(self.runs._study.tornado, self._quantity, TORNADO_RUNS, self.runs.seed)

    def _show_runs(self, inputs: tuple[Any, ...], runs: Runs | None) -> None:
        self._rebuilding.cancel()
        self.picked, self._made_from, self._tornado = None, inputs, None
        self.set_trait("runs", runs)

    def _pick(self, run: int) -> None:
        """For the reader, whose page must not hang while the model is built."""
        runs = self.runs

        def done(model: xr.Dataset) -> None:
            self._results.get("model", (runs, run), lambda: model)
            self.picked = run

        if (run := whole("The run", run, at_least=0)) not in runs.table.index:
            raise InputError(NO_RUN(run=run))
        if "model" not in self._panel_names:
            self.picked = run
        else:
            self._rebuilding.start(lambda **_: runs._study.model(run, runs.seed), done)

    def _cancel(self) -> None:
        self._job.cancel()
        self._rebuilding.cancel()

    def _standing_notices(self) -> list[Notice]:
        stale = self.runs is not None and self._made_from != self._inputs
        notes = map(as_notice, self.runs.notes if self.runs else [])
        return [*[doubt("These results are from earlier inputs.", "Press Run.")] * stale, *notes]

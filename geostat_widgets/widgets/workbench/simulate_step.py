"""The step in which one map becomes many possible ones."""

from typing import Any

import ipywidgets as ipw

from ...compute.labels import span
from ...compute.simulation.bayesian import BayesianGaussian
from ...workflows.mapping.report import basis
from ...workflows.mapping.study import MappingStudy
from ...workflows.study import Outcome
from ..browser.widget import RealisationBrowser
from ..parts.dashboard import Holder
from ..parts.layout import html, row, set_shown
from ..parts.shell import App, Step
from .variogram_step import exact_switch

SIMULATOR_NAMES = {"sequential Gaussian": "sequential", "spectral (FFT)": "spectral"}


class Runner:
    """The Simulate button with its progress bar, and a line on why it should be pressed."""

    def __init__(self, step: Step[MappingStudy]) -> None:
        self._study = study = step.study
        self._job, self.words = step.job, html()
        start = step.starter("Simulate", study.simulation, lambda: study.realisations is None)
        self.controls: list[ipw.Widget] = [start, self._job.box]

    def draw(self) -> None:
        study = self._study
        text = "Simulating. The first run on a computer also compiles, which takes a little while."
        if not self._job.running and study.run is None:
            text = f"Press Simulate for {study.n} maps that all honour the wells. {basis(study)}"
        elif not self._job.running:
            text = "Something has changed since the last run. Press Simulate again."
        self.words.value = "" if study.realisations is not None else span(text, "gw-notice")


class SimulateStep(Step[MappingStudy]):
    def __init__(self, app: App[MappingStudy]) -> None:
        super().__init__(app)
        make, self._runner = self.make, Runner(self)
        self.browser: Any = None
        self._shown: Outcome | None = None
        self._holder, self._basis = Holder(), html()
        controls = row(
            exact_switch(self),
            make.choice(
                "Method",
                SIMULATOR_NAMES,
                *self.setter("simulator"),
                shown=lambda: not self._draws_models,
            ),
            make.number("Realisations", *self.setter("n"), step=10),
            make.number("Seed", *self.setter("seed"), step=1),
            *self._runner.controls,
            self._basis,
        )
        self.box.children = (controls, self._runner.words, self._holder)

    def draw(self) -> None:
        study, fields = self.study, self.study.realisations
        self._runner.draw()
        set_shown(self._holder, fields is not None and self._shown is study.run)
        self._basis.value = "" if fields is None else span(basis(study), "gw-aside")
        if fields is None:
            return
        if self._shown is not study.run:
            self._shown, self.browser = study.run, self._new_browser(fields)
            set_shown(self._holder, True)
        self.browser.index = min(study.realisation, len(fields) - 1)
        self.browser.convention = study.convention
        known = study.required(study.samples).notes
        study.results.notices += [n for n in fields.attrs["notes"] if n not in known]

    @property
    def _draws_models(self) -> bool:
        return isinstance(self.study.simulation_method, BayesianGaussian)

    def leave(self) -> None:
        if self.browser is not None:
            self.browser.playing = self.browser.walking = False

    def _new_browser(self, fields: Any) -> Any:
        study = self.study
        browser = RealisationBrowser(
            fields,
            samples=study.studied,
            column=study.column,
            method=study.simulation_method,
            kriged=study.result and study.result["estimate"],
        )
        browser.observe(self._follow, ["index", "convention"])
        self._holder.hold(browser)
        return browser

    def _follow(self, change: Any) -> None:
        if change.owner is self.browser:
            setattr(self.study, {"index": "realisation"}.get(change.name, change.name), change.new)

"""The step in which one map becomes many possible ones."""

from typing import Any

import ipywidgets as ipw

from ...compute.labels import span
from ...compute.simulation.bayesian import BayesianGaussian
from ...workflows.mapping.report import basis
from ...workflows.mapping.reservoir import without
from ...workflows.mapping.study import MappingStudy
from ...workflows.state import Same
from ..browser.widget import RealisationBrowser
from ..parts.layout import html, row, set_shown
from ..parts.shell import App, Step
from ..parts.wording import called
from .mirror import Mirror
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
        self._browser, self._basis = BrowserMirror(self), html()
        controls = row(
            exact_switch(self),
            make.choice(
                "Method",
                SIMULATOR_NAMES,
                *self.setter("simulator"),
                shown=lambda: not self._draws_models,
            ),
            self.make.number("Realisations", *called("Realisations", self.study, "n"), step=10),
            self.make.number("Seed", *called("Seed", self.study, "seed"), step=1),
            *self._runner.controls,
            self._basis,
        )
        self.box.children = (controls, self._runner.words, self._browser.box)

    def draw(self) -> None:
        study, fields = self.study, self.study.realisations
        self._runner.draw()
        set_shown(self._browser.box, fields is not None)
        if fields is None:
            self._basis.value = ""
            return
        beside = f"“Kriged” is the Map step's map, by {study.chosen_method}."
        self._basis.value = span(f"{basis(study)} {beside}", "gw-aside")
        self._browser.draw()
        known = study.required(study.samples).notes
        study.results.notices += [n for n in fields.attrs["notes"] if n not in known]

    @property
    def _draws_models(self) -> bool:
        return isinstance(self.study.simulation_method, BayesianGaussian)

    def leave(self) -> None:
        if (browser := self._browser.widget) is not None:
            browser.playing = browser.walking = False


class BrowserMirror(Mirror[RealisationBrowser]):
    name = "browser"
    views = ("view", "summary", "layer", "point", "visited", "_ahead", "_direction")
    _IN_THE_STUDY = (("index", "realisation"), ("convention", "convention"))

    def inputs(self) -> tuple:
        study = self.study
        return study.run, study.studied, Same(study.result)

    def build(self) -> RealisationBrowser:
        study = self.study
        return RealisationBrowser(
            study.realisations,
            samples=study.studied,
            column=study.column,
            method=study.simulation_method,
            kriged=study.result and study.result["estimate"],
        )

    def traits(self, widget: RealisationBrowser, kept: dict[str, Any]) -> dict[str, Any]:
        study = self.study
        return kept | {"index": min(study.realisation, study.n - 1), "convention": study.convention}

    def changes(
        self, widget: RealisationBrowser, changed: dict[str, Any]
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        changes = {name: changed[trait] for trait, name in self._IN_THE_STUDY if trait in changed}
        return changes, without(changed, *dict(self._IN_THE_STUDY))

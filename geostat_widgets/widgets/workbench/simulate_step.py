"""The step in which one map becomes many possible ones."""

from typing import Any

import ipywidgets as ipw

from ...compute.labels import span
from ..browser import RealisationBrowser
from ..parts.controls import Background
from ..parts.dashboard import Holder
from ..parts.layout import html, row, set_shown
from .loading import Loading
from .simulating import Run, Simulating
from .step import Step

METHODS = {"sequential Gaussian": "sequential", "spectral (FFT)": "spectral"}


def basis(bench: Simulating) -> str:
    """What the realisations rest on, in words."""
    fit = bench._required(bench._fit)
    if fit.trend:
        words = "Each is the trend plus Gaussian residuals with your variogram."
        words += " The attribute is not used while a trend is removed." * bool(bench._guide)
    else:
        words = "Each has the wells' declustered histogram, and the shape of your variogram."
        words += f" They follow {bench.secondary}." * bool(bench._guide)
    return words + " Faults are not taken into account." * bool(bench.faults)


class Runner:
    """The Simulate button with its progress bar, and a line on why it should be pressed."""

    def __init__(self, step: Step) -> None:
        self._bench = bench = step.bench
        self._job, self.words = Background(bench._act), html()
        start = step.make.button(
            "Simulate",
            lambda: self._job.start(*bench._simulation()),
            enabled=lambda: not self._job.running and bench.realisations is None,
        )
        self.controls: list[ipw.Widget] = [start.add_class("gw-primary"), self._job.box]

    def draw(self) -> None:
        bench = self._bench
        text = "Simulating. The first run on a computer also compiles, which takes a little while."
        if not self._job.running and bench._run is None:
            text = f"Press Simulate for {bench.n} maps that all honour the wells. {basis(bench)}"
        elif not self._job.running:
            text = "Something has changed since the last run. Press Simulate again."
        self.words.value = "" if bench.realisations is not None else span(text, "gw-notice")


class SimulateStep(Step):
    def __init__(self, bench: Loading) -> None:
        super().__init__(bench)
        make, self._runner = self.make, Runner(self)
        self.browser: Any = None
        self._shown: Run | None = None
        self._holder, self._basis = Holder(), html()
        controls = row(
            make.choice("Method", METHODS, *bench._setter("simulator")),
            make.number("Realisations", *bench._setter("n"), step=10),
            make.number("Seed", *bench._setter("seed"), step=1),
            *self._runner.controls,
            self._basis,
        )
        self.box.children = (controls, self._runner.words, self._holder)

    def draw(self) -> None:
        bench, fields = self.bench, self.bench.realisations
        self._runner.draw()
        set_shown(self._holder, fields is not None and self._shown is bench._run)
        self._basis.value = "" if fields is None else span(basis(bench), "gw-aside")
        if fields is None:
            return
        if self._shown is not bench._run:
            self._shown, self.browser = bench._run, self._new_browser(fields)
            set_shown(self._holder, True)
        self.browser.index = min(bench.realisation, len(fields) - 1)
        self.browser.convention = bench.convention
        known = bench._required(bench.samples).notes
        bench._results.notices += [n for n in fields.attrs["notes"] if n not in known]

    def leave(self) -> None:
        if self.browser is not None:
            self.browser.playing = self.browser.walking = False

    def _new_browser(self, fields: Any) -> Any:
        bench = self.bench
        browser = RealisationBrowser(
            fields,
            samples=bench._studied,
            column=bench.column,
            method=bench._simulator,
            kriged=bench.result and bench.result["estimate"],
        )
        browser.observe(self._follow, ["index", "convention"])
        self._holder.hold(browser)
        return browser

    def _follow(self, change: Any) -> None:
        if change.owner is self.browser:
            setattr(self.bench, {"index": "realisation"}.get(change.name, change.name), change.new)

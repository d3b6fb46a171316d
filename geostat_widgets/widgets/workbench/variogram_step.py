"""Step 2: a VariogramFitter on the chosen wells, kept in step with the Workbench."""

import copy
from typing import Any

from ...compute.labels import span
from ...compute.spatial.samples import Samples
from ...workflows.variography import OPTIONS, PLENTY, trust
from ..fitter import VariogramFitter
from ..parts.dashboard import Holder
from ..parts.layout import html, row
from .loading import Loading
from .selection import MAX_STUDIED
from .step import Step


class VariogramStep(Step):
    def __init__(self, bench: Loading) -> None:
        super().__init__(bench)
        self.fitter: VariogramFitter | None = None
        self._built_for: Samples | None = None
        self._advice, self._holder = html(), Holder()
        again = self.make.button(
            "Back to the automatic fit",
            self._forget,
            enabled=lambda: bench._selection in bench._fits,
        )
        self.box.children = (row(self._advice, again).add_class("gw-advice"), self._holder)

    def draw(self) -> None:
        bench = self.bench
        samples, fit = bench._required(bench._studied), bench._required(bench._fit)
        traits = fit.traits(samples)
        if self.fitter is None or self._built_for is not samples:
            self._built_for, self.fitter = samples, self._new_fitter(samples, traits)
        elif any(getattr(self.fitter, name) != value for name, value in traits.items()):
            self.fitter._change(**traits)
        verdict = trust(samples, fit)
        words: list[str] = [verdict]
        if bench._selection not in bench._fits:
            words.insert(0, f"An automatic fit{', with the dip taken out' * bool(fit.trend)}.")
        if len(samples) < PLENTY:
            words.append("Tick Jackknife bars to see how far its points could move.")
        if samples is not bench.samples:
            words.append(f"It is made from {MAX_STUDIED:,} samples drawn at random.")
        if bench.faults:
            words.append("Faults come in at the Map step.")
        self._advice.value = span(" ".join(words), f"gw-notice gw-{verdict.severity}")

    def _new_fitter(self, samples: Samples, traits: dict[str, Any]) -> VariogramFitter:
        wells = copy.copy(samples)
        wells.notes = []  # the Data step has shown them, and here they would cover the plots
        fitter = VariogramFitter(wells, self.bench.column, **traits)
        fitter.observe(self._follow, [*OPTIONS, "model", "pinned"])
        self._holder.hold(fitter)
        return fitter

    def _follow(self, change: Any) -> None:
        bench, fit, fitter = self.bench, self.bench._fit, self.fitter
        if fit and fitter and change.owner is fitter and self._built_for is bench._studied:
            edited = fit.following({n: getattr(fitter, n) for n in [*OPTIONS, "model", "pinned"]})
            if edited != fit:
                bench._keep_fit(edited)

    def _forget(self) -> None:
        bench = self.bench
        bench._replace(
            _fits={key: fit for key, fit in bench._fits.items() if key != bench._selection}
        )

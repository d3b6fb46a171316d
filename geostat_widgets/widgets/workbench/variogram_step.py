"""Step 2: a VariogramFitter on the chosen wells, kept in step with the Workbench."""

import copy
from typing import Any

from ...compute.labels import span
from ...compute.spatial.samples import Samples
from ...workflows.mapping.study import MappingStudy
from ...workflows.mapping.table import MAX_STUDIED
from ...workflows.variography import OPTIONS, PLENTY, trust
from ..fitter.widget import VariogramFitter
from ..parts.dashboard import Holder
from ..parts.layout import html, row
from ..parts.shell import App, Step


class VariogramStep(Step[MappingStudy]):
    def __init__(self, app: App[MappingStudy]) -> None:
        super().__init__(app)
        study = self.study
        self.fitter: VariogramFitter | None = None
        self._built_for: Samples | None = None
        self._advice, self._holder = html(), Holder()
        again = self.make.button(
            "Back to the automatic fit", self._forget, enabled=lambda: study.selection in study.fits
        )
        self.box.children = (row(self._advice, again).add_class("gw-advice"), self._holder)

    def draw(self) -> None:
        study = self.study
        samples, fit = study.required(study.studied), study.required(study.fit)
        traits = fit.traits(samples)
        if self.fitter is None or self._built_for is not samples:
            self._built_for, self.fitter = samples, self._new_fitter(samples, traits)
        elif any(getattr(self.fitter, name) != value for name, value in traits.items()):
            self.fitter._change(**traits)
        verdict = trust(samples, fit)
        words: list[str] = [verdict]
        if study.selection not in study.fits:
            words.insert(0, f"An automatic fit{', with the dip taken out' * bool(fit.trend)}.")
        if len(samples) < PLENTY:
            words.append("Tick Jackknife bars to see how far its points could move.")
        if samples is not study.samples:
            words.append(f"It is made from {MAX_STUDIED:,} samples drawn at random.")
        if study.faults:
            words.append("Faults come in at the Map step.")
        self._advice.value = span(" ".join(words), f"gw-notice gw-{verdict.severity}")

    def _new_fitter(self, samples: Samples, traits: dict[str, Any]) -> VariogramFitter:
        wells = copy.copy(samples)
        wells.notes = []  # the Data step has shown them, and here they would cover the plots
        fitter = VariogramFitter(wells, self.study.column, **traits)
        fitter.observe(self._follow, [*OPTIONS, "model", "pinned"])
        self._holder.hold(fitter)
        return fitter

    def _follow(self, change: Any) -> None:
        study, fit, fitter = self.study, self.study.fit, self.fitter
        if fit and fitter and change.owner is fitter and self._built_for is study.studied:
            edited = fit.following({n: getattr(fitter, n) for n in [*OPTIONS, "model", "pinned"]})
            if edited != fit:
                study.keep_fit(edited)

    def _forget(self) -> None:
        study = self.study
        study.replace(fits={key: fit for key, fit in study.fits.items() if key != study.selection})

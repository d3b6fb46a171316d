"""Step 2: a VariogramFitter on the chosen wells, kept in step with the Workbench."""

import copy
from typing import Any

import ipywidgets as ipw

from ...compute.labels import span
from ...compute.notices import Kind
from ...compute.spatial.samples import Samples
from ...workflows.mapping.report import subject
from ...workflows.mapping.study import MappingStudy
from ...workflows.mapping.table import MAX_STUDIED
from ...workflows.variography import ATTRIBUTE, OPTIONS, PLENTY, TRANSFORMS, TREND, trust
from ..fitter.widget import VariogramFitter
from ..parts.dashboard import Holder
from ..parts.layout import html, row
from ..parts.shell import App, Step

FOLLOWED = (*OPTIONS, "model", "pinned")
NOT_A_MAP = Kind(
    "note",
    "{column} is known only at the wells, so it cannot guide a map.",
    "Upload it as a map in the Secondary step.",
)


def exact_switch(step: Step[MappingStudy]) -> ipw.Widget:
    return step.make.tick("Take the model as exact", *step.setter("exact"))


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
        values = self.make.choice(
            "Model its",
            {label: name for name, label in TRANSFORMS.items()},
            lambda: study.chosen_transform,
            self.setter("transform")[1],
        )
        controls = row(values, exact_switch(self), again)
        self.box.children = (row(self._advice).add_class("gw-advice"), controls, self._holder)

    def draw(self) -> None:
        study = self.study
        samples, fit = study.required(study.modelled), study.required(study.fit)
        drift = study.attributes.get(str(study.secondary)) if fit.by_attribute else None
        traits = fit.traits(samples) | {"drift": drift}
        if self.fitter is None or self._built_for is not samples:
            self._built_for, self.fitter = samples, self._new_fitter(samples, traits)
        elif any(getattr(self.fitter, name) != value for name, value in traits.items()):
            self.fitter._change(**traits)
        verdict = trust(samples, fit)
        words: list[str] = [verdict]
        if not fit.is_own:
            taken = {TREND: "the dip", ATTRIBUTE: str(study.secondary)}.get(fit.mean)
            words.insert(0, f"An automatic fit{f', with {taken} taken out' * bool(taken)}.")
        if fit.transform != "none":
            words.insert(0, f"This step shows {subject(study)}. The Map step turns them back.")
        if len(samples) < PLENTY:
            words.append("Tick Jackknife bars to see how far its points could move.")
        if study.studied is not study.samples:
            words.append(f"It is made from {MAX_STUDIED:,} samples drawn at random.")
        if study.faults:
            words.append("Faults come in at the Map step.")
        self._advice.value = span(" ".join(words), f"gw-notice gw-{verdict.severity}")

    def _new_fitter(self, samples: Samples, traits: dict[str, Any]) -> VariogramFitter:
        wells = copy.copy(samples)
        wells.notes = []  # the Data step has shown them, and here they would cover the plots
        fitter = VariogramFitter(wells, self.study.column, **traits)
        fitter.observe(self._follow, [*FOLLOWED, "drift"])
        self._holder.hold(fitter)
        return fitter

    def _follow(self, change: Any) -> None:
        study, fit, fitter = self.study, self.study.fit, self.fitter
        if fit and fitter and change.owner is fitter and self._built_for is study.modelled:
            if isinstance(fitter.drift, str):
                self.act(study.remarks.append, NOT_A_MAP(column=str(fitter.drift)))
                return
            traits = {name: getattr(fitter, name) for name in FOLLOWED}
            if (edited := fit.following(traits, fitter.drift is not None)) != fit:
                study.change(**study.keeping(edited))

    def _forget(self) -> None:
        study = self.study
        study.change(fits={key: fit for key, fit in study.fits.items() if key != study.selection})

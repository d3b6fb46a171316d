"""The steps that question the model: blind wells and uncertainty."""

from functools import partial
from typing import Any

import ipywidgets as ipw

from ....compute.labels import span
from ....compute.notices import InputError
from ....compute.reservoir.properties.wells import AVERAGES
from ....compute.reservoir.uncertainty.monte_carlo import first
from ....workflows.reservoir.field import relayered
from ....workflows.reservoir.recipes import CHOSEN, NO_FACIES, guides
from ...parts.layout import html, row, set_shown
from ..tracks.widget import WellTracks
from ..uncertainty.widget import UncertaintyDashboard
from .step import Step


class BlindStep(Step):
    _shown: Any = None

    def controls(self) -> list[ipw.Widget]:
        app, make = self.app, self.make

        def tick(name: str) -> ipw.Widget:
            def write(ticked: bool) -> None:
                app.compared = (*(n for n in app.compared if n != name), *[name] * ticked)

            return make.tick(
                name, lambda: name in app.compared, write, shown=partial(is_known, name)
            )

        def is_known(name: str) -> bool:
            return name in app._variants

        def logged() -> dict[str, str]:
            return {n.replace("_", " "): n for n in app.recipe._steps() if n in AVERAGES}

        test = make.button("Test blind", app._check, enabled=lambda: not app._job.running)
        adopt = make.button("Adopt the mapped variant", self._adopt, shown=self._can_adopt)
        return [
            row(
                make.choice("Predict", logged, *app._setter("tested")),
                html(span("with", "gw-aside")),
                *map(tick, (CHOSEN, *guides(app._field.attributes), NO_FACIES)),
                test.add_class("gw-primary"),
                adopt,
            )
        ]

    def draw(self) -> None:
        app, blind, facies = self.app, self.app.blind, self.app.recipe.facies
        if blind is None:
            words = (
                "Test blind leaves out each well in turn, and kriges the model again without it."
            )
            self.say(words, "gw-notice")
            return
        if not self._is_current:
            self.say("This test is from earlier choices. Test again.", "gw-notice gw-warning")
        elif facies and facies.proportions:
            self.say("Your own proportion curves are in use, and they have seen every well.")
        else:
            self.say("")
        if blind is not self._shown:
            field, before = app._field, self.inner
            framework = relayered(field.framework, app._checked.inputs[1])
            self.hold(WellTracks(field.logs, framework, blind, facies=field.columns.get("facies")))
            self.inner.observe(lambda _: self.make.draw(), "variant")
            if before is not None and before.well in self.inner._wells:
                self.inner.well = before.well
            self._shown = blind

    @property
    def _is_current(self) -> bool:
        return self.app._checked.inputs == self.app._blind_inputs

    def _can_adopt(self) -> bool:
        return self.inner is not None and self._is_current and self.inner.variant != CHOSEN

    def _adopt(self) -> None:
        name = self.inner.variant
        self.app.recipe = self.app._variants[name]
        self.app._tell(f"The recipe is now that of {name!r}. Build the model again to see it.")


class UncertaintyStep(Step):
    def controls(self) -> list[ipw.Widget]:
        app = self.app

        def others() -> dict[str, str | None]:
            return {"none": None} | {name: name for name in app._variants if name != CHOSEN}

        self._second = self.make.choice("Second scenario", others, *app._setter("scenario"))
        return []

    def draw(self) -> None:
        app, study = self.app, self.app._study
        set_shown(self._holder, study is not None)
        self.box.children = (*[self._second] * (study is None), self._words, self._holder)
        if study is None:
            return
        if self.inner is None:
            app._dashboard = self.hold(UncertaintyDashboard(study))
            _, toolbar, *_ = app._dashboard.children
            toolbar.children[0].children += (self._second,)
        elif study is not self.inner._study:
            self._reload(study)

    def _reload(self, study: Any) -> None:
        """The reader's own distributions stay. The rest are centred on the new recipe."""
        inner = self.inner
        vary, old = inner.vary, first(inner._study).vary
        others = {"structure": inner.structure, "bootstrap": inner.bootstrap}
        with inner._one_drawing():
            inner._load(study)
            kept = {n: d for n, d in inner.vary.items() if n in vary or n not in old}
            inner._change(vary=kept, **others)
            for name in (name for name in vary if vary[name] != old.get(name)):
                try:
                    inner.vary = inner.vary | {name: vary[name]}
                except InputError as error:
                    self.app._tell(f"Your distribution of {name} was dropped. {error}")

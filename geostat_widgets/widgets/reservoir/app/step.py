"""What the app's steps share."""

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as ipw

from ....compute.labels import span
from ....compute.reservoir.uncertainty.scenario import changed
from ....workflows.reservoir.recipes import guide_of, guided, guides, longest
from ...parts import shell as steps
from ...parts.dashboard import Holder
from ...parts.layout import html
from .state import AppState

METHODS = {"simulation": "simulation", "kriging": "kriging"}


class Step(steps.Step):
    """Under its controls and a line of words is `inner`, the widget that does its work."""

    def __init__(self, app: AppState) -> None:
        super().__init__(app)
        self.app = app
        self.inner: Any = None
        self._words, self._holder = html(), Holder()
        self.box.children = (*self.controls(), self._words, self._holder)

    def controls(self) -> list[ipw.Widget]:
        return []

    def say(self, words: str, css_class: str = "gw-aside") -> None:
        self._words.value = span(words, css_class) if words else ""

    def hold(self, inner: Any) -> Any:
        self.inner = inner
        self._holder.hold(inner)
        return inner

    def edit(self, name: str, change: Callable[[Any], Any]) -> None:
        """Change one step of the recipe."""
        recipe = self.app.recipe
        self.app.recipe = recipe.replace(**{name: change(getattr(recipe, name))})

    def option(self, label: str, name: str, key: str, options: Mapping[str, Any]) -> ipw.Widget:
        return self.make.choice(
            label,
            options,
            lambda: getattr(getattr(self.app.recipe, name), key),
            lambda value: self.edit(name, lambda step: step.replace(**{key: value})),
            shown=lambda: getattr(self.app.recipe, name),
        )

    def guide(self, name: str) -> ipw.Widget:
        attributes = self.app._field.attributes

        def step() -> Any:
            return getattr(self.app.recipe, name)

        return self.make.choice(
            "from",
            {label: label for label in guides(attributes)},
            lambda: guide_of(step(), attributes),
            lambda label: self.edit(name, lambda step: guided(step, guides(attributes)[label])),
            shown=lambda: attributes and step() and step().method != "stacking",
        )

    def variogram(self, name: str) -> list[ipw.Widget]:
        """Boxes for the longest structure, unless there is a model for each facies or zone."""

        def part() -> Any:
            return longest(getattr(getattr(self.app.recipe, name), "model", None))

        def field(label: str, measure: str) -> ipw.Widget:
            return self.make.number(
                label,
                lambda: getattr(part(), measure),
                lambda value: self.edit(name, lambda step: changed(step, [measure], value)),
                shown=part,
            )

        labels = {"range": "Range", "minor_range": "across", "vertical_range": "vertical"}
        return [field(label, m) for m, label in (labels | {"azimuth": "Azimuth"}).items()]

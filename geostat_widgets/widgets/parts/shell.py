"""An app in steps: the buttons that choose one, and the box that shows it."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, ClassVar

import ipywidgets as ipw

from ...workflows.state import noticing
from .controls import Controls
from .dashboard import Dashboard, widgets_within
from .layout import Panel, box, set_shown


class Step:
    """Built when it is first visited, and drawn only while it is in view."""

    def __init__(self, owner: Dashboard) -> None:
        self.make, self.box = Controls(owner._act), box("gw-step")

    def draw(self) -> None:
        raise NotImplementedError

    def leave(self) -> None:
        """Stop whatever should not go on out of sight."""


class Steps(Panel):
    """Shows the one of `kinds` that the owner's `step` names, under the widgets `above`."""

    name = "steps"
    kinds: ClassVar[Mapping[str, type[Step]]]

    def __init__(self, owner: Any, *above: ipw.Widget) -> None:
        css = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
        self._above = ipw.HTML(f"<style>{css}</style>", layout={"display": "none"}), *above
        self._owner, self.built = owner, dict[str, Step]()
        self.box = box("gw-steps", *self._above)

    def draw(self) -> None:
        self.show(self._owner.step)

    def show(self, chosen: str | None) -> None:
        if chosen is not None:
            if chosen not in self.built:
                self.built[chosen] = self.kinds[chosen](self._owner)
            with noticing() as notices:  # a refusal must leave the controls that can mend it
                self.built[chosen].draw()
            self._owner._results.notices += notices
            self.built[chosen].make.draw()
        for name, step in self.built.items():
            set_shown(step.box, name == chosen)
            if name != chosen:
                step.leave()
        # A new step goes in once it is drawn, as bqplot can miss changes while it first renders.
        self.box.children = (*self._above, *(step.box for step in self.built.values()))

    def forget(self) -> None:
        """Each step will be built afresh."""
        parts = widgets_within([step.box for step in self.built.values()], {})
        self.box.children, self.built = self._above, {}
        for part in parts.values():
            part.close()


def stepper(owner: Dashboard, names: Iterable[str]) -> ipw.Widget:
    labels = {f"{k} {name.capitalize()}": name for k, name in enumerate(names, 1)}
    buttons = owner._controls.choice("", labels, *owner._setter("step"), buttons=True)
    return buttons.add_class("gw-stepper")

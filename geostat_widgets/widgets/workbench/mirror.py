"""A widget inside a step is only a view: all that the reader sets in it is kept in the study."""

from contextlib import suppress
from typing import Any, ClassVar, Generic, TypeVar

from ...compute.notices import InputError
from ...workflows.mapping.shelf import held_for, holding
from ...workflows.mapping.study import MappingStudy
from ...workflows.state import is_same, validated
from ..parts.dashboard import ACTIONS, Dashboard, Holder
from ..parts.shell import Step

W = TypeVar("W", bound=Dashboard)


class Mirror(Generic[W]):
    """Holds a widget, and keeps its Settings and the study's alike, both ways.

    A subclass deals with those that mean something to the study. Any other is kept for the mapped
    column, in the study's `views` if it is among this class's `views`, and otherwise in `panes`.
    """

    name: ClassVar[str]
    views: ClassVar[tuple[str, ...]] = ()  # they say only what is being looked at

    def __init__(self, step: Step[MappingStudy]) -> None:
        self.study, self._act, self.box = step.study, step.act, Holder()
        self.widget: W | None = None
        self._built_from: tuple = ()
        self._shown: dict[str, Any] | None = None  # None while the widget is being changed

    def inputs(self) -> tuple:
        """What the widget is built from. It is built again when that changes."""
        raise NotImplementedError

    def build(self) -> W:
        raise NotImplementedError

    def traits(self, widget: W, kept: dict[str, Any]) -> dict[str, Any]:
        """The widget's traits, from the study and from what `changes` left to be kept."""
        raise NotImplementedError

    def changes(self, widget: W, changed: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
        """From the traits that the reader has changed: the study's changes, and what to keep."""
        raise NotImplementedError

    def draw(self) -> None:
        widget, inputs = self.widget, self.inputs()
        if widget is None or inputs != self._built_from:
            widget = self.build()
            widget.observe(lambda _: ACTIONS.afterwards(self._follow), widget._settings)
        wanted = {name: widget._opening_state[name] for name in self._state(widget)}
        for name, value in self.traits(widget, self._kept()).items():
            with suppress(InputError):  # what suited other data waits for them
                wanted |= {name: validated(widget, name, value)} if name in wanted else {}
        self._shown = None
        for _ in range(2):  # as a widget may clear one trait when another changes
            if differing := _differing(wanted, self._state(widget)):
                widget._feedback = []
                widget._change(**differing)
        if widget is not self.widget:
            self.box.hold(widget)
        self.widget, self._built_from, self._shown = widget, inputs, self._state(widget)

    def _state(self, widget: W) -> dict[str, Any]:
        kept = (name for name in widget._settings if widget.trait_metadata(name, "kept", True))
        return {name: getattr(widget, name) for name in kept}

    def _kept(self) -> dict[str, Any]:
        study, prefix = self.study, f"{self.name}."
        kept = held_for(study.panes | study.views, study.variable)
        return {name.removeprefix(prefix): v for name, v in kept.items() if name.startswith(prefix)}

    def _follow(self) -> None:
        widget, shown = self.widget, self._shown
        if widget and shown and (changed := _differing(self._state(widget), shown)):
            self._act(self._keep, widget, changed)

    def _keep(self, widget: W, changed: dict[str, Any]) -> None:
        study = self.study
        changes, kept = self.changes(widget, changed)
        for name, value in kept.items():
            shelf = "views" if name in self.views else "panes"
            before = changes.get(shelf, getattr(study, shelf))
            changes[shelf] = holding(before, study.variable, {f"{self.name}.{name}": value})
        study.change(**changes)


def _differing(values: dict[str, Any], others: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if not is_same(value, others[name])}

"""What every widget has: state, panels that follow it, notices, Reset and Show the Python."""

import logging
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as ipw

from ...compute.arguments import one_of
from ...compute.labels import span
from ...compute.notices import PYTHON, InputError, Kind, Notice, Wording, grouped
from ...compute.spatial.samples import Samples
from ...workflows.state import Results, Setting, is_same, noticing, set_together
from ...workflows.values import from_plain
from .controls import Controls
from .frontend import Pacer, with_classes
from .keeping import PAGE, Kept, close_all
from .layout import Panel, box, html, row, set_shown, style_sheet

FAILURE = Kind("error", "Something went wrong ({error!r}).")


def notices_html(notices: Iterable[str], wording: Wording = PYTHON) -> str:
    """A tinted paragraph for each kind of notice, the most serious first."""
    paragraphs = grouped(notices, wording)
    return "".join(span(text, f"gw-notice gw-{severity}") for severity, text in paragraphs)


class _Actions:
    """What the reader is doing just now, in any widget. A whole drag counts as one action."""

    def __init__(self) -> None:
        self._depth, self._afterwards = 0, dict[Callable[[], None], None]()

    @contextmanager
    def doing(self, widget: "Dashboard") -> Iterator[None]:
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1
            if not self._depth:
                PAGE.is_dragged = widget._dragging
            if not self._depth and not widget._dragging:
                calls, self._afterwards = self._afterwards, {}
                for call in calls:
                    call()
                PAGE.settle()

    def keep_before_drawing(self, widget: "Dashboard") -> None:
        """The drawing may take seconds, and a reload meanwhile must not lose the edit."""
        if self._depth == 1 and not widget._dragging:
            PAGE.settle()

    def afterwards(self, call: Callable[[], None]) -> None:
        """Call once when the action is over, or now if there is none."""
        if self._depth:
            self._afterwards[call] = None
        else:
            call()


ACTIONS = _Actions()


class Dashboard(Kept):
    """A subclass declares its state as Settings, then calls `_assemble` with its parts."""

    _own_style: Path | None = None
    _wording: Wording = PYTHON
    _is_slow = False  # whether an action may take long enough to need the busy sign

    def __init__(self, css_class: str) -> None:
        super().__init__(**with_classes(f"gw {css_class}"))
        self._settings = [name for name, kind in self.traits().items() if isinstance(kind, Setting)]
        self._results, self._controls = Results(), Controls(self._act)
        self._panels: list[Panel] = []
        self._feedback: list[Notice] = []  # about the reader's last action
        self._notices, self._code = html(css_class="gw-notices"), html(css_class="gw-code")
        self._unfolded = {"more": False, "python": False}
        self._waiting = 1  # nothing is drawn while this is above zero
        self._dragging, self._pacer = False, Pacer()

    def reset(self) -> None:
        """Return to the state in which the widget opened."""
        self._change(**self._opening_state)

    def python(self) -> str:
        """Code that gives the numbers now on screen."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"

    def _configure(self, settings: Mapping[str, Any]) -> None:
        public = [name for name in self._settings if not name.startswith("_")]
        for name, value in settings.items():
            setattr(self, one_of("Each option", name, public), value)

    def _assemble(
        self,
        kinds: Iterable[type[Panel]],
        wanted: Iterable[str] | None,
        toolbar: Callable[[Any], tuple[list[ipw.Widget], list[ipw.Widget]]] | None,
    ) -> None:
        """`toolbar` makes the controls that are always in view, and those that fold away."""
        known: dict[str, Any] = {kind.name: kind for kind in kinds}
        if isinstance(wanted, str):
            raise InputError(f"panels must be a list of names, such as [{wanted!r}].")
        names = known if wanted is None else dict.fromkeys(wanted)
        self._panel_names = [one_of("Each panel", name, known) for name in names]
        self._chosen_panels = None if wanted is None else self._panel_names
        self._panels = [known[name](self) for name in names]
        main, more = toolbar(self) if toolbar else ([], [])
        self._more = box("gw-row gw-more", *more)
        self._own_actions = row(
            self._controls.button("Reset", self.reset), self._fold("Show the Python", "python")
        )
        actions = [*([self._fold("More", "more")] if more else []), self._own_actions]
        self._panel_box = box("gw-panels", *(panel.box for panel in self._panels))
        self.children = (
            style_sheet(self._own_style),
            box("gw-toolbar", row(*main), box("gw-row gw-actions", *actions)),
            self._more,
            self._code,
            self._panel_box,
            self._notices,
            self._pacer,
        )
        self._opening_state = {name: getattr(self, name) for name in self._settings}
        self.observe(self._setting_changed, self._settings)
        self._waiting = 0
        self._draw()
        PAGE.add(self)

    def _identity(self) -> str:
        """It holds only what the author chose, so that a later release gives the same."""
        samples = getattr(self, "samples", None) or getattr(self, "_samples", None)
        data = (len(samples), samples._variables()) if isinstance(samples, Samples) else None
        return f"{self._chosen_panels} {data}"

    def _work(self) -> dict[str, Any]:
        """The settings that have changed, less any that is tagged `kept=False`."""
        now = {n: getattr(self, n) for n in self._settings if self.trait_metadata(n, "kept", True)}
        return {n: value for n, value in now.items() if not is_same(value, self._opening_state[n])}

    def _restore(self, settings: dict[str, Any]) -> None:
        self._change(**settings)

    def _from_project(self, saved: dict[str, Any]) -> None:
        # A setting that its cell changed, and the reader changed back, is not in the work.
        work = {n: self._opening_state[n] for n in self._work()} | from_plain(saved["work"])
        self._restore({name: value for name, value in work.items() if name in self._settings})

    def _hidden_parts(self) -> list[Any]:
        owners = [self, self._controls, *self._panels]
        return [self._controls.made, *(list(vars(owner).values()) for owner in owners)]

    def _fold(self, label: str, name: str) -> ipw.ToggleButton:
        def toggled(change: Any) -> None:
            self._act(self._unfolded.__setitem__, name, change.new)

        button = ipw.ToggleButton(description=label, tooltip=label)
        button.observe(toggled, "value")
        return button

    def _setting_changed(self, change: Any) -> None:
        if not self._waiting:
            self._feedback = []
            self._draw()

    @contextmanager
    def _one_drawing(self) -> Iterator[None]:
        self._waiting += 1
        try:
            yield
        finally:
            self._waiting -= 1
            if not self._waiting:
                self._draw()

    def _change(self, **settings: Any) -> None:
        """Set several traits together, or none if one is refused."""
        with self._one_drawing():
            set_together(self, settings)

    def _setter(self, name: str) -> tuple[Callable[[], Any], Callable[[Any], None]]:
        """The `read` and `write` of a control on one trait."""
        return lambda: getattr(self, name), lambda value: setattr(self, name, value)

    def _act(self, action: Callable[..., None], *arguments: Any) -> None:
        """Run something for the reader. Voilà hides exceptions, so they are shown in place."""
        if self._is_slow and not self._dragging:
            self.add_class("gw-busy")
        try:
            with ACTIONS.doing(self), self._one_drawing():
                self._feedback = []
                with noticing() as notices:
                    action(*arguments)
                self._feedback += notices
                ACTIONS.keep_before_drawing(self)
        except Exception as error:
            logging.getLogger(__name__).exception("A widget callback failed")
            self._show([FAILURE.advising("Reset starts again.")(error=error)])
        if self._is_slow:
            self.remove_class("gw-busy")

    def _tell(self, notice: Notice) -> None:
        """Show a notice until the reader's next action."""
        self._feedback.append(notice)

    def _standing_notices(self) -> list[Notice]:
        """Those that hold for as long as the state does."""
        return []

    def _publish(self) -> None:
        """Set the read-only traits that follow from the state."""

    def _draw(self) -> None:
        self._results.notices = []
        self._publish()
        for panel in self._panels:
            panel.draw()
        self._controls.draw()
        set_shown(self._more, self._unfolded["more"])
        set_shown(self._code, self._unfolded["python"])
        if self._unfolded["python"]:
            self._code.value = f'<pre tabindex="0">{escape(self._python_on_screen())}</pre>'
        self._show([*self._feedback, *self._results.notices, *self._standing_notices()])

    def _python_on_screen(self) -> str:
        return self.python()

    def _show(self, notices: list[Notice]) -> None:
        self._notices.value = notices_html(notices, self._wording)


def item(owner: Dashboard, trait: str, k: int) -> tuple[Callable[[], Any], Callable[[Any], None]]:
    """The `read` and `write` of a control on one entry of a tuple."""

    def write(value: Any) -> None:
        old = getattr(owner, trait)
        setattr(owner, trait, (*old[:k], value, *old[k + 1 :]))

    return lambda: getattr(owner, trait)[k], write


class Holder(ipw.Box):
    """A place for one widget inside another."""

    def __init__(self) -> None:
        super().__init__(**with_classes("gw-holder"))

    def hold(self, widget: Dashboard) -> None:
        """Show a widget and close the last one, as ipywidgets keeps every open one in memory."""
        set_shown(widget._own_actions, False)  # the outer widget has its own
        PAGE.remove(widget)  # and keeps the work
        replaced: tuple[ipw.Widget, ...] = self.children  # type: ignore[has-type]
        self.children = (widget,)
        close_all(replaced)

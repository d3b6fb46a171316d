"""How changes reach the browser, through the private side of bqplot, ipywidgets and anywidget."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

import anywidget
import bqplot as bq
import ipywidgets as ipw
import numpy as np
import traitlets

States = dict[ipw.Widget, dict[str, Any]]
_hold: ContextVar[Callable[[ipw.Widget], None]] = ContextVar("hold", default=lambda widget: None)

_START = """
export default {
  async render({ model, el }) {
    return render({ model: await model.widget_manager.get_model(model.get("owner")), el });
  },
};
"""


def update(widget: Any, **values: Any) -> None:
    """Set traits in one message, or in none if they are as they were."""
    changes = {name: new for name, new in values.items() if not _same(getattr(widget, name), new)}
    if changes:
        _hold.get()(widget)
        with widget.hold_sync():
            for name, value in changes.items():
                setattr(widget, name, value)


@contextmanager
def withheld() -> Iterator[States]:
    """Afterwards this holds what `update` would have sent, for the caller to deliver."""
    states: States = {}
    with ExitStack() as holds:

        def hold(widget: ipw.Widget) -> None:
            states[widget] = {}
            holds.enter_context(widget.hold_sync())

        holds.callback(_hold.reset, _hold.set(hold))
        yield states
        for widget in states:
            states[widget] = widget.get_state(widget._states_to_send)
            widget._states_to_send.clear()


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, np.ndarray) or isinstance(new, np.ndarray):
        old, new = np.asarray(old), np.asarray(new)
        # Bytes, because they are quick to compare and a NaN equals itself.
        return (old.shape, old.dtype, old.tobytes()) == (new.shape, new.dtype, new.tobytes())
    return bool(old == new)


@cache
def _loader(script: str) -> type:
    class Loader(anywidget.AnyWidget):
        _esm = Path(__file__).with_name(script).read_text(encoding="utf-8") + _START
        owner = traitlets.Unicode().tag(sync=True)

    return Loader


class Scripted(ipw.Box):
    """The script's `render` gets this box as its model, with any traits and messages.

    anywidget only loads the script. Its own model ignores the kernel for good if it takes over two
    seconds to start, as it does on a busy page.
    """

    def __init__(self, script: str, **traits: Any) -> None:
        super().__init__(_dom_classes=["gw-scripted"], **traits)
        self.children = (_loader(script)(owner=self.model_id),)


class Pacer(Scripted):
    """One serves all the draggable marks of a widget."""

    marks = traitlets.List(traitlets.Unicode()).tag(sync=True)
    answer = traitlets.Tuple((0, [])).tag(sync=True)  # a count, and each model's id and changes

    def __init__(self) -> None:
        super().__init__("pacer.js")
        self._carried: defaultdict[ipw.Widget, set[str]] = defaultdict(set)

    def pace(self, mark: bq.Scatter) -> None:
        self.marks = [*self.marks, mark.model_id]

    @contextmanager
    def answering(self) -> Iterator[None]:
        """Each message costs the kernel, the server and the browser about 2 ms between them."""
        with withheld() as states:
            yield
        if changes := [(each.model_id, state) for each, state in states.items() if each.comm]:
            self.answer = self.answer[0] + 1, changes
        for widget, state in states.items():
            self._carried[widget].update(state)

    def finish(self) -> None:
        """Repeat the outcome in the ordinary way, for any page that lacks this script."""
        while self._carried:
            widget, names = self._carried.popitem()
            widget.send_state(names)

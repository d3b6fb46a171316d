"""A button for work that is too slow to do while a page opens."""

import logging
from collections.abc import Callable
from typing import Any

import ipywidgets as ipw
import pandas as pd

from ..compute.labels import figure, span, table
from ..compute.notices import InputError, Notice
from ..widgets.parts.dashboard import FAILURE, notices_html
from ..widgets.parts.frontend import with_classes
from ..widgets.parts.keeping import PAGE, Kept
from ..widgets.parts.layout import box, html, row, set_shown, style_sheet
from ..workflows.state import noticing
from .exercises import STYLE, button


class OnDemand(Kept):
    """A button that runs `work()`, with a busy sign, and shows what it returns.

    Parameters
    ----------
    work
        Returns a widget or a DataFrame, which is kept as `result`. Its warnings and errors show
        in place.
    note
        Stands beside the button, to say how long the wait is.
    """

    def __init__(self, label: str, work: Callable[[], Any], *, note: str = "") -> None:
        if not callable(work):
            raise InputError("work must be a function. Give its name, without calling it.")
        self.label, self._task = label, work
        self.result: Any = None
        self._button = button(label, self._pressed).add_class("gw-primary")
        self._busy = html('<span role="status">Working…</span>', "gw-busy")
        self._notices = html()
        set_shown(self._busy, False)
        controls = row(self._button, self._busy, html(span(note, "gw-hint")))
        self._bar = box("gw gw-on-demand", style_sheet(STYLE), controls, self._notices)
        super().__init__([self._bar], **with_classes("gw-exercise"))
        self._runs = 0
        PAGE.add(self)

    def __repr__(self) -> str:
        return f"<OnDemand: {self.label}>"

    def run(self) -> Any:
        """Press the button on the reader's behalf, and return the result."""
        self._set_busy(True)
        try:
            with noticing() as notices:
                self._present(self._task())
        finally:
            self._set_busy(False)
        self._show(notices)
        return self.result

    def _present(self, result: Any) -> None:
        shown: tuple[ipw.Widget, ...] = self.children[1:]  # type: ignore[has-type]
        self.children, self.result = (self._bar, _as_widget(result)), result
        self._runs += 1
        for old in shown:
            if isinstance(old, Kept) and old is not result:
                PAGE.remove(old)  # it stays open, as the author may show it elsewhere

    def _identity(self) -> str:
        return self.label

    def _work(self) -> dict[str, Any]:
        return {"runs": self._runs}

    def _as_project(self) -> dict[str, Any]:
        """A table is kept as it is shown. A widget has to be made again."""
        is_table = isinstance(self.result, pd.DataFrame)
        return {"table": _cells(self.result) if is_table else None}

    def _from_project(self, saved: dict[str, Any]) -> None:
        if saved["table"] is None:
            self._pressed()
        else:
            heading, *rows = saved["table"]
            self._present(pd.DataFrame(rows, columns=heading))

    def _pressed(self) -> None:
        try:
            self.run()
        except Exception as error:  # Voilà would hide it
            logging.getLogger(__name__).exception("The work behind a button failed")
            self._show([FAILURE(error=error)])

    def _set_busy(self, busy: bool) -> None:
        self._button.disabled = busy
        set_shown(self._busy, busy)

    def _show(self, notices: list[Notice]) -> None:
        self._notices.value = notices_html(notices)


def _as_widget(result: Any) -> ipw.Widget:
    if isinstance(result, ipw.Widget):
        return result
    if not isinstance(result, pd.DataFrame):
        raise InputError(f"work must return a widget or a DataFrame, not {type(result).__name__}.")
    heading, *rows = _cells(result)
    return box("gw gw-frame", html(table(heading, rows)))


def _cells(frame: pd.DataFrame) -> list[list[str]]:
    """The heading and the rows, as text."""
    if frame.index.name or not isinstance(frame.index, pd.RangeIndex):
        frame = frame.reset_index(names=[name or "" for name in frame.index.names])
    rows: list[Any] = [frame.columns, *frame.itertuples(index=False)]
    return [
        [figure(cell) if isinstance(cell, float) else str(cell) for cell in row] for row in rows
    ]

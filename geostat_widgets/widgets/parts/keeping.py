"""Keeping the reader's work in their browser: the kernel's end.

A served page's keeper.js opens a comm, and sends the work that it holds. From then on it is sent
each widget's work whenever that changes. In a notebook no comm is opened, and nothing is kept.

A piece of work travels as the parts of a project, each under its digest, so that a part which the
page already has is not sent again.
"""

import asyncio
import hashlib
import logging
import time
from collections import defaultdict
from itertools import count
from typing import Any

import ipywidgets as ipw
from comm import get_comm_manager
from IPython import get_ipython

from ...compute.notices import InputError
from ...io.project import project_parts, read_parts
from ...workflows.state import is_same, noticing
from ...workflows.values import as_plain, from_plain
from .frontend import is_open

TARGET = "geostat-widgets.work"
REST = 5  # after saving, rest so many times as long as it took, so that large data slow no one
_log = logging.getLogger(__name__)


def digest(part: bytes) -> str:
    return hashlib.sha256(part).hexdigest()[:32]


class Kept(ipw.VBox):
    """A widget whose work a served page keeps. It calls `PAGE.add` once it is built."""

    _is_done: bool | None = None  # for an exercise, whether it has ever been right
    _has_drafts = False  # whether each sitting's work is kept apart, and offered for resuming

    def _identity(self) -> str:
        """What tells it from others of its class. Work is dropped if an author changes this."""
        return ""

    def _work(self) -> dict[str, Any]:
        """What the reader has done. This is asked after every action, so it must be quick."""
        raise NotImplementedError

    def _restore(self, settings: dict[str, Any]) -> None:
        """Put back what `_work` gave."""
        raise NotImplementedError

    def _draft_title(self) -> str:
        """What a draft is offered as, or nothing if it is not worth offering."""
        return ""

    def _has_loose_ends(self) -> bool:
        """Whether leaving would lose something that is in no work yet, such as a file or a run."""
        return False

    def _as_project(self) -> dict[str, Any]:
        return {"work": as_plain(self._work())}

    def _from_project(self, saved: dict[str, Any]) -> None:
        self._restore(from_plain(saved["work"]))

    def close(self) -> None:
        """Close the widget and all its parts, which ipywidgets would keep in memory for good."""
        if is_open(self):
            PAGE.remove(self)
            parts = [self.children, self.layout, self._hidden_parts()]
            super().close()
            close_all(parts, self)

    def __del__(self) -> None:
        """ipywidgets holds every open widget, so this comes only after `close`, or at exit."""

    def _hidden_parts(self) -> list[Any]:
        """The widgets that it owns, but which are not among its children just now."""
        return []


def close_all(value: Any, *spared: ipw.Widget) -> None:
    """Close every widget that a value holds, in view or not."""
    seen = set(map(id, spared))
    waiting = [value]
    while waiting:
        each = waiting.pop()
        if isinstance(each, dict | list | tuple):
            waiting += each.values() if isinstance(each, dict) else each
        elif isinstance(each, ipw.Widget) and id(each) not in seen:
            seen.add(id(each))
            if not isinstance(each, Kept):  # which looks after its own
                waiting.append(each.trait_values(sync=True))
            each.close()


class _Entry:
    """A widget on the page, with the number of its cell and what the page last heard of it."""

    def __init__(self, widget: Kept, cell: int) -> None:
        self.widget, self.key, self.context = widget, "", ""
        self.cell = cell
        self.opening = widget._work()
        self.sent: dict[str, Any] | None = self.opening
        self.digests: list[str] = []

    def differs_from(self, work: dict[str, Any] | None) -> bool:
        now = self.widget._work()
        if work is None or now.keys() != work.keys():
            return True
        return not all(is_same(value, work[name]) for name, value in now.items())


class Page:
    """The widgets of this kernel, and the comm to the page that shows them."""

    def __init__(self) -> None:
        self._entries: dict[int, _Entry] = {}
        self._earlier: set[int] = set()  # the entries from before the running cell
        self._comm: Any = None
        self._pieces: defaultdict[str, bytearray] = defaultdict(bytearray)
        self._held: dict[str, list[bytes]] = {}  # work whose widget has not been built yet
        self._outline: Any = None
        self._rested_at, self._is_put_off = 0.0, False
        self._is_busy = False
        self.is_dragged = False  # the states along a drag are not worth keeping

    def add(self, widget: Kept) -> None:
        if (shell := get_ipython()) is not None:
            cell = len(shell.history_manager.input_hist_raw) - 1  # its execution count
            self._entries[id(widget)] = _Entry(widget, cell)

    def place(self, widget: Kept, context: str) -> None:
        """Tell a widget from others like it by the words that it stands under."""
        if entry := self._entries.get(id(widget)):
            entry.context = context

    def remove(self, widget: Kept) -> None:
        self._entries.pop(id(widget), None)

    def begin_cell(self, *event: Any) -> None:
        self._is_busy, self._earlier = True, set(self._entries)

    def end_cell(self, *event: Any) -> None:
        """What a cell does to the widgets that it has built is no work of the reader's."""
        for name in self._entries.keys() - self._earlier:
            entry = self._entries[name]
            entry.opening = entry.sent = entry.widget._work()
        self._is_busy = False
        self.settle()

    def connect(self, opened: Any, message: Any = None) -> None:
        self._comm, self._outline = opened, None
        opened.on_msg(lambda sent: self._receive(sent["content"]["data"], sent.get("buffers", ())))

    def settle(self) -> None:
        """Give new widgets their work back, and tell the page of all that has changed."""
        if self._comm is None or self._is_busy or self.is_dragged or self._outline is None:
            return
        self._is_busy = True
        try:
            while unnamed := [entry for entry in self._entries.values() if not entry.key]:
                self._welcome(unnamed)
            self._send_outline()
            self._send_changes()
        finally:
            self._is_busy = False

    def _receive(self, message: dict[str, Any], buffers: Any) -> None:
        match message["kind"]:
            case "piece":  # two widgets may have a part in common, which then comes twice
                self._pieces[message["digest"]][message["start"] :] = b"".join(buffers)
            case "start":
                self._held = {key: self._parts(names) for key, names in message["work"].items()}
                self._outline = ()
            case "resume":
                entry = next(e for e in self._entries.values() if e.key == message["key"])
                entry.sent, entry.digests = None, []
                failure = self._give_back(entry, self._parts(message["parts"]))
                self._comm.send({"kind": "resumed", "key": entry.key, "failure": failure})
            case "repeat":  # the connection was cut, and messages may have been lost
                self._outline, self.is_dragged = (), False
                for entry in self._entries.values():
                    if entry.digests:
                        entry.sent, entry.digests = None, []
        if message["kind"] != "piece":
            self._pieces.clear()
            self.settle()

    def _parts(self, digests: list[str]) -> list[bytes]:
        return [bytes(self._pieces[name]) for name in digests]

    def _welcome(self, entries: list[_Entry]) -> None:
        """Work is not put back over what a quick reader has already done."""
        untouched = [entry for entry in entries if not entry.differs_from(entry.opening)]
        for entry in entries:
            widget, taken = entry.widget, {each.key for each in self._entries.values()}
            identity = digest((entry.context + widget._identity()).encode())
            keys = (f"{type(widget).__name__} {identity[:12]} {k}" for k in count(1))
            entry.key = next(key for key in keys if key not in taken)
        for entry in untouched:
            if parts := self._held.pop(entry.key, None):
                self._give_back(entry, parts)
                entry.sent = entry.widget._work()

    def _give_back(self, entry: _Entry, parts: list[bytes]) -> str:
        """Returns the reason, if the widget cannot take that work."""
        was_busy, self._is_busy = self._is_busy, True
        try:
            with noticing(errors=False):  # the reader has seen the warnings
                entry.widget._from_project(read_parts(parts, "The work that was kept"))
        except Exception as error:  # one widget's work must not cost the others theirs
            _log.exception("Kept work could not be put back")
            return str(error) if isinstance(error, InputError) else f"It is damaged ({error!r})."
        finally:
            self._is_busy = was_busy
        return ""

    def _send_outline(self) -> None:
        entries = self._entries.values()
        outline = {
            "exercises": [
                [each.cell, each.widget._is_done]
                for each in entries
                if each.widget._is_done is not None
            ],
            "apps": [each.key for each in entries if each.widget._has_drafts],
            "has_loose_ends": any(each.widget._has_loose_ends() for each in entries),
        }
        if outline != self._outline:
            self._outline = outline
            self._comm.send({"kind": "outline", **outline})

    def _send_changes(self) -> None:
        changed = [entry for entry in self._entries.values() if entry.differs_from(entry.sent)]
        start = time.monotonic()
        if changed and start < self._rested_at - 0.1:
            self._put_off(self._rested_at - start)
        elif changed:
            for entry in changed:
                self._send_work(entry)
            self._rested_at = (now := time.monotonic()) + REST * (now - start)

    def _put_off(self, seconds: float) -> None:
        def later() -> None:
            self._is_put_off, self._rested_at = False, 0.0
            self._comm.send({"kind": "waiting", "is_waiting": False})
            self.settle()

        if not self._is_put_off:
            self._is_put_off = True
            self._comm.send({"kind": "waiting", "is_waiting": True})
            asyncio.get_running_loop().call_later(seconds, later)

    def _send_work(self, entry: _Entry) -> None:
        widget = entry.widget
        entry.sent = widget._work()
        try:
            parts = project_parts(widget._as_project())
        except (TypeError, ValueError) as error:
            _log.exception("Work could not be kept")
            self._comm.send({"kind": "unkept", "key": entry.key, "failure": str(error)})
            return
        digests = [digest(part) for part in parts]
        new = {n: part for n, part in zip(digests, parts, strict=True) if n not in entry.digests}
        entry.digests = digests
        work = {
            "key": entry.key,
            "title": widget._draft_title(),
            "parts": digests,
            "new": list(new),
        }
        self._comm.send({"kind": "work", **work}, buffers=list(new.values()))


PAGE = Page()
if (_shell := get_ipython()) is not None:
    get_comm_manager().register_target(TARGET, PAGE.connect)
    _shell.events.register("post_execute", PAGE.settle)  # after each message from the page
    _shell.events.register("pre_run_cell", PAGE.begin_cell)
    _shell.events.register("post_run_cell", PAGE.end_cell)

"""A stand-in for a served page's end of the comm that keeps work."""

import json
from contextlib import contextmanager
from types import SimpleNamespace
from unittest import mock

from geostat_widgets.widgets.parts import keeping
from geostat_widgets.widgets.parts.keeping import PAGE


class Browser:
    """Holds what it is sent from one `kernel` to the next."""

    def __init__(self):
        self.work, self.titles, self.contents, self.messages = {}, {}, {}, []

    @contextmanager
    def kernel(self):
        """Widgets that are built meanwhile are on a new page."""
        shell = SimpleNamespace(history_manager=SimpleNamespace(input_hist_raw=["", "a cell"]))
        PAGE.__init__()
        try:
            with mock.patch.multiple(keeping, get_ipython=lambda: shell, REST=0):
                yield
        finally:
            PAGE.__init__()

    def connect(self):
        PAGE.connect(self)
        work = {key: parts for key, parts in self.work.items() if key not in self.titles}
        self._post({"kind": "start", "work": work}, [n for parts in work.values() for n in parts])

    def resume(self):
        """Returns why the one draft could not be resumed, if it could not."""
        (key,) = self.titles
        self._post({"kind": "resume", "key": key, "parts": self.work[key]}, self.work[key])
        return self.last("resumed")["failure"]

    def last(self, kind):
        return next(each for each in reversed(self.messages) if each["kind"] == kind)

    def on_msg(self, receive):
        self._receive = receive

    def send(self, message, buffers=()):
        message = json.loads(json.dumps(message))
        self.messages.append(message)
        assert message["kind"] != "unkept", message
        if message["kind"] == "work":
            self.contents |= dict(zip(message["new"], buffers, strict=True))
            self.work[message["key"]] = message["parts"]
            if message["key"] in self.last("outline")["apps"]:
                self.titles[message["key"]] = message["title"]

    def _post(self, message, digests):
        for name in digests:
            piece = {"kind": "piece", "digest": name, "start": 0}
            self._receive({"content": {"data": piece}, "buffers": [self.contents[name]]})
        self._receive({"content": {"data": message}})

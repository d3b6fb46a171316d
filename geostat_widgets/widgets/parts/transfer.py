"""Buttons that move files between the reader's computer and the kernel."""

from collections.abc import Callable
from typing import Any

import traitlets

from ...compute.notices import refusal
from ...io.files import File
from .controls import Act
from .frontend import Scripted

MAX_UPLOAD = 200_000_000


class Upload(Scripted):
    """Calls `receive` with each file that is chosen or dropped.

    A file comes in pieces, as a Jupyter server silently drops any message over 10 MB.
    """

    description = traitlets.Unicode().tag(sync=True)
    limit = traitlets.Int(MAX_UPLOAD).tag(sync=True)

    def __init__(self, act: Act, label: str, receive: Callable[[File], None]) -> None:
        super().__init__("upload.js", description=label)
        self._act, self._receive, self._content = act, receive, bytearray()
        self.on_msg(self._arrived)

    def _arrived(self, widget: Any, piece: dict[str, Any], buffers: list[bytes]) -> None:
        if piece["start"] == 0:
            self._content.clear()
        usable = piece["size"] <= self.limit and piece["start"] == len(self._content)
        if usable:
            self._content += b"".join(buffers)
        if not usable or len(self._content) >= piece["size"]:
            self._act(self._finish, str(piece["name"]), piece["size"])
        self.send({"go": usable})

    def _finish(self, name: str, size: int) -> None:
        content, self._content = bytes(self._content), bytearray()
        if size > self.limit:
            raise refusal(
                "{name} has {size:,.0f} MB, and the limit for an upload is {limit:.0f} MB.",
                "Cut out the part that you need.",
                name=name,
                size=size / 1e6,
                limit=self.limit / 1e6,
            )
        if len(content) != size:
            raise refusal("{name} did not arrive whole.", "Upload it again.", name=name)
        self._receive(File(content, name))


class Download(Scripted):
    """Saves the file that `make` returns when the reader clicks."""

    description = traitlets.Unicode().tag(sync=True)

    def __init__(self, act: Act, label: str, make: Callable[[], File]) -> None:
        super().__init__("download.js", description=label)
        self._make = make
        self.on_msg(lambda _, request, buffers: act(self._deliver, request["view"]))

    def _deliver(self, view: float) -> None:
        file = self._make()
        self.send({"view": view, "name": file.name}, [file.content])

"""What the reservoir widgets share: their style, some controls and the head of their Python."""

from pathlib import Path
from typing import Any

import ipywidgets as ipw

from ..parts.dashboard import Dashboard, item


class ReservoirWidget(Dashboard):
    _own_style = Path(__file__).with_name("style.css")
    _is_slow = True

    def __init__(self, css_class: str, data_source: str) -> None:
        """`data_source` is Python that makes the data, or a comment that says what they are."""
        super().__init__(css_class)
        self.add_class("gw-reservoir")
        self._data_source = data_source

    def _script(self, *lines: str) -> str:
        return "\n".join(["import geostat_widgets as gw", "", self._data_source, *lines, ""])


def place_boxes(owner: Any) -> list[ipw.Widget]:
    """For where the two sections cross. The arrow keys go a cell at a time."""
    steps = [float(centres[1] - centres[0]) for centres in owner._geometry.axes]
    boxes = [
        owner._controls.number(label, *item(owner, "point", k), step=steps[k])
        for label, k in (("A at y", 1), ("B at x", 0))
    ]
    return [each.add_class("gw-wide") for each in boxes]

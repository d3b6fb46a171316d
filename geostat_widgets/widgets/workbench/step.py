"""What the Workbench's steps share."""

from collections.abc import Sequence

import ipywidgets as ipw

from ..parts import shell as steps
from ..parts.layout import Panel, box
from .loading import Loading


class Step(steps.Step):
    """Rows of controls over some panels."""

    def __init__(self, bench: Loading) -> None:
        super().__init__(bench)
        self.bench = bench
        self.panels: Sequence[Panel] = []

    def arrange(self, *rows: ipw.Widget, panels: Sequence[Panel]) -> None:
        self.panels = panels
        self.box.children = (*rows, box("gw-panels", *(panel.box for panel in panels)))

    def draw(self) -> None:
        for panel in self.panels:
            panel.draw()

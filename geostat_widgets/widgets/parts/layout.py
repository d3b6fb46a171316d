"""Boxes that the style sheet knows how to arrange."""

import ipywidgets as ipw

from ...compute.labels import span
from .frontend import update, with_classes


def box(css_class: str, *children: ipw.Widget) -> ipw.Box:
    return ipw.Box(children, **with_classes(css_class))


def row(*children: ipw.Widget) -> ipw.Box:
    return box("gw-row", *children)


def html(value: str = "", css_class: str = "gw-text") -> ipw.HTML:
    return ipw.HTML(value, **with_classes(css_class))


def set_shown(widget: ipw.DOMWidget, shown: bool) -> None:
    update(widget.layout, display=None if shown else "none")


class Panel:
    """A titled part of a widget, which `draw` brings up to date with the widget's state."""

    name = ""

    def __init__(self, *children: ipw.Widget) -> None:
        self._heading, self._caption = html(css_class="gw-heading"), html(css_class="gw-caption")
        self.box = box(f"gw-panel gw-{self.name}", self._heading, *children, self._caption)

    def draw(self) -> None:
        raise NotImplementedError

    def set_contents(self, *children: ipw.Widget) -> None:
        """Put these between the title and the caption."""
        self.box.children = (self._heading, *children, self._caption)

    def entitle(self, title: str, hint: str = "") -> None:
        update(self._heading, value=span(title, "gw-title") + span(hint, "gw-hint"))

    def caption(self, *pieces: str) -> None:
        """The pieces are HTML, as from `span`."""
        update(self._caption, value=" ".join(pieces))

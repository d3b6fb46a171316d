"""Reading and working a widget without a browser, through the messages that a browser sends."""

import html
import re
from contextlib import contextmanager
from unittest import mock

import ipywidgets as ipw


def visible(widget):
    """The widget and all that it holds, less what is folded away."""
    if getattr(getattr(widget, "layout", None), "display", None) != "none":
        yield widget
        for child in getattr(widget, "children", ()):
            yield from visible(child)


def markup(widget):
    return " ".join(each.value for each in visible(widget) if isinstance(each, ipw.HTML))


def text(widget):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup(widget))).split())


def control(widget, label):
    return next(each for each in visible(widget) if getattr(each, "description", None) == label)


def press(widget, label):
    button = control(widget, label)
    assert not button.disabled
    if isinstance(button, ipw.ToggleButton):
        button.value = not button.value
    else:
        button.click()


def panel(widget, name):
    """The panel of that name. Of several, as in an app's steps, the one in view comes first."""
    panels = [each for own in widget._panels for each in (own, *getattr(own, "panels", ()))]
    named = [each for each in panels if each.name == name]
    assert named, f"No panel {name!r} among {[each.name for each in panels]}"
    in_view = set(visible(widget))
    return next((each for each in named if each.box in in_view), named[0])


def inner(widget, kind):
    """The one widget of that class which is in view inside another."""
    (found,) = (each for each in visible(widget) if isinstance(each, kind) and each is not widget)
    return found


def send(widget, content, buffers=()):
    """A message from the widget's view in a browser."""
    widget._handle_custom_msg(content, list(buffers))


@contextmanager
def sent():
    """Collects what is sent to the browser meanwhile, as (widget, message, buffers)."""
    messages = []

    def record(widget, message, buffers=None):
        messages.append((widget, message, [bytes(buffer) for buffer in buffers or ()]))

    with mock.patch.object(ipw.Widget, "_send", record):
        yield messages


def pointer(handles, event, x, y, index=0, **more):
    """One of the messages that bqplot sends about a drag."""
    send(handles.mark, {"event": event, "index": index, "point": {"x": x, "y": y}, **more})


def drag(handles, x, y, index=0):
    for event in ("drag_start", "drag", "drag_end"):
        pointer(handles, event, x, y, index)


def click_map(view, x, y):
    send(view.raster, {"event": "element_click", "data": {"click_x": x, "click_y": y}})


def click_dot(mark, index):
    data = {"index": index, "x": mark.x[index], "y": mark.y[index]}
    send(mark, {"event": "element_click", "data": data})


def click_item(clickable, key):
    """A click on the part of some HTML that has this key."""
    send(clickable, {"key": key})


def sweep(brush, *corners, adding=False):
    """A rectangle between two corners, as fractions of the plot from its lower left."""
    brush.sweep = {"corners": list(corners), "adding": adding}


def beat(ticker):
    """The browser asks for the next frame."""
    ticker.asked = ticker.answered + 1


def run(code):
    names = {}
    exec(code, names)
    return names

"""Working every control of a widget, and reading all that it shows."""

import bqplot as bq
import ipywidgets as ipw
import numpy as np

from geostat_widgets.widgets.parts.controls import Clickable
from geostat_widgets.widgets.parts.dashboard import Dashboard
from tests.widgets.using import visible

LISTS = ipw.Dropdown | ipw.ToggleButtons
CONTROLS = LISTS | ipw.FloatText | ipw.IntSlider | ipw.Checkbox | ipw.Text


def widgets(widget):
    return [each for each in visible(widget) if isinstance(each, Dashboard)]


def unfold(widget):
    """Press each More."""
    for each in visible(widget):
        if isinstance(each, ipw.ToggleButton) and each.description == "More":
            each.value = True


def controls(widget):
    """All that are in view, but for an app's steps."""
    unfold(widget)
    found = [each for each in visible(widget) if isinstance(each, CONTROLS)]
    return [each for each in found if "gw-stepper" not in each._dom_classes]


def work(control):
    """Give it some other value."""
    if isinstance(control, LISTS):
        options = control.options
        control.value = options[(options.index(control.value) + 1) % len(options)]
    elif isinstance(control, ipw.Checkbox):
        control.value = not control.value
    else:
        control.value += getattr(control, "step", None) or 1


def unworked(widget):
    """Each control once, with those that working another has brought into view."""
    seen = set()
    while fresh := [c for c in controls(widget) if id(c) not in seen and not c.disabled]:
        seen.add(id(fresh[-1]))
        yield fresh[-1]


def screen(widget):
    """Its controls, words and plots, less the notices about the last action."""
    shown = {"controls": [(each.description, each.value) for each in controls(widget)]}
    passing = {id(each._notices) for each in widgets(widget)}
    words = [each for each in visible(widget) if isinstance(each, ipw.HTML | Clickable)]
    shown["words"] = [w.value for w in words if id(w) not in passing and "<style>" not in w.value]
    marks = [m for each in visible(widget) if isinstance(each, bq.Figure) for m in each.marks]
    lines = [mark for mark in marks if isinstance(mark, bq.Lines | bq.Scatter) and mark.x.size]
    shown["plots"] = sorted(float(np.nansum(np.r_[m.x.ravel(), m.y.ravel()])) for m in lines)
    return shown

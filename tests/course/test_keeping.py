"""Every page comes back as the reader left it, after they have worked all its controls."""

import ipywidgets as ipw
import pytest

from geostat_widgets import course
from geostat_widgets.widgets.parts.dashboard import Dashboard
from geostat_widgets.widgets.parts.keeping import PAGE
from tests.course import reading
from tests.widgets.keeping import Browser
from tests.widgets.using import control, press, text, visible

PAGES = [*reading.CHAPTERS, "app-realisation-browser", "app-where-to-drill"]


def opened(name):
    outputs = reading._run.__wrapped__(name)[1]
    return [output for output in outputs if isinstance(output, ipw.Widget)]


def work_through(widget):
    if isinstance(widget, course.Goal):
        widget.solve()
    elif isinstance(widget, course.Choice):
        widget.check(widget.answer)
    elif isinstance(widget, course.Number):
        control(widget, "Your answer").value = str(widget.answer)
        press(widget, "Check")
    elif isinstance(widget, Dashboard):
        controls = [each for each in visible(widget) if not getattr(each, "disabled", True)]
        for each in controls:
            if each not in visible(widget):
                continue
            if isinstance(each, ipw.FloatText):
                each.value = each.value + (each.step or 1)
            elif isinstance(each, ipw.Checkbox):
                each.value = not each.value
            elif isinstance(each, ipw.Dropdown | ipw.ToggleButtons) and each.options:
                each.value = each.options[-1]
        widget._act(lambda: None)  # which clears what was said of the last action


def on_screen(widget):
    shown = [each for each in visible(widget) if not isinstance(each, ipw.HTML | ipw.Box)]
    return text(widget), [getattr(each, "value", None) for each in shown]


@pytest.mark.parametrize("name", PAGES)
def test_a_page_comes_back_as_it_was_left(name, caplog):
    browser = Browser()
    with browser.kernel():
        widgets = opened(name)
        browser.connect()
        untouched = list(map(on_screen, widgets))
        for widget in widgets:
            work_through(widget)
            PAGE.settle()
        left, marks = list(map(on_screen, widgets)), browser.last("outline")
    assert left != untouched
    assert all(done for _, done in marks["exercises"])
    with browser.kernel():
        again = opened(name)
        browser.connect()
        for before, widget in zip(left, again, strict=True):
            assert on_screen(widget) == before
        assert browser.last("outline") == marks
    assert not caplog.records
    for widget in widgets + again:
        widget.close()

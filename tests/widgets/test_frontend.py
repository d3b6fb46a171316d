"""The private side of the widget libraries: it still works, and only frontend.py relies on it."""

import ast
import inspect
import re
from pathlib import Path

import anywidget
import bqplot as bq
import ipywidgets as ipw
import pytest
import traitlets

import geostat_widgets as gw
from geostat_widgets.widgets.parts import frontend
from geostat_widgets.workflows.state import validated
from tests.widgets.using import panel, pointer, sent

PACKAGE, FRONTEND = Path(gw.__file__).parent, Path(frontend.__file__)
UNDOCUMENTED = {"comm", "model_id", "on_drag", "on_drag_start", "on_drag_end", "on_element_click"}
IN_SCRIPTS = r"\._\w|widget_manager|get_model|\.views\b|set_state|plotarea|object_grp"


def private_names():
    """The underscored members of the libraries' widgets, and those that dir() cannot see."""
    kinds = [each for library in (anywidget, bq, ipw) for each in vars(library).values()]
    widgets = [each for each in kinds if inspect.isclass(each) and issubclass(each, ipw.Widget)]
    names = {name for kind in widgets for name in dir(kind) if re.match(r"_[a-z]", name)}
    return names | {"_esm", "_css", "_validate", "_cross_validate"}


def names_in(source):
    """Whatever is read, set, defined, imported or passed by name, and any text."""
    fields = ("attr", "id", "name", "arg", "value")
    found = (getattr(node, field, None) for node in ast.walk(ast.parse(source)) for field in fields)
    return {name for name in found if isinstance(name, str)}


def test_no_other_module_touches_the_private_side():
    fragile = private_names() | UNDOCUMENTED
    used = {
        file: names_in(file.read_text("utf-8")) & fragile
        for folder in ("widgets", "course")
        for file in (PACKAGE / folder).rglob("*.py")
    }
    assert used.pop(FRONTEND) >= {"_dom_classes", "_esm", "_states_to_send", "comm"}
    assert {file: names for file, names in used.items() if names} == {}


def test_no_other_script_does():
    scripts = PACKAGE.rglob("*.js")
    using = [file.name for file in scripts if re.search(IN_SCRIPTS, file.read_text("utf-8"))]
    assert using == ["bqplot.js"]


def test_tests_exchange_messages_through_one_module():
    files = Path(__file__).parents[1].rglob("*.py")
    messaging = {"_handle_msg", "_handle_custom_msg", "_handle_custom_msgs", "_send"}
    using = {file.name for file in files if names_in(file.read_text("utf-8")) & messaging}
    assert using == {"using.py", Path(__file__).name}


def test_classes_cost_no_message():
    with sent() as messages:
        box = ipw.Box(**frontend.with_classes("a b"))
        box.add_class("b")
        assert messages == []
        box.add_class("c")
    ((_, message, _),) = messages
    assert list(*message["state"].values()) == ["a", "b", "c"]


def test_a_value_is_checked_without_being_set():
    correlator = gw.CrossplotCorrelator(panels=["verdict"])
    assert validated(correlator, "selection", [3, 1, 3]) == (1, 3)
    assert correlator.selection == ()
    with pytest.raises(gw.InputError, match="A row"):
        validated(correlator, "selection", [99])


def test_a_closed_widget_is_told_apart():
    label, pacer, closing = ipw.Label(), frontend.Pacer(), []
    label.observe(lambda change: closing.append(frontend.is_closing(change)), traitlets.All)
    with pacer.answering():
        frontend.update(label, value="gone")
        label.close()
    assert closing == [False, True]
    assert pacer.answer == (0, [])


def test_a_paced_move_has_one_answer():
    fitter = gw.VariogramFitter()
    handles = panel(fitter, "variogram").plot.major
    with sent() as during:
        pointer(handles, "drag", 3000, 60000, paced=True)
    with sent() as afterwards:
        pointer(handles, "drag_end", 3000, 60000)
    ((sender, message, _),) = during
    assert isinstance(sender, frontend.Pacer)
    carried = {model_id for model_id, _ in message["state"]["answer"][1]}
    assert len(carried) > 5
    assert carried <= {widget.model_id for widget, *_ in afterwards}

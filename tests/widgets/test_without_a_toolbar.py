"""A widget that is cut down for a lesson can still be worked without a mouse."""

import pandas as pd
import pytest

import geostat_widgets as gw
from tests.widgets.using import control, press, visible


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        (gw.VariogramFitter, "variogram"),
        (gw.VariogramFitter, "surface"),
        (gw.KrigingExplorer, "curve"),
    ],
)
def test_a_model_that_can_be_dragged_can_be_typed(kind, name):
    widget = kind(panels=[name], toolbar=False)
    press(widget, "More")
    control(widget, "Range").value = 1234
    assert widget.model.structures[-1].range == 1234


def test_the_models_boxes_are_not_repeated():
    fitter = gw.VariogramFitter(panels=["variogram", "model"], toolbar=False)
    press(fitter, "More")
    assert [getattr(each, "description", "") for each in visible(fitter)].count("Range") == 1


def test_a_point_can_be_selected():
    correlator = gw.CrossplotCorrelator(panels=["crossplot"], toolbar=False)
    press(correlator, "More")
    control(correlator, "Point").value = "B-4 (row 4)"
    press(correlator, "Select or deselect it")
    assert list(correlator.selection) == [3]


@pytest.mark.parametrize(("axis", "rows"), [("x", [0, 1]), ("y", [1, 3])])
def test_many_points_can_be_selected_at_once(axis, rows):
    table = pd.DataFrame({"x": [1, 2, 3, 4], "y": [9, 5, 7, 4]})
    correlator = gw.CrossplotCorrelator(table, "x", "y", panels=["crossplot"], toolbar=False)
    press(correlator, "More")
    control(correlator, "Point").value = "2 (row 2)"
    press(correlator, f"Select up to its {axis}")
    assert list(correlator.selection) == rows

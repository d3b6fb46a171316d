import numpy as np
import pytest

from geostat_widgets import InputError, course
from tests.widgets.using import inner, markup


def marks(chart):
    return chart._plot.figure.marks


def test_a_line_and_points_of_one_name_share_a_colour():
    xy = [1, 2], [3, 4]
    chart = course.Chart("x", "y", lines={"a": xy, "b": xy}, points={"a": xy})
    a, b, a_points = (mark.colors for mark in marks(chart))
    assert a == a_points != b


def test_histograms_share_their_classes_and_count_every_value():
    chart = course.Chart("x", "count", histograms={"a": [1, 1, 2, np.nan], "b": [8, 9]})
    a, b = chart.drawn["histograms"].values()
    assert np.array_equal(a[:, 0], b[:, 0])
    assert (a[1::4, 1].sum(), b[1::4, 1].sum()) == (3, 2)


def test_the_axes_take_in_the_data_and_the_marks():
    chart = course.Chart("x", "y", points={"": ([10, 100], [-1, 1])}, marks={"m": 1000}, log_x=True)
    (left, right), (low, high) = map(chart._plot.limits, "xy")
    assert left < 1 < 3 < right < 3.5
    assert low < -1 < 1 < high
    assert (list(marks(chart)[-1].names), list(marks(chart)[-1].x)) == (["m"], [3])


def test_names_stay_text():
    chart = course.Chart("x", "y", title="<b>", caption="<b>", lines={"<b>": ([0, 1], [0, 1])})
    shown = markup(inner(course.Row(chart), course.Chart))
    assert "<b>" not in shown
    assert shown.count("&lt;b&gt;") == 3  # the title, the key and the caption


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({}, "needs some"),
        ({"lines": {"a": ([1, 2], [1])}}, "as many"),
        ({"points": {"a": (["one"], [1])}}, "only numbers"),
        ({"points": {"a": ([np.inf], [1])}}, "infinite"),
        ({"points": {"a": ([0], [1])}, "log_x": True}, "log axis"),
        ({"histograms": {"a": [1]}, "log_y": True}, "starts from zero"),
    ],
)
def test_what_cannot_be_drawn_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        course.Chart("x", "y", **content)

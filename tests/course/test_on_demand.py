import ipywidgets as ipw
import pandas as pd
import pytest

from geostat_widgets import InputError, course
from geostat_widgets.compute.notices import warn
from tests.widgets.using import control, markup


def test_nothing_runs_until_the_button_is_pressed_and_it_is_busy_meanwhile():
    seen, made = [], ipw.HTML("the map")

    def work():
        seen.append((control(later, "Run").disabled, "Working" in markup(later)))
        return made

    later = course.OnDemand("Run", work, note="<5 s")
    assert (seen, later.result) == ([], None)
    assert "&lt;5 s" in markup(later)
    control(later, "Run").click()
    assert seen == [(True, True)]
    assert later.result is made
    assert "the map" in markup(later)
    assert "Working" not in markup(later)
    assert not control(later, "Run").disabled


def test_a_table_is_shown_once_with_its_labels_as_text_and_its_numbers_short():
    frame = pd.DataFrame({"oil": [1 / 3], "wells": [12345]}, index=["<b>P10"])
    later = course.OnDemand("Run", lambda: frame)
    later.run()
    assert later.run() is frame
    assert markup(later).count("<td>&lt;b&gt;P10</td><td>0.3333</td><td>12345</td>") == 1


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (lambda: warn("Few wells.") and ipw.HTML(), "Few wells."),
        (lambda: 3, "a widget or a DataFrame"),
        (lambda: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_trouble_shows_in_place_and_frees_the_button(work, message):
    later = course.OnDemand("Run", work)
    control(later, "Run").click()
    assert message in markup(later)
    assert not control(later, "Run").disabled


def test_a_result_in_place_of_the_work_is_refused():
    with pytest.raises(InputError, match="without calling"):
        course.OnDemand("Run", pd.DataFrame())

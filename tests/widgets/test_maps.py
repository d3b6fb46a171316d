"""What every map and ranked curve does for the pointer, as far as the kernel takes part."""

import numpy as np
import pytest
import xarray as xr

import geostat_widgets as gw
from geostat_widgets.widgets.parts.colouring import PropertyMap, as_amounts, as_categories, keyed
from geostat_widgets.widgets.parts.maps import MapView
from tests.widgets.using import click_dot, click_map, panel, send, sent


def field(values):
    """In cells of 10 m, from (0, 0)."""
    rows, columns = np.shape(values)
    return xr.DataArray(
        values, {"y": 10.0 * np.arange(rows) + 5, "x": 10.0 * np.arange(columns) + 5}
    )


def mapped(values, label="porosity (%)"):
    view = MapView()
    view.frame(np.zeros(2), 10.0 * np.array(np.shape(values))[::-1], ("x", "y"))
    view.show(field(values), (np.nanmin(values), np.nanmax(values)), label)
    return view


def readings(messages):
    contents = (message.get("content", {}) for _, message, _ in messages)
    return [content["reading"] for content in contents if "reading" in content]


def reading(view, x, y):
    with sent() as messages:
        send(view.figure, {"event": "point", "x": x, "y": y})
    (lines,) = readings(messages)
    return lines


def test_a_cell_is_read_and_a_blank_is_not():
    view = mapped([[1.5, 2.25, np.nan], [4, 5, 6.12345]])
    assert reading(view, 19.9, 9.9) == ["porosity (%): 2.25", "x 19.9, y 9.9"]
    assert reading(view, 20.1, 10.1)[0] == "porosity (%): 6.123"
    for place in ((25, 5), (-0.1, 5), (5, 20.1)):
        assert reading(view, *place) == []
    view.clear()
    assert reading(view, 25, 5) == ["x 25, y 5"]


def test_the_reading_is_the_cells_own_and_not_its_colours():
    values = np.random.default_rng(1).uniform(2300, 2320, (3, 901))  # drawn at every third cell
    view = mapped(values, "depth (m)")
    view.show(field(values), (2305, 2306), "depth (m)")
    for column in (0, 1, 2, 454, 900):
        value = reading(view, 10 * column + 5, 15)[0].removeprefix("depth (m): ")
        assert float(value) == pytest.approx(values[1, column], abs=0.005)


def test_logarithms_categories_and_depths_are_read_as_people_say_them():
    view = PropertyMap()
    view.set_axis("x", 0, 200, "along")
    view.set_depths(1800, 1850, "depth")
    edges = (0, 200), (-1850, -1800)
    view.paint(as_amounts(np.array([[0.25, 1200], [3, 0]]), "k (mD)", is_log=True), *edges)
    assert reading(view, 150, -1840) == ["k (mD): 1200", "at 150, depth 1840"]
    assert reading(view, 150, -1810) == []
    view.paint(as_categories(np.array([[0, 1]]), "facies", keyed(["sand", "<b>mud"])), *edges)
    assert reading(view, 150, -1810)[0] == "facies: <b>mud"


def test_the_browser_reads_its_categories_by_name():
    fields = xr.concat([field([["shale", "sand"], ["sand", "sand"]])] * 2, "realisation")
    view = panel(gw.RealisationBrowser(fields.rename("facies")), "realisation").view
    assert [reading(view, x, 5)[0] for x in (5, 15)] == ["facies: shale", "facies: sand"]


def test_a_resting_pointer_is_told_of_a_new_field_until_it_leaves():
    view = mapped([[1, 2], [3, 4]])
    reading(view, 5, 5)
    with sent() as messages:
        view.show(field([[10, 20], [30, 40]]), (10, 40), "γ")  # the very same picture
        send(view.figure, {"event": "leave"})
        view.show(field([[0, 2], [3, 4]]), (0, 4), "γ")
    assert readings(messages) == [["γ: 10", "x 5, y 5"]]


def test_the_same_field_is_drawn_again_under_other_limits_or_another_name():
    view, values = MapView(), field([[1, 2], [3, 4]])
    view.show(values, (1, 4), "porosity")
    before = view.raster.image.value
    view.show(values, (0, 9), "porosity")
    assert view.raster.image.value != before
    view.show(values, (0, 9), "thickness")
    assert "thickness" in view.bar.value


def test_a_closer_look_makes_a_click_finer_and_changes_nothing_else():
    explorer = gw.KrigingExplorer(background="estimate")
    view = panel(explorer, "map").view
    click_map(view, 12.345, 6.789)
    assert explorer.target == (12, 7)
    whole = view.corners.tolist(), view.grid()
    with sent() as messages:
        send(view.figure, {"event": "zoom", "factor": 16})
    assert messages == []
    click_map(view, 12.345, 6.789)
    assert explorer.target == (12.3, 6.8)
    assert (view.corners.tolist(), view.grid()) == whole


@pytest.mark.parametrize("convention", ["statistical", "reserves"])
def test_each_marked_dot_opens_its_own_realisation(convention):
    browser = gw.RealisationBrowser(convention=convention, panels=["ranking"])
    marked = panel(browser, "ranking").curve.marked
    for dot, name in enumerate(marked.names):
        click_dot(marked, dot)
        assert browser.index == browser.ranking.realisation(int(name[1:]))
    assert list(marked.names) == ["P10", "P50", "P90"]

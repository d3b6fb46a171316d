import io

import numpy as np
import pytest
import xarray as xr
from PIL import Image

import geostat_widgets as gw
from geostat_widgets.widgets.reservoir.sections import ASPECT
from tests.widgets.using import click_map, control, drag, panel, text


@pytest.fixture
def slope():
    """20 m of rock that dips east by 1 in 10. A cell's value is 10 for each layer, and its row."""
    x, y = np.arange(50.0, 1000, 100), np.arange(50.0, 500, 100)
    coords = {"y": ("y", y, {"units": "m"}), "x": ("x", x, {"units": "m"})}
    top = xr.DataArray(1000 + x / 10 + 0 * y[:, None], coords, ("y", "x"), attrs={"units": "m"})
    cells = gw.Framework([top, top.copy(data=top.values + 20)], 2).cells
    layer, row, _ = np.indices((2, 5, 10))
    return cells.assign(value=(("z", "y", "x"), 10.0 * layer + row))


def seen(section, along, depth):
    """The value that the picture's colour stands for there, or None."""
    levels = np.array(Image.open(io.BytesIO(section.raster.image.value)))
    (left, right), (low, high) = section.raster.x, section.raster.y
    j, i = (high + depth) / (high - low) * len(levels), (along - left) / (right - left) * 720
    level = int(levels[int(j), int(i)])
    return None if level == 255 else round(level / 254 * 14)


def test_sections_show_each_cell_at_its_true_depth(slope):
    viewer = gw.ModelViewer(slope, contact=1060, point=(250, 350))
    a, b = panel(viewer, "sections").sections.both
    assert [seen(a, 500, depth) for depth in (1048, 1052, 1062, 1072)] == [None, 3, 13, None]
    assert [seen(b, y, 1030) for y in (50, 450, 600)] == [0, 4, None]
    assert set(a.contact.y) == {-1060}
    assert panel(viewer, "map").contact.x == pytest.approx(600)
    viewer.flatten = True
    assert [seen(a, x, 15) for x in (100, 900)] == [13, 13]


def test_the_exaggeration_is_as_stated(slope):
    slope["depth"].attrs["units"] = "ft"
    viewer = gw.ModelViewer(slope, exaggeration=10)
    for section in panel(viewer, "sections").sections.both:
        width, height = (np.ptp(section.limits(axis)) for axis in "xy")
        assert width / ASPECT / (0.3048 * height) == pytest.approx(10)
    assert "×10, which leaves some rock out of view" in text(viewer)
    assert f"/ {ASPECT} + 44px" in viewer._own_style.read_text("utf-8")


def test_the_sections_are_dragged_clicked_and_typed(slope):
    viewer = gw.ModelViewer(slope)
    handles = panel(viewer, "map").handles
    drag(handles, 200, 120)
    drag(handles, 700, 400, index=1)
    assert viewer.point == (200, 400)
    drag(handles, 5000, 0, index=2)
    assert viewer.point == (1000, 400)
    click_map(panel(viewer, "sections").sections.both[0], 350, -1050)
    assert (viewer.point, viewer.layer) == ((350, 400), 1)
    control(viewer, "More").value = True
    control(viewer, "A at y").value = 50
    assert viewer.point == (350, 50)


def test_the_python_gives_every_map(field, rerun):
    model = field.truth.copy()
    model["thickness"] = model["thickness"].where(model["x"] > model["x"][0], 0)
    viewer = gw.ModelViewer(model, field.logs, contact=field.contacts, bo=1.2, layer=2)
    viewer.cutoff = ("permeability", ">=", 100)
    for variable in ("porosity", "permeability", "facies", "zone", "depth", "connected bodies"):
        for view in ("layer", "column"):
            viewer._change(variable=variable, view=view)
            shown = rerun(viewer, model=model)["shown"].transpose("y", "x")
            assert viewer.map[:, 0].isnull().all()
            if shown.dtype != object:
                np.testing.assert_allclose(viewer.map[:, 1:], shown[:, 1:])
    viewer.view = "in place"
    again = rerun(viewer, model=model)
    np.testing.assert_allclose(viewer.map[:, 1:], again["shown"][:, 1:])
    assert len(viewer.table)
    assert viewer.table.equals(again["table"])


def test_another_model_keeps_the_view_where_it_can(field, slope):
    viewer = gw.ModelViewer(field.truth, variable="facies", view="column", category="lobe", layer=5)
    viewer.model = field.truth.assign(facies=field.truth["facies"].clip(1, 1))
    np.testing.assert_allclose(viewer.map, field.truth["thickness"].sum("z"))
    viewer.model = slope
    viewer.reset()
    assert (viewer.variable, viewer.layer, viewer.view) == ("value", 0, "column")


def test_doubts_and_refusals(slope):
    viewer = gw.ModelViewer(slope, contact=900, log_scale=True)
    assert "zero or less are blank" in text(viewer)
    viewer._change(view="in place", variable="connected bodies")
    assert "no sweet spot" in text(viewer)
    bad = {"layer": 2, "point": (-5, 0), "variable": "oil", "cutoff": ("value", "=", 1)}
    for name, value in bad.items():
        with pytest.raises(gw.InputError):
            setattr(viewer, name, value)
    for model in (slope["value"], slope.isel(x=[0])):
        with pytest.raises(gw.InputError):
            gw.ModelViewer(model)


def test_a_colour_keeps_its_meaning(field):
    viewer = gw.ModelViewer(field.truth, contact=field.contacts, bo=1.2)

    def bar(**settings):
        viewer._change(**settings)
        return panel(viewer, "map").view.bar.value.split("<span")[0]  # less its label

    of_sections = panel(viewer, "sections").sections.both[0].bar.value.split("<span")[0]
    assert bar(layer=3) == bar(view="column") == of_sections
    assert bar(variable="facies") == bar(category="shale") != of_sections
    whole, before = bar(view="in place"), viewer.map.max()
    assert bar(cutoff=("porosity", ">=", 0.22)) == whole
    assert viewer.map.max() < before

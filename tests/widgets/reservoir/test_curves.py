import numpy as np
import pytest

import geostat_widgets as gw
from tests.widgets.using import control, drag, panel, pointer, press, text


@pytest.fixture
def editor(recipe, field, framework):
    even = {"channel": 0.2, "lobe": 0.3, "shale": 0.5}
    return gw.ProportionCurves(recipe, field.logs, framework, curves=even)


def layer(editor, k):
    return [curve[k] for curve in editor.curves.values()]


def test_a_boundary_pushes_the_next_and_the_model_follows(editor, field, framework, rerun):
    handles = panel(editor, "curves").handles
    drag(handles, 40, -1, index=1)
    assert (layer(editor, 1), editor.layer) == ([0.4, 0.1, 0.5], 1)
    drag(handles, 140, -2, index=2)
    assert layer(editor, 2) == [1, 0, 0]
    assert layer(editor, 0) == [0.2, 0.3, 0.5]
    assert (editor.model["facies"][2] == 0).mean() > 0.9  # the wells keep their own
    again = rerun(editor, recipe=editor._recipe, logs=field.logs, framework=framework)
    assert again["model"]["facies"].equals(editor.model["facies"])


def test_the_sections_wait_for_the_release(editor):
    handles, picture = panel(editor, "curves").handles, panel(editor, "section").sections.both[0]
    before = picture.raster.image.value
    for x in (100, 10):  # across the next boundary and back
        pointer(handles, "drag", x, 0)
    assert layer(editor, 0) == [0.1, 0.4, 0.5]
    pointer(handles, "drag", 100, 0)
    assert picture.raster.image.value == before
    pointer(handles, "drag_end", 100, 0)
    assert picture.raster.image.value != before


def test_a_typed_share_leaves_the_others_in_their_ratio(editor):
    editor.follow = False
    control(editor, "Layer").value = 4
    control(editor, "shale %").value = 75
    assert layer(editor, 4) == [0.1, 0.15, 0.75]
    assert "from earlier choices" in text(editor)
    control(editor, "shale %").value = 100
    control(editor, "shale %").value = 50
    assert layer(editor, 4) == [0.25, 0.25, 0.5]
    control(editor, "shale %").value = 101
    assert "at most 100" in text(editor)


def test_the_buttons(editor, recipe, field, framework):
    learnt = recipe.proportions(field.logs, framework)["curves"].to_numpy()
    press(editor, "Follow the wells")
    np.testing.assert_allclose(list(editor.curves.values()), learnt, atol=2e-6)
    press(editor, "Level each zone")
    assert layer(editor, 5) == pytest.approx(learnt[:, 3:].mean(axis=1), abs=3e-6)


def test_refusals(editor, recipe, field, framework):
    for curves in ({"coal": 0.1}, {"shale": [0.5]}, {"shale": 0.7, "lobe": 0.7}, None):
        with pytest.raises(gw.InputError):
            editor.curves = curves
    with pytest.raises(gw.InputError, match="Facies step"):
        gw.ProportionCurves(recipe.replace(facies=None), field.logs, framework)

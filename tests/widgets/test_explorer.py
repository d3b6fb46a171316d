import pytest

import geostat_widgets as gw
from geostat_widgets.widgets.explorer.state import METHODS, PRESETS
from tests.widgets.using import click_dot, click_map, control, drag, panel, press, run, text


@pytest.fixture
def explorer():
    return gw.KrigingExplorer()


def test_it_opens_on_the_first_table_of_the_textbook(explorer):
    table = panel(explorer, "matrix").matrix.table
    assert table["entries"][0] == ["1.000", "0.492", "0.492", "0.312", "1", "0.633"]
    assert table["solution"] == ["0.250"] * 4 + ["0.0588"]
    assert "= 1 − 0.6328 − 0.0588 = 0.3084" in text(explorer)


def test_the_variogram_form_has_the_same_weights(explorer):
    control(explorer, "Form").value = "variogram"
    table = panel(explorer, "matrix").matrix.table
    assert table["entries"][0][:2] == ["0.0000", "0.5082"]
    assert table["solution"] == ["0.250"] * 4 + ["−0.0588"]
    assert "Variance = Σλγ + μ = 0.3672 + (−0.0588) = 0.3084" in text(explorer)


@pytest.mark.parametrize(
    ("preset", "variance"), [("table 6.2", 0.5438), ("table 6.3", 0.3606), ("table 6.5", 0.244)]
)
def test_presets(explorer, preset, variance):
    control(explorer, "Preset").value = preset
    assert explorer.system.variance == pytest.approx(variance, abs=3e-4)


def test_a_well_dragged_onto_the_target_takes_all_the_weight(explorer):
    original = explorer.samples
    drag(panel(explorer, "map").wells, 0.2, -0.3)
    assert list(explorer.system.weights) == [1, 0, 0, 0]
    assert list(original.coords[0]) == [-50, 0]


def test_clicks_move_the_target_and_add_and_remove_wells(explorer):
    view = panel(explorer, "map")
    click_map(view.view, 20, 10)
    assert explorer.target == (20, 10)
    control(explorer, "A click").value = "adds a well"
    click_map(view.view, 70, 60)
    control(explorer, "A click").value = "removes a well"
    click_dot(view.wells.mark, 1)
    assert explorer.system.names == ["A", "C", "D", "E"]
    assert list(explorer.system.coords[-1]) == [70, 60]


def test_the_last_well_stays(explorer):
    press(explorer, "More")
    for _ in range(4):
        press(explorer, "Remove well")
    assert len(explorer.samples) == 1
    assert "The last well cannot be removed" in text(explorer)


def test_a_picked_cell_lights_its_pair_on_the_map_and_the_curve(explorer):
    panel(explorer, "matrix").matrix.picked = [0, 3]
    on_map, on_curve = panel(explorer, "map")._pair, panel(explorer, "curve").picked
    assert (list(on_map.x), list(on_map.y)) == ([-50, 50], [0, 0])
    assert (*on_curve.x, *on_curve.y) == (100, 0.6875)
    assert "A to D: 100 m, γ = 0.6875, C = sill − γ = 0.3125" in text(explorer)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("preset", ["clustering", "negative weights", "table 6.3"])
def test_the_python_gives_the_same_system(preset, method):
    explorer = gw.KrigingExplorer(
        preset=preset, method=method, form="variogram", block=20, background="estimate"
    )
    explorer.move_well(0, -40, 25)
    system = run(explorer.python())["system"]
    assert (system.matrix == explorer.system.matrix).all()
    assert system.estimate == explorer.system.estimate


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"preset": "screening", "method": "universal"}, "line"),
        ({"model": gw.Linear(0.01), "method": "simple"}, "sill"),
    ],
)
def test_an_impossible_system_is_explained_and_can_be_left(settings, message):
    explorer = gw.KrigingExplorer(background="variance", **settings)
    assert explorer.system is None
    assert message in explorer._notices.value
    explorer.method = "ordinary"
    assert explorer.system.weights.sum() == pytest.approx(1)
    assert not explorer._notices.value


def test_an_estimate_beyond_the_data_is_marked():
    wells = gw.Samples({"x": [0, 10, 20], "y": [0, 0, 0], "v": [10, 0, 0]})
    shown = text(gw.KrigingExplorer(wells, "v", gw.Gaussian(1, 30), target=(15, 0)))
    assert "= −1.539" in shown
    assert "outside the data" in shown


def test_the_readers_own_wells_come_back_after_a_preset():
    wells = gw.datasets.sandrovac()
    explorer = gw.KrigingExplorer(wells, "depth")
    estimate = explorer.system.estimate
    for preset in [*PRESETS, "your wells"]:
        control(explorer, "Preset").value = preset
    assert explorer.samples is wells
    assert explorer.system.estimate == estimate


def test_reset(explorer):
    before = text(explorer)
    explorer.preset = "screening"
    explorer.add_well(5, 5, 20)
    explorer.method = "simple"
    press(explorer, "Reset")
    assert text(explorer) == before


def test_the_system_can_be_observed(explorer):
    seen = []
    explorer.observe(lambda change: seen.append(change.new.variance), "system")
    explorer.target = (50, 0)
    assert seen == [0]


def test_the_python_of_a_refused_method_says_why():
    code = gw.KrigingExplorer(method="cokriging", secondary=None, panels=["estimate"]).python()
    assert "# Cokriging needs a map: give the widget secondary=." in code


def test_a_preset_keeps_the_edits_to_the_readers_own_wells():
    explorer = gw.KrigingExplorer(gw.datasets.sandrovac(), "depth", panels=["estimate"])
    explorer.move_well(0, 6418100, 5086300)
    explorer.add_well(6419000, 5086000, 1234)
    explorer.model, explorer.target = gw.Spherical(9000, 1500), (6419500, 5085500)
    explorer.method, explorer.mean, explorer.block = "simple", 1100, 200
    before = explorer.python()
    for preset in ("screening", "table 6.2", "your wells"):
        control(explorer, "Preset").value = preset
    assert explorer.python() == before
    explorer.preset = "clustering"
    explorer.preset = None
    assert explorer.python() == before


@pytest.mark.parametrize(
    "edit",
    [
        lambda explorer: explorer.move_well(0, -40, 25),
        lambda explorer: explorer.remove_well(0),
        lambda explorer: setattr(explorer, "target", (5, 5)),
        lambda explorer: setattr(explorer, "model", gw.Spherical(1, 90)),
    ],
)
def test_an_edited_preset_is_named_so_and_can_be_left_and_found_again(edit):
    explorer = gw.KrigingExplorer(panels=["estimate"])
    presets, original = control(explorer, "Preset"), explorer.python()
    explorer.method = "simple"
    assert presets.value == "table 6.1"
    edit(explorer)
    edited = explorer.python()
    assert presets.value == "table 6.1, edited"
    presets.value = "table 6.1"
    assert explorer.python() == original
    presets.value = "screening"
    presets.value = "table 6.1, edited"
    assert explorer.python() == edited


@pytest.mark.parametrize("method", METHODS)
def test_an_added_well_takes_a_porosity_whatever_is_on_screen(method):
    explorer = gw.KrigingExplorer(method=method, block=150, panels=["map"])
    wells = explorer.samples
    by = gw.KrigingExplorer(method=method.replace("indicator", "ordinary"), panels=[]).estimator
    expected = by.explain(wells, "porosity", (30, 20)).estimate
    control(explorer, "A click").value = "adds a well"
    for background in (None, "estimate", "variance", "secondary"):
        explorer.samples, explorer.background = wells, background
        click_map(panel(explorer, "map").view, 30, 20)
        assert explorer.samples.frame["porosity"].iloc[4] == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize("method", METHODS)
def test_wells_can_be_added_until_any_method_has_enough(method):
    explorer = gw.KrigingExplorer(method=method, panels=["map"])
    press(explorer, "More")
    for _ in range(3):
        press(explorer, "Remove well")
    control(explorer, "A click").value = "adds a well"
    click_map(panel(explorer, "map").view, 30, 40)
    explorer.target = (-20, -30)
    press(explorer, "Add at target")
    assert len(explorer.samples) == 3
    assert explorer.system is not None


@pytest.mark.parametrize(
    "settings",
    [
        {"model": gw.Linear(0.01), "method": "simple"},
        {"model": gw.Nugget(0)},
        {"secondary": None, "method": "cokriging"},
        {"method": "external drift", "target": (9000, 9000)},
    ],
)
def test_a_well_can_be_added_while_the_system_is_refused(settings):
    explorer = gw.KrigingExplorer(panels=[], **settings)
    values = explorer.samples.frame["porosity"]
    assert explorer.system is None
    explorer.add_well(*explorer.target)
    assert values.min() < explorer.samples.frame["porosity"].iloc[4] < values.max()

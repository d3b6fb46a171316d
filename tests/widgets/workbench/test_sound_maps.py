"""The automatic map: its transform, its method, its uncertainty and the model behind it."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import geostat_widgets as gw
from tests.compute.known_fields import OUTLINE, known_field
from tests.widgets.using import control, drag, inner, panel, press, run, text

pytestmark = pytest.mark.usefixtures("linear_methods_only")
TESTS = Path(__file__).parents[2]
MEUSE = TESTS.parents[1] / "shared/data/gis/meuse.txt"
SQUARE = {"outline": OUTLINE, "spacing": 125}
WELLS, TRUTH = known_field("scattered", 15, 0)
SCORES = (WELLS.frame["porosity"] - WELLS.frame["porosity"].mean()) / WELLS.frame["porosity"].std()
PERMEABILITY = WELLS.frame[["x", "y"]].assign(k=40 * np.exp(1.6 * SCORES))
PAY = WELLS.frame[["x", "y"]].assign(pay=10 * SCORES.clip(lower=0) ** 2)


def fitter(bench):
    return inner(bench, gw.VariogramFitter)


@pytest.mark.skipif(not MEUSE.exists(), reason="needs the public data")
def test_meuse_zinc_is_mapped_from_its_logarithms_by_the_simpler_method():
    bench = gw.Workbench(MEUSE, "zinc", exact=True)
    assert bench.estimator == gw.TransformedKriging(gw.OrdinaryKriging(bench.model), "log")
    assert bench.result["estimate"].min() > 50
    bench.transform, bench.method, bench.step = "none", "universal kriging", "map"
    assert bench.result["estimate"].min() < 0
    assert "model its logarithms" in text(bench)


@pytest.mark.parametrize(("frame", "transform"), [(PERMEABILITY, "log"), (PAY, "normal scores")])
def test_a_skewed_amount_is_never_negative_and_its_script_repeats_it(frame, transform):
    bench = gw.Workbench(frame, n=3, threshold=5, reach=700, **SQUARE)
    bench.simulate()
    assert bench.estimator.transform == transform
    assert min(bench.result["estimate"].min(), bench.realisations.min()) >= 0
    again = run(bench.python())
    xr.testing.assert_equal(again["result"][list(bench.result)], bench.result)
    xr.testing.assert_equal(again["fields"], bench.realisations)
    bench.step = "variogram"
    assert again["variograms"][0].table.equals(fitter(bench).variograms[0].table)


def test_a_logarithm_of_zero_is_refused_in_the_page_s_words_and_can_be_taken_back():
    bench = gw.Workbench(PAY, step="variogram")
    control(bench, "Model its").value = "logarithms"
    assert bench.result is None
    assert "normal scores" in bench._notices.value
    assert "=" not in text(bench._notices)
    control(bench, "Model its").value = "normal scores"
    assert bench.estimator.transform == "normal scores"


def test_a_model_in_the_data_s_own_units_is_taken_as_such():
    bench = gw.Workbench(PERMEABILITY)
    bench.model = logs = gw.Spherical(2, 900)
    assert bench.estimator == gw.TransformedKriging(gw.OrdinaryKriging(logs), "log")
    bench.model = values = gw.Spherical(PERMEABILITY["k"].var(), 900)
    assert bench.estimator == gw.OrdinaryKriging(values)


def test_chance_leads_seldom_displace_ordinary_kriging():
    benches = [gw.Workbench(known_field("scattered", 15, k).wells, **SQUARE) for k in range(12)]
    assert sum(isinstance(bench.estimator, gw.UniversalKriging) for bench in benches) <= 2


def test_no_slope_is_fitted_to_wells_along_an_edge_unless_the_reader_insists():
    wells = known_field("edge", 15, 0).wells
    dipping = wells.frame.assign(porosity=wells.frame["porosity"] / 9 + wells.frame["x"] / 200)
    assert isinstance(gw.Workbench(dipping).estimator, gw.UniversalKriging)  # over the strip alone
    bench = gw.Workbench(dipping, step="map", exact=True, **SQUARE)
    assert isinstance(bench.estimator, gw.OrdinaryKriging)
    bench.method = "universal kriging"
    assert "to fix a slope across it" in text(bench)


@pytest.mark.parametrize(
    "method", [None, "ordinary kriging", "universal kriging", "external drift"]
)
def test_the_model_on_screen_is_behind_the_map_and_in_the_download(method, tmp_path):
    guide = {"attributes": {"seismic": TRUTH + TRUTH.x / 900}, "secondary": "seismic"}
    bench = gw.Workbench(WELLS, step="variogram", method=method, exact=True, **guide, **SQUARE)
    if method is None:
        fitter(bench).drift, fitter(bench).trend = None, 1
    before = bench.result["estimate"]
    drag(panel(fitter(bench), "variogram").plot.major, 1200, 0.7 * fitter(bench).model.sill)
    assert not bench.result["estimate"].equals(before)
    bench.export(tmp_path / "model.json")
    assert bench.estimator.model == fitter(bench).model == gw.read_model(tmp_path / "model.json")
    assert type(bench.estimator) is type(fitter(bench).estimator)
    assert bench.method == method


def test_the_uncertainty_is_the_spread_of_the_realisations_and_exceeds_that_of_kriging():
    wells = known_field("clusters", 15, 0).wells
    bench = gw.Workbench(wells, threshold=15, **SQUARE)
    bench.simulate()
    deviation = float(np.sqrt(bench.result["variance"]).mean())
    assert deviation == pytest.approx(float(bench.realisations.std("realisation").mean()), rel=0.2)
    chance = (bench.realisations > 15).sum("realisation") / bench.n
    assert abs(bench.result["probability"] - chance).mean() < 0.07
    bench.exact = True
    assert np.sqrt(bench.result["variance"]).mean() < 0.8 * deviation


def test_a_dragged_model_becomes_the_centre_of_the_prior_and_one_switch_makes_it_exact():
    bench = gw.Workbench(WELLS, step="simulate", n=2, **SQUARE)
    assert "simulator = gw.BayesianGaussian(limits=(0, 100))" in bench.python()
    bench.model = gw.Spherical(9, 700)
    assert "BayesianGaussian(model=gw.Spherical(sill=9, range=700)" in bench.python()
    control(bench, "Take the model as exact").value = True
    press(bench, "Simulate")
    plain = gw.SequentialGaussian(gw.Spherical(1, 700))
    grid = bench.result["estimate"]
    expected = gw.blank(plain.simulate(WELLS, "porosity", grid, n=2, seed=1), OUTLINE)
    xr.testing.assert_equal(bench.realisations, expected)


@pytest.mark.parametrize("exact", [False, True])
def test_realisations_break_where_the_map_does(exact):
    frame = WELLS.frame.assign(porosity=WELLS.frame["porosity"] / 5 + 9 * (WELLS.frame["x"] > 1500))
    bench = gw.Workbench(frame, faults=[[(1500, -9e3), (1500, 9e3)]], exact=exact, n=20, **SQUARE)
    bench.simulate()
    steps = [
        float((each.sel(x=1625, method="nearest") - each.sel(x=1375, method="nearest")).mean())
        for each in (bench.result["estimate"], bench.realisations)
    ]
    assert min(steps) > 4


def test_a_chance_and_a_blank_are_typed_in_and_reach_the_files(tmp_path):
    bench = gw.Workbench(WELLS, step="map", exact=True, **SQUARE)
    whole = bench.result
    control(bench, "Chance above").value = "15,5"
    control(bench, "Blank beyond").value = "400"
    x, y = whole.x - xr.DataArray(WELLS.coords[:, 0]), whole.y - xr.DataArray(WELLS.coords[:, 1])
    near = np.hypot(x, y).min("dim_0") <= 400
    assert bench.result["estimate"].equals(whole["estimate"].where(near))
    likely = bench.result["probability"] > 0.5
    assert likely.equals(bench.result["estimate"] > 15.5)
    for name in ("chance.asc", "report.html"):
        bench.export(tmp_path / name, "probability" if name[0] == "c" else None)
    assert gw.read_grid(tmp_path / "chance.asc").count() == bench.result["estimate"].count()
    assert "further than 400 from every well" in (tmp_path / "report.html").read_text("utf-8")
    control(bench, "Blank beyond").value = "far"
    assert "'far' in Blank beyond is not a number" in text(bench)
    assert bench.reach == 400


def test_a_version_1_map_says_that_it_is_old_and_is_updated_only_on_request():
    bench = gw.Workbench(TESTS / "fixtures/version_1/field.geostat", step="map")
    old = bench.result
    assert "an earlier version saved" in text(bench)
    press(bench, "Bring it up to date")
    assert bench.estimator.model == bench.model
    assert "an earlier version saved" not in text(bench)
    press(bench, "Undo")
    assert bench.result.equals(old)
    assert bench.realisations is not None

import numpy as np
import pytest
import xarray as xr

import geostat_widgets as gw
from geostat_widgets.compute.realisations import accuracy
from geostat_widgets.compute.statistics.normal_scores import NormalScores

GRID = gw.Grid((0, 0), (10, 10), (64, 48))
MODEL = gw.Nugget(0.1) + gw.Spherical(0.9, 150, minor_range=60, azimuth=30)


def truth(seed=0, model=MODEL, grid=GRID, n=1):
    return gw.SpectralGaussian(model).unconditional(grid, n=n, seed=1000 + seed)


def drilled(field, count, seed=0):
    table = field.to_dataframe("v").reset_index().sample(count, random_state=seed)
    return gw.Samples(table[[*field.dims, "v"]], z="z" if "z" in field.dims else None)


WELLS = drilled(np.exp(truth()[0]), 30)


def test_the_histogram_is_reproduced_and_a_shift_is_measured():
    fields = gw.SequentialGaussian(MODEL).simulate(WELLS, "v", GRID, n=30)
    check = gw.check_histogram(fields, WELLS, "v")
    assert check["realisations"].shape == (30, 100)
    assert check["misfit"] < 0.06
    pooled = np.quantile(fields, check["probability"])
    assert abs(check["pooled"] - pooled).mean() < 0.01
    shifted = gw.check_histogram(fields + 2 * float(check["data"].std()), WELLS, "v")
    assert shifted["misfit"] == pytest.approx(2, abs=0.06)


def test_the_histogram_is_that_of_the_declustered_data():
    x = np.r_[np.linspace(0, 5, 18), 200, 400, 600]
    wells = gw.Samples({"x": x, "y": 0 * x, "v": 1.0 * (x < 9), "even": 1})
    fields = truth()
    assert gw.check_histogram(fields, wells, "v")["data"].mean() < 0.35
    naive = gw.check_histogram(fields, wells, "v", weights="even")
    assert naive["data"].mean() == pytest.approx(18 / 21, abs=0.01)


def test_categories_by_their_names():
    wells = gw.Samples(WELLS.frame.assign(rock=np.where(WELLS.frame["v"] > 1, "sand", "shale")))
    method = gw.SequentialIndicator(gw.Exponential(1, 80))
    fields = method.simulate(wells, "rock", GRID, n=10)
    check = gw.check_histogram(fields, wells, "rock")
    assert check["pooled"].sel(category="sand") == pytest.approx(float((fields == 0).mean()))
    assert check["misfit"] < 0.02
    assert gw.check_variogram(fields, method, category="sand")["misfit"].max() < 0.1
    zones = gw.volumes(thickness=1, by=fields, porosity={"sand": 0.2, "shale": 0})["pore"]
    np.testing.assert_allclose(zones.sel(zone="sand"), 20 * (fields == 0).sum(("y", "x")))


def test_the_variogram_of_a_plane_is_its_closed_form():
    field = truth(n=2)
    plane = (0 * field + 0.3 * field.x + 0.1 * field.y).where(field > -1)
    check = gw.check_variogram(plane, MODEL, azimuths=[0, 90, 135])
    slopes = xr.DataArray([0.1, 0.3, 0.2 / np.sqrt(2)], dims="direction")
    np.testing.assert_allclose(check["mean"], (slopes * check["distance"]) ** 2 / 2)


def test_the_right_model_fits_along_each_axis_and_a_turned_one_does_not():
    grid = gw.Grid((0, 0, 0), (10, 10, 1), (32, 30, 14))
    model = gw.Spherical(2, 120, minor_range=50, vertical_range=4, azimuth=30)
    fields = truth(model=model, grid=grid, n=20)
    check = gw.check_variogram(fields, gw.SpectralGaussian(model))
    assert check["direction"].values.tolist() == ["30°", "120°", "vertical"]
    assert check["misfit"].max() < 0.04
    wrong = gw.check_variogram(fields, model.replace(azimuth=120))["misfit"]
    assert (wrong > 0.1).values.tolist() == [True, True, False]


@pytest.mark.parametrize("floor", [0, 1])
def test_the_variogram_in_normal_scores_allows_for_tails_and_ties(floor):
    wells = gw.Samples(WELLS.frame.assign(v=WELLS.frame["v"].clip(floor)))
    method = gw.SequentialGaussian(MODEL)
    check = gw.check_variogram(method.simulate(wells, "v", GRID, n=40), method, wells, "v")
    assert check["misfit"].max() < 0.07
    transform = NormalScores(wells.frame["v"])
    free = gw.check_variogram(transform.back(truth(n=40)), method, wells, "v", weights=np.ones(30))
    assert free["misfit"].max() < 0.02  # with no wells to pull it away from the model
    sill = float((check["expected"] / check["model"])[0, -1])
    assert 0.6 < sill < 0.9 if floor else 0.9 < sill < 1


def gaussian(model, **options):
    return gw.SequentialGaussian(model, normal_scores=False, mean=0.0, **options)


def test_an_honest_model_lies_on_the_diagonal_and_a_wrong_sill_does_not():
    model = gw.Exponential(1, 120)
    wells = drilled(truth(model=model)[0], 400)
    honest = gw.check_accuracy(gaussian(model), wells, "v", folds=20)
    assert honest.goodness > 0.95
    assert abs(honest.curve["inside"] - honest.curve.index).max() < 0.07
    # With errors twice the size, the 80 % interval holds 2 Φ(1.2816 / 2) − 1 of them.
    bold = gw.check_accuracy(gaussian(model.replace(sill=0.25)), wells, "v", folds=20)
    assert bold.curve["inside"][0.8] == pytest.approx(0.478, abs=0.05)
    assert bold.curve["inside"][0.8] < bold.curve["low"][0.8]
    timid = gw.check_accuracy(gaussian(model.replace(sill=4)), wells, "v", folds=20)
    # The area between either curve and the diagonal is 2 arctan(2) / π − 1/2.
    assert (bold.goodness, timid.goodness) == pytest.approx((0.590, 0.795), abs=0.05)


def test_kriging_gives_the_same_as_a_simulator_of_gaussian_data(monkeypatch):
    wells = drilled(truth()[0], 24)
    wells = gw.Samples(wells.frame.assign(name=list("abcdefgh") * 3), well="name")
    kriged = gw.check_accuracy(gw.OrdinaryKriging(MODEL), wells, "v")
    for limit in (2000, 0):
        monkeypatch.setattr(accuracy, "MAX_GLOBAL", limit)
        simulated = gw.check_accuracy(gaussian(MODEL, kriging="ordinary"), wells, "v")
        np.testing.assert_allclose(simulated.table["probability"], kriged.table["probability"])
    assert kriged.curve.loc[0.5, ["low", "high"]].tolist() == [2 / 8, 6 / 8]
    assert "24 samples" in kriged._repr_html_()


@pytest.mark.parametrize("guide", ["none", "mean", "secondary"])
def test_the_probabilities_are_those_of_realisations_made_without_the_well(guide):
    grid = gw.Grid((0, 0), (10, 10), (16, 12))
    field, other = truth(grid=grid, n=2)
    wells = drilled(np.exp(field), 16)
    options = {
        "none": {},
        "mean": {"mean": float(wells.frame["v"].median()) * (1 + 0.3 * np.tanh(other))},
        "secondary": {"secondary": field + other, "correlation": 0.6},
    }[guide]
    method = gw.SpectralGaussian(MODEL, decluster=False, **options)
    found = gw.check_accuracy(method, wells, "v").table["probability"]
    for row in wells.frame.iloc[:3].itertuples():
        fields = method.simulate(gw.Samples(wells.frame.drop(row.Index)), "v", grid, n=1000)
        below = float((fields.sel(x=row.x, y=row.y) < row.v).mean())
        assert found[row.Index] == pytest.approx(below, abs=0.04)


def test_a_left_out_well_does_not_stretch_the_transform_for_itself():
    table = gw.check_accuracy(gw.SequentialGaussian(MODEL), WELLS, "v").table
    assert table.sort_values("observed")["probability"].iloc[[0, -1]].round(9).tolist() == [0, 1]


def test_many_ties_are_still_accurate():
    wells = drilled(truth()[0].clip(0), 300)
    assert gw.check_accuracy(gw.SequentialGaussian(MODEL), wells, "v", folds=10).goodness > 0.95


def test_p10_to_p90_holds_the_true_pore_volume_four_times_in_five():
    grid, model = gw.Grid((0, 0), (100, 100), (20, 16)), gw.Spherical(0.02**2, 700)
    method = gw.SequentialGaussian(model, normal_scores=False, mean=0.2)
    truths = 0.2 + truth(model=model, grid=grid, n=200)
    top = 1600 + ((truths.y - 750) ** 2 + (truths.x - 950) ** 2) / 5000
    trap = {"top": top, "contact": 1690, "porosity_cutoff": 0.18}
    held = 0
    for k, true_volume in enumerate(gw.volumes(porosity=truths, **trap)["pore"].values):
        fields = method.simulate(drilled(truths[k], 12, k), "v", grid, n=49, seed=k)
        ranking = gw.rank_realisations(gw.volumes(porosity=fields, **trap)["pore"])
        held += ranking.value(10) <= true_volume <= ranking.value(90)
    assert 0.74 <= held / 200 <= 0.86


SGS = gw.SequentialGaussian(MODEL)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gw.check_variogram(truth().rename("v"), SGS), "samples and column"),
        (lambda: gw.check_variogram(truth(), "spherical"), "simulator or a model"),
        (lambda: gw.check_variogram(truth(), MODEL, azimuths=30), "a list"),
        (lambda: gw.check_variogram(truth()[:, :1, :1], MODEL), "too few cells"),
        (lambda: gw.check_variogram(truth() > 0, gw.SequentialIndicator(MODEL)), "category must"),
        (lambda: gw.check_histogram(truth() * np.nan, WELLS, "v"), "blank in every cell"),
        (lambda: gw.check_histogram(truth(), WELLS, "w"), "no column"),
        (lambda: gw.check_accuracy(gw.InverseDistance(), WELLS, "v"), "No sample got a variance"),
        (lambda: gw.check_accuracy(gw.SequentialIndicator(MODEL), WELLS, "v"), "IndicatorKriging"),
        (lambda: gw.check_accuracy(SGS, drilled(truth()[0], 2), "v"), "three or more"),
        (lambda: gw.check_accuracy(SGS, drilled(truth()[0], 600), "v"), "folds=20"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(gw.InputError, match=message):
        call()

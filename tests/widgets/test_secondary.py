"""A second variable in the KrigingExplorer and the VariogramFitter."""

import numpy as np
import pytest
import xarray as xr

import geostat_widgets as gw
from tests.widgets.using import control, drag, panel, press, run, text

WELLS, ATTRIBUTES, _ = gw.datasets.seismic_field(n_wells=30)
STRENGTH = ATTRIBUTES["reflection strength"]
MODEL = gw.Nugget(0.2) + gw.Spherical(3, 1700)


def test_collocated_cokriging_has_one_more_row_scaled_by_the_correlation():
    explorer = gw.KrigingExplorer(method="collocated cokriging")
    table = panel(explorer, "matrix").matrix.table
    assert table["labels"] == ["A", "B", "C", "D", "s1", "Σλ"]
    assert table["entries"][4][-1] == "0.600"  # r is −0.6, and the secondary is turned over
    control(explorer, "Correlation").value = 0
    assert panel(explorer, "matrix").matrix.table["entries"][4][:4] == ["0.000"] * 4


def test_cokriging_shows_both_constraints_and_picks_a_cross_covariance():
    explorer = gw.KrigingExplorer(method="cokriging", picked=(0, 4))
    system, table = explorer.system, panel(explorer, "matrix").matrix.table
    assert table["labels"][-2:] == ["Σλ", "Σν"]
    assert system.weights[system.secondary].sum() == pytest.approx(0, abs=1e-12)
    assert max(map(max, table["shades"])) == table["shades"][0][0] == table["shades"][4][4]
    assert f"scaled for the attribute to −{-system.matrix[0, 4]:.4g}" in text(explorer)


def test_the_indicator_system_gives_a_probability():
    explorer = gw.KrigingExplorer(method="indicator", background="estimate")
    control(explorer, "Threshold").value = 11.8
    assert "0.250 the probability that it is 11.8 or less" in text(explorer)


def test_own_wells_need_their_own_attribute():
    explorer = gw.KrigingExplorer(WELLS, "porosity", MODEL, method="external drift")
    assert "External drift needs the map of an attribute" in text(explorer)
    explorer.secondary = STRENGTH
    expected = gw.ExternalDriftKriging(MODEL, STRENGTH).explain(WELLS, "porosity", explorer.target)
    assert explorer.system.estimate == pytest.approx(expected.estimate)


@pytest.fixture
def fitter():
    return gw.VariogramFitter(WELLS, "porosity", MODEL, lag=400, secondary=STRENGTH)


def test_the_fitter_plots_the_cross_variogram(fitter):
    both = gw.Samples(WELLS.frame.assign(s=gw.sample_grid(STRENGTH, WELLS)))
    expected = gw.experimental_variogram(both, "porosity", secondary="s", lag=400, n_lags=8)
    assert list(panel(fitter, "cross").points[0].y) == list(expected.table["gamma"].dropna())
    assert fitter.coregionalisation.primary.gamma(300) == pytest.approx(MODEL.gamma(300))


def test_the_cross_sill_cannot_be_dragged_past_what_is_valid(fitter):
    before, cross = fitter.validation.rmse, panel(fitter, "cross")
    drag(cross.handle, 3200, 1e6)
    assert fitter.coregionalisation.correlation == pytest.approx(0.99)
    assert fitter.validation.rmse > before
    names = run(fitter.python())
    xr.testing.assert_allclose(names["result"], fitter.result)


def test_auto_fit_fits_all_three_and_survives_nesting(fitter):
    control(fitter, "Correlation").value = 0.5
    press(fitter, "Auto-fit")
    fitted = fitter.coregionalisation.correlation
    assert -1 < fitted < -0.3
    press(fitter, "Nest")
    assert fitter.coregionalisation.correlation == pytest.approx(fitted, abs=0.2)


def test_a_column_can_be_the_second_variable():
    frame = WELLS.frame.assign(s=gw.sample_grid(STRENGTH, WELLS))
    frame.loc[::2, "porosity"] = np.nan
    fitter = gw.VariogramFitter(gw.Samples(frame), "porosity", MODEL)
    press(fitter, "Pin")
    press(fitter, "More")
    control(fitter, "Second variable").value = "s"
    assert "Cokriging" in text(fitter)
    assert run(fitter.python())["validation"].rmse == pytest.approx(fitter.validation.rmse)
    fitter.model = gw.Linear(1)
    assert "needs a model with a sill" in text(fitter)


def test_auto_fit_says_when_no_well_has_the_second_variable():
    wells, _, truth = gw.datasets.seismic_field()
    far = truth.assign_coords(x=truth["x"] + 1e6)
    fitter = gw.VariogramFitter(wells, "porosity", secondary=far, panels=["model"])
    with pytest.raises(gw.InputError, match="too few wells have the second"):
        fitter.fit()


def test_the_toolbar_removes_a_map_as_a_drift(fitter):
    trends = control(fitter, "Remove trend")
    trends.value = trends.options[-1]
    expected = gw.experimental_variogram(WELLS, "porosity", lag=400, n_lags=8, drift=STRENGTH)
    assert fitter.variograms[0].table.equals(expected.table)
    assert fitter.model.sill < MODEL.sill
    method = gw.ExternalDriftKriging(fitter.model, STRENGTH)
    assert fitter.estimator == method
    assert fitter.validation.rmse == gw.cross_validate(method, WELLS, "porosity").rmse
    assert "External drift kriging" in text(fitter)
    assert "γ of residuals" in panel(fitter, "variogram").plot.axes["y"].label
    assert "Cross-variogram" not in text(fitter)
    surface = gw.variogram_surface(
        WELLS, "porosity", lag=float(fitter._surface.x[6]), n_lags=5, drift=STRENGTH
    )
    assert fitter._surface.equals(surface)
    assert "Blank: no reflection strength." in text(fitter)
    assert "No estimate" not in text(fitter)
    with pytest.warns(gw.GeostatWarning, match="No estimate"):
        names = run(fitter.python())
    np.testing.assert_allclose(names["result"]["estimate"], fitter.result["estimate"])
    np.testing.assert_allclose(names["variograms"][0].table, expected.table)
    fitter.pin()
    trends.value = "none"
    assert fitter.drift is None
    press(fitter, "Use")
    assert fitter.estimator == method


def test_an_equal_map_is_no_change_of_drift():
    fitter, changes = gw.VariogramFitter(WELLS, "porosity", drift=STRENGTH, panels=[]), []
    fitter.observe(changes.append, "drift")
    fitter.drift = STRENGTH.copy()
    assert not changes
    fitter.drift = 2 * STRENGTH
    assert len(changes) == 1


def test_a_column_as_the_drift_gives_no_map_but_is_fitted_and_cross_validated():
    wells = gw.Samples(WELLS.frame.assign(strength=gw.sample_grid(STRENGTH, WELLS)))
    fitter = gw.VariogramFitter(wells, "porosity", MODEL, lag=400, target=wells.coords[0])
    control(fitter, "Remove trend").value = "with strength"
    assert fitter.result is fitter.system is None
    assert "No map: strength is known only at the wells" in text(fitter)
    assert run(fitter.python())["validation"].rmse == fitter.validation.rmse
    fitter.model = gw.Nugget(1)
    fitter.fit("likelihood")
    squares = np.polyfit(wells.frame["strength"], wells.frame["porosity"], 1, full=True)[1][0]
    assert fitter.model.sill == pytest.approx(squares / (len(wells) - 2), rel=1e-3)
    fitter.trend = 1
    assert "the kriging follows strength alone" in text(fitter)
    assert control(fitter, "Remove trend").value == "linear, with strength"


def test_a_pin_brings_back_all_that_made_it():
    wells = gw.Samples(WELLS.frame.assign(s=gw.sample_grid(ATTRIBUTES["phase"], WELLS)))
    fitter = gw.VariogramFitter(wells, "porosity", MODEL, secondary=STRENGTH, panels=["validation"])
    plain = {"trend": 0, "drift": None, "secondary": None, "secondary_sills": None}
    ways = [
        {"secondary": STRENGTH, "secondary_sills": [(9e3, -0.1), (2e5, -0.77)]},
        {"secondary": "s", "secondary_sills": [(30, 0.2), (700, 0.4)]},
        {},
        {"trend": 2},
        {"drift": STRENGTH},
        {"drift": "s", "trend": 1},
    ]
    for k, way in enumerate(ways):
        fitter._change(**plain | way, model=MODEL, pinned=())
        fitter.pin()
        made = fitter.estimator, fitter.validation.rmse, fitter.trend, fitter.drift
        for other in (ways[k - 1], ways[k - 2], {}):
            fitter._change(**plain | other, model=gw.Exponential(2, 900))
            press(fitter, "Use")
            assert (fitter.estimator, fitter.validation.rmse, fitter.trend, fitter.drift) == made
        if "secondary" in way:
            name = "s" if isinstance(way["secondary"], str) else "reflection strength"
            assert f"cokriged with {name}" in text(fitter)
            assert fitter._secondary_name == name


def test_a_second_variable_that_is_set_aside_keeps_its_correlation(fitter):
    control(fitter, "Correlation").value = -0.45
    press(fitter, "More")
    control(fitter, "Second variable").value = "none"
    control(fitter, "Second variable").value = "reflection strength"
    assert fitter.coregionalisation.correlation == pytest.approx(-0.45)

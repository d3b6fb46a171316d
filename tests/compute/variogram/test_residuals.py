"""Variograms of the residuals from an attribute."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import geostat_widgets as gw
from geostat_widgets.compute.variogram.automatic import automatic_model

MEUSE = Path(__file__).parents[4] / "shared/data/gis/meuse.txt"
AXIS = np.linspace(0, 100, 11)
SADDLE = xr.DataArray(np.outer(AXIS - 50, AXIS - 50) / 500, {"y": AXIS, "x": AXIS})
CLASSES = {"lag": 12, "n_lags": 5}


@pytest.fixture
def frame():
    random = np.random.default_rng(1)
    x, y = random.uniform(0, 100, (2, 40))
    a, b = (x - 50) * (y - 50) / 500, random.normal(size=40)  # a is SADDLE at the wells
    lags = np.c_[x, y][:, None] - np.c_[x, y]
    field = np.linalg.cholesky(gw.Spherical(1, 40).covariance(lags)) @ random.normal(size=40)
    return pd.DataFrame({"x": x, "y": y, "a": a, "b": b, "v": 3 * a + field})


def residuals(frame, terms):
    """By the normal equations."""
    design = np.c_[np.ones(len(frame)), frame[list(terms)]]
    fit = design @ np.linalg.solve(design.T @ design, design.T @ frame["v"])
    return gw.Samples(frame.assign(v=frame["v"] - fit))


@pytest.mark.parametrize(
    ("drift", "trend", "terms"),
    [("a", 0, "a"), (SADDLE, 0, "a"), ([SADDLE, "b"], 0, "ab"), ("a", 1, "axy")],
    ids=["column", "grid", "both", "with a plane"],
)
def test_the_variogram_and_the_surface_are_of_least_squares_residuals(frame, drift, trend, terms):
    wells, left = gw.Samples(frame), residuals(frame, terms)
    mean = {"drift": drift, "trend": trend}
    pd.testing.assert_frame_equal(
        gw.experimental_variogram(wells, "v", **CLASSES, **mean).table,
        gw.experimental_variogram(left, "v", **CLASSES).table,
    )
    xr.testing.assert_allclose(
        gw.variogram_surface(wells, "v", **mean), gw.variogram_surface(left, "v")
    )


def test_a_grid_can_have_a_drift():
    noise = SADDLE.copy(data=np.random.default_rng(0).normal(size=SADDLE.shape))
    tables = [gw.experimental_variogram(noise + k * SADDLE, drift=SADDLE).table for k in (0, 9)]
    pd.testing.assert_frame_equal(*tables)


def test_the_likelihood_of_a_nugget_is_the_regressions_mean_square(frame):
    fitted = gw.fit_reml(gw.Samples(frame), "v", gw.Nugget(1), drift=[SADDLE, "b"], trend=1)
    squares = (residuals(frame, "abxy").frame["v"] ** 2).sum()
    assert fitted.sill == pytest.approx(squares / (40 - 5), rel=1e-4)


def test_the_coordinates_as_drifts_are_a_plane(frame):
    wells, guess = gw.Samples(frame.assign(v=frame["v"] - 3 * frame["a"])), gw.Spherical(1, 30)
    ours, plane = (
        gw.fit_reml(wells, "v", guess, **m) for m in ({"drift": ["x", "y"]}, {"trend": 1})
    )
    assert (ours.sill, ours.range) == pytest.approx((plane.sill, plane.range), rel=1e-3)


def test_the_automatic_model_is_of_the_residuals(frame):
    model = automatic_model(gw.Samples(frame), "v", 12, 5, 0, drift=SADDLE)
    assert model == automatic_model(residuals(frame, "a"), "v", 12, 5, 0)


def test_samples_without_the_attribute_are_named_and_left_out(frame):
    whole = gw.Samples(frame[2:])
    wells = gw.Samples(frame.assign(a=frame["a"].mask(frame.index < 2)))
    for measure in (
        lambda samples: gw.experimental_variogram(samples, "v", drift="a", **CLASSES).variance,
        lambda samples: gw.fit_reml(samples, "v", gw.Nugget(1), drift="a").sill,
    ):
        with pytest.warns(gw.GeostatWarning, match="no value at 2 samples"):
            assert measure(wells) == pytest.approx(measure(whole))


@pytest.mark.parametrize(
    ("drift", "words"),
    [
        ("v", "its own drift"),
        ("absent", "absent"),
        (3, "a grid or the name of a column, not int"),
        ([], "at least one"),
        (0 * SADDLE + 0.1, "cannot fix a slope"),
        (["a", SADDLE], "cannot fix a slope"),
        (SADDLE.assign_coords(x=AXIS + 900), "overlap"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.parametrize("function", [gw.experimental_variogram, gw.fit_reml])
def test_a_useless_drift_is_refused(frame, function, drift, words):
    with pytest.raises(gw.InputError, match=words):
        function(gw.Samples(frame), "v", drift=drift)


@pytest.mark.skipif(not MEUSE.exists(), reason="the Meuse data are not beside the project")
def test_meuse_zinc_gives_gstats_published_fit():
    """Its formula is log(zinc) ~ sqrt(dist), in 15 classes over a third of the diagonal."""
    table = pd.read_csv(MEUSE)
    wells = gw.Samples(table[["x", "y"]].assign(v=np.log(table["zinc"]), s=table["dist"] ** 0.5))
    lag = np.hypot(*np.ptp(wells.coords, axis=0)) / 45
    points = gw.experimental_variogram(wells, "v", lag=lag, n_lags=15, drift="s")
    nugget, part = gw.fit_variogram(points, gw.Nugget(1) + gw.Exponential(1, 900)).structures
    assert (nugget.sill, part.sill, part.scale) == pytest.approx((0.05712, 0.1764, 340.3), rel=1e-3)

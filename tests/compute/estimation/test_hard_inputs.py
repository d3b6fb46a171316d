"""Inputs that commonly break kriging, tried on every method that they could break."""

import tracemalloc
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import geostat_widgets as gw
from tests.compute.helpers import STRUCTURES, lattice, points, samples_at, scattered

MODEL = gw.Nugget(0.1) + gw.Spherical(1, 60)
NEAR = gw.Search(14)
searches = pytest.mark.parametrize("search", [None, NEAR], ids=["global", "local"])
dimensions = pytest.mark.parametrize("ndim", [1, 2, 3])


def interpolators(search, model=MODEL):
    return [
        gw.OrdinaryKriging(model, search=search),
        gw.SimpleKriging(model, 10, search=search),
        gw.UniversalKriging(model, 2, search=search),
        gw.InverseDistance(search=search),
        gw.NearestNeighbour(search=search),
    ]


def estimate(method, samples, at):
    return method.estimate(samples, "v", at=at).to_numpy().T


@searches
def test_coincident_samples_are_averaged(search):
    samples = samples_at([(0, 0), (0, 0), (10, 0)], [1, 3, 6])
    with pytest.warns(gw.GeostatWarning, match=r"averaged at 1 place, such as \(0, 0\)"):
        got = estimate(gw.OrdinaryKriging(gw.Spherical(1, 20), search=search), samples, (5, 0))
    assert_allclose(got[:, 0], [4, 0.390625])


@searches
@dimensions
@pytest.mark.parametrize("rounding", [0, 1e-9])
def test_every_method_averages_samples_that_coincide_but_for_rounding(search, ndim, rounding):
    clean = scattered(ndim=ndim)
    coords, values = clean.coords + 6e6, clean.frame["v"].to_numpy()
    twice = samples_at(np.r_[coords, coords[:3] + rounding], np.r_[values, values[:3] + 2])
    once = samples_at(coords, values + (np.arange(30) < 3))
    at = points(ndim=ndim) + 6e6
    for method in [*interpolators(search), gw.OrdinaryKriging(MODEL, block=[5] * ndim)]:
        with pytest.warns(gw.GeostatWarning, match="averaged at 3 places"):
            assert_allclose(estimate(method, twice, at), estimate(method, once, at))


@searches
@dimensions
def test_the_data_come_back_exactly(search, ndim):
    coords = scattered(ndim=ndim).coords
    samples = samples_at(coords, np.random.default_rng(0).lognormal(0, 3, len(coords)))
    for method in interpolators(search):
        got, variance = estimate(method, samples, samples)
        assert_array_equal(got, samples.frame["v"])
        assert_array_equal(variance, 0.0 if hasattr(method, "model") else np.nan)


@searches
@pytest.mark.parametrize("model", STRUCTURES, ids=repr)
def test_variance_is_zero_at_the_data_and_not_negative_beside_them(search, model):
    samples, method = scattered(), gw.OrdinaryKriging(model, search=search)
    assert_array_equal(estimate(method, samples, samples), [samples.frame["v"], np.zeros(30)])
    assert (estimate(method, samples, samples.coords + 1e-7)[1] >= 0).all()


def test_a_grid_node_on_a_sample_is_exact_despite_rounding_and_a_nugget():
    samples = samples_at([(0.3, 0.7), (0, 0), (0.9, 0.1)], [5, 1, 2])
    grid = gw.Grid((0, 0), (0.1, 0.1), (10, 10))
    assert grid.axes[0][3] != 0.3
    cell = gw.OrdinaryKriging(MODEL).estimate(samples, "v", at=grid).isel(x=3, y=7)
    assert (cell["estimate"], cell["variance"]) == (5, 0)


@searches
def test_an_ill_conditioned_system_warns_and_a_nugget_cures_it(search):
    samples, model = samples_at([(0, 0), (0.01, 0), (50, 0)], [1, 2, 1]), gw.Gaussian(1, 100)
    wild, cured = (gw.OrdinaryKriging(m, search=search) for m in (model, model + gw.Nugget(0.01)))
    with pytest.warns(gw.GeostatWarning, match="ill-conditioned.*nugget"):
        assert estimate(wild, samples, (20, 0))[0] == pytest.approx(1274.5, abs=0.05)
    with pytest.warns(gw.GeostatWarning, match="ill-conditioned"):
        wild.explain(samples, "v", (20, 0))
    assert estimate(cured, samples, (20, 0))[0] == pytest.approx(1.3115, abs=5e-5)


@searches
@pytest.mark.parametrize(
    "model", [gw.Gaussian(1, 5000), gw.Spherical(1, float("inf"), minor_range=50)], ids=repr
)
def test_a_singular_system_warns_and_stays_finite(search, model):
    samples = samples_at(lattice(6, 6) * 20, np.sin(np.arange(36)))
    method = gw.OrdinaryKriging(model, search=search)
    with pytest.warns(gw.GeostatWarning, match="ill-conditioned"):
        assert np.isfinite(estimate(method, samples, points())).all()
    with pytest.warns(gw.GeostatWarning, match="ill-conditioned"):
        assert np.isfinite(gw.cross_validate(method, samples, "v").table["estimate"]).all()


@searches
def test_estimates_beyond_the_data_are_not_clipped(search):
    samples = samples_at([(0, 0), (10, 0), (20, 0)], [10, 0, 0])
    with pytest.warns(gw.GeostatWarning, match="goes past 0"):
        got = estimate(gw.OrdinaryKriging(gw.Gaussian(1, 30), search=search), samples, (15, 0))
    assert got[0] == pytest.approx(-1.5394, abs=5e-5)


@searches
@dimensions
@pytest.mark.parametrize("count", [1, 12])
def test_one_sample_or_equal_values_give_that_value_everywhere(search, ndim, count):
    samples = samples_at(points(count, ndim, seed=5), [0.1] * count)
    for method in [
        gw.OrdinaryKriging(MODEL, search=search),
        gw.OrdinaryKriging(gw.Linear(1), search=search, block=[3] * ndim),
        gw.InverseDistance(search=search),
        gw.NearestNeighbour(search=search),
        gw.MovingAverage(search=NEAR),
        gw.TrendSurface(0),
    ]:
        assert_array_equal(estimate(method, samples, points(ndim=ndim))[0], 0.1)


@pytest.mark.parametrize(
    "method",
    [gw.UniversalKriging(MODEL), gw.UniversalKriging(MODEL, search=NEAR), gw.TrendSurface()],
    ids=["global", "local", "trend"],
)
@pytest.mark.parametrize(
    ("coords", "cause"),
    [
        (np.outer(range(6), [1, 0]), "one line"),
        (np.outer(range(6), [10.1, 30.3]) + 6e6, "one line"),
        (np.c_[np.arange(6) * 10, 6e6 + np.arange(6) % 2 * 1e-9], "one line"),
        (np.c_[points(6), np.full(6, 0.1)], "plane"),
        (points(2), "too many for 2 samples"),
    ],
)
def test_samples_that_cannot_fix_the_drift(method, coords, cause):
    samples = samples_at(coords, np.arange(len(coords)) ** 2)
    for call in (method.estimate, method.explain):
        with pytest.raises(gw.InputError, match=cause):
            call(samples, "v", coords[0] + 1)
    with pytest.raises(gw.InputError, match=cause):
        gw.cross_validate(method, samples, "v")


@pytest.mark.parametrize("row", [[(0, 0), (1, 1), (2, 2)], [(0, 2), (1, 2 + 1e-13), (2, 2)]])
def test_neighbours_that_cannot_fix_the_drift_give_nan_with_a_count(row):
    samples = samples_at([*row, (50, 0), (51, 3), (52, 1)], range(6))
    method = gw.UniversalKriging(MODEL, search=gw.Search(3))
    with pytest.warns(gw.GeostatWarning, match="No estimate at 1 point.*trend"):
        got = estimate(method, samples, [(1, 0), (51, 1)])
    assert np.isnan(got).tolist() == [[True, False]] * 2
    with pytest.warns(gw.GeostatWarning, match="No estimate at 2 points.*trend"):
        estimate(method.replace(search=gw.Search(2)), samples, [(1, 0), (51, 1)])


@pytest.mark.parametrize("search", [None, gw.Search(40)], ids=["global", "local"])
def test_a_thin_wide_reservoir_can_fix_a_cubic_drift(search):
    size = np.array([200, 200, 0.05])  # 20 km by 20 km by 5 m
    coords, at = scattered(60, 3).coords * size, points(ndim=3) * size
    method = gw.UniversalKriging(gw.Spherical(1, 5000, vertical_range=2), 3, search=search)
    got = estimate(method, samples_at(coords, coords[:, 2] ** 3), at)[0]
    assert_allclose(got, at[:, 2] ** 3, atol=1e-7)


@searches
@dimensions
@pytest.mark.parametrize(("shift", "factor"), [(6e6, 1), (0, 1e-6), (0, 1e9), (6e6, 1e9)])
def test_moving_or_scaling_the_data_moves_or_scales_the_answer(search, ndim, shift, factor):
    def methods(k):
        model = gw.Nugget(0.1 * k**2) + gw.Spherical(k**2, 60)
        return [
            gw.SimpleKriging(model, 10 * k, search=search),
            gw.UniversalKriging(model, 2, search=search),
            gw.OrdinaryKriging(model, search=search, block=[8] * ndim, error_variance=0.2 * k**2),
            gw.OrdinaryKriging(gw.Linear(k**2), search=search),
            gw.OrdinaryKriging(gw.Linear(k**2), search=gw.Search(1)),
            gw.InverseDistance(search=search),
            gw.TrendSurface(2),
        ]

    samples, at = scattered(ndim=ndim), points(ndim=ndim)
    changed = samples_at(samples.coords + shift, samples.frame["v"] * factor)
    for plain, scaled in zip(methods(1), methods(factor), strict=True):
        got = estimate(scaled, changed, at + shift) / [[factor], [factor**2]]
        assert_allclose(got, estimate(plain, samples, at), rtol=1e-7)
        assert gw.cross_validate(scaled, changed, "v").rmse == pytest.approx(
            factor * gw.cross_validate(plain, samples, "v").rmse, rel=1e-7
        )


@dimensions
def test_an_empty_search_gives_nan_and_a_count(ndim):
    search, at = gw.Search(radius=150), np.outer([50, 900, -900], np.ones(ndim))
    for method in [*interpolators(search), gw.MovingAverage(search=search)]:
        with pytest.warns(gw.GeostatWarning, match="No estimate at 2 points of 3"):
            got = estimate(method, scattered(ndim=ndim), at)
        assert np.isnan(got[0]).tolist() == [False, True, True]
        with pytest.raises(gw.InputError, match="Widen"):
            method.explain(scattered(ndim=ndim), "v", at[1])


def test_min_points_holds_on_a_sample_too():
    samples = samples_at([0, 50, 55], [1, 2, 3])
    for kind in (partial(gw.OrdinaryKriging, MODEL), gw.InverseDistance):
        with pytest.warns(gw.GeostatWarning, match="1 point of 3.*too few"):
            got = estimate(kind(search=gw.Search(radius=9, min_points=2)), samples, samples)
        assert_array_equal(got[0], [np.nan, 2, 3])


@searches
@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("column", ["x", "y", "v"])
def test_rows_that_are_not_finite_are_left_out_and_counted(search, bad, column):
    frame = scattered().frame
    clean = gw.Samples(frame[2:])
    frame.loc[:1, column] = bad
    for method in interpolators(search):
        got = method.estimate(gw.Samples(frame), "v", at=points())
        assert_array_equal(got, method.estimate(clean, "v", at=points()))
        assert "2 rows" in got.attrs["notes"][0]


@searches
def test_targets_that_are_not_finite_give_nan_and_a_note(search):
    for method in interpolators(search):
        got = method.estimate(scattered(), "v", at=[(np.nan, 1), (50, 50), (2, np.inf)])
        assert got["estimate"].isna().tolist() == [True, False, True]
        assert got.attrs["notes"] == ["No estimate at 2 points without coordinates."]


@pytest.mark.parametrize(
    "method",
    [gw.OrdinaryKriging(MODEL), gw.InverseDistance(), gw.OrdinaryKriging(MODEL, search=NEAR)],
    ids=["global", "inverse distance", "local"],
)
def test_a_large_map_is_worked_in_chunks(method):
    samples, grid = scattered(400), gw.Grid((0, 0), (0.5, 0.5), (200, 200))
    corners = method.estimate(samples, "v", at=[(0, 0), (99.5, 99.5)])["estimate"]
    method.estimate(samples, "v", at=grid.replace(counts=(1, 1)))  # imports xarray
    tracemalloc.start()
    got = method.estimate(samples, "v", at=grid)["estimate"].to_numpy()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 400 * 200 * 200 * 8 / 3  # a third of one array of samples by cells
    assert_allclose([got[0, 0], got[-1, -1]], corners)


def test_too_many_samples_without_a_search_are_refused():
    samples = samples_at(points(100_000), np.arange(100_000))
    for method in (gw.OrdinaryKriging(MODEL), gw.InverseDistance()):
        with pytest.raises(gw.InputError, match="Search"):
            method.estimate(samples, "v", at=(0, 0))
    with pytest.raises(gw.InputError, match="Search"):
        gw.cross_validate(gw.OrdinaryKriging(MODEL), samples, "v")
    with pytest.raises(gw.InputError, match="Search"):
        gw.OrdinaryKriging(MODEL).explain(samples, "v", at=(0, 0))


@pytest.mark.parametrize("model", [gw.Linear(1), gw.DeWijs(1), MODEL + gw.Power(1)], ids=repr)
def test_simple_kriging_refuses_an_unbounded_model(model):
    with pytest.raises(gw.InputError, match="needs a model with a sill"):
        gw.SimpleKriging(model, mean=0)

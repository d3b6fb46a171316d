"""Both Gaussian simulators against theory."""

import math

import numpy as np
import pytest
from scipy import stats

import geostat_widgets as gw
from tests.compute.simulation.simulating import (
    GRID,
    MODEL,
    PLAIN,
    at_wells,
    gaussian_methods,
    reproduction,
    semivariance,
    wells_in,
)
from tests.compute.simulation.steps import steps

SQUARE = gw.Grid((0, 0), (1, 1), (60, 50))
LAGS = [(1, 0), (0, 1), (3, 3), (3, -3), (8, 0), (0, 8), (20, 0), (0, 20)]


def assert_matches(fields, kriged, tolerance):
    errors = fields.mean("realisation") - kriged["estimate"]
    excess = fields.var("realisation") - kriged["variance"]
    assert np.sqrt((errors**2).mean()) < tolerance
    assert np.sqrt((excess**2).mean()) < tolerance
    assert abs(excess.mean()) < tolerance / 2


@gaussian_methods
def test_mean_and_variance_approach_simple_krigings(kind):
    wells = wells_in(GRID, 20)
    fields = kind(MODEL, normal_scores=False, mean=0.7).simulate(wells, "v", GRID, n=1500, seed=1)
    assert_matches(fields, gw.SimpleKriging(MODEL, 0.7).estimate(wells, "v", at=GRID), 0.045)
    assert (at_wells(fields, wells) == wells.frame["v"].to_numpy()).all()


@gaussian_methods
def test_and_in_3d_with_a_dip(kind):
    grid = gw.Grid((0, 0, 0), (10, 15, 1), (12, 9, 8))
    model = gw.Exponential(1, 90, minor_range=50, vertical_range=6, azimuth=120, dip=3)
    wells = wells_in(grid, 25)
    fields = kind(model, **PLAIN).simulate(wells, "v", grid, n=1500, seed=2)
    assert_matches(fields, gw.SimpleKriging(model, 0).estimate(wells, "v", at=grid), 0.05)


@pytest.mark.parametrize("kriging", ["simple", "ordinary"])
def test_with_every_cell_a_neighbour_the_steps_are_exactly_kriging(kriging):
    grid = gw.Grid((5, 5), (20, 30), (6, 5))
    wells = wells_in(grid, 3)
    method = gw.SequentialGaussian(MODEL, kriging=kriging, neighbours=30, **PLAIN)
    walk = steps(method, wells, "v", grid, seed=3, k=2)
    estimator = gw.SimpleKriging(MODEL, 0) if kriging == "simple" else gw.OrdinaryKriging(MODEL)
    (x, y), v = np.vstack([wells.coords, walk.cells]).T, np.r_[wells.frame["v"], walk.values]
    for step, cell in enumerate(walk.cells):
        so_far = gw.Samples({"x": x[: 3 + step], "y": y[: 3 + step], "v": v[: 3 + step]})
        system = estimator.explain(so_far, "v", at=cell)
        assert walk.means[step] == pytest.approx(system.estimate, abs=1e-10)
        assert walk.deviations[step] ** 2 == pytest.approx(system.variance, abs=1e-10)


def test_each_step_uses_the_nearest_known_cells_and_the_steps_make_the_realisation():
    wells, method = wells_in(GRID, 9, values=np.exp), gw.SequentialGaussian(gw.Spherical(1, 90))
    walk = steps(method, wells, "v", GRID, seed=3, k=2)
    known = np.vstack([wells.coords, walk.cells])
    for step, cell in enumerate(walk.cells):
        count = 48 if step < len(walk.cells) // 16 else 24
        nearest = np.sort(np.linalg.norm(known[: 9 + step] - cell, axis=1))[:count]
        used = np.linalg.norm(walk.neighbours[step] - cell, axis=1)
        np.testing.assert_allclose(used[~np.isnan(used)], nearest)
    cells = gw.Samples(dict(zip("xy", walk.cells.T, strict=True)))
    field = method.simulate(wells, "v", GRID, seed=3, start=2)
    np.testing.assert_allclose(at_wells(field, cells)[0], walk.values)
    assert not (walk.cells[:40] % 40).any()  # the coarse grids come first


def test_spectral_ordinary_kriging_needs_no_mean():
    wells = wells_in(GRID, 12, values=lambda v: v + 50)
    method = gw.SpectralGaussian(MODEL, kriging="ordinary", **PLAIN)
    kriged = gw.OrdinaryKriging(MODEL).estimate(wells, "v", at=GRID)
    assert_matches(method.simulate(wells, "v", GRID, n=1500), kriged, 0.05)


@gaussian_methods
@pytest.mark.parametrize(
    "model",
    [
        gw.Spherical(4, 20, minor_range=8, azimuth=45),
        gw.Nugget(0.2)
        + gw.Exponential(0.3, 10, minor_range=4, azimuth=120)
        + gw.Gaussian(0.5, 20, minor_range=10, azimuth=20),
        gw.Gaussian(1, 12),
        gw.Matern(1, 15, smoothness=2.5),
        gw.Nugget(0.1) + gw.HoleEffect(0.9, 4),
        gw.Spherical(0.5, 12) + gw.Spherical(0.5, math.inf, minor_range=8),
        gw.Nugget(2),
    ],
    ids=repr,
)
def test_the_variogram_is_reproduced_in_every_direction(kind, model):
    fields = kind(model).unconditional(SQUARE, 800 if kind is gw.SequentialGaussian else 100, 1)
    np.testing.assert_allclose(reproduction(fields, model, SQUARE, LAGS), 1, atol=0.07)
    assert float((fields**2).mean()) == pytest.approx(model.sill, rel=0.07)


@gaussian_methods
def test_and_in_3d_with_rotated_structures(kind):
    grid = gw.Grid((0, 0, 0), (10, 20, 2), (30, 20, 16))
    model = gw.Spherical(0.6, 120, minor_range=60, vertical_range=10, azimuth=70, dip=10)
    model += gw.Exponential(0.4, 100, minor_range=40, vertical_range=12, azimuth=160)
    lags = [
        (1, 0, 0),
        (0, 1, 0),
        (0, 0, 1),
        (2, 0, 2),
        (2, 0, -2),
        (2, 1, 0),
        (2, -1, 0),
        (9, 0, 0),
    ]
    fields = kind(model).unconditional(grid, n=40, seed=1)
    assert fields.dims == ("realisation", "z", "y", "x")
    np.testing.assert_allclose(reproduction(fields, model, grid, lags), 1, atol=0.07)


@gaussian_methods
def test_and_along_a_line(kind):
    grid, model = gw.Grid((0,), (0.5,), (400,)), gw.Exponential(1, 6)
    fields = kind(model).unconditional(grid, n=100)
    np.testing.assert_allclose(reproduction(fields, model, grid, [(1,), (5,), (30,)]), 1, atol=0.07)


def test_independent_paths_reproduce_it_too():
    fields = gw.SequentialGaussian(MODEL, paths="independent").unconditional(GRID, n=150)
    np.testing.assert_allclose(reproduction(fields, MODEL, GRID, LAGS[:6]), 1, atol=0.07)


@gaussian_methods
def test_a_zonal_structure_is_constant_along_its_axis(kind):
    model = gw.Spherical(1, math.inf, minor_range=8, azimuth=90)
    fields = kind(model).unconditional(SQUARE, n=200)
    assert semivariance(fields, (30, 0)) < 1e-4
    np.testing.assert_allclose(reproduction(fields, model, SQUARE, [(0, 1), (0, 9)]), 1, atol=0.07)


@pytest.mark.parametrize("model", [gw.Spherical(1, 12), gw.Exponential(1, 30), gw.Gaussian(1, 60)])
def test_the_far_edges_of_a_spectral_field_do_not_meet(model):
    grid, lags = gw.Grid((0, 0), (1, 1), (16, 10)), [(15, 0), (0, 9), (15, 9)]
    fields = gw.SpectralGaussian(model).unconditional(grid, n=2500)
    np.testing.assert_allclose(reproduction(fields, model, grid, lags), 1, atol=0.09)


def test_an_embedding_that_is_approximate_says_so_or_is_refused(monkeypatch):
    method = gw.SpectralGaussian(gw.Spherical(1, math.inf, minor_range=8, azimuth=30))
    limit = "geostat_widgets.compute.simulation.spectral.ROOMY_TORUS"
    monkeypatch.setattr(limit, 2**17)
    with pytest.warns(gw.GeostatWarning, match="errors of up to"):
        fields = method.unconditional(GRID.replace(spacing=(1, 1)), n=50)
    assert semivariance(fields, (7, 12)) < 0.07  # along the stripes
    monkeypatch.setattr(limit, 2**12)
    with pytest.raises(gw.InputError, match="SequentialGaussian"):
        method.unconditional(GRID.replace(spacing=(1, 1)))


@gaussian_methods
def test_skewed_data_come_back_with_their_own_histogram(kind):
    grid = gw.Grid((0, 0), (1, 1), (80, 70))
    wells = wells_in(grid, 150, values=lambda v: 100 * np.exp(1.5 * v))
    data = wells.frame["v"]
    fields = kind(gw.Exponential(1, 6), decluster=False).simulate(wells, "v", grid, n=20)
    assert (fields.min(), fields.max()) == (data.min(), data.max())
    assert stats.ks_2samp(fields.to_numpy().ravel(), data).statistic < 0.025
    assert (at_wells(fields, wells) == data.to_numpy()).all()


@gaussian_methods
def test_p10_to_p90_holds_the_true_pore_volume_four_times_in_five(kind):
    grid, model = gw.Grid((0, 0), (25, 25), (16, 12)), gw.Nugget(1e-4) + gw.Spherical(8e-4, 150)
    centres, random = grid._centres(), np.random.default_rng(0)
    root = np.linalg.cholesky(model.covariance(centres[:, None] - centres))
    method, held = kind(model, normal_scores=False, mean=0.2), []
    for seed in range(200):
        truth = 0.2 + root @ random.standard_normal(len(centres))
        drilled = random.choice(len(centres), 10, replace=False)
        wells = gw.Samples(
            {"x": centres[drilled, 0], "y": centres[drilled, 1], "v": truth[drilled]}
        )
        fields = method.simulate(wells, "v", grid, n=60, seed=seed).to_numpy()
        volumes = np.sum(fields * (fields > 0.18), axis=(1, 2))
        low, high = np.percentile(volumes, [10, 90], method="weibull")
        held.append(low <= truth[truth > 0.18].sum() <= high)
    assert 0.74 <= np.mean(held) <= 0.86

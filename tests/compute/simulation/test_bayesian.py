"""Simulation with an uncertain model. All the data are synthetic."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import geostat_widgets as gw
from geostat_widgets.compute.simulation import conditioning
from geostat_widgets.compute.simulation.waves import wave_field
from geostat_widgets.compute.statistics.transforms import candidate_transforms
from geostat_widgets.compute.variogram.posterior import Posterior, Prior
from tests.compute.known_fields import GRID, known_field

WELLS, TRUTH = known_field("scattered", 15, 0)
MODEL = gw.Nugget(1) + gw.Spherical(8, 1500, minor_range=800, azimuth=40)
FAULT = [[(1500, -1e5), (1500, 1e5)]]
UNLIMITED = (-np.inf, np.inf)


def wells_with(values, count=40, seed=0):
    x, y = np.random.default_rng(seed).uniform(0, 3000, (2, count))
    return gw.Samples({"x": x, "y": y, "v": values(x, y, np.random.default_rng(seed + 1))})


def without_wells(array, wells):
    near = [np.abs(array[a].values[:, None] - wells.coords[:, k]) <= 63 for k, a in enumerate("xy")]
    return array.values[..., ~(near[1][:, None] & near[0]).any(axis=2)]


@pytest.mark.parametrize(
    "model",
    [
        gw.Spherical(2, 30, minor_range=12, vertical_range=6, azimuth=30, dip=20),
        gw.Nugget(0.5) + gw.Exponential(1.5, 400),
        gw.Gaussian(1, 20) + gw.HoleEffect(1, 9),
        gw.Matern(2, 25, smoothness=2.5),
    ],
    ids=repr,
)
def test_waves_have_the_model_s_variogram_in_the_cells_and_between_them(model):
    grid, random = gw.Grid((5, -3, 0), (4, 3, 2), (4, 3, 2)), np.random.default_rng(0)
    points = np.array([[40.3, 7.1, 1.2], [6.5, -1, 0.4]])
    fields = np.array([np.hstack(wave_field(model, grid, points, random)) for _ in range(700)])
    places = np.vstack([grid._centres(), points])
    found = np.mean((fields[:, 1:] - fields[:, :1]) ** 2, axis=0) / 2
    assert found == pytest.approx(model.gamma(places[1:] - places[0]), rel=0.2)
    assert fields.var() == pytest.approx(2, rel=0.12)


@pytest.mark.parametrize("faults", [(), FAULT])
def test_with_nothing_in_doubt_but_the_mean_it_is_ordinary_kriging(faults):
    options = {"trend": 0, "transform": False, "limits": UNLIMITED, "faults": faults}
    found = gw.BayesianGaussian(MODEL, exact=True, **options).estimate(WELLS, "porosity", GRID)
    kriged = gw.OrdinaryKriging(MODEL, faults=faults).estimate(WELLS, "porosity", at=GRID)
    for name, tolerance in (("estimate", 1e-6), ("variance", 2e-3)):
        ours, theirs = (without_wells(each[name], WELLS) for each in (found, kriged))
        assert ours == pytest.approx(theirs, rel=tolerance)


def test_far_apart_wells_give_student_s_t_for_the_mean_and_chi_squared_for_the_sill():
    values, prior = np.array([3.0, 5, 4, 9, 6, 7]), Prior(gw.Nugget(4), 0, transforms=False)
    posterior = Posterior(np.arange(6.0)[:, None], values, prior)
    posterior._candidate = lambda deviates: (gw.Nugget(1), np.zeros(0))
    posterior._weigh()
    drawn = posterior.spread_evenly(2000)
    freedom, squares = 3 + 5, 3 * 4 + 6 * values.var()
    mean = stats.t(freedom, values.mean(), np.sqrt(squares / freedom / 6))
    assert stats.kstest([each.mean for each in drawn], mean.cdf).statistic < 0.02
    scaled = [squares / each.model.sill for each in drawn]
    assert stats.kstest(scaled, stats.chi2(freedom).cdf).statistic < 0.01


@pytest.mark.parametrize(
    ("values", "transform"),
    [
        (lambda x, y, random: 20 + 6 * random.standard_normal(len(x)), "none"),
        (lambda x, y, random: np.exp(1.2 * random.standard_normal(len(x))), "logarithm"),
        (lambda x, y, random: random.normal(random.choice([8, 22], len(x))), "two populations"),
    ],
)
def test_the_wells_choose_the_transform(values, transform):
    table = gw.BayesianGaussian().hypotheses(wells_with(values, 70), "v")
    assert table["transform"].mode()[0] == transform


def test_many_wells_fix_the_variogram_and_few_do_not():
    truth, lag = gw.Spherical(1, 700), [(250, 0)]

    def band(count):
        points = np.random.default_rng(3).uniform(0, 3000, (count, 2))
        covariances = truth.covariance(points[:, None] - points)
        values = np.linalg.cholesky(covariances) @ np.random.default_rng(4).standard_normal(count)
        wells = gw.Samples({"x": points[:, 0], "y": points[:, 1], "v": values})
        models = gw.BayesianGaussian().hypotheses(wells, "v")["model"]
        return np.quantile([model.gamma(lag) for model in models], [0.05, 0.95])

    (low, high), (few_low, few_high) = band(140), band(8)
    assert low < truth.gamma(lag) < high
    assert high / low < 2 < 4 < few_high / few_low


def test_a_given_model_is_the_centre_of_the_prior():
    few = gw.Samples(WELLS.frame[:5])
    short, long = (
        gw.BayesianGaussian(gw.Spherical(9, size)).hypotheses(few, "porosity")
        for size in (200, 4000)
    )
    assert 120 < short["range"].median() < 400 < 2400 < long["range"].median() < 8000


def test_the_maps_are_the_moments_of_the_realisations():
    method = gw.BayesianGaussian(faults=[[(1500, 0), (1700, 1800)]])
    maps = method.estimate(WELLS, "porosity", GRID, above=16)
    fields = method.simulate(WELLS, "porosity", GRID, n=150)
    spread = fields.std("realisation")
    assert float(np.sqrt(maps["variance"]).mean()) == pytest.approx(float(spread.mean()), rel=0.08)
    assert abs(maps["estimate"] - fields.mean("realisation")).mean() < 0.12 * spread.mean()
    assert abs(maps["probability"] - (fields > 16).mean("realisation")).mean() < 0.04


def test_wells_are_honoured_and_a_pinch_out_has_a_patch_of_zeros():
    def wedge(x, y, random):
        return np.maximum((x - 1000) / 100 + random.standard_normal(len(x)), 0)

    wells = gw.Samples(wells_with(wedge).frame.rename(columns={"v": "porosity"}))
    fields = gw.BayesianGaussian(limits=(0, 60)).simulate(wells, "porosity", GRID, n=40)
    x, y = (xr.DataArray(axis) for axis in wells.coords.T)
    alone = ~wells.frame[["x", "y"]].floordiv(125).duplicated(keep=False).to_numpy()
    at_wells = fields.sel(x=x, y=y, method="nearest").values[:, alone]
    assert (at_wells == wells.frame["porosity"].to_numpy()[alone]).all()
    assert (fields.min(), fields.max() <= 60) == (0, True)
    dry = (fields == 0).mean("realisation")
    assert dry.sel(x=slice(0, 700)).mean() > 0.9
    assert dry.sel(x=slice(1400, None)).mean() < 0.02


@pytest.mark.parametrize(("faults", "low", "high"), [((), 0.6, 1), (FAULT, -0.25, 0.25)])
def test_realisations_break_at_a_fault_and_nowhere_else(faults, low, high):
    options = {"exact": True, "trend": 0, "transform": False, "faults": faults}
    method = gw.BayesianGaussian(gw.Spherical(9, 2000), **options)
    fields = method.simulate(WELLS, "porosity", GRID, n=60).values
    errors = fields - fields.mean(axis=0)

    def correlation(column):
        return np.corrcoef(errors[..., column].ravel(), errors[..., column + 1].ravel())[0, 1]

    assert low < correlation(11) < high
    assert min(correlation(10), correlation(12)) > 0.6


def test_the_angle_of_a_winding_fault_is_the_sum_of_those_of_its_segments():
    line = np.random.default_rng(0).uniform(0, 3000, (9, 2))
    bearings = (line @ (1, 1j))[:, None] - GRID._centres() @ (1, 1j)
    expected = np.angle(bearings[1:] / bearings[:-1]).sum(axis=0)
    assert conditioning._fault_angles(GRID, [line])[0] == pytest.approx(expected, abs=1e-5)


def test_an_exact_sill_is_shared_with_a_secondary_of_known_correlation():
    options = {"exact": True, "transform": False, "secondary": TRUTH, "correlation": 0.6}
    table = gw.BayesianGaussian(gw.Spherical(50, 900), **options).hypotheses(WELLS, "porosity", 5)
    assert table["sill"].to_numpy() == pytest.approx((1 - 0.6**2) * 50, rel=0.01)


def test_a_secondary_helps_as_far_as_the_wells_follow_it_whatever_its_sign():
    noise = np.random.default_rng(0).standard_normal(TRUTH.shape)
    wells = gw.Samples(TRUTH.to_dataframe("v").reset_index().sample(15, random_state=0))

    def error(secondary):
        maps = gw.BayesianGaussian(secondary=secondary).estimate(wells, "v", GRID)
        return float(np.sqrt(((maps["estimate"] - TRUTH) ** 2).mean()))

    good, alone = TRUTH + 0.3 * float(TRUTH.std()) * noise, error(None)
    assert error(good) < 0.5 * alone
    assert error(-good) == pytest.approx(error(good), rel=0.03)
    assert error(TRUTH * 0 + noise) < 1.15 * alone


@pytest.mark.parametrize("count", [60, 400])  # from all the samples, and from the nearest
def test_in_3d_it_learns_that_layers_are_thin(count):
    grid = gw.Grid((50, 50, 0.5), (100, 100, 1), (10, 10, 20))
    truth = gw.SpectralGaussian(gw.Spherical(1, 900, vertical_range=4)).unconditional(grid, seed=2)[
        0
    ]
    table = truth.to_dataframe("v").reset_index()
    columns = table[["x", "y"]].drop_duplicates().sample(count // 20, random_state=0)
    wells = gw.Samples(table.merge(columns), z="z")
    fields = gw.BayesianGaussian().simulate(wells, "v", grid, n=3)
    assert fields.dims == ("realisation", "z", "y", "x")
    down = float((fields.diff("z") ** 2).mean())
    assert down == pytest.approx(float((truth.diff("z") ** 2).mean()), rel=0.45)


def test_a_realisation_depends_on_the_seed_and_its_number_alone(tmp_path):
    method = pickle.loads(pickle.dumps(gw.BayesianGaussian(secondary=TRUTH.rename("seismic"))))
    fields = method.simulate(WELLS, "porosity", GRID, n=4, seed=3)
    assert method.simulate(WELLS, "porosity", GRID, n=2, seed=3, start=2).equals(fields[2:])
    assert not method.simulate(WELLS, "porosity", GRID, seed=4).equals(fields[:1])
    with ThreadPoolExecutor(2) as pool:
        shared = method.simulate(WELLS, "porosity", GRID, n=4, seed=3, executor=pool)
    xr.testing.assert_identical(shared, fields)
    pytest.importorskip("zarr")
    method.simulate(WELLS, "porosity", GRID, n=2, seed=3, store=tmp_path / "s")
    stored = method.simulate(WELLS, "porosity", GRID, n=4, seed=3, store=tmp_path / "s")
    assert np.array_equal(stored, fields)
    with pytest.raises(gw.InputError, match="trend"):
        method.replace(trend=1).simulate(WELLS, "porosity", GRID, seed=3, store=tmp_path / "s")


@pytest.mark.filterwarnings("ignore::geostat_widgets.GeostatWarning")  # wells share cells
def test_p10_to_p90_holds_wells_along_an_edge_where_an_exact_model_does_not():
    """tests/benchmarks/intervals.py measures this properly, on many more fields."""
    held = np.zeros(2)
    for seed in range(20):
        wells, truth = known_field("edge", 15, seed)
        for k, method in enumerate(
            (gw.BayesianGaussian(), gw.SpectralGaussian(gw.Spherical(1, 900)))
        ):
            means = method.simulate(wells, "porosity", GRID, n=19).mean(("x", "y"))
            low, high = np.sort(means)[[1, -2]]
            held[k] += low <= truth.mean() <= high
    assert held[0] >= 13 > 8 >= held[1]


@pytest.mark.parametrize("limits", [(0, np.inf), (0, 45), UNLIMITED])
def test_each_transform_is_undone_by_its_back_transform(limits):
    values = np.array([0, 0.2, 1, 2, 3, 30, 31, 40])
    between = np.linspace(0.01, 44.9, 200)
    for transform in candidate_transforms(values, limits):
        assert transform.back(transform.forward(between)) == pytest.approx(between)
        slopes = (transform.forward(values[1:] + 1e-6) - transform.forward(values[1:])) / 1e-6
        assert np.log(slopes).mean() == pytest.approx(0, abs=1e-4)
        assert transform.back(np.array([1e3]))[0] < 1e5


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda m: m().simulate(gw.Samples(WELLS.frame[:3]), "porosity", GRID), "needs 4 wells"),
        (lambda m: m().hypotheses(gw.Samples(WELLS.frame.assign(v=2)), "v"), "do not vary"),
        (lambda m: m(limits=(0, 1)).hypotheses(WELLS, "porosity"), "outside its limits"),
        (lambda m: m().unconditional(GRID), "learns its model from wells"),
        (lambda m: m().simulate(WELLS, "porosity", GRID, weights="x"), "Give no weights"),
        (lambda m: m().estimate(WELLS, "porosity", gw.Grid((0,), (1,), (5,))), "same axes"),
        (lambda m: m(gw.Linear(1)), "sill"),
        (lambda m: m(exact=True), "needs a model"),
        (lambda m: m(limits=(3, 1)), "upper limit"),
        (lambda m: m(correlation=0.5), "needs a secondary"),
        (lambda m: m(secondary=TRUTH * 0).hypotheses(WELLS, "porosity"), "same everywhere"),
        (lambda m: gw.check_accuracy(m(), WELLS, "porosity"), "SequentialGaussian"),
        (lambda m: gw.check_variogram(TRUTH.expand_dims("realisation"), m()), "model"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(gw.InputError, match=cause):
        call(gw.BayesianGaussian)

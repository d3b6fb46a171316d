from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import geostat_widgets as gw
from geostat_widgets.compute.estimation.transformed import transformed
from geostat_widgets.compute.immutable import source
from tests.compute.estimation.secondary import (
    BOTH,
    FAULT,
    MODEL,
    attribute,
    changed,
    covariances,
    results,
    wells,
)
from tests.compute.helpers import points

MEUSE = Path("../shared/data/gis/meuse.txt")
SKEWED = changed(wells(), v=np.exp(stats.zscore(wells().frame["v"].to_numpy())))
METHODS = {
    "simple": gw.SimpleKriging(MODEL, 0.2),
    "varying mean": gw.SimpleKriging(MODEL, attribute() / 50),
    "ordinary": gw.OrdinaryKriging(MODEL),
    "no sill": gw.OrdinaryKriging(gw.Linear(0.01)),
    "universal": gw.UniversalKriging(MODEL),
    "external drift": gw.ExternalDriftKriging(MODEL, attribute()),
    "cokriging": gw.Cokriging(BOTH, "u"),
    "collocated": gw.CollocatedCokriging(MODEL, attribute(), -0.6),
    "simple collocated": gw.CollocatedCokriging(MODEL, attribute(), 0.6, mean=0),
}
methods = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
solvers = pytest.mark.parametrize(
    "options", [{}, {"search": gw.Search(12)}, {"faults": FAULT}], ids=["all", "search", "faults"]
)
transforms = pytest.mark.parametrize("transform", ["log", "normal scores", "none"])


@methods
@solvers
def test_the_logarithm_comes_back_with_the_multipliers_of_its_own_system(method, options):
    method = gw.TransformedKriging(method.replace(**options), "log", cutoffs=2)
    found = method.estimate(SKEWED, "v", at=points())
    for point, (_, row) in zip(points(), found.iterrows(), strict=True):
        system = method.explain(SKEWED, "v", point)
        term = system.multipliers @ system.rhs[len(system.weights) :]
        term *= 1 if system.form == "covariance" else -1
        mean = np.exp(system.estimate + max(system.variance / 2 + term, 0))
        assert row["estimate"] == pytest.approx(mean)
        assert row["variance"] == pytest.approx(mean**2 * np.expm1(system.variance))
        chance = stats.norm.sf(np.log(2), system.estimate, system.variance**0.5)
        assert row["probability_above_2"] == pytest.approx(chance)


@methods
@pytest.mark.parametrize("transform", ["log", "normal scores"])
@pytest.mark.parametrize("options", [{}, {"faults": FAULT}], ids=["all", "faults"])
def test_cross_validation_is_estimation_without_the_fold(method, transform, options):
    method = gw.TransformedKriging(method.replace(**options), transform, cutoffs=[1, 2])
    table = gw.cross_validate(method, SKEWED, "v", folds=6).table
    out = table["fold"] == 2
    rest = changed(SKEWED, v=SKEWED.frame["v"].mask(out))
    expected = method.estimate(rest, "v", at=SKEWED.coords[out])
    assert_allclose(table.loc[out, expected.columns], expected)


@methods
@transforms
def test_the_wells_are_honoured(method, transform):
    values = SKEWED.frame["v"]
    found = gw.TransformedKriging(method, transform, values[3]).estimate(SKEWED, "v", at=SKEWED)
    assert_array_equal(found["estimate"], values)
    assert_array_equal(found["variance"], 0)
    assert_array_equal(found.iloc[:, -1], values > values[3])


def test_no_transform_is_the_method_itself():
    plain, options = gw.OrdinaryKriging(MODEL, block=(9, 9)), (wells(), points())
    assert_allclose(
        results(gw.TransformedKriging(plain, "none"), *options), results(plain, *options)
    )


def test_normal_scores_come_back_as_the_moments_of_their_distribution():
    method = gw.TransformedKriging(gw.SimpleKriging(MODEL, 0), "normal scores", cutoffs=1.5)
    centre, variance = results(method.method, transformed(SKEWED, "v", "normal scores"), points()).T
    draws = stats.norm.ppf((np.arange(20_000)[:, None] + 0.5) / 20_000, centre, variance**0.5)
    values = gw.NormalScores(SKEWED.frame["v"]).back(draws)
    found = method.estimate(SKEWED, "v", at=points())
    assert_allclose(found["estimate"], values.mean(axis=0), rtol=3e-3)
    assert_allclose(found["variance"], values.var(axis=0), rtol=1e-2)
    assert_allclose(found["probability_above_1.5"], (values > 1.5).mean(axis=0), atol=1e-4)


@pytest.mark.parametrize("dry", [0.3, 0.8])
def test_far_from_the_wells_zeros_keep_their_share_and_the_mean_is_the_wells(dry):
    normal = stats.norm.ppf((np.arange(100) + 0.5) / 100)
    pay = np.maximum(normal - stats.norm.ppf(dry), 0)
    samples = gw.Samples({"x": np.arange(100), "y": np.zeros(100), "v": pay})
    sill = transformed(samples, "v", "normal scores").frame["v"].var()
    method = gw.TransformedKriging(gw.OrdinaryKriging(gw.Nugget(sill)), "normal scores", [-1, 0, 9])
    found = method.estimate(samples, "v", at=(0, 50)).iloc[0]
    assert found["estimate"] == pytest.approx(pay.mean(), rel=0.03)
    assert_allclose(found.iloc[3:], [1, 1 - dry, 0], atol=0.005)


@pytest.mark.filterwarnings("ignore:The estimate of 'v' was held")
@pytest.mark.parametrize(("transform", "count"), [("log", 12), ("normal scores", 40)])
def test_on_lognormal_fields_it_is_unbiased_and_its_probabilities_hold(transform, count):
    random, model = np.random.default_rng(0), gw.Nugget(0.1) + gw.Spherical(0.9, 40)
    places = random.uniform(0, 100, (count + 100, 2))
    root = np.linalg.cholesky(covariances(model, places, places))
    levels = random.normal(0, 1.5, (200, 1))  # the mean is unknown to ordinary kriging
    fields = np.exp(levels + random.normal(size=(200, len(places))) @ root.T)
    method = gw.TransformedKriging(gw.OrdinaryKriging(model), transform, cutoffs=2)
    x, y = places[:count].T
    found = pd.concat(
        method.estimate(gw.Samples({"x": x, "y": y, "v": field[:count]}), "v", at=places[count:])
        for field in fields
    )
    truth, chance = fields[:, count:].ravel(), found["probability_above_2"].to_numpy()
    scales = np.exp(-levels).repeat(100)
    assert found["estimate"] @ scales == pytest.approx(truth @ scales, rel=0.04)
    for low, high in [(0, 0.1), (0.1, 0.3), (0.3, 0.6), (0.6, 1)]:
        some = (low <= chance) & (chance < high)
        assert (truth[some] > 2).mean() == pytest.approx(chance[some].mean(), abs=0.04)


@pytest.mark.parametrize(
    "method", [gw.SimpleKriging(gw.Spherical(5000, 60), 0), gw.UniversalKriging(MODEL)]
)
def test_neither_a_huge_variance_nor_a_trend_gives_an_absurd_value(method):
    at, ceiling = [(9e4, 0), (-9e4, 0), (0, 9e4), (0, -9e4)], 2 * SKEWED.frame["v"].max()
    with pytest.warns(gw.GeostatWarning, match="twice the greatest sample"):
        estimate, variance = results(gw.TransformedKriging(method, "log"), SKEWED, at).T
    assert (estimate.min() >= 0, estimate.max(), variance.max()) == (True, ceiling, ceiling**2)


@pytest.mark.filterwarnings("ignore:No value of 'w'")
def test_transformed_gives_the_values_that_are_kriged_even_if_some_are_left_out():
    samples = changed(SKEWED, v=SKEWED.frame["v"].round(), w=SKEWED.frame["w"].shift())
    samples.units = {"v": "mD", "x": "m"}
    method = gw.TransformedKriging(gw.ExternalDriftKriging(MODEL, "w"), "normal scores")
    system = method.explain(samples, "v", pd.DataFrame({"x": [5], "y": [5], "w": [0]}))
    scores = transformed(samples, "v", "normal scores")
    assert_array_equal(system.values, scores.frame["v"][1:])
    assert (scores.units, samples.units["v"]) == ({"x": "m"}, "mD")


@transforms
def test_it_prints_as_python_and_runs_in_an_executor(transform):
    method = gw.TransformedKriging(gw.OrdinaryKriging(MODEL, faults=FAULT), transform, [1, 2])
    assert eval(source(method)) == method
    assert method.model == MODEL
    grid = gw.Grid((20, 20), (6, 6), (9, 9))
    with ThreadPoolExecutor(2) as executor:
        shared = method.estimate(SKEWED, "v", at=grid, executor=executor)
    for name, layer in method.estimate(SKEWED, "v", at=grid).items():
        assert_allclose(shared[name], layer)


@pytest.mark.skipif(not MEUSE.exists(), reason="needs the Meuse data")
@pytest.mark.parametrize("transform", ["log", "normal scores"])
@pytest.mark.filterwarnings("ignore:The estimate of 'zinc' was held")
def test_meuse_zinc_has_no_negative_cell(transform):
    samples = gw.Samples(pd.read_csv(MEUSE))
    method = gw.UniversalKriging(gw.Nugget(0.05) + gw.Spherical(0.59, 900))
    grid = gw.Grid((178_500, 329_600), (100, 100), (31, 42))
    assert (
        gw.TransformedKriging(method, transform).estimate(samples, "zinc", grid).estimate.min() > 0
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((gw.InverseDistance(), "log"), "a linear kriging"),
        ((gw.OrdinaryKriging(MODEL), "sqrt"), "transform must be"),
        ((gw.OrdinaryKriging(MODEL), "log"), "'w' is zero or less at 16 samples.*normal scores"),
        ((gw.OrdinaryKriging(MODEL, block=(5, 5)), "log"), "mean of a block"),
        ((gw.OrdinaryKriging(MODEL), "none", [2, 1]), "cutoffs must increase"),
    ],
)
def test_bad_input(arguments, cause):
    with pytest.raises(gw.InputError, match=cause):
        gw.TransformedKriging(*arguments).estimate(SKEWED, "w", at=points())

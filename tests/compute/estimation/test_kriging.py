import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import geostat_widgets as gw
from geostat_widgets.compute.estimation import textbook
from tests.compute.helpers import (
    STRUCTURES,
    everything,
    lattice,
    points,
    samples_at,
    scattered,
    subset,
)

MODEL = gw.Nugget(0.1) + gw.Spherical(1, 60)


def polynomial(method, origin):
    """The drift terms after the constant, in coordinates that keep the matrix well scaled."""
    powers = itertools.product(range(4), repeat=len(origin))
    wanted = [p for p in powers if 0 < sum(p) <= getattr(method, "degree", 0)]
    return [lambda at, p=p: (((at - origin) / 100) ** p).prod(axis=1) for p in wanted]


def textbook_kriging(method, samples, target, **options):
    """The estimate and variance that the plain solver gives with the method's arguments."""
    noise = method.error_variance
    options = {
        "mean": getattr(method, "mean", None),
        "drift": polynomial(method, target),
        "error_variance": samples.frame[noise].to_numpy() if isinstance(noise, str) else noise,
    } | options
    if method.block:
        target = target + ((lattice(*[4] * len(target)) + 0.5) / 4 - 0.5) * method.block
    values = samples.frame["v"].to_numpy()
    return textbook.krige(method.model, samples.coords, values, target, **options)[:2]


def kinds(model, **options):
    yield gw.OrdinaryKriging(model, **options)
    yield from (gw.UniversalKriging(model, degree, **options) for degree in (1, 2, 3))
    if np.isfinite(model.sill):
        yield gw.SimpleKriging(model, 9.5, **options)


@pytest.mark.parametrize("model", STRUCTURES, ids=repr)
@pytest.mark.parametrize("ndim", [1, 2, 3])
@pytest.mark.parametrize("block", [False, True], ids=["point", "block"])
@pytest.mark.parametrize("error", [0, 0.2, "noise"])
def test_global_and_local_systems_equal_the_textbook_one(model, ndim, block, error):
    samples = scattered(12 if ndim == 1 else 26, ndim, seed=3)
    at = np.r_[points(2, ndim), samples.coords[:2]]  # one sample has an error, one has none
    size = (12, 8, 5)[:ndim] if block else None
    for method in kinds(model, block=size, error_variance=error):
        got = method.estimate(samples, "v", at=at)
        local = method.replace(search=everything(samples)).estimate(samples, "v", at=at)
        assert_allclose(local, got, rtol=1e-8, atol=1e-9, err_msg=repr(method))
        expected = [textbook_kriging(method, samples, target) for target in at[::3]]
        assert_allclose(got[::3], expected, rtol=1e-7, atol=1e-9, err_msg=repr(method))


@pytest.mark.parametrize("model", STRUCTURES, ids=repr)
def test_a_local_estimate_is_the_global_one_from_its_neighbours(model):
    samples, at = scattered(80), points(5)
    got = gw.UniversalKriging(model, search=gw.Search(radius=45)).estimate(samples, "v", at=at)
    for target, row in zip(at, got.to_numpy(), strict=True):
        near = subset(samples, np.linalg.norm(samples.coords - target, axis=1) <= 45)
        assert_allclose(row, textbook_kriging(gw.UniversalKriging(model), near, target), rtol=1e-7)


def wave(at):
    return np.sin(at[:, 0] / 30) + at[:, -1] / 50


def with_wave(samples):
    return samples_at(samples.coords, samples.frame["v"].to_numpy(), wave=wave(samples.coords))


def methods_and_options(model, nearest):
    """Each kind of kriging, and what the plain solver needs to be told besides."""
    search = nearest and gw.Search(nearest)
    yield gw.OrdinaryKriging(model, search=search), {}
    yield gw.UniversalKriging(model, search=search), {}
    yield gw.ExternalDriftKriging(model, "wave", search=search), {"drift": [wave]}
    if np.isfinite(model.sill):
        yield gw.SimpleKriging(model, 9.5, search=search), {}


@pytest.mark.parametrize("model", STRUCTURES, ids=repr)
@pytest.mark.parametrize("ndim", [2, 3])
@pytest.mark.parametrize("nearest", [None, 12], ids=["global", "searched"])
class TestEveryKindOfMeanAgainstTheTextbook:
    def test_estimates(self, model, ndim, nearest):
        samples = with_wave(scattered(ndim=ndim))
        at = with_wave(samples_at(np.r_[points(4, ndim), samples.coords[:1]], np.zeros(5)))
        for method, options in methods_and_options(model, nearest):
            expected = [
                textbook_kriging(method, samples, target, nearest=nearest, **options)
                for target in at.coords
            ]
            got = method.estimate(samples, "v", at=at)
            assert_allclose(got, expected, rtol=1e-8, atol=1e-9, err_msg=repr(method))

    def test_leaving_one_out(self, model, ndim, nearest):
        samples = with_wave(scattered(ndim=ndim))
        rests = {k: subset(samples, np.arange(30) != k) for k in (0, 11, 29)}
        for method, options in methods_and_options(model, nearest):
            expected = [
                textbook_kriging(method, rest, samples.coords[k], nearest=nearest, **options)
                for k, rest in rests.items()
            ]
            got = gw.cross_validate(method, samples, "v").table[["estimate", "variance"]]
            assert_allclose(got.iloc[list(rests)], expected, rtol=1e-8, err_msg=repr(method))


@pytest.mark.parametrize("search", [None, gw.Search(15)])
def test_universal_kriging_reproduces_its_drift(search):
    def surface(xy):
        return 3 + xy[:, 0] - 2 * xy[:, 1] + 0.01 * xy[:, 0] * xy[:, 1]

    coords, at = scattered().coords, points()
    method = gw.UniversalKriging(MODEL, 2, search=search)
    got = method.estimate(samples_at(coords, surface(coords)), "v", at=at)
    assert_allclose(got["estimate"], surface(at))


def test_simple_kriging_returns_to_the_mean_and_the_sill():
    got = gw.SimpleKriging(MODEL, 7).estimate(scattered(), "v", at=(500, 500))
    assert got.to_numpy()[0] == pytest.approx([7, 1.1])


def test_repeats_with_measurement_error_count_as_one_more_precise_sample():
    repeats = samples_at([(0, 0), (0, 0), (30, 0)], [1, 4, 6], noise=[0.2, 0.4, 0.1])
    method = gw.OrdinaryKriging(gw.Spherical(1, 60), error_variance="noise")
    for target in [(10, 5), (0, 0)]:
        expected = textbook_kriging(method, repeats, np.array(target))
        assert_allclose(method.estimate(repeats, "v", at=target).to_numpy()[0], expected)


def test_an_exact_value_overrules_a_repeat_with_an_error():
    repeats = samples_at([(0, 0), (0, 0), (30, 0)], [1, 4, 6], noise=[0.2, 0, 0.1])
    got = gw.OrdinaryKriging(MODEL, error_variance="noise").estimate(repeats, "v", at=(0, 0))
    assert got.to_numpy().tolist() == [[4, 0]]


@given(seed=st.integers(0, 999), turn=st.floats(-360, 360), local=st.booleans())
def test_turning_and_reordering_everything_changes_nothing(seed, turn, local):
    samples, at = scattered(15, seed=seed), points()
    cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    clockwise = np.array([[cos, -sin], [sin, cos]])
    turned = samples_at((samples.coords @ clockwise)[::-1], samples.frame["v"].to_numpy()[::-1])

    def method(azimuth):
        search = gw.Search(8, 300, minor_radius=200, azimuth=azimuth) if local else None
        return gw.UniversalKriging(
            gw.Spherical(1, 70, minor_range=30, azimuth=azimuth), search=search
        )

    expected = method(20).estimate(samples, "v", at=at)
    assert_allclose(method(20 + turn).estimate(turned, "v", at=at @ clockwise), expected, rtol=1e-7)


@given(seed=st.integers(0, 999), model=st.sampled_from(STRUCTURES))
def test_another_sample_never_raises_the_variance(seed, model):
    samples, method = scattered(8, seed=seed), gw.OrdinaryKriging(model)
    fewer = method.estimate(subset(samples, np.arange(8) > 0), "v", at=points())["variance"]
    assert (method.estimate(samples, "v", at=points())["variance"] <= fewer + 1e-12).all()


SHORT = gw.Nugget(0.2) + gw.Spherical(0.5, 6) + gw.Spherical(0.5, 8, minor_range=15, azimuth=30)


@pytest.mark.parametrize("model", [SHORT, gw.Nugget(1), gw.Exponential(1, 20)], ids=repr)
@pytest.mark.parametrize("block", [None, (30, 20)])
@pytest.mark.filterwarnings("ignore:The estimate of .* goes past 0")
def test_leaving_out_the_samples_beyond_the_range_changes_nothing(model, block):
    samples = scattered(520)
    at = np.r_[samples.coords[:40], points(4000), 500 + points(600)]  # some have none in reach
    method = gw.UniversalKriging(model, block=block, error_variance="noise")
    got = method.estimate(samples, "v", at=at).to_numpy()
    for row in (0, 1, 1000, 3000, 4600):
        assert_allclose(got[row], textbook_kriging(method, samples, at[row]), rtol=1e-7, atol=1e-9)
    backwards = method.estimate(samples, "v", at=at[::-1]).to_numpy()
    assert_allclose(backwards[::-1], got, rtol=1e-9, atol=1e-10)

import numpy as np
import pytest

import geostat_widgets as gw
from geostat_widgets.compute.spatial.geometry import principal_axes
from tests.compute.helpers import samples_at, scattered

GUESS = gw.Nugget(0.5) + gw.Spherical(0.5, 20)


def exact(truth, azimuth=None, dip=None, ndim=2, reach=120):
    """An experimental variogram whose points lie on the truth."""
    window = {"azimuth": azimuth, "dip": dip}
    variogram = gw.experimental_variogram(scattered(ndim=ndim), "v", n_lags=15, **window)
    distance = np.linspace(reach / 15, reach, 15)
    gamma = truth.gamma(np.outer(distance, principal_axes(azimuth or 0, dip or 0)[0]))
    variogram.table = variogram.table.assign(pairs=30, distance=distance, gamma=gamma)
    return variogram


def assert_same(fitted, truth, ndim=2):
    names = ["sill", "slope", "exponent", "range", "minor_range", "azimuth", "dip"]
    names += ["vertical_range"] * (ndim == 3)
    for got, expected in zip(fitted.structures, truth.structures, strict=True):
        assert type(got) is type(expected)
        wanted = {name: value for name, value in vars(expected).items() if name in names}
        assert {name: getattr(got, name) for name in wanted} == pytest.approx(wanted, rel=2e-3)


@pytest.mark.parametrize("weights", ["distance", "pairs", "equal", "cressie"])
@pytest.mark.parametrize(
    ("truth", "guess"),
    [
        (gw.Nugget(0.2) + gw.Spherical(1.3, 70), None),
        (gw.Nugget(2e-13) + gw.Exponential(1e-12, 50), gw.Nugget(0) + gw.Exponential(1, 1e6)),
        (gw.Gaussian(1e18, 60), gw.Gaussian(1, 1e-3)),
        (gw.Matern(2, 60, smoothness=2.5), gw.Matern(1, 10, smoothness=2.5)),
        (gw.HoleEffect(2, 25), gw.HoleEffect(1, 100)),
        (gw.Nugget(0.3) + gw.Linear(0.02), gw.Nugget(0) + gw.Linear(1)),
        (gw.Power(0.1, exponent=0.7), gw.Power(1)),
        (gw.DeWijs(2, 12), gw.DeWijs(1)),
        (gw.Spherical(1, 30) + gw.Gaussian(2, 100), gw.Spherical(1, 50) + gw.Gaussian(1, 60)),
    ],
    ids=repr,
)
def test_the_truth_is_recovered_from_a_poor_guess(truth, guess, weights):
    assert_same(gw.fit_variogram(exact(truth), guess, weighting=weights), truth)


def test_two_azimuths_give_the_minor_range():
    truth = gw.Nugget(0.1) + gw.Spherical(1, 90, minor_range=40, azimuth=120)
    assert_same(gw.fit_variogram([exact(truth, 120), exact(truth, 30)], GUESS), truth)


@pytest.mark.parametrize("azimuth", [10, 65, 100, 170])
def test_three_azimuths_give_the_direction_of_the_longer_axis(azimuth):
    truth = gw.Nugget(0.1) + gw.Spherical(1, 90, minor_range=40, azimuth=azimuth)
    fitted = gw.fit_variogram([exact(truth, a) for a in (0, 60, 120)], GUESS)
    assert_same(fitted, truth)
    assert "vertical_range" not in repr(fitted)


def test_an_unbounded_model_can_be_anisotropic():
    truth = gw.Linear(0.02, minor_range=0.4, azimuth=40)
    assert_same(gw.fit_variogram([exact(truth, a) for a in (40, 130)], gw.Linear(1)), truth)


def test_a_vertical_variogram_gives_the_vertical_range():
    truth = gw.Nugget(0.1) + gw.Spherical(1, 90, minor_range=40, vertical_range=6, azimuth=50)
    directions = [exact(truth, 50, 0, 3), exact(truth, 140, 0, 3), exact(truth, None, 90, 3, 10)]
    assert_same(gw.fit_variogram(directions, GUESS), truth, ndim=3)


def test_a_dipping_structure_keeps_the_way_it_dips():
    truth = gw.Spherical(1, 90, minor_range=40, vertical_range=20, azimuth=230, dip=25)
    directions = [exact(truth, a, 25, 3) for a in range(5, 360, 45)]
    directions.append(exact(truth, None, 90, 3, reach=40))
    assert_same(gw.fit_variogram(directions, truth.replace(azimuth=215)), truth, ndim=3)


def test_one_direction_keeps_the_ratio_of_the_ranges():
    truth = gw.Spherical(1, 90, minor_range=30, azimuth=20)
    guess = gw.Spherical(2, 30, minor_range=10, azimuth=20)
    assert_same(gw.fit_variogram(exact(truth, 110), guess), truth)


def test_a_down_hole_variogram_in_2d_invents_no_vertical_range():
    samples = scattered(90)
    directions = [gw.experimental_variogram(samples, "v", downhole=d, lag=8) for d in (True, False)]
    assert "vertical_range" not in repr(gw.fit_variogram(directions))


@pytest.mark.parametrize(
    ("fixed", "held"),
    [
        (None, ""),
        ("nugget", "nugget"),
        ((0, "sill"), "nugget"),
        ([(1, "sill"), "azimuth"], "sill azimuth"),
        ("sill", "sill"),
        (("range", "nugget"), "range nugget"),
        (iter(["minor_range"]), "minor_range"),
        ("anisotropy", "azimuth ratio"),
        (["nugget", "sill", "range", "anisotropy"], "nugget sill range minor_range azimuth ratio"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_fixed_stays_and_the_rest_moves(fixed, held):
    def numbers(model):
        part = model.structures[1]
        shape = {name: getattr(part, name) for name in ("sill", "range", "minor_range", "azimuth")}
        return shape | {"nugget": model.nugget, "ratio": part.minor_range / part.range}

    truth = gw.Nugget(0.1) + gw.Spherical(1, 90, minor_range=40, azimuth=65)
    guess = gw.Nugget(0.2) + gw.Spherical(0.8, 80, minor_range=50, azimuth=50)
    fitted = numbers(gw.fit_variogram([exact(truth, a) for a in (0, 60, 120)], guess, fixed=fixed))
    stayed = {name for name, value in numbers(guess).items() if abs(fitted[name] - value) < 1e-12}
    assert stayed == set(held.split())


def test_empty_classes_are_not_fitted_as_zero():
    truth = gw.Nugget(0.2) + gw.Spherical(1.3, 70)
    variogram = exact(truth)
    variogram.table.loc[[0, 7]] = [0, np.nan, np.nan]
    assert_same(gw.fit_variogram(variogram), truth)


def test_a_range_beyond_the_data_is_warned_of():
    with pytest.warns(gw.GeostatWarning, match="far beyond the data"):
        gw.fit_variogram(exact(gw.Linear(1)))


def test_the_warning_of_a_long_range_has_the_figures_and_leaves_the_fit_alone():
    with pytest.warns(gw.GeostatWarning, match="it is 300, .* no sill .* 120. Remove a trend"):
        fitted = gw.fit_variogram(exact(gw.Spherical(1, 300)), gw.Spherical(2, 50))
    assert_same(fitted, gw.Spherical(1, 300))


def test_a_range_short_of_the_first_lag_with_pairs_is_warned_of():
    variogram = exact(gw.Exponential(1, 20))
    gw.fit_variogram(variogram, gw.Exponential(2, 50))
    variogram.table.loc[:2] = [0, np.nan, np.nan]
    with pytest.warns(gw.GeostatWarning, match="range of 20 is shorter .* 32, .* from a nugget"):
        gw.fit_variogram(variogram, gw.Exponential(2, 50))


def test_each_range_is_judged_by_the_lags_in_its_own_direction():
    truth = gw.Spherical(1, 90, vertical_range=30)
    directions = [exact(truth, 0, 0, 3), exact(truth, None, 90, 3, reach=10)]
    with pytest.warns(gw.GeostatWarning, match="vertical range lies far .* 30, .* 10.") as caught:
        gw.fit_variogram(directions, gw.Spherical(1, 50))
    assert len(caught) == 1


def test_a_structure_that_falls_to_nothing_is_warned_of():
    guess = gw.Spherical(1, 50) + gw.Gaussian(1, 100)
    with pytest.warns(gw.GeostatWarning, match="Gaussian structure has fallen to nothing.* 1.3,"):
        gw.fit_variogram(exact(gw.Spherical(1.3, 70)), guess, fixed=(1, "range"))


@pytest.mark.parametrize(
    ("guess", "fixed"),
    [
        (gw.Spherical(1, 2), "range"),
        (gw.Spherical(1, 900), "range"),
        (gw.Nugget(1) + gw.Spherical(0, 2), "sill"),
    ],
    ids=repr,
)
def test_what_is_held_is_not_warned_of(guess, fixed, recwarn):
    gw.fit_variogram(exact(gw.Spherical(1.3, 70)), guess, fixed=fixed)
    gw.fit_reml(scattered(), "v", guess, fixed=fixed)
    assert not recwarn


def test_the_likelihood_warns_too():
    x = np.arange(20) * 10.0
    zigzag = gw.Samples({"x": x, "v": np.arange(20) % 2}, y=None, units={"x": "m"})
    with pytest.warns(gw.GeostatWarning, match="shorter than .* 10 m"):
        gw.fit_reml(zigzag, "v", gw.Exponential(1, 50))
    with pytest.warns(gw.GeostatWarning, match="fallen to nothing"):
        gw.fit_reml(zigzag, "v", gw.Nugget(1) + gw.Spherical(1, 50), fixed="range")


@pytest.mark.parametrize("trend", [0, 1])
def test_values_without_variation_cannot_be_fitted(trend):
    coords = scattered().coords + 6e6
    samples = samples_at(coords, 0.1 + trend * (coords - 6e6) @ [0.3, 0.7])
    with pytest.raises(gw.InputError, match="no variation"):
        gw.fit_variogram(gw.experimental_variogram(samples, "v", trend=trend))
    with pytest.raises(gw.InputError, match="no variation"):
        gw.fit_reml(samples, "v", trend=trend)

import numpy as np
import pytest
from scipy import stats

import geostat_widgets as gw
from geostat_widgets.compute.reservoir.uncertainty.scenario import changed

SHORT = gw.Spherical(0.3, 200, minor_range=100, vertical_range=2, azimuth=10)
LONG = gw.Spherical(0.5, 1000, minor_range=400, vertical_range=8, azimuth=30)
NESTED = gw.Nugget(0.2) + SHORT + LONG


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (gw.Normal(5, 2), stats.norm(5, 2)),
        (gw.Normal(5, 2, low=4, high=9), stats.truncnorm(-0.5, 2, 5, 2)),
        (gw.Triangular(1, 2, 5), stats.triang(0.25, 1, 4)),
        (gw.Triangular(1, 1, 5), stats.triang(0, 1, 4)),
        (gw.Uniform(-3, 1), stats.uniform(-3, 4)),
    ],
)
def test_quantiles_agree_with_scipy(ours, theirs):
    shares = np.linspace(0, 1, 41)
    np.testing.assert_allclose(ours.ppf(shares), theirs.ppf(shares), atol=1e-12)
    assert eval(f"gw.{ours!r}") == ours


@pytest.mark.parametrize(
    "make",
    [
        lambda: gw.Normal(0, 0),
        lambda: gw.Normal(0, 1, low=2),
        lambda: gw.Triangular(0, 5, 4),
        lambda: gw.Uniform(1, 1),
        lambda: gw.Uniform(0, 1).ppf(10),
    ],
)
def test_refusals(make):
    with pytest.raises(gw.InputError):
        make()


def varied(model, path, value):
    return changed(gw.Recipe(porosity=gw.Porosity(model)), path.split("."), value).porosity.model


def test_a_variogram_parameter_is_that_of_the_longest_structure():
    _, short, long = varied(NESTED, "porosity.range", 2000).structures
    assert long == LONG.replace(range=2000, minor_range=800)
    assert short == SHORT.replace(range=400, minor_range=200)
    _, short, long = varied(NESTED, "porosity.azimuth", 45).structures
    assert (short.azimuth, long.azimuth) == (25, 45)
    nugget, short, long = varied(NESTED, "porosity.nugget", 0.6).structures
    assert [nugget.sill, short.sill, long.sill] == pytest.approx([0.6, 0.15, 0.25])
    round_one = varied(gw.Spherical(1, 500), "porosity.range", 900)
    assert (round_one.minor_range, round_one.vertical_range) == (900, 500)


def test_a_dict_of_models_changes_whole_or_by_its_key():
    models, thick = {1: SHORT, "sand": LONG}, SHORT.replace(vertical_range=5)
    assert varied(models, "porosity.1.vertical_range", 5) == {1: thick, "sand": LONG}
    assert varied(models, "porosity.vertical_range", 5)["sand"].vertical_range == 5


def test_a_proportion_can_be_set_where_none_was_given():
    recipe = changed(gw.Recipe(gw.Facies(LONG)), ["facies", "proportions", "2"], 0.3)
    assert recipe.facies.proportions == {2: 0.3}

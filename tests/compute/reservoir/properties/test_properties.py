import numpy as np
import pytest

import geostat_widgets as gw
from geostat_widgets.compute.simulation import spectral
from tests.compute.reservoir.properties.cases import (
    MODEL,
    PLAN,
    SLAB,
    logged,
    mapped,
    noise,
    share,
)

SHORT = gw.Spherical(1, 150, vertical_range=2)
SIDES = mapped(lambda x, y: y > 600).assign_attrs(categories=["south", "north"], codes=[0, 1])
EASTING = mapped(lambda x, y: x, "easting")
PLAIN = logged(porosity=lambda x, y, z: 0.2 + 0.03 * noise(x, y, z))


def porosity(logs, model=MODEL, **options):
    recipe = gw.Recipe(porosity=gw.Porosity(model, **options), decluster=False)
    return recipe.build(logs, SLAB)["porosity"]


def test_kriging_is_simple_kriging_and_the_mean_of_many_realisations():
    cells = gw.upscale(PLAIN, SLAB, {"porosity": "arithmetic"})
    method = gw.SimpleKriging(MODEL, cells.frame["porosity"].mean())
    expected = method.estimate(cells, "porosity", at=SLAB.grid)["estimate"]
    np.testing.assert_allclose(porosity(PLAIN, method="kriging"), expected, atol=1e-6)
    assert float((porosity(PLAIN, mean_of=100) - expected.values).std()) < 0.004
    assert float((porosity(PLAIN) - expected.values).std()) > 0.018


def test_what_the_fft_refuses_is_simulated_sequentially(monkeypatch):
    by_fft = porosity(PLAIN)
    monkeypatch.setattr(spectral, "MAX_WELLS", 10)
    field = porosity(PLAIN)
    assert (field == by_fft).sum() < 0.15 * field.size
    assert float(field.diff("x").std()) == pytest.approx(float(by_fft.diff("x").std()), rel=0.15)


def test_each_facies_and_zone_keeps_its_own_histogram():
    def truth(x, y, z):
        return (
            np.where(x < 800, 0.2, 0.05) * np.where(z < 1004, 1, 0.5) * np.exp(0.1 * noise(x, y, z))
        )

    logs = logged(facies=lambda x, y, z: np.where(x < 800, "sand", "shale"), porosity=truth)
    framework = gw.Framework({"upper": 1000, "lower": 1004, "base": 1008}, 2, grid=PLAN)
    models = {"sand": {"upper": SHORT, "lower": gw.Nugget(1)}, "shale": SHORT}
    model = gw.Recipe(gw.Facies(SHORT), gw.Porosity(models)).build(logs, framework)
    for (facies, zone), group in logs.frame.groupby(["facies", logs.frame["z"] < 1004]):
        inside = (share(model, facies) == 1) & (model["zone"] == ("upper" if zone else "lower"))
        values = model["porosity"].where(inside)
        assert float(values.mean()) == pytest.approx(group["porosity"].mean(), rel=0.03)
        assert float(values.std()) == pytest.approx(group["porosity"].std(), rel=0.25)


def test_cosimulation_has_the_correlation_and_keeps_the_histogram():
    random = np.random.default_rng(1)
    cube = SLAB.cells["depth"].copy(data=random.normal(size=(4, 12, 16)))
    field = porosity(PLAIN, SHORT, attribute=cube, correlation=-0.7)
    assert np.corrcoef(field.values.flat, cube.values.flat)[0, 1] == pytest.approx(-0.65, abs=0.06)
    assert float(field.std()) == pytest.approx(PLAIN.frame["porosity"].std(), rel=0.1)


def test_a_varying_mean_follows_the_regression_where_cokriging_keeps_the_wells_mean():
    west = [(50 + 200 * i, 150 + 300 * j) for i in range(4) for j in range(4)]
    logs = logged(west, porosity=lambda x, y, z: 0.1 + x / 1e4 + 0.02 * noise(x, y, z))
    options = {"model": gw.Nugget(1), "method": "kriging", "attribute": EASTING}
    line = np.polyfit(logs.frame["x"], logs.frame["porosity"], 1)
    free = porosity(logs, use="mean", **options).sel(y=50, x=slice(0, 900))
    np.testing.assert_allclose(free[0], np.polyval(line, free["x"]))
    assert float(porosity(logs, **options).mean()) == pytest.approx(0.135, abs=0.005)


def test_a_meta_attribute_finds_the_attributes_that_matter():
    logs = logged(porosity=lambda x, y, z: 0.2 + (x - y) / 1e4 + 0.005 * noise(x, y, z))
    grids = {"x": EASTING, "y": mapped(lambda x, y: y), "w": mapped(lambda x, y: np.sin(x * y))}
    step = gw.Porosity(SHORT, attribute=grids, meta=gw.StepwiseRegression(), use="mean")
    model = gw.Recipe(porosity=step.replace(method="kriging")).build(logs, SLAB)
    assert float((model["porosity"] - (model.x - model.y) / 1e4).std()) < 0.006
    assert "uses 'x', 'y'" in " ".join(model.attrs["notes"])


def test_cells_without_the_attribute_go_without_it():
    with pytest.warns(gw.GeostatWarning, match="no value in 192 cells"):
        field = porosity(PLAIN, attribute=EASTING.where(EASTING < 1200), correlation=0.5)
    assert field.notnull().all()


def two_rocks(scatter):
    def phi(x, y, z):
        return 0.2 + 0.03 * noise(x, y, z)

    def permeability(x, y, z):
        line = np.where(y > 600, -1 + 10 * phi(x, y, z), -3 + 25 * phi(x, y, z))
        return 10 ** (line + scatter * noise(x, y, z)[::-1])

    return logged(porosity=phi, permeability=permeability)


def test_the_transform_is_fitted_by_region_and_has_the_wells_scatter():
    recipe = gw.Recipe(None, gw.Porosity(SHORT), gw.Permeability(), regions=SIDES)
    learnt = recipe.relations(two_rocks(0), SLAB).dropna(subset="slope").set_index("region")
    np.testing.assert_allclose(learnt[["intercept", "slope"]], [[-3, 25], [-1, 10]])
    exact = recipe.build(two_rocks(0), SLAB).sel(y=slice(600, None))
    np.testing.assert_allclose(
        np.log10(exact["permeability"]), -1 + 10 * exact["porosity"], 0, 1e-6
    )
    north = recipe.build(two_rocks(0.3), SLAB).sel(y=slice(600, None))
    scatter = np.log10(north["permeability"]) + 1 - 10 * north["porosity"]
    wells = two_rocks(0.3).frame.query("y > 600")
    expected = (np.log10(wells["permeability"]) + 1 - 10 * wells["porosity"]).std()
    assert float(scatter.std()) == pytest.approx(expected, rel=0.15)


def test_cosimulated_permeability_keeps_the_wells_range_and_correlation():
    logs, step = two_rocks(0.3), gw.Permeability(SHORT, use="correlation")
    model = gw.Recipe(None, gw.Porosity(SHORT), step).build(logs, SLAB)
    k, wells = model["permeability"].values.ravel(), logs.frame
    np.testing.assert_allclose([k.min(), k.max()], wells["permeability"].agg(["min", "max"]))
    expected = np.corrcoef(wells["porosity"], np.log(wells["permeability"]))[0, 1]
    found = np.corrcoef(model["porosity"].values.flat, np.log(k))[0, 1]
    assert found == pytest.approx(expected, abs=0.08)


def curve(height, phi=0.2):
    return 0.15 + 0.85 / (1 + (np.maximum(height, 0) / 3 * (phi / 0.2) ** 2) ** 1.5)


def test_saturation_recovers_its_curve_above_each_regions_contact():
    def phi(x, y, z):
        return 0.2 + 0.03 * noise(x, y, z)

    def saturation(x, y, z):
        return curve(np.where(y > 600, 1020, 1006) - (z // 2 * 2 + 1), phi(x, y, z))

    contact = {"north": 1020, "south": 1006}
    recipe = gw.Recipe(
        None, gw.Porosity(MODEL), None, gw.Saturation(), contact=contact, regions=SIDES
    )
    model = recipe.build(logged(porosity=phi, water_saturation=saturation), SLAB)
    expected = curve(model["contact"] - model["depth"], model["porosity"]).transpose("z", "y", "x")
    np.testing.assert_allclose(model["water_saturation"], expected, atol=1e-3)
    assert (model["water_saturation"][3].sel(y=slice(0, 600)) == 1).all()


def test_saturation_is_fitted_at_the_wells_own_depths():
    """The wells stand 40 m down the slope from their columns' centres, and so 4 m deeper."""
    top = mapped(lambda x, y: 1000 + x / 10)
    frame = logged([(x, 150) for x in range(90, 1100, 100)], porosity=lambda x, y, z: 0.2).frame
    frame["z"] += frame["x"] / 10
    logs = gw.Samples(frame.assign(water_saturation=curve(1100 - frame["z"])), z="z", well="well")
    recipe = gw.Recipe(None, gw.Porosity(MODEL), None, gw.Saturation(), contact=1100)
    learnt = recipe.relations(logs, gw.Framework([top, top + 8], 8)).iloc[-1]
    terms = learnt[["irreducible", "transition", "sharpness"]].tolist()
    assert terms == pytest.approx([0.15, 3, 1.5], rel=0.01)


def test_saturation_without_a_log_and_with_a_contact_above_the_crest():
    step = gw.Saturation(0.2, 3, column=None)
    recipe = gw.Recipe(None, gw.Porosity(MODEL), None, step, contact=1004)
    column = recipe.build(PLAIN, SLAB)["water_saturation"][:, 0, 0]
    np.testing.assert_allclose(column, [0.6, 0.8, 1, 1])
    with pytest.warns(gw.GeostatWarning, match="holds only water"):
        assert (recipe.replace(contact=990).build(PLAIN, SLAB)["water_saturation"] == 1).all()


def test_net_rock_passes_every_cutoff():
    logs = two_rocks(0.3)
    logs.frame["facies"] = np.repeat(["a", "b", "c", "a"], 32)
    net = gw.NetToGross(porosity={"a": 0.19, "b": 0.21}, permeability=10, facies=["a", "b"])
    recipe = gw.Recipe(gw.Facies(SHORT), gw.Porosity(SHORT), gw.Permeability(), None, net)
    model = recipe.build(logs, SLAB)
    porous = model["porosity"] >= 0.19 * share(model, "a") + 0.21 * share(model, "b") + share(
        model, "c"
    )
    np.testing.assert_array_equal(model["net_to_gross"], porous & (model["permeability"] >= 10))
    assert 0.1 < model["net_to_gross"].mean() < 0.6


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: gw.Porosity(MODEL, correlation=0.5), "need an attribute"),
        (lambda: gw.Porosity(MODEL, attribute={"a": EASTING, "b": EASTING}), "need meta="),
        (lambda: gw.Porosity(MODEL, attribute=EASTING, correlation=1.2), "at most 0.99"),
        (lambda: gw.Porosity(MODEL, method="kriging", mean_of=5), "nothing to average"),
        (lambda: gw.Porosity(MODEL, by="well"), "must be one of"),
        (lambda: gw.Porosity(MODEL, constant={"shale": 5}), "at most 1"),
        (lambda: gw.Saturation(0.2, column=None), "give both"),
        (lambda: gw.NetToGross(porosity=10), "at most 1"),
        (lambda: gw.NetToGross(), "needs a cut-off"),
        (lambda: gw.Channels("sand", 0, 5), "greater than 0"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(gw.InputError, match=message):
        make()

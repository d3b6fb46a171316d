import numpy as np
import pytest
from scipy import ndimage

import geostat_widgets as gw
from tests.compute.reservoir.properties.cases import MODEL, SLAB, logged, mapped, noise, share

WEST = logged(facies=lambda x, y, z: np.where(x < 800, "sand", "shale"))
PATCHY = logged(facies=lambda x, y, z: np.where(noise(x, y, z) > 0, "sand", "shale"))
EASTING = mapped(lambda x, y: x, "easting")


def build(logs, *model, seed=0, **options):
    return gw.Recipe(gw.Facies(*model, **options)).build(logs, SLAB, seed)


def test_a_sample_is_of_the_first_facies_whose_tests_it_passes():
    logs = logged(
        [(150, 150), (550, 150)],
        gamma=lambda x, y, z: np.repeat([40, 40, 70, 120, np.nan, 40, 120, 60], 2),
        phi=lambda x, y, z: np.repeat([0.3, 0.1, 0.3, 0.3, 0.3, np.nan, np.nan, 0.3], 2),
    )
    rules = {"good": [("gamma", "<", 60), ("phi", ">", 0.2)], "poor": ("gamma", "<", 90), "mud": []}
    cells = gw.Recipe(gw.Facies(MODEL, cutoffs=rules)).upscale(logs, SLAB).frame
    # A blank porosity hides the facies at gamma 40, but not at 120.
    assert cells["facies"].tolist() == ["good", "poor", "poor", "mud", "mud", "poor"]
    with pytest.warns(gw.GeostatWarning, match="No facies for 4 log samples"):
        build(logs, MODEL, cutoffs={"poor": [("gamma", "<", 90)]})


def test_the_curves_count_the_wells_and_are_smoothed_within_a_zone():
    logs = logged(facies=lambda x, y, z: np.where(x < 400 * (z // 2 - 500), 7, 3))
    recipe = gw.Recipe(gw.Facies(MODEL, smoothing=0), decluster=False)
    found = recipe.proportions(logs, SLAB).sel(category=7)
    np.testing.assert_allclose([found["wells"], found["curves"]], [[0, 0.25, 0.5, 0.75]] * 2)
    zoned = gw.Framework([1000, 1004, 1008], 2, grid=gw.Grid((50, 50), (100, 100), (16, 12)))
    level = recipe.replace(facies=gw.Facies(MODEL, smoothing=np.inf)).proportions(logs, zoned)
    np.testing.assert_allclose(level["curves"].sel(category=7), [0.125, 0.125, 0.625, 0.625])
    assert set(np.unique(recipe.build(logs, SLAB)["facies"])) == {3, 7}  # numbers are their codes


def test_crowded_wells_are_declustered():
    crowd = [(150 + 100 * i, 150 + 100 * j) for i in range(3) for j in range(2)]
    places = [*crowd, (1450, 150), (1450, 1050), (150, 1050)]
    logs = logged(places, facies=lambda x, y, z: np.where((x < 500) & (y < 500), "sand", "shale"))
    recipes = [gw.Recipe(gw.Facies(MODEL), decluster=switch) for switch in (False, True)]
    naive, weighted = (float(r.proportions(logs, SLAB)["curves"][0, 0]) for r in recipes)
    assert naive == pytest.approx(6 / 9)
    assert weighted < 0.45


def test_given_curves_are_followed_and_the_learnt_ones_change_nothing():
    curve = [0.9, 0.6, 0.4, 0.1]
    recipe = gw.Recipe(gw.Facies(gw.Spherical(1, 150, vertical_range=1), attribute=EASTING))
    given = recipe.replace(facies=recipe.facies.replace(proportions={"sand": curve}))
    prior = given.proportions(PATCHY, SLAB)["probability"]
    np.testing.assert_allclose(prior.sel(category="sand").mean(("y", "x")), curve, atol=1e-4)
    np.testing.assert_allclose(prior.sum("category"), 1)
    sand = share(given.build(PATCHY, SLAB), "sand")
    np.testing.assert_allclose(sand.mean(("y", "x")), curve, atol=0.1)
    learnt = recipe.proportions(PATCHY, SLAB)["curves"]
    again = recipe.replace(facies=recipe.facies.replace(proportions=learnt))
    assert again.build(PATCHY, SLAB).equals(recipe.build(PATCHY, SLAB))


def test_an_attribute_places_the_facies_and_corrects_for_where_the_wells_are():
    places = [(150 + 200 * i, y) for i in range(5) for y in (150, 550, 950)]
    logs = logged(places, facies=lambda x, y, z: np.where(x < 600, "sand", "shale"))
    recipe = gw.Recipe(gw.Facies(MODEL, attribute=EASTING), decluster=False)
    found = recipe.proportions(logs, SLAB).sel(category="sand")
    assert found["wells"].mean() == pytest.approx(0.6)
    assert found["curves"].mean() == pytest.approx(6.5 / 16, abs=0.03)  # the edge is near x = 650
    assert share(recipe.build(logs, SLAB), "sand").sel(x=slice(1200, None)).mean() < 0.02


def test_kriging_takes_the_likeliest_facies_of_indicator_kriging():
    shares = {"sand": 0.4, "shale": 0.6}
    model = build(PATCHY, MODEL, method="kriging", proportions=shares)
    cells = gw.upscale(PATCHY, SLAB, {"facies": "most frequent"})
    method = gw.IndicatorKriging(MODEL, categories=list(shares), proportions=shares)
    chance = method.estimate(cells, "facies", at=SLAB.grid)["probability"].sel(category="sand")
    np.testing.assert_array_equal(share(model, "sand"), chance > 0.5)


def test_stacking_fills_each_column_in_the_ratio_of_the_maps():
    logs = logged([(50, 50)], facies=lambda x, y, z: np.where(z < 1002, "reef", "lagoon"))
    wedge = mapped(lambda x, y: np.where(x < 800, 1, 9))
    model = build(logs, method="stacking", thickness={"reef": wedge, "lagoon": 3})
    assert share(model, "reef").sel(x=250, y=550).values.tolist() == [1, 0, 0, 0]
    assert share(model, "reef").sel(x=950, y=550).values.tolist() == [1, 1, 1, 0]


def test_thickness_maps_are_kriged_from_the_wells():
    logs = logged(facies=lambda x, y, z: np.where(z < np.where(x < 800, 1002, 1006), "top", "low"))
    model = build(logs, gw.Spherical(1, 2000), method="stacking", thickness=["top", "low"])
    layers = share(model, "top").sum("z")
    assert (layers.sel(x=slice(150, 550)) == 1).all()
    assert (layers.sel(x=slice(950, 1350)) == 3).all()


def test_maps_curves_and_an_attribute_guide_together():
    thickness = {"sand": mapped(lambda x, y: y < 1100), "shale": 1}
    guides = {"thickness": thickness, "attribute": EASTING}
    sand = share(build(WEST, MODEL, proportions={"sand": [0.4, 0.4, 0.4, 0]}, **guides), "sand")
    assert not sand.sel(y=1150).any()
    assert sand[3].sum() == 8  # the wells' own cells
    assert sand[:3].sel(x=slice(0, 600), y=slice(0, 1100)).mean() > 0.85


def test_a_facies_that_no_well_has():
    logs = logged(facies=lambda x, y, z: 1 * (x < 800), porosity=lambda x, y, z: 0.1 + x / 1e4)
    recipe = gw.Recipe(gw.Facies(gw.Spherical(1, 150), proportions={5: 0.2}), gw.Porosity(MODEL))
    with pytest.raises(gw.InputError, match=r"facies 5 has no well cell.*constant=\{5: "):
        recipe.build(logs, SLAB)
    model = recipe.replace(porosity=gw.Porosity(MODEL, constant={5: 0.01})).build(logs, SLAB)
    assert share(model, 5).mean() == pytest.approx(0.2, abs=0.03)
    np.testing.assert_array_equal(model["porosity"] == 0.01, share(model, 5))
    rules = {"coal": [("porosity", ">", 0.5)], "rock": []}
    with pytest.warns(gw.GeostatWarning, match="No well has the facies 'coal'"):
        assert not share(build(logs, MODEL, cutoffs=rules), "coal").any()
    mapped_only = build(logs, gw.Spherical(1, 150), thickness={0: 2, 1: 2, 5: 1})
    assert share(mapped_only, 5).mean() == pytest.approx(0.2, abs=0.03)


@pytest.mark.parametrize("azimuth", [0, 90])
def test_channels_honour_the_wells_and_run_right_across(azimuth):
    framework = gw.Framework([1000, 1020], 10, grid=gw.Grid((25, 25), (50, 50), (32, 32)))
    logs = logged(
        [(225, 225), (825, 625), (1325, 1225), (425, 1325)],
        (1000, 1020),
        facies=lambda x, y, z: np.where(abs(z - 1002 - x // 200 * 2) < 2, "sand", "shale"),
    )
    channels = gw.Channels("sand", 200, 5, azimuth=azimuth, amplitude=60)
    recipe = gw.Recipe(gw.Facies(channels=channels, proportions={"sand": 0.25}))
    model, cells = recipe.build(logs, framework), recipe.upscale(logs, framework).frame
    sand = share(model, "sand").to_numpy()
    np.testing.assert_array_equal(sand[cells.k, cells.j, cells.i], cells["facies"] == "sand")
    assert not any("alone" in note for note in model.attrs["notes"])
    assert sand.mean() == pytest.approx(0.25, abs=0.02)
    along, across = (1, 2) if azimuth == 0 else (2, 1)
    assert abs(np.diff(sand, axis=across)).sum() > 2 * abs(np.diff(sand, axis=along)).sum()
    bodies = ndimage.label(sand)[0]
    assert bodies.take(0, along).max() > 0
    assert set(bodies.take(0, along).flat) & set(bodies.take(-1, along).flat) > {0}


def test_channels_that_cannot_fit_the_wells_say_so():
    with pytest.warns(gw.GeostatWarning, match="channels fall short"):
        model = build(PATCHY, channels=gw.Channels("sand", 9000, 40))
    assert "keeps its facies, alone" in " ".join(model.attrs["notes"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": None}, "needs a variogram"),
        ({"model": gw.Linear(1)}, "without bound"),
        ({"model": {"sand": MODEL}}, "none for 'shale' or 'zone 1'"),
        ({"method": "stacking"}, "needs thickness"),
        ({"cutoffs": {"a": [], "b": []}}, "Put it last"),
        ({"cutoffs": {"a": [("gamma", "=", 1)]}}, "must be one of"),
        ({"cutoffs": {"a": 3}}, "dict of tests"),
        ({"column": "rock"}, "no column 'rock'"),
        ({"proportions": {"sand": [0.5, 0.5]}}, "has 2 values but the framework has 4"),
        ({"proportions": {"sand": 0.5, "shale": 0.3}}, "must sum to 1"),
        ({"thickness": {"sand": 1}}, "lacks the facies 'shale'"),
        ({"thickness": {"sand": 0, "shale": 0}}, "blank, or all 0"),
        ({"attribute": "impedance"}, "must be a grid"),
        ({"attribute": EASTING.assign_coords(x=EASTING.x + 1e5)}, "no value in any cell"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(gw.InputError, match=message):
        build(WEST, **{"model": MODEL} | options)

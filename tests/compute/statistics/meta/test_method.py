import numpy as np
import pandas as pd
import pytest
import xarray as xr

import geostat_widgets as gw
from geostat_widgets.compute.statistics.meta.network import NeuralNetwork
from geostat_widgets.compute.statistics.meta.regression import (
    PrincipalComponents,
    StepwiseRegression,
)
from tests.compute.helpers import samples_at, scattered, subset
from tests.compute.spatial.test_sampling import rotated_cube

METHODS = [StepwiseRegression(), PrincipalComponents(variance=1), NeuralNetwork()]
each_method = pytest.mark.parametrize("method", METHODS, ids=repr)
doubts_expected = pytest.mark.filterwarnings("ignore::geostat_widgets.GeostatWarning")


def mapped(function, step=5):
    x, y = (xr.DataArray(a, coords={n: a}) for n in "xy" for a in [np.arange(0, 101.0, step)])
    return (function(x, y) + 0 * x * y).transpose("y", "x")


EAST, NORTH = mapped(lambda x, y: x), mapped(lambda x, y: y)


def plane(n=12):
    coords = scattered(n).coords
    return samples_at(coords, 5 + coords @ (0.2, -0.1))


def noise(seed, wells=14, attributes=30):
    draws = np.random.default_rng(seed).normal(size=(wells, attributes + 1))
    return pd.DataFrame(draws, columns=["v", *(f"a{k}" for k in range(attributes))])


@doubts_expected
@pytest.mark.parametrize("method", [StepwiseRegression(0.1), *METHODS[1:]], ids=repr)
def test_pure_noise_fits_well_and_predicts_nothing(method):
    fits = [method.fit(noise(seed), "v", noise(seed).columns[1:]) for seed in range(8)]
    assert np.median([fit.fitted_r for fit in fits]) > 0.8
    assert np.median([fit.blind_r for fit in fits]) < 0.15
    warned = ["no better than the mean" in fit.notes[-1] for fit in fits]
    assert any(warned)
    assert warned == [fit.blind_rmse > fit.baseline_rmse and bool(fit.attributes) for fit in fits]


@doubts_expected
@pytest.mark.parametrize("method", [*METHODS, PrincipalComponents(1)], ids=repr)
def test_a_blind_value_is_that_of_a_fit_that_never_saw_the_well(method):
    samples, names = scattered(36), ["u", "noise", "x"]
    table, hidden = method.fit(samples, "v", names).table, samples.frame["well"] == "W2"
    without = method.fit(subset(samples, ~hidden), "v", names)
    expected = without.predict(samples.frame[hidden])
    assert table.loc[hidden, "blind"].to_numpy() == pytest.approx(expected.to_numpy())
    assert table.groupby("well")["fold"].nunique().tolist() == [1] * 6


@doubts_expected
def test_leaving_out_rows_flatters_where_leaving_out_wells_does_not():
    logs = noise(0, attributes=12).rename_axis("well").loc[np.repeat(range(14), 5)].reset_index()
    method, names = StepwiseRegression(), logs.columns[2:]
    assert method.fit(logs.drop(columns="well"), "v", names).blind_r > 0.8
    assert method.fit(logs, "v", names).blind_r < 0.4
    assert method.fit(logs.rename(columns={"well": "w"}), "v", names, by="w").blind_r < 0.4


def test_3d_samples_without_names_leave_by_position():
    coords = np.column_stack([np.repeat(scattered(5).coords, 3, axis=0), np.arange(15)])
    with pytest.warns(gw.GeostatWarning, match="no well names"):
        fit = StepwiseRegression().fit(samples_at(coords, coords[:, 0]), "v", {"east": EAST})
    assert fit.table["fold"].tolist() == np.repeat(range(5), 3).tolist()


def test_many_wells_leave_in_seeded_folds():
    fits = [StepwiseRegression().fit(plane(50), "v", ["x", "y"], seed=seed) for seed in (0, 0, 1)]
    assert fits[0].table["fold"].value_counts().tolist() == [5] * 10
    assert fits[0].table.equals(fits[1].table)
    assert not fits[0].table["fold"].equals(fits[2].table["fold"])


def test_the_network_learns_a_curve_that_regression_cannot():
    frame = noise(0, wells=100, attributes=2).assign(v=lambda t: t.a0**2 + 0.3 * t.a1 + 0.1 * t.v)
    network, again = (NeuralNetwork().fit(frame, "v", ["a0", "a1"], folds=4) for _ in range(2))
    assert network.blind_r > 0.9
    assert network.table.equals(again.table)
    other = NeuralNetwork(seed=1).fit(frame, "v", ["a0", "a1"], folds=4)
    assert not other.table["fitted"].equals(network.table["fitted"])
    assert StepwiseRegression(1).fit(frame, "v", ["a1"]).blind_r < 0.5


@each_method
def test_the_grid_recovers_the_truth_in_any_units(method):
    grids = xr.Dataset({"east": EAST * 1e-9, "north": (NORTH + 6e6).T})
    fit = method.fit(plane(25), "v", grids)
    tolerance = 1.0 if isinstance(method, NeuralNetwork) else 1e-6
    assert fit.grid.dims == ("y", "x")
    assert abs(fit.grid - (5 + 0.2 * EAST - 0.1 * NORTH)).mean() < tolerance
    xr.testing.assert_allclose(fit.predict(grids), fit.grid)
    assert fit.predict(plane(25)).to_numpy() == pytest.approx(fit.table["fitted"].to_numpy())


def test_other_geometries_are_resampled_to_the_first():
    coarse = mapped(lambda x, y: y, step=20).isel(y=slice(None, None, -1))
    fit = StepwiseRegression().fit(plane(), "v", {"east": EAST, "north": coarse})
    xr.testing.assert_allclose(fit.grid, 5 + 0.2 * EAST - 0.1 * NORTH)
    assert fit.notes == ["Resampled onto the cells of 'east': 'north'."]
    assert "outside the samples' range" in fit.grid.attrs["notes"][1]


def test_a_map_and_a_rotated_cube_make_a_cube():
    cube = rotated_cube()
    east = mapped(lambda x, y: 4 * x).assign_coords(x=EAST.x * 4 + 6e5, y=EAST.y * 4 + 5e6 - 100)
    nodes = cube.to_dataframe("amplitude").iloc[::37].reset_index()
    nodes["v"] = nodes["amplitude"] - 3 * (nodes["x"] - 6e5)
    samples = gw.Samples(nodes, z="z", well="inline")
    fit = StepwiseRegression(1).fit(samples, "v", {"east": east, "amplitude": cube})
    xr.testing.assert_allclose(fit.grid, cube - 3 * (cube.x - 6e5))


def test_blanks_spread_only_from_attributes_in_use():
    samples = samples_at([(x, 50) for x in (10, 30, 40, 70, 90)], [1, 3, 4, 7, 9])
    grids = {"east": EAST.where(NORTH > 0), "other": np.sin(EAST).where(NORTH < 90)}
    grid = StepwiseRegression().fit(samples, "v", grids).grid
    xr.testing.assert_allclose(grid, grids["east"] / 10)


def test_a_fit_to_columns_predicts_on_grids():
    fit = StepwiseRegression().fit(
        plane().frame.rename(columns={"x": "a", "y": "b"}), "v", ["a", "b"]
    )
    assert fit.grid is None
    xr.testing.assert_allclose(fit.predict({"b": NORTH, "a": EAST}), 5 + 0.2 * EAST - 0.1 * NORTH)
    with pytest.raises(gw.InputError, match="no grid for 'b'"):
        fit.predict({"a": EAST})


def test_wells_off_a_grid_and_constant_attributes_are_named():
    samples = samples_at([*plane().coords, (500, 0)], [*plane().frame["v"], 1])
    with pytest.warns(gw.GeostatWarning) as caught:
        fit = METHODS[1].fit(samples, "v", {"east": EAST, "north": NORTH, "flat": EAST * 0})
    assert "outside the grid 'east': row 13" in str(caught[0].message)
    assert "same at every sample: 'flat'" in str(caught[-1].message)
    assert (len(fit.table), fit.attributes) == (12, ["east", "north"])


@doubts_expected
@each_method
def test_a_fold_in_which_nothing_varies(method):
    frame = pd.DataFrame({"a": [0, 0, 0, 0, 1], "v": [2, 2, 2, 2, 9]})
    assert method.fit(frame, "v", "a").table["blind"].iloc[-1] == 2


@pytest.mark.parametrize(
    "method",
    [
        *METHODS,
        StepwiseRegression(0.1, remove=0.3, max_attributes=2),
        PrincipalComponents(3),
        NeuralNetwork([5, 2], penalty=0),
    ],
    ids=repr,
)
def test_methods_are_values(method):
    assert eval(repr(method)) == method == method.replace()
    assert hash(method.replace()) == hash(method)
    with pytest.raises(AttributeError):
        method.seed = 1


@pytest.mark.parametrize(
    ("data", "attributes", "options", "message"),
    [
        (plane(), ["v", "x"], {}, "cannot predict itself"),
        (plane(), ["x", "x"], {}, "named twice"),
        (plane(), [], {}, "from 1 to 500"),
        (plane(), EAST, {}, "dict of grids"),
        (plane(), [EAST], {}, "dict of grids"),
        (plane(), {"a": [1, 2]}, {}, "dict of grids"),
        (plane().frame, {"a": EAST}, {}, "must be Samples"),
        (plane(3), ["x"], {}, "4 or more samples"),
        (plane(4), ["x"], {"folds": 2}, "only 2 samples"),
        (plane(), ["x"], {"folds": 13}, "at most 12"),
        (plane().frame.assign(v=1), ["x"], {}, "nothing to learn"),
        (plane().frame.assign(x=1), ["x"], {}, "No attribute varies"),
        (plane().frame.assign(well="A"), ["x"], {}, "two or more wells"),
    ],
)
def test_bad_input(data, attributes, options, message):
    with pytest.raises(gw.InputError, match=message):
        StepwiseRegression().fit(data, "v", attributes, **options)


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        (StepwiseRegression, {"enter": 0}),
        (StepwiseRegression, {"remove": 0.01}),
        (PrincipalComponents, {"components": 2, "variance": 0.9}),
        (PrincipalComponents, {"variance": 85}),
        (NeuralNetwork, {"neurons": []}),
        (NeuralNetwork, {"neurons": 10**6}),
        (NeuralNetwork, {"seed": -1}),
    ],
)
def test_bad_settings(kind, options):
    with pytest.raises(gw.InputError, match=next(iter(options))):
        kind(**options)

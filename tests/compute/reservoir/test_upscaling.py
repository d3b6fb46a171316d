import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import geostat_widgets as gw
from geostat_widgets.compute.reservoir.upscaling import passes

GRID = gw.Grid((50, 50), (100, 100), (8, 5))
X, Y = (xr.DataArray(axis, {name: axis}) for name, axis in zip("xy", GRID.axes, strict=True))
FLAT = gw.Framework([100, 108], 2, grid=GRID)
MEAN = {"v": "arithmetic"}


def well(z, x=250.0, y=150.0, name="W", **curves):
    frame = pd.DataFrame({"well": name, "x": x, "y": y, "z": z} | curves)
    steps = np.linalg.norm(np.diff(frame[["x", "y", "z"]], axis=0), axis=1)
    return frame.assign(md=frame.z[0] + np.r_[0, steps.cumsum()])


def logs(*wells):
    return gw.Samples(pd.concat(wells), z="z", well="well")


def vertical(**curves):
    return well(np.arange(100.5, 108), **curves)


@pytest.mark.parametrize(
    ("average", "expected"), [("arithmetic", 3.75), ("geometric", 8**0.5), ("harmonic", 32 / 15)]
)
def test_averages(average, expected):
    cells = gw.upscale(logs(vertical(v=[1, 2, 4, 8, 5, 5, 5, 5])), FLAT, {"v": average})
    np.testing.assert_allclose(cells.frame.v, [expected, 5])
    assert cells.coords.tolist() == [[250, 150, 2], [250, 150, 6]]
    columns = ["i", "j", "k", "depth", "md_top", "md_base", "length"]
    assert cells.frame[columns].values.tolist()[1] == [2, 1, 1, 106, 104, 108, 4]


def test_a_sample_across_a_boundary_is_shared_by_length():
    cells = gw.upscale(logs(well([99, 102, 105, 108], v=[1, 2, 4, 8])), FLAT, MEAN).frame
    np.testing.assert_allclose(cells.v, [(0.5 + 6 + 2) / 4, (10 + 12) / 4])


def test_text_facies_and_a_property_within_the_winner():
    facies = ["sand", "sand", "shale", "sand", "shale", None, "shale", "sand"]
    data = logs(vertical(f=facies, v=[20, 22, 2, 24, 4, 9, 6, 20]))
    averages = MEAN | {"f": "most frequent"}
    assert gw.upscale(data, FLAT, averages).frame.v.tolist() == [17, 9.75]
    cells = gw.upscale(data, FLAT, averages, within="f").frame
    assert cells[["f", "v"]].values.tolist() == [["sand", 22], ["shale", 5]]


def test_a_tie_goes_to_the_rarer_facies():
    cells = gw.upscale(logs(vertical(f=[1, 1, 7, 7, 1, 1, 1, 1])), FLAT, {"f": "most frequent"})
    assert cells.frame.f.tolist() == [7, 1]


def test_saturation_weighted_by_porosity_keeps_the_oil():
    frame = vertical(v=np.linspace(0.05, 0.3, 8), sw=np.linspace(0.9, 0.1, 8))
    cells = gw.upscale(logs(frame), FLAT, MEAN | {"sw": "arithmetic"}, weights={"sw": "v"}).frame
    oil = (cells.length * cells.v * (1 - cells.sw)).sum()
    assert oil == pytest.approx((frame.v * (1 - frame.sw)).sum())


@pytest.mark.parametrize("average", ["geometric", "harmonic"])
def test_zeros_give_zero_and_negatives_are_refused(average):
    with pytest.warns(gw.GeostatWarning, match="average 0 in 1 cell"):
        cells = gw.upscale(logs(vertical(v=[0, *[3] * 7])), FLAT, {"v": average})
    np.testing.assert_allclose(cells.frame.v, [0, 3])
    with pytest.raises(gw.InputError, match="down to -999 in W"):
        gw.upscale(logs(vertical(v=[-999, *[3] * 7])), FLAT, {"v": average})


def test_nulls_and_missing_rows_carry_no_weight():
    frame = well(np.arange(100.125, 108, 0.25), v=np.arange(32.0))
    gap = (frame.z > 101) & (frame.z < 105)
    nulls = gw.upscale(logs(frame.assign(v=frame.v.mask(gap))), FLAT, MEAN).frame
    assert nulls[["v", "length"]].values.tolist() == [[1.5, 1], [25.5, 3]]
    with pytest.warns(gw.GeostatWarning, match="gaps in W"):
        pd.testing.assert_frame_equal(gw.upscale(logs(frame[~gap]), FLAT, MEAN).frame, nulls)
    assert gw.upscale(logs(frame[~gap]), FLAT, MEAN, max_gap=5).frame.length.tolist() == [4, 4]
    assert len(gw.upscale(logs(frame[~gap]), FLAT, MEAN, max_gap=1, min_length=2)) == 1


def test_two_files_of_one_well_and_rows_in_any_order():
    data = logs(vertical(v=np.arange(8.0))[::-1], vertical(w=2.0))
    cells = gw.upscale(data, FLAT, MEAN | {"w": "arithmetic"}).frame
    assert cells[["v", "w", "length"]].values.tolist() == [[1.5, 2, 4], [5.5, 2, 4]]


def test_a_horizontal_well_is_cut_by_columns_and_by_dipping_layers():
    top = 100 + 0 * Y + 0.02 * (X - 50)
    x = np.arange(60.0, 750, 20)
    cells = gw.upscale(logs(well(109, x=x, v=1.0)), gw.Framework([top, top + 8], 2), MEAN).frame
    # It meets the base at x = 100, the middle at 300 and the top at 500.
    assert cells[["i", "k"]].values.tolist() == [[1, 1], [2, 1], [3, 0], [4, 0]]
    np.testing.assert_allclose(cells.length, 100)


def test_a_well_that_comes_back_to_a_cell_has_one_row_and_two_passes():
    data = logs(well([103, 105, 103], x=[220, 250, 280], v=[1, 9, 3]))
    cells, leg = gw.upscale(data, FLAT, MEAN).frame, np.hypot(30, 2)
    np.testing.assert_allclose(cells[["v", "length"]], [[2, 2 * leg], [9, leg]])
    drawn = passes(data, FLAT)
    assert drawn.k.tolist() == [0, 1, 0]
    np.testing.assert_allclose(drawn.md_base - drawn.md_top, leg)


@settings(max_examples=30, deadline=None)
@given(
    st.sampled_from(["proportional", "top", "base"]),
    st.integers(1, 9),
    st.floats(0, 4),
    st.floats(0.1, 3),
)
def test_pore_thickness_is_conserved(layering, layers, reach, step):
    top = 100 + 0.01 * Y + 0.03 * X
    framework = gw.Framework([top, top + 5 + 0.01 * X, top + 30], layers, layering)
    z = np.arange(95, 160, step)
    x, y = 120 + reach * (z - 95), 130 + reach * (z - 95) / 2
    frame = well(z, x, y, v=np.random.default_rng(layers).uniform(0, 0.3, len(z)))
    cells = gw.upscale(logs(frame), framework, MEAN).frame
    # The depth below the top is linear along the well, so the logged interval has a closed form.
    below = z - (100 + 0.01 * y + 0.03 * x)
    ends, spacing = np.interp([0, 30], below, frame.md), frame.md[1] - frame.md[0]
    lengths = (frame.md + spacing / 2).clip(*ends) - (frame.md - spacing / 2).clip(*ends)
    assert (cells.v * cells.length).sum() == pytest.approx((frame.v * lengths).sum(), rel=1e-6)
    assert not cells.duplicated(["i", "j", "k"]).any()


def test_md_in_feet_or_absent_changes_no_length():
    frame = vertical(v=np.arange(8.0))
    for other in (frame.assign(md=frame.md / 0.3048), frame.drop(columns="md")):
        cells = gw.upscale(logs(other), FLAT, MEAN).frame
        np.testing.assert_allclose(cells[["v", "length"]], [[1.5, 4], [5.5, 4]])


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (vertical(x=9000.0, name="B", v=1), "outside the grid.*: B"),
        (well([10, 11], name="B", v=1), "between the top and the base: B"),
        (vertical(name="B", v=np.nan), "no value in the framework: B"),
        (well([102], name="B", v=1), "single sample.* B"),
    ],
)
def test_a_well_that_gives_nothing_is_named(other, message):
    with pytest.warns(gw.GeostatWarning, match=message) as caught:
        cells = gw.upscale(logs(vertical(v=1), other), FLAT, MEAN)
    assert set(cells.frame.well) == {"W"}
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("frame", "averages", "options", "message"),
    [
        (vertical(v=1), {"v": "median"}, {}, "must be one of"),
        (vertical(v=1), ["v"], {}, "must be a dict"),
        (vertical(v=1), {"u": "arithmetic"}, {}, "no column 'u'"),
        (vertical(v="sand"), MEAN, {}, "must hold numbers"),
        (vertical(zone=1), {"zone": "most frequent"}, {}, "Rename"),
        (vertical(v=1), MEAN, {"within": "v"}, "most frequent"),
        (vertical(v=1), MEAN, {"weights": {"u": "v"}}, "weights must be"),
        (vertical(v=1), MEAN, {"min_length": 9}, "Lower min_length"),
        (vertical(v=1, x=-500.0), MEAN, {}, "No sample lies"),
        (well([5, 6], v=1), MEAN, {}, "No sample lies"),
        (well([101, 105, 103], v=1).drop(columns="md"), MEAN, {}, "not in order"),
    ],
)
def test_refusals(frame, averages, options, message):
    with warnings.catch_warnings(action="error"), pytest.raises(gw.InputError, match=message):
        gw.upscale(logs(frame), FLAT, averages, **options)

import tracemalloc

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import geostat_widgets as gw
from geostat_widgets.compute.spatial import stack
from geostat_widgets.compute.spatial.sampling import values_at


def realisations(values, **attrs):
    dims = ("realisation", *"zyx"[4 - np.ndim(values) :])
    coords = {
        name: 10.0 * np.arange(n) for name, n in zip(dims[1:], np.shape(values)[1:], strict=True)
    }
    return xr.DataArray(values, coords, dims, attrs=attrs)


def normal(*shape):
    return realisations(np.random.default_rng(0).normal(23, 3, shape), units="%")


def test_a_known_normal_distribution():
    summary = gw.summarise_realisations(normal(400, 20, 30), above=26, between=(21, 26))
    law = stats.norm(23, 3)
    expected = {"mean": 23, "std": 3, "P10": law.ppf(0.1), "P50": 23, "P90": law.ppf(0.9)}
    expected |= {"probability_above": law.sf(26), "probability_between": law.cdf(26) - law.cdf(21)}
    assert {k: float(v.mean()) for k, v in summary.items()} == pytest.approx(expected, rel=0.01)
    assert summary["P10"].attrs == {"long_name": "P10 (10 % below)", "units": "%"}
    assert summary["probability_between"].attrs == {"long_name": "Probability between 21 and 26"}


def test_the_reserves_convention_swaps_the_maps_and_says_so():
    fields = normal(19, 2, 3)
    low = gw.summarise_realisations(fields, percentiles=90, convention="reserves")["P90"]
    np.testing.assert_allclose(low, np.sort(fields, axis=0)[1])
    assert low.attrs["long_name"] == "P90 (90 % above)"


def test_slabs_cover_every_cell_in_any_order_of_dimensions(monkeypatch):
    fields = normal(7, 3, 4, 5).transpose("z", "y", "realisation", "x")
    for room in (1, 30, 100, 300):
        monkeypatch.setattr(stack, "SLAB_VALUES", room)
        summary = gw.summarise_realisations(fields, percentiles=[50])
        xr.testing.assert_allclose(summary["std"], fields.std("realisation", ddof=1))
        xr.testing.assert_allclose(summary["P50"], fields.median("realisation"))


def test_memory_is_that_of_a_slab(monkeypatch):
    monkeypatch.setattr(stack, "SLAB_VALUES", 50_000)
    fields = normal(1, 100, 100).squeeze().expand_dims(realisation=400)  # 32 MB if copied
    tracemalloc.start()
    gw.summarise_realisations(fields, above=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6


def test_wells_are_exact_and_blanks_stay_blank():
    fields = normal(30, 2, 2)
    fields[:, 0, 0], fields[:, 1, 1], fields[3, 0, 1] = 0.1, np.nan, np.nan
    with pytest.warns(gw.GeostatWarning, match="1 cell with a value in only some"):
        summary = gw.summarise_realisations(fields, above=0.1)
    assert summary.isel(x=0, y=0).to_dataarray().values.tolist() == [0.1, 0, 0.1, 0.1, 0.1, 0]
    assert summary.isel(x=1).to_dataarray().isnull().all()


def test_categories():
    codes = [[[0, 1, np.nan]], [[0, 0, np.nan]], [[0, 1, np.nan]], [[0, 2, np.nan]]]
    fields = realisations(codes, categories=["lime", "sand", "shale", "tuff"], codes=[0, 1, 2, 3])
    summary = gw.summarise_realisations(fields).squeeze()
    np.testing.assert_equal(summary["probability"].sel(category="sand").values, [0, 0.5, np.nan])
    assert summary["probability"].sel(category="tuff").max() == 0
    np.testing.assert_equal(summary["likeliest"].values, [0, 1, np.nan])
    np.testing.assert_allclose(summary["entropy"], [0, 1.5, np.nan])
    assert "mean" in gw.summarise_realisations((fields + 0.5).assign_attrs(fields.attrs))
    text = gw.summarise_realisations(realisations([[["a", "b"]], [["a", "c"]], [["b", "c"]]]))
    assert text["likeliest"].values.tolist() == [["a", "c"]]


def test_geigers_interval_holds_the_mean_and_not_a_new_outcome():
    fields, new = normal(101, 60, 60)[:100], normal(101, 60, 60)[100]

    def held(surfaces, truth):
        return float(((surfaces["low"] < truth) & (truth < surfaces["high"])).mean())

    of_mean = gw.confidence_surfaces(fields)
    assert held(of_mean, 23) == pytest.approx(0.95, abs=0.01)
    assert held(of_mean, new) == pytest.approx(0.156, abs=0.02)
    assert held(gw.confidence_surfaces(fields, of="outcomes"), new) == pytest.approx(0.95, abs=0.01)
    ends = stats.ttest_1samp(fields[:, 2, 3], 0).confidence_interval(0.95)
    assert (of_mean["low"][2, 3], of_mean["high"][2, 3]) == pytest.approx(tuple(ends))


def test_geigers_width_classes_are_thirds_of_the_greatest():
    widths = np.array([[0, 2.2, 2.4, 4.5, 4.7, 6.9, np.nan]])
    fields = realisations([0 * widths, widths / stats.t.ppf(0.975, 1)])
    classes = gw.confidence_surfaces(fields)["width_class"]
    assert classes.attrs["edges"] == pytest.approx([0, 2.3, 4.6, 6.9])
    np.testing.assert_equal(classes.values, [[0, 0, 1, 1, 2, 2, np.nan]])
    assert gw.confidence_surfaces(fields, classes=[3])["width_class"].sum() == 3
    with pytest.warns(gw.GeostatWarning, match="hold only 33.3 %"):
        gw.confidence_surfaces(fields, of="outcomes")


def test_a_section_of_a_plane_along_a_bent_line():
    fields = normal(2, 3, 6, 9).isel(y=slice(None, None, -1))
    plane = (0 * fields + 2 * fields.x - fields.y + fields.z).assign_attrs(units="m")
    cut = gw.section(plane, [(0, 0), (30, 40), (30, 40), (75, 40)])
    assert (cut.dims, cut.attrs["units"]) == (("realisation", "z", "distance"), "m")
    assert (cut.x.sel(distance=50), cut.y.sel(distance=50), cut.distance[-1]) == (30, 40, 95)
    np.testing.assert_allclose(cut - (2 * cut.x - cut.y + cut.z), 0, atol=1e-12)


def test_a_section_of_a_dataset_blends_amounts_and_not_classes():
    fields = normal(5, 6, 9)
    surfaces = gw.confidence_surfaces(fields.where((fields.x != 30) | (fields.y != 20)))
    cut = gw.section(surfaces.assign(count=5), [(-20, 3), (99, 48)], step=1)
    expected = values_at(surfaces["low"], np.c_[cut.x, cut.y])
    np.testing.assert_allclose(cut["low"], expected)
    assert 30 < np.isnan(expected).sum() < 60
    assert set(cut["width_class"].dropna("distance").values) <= {0, 1, 2}
    assert cut["count"] == 5
    with pytest.warns(gw.GeostatWarning, match="misses the grid"):
        assert gw.section(fields, [(900, 0), (990, 0)]).isnull().all()


FIELDS = normal(4, 3, 3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gw.summarise_realisations(FIELDS.values), "DataArray"),
        (lambda: gw.summarise_realisations(FIELDS[0]), "'realisation'"),
        (lambda: gw.summarise_realisations(FIELDS * np.inf), "infinite"),
        (lambda: gw.summarise_realisations(FIELDS, between=(26, 21)), "greater than 26"),
        (lambda: gw.summarise_realisations(FIELDS, between=21), "a pair"),
        (lambda: gw.summarise_realisations(FIELDS.astype(int), above=3), "categorical=False"),
        (lambda: gw.summarise_realisations(normal(40, 3, 3), categorical=True), "not categories"),
        (lambda: gw.confidence_surfaces(FIELDS, 95), "at most"),
        (lambda: gw.confidence_surfaces(FIELDS[:1]), "two or more"),
        (lambda: gw.confidence_surfaces(FIELDS > 23), "no interval"),
        (lambda: gw.confidence_surfaces(FIELDS, classes=[2, 1]), "increase"),
        (lambda: gw.section(FIELDS, [(1, 1), (1, 1)]), "no length"),
        (lambda: gw.section(FIELDS, [(0, 0), (6e6, 0)]), "longer step"),
        (lambda: gw.section(FIELDS, [[(0, 0), (1, 1)]] * 2), "one line"),
        (lambda: gw.section(FIELDS.isel(x=0), [(0, 0), (1, 1)]), "x and y"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(gw.InputError, match=message):
        call()

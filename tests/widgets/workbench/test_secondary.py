import numpy as np
import pytest
import xarray as xr

import geostat_widgets as gw
from geostat_widgets.io.grids import grid_bytes
from tests.widgets.using import control, inner, press, run, text
from tests.widgets.workbench.samples import upload

pytestmark = pytest.mark.usefixtures("linear_methods_only")
WELLS, ATTRIBUTES, TRUTH = gw.datasets.seismic_field()
STRENGTH = ATTRIBUTES["reflection strength"]
GUIDED = {"collocated cokriging", "cokriging", "external drift", "locally varying mean"}


@pytest.fixture
def bench():
    return gw.Workbench(WELLS, step="secondary")


def correlator(bench):
    return inner(bench, gw.CrossplotCorrelator)


def test_an_uploaded_map_brings_its_methods_into_the_ranking(bench):
    assert not GUIDED & set(bench.ranking.index)
    upload(bench, grid_bytes(STRENGTH, ".zmap"), "strength.zmap", "Upload attributes")
    assert "r = −0.76" in text(bench)
    assert set(bench.ranking.index[:4]) == GUIDED
    press(bench, "Remove it")
    assert not GUIDED & set(bench.ranking.index)


def test_a_bare_matrix_is_asked_about(bench):
    rows = "\n".join(",".join(map(str, row)) for row in STRENGTH.values[::-1])
    upload(bench, rows.encode(), "matrix.csv", "Upload attributes")
    for label, value in {"x": 50, "y": 40, "Cell width": 100, "Cell height": 80}.items():
        control(bench, label).value = str(value)
    press(bench, "Read it")
    north = next(label for label in bench._study.question.answers if "north" in label.lower())
    press(bench, north)
    assert (bench.attributes["matrix"].array.values == STRENGTH.values).all()


def test_a_cube_is_asked_about(bench, tmp_path):
    segyio = pytest.importorskip("segyio")
    path, cube = str(tmp_path / "cube.sgy"), np.repeat(STRENGTH.values[..., None], 12, axis=2)
    segyio.tools.from_array3D(path, cube.astype("f4"), format=5)
    with segyio.open(path, "r+") as file:
        for k, (y, x) in enumerate((y, x) for y in STRENGTH.y.values for x in STRENGTH.x.values):
            file.header[k] = {segyio.su.cdpx: int(x), segyio.su.cdpy: int(y), segyio.su.scalco: 1}
    upload(bench, (tmp_path / "cube.sgy").read_bytes(), "cube.sgy", "Upload attributes")
    press(bench, "amplitude")
    assert correlator(bench).result.r == pytest.approx(-0.76, abs=0.05)


def test_the_correlator_sets_the_attribute_and_the_correlation():
    bench = gw.Workbench(WELLS, step="secondary", attributes=ATTRIBUTES, secondary="phase")
    bench.method = "collocated cokriging"
    correlator(bench).x = "RMS amplitude"
    correlator(bench).selection = [0, 3]
    assert bench.secondary == "RMS amplitude"
    assert bench.estimator.correlation == pytest.approx(correlator(bench).result.r, abs=1e-3)
    assert len(bench.samples) == 14


def test_a_meta_attribute_gives_cokriging_its_blind_correlation():
    bench = gw.Workbench(
        WELLS, step="secondary", attributes=ATTRIBUTES, method="collocated cokriging"
    )
    control(bench, "Guide the map by").value = "all, by principal components"
    fit = gw.PrincipalComponents().fit(WELLS, "porosity", ATTRIBUTES)
    assert f"{fit.fitted_r:.2f} {fit.blind_r:.2f}" in text(bench)
    assert bench.estimator.correlation == round(fit.blind_r, 3) < fit.fitted_r
    xr.testing.assert_allclose(run(bench.python())["result"], bench.result)


def test_a_map_from_elsewhere_is_explained(bench):
    upload(
        bench,
        grid_bytes(STRENGTH.assign_coords(x=STRENGTH.x + 1e6), ".xyz"),
        "far.xyz",
        "Upload attributes",
    )
    assert "far cannot guide the map" in text(bench)
    assert bench.result["estimate"].notnull().all()


def test_a_variogram_can_be_borrowed():
    bench = gw.Workbench(WELLS, step="secondary", attributes={"s": STRENGTH}, secondary="s")
    press(bench, "Borrow its variogram")
    assert bench.model == gw.borrow_variogram(STRENGTH, WELLS, "porosity")


@pytest.mark.parametrize("method", sorted(GUIDED))
def test_the_python_and_the_project_give_the_same_map(method, tmp_path):
    bench = gw.Workbench(
        WELLS, attributes={"<s>": STRENGTH}, secondary="<s>", method=method, spacing=200
    )
    xr.testing.assert_allclose(run(bench.python())["result"], bench.result)
    bench.save(tmp_path / "p")
    xr.testing.assert_allclose(gw.Workbench(tmp_path / "p").result, bench.result)


def test_the_map_follows_the_wells_that_the_crossplot_correlates():
    bench = gw.Workbench(WELLS, step="secondary", attributes={"s": STRENGTH}, secondary="s")
    correlator(bench).selection = range(8)
    for use in ("the selection", "all", "the rest"):
        control(bench, "Correlate").value = use
        assert bench._study.guide.correlation == pytest.approx(correlator(bench).result.r, abs=1e-3)
        assert f"a correlation of −{-bench._study.guide.correlation:.2f} (Pearson's" in text(bench)


def test_a_model_that_cokriging_refuses_leaves_the_other_methods():
    bench = gw.Workbench(WELLS, attributes={"s": STRENGTH}, secondary="s")
    bench.model = gw.Nugget(0)
    assert "inverse distance" in bench.ranking.index

"""What is on screen is current, or says that it is not, and no warning is false."""

import numpy as np
import pytest
import xarray as xr

import geostat_widgets as gw
from tests.widgets.using import control, inner, panel, press, text, visible

pytestmark = pytest.mark.usefixtures("linear_methods_only")
WELLS = gw.datasets.seismic_field().wells.frame
X, Y = np.arange(-3000, 12_000, 100.0), np.arange(-3000, 7000, 100.0)


def dome(x):
    """Its trap above 1520 has a radius of 400."""
    return xr.DataArray(1500 + np.hypot(X - x, Y[:, None] - 2000) / 20, {"y": Y, "x": X})


def test_the_kriged_map_beside_the_realisations_follows_the_method():
    bench = gw.Workbench(WELLS, step="simulate", n=2, spacing=400)
    press(bench, "Simulate")
    for bench.method, bench.reach in (("inverse distance", None), ("ordinary kriging", 600)):
        shown = inner(bench, gw.RealisationBrowser)._ensemble.kriged
        assert shown.values == pytest.approx(bench.result["estimate"].values, nan_ok=True)
        assert f"the Map step's map, by {bench.method}" in text(bench)


@pytest.mark.parametrize(("step", "name"), [("variogram", "variogram"), ("map", "map")])
def test_pictures_that_cannot_be_redrawn_leave_the_page(step, name):
    frame = WELLS.assign(porosity=(WELLS["porosity"] - 8).clip(0))
    bench = gw.Workbench(frame, step=step, transform="none", spacing=400)

    def is_shown():
        return any(
            f"gw-{name}" in each._dom_classes
            for each in visible(bench)
            if "gw-panel" in each._dom_classes
        )

    assert is_shown()
    bench.transform = "log"
    assert not is_shown()
    assert "has no logarithm" in text(bench)
    bench.transform = "normal scores"
    assert is_shown()


def test_an_automatic_fit_to_other_wells_says_so():
    bench = gw.Workbench(WELLS, step="variogram")
    control(bench, "Jackknife bars").value = True
    assert "An automatic fit" in text(bench)
    bench.excluded = [0, 1]
    assert "An earlier automatic fit" in text(bench)
    press(bench, "Back to the automatic fit")
    assert bench.model == gw.Workbench(WELLS, excluded=[0, 1]).model


def test_an_automatic_fit_still_follows_the_wells_in_a_reopened_project(tmp_path):
    bench = gw.Workbench(WELLS)
    bench.save(tmp_path / "p")
    again = gw.Workbench(tmp_path / "p")
    again.excluded = bench.excluded = [0, 1]
    assert again.model == bench.model


@pytest.mark.parametrize("spacing", [60, 250])  # finer than the top's cells, and coarser
@pytest.mark.parametrize("is_covered", [True, False])
def test_only_a_trap_that_the_map_misses_is_warned_of(spacing, is_covered):
    top = dome(2500) if is_covered else np.minimum(dome(2500), dome(9000))
    stated = {"top": "top", "contact": 1520, "depth_error": 0}
    bench = gw.Workbench(WELLS, n=2, spacing=spacing, attributes={"top": top}, reservoir=stated)
    bench.step = "volumes"
    press(bench, "Simulate")
    assert panel(bench, "totals").box in set(visible(bench))
    if is_covered:
        assert bench._notices.value == ""
    else:
        assert "50 % of the" in text(bench._notices)

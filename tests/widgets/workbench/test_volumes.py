import asyncio
import gc
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import geostat_widgets as gw
from geostat_widgets.widgets.parts.controls import Background
from tests.widgets.using import click_dot, control, inner, panel, press, run, text

pytestmark = pytest.mark.usefixtures("linear_methods_only")
WELLS = gw.datasets.seismic_field().wells.frame.drop(columns="facies")
WELLS["depth"] = 1500 + ((WELLS["x"] - 2500) ** 2 + (WELLS["y"] - 2000) ** 2) / 1e5
SQUARE = [(500, 500), (4500, 500), (4500, 3500), (500, 3500)]


def simulated(frame=WELLS, column="porosity", **settings):
    bench = gw.Workbench(frame, column, **{"n": 9, "spacing": 200, "outline": SQUARE} | settings)
    bench.step = "volumes"
    press(bench, "Simulate")
    return bench


def test_volumes_are_area_times_thickness_times_the_rest():
    bench = simulated(WELLS.assign(porosity=20 + WELLS["porosity"] / 1e6))
    assert "placeholders, so type your own: Thickness, Net/gross, Water, Bo." in text(bench)
    for label, value in {"Thickness": 25, "Net/gross %": 80, "Water %": 40, "Bo": 1.5}.items():
        control(bench, label).value = value
    assert bench.volumes["oil"].values == pytest.approx(12e6 * 25 * 0.8 * 0.2 * 0.6 / 1.5, rel=1e-5)
    assert "Oil in place (10⁶ Sm³) 19.2 19.2 19.2" in text(bench)
    assert "placeholders" not in text(bench)
    control(bench, "Volumes in").value = "stb or scf"
    assert "Oil in place (10⁶ stb) 121" in text(bench)


def test_a_fraction_gives_what_the_percentage_does():
    percent, fraction = (
        simulated(WELLS.assign(porosity=WELLS["porosity"] / by), reservoir={"cutoff": 8})
        for by in (1, 100)
    )
    assert control(fraction, "in").value == "fractions"
    assert fraction.volumes["pore"].values == pytest.approx(
        percent.volumes["pore"].values, rel=0.02
    )
    assert (percent.volumes["net"] < percent.volumes["gross"]).all()


def test_an_unknown_variable_is_asked_about():
    bench = simulated(WELLS.rename(columns={"porosity": "v"}), "v")
    assert bench.volumes is None
    control(bench, "The realisations are").value = "thickness"
    assert bench.volumes["gross"].mean() == pytest.approx(12e6 * 9, rel=0.1)


def test_the_convention_swaps_the_cases_and_a_click_opens_one():
    bench = simulated()
    press(bench, "Show P10")
    assert bench.realisation == int(bench.volumes["oil"].argmin("realisation"))
    control(bench, "P10 is").value = "the high case (reserves)"
    press(bench, "Show P10")
    assert bench.realisation == int(bench.volumes["oil"].argmax("realisation"))
    assert "P90 (90 % above)" in text(bench)
    click_dot(panel(bench, "ranked").plot.points, 0)
    assert bench.realisation == int(bench.volumes["oil"].argmin("realisation"))


def test_realisations_lapse_with_their_inputs():
    bench = simulated()
    bench.reservoir, bench.power = {"thickness": 3}, 3
    assert bench.realisations is not None
    bench.excluded = [0]
    assert bench.volumes is None
    assert "Press Simulate again" in text(bench)
    bench.excluded = []
    assert bench.volumes is not None


@pytest.mark.filterwarnings("ignore::geostat_widgets.GeostatWarning")
@pytest.mark.parametrize(
    ("frame", "column", "settings"),
    [
        (WELLS, "porosity", {"reservoir": {"top": "depth", "contact": 1540, "fluid": "gas"}}),
        (WELLS.assign(depth=-WELLS["depth"]), "depth", {"simulator": "spectral"}),
        (gw.datasets.sandrovac(), "depth", {"outline": ()}),
        (
            WELLS,
            "porosity",
            {"attributes": gw.datasets.seismic_field().attributes, "secondary": "RMS amplitude"},
        ),
    ],
)
def test_the_python_and_the_project_give_the_same_volumes(frame, column, settings, tmp_path):
    bench = simulated(frame, column, **settings)
    assert (bench.volumes["pore"] > 0).all()
    xr.testing.assert_allclose(run(bench.python())["volumes"], bench.volumes)
    bench.save(tmp_path / "p")
    reopened = gw.Workbench(tmp_path / "p")
    xr.testing.assert_equal(reopened.volumes, bench.volumes)
    assert text(reopened) == text(bench)


def test_the_exports_and_the_report(tmp_path):
    bench = simulated()
    for name, what in (
        ("v.csv", "volumes"),
        ("low.asc", "P10"),
        ("r.html", None),
        ("a.nc", "realisations"),
    ):
        bench.export(tmp_path / name, what)
    table = pd.read_csv(tmp_path / "v.csv")
    assert list(table["Oil in place (Sm³)"]) == pytest.approx(bench.volumes["oil"].values)
    lowest = bench.realisations[table["Oil in place (Sm³)"].idxmin()]
    assert gw.read_grid(tmp_path / "low.asc").values == pytest.approx(lowest.values, nan_ok=True)
    assert gw.read_grid(tmp_path / "a.nc").shape == bench.realisations.shape
    assert f"{np.median(bench.volumes['oil']) / 1e6:.3g}" in (tmp_path / "r.html").read_text(
        "utf-8"
    )
    with pytest.raises(gw.InputError, match="Simulate first"):
        gw.Workbench().export(tmp_path / "v.csv", "volumes")


def test_the_simulate_step_browses_the_same_realisation():
    bench = simulated()
    bench.realisation, bench.step = 4, "simulate"
    browser = inner(bench, gw.RealisationBrowser)
    assert browser.index == 4
    browser.index = 6
    assert bench.realisation == 6


def test_too_many_values_are_refused():
    with pytest.raises(gw.InputError, match="fewer realisations"):
        gw.Workbench(n=1000, spacing=10).simulate()


def test_a_cancelled_job_delivers_nothing_and_the_next_one_does():
    results, stopped = [], threading.Event()

    def endless(progress, cancel):
        cancel.wait()
        stopped.set()
        return "first"

    async def use():
        job, arrived = Background(lambda action, *given: action(*given)), asyncio.Event()
        job.start(endless, results.append)
        assert job.running
        job.start(
            lambda **_: stopped.wait() and "second", lambda r: (results.append(r), arrived.set())
        )
        await asyncio.wait_for(arrived.wait(), 30)
        await asyncio.sleep(0.1)
        assert not job.running

    with ThreadPoolExecutor(1) as pool:
        pool.submit(asyncio.run, use()).result()
    assert results == ["second"]


def test_units_are_known_by_any_spelling_and_said_in_words():
    units = {"x": "Feet", "y": "Feet", "depth": "metres"}
    wells = gw.Samples(WELLS.assign(depth=-WELLS["depth"]), units=units)
    shown = text(gw.Workbench(wells, "depth", step="volumes"))
    assert "The map is in ft, and thickness in m." in shown
    assert "are elevations, positive up, in m." in shown


def test_a_trend_that_takes_a_thickness_below_zero_still_gives_volumes():
    wedge = (WELLS["x"] - 1500).clip(0) / 100
    bench = simulated(WELLS.assign(thickness=wedge), "thickness", outline=())
    assert "below zero in" in text(bench)
    expected = bench.realisations.clip(0).sum(["x", "y"]) * 200**2
    assert bench.volumes["gross"].values == pytest.approx(expected.values)
    assert run(bench.python())["volumes"]["gross"].values == pytest.approx(expected.values)


def test_realisations_that_are_all_blank_give_no_volumes():
    bench = simulated(outline=[(10, 10), (12, 10), (10, 12)])
    assert bench.volumes is None
    assert "No cell lies inside the outline" in text(bench)


def test_replaced_realisations_are_freed():
    bench = simulated()
    bench.step = "simulate"
    old = weakref.ref(inner(bench, gw.RealisationBrowser))
    bench.seed += 1
    bench.simulate()
    gc.collect()
    assert old() is None

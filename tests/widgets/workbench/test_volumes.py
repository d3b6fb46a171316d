import asyncio
import dataclasses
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
from geostat_widgets.workflows.mapping import loading, volume_inputs, volumes
from geostat_widgets.workflows.mapping.reservoir import from_version_1
from geostat_widgets.workflows.mapping.volumes import Volumetrics
from geostat_widgets.workflows.state import noticing
from tests.widgets.using import click_dot, control, inner, panel, press, run, text, visible

pytestmark = pytest.mark.usefixtures("linear_methods_only")
WELLS = gw.datasets.seismic_field().wells.frame.drop(columns="facies")
WELLS["depth"] = 1500 + ((WELLS["x"] - 2500) ** 2 + (WELLS["y"] - 2000) ** 2) / 1e5
SQUARE = [(500, 500), (4500, 500), (4500, 3500), (500, 3500)]
RANDOM = np.random.default_rng(0)
ALL = WELLS.assign(
    pay=20 + WELLS["x"] / 500 + RANDOM.normal(0, 3, len(WELLS)),
    ntg=np.where(np.arange(len(WELLS)) % 5, RANDOM.uniform(0.6, 1, len(WELLS)), np.nan),
    sw=70 - 2 * WELLS["porosity"] + RANDOM.normal(0, 2, len(WELLS)),
)
EVEN = WELLS.assign(porosity=20 + WELLS["porosity"] / 1e6)
X, Y = np.arange(50, 5000, 100.0), np.arange(50, 4000, 100.0)
DOME = xr.DataArray(1500 + np.hypot(X - 2500, Y[:, None] - 2000) / 20, {"y": Y, "x": X})


def simulated(frame=WELLS, column="porosity", **settings):
    bench = gw.Workbench(frame, column, **{"n": 9, "spacing": 200, "outline": SQUARE} | settings)
    bench.step = "volumes"
    press(bench, "Simulate")
    return bench


def studied(frame=ALL, column="porosity", **settings):
    """Without a page."""
    settings = {"n": 9, "spacing": 400, "outline": SQUARE} | settings
    study = loading.open_study(frame, column, **settings)
    with noticing(errors=False):  # wells may share these large cells
        study.simulation().run()
    return Volumetrics(study)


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
            ALL,
            "sw",
            {
                "attributes": {"dome": DOME},
                "faults": [[(2000, 0), (2600, 4000)]],
                "reservoir": {
                    "top": "dome",
                    "contact": (1540, 1550, 1570),
                    "thickness": "pay",
                    "net_to_gross": "ntg",
                    "porosity": [12, 20],
                    "factor": (1.1, 1.4),
                },
            },
        ),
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
    xr.testing.assert_allclose(run(bench.python())["volumes"], bench.volumes, rtol=1e-9)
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
    bench = simulated(WELLS.assign(thickness=wedge), "thickness", outline=(), exact=True)
    expected = bench.realisations.clip(0).sum(["x", "y"]) * 200**2
    assert bench.volumes["gross"].values == pytest.approx(expected.values)
    with pytest.warns(gw.GeostatWarning, match="goes past 0"):
        repeated = run(bench.python())["volumes"]
    assert repeated["gross"].values == pytest.approx(expected.values)


def test_realisations_past_a_limit_count_as_being_at_it():
    found = studied(ALL, "sw", n=2, outline=())
    made = found.study.run
    found.study.run = dataclasses.replace(made, result=made.result + 50)
    assert 0 < (found.study.realisations > 100).mean() < 1
    oil = (1 - found.study.realisations / 100).clip(0).sum(["x", "y"]) * 400**2 * 10 * 0.15 / 1.2
    assert found.fluid.values == pytest.approx(oil.values)
    assert "take sw past what is possible" in found.notices[0]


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


def test_a_product_of_independent_ranges_has_its_closed_forms():
    ranges = {"thickness": (10, 30), "net_to_gross": (40, 50, 90), "factor": (1.1, 1.5)}
    found = studied(EVEN, n=200, spacing=1000, reservoir=ranges)
    unit = 12e6 * 0.2 * 0.7
    means = 20, 0.6, np.log(1.5 / 1.1) / 0.4
    squares = 20**2 + 20**2 / 12, 0.6**2 + 0.21 / 18, 1 / (1.1 * 1.5)
    assert found.fluid.mean() == pytest.approx(unit * np.prod(means), rel=0.01)
    spread = np.sqrt(np.prod(squares) - np.prod(means) ** 2)
    assert found.fluid.std() == pytest.approx(unit * spread, rel=0.05)

    bars, median = found.tornado, 0.9 - np.sqrt(0.5 * 0.5 * 0.4)
    base = unit * 20 * median / 1.3
    assert list(bars.index) == ["thickness", "net-to-gross", "Bo", "porosity"]
    expected = [0.6 * base, 1.4 * base, 0.8 * base, base, 12, 28]
    assert list(bars.loc["thickness"]) == pytest.approx(expected, rel=1e-4)
    expected = [base * 1.3 / 1.46, base * 1.3 / 1.14, 1.46, 1.14]
    assert list(bars.loc["Bo", ["low", "high", "at_low", "at_high"]]) == pytest.approx(
        expected, rel=1e-4
    )


def test_the_tornado_reaches_python_and_a_file(tmp_path):
    bench = simulated(EVEN, reservoir={"thickness": (10, 30)})
    expected = 12e6 * 0.2 * 0.7 / 1.2 * np.array([12, 28])
    assert list(bench.tornado.loc["thickness", ["low", "high"]]) == pytest.approx(expected, 1e-4)
    bench.export(tmp_path / "bars.csv", "tornado")
    row = pd.read_csv(tmp_path / "bars.csv", index_col="input").loc["thickness"]
    assert list(row[["low (Sm³)", "high (Sm³)"]]) == pytest.approx(expected, 1e-4)


def test_wells_that_teach_nothing_are_not_said_to_include_the_models_uncertainty():
    assert volumes.NARROW in volumes.scope(studied(WELLS.assign(porosity=20.0)).study)
    assert volumes.NARROW not in volumes.scope(studied(WELLS).study)


def test_a_lone_uncertain_map_has_the_whole_range_as_its_bar():
    found = studied(reservoir={"cutoff": 8})
    expected = [found.in_place.value(p) for p in (10, 90, 50)]
    assert list(found.tornado.loc["porosity", ["low", "high", "base"]]) == pytest.approx(expected)


def test_few_realisations_cover_a_range_and_no_input_disturbs_another():
    found = studied(n=5, reservoir={"thickness": (0, 10), "net_to_gross": "ntg"})
    before = found.volumes
    assert sorted(before["gross"].values / 12e6) == pytest.approx([1, 3, 5, 7, 9])
    found.study.reservoir |= {"water_saturation": (0, 10), "factor": (1, 2)}
    xr.testing.assert_equal(found.volumes["pore"], before["pore"])
    water = 1 - found.volumes["hydrocarbon"] / before["pore"]
    assert list(water.argsort()) != list(before["gross"].argsort())


def test_a_simulated_column_honours_its_wells_in_either_unit():
    frame = ALL.assign(**{"ntg%": 100 * ALL["ntg"]})
    found = studied(frame, spacing=100, n=3, reservoir={"net_to_gross": "ntg"})
    field, known = found.case("net_to_gross", 1), frame.dropna()
    at = {axis: xr.DataArray(known[axis]) for axis in "xy"}
    inside = known["x"].between(500, 4500) & known["y"].between(500, 3500)
    assert np.median(abs(field.sel(at, method="nearest").values - known["ntg"])[inside]) < 1e-9
    assert 0 <= field.min() < field.max() <= 1
    before = found.volumes["net"]
    found.study.reservoir = {"net_to_gross": "ntg%"}
    assert found.volumes["net"].values == pytest.approx(before.values, rel=0.02)
    assert before.std() > 0


def test_the_depth_error_is_zero_at_a_well_and_grows_to_its_standard_deviation():
    corner = pd.DataFrame({"x": [250, 4750, 4750, 4450], "y": [250, 250, 3750, 3450]})
    stated = {"top": "dome", "depth_error": 8, "depth_error_range": 1000}
    top = studied(EVEN, n=2, attributes={"dome": DOME[:20, :20]}, reservoir=stated).inputs["top"]
    error = dataclasses.replace(top, samples=gw.Samples(corner), n=600).values() - DOME
    assert not error.sel(x=250, y=250).any()
    for distance in (100, 400, 1500):
        h = min(distance / 1000, 1)
        variance = 8**2 * (1 - (1 - 1.5 * h + 0.5 * h**3) ** 2)
        assert (error.sel(x=250 + distance, y=250) ** 2).mean() == pytest.approx(variance, rel=0.15)


@pytest.mark.filterwarnings("ignore::geostat_widgets.GeostatWarning")
def test_an_uploaded_top_varies_until_its_error_is_zero(monkeypatch):
    stated = {"top": "dome", "contact": 1550, "thickness": 100}
    bench = simulated(attributes={"dome": DOME}, reservoir=stated)
    assert "type your own: Depth error, Error's range, Net/gross" in text(bench)
    assert bench.volumes["gross"].std() > 0.02 * bench.volumes["gross"].mean()
    monkeypatch.setattr(volume_inputs, "MAX_TOP_CELLS", 900)
    control(bench, "Depth error").value = 5
    assert "dome is too large to simulate whole" in text(bench)
    xr.testing.assert_allclose(run(bench.python())["volumes"], bench.volumes)
    control(bench, "Depth error").value = 0
    assert bench.volumes["gross"].values == pytest.approx(np.pi * 1000**2 * 50 / 3, rel=0.01)


def test_a_flat_top_and_a_contact_may_be_ranges():
    found = studied(n=4, reservoir={"top": (990, 1030), "contact": 1020, "thickness": 20})
    assert sorted(found.volumes["gross"].values / 12e6) == pytest.approx([0, 5, 15, 20])
    assert found.notices == ["No rock lies above the contact in 1 of the 4 realisations."]


def test_a_top_from_a_column_is_simulated_except_in_an_older_project():
    stated = {"top": "depth", "contact": 1530}
    found = studied(reservoir=stated)
    assert np.ptp(found.volumes["gross"].values) > 0
    found.study.reservoir = from_version_1(stated)
    assert np.ptp(found.volumes["gross"].values) == 0


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        ({"porosity": (10, 120)}, "porosity must be .*100"),
        ({"thickness": (-1, 5)}, "thickness must be"),
        ({"thickness": (0, 0)}, "thickness must be"),
        ({"factor": (0, 1.2)}, "factor must be"),
        ({"contact": (5, 9, 7)}, "from low to high, and it is 5, 9, 7"),
        ({"contact": (1, 2, 3, 4)}, r"\(low, likeliest, high\)"),
        ({"contact": "depth"}, "contact must be"),
    ],
)
def test_an_impossible_input_is_refused(stated, message):
    with pytest.raises(gw.InputError, match=message):
        loading.open_study(WELLS, "porosity", reservoir=stated)


def test_a_column_that_cannot_be_simulated_loses_nothing(monkeypatch):
    bench = simulated(ALL.assign(flat=0.8))
    for column, words in {
        "flat": "flat cannot be simulated.",
        "depth": "which is not possible for net-to-gross",
        "<gone>": "There is no column or map called <gone>.",
    }.items():
        bench.reservoir = {"net_to_gross": column, "thickness": 7}
        assert words in text(bench)
        assert (bench.volumes, control(bench, "Net/gross").value) == (None, f"simulate {column}")
    control(bench, "Net/gross").value = "a number"
    assert bench.volumes["net"].values == pytest.approx(12e6 * 7)
    monkeypatch.setattr(volumes, "MAX_VALUES", 1000)
    bench.reservoir = {"thickness": "pay"}
    assert "and the limit is 1,000" in text(bench)


def test_ranges_and_columns_are_chosen_on_the_page_and_reported(tmp_path):
    bench = simulated(ALL)
    assert "Only the porosity varies." in text(bench)

    def form(name):
        about = f"How {name} is given"
        return next((w for w in visible(bench) if getattr(w, "tooltip", "") == about), None)

    assert form("Thickness") is None
    press(bench, "Ranges and columns")
    form("Thickness").value = "a range"
    control(bench, "Thickness").value = 20  # above the high end, which gives way
    control(bench, "to").value = 40
    form("Water").value = "simulate sw"
    assert bench.reservoir == {"thickness": (20, 40), "water_saturation": "sw"}
    bench.export(tmp_path / "r.html")
    report = (tmp_path / "r.html").read_text("utf-8")
    for words in (
        "The thickness, porosity and water saturation vary",
        "not from P10 to P90",
        "porosity and sw go together (r = −0.9",
        "from one input alone",
    ):
        assert words in text(bench)
        assert words in report
    for words in ("20 to 40, all equally likely", "sw, simulated from its", "<svg"):
        assert words in report

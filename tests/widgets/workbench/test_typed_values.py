"""Nothing that the reader typed or dragged is lost, changed or misread."""

import io

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import geostat_widgets as gw
from geostat_widgets.io.grids import grid_bytes
from geostat_widgets.workflows.mapping.volumes import Volumetrics
from tests.widgets.using import click_dot, control, drag, inner, panel, press, text, visible
from tests.widgets.workbench.samples import NAMES, POROSITY, X, Y, upload

pytestmark = pytest.mark.usefixtures("linear_methods_only")
DEPTH = (1500 + np.hypot(X - 513_500, Y - 5_072_000) / 30).round(1)
FRAME = pd.DataFrame({"well": NAMES, "x": X, "y": Y, "porosity": POROSITY, "depth": DEPTH})
FRAME["pay"] = (40 + np.random.default_rng(0).normal(0, 4, len(X))).round(1)
EAST, NORTH = np.arange(511_000, 516_001, 100.0), np.arange(5_070_000, 5_074_001, 100.0)
DOME = xr.DataArray(
    1500 + np.hypot(EAST - 513_500, NORTH[:, None] - 5_072_000) / 30, {"y": NORTH, "x": EAST}
)
MODEL = gw.Exponential(9, 900)


def opened(frame=FRAME, column="porosity", **traits):
    return gw.Workbench(frame, column, **{"n": 3, "spacing": 250} | traits)


def enter(bench, step, values):
    bench.step = step
    for label, value in values.items():
        control(bench, label).value = value


def stated(bench):
    return Volumetrics(bench._study).assumptions


def csv(frame):
    return frame.to_csv(index=False).encode()


def names(bench):
    return list(bench.samples.frame["well"])


def test_the_trap_stays_when_another_column_is_mapped():
    bench = opened(column="depth")
    enter(bench, "volumes", {"Contact": 1520, "Thickness": 30})
    press(bench, "Simulate")
    gross = bench.volumes["gross"]
    enter(bench, "data", {"Map": "porosity"})
    bench.step = "volumes"
    assert (control(bench, "Top").value, control(bench, "Contact").value) == ("depth", 1520)
    enter(bench, "data", {"Map": "depth"})
    assert bench.volumes["gross"].equals(gross)


def test_what_is_set_for_a_column_comes_back_with_it():
    bench = opened(column="pay", uncorrelated=[2], reservoir={"role": "porosity", "percent": False})
    enter(bench, "map", {"Chance above": "41"})
    enter(bench, "variogram", {"Model its": "logarithms"})
    enter(bench, "data", {"Map": "depth"})
    assert (bench.threshold, bench.transform, bench.uncorrelated) == (None, None, ())
    assert stated(bench)["role"] == "top depth"
    control(bench, "Map").value = "pay"
    assert (bench.threshold, bench.transform, bench.uncorrelated) == (41, "log", (2,))
    assert bench.reservoir == {"role": "porosity", "percent": False}


def test_bo_and_bg_are_each_kept():
    bench = opened(step="volumes")
    fluid = next(each for each in visible(bench) if getattr(each, "options", ()) == ("Oil", "Gas"))
    control(bench, "Bo").value = 1.45
    fluid.value = "Gas"
    assert control(bench, "Bg").value == 0.005
    control(bench, "Bg").value = 0.004
    for name, label, value in (("Oil", "Bo", 1.45), ("Gas", "Bg", 0.004)):
        fluid.value = name
        assert control(bench, label).value == value


def test_a_thickness_in_feet_stays_in_feet():
    wells = gw.Samples(FRAME, well="well", units={"x": "m", "y": "m", "depth": "ft", "pay": "m"})
    bench = opened(wells)
    enter(bench, "volumes", {"Top": "depth", "Thickness": 82, "Contact": 1520})
    assert control(bench, "Depth in").value == "ft"
    upload(bench, grid_bytes(DOME, ".zmap"), "top.zmap", "Upload a top")
    for top in ("top", "none: a flat slab"):
        control(bench, "Top").value = top
        assert (control(bench, "Thickness").value, control(bench, "Depth in").value) == (82, "ft")
    assert bench.reservoir["contact"] == 1520
    bench.reservoir |= {"thickness": "pay"}
    press(bench, "Simulate")
    assert "pay is in m, and is read as ft" in text(bench)


def test_each_form_of_an_input_keeps_its_numbers():
    bench = opened(step="volumes", reservoir={"thickness": 82})
    press(bench, "Ranges and columns")
    form = next(w for w in visible(bench) if getattr(w, "tooltip", "") == "How Thickness is given")
    form.value = "a range"
    control(bench, "to").value = 120
    for choice, value in (("simulate pay", "pay"), ("a number", 82), ("a range", (82, 120))):
        form.value = choice
        assert bench.reservoir == {"thickness": value}
    enter(bench, "volumes", {"Top": "flat, at one depth", "Top at": 1234})
    for top in ("depth", "flat, at one depth"):
        control(bench, "Top").value = top
    assert bench.reservoir["top"] == 1234


def test_the_limits_of_a_filter_come_back_with_their_model():
    bench = opened()
    enter(bench, "data", {"Only rows": "by depth", "from": 1510})
    bench.model, where = MODEL, bench.where
    control(bench, "Only rows").value = "all"
    assert "Yours comes back with them" in text(bench)
    control(bench, "Only rows").value = "by depth"
    assert (bench.where, bench.model) == (where, MODEL)


def test_a_corrected_spreadsheet_keeps_all_the_work():
    work = {"reservoir": {"top": "depth", "contact": 1520, "thickness": "pay"}, "threshold": 15}
    work |= {"method": "ordinary kriging", "seed": 7, "where": ("depth", 0, 9000)}
    bench = opened(csv(FRAME), **work)
    bench.model = MODEL
    enter(bench, "data", {"Rows left out": "3 6", "Map": "pay"})
    enter(bench, "data", {"Rows left out": "9", "Map": "porosity"})
    corrected = FRAME.drop(index=5)[::-1].rename(columns={"x": "East", "pay": "Net pay"})
    corrected.loc[2, ["porosity", "East"]] = 15.5, X[2] + 30
    upload(bench, csv(corrected), "corrected.csv")
    assert "Not found in corrected.csv: 1 row that you had left out" in text(bench)
    work["reservoir"]["thickness"] = "Net pay"
    assert {name: getattr(bench, name) for name in work} == work
    assert (bench.model, bench.column, bench.x) == (MODEL, "porosity", "East")
    assert set(NAMES) - set(names(bench)) == {NAMES[2], NAMES[5]}
    control(bench, "Map").value = "Net pay"
    assert set(NAMES) - set(names(bench)) == {NAMES[5], NAMES[8]}


def test_a_model_is_doubted_when_the_corrected_values_are_on_another_scale():
    bench = opened(csv(FRAME))
    bench.model = MODEL
    upload(bench, csv(FRAME.assign(porosity=POROSITY / 100)))
    assert "0.01 times as widely spread" in text(bench)


def test_wells_of_another_field_start_afresh_and_say_so():
    bench = opened(csv(FRAME), reservoir={"contact": 1520})
    upload(bench, csv(FRAME.assign(x=X + 90_000, well=[f"N{k}" for k in range(16)])), "far.csv")
    assert bench.reservoir == {}
    assert "the work starts afresh" in text(bench)
    press(bench, "Undo")
    assert bench.reservoir == {"contact": 1520}


def test_each_sheet_keeps_its_own_model_and_picks():
    frame = FRAME.assign(well=[f"W{k}" for k in range(len(X))])
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        frame.to_excel(writer, sheet_name="Upper", index=False)
        frame.assign(porosity=POROSITY - 3)[::-1].to_excel(writer, sheet_name="Lower", index=False)
    bench = opened(book.getvalue(), reservoir={"thickness": 7})
    bench.model = MODEL
    enter(bench, "data", {"Rows left out": "3", "Sheet": "Lower"})
    assert (bench.excluded, bench.reservoir) == ((), {"thickness": 7})
    assert bench.model != MODEL
    control(bench, "Sheet").value = "Upper"
    assert (bench.excluded, bench.model) == ((2,), MODEL)


def test_a_pick_is_left_out_of_its_own_column_until_the_reader_says_otherwise():
    bench = opened(excluded=[0], reservoir={"thickness": "pay"})
    click_dot(panel(bench, "wells").view.wells, 0)
    assert names(bench) == NAMES[2:]
    bench.simulate()
    assert list(Volumetrics(bench._study).inputs["thickness"].samples.frame["well"]) == NAMES[1:]
    for column, expected in (("depth", NAMES[1:]), ("porosity", NAMES[2:])):
        control(bench, "Map").value = column
        assert names(bench) == expected
    press(bench, "Leave out of every column")
    control(bench, "Map").value = "depth"
    assert names(bench) == NAMES[2:]


@pytest.mark.parametrize(
    ("first", "second"), [(("zone", "A"), ("zone", "B")), (("zone", 1, 1), ("zone", 2, 2))]
)
def test_a_pick_is_left_out_of_its_own_surface(first, second):
    tops = pd.concat([FRAME.assign(zone=where[1]) for where in (first, second)])
    bench = opened(tops, "depth", where=first, per_well=True)
    click_dot(panel(bench, "wells").view.wells, 0)
    assert names(bench) == NAMES[1:]
    bench.where = second
    assert names(bench) == NAMES


def test_a_well_in_the_wrong_place_is_left_out_of_every_column():
    bench = opened(FRAME.assign(x=[0, *X[1:]]))
    press(bench, "Leave out")
    control(bench, "Map").value = "depth"
    assert names(bench) == NAMES[1:]


def test_each_transform_and_each_mean_keeps_its_own_model(tmp_path):
    bench, dragged = opened(step="variogram", method=None), {}
    ways = [("values", "none"), ("logarithms", "none"), ("logarithms", "linear")]
    for k, way in enumerate(ways):
        enter(bench, "variogram", dict(zip(("Model its", "Remove trend"), way, strict=True)))
        fitter = inner(bench, gw.VariogramFitter)
        drag(panel(fitter, "variogram").plot.major, 700 + 200 * k, 0.8 * bench.model.sill)
        dragged[way] = bench.model
    assert len(set(dragged.values())) == 3
    assert any(
        getattr(axis, "label", "") == "observed ln(porosity)"
        for axis in panel(fitter, "validation")._plot.figure.axes
    )
    control(bench, "Model its").value = "normal scores"
    bench.save(tmp_path / "p")
    for each in (bench, gw.Workbench(tmp_path / "p")):
        for way in (ways[0], ways[2], ways[1]):
            enter(each, "variogram", dict(zip(("Model its", "Remove trend"), way, strict=True)))
            assert each.model == dragged[way]


@pytest.mark.parametrize(
    ("label", "name"), [("Net/gross %", "net_to_gross"), ("Cut-off %", "cutoff")]
)
@pytest.mark.parametrize(("reply", "value"), [("80 %", 80), ("0.8 %", 0.8), ("Cancel", None)])
def test_a_fraction_in_a_per_cent_box_is_asked_about(label, name, reply, value):
    bench = opened(step="volumes")
    control(bench, label).value = 0.8
    assert "is in per cent, and 0.8 looks like a fraction" in text(bench)
    press(bench, reply)
    assert bench.reservoir.get(name) == value


def test_that_question_lapses_when_the_number_is_typed_again_and_spares_the_rest_of_a_range():
    bench = opened(step="volumes", reservoir={"net_to_gross": (60, 70)})
    control(bench, "to").value = 0.9
    control(bench, "to").value = 85
    assert (bench.reservoir, bench._study.question) == ({"net_to_gross": (60, 85)}, None)


@pytest.mark.parametrize(
    ("label", "typed", "reply", "value"),
    [
        ("Blank beyond", "1200 m", None, 1200),
        ("Blank beyond", "1.2 km", None, 1200),
        ("Blank beyond", "1 200", None, 1200),
        ("Blank beyond", "1,200", "1200", 1200),
        ("Blank beyond", "1,200 km", "1.2 km", 1200),
        ("Chance above", "15,5 %", None, 15.5),
        ("Chance above", "0.15", "15 %", 15),
    ],
)
def test_numbers_are_read_as_people_type_them(label, typed, reply, value):
    bench = opened(step="map", exact=True)
    control(bench, label).value = typed
    if reply:
        assert (bench.reach, bench.threshold) == (None, None)
        press(bench, reply)
    assert (bench.reach or bench.threshold) == value


def test_a_number_in_the_wrong_unit_is_refused():
    bench = opened(step="map", exact=True, threshold=12)
    control(bench, "Chance above").value = "15 mD"
    assert "Chance above is in %, not in mD" in text(bench)
    assert bench.threshold == 12


def test_codes_and_rows_with_commas():
    rows = "".join(f"{k % 40},{k // 40},{-7777 if k < 3 else k}\n" for k in range(1300))
    bench = gw.Workbench(f"x,y,v\n{rows}".encode())
    control(bench, "Missing is").value = "-7,777, 55"
    assert len(bench.samples) == 1296
    control(bench, "Rows left out").value = "1,200"
    assert "could be the one row 1200" in text(bench)
    control(bench, "Rows left out").value = "7,9, 1200"
    assert bench.excluded == (6, 8, 1199)

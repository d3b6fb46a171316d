"""The page gives no advice in Python. Each message is provoked, so a reworded one is caught."""

import re
from pathlib import Path

import ipywidgets as ipw
import numpy as np
import pytest

import geostat_widgets as gw
from geostat_widgets.compute.notices import grouped
from geostat_widgets.io.files import File
from geostat_widgets.io.grids import grid_bytes
from geostat_widgets.workflows.mapping import loading
from geostat_widgets.workflows.mapping.checks import assumed_in
from geostat_widgets.workflows.mapping.study import STEPS
from geostat_widgets.workflows.mapping.wording import PAGE
from geostat_widgets.workflows.state import noticing
from tests.widgets.using import control, panel, press, text, visible
from tests.widgets.workbench.samples import POROSITY, X, Y, las, upload

pytestmark = pytest.mark.usefixtures("linear_methods_only")
WELLS = gw.Samples({"x": X, "y": Y, "porosity": POROSITY})
PYTHON = re.compile(r"\b[a-z_]+=|\b[a-z]+_[a-z_]+\b|\bgw\.[a-zA-Z_]+\b|attrs|\.clip|NaN")
FILES = Path(__file__).parents[4] / "shared/files"
OUTLINE = b"4,1\n0,0\n9,0\n0,9\n0,0\n"
MATRIX = b"1,2,3,4\n5,6,7,8\n"


def dome():
    """Wider than the wells."""
    grid = gw.Grid((510_000, 5_069_000), (250, 250), (29, 25))
    x, y = grid._centres().T
    return grid._dataset(top=2000 + np.hypot(x - 513_500, y - 5_072_000) / 20)["top"]


def words(bench):
    page = text(bench)
    assert not PYTHON.findall(page)
    return page


@pytest.mark.parametrize(
    ("step", "button", "content", "advice"),
    [
        ("data", "Upload your wells", b"x y v\n1 2 1,234\n3 4 2,345\n", "Which is the decimal"),
        ("data", "Upload your wells", las("A", 10, [-2324] * 40 + [*range(9, 99)]), "as null."),
        ("secondary", "Upload attributes", OUTLINE, "“Upload an outline” or"),
        (
            "secondary",
            "Upload attributes",
            b"x,y,v\n0,0,1\n7,3,2\n2,9.3,3\n",
            "“Upload your wells”",
        ),
        ("secondary", "Upload attributes", b"x,y,a,b\n0,0,1,1\n1,0,2,2\n", "Which one"),
        ("map", "Upload faults", grid_bytes(dome(), ".asc"), "“Upload attributes” in"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_is_answered_in_terms_of_the_page(step, button, content, advice):
    bench = gw.Workbench(WELLS, step=step)
    upload(bench, content, "file", button)
    assert advice in words(bench)


def test_a_bare_matrix():
    bench = gw.Workbench(WELLS, step="secondary")
    upload(bench, MATRIX, "matrix.csv", "Upload attributes")
    for label in ("x", "y", "Cell width", "Cell height", "Rows"):
        control(bench, label).value = "3"
    press(bench, "Read it")
    assert "needs 4 columns and 2 rows." in words(bench)
    control(bench, "Rows").value = "2"
    press(bench, "Read it")
    assert "Where is its first line?" in words(bench)


@pytest.mark.parametrize(("answer", "blanks"), [("It is a blank", 2), ("It is a value", 0)])
def test_a_second_code_for_a_blank_is_asked_about(answer, blanks):
    grid, bench = dome(), gw.Workbench(WELLS, step="secondary")
    grid[0, :2] = -999
    upload(bench, grid_bytes(grid, ".zmap"), "top.zmap", "Upload attributes")
    assert words(bench).count("-999 was kept") == 1
    press(bench, answer)
    assert "Is that a blank?" not in text(bench)
    assert [held.array.isnull().sum() for held in bench.attributes.values()] == [blanks]


def test_volumes_under_an_uploaded_top(tmp_path):
    bench = gw.Workbench(WELLS, step="volumes", n=3, spacing=300, reservoir={"contact": 5})
    upload(bench, grid_bytes(dome(), ".irap"), "top.irap", "Upload a top")
    assert (bench.step, bench.secondary) == ("volumes", None)
    assert bench.reservoir == {"top": "top", "contact": 5}
    assert "The contact stays as you typed it" in words(bench)
    control(bench, "Contact").value = 2160
    press(bench, "Simulate")
    for advice in ("porosity is blank in", "An outline, uploaded", "Raise the contact, or"):
        assert advice in words(bench)
    contact = panel(bench, "case").contact
    assert np.nanmean(np.hypot(contact.x - 513_500, contact.y - 5_072_000)) == pytest.approx(
        3200, rel=0.01
    )
    bench.export(tmp_path / "report.html")
    assert "outline=" not in (tmp_path / "report.html").read_text(encoding="utf-8")
    control(bench, "in").value = "fractions"
    assert "say that the realisations are in %" in words(bench)


def test_degrees_give_no_volumes_until_the_reader_names_a_unit():
    frame = WELLS.frame.assign(x=X / 1e4, y=Y / 1e5)
    bench = gw.Workbench(frame, n=3, spacing=0.02)
    assert "there can be no volumes" in words(bench)
    bench.step = "volumes"
    press(bench, "Simulate")
    assert bench.volumes is None
    assert "There are no volumes, as East and North" in words(bench)
    control(bench, "Map in").value = "km"
    assert bench.volumes["oil"].min() > 0


def test_placeholders_that_are_right_can_be_kept():
    bench = gw.Workbench(WELLS, step="volumes", reservoir={"thickness": 25})
    press(bench, "Keep these")
    assert "placeholders" not in words(bench)
    assert (bench.reservoir["thickness"], bench.reservoir["factor"]) == (25, 1.2)


def test_rows_are_left_out_by_typing_and_notes_stay_in_the_data_step():
    bench = gw.Workbench(WELLS.frame.assign(porosity=[*POROSITY[:-1], None]))
    control(bench, "Rows left out").value = "2, 5"
    assert (bench.excluded, len(bench.samples)) == ((1, 4), 13)
    control(bench, "Rows left out").value = "17"
    assert "There is no row 17" in text(bench)
    assert control(bench, "Rows left out").value == "2 5"
    assert "Left out: 1 row without" in text(bench)
    bench.step = "variogram"
    assert "Left out: 1 row without" not in text(bench)


@pytest.mark.parametrize("step", STEPS)
def test_no_step_shows_an_arguments_name_whatever_is_typed(step):
    frame = WELLS.frame.assign(sw=70 - 2 * POROSITY, pay=POROSITY + 9)
    maps = {"top": dome(), "seismic": dome() % 40}
    stated = {"top": "top", "water_saturation": "sw", "column_percent": {"sw": True}}
    bench = gw.Workbench(frame, n=2, spacing=500, attributes=maps, reservoir=stated, exact=True)
    bench.secondary, bench.method = "seismic", "inverse distance"
    bench.step = "simulate"
    press(bench, "Simulate")
    bench.step = step
    words(bench)
    boxes = [each for each in visible(bench) if isinstance(each, ipw.FloatText | ipw.Text)]
    for box in boxes:
        for value in (-5, 1e12):
            edits = len(bench._history.past)
            box.value = type(box.value)(value)
            assert not re.search(
                r"\b(n|power|seed|spacing|reach|factor|bo|cutoff) (must|is)", words(bench)
            )
            if len(bench._history.past) > edits:
                press(bench, "Undo")


@pytest.mark.parametrize(
    ("stated", "expected"),
    [
        ({"role": "water saturation", "percent": False}, "water saturation reaches"),
        ({"role": "net-to-gross", "percent": False}, "net-to-gross reaches"),
        ({"cutoff": 0.5}, "the cut-off was taken as 0.5 %"),
        ({"factor": 0.5}, "Bo is reservoir volume"),
        ({"fluid": "gas", "factor": 7}, "Bg is reservoir volume"),
        ({"fluid": "gas", "factor": 0.5}, "Bg is reservoir volume"),
        ({"top": "top", "role": "water saturation", "contact": 2160}, "water saturation is blank"),
        ({"top": "far", "depth_error": 0}, "do not overlap"),
    ],
)
def test_the_volumes_call_each_input_as_the_page_does(stated, expected):
    maps = {"top": dome(), "far": dome().assign_coords(x=dome().x + 1e5)}
    bench = gw.Workbench(WELLS, n=2, spacing=300, attributes=maps, reservoir=stated, step="volumes")
    press(bench, "Simulate")
    assert expected in words(bench)


@pytest.mark.skipif(not FILES.exists(), reason="needs the public files")
def test_no_real_file_is_answered_with_an_arguments_name():
    for path in sorted(FILES.glob("*/*")):
        if path.stat().st_size < 300_000:
            file = File(path.read_bytes(), "file" + path.suffix)
            for take in (loading.upload, loading.upload_attribute):
                study = loading.open_study(WELLS)
                with noticing() as notices:
                    take(study, file)
                said = [*notices, *study.remarks, *assumed_in(study)]
                said += [question.text for question in study.questions]
                page = " ".join(text for _, text in grouped(said, PAGE))
                assert not re.findall(r"\b[a-z_]+=|\bgw\.\w+|attrs|NaN|read_\w+", page), path.name

"""The page gives no advice in Python. Each message is provoked, so a reworded one is caught."""

import re

import numpy as np
import pytest

import geostat_widgets as gw
from geostat_widgets.io.grids import grid_bytes
from tests.widgets.using import control, panel, press, text
from tests.widgets.workbench.samples import POROSITY, X, Y, las, upload

pytestmark = pytest.mark.usefixtures("linear_methods_only")
WELLS = gw.Samples({"x": X, "y": Y, "porosity": POROSITY})
PYTHON = re.compile(r"\b[a-z_]+=|\bgw\.[a-zA-Z_]+\b|attrs|\.clip|NaN")
OUTLINE = b"4,1\n0,0\n9,0\n0,9\n0,0\n"
MATRIX = b"1,2,3,4\n5,6,7,8\n"


def dome():
    """Wider than the wells."""
    grid = gw.Grid((510_000, 5_069_000), (250, 250), (29, 25))
    x, y = grid._centres().T
    return grid._dataset(top=2000 + np.hypot(x - 513_500, y - 5_072_000) / 20)["top"]


def words(bench):
    page = text(bench).split("}")[-1]  # after the style sheets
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

import io

import numpy as np
import pandas as pd
import pytest

import geostat_widgets as gw
from tests.widgets.using import click_dot, control, markup, panel, press, send, text
from tests.widgets.workbench.samples import NAMES, POROSITY, X, Y, croatian_table, las, upload

FRAME = pd.DataFrame({"well": NAMES, "x": X, "y": Y, "porosity": POROSITY})


@pytest.fixture
def bench():
    return gw.Workbench()


def test_an_upload_is_read_and_what_was_assumed_is_shown(bench):
    upload(bench, croatian_table())
    assert list(bench.samples.frame["Bušotina"]) == NAMES
    assert list(bench.samples.frame[bench.column]) == list(POROSITY)
    for words in ("Windows-1250", "decimal mark", "<b>x</b>", f"{POROSITY.mean():.4g}"):
        assert words in text(bench)
    assert "<b>" not in markup(bench)


def test_the_encoding_can_be_overruled_and_the_work_stays(bench):
    upload(bench, "well;x;y;v\nÈ;0;0;1\nb;5;0;2\nc;0;7;4".encode("cp1252"))
    bench.excluded = (1,)
    for label, name in (("Central European (1250)", "Č"), ("Western (1252)", "È")):
        control(bench, "Encoding").value = label
        assert list(bench.samples.frame["well"]) == [name, "c"]


def test_a_null_code_can_be_named(bench):
    upload(bench, b"x,y,v\n0,0,-1\n5,0,2\n0,7,4\n")
    control(bench, "Missing is").value = "-1"
    assert list(bench.samples.frame["v"]) == [2, 4]


def test_a_doubtful_number_is_asked_about(bench):
    before = bench.samples
    upload(bench, content := b"x\ty\tv\n0\t0\t1,234\n5\t0\t2,500\n0\t7\t4,100\n")
    assert "1,234" in text(bench)
    assert bench.samples is before
    values = set()
    for answer in bench._study.question.answers:
        if values:
            upload(bench, content)
        press(bench, answer)
        values.add(bench.samples.frame["v"].iloc[0])
    assert values == {1.234, 1234}
    assert bench._study.question is None


def test_a_sheet_can_be_chosen(bench):
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        FRAME.to_excel(writer, sheet_name="Upper", index=False)
        FRAME[:5].rename(columns={"porosity": "net"}).to_excel(
            writer, sheet_name="Lower", index=False
        )
    upload(bench, book.getvalue(), "field.xlsx")
    control(bench, "Sheet").value = "Lower"
    assert (bench.column, len(bench.samples)) == ("net", 5)


def test_columns_that_cannot_be_found_are_asked_for(bench):
    upload(bench, b"a,b,c\n0,1,5\n4,2,6\n9,7,8\n")
    assert "Choose the columns" in text(bench)
    bench.step = "map"
    assert "Finish the Data step" in text(bench)
    bench.step = "data"
    control(bench, "East").value, control(bench, "North").value = "a", "b"
    assert (bench.column, bench.samples.coords[0].tolist()) == ("c", [0, 1])
    control(bench, "East").value = "b"
    assert bench.samples.coords[0].tolist() == [1, 0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7 and so on", "PDF"),
        (b'x,y,v\n0,0,1\n1,1,"2', "ine 3"),
        (b"ncols 2\nnrows 1\n", "wells.csv"),
    ],
)
def test_a_failed_upload_changes_nothing(bench, content, message):
    bench.model, bench.excluded = gw.Exponential(3000, 900), (2,)
    before = bench._study.snapshot()
    upload(bench, content)
    assert message in bench._notices.value
    assert bench._study.snapshot() == before


def test_too_large_an_upload_is_refused_without_its_content(bench):
    piece = {"name": "huge.csv", "size": 250_000_000, "start": 0}
    send(control(bench, "Upload your wells"), piece)
    assert "huge.csv has 250 MB, and the limit for an upload is 200 MB" in text(bench)


def test_an_uploads_name_is_never_a_path(bench, tmp_path):
    (tmp_path / "secret.csv").write_text("x,y,secret\n0,0,1\n1,1,2\n")
    path = str(tmp_path / "secret.csv")
    upload(bench, path.encode(), name=path)
    assert "secret" not in bench._study.table.frame.columns


def test_a_stray_word_is_named_with_its_line(bench):
    upload(bench, b"x,y,v\n0,0,1\n5,0,2\n0,7,4\n3,3,2.5\n9,9,1O.5\n1,8,3\n")
    assert "1O.5" in bench._notices.value
    assert "ine 6" in bench._notices.value


def test_undo_brings_back_what_an_upload_or_reset_replaced(bench):
    upload(bench, croatian_table())
    bench.model = gw.Exponential(9, 900)
    press(bench, "Reset")
    assert bench.column == "depth"
    press(bench, "Undo")
    assert bench.model == gw.Exponential(9, 900)
    press(bench, "Undo")
    assert len(bench.samples) == 16
    assert bench.model != gw.Exponential(9, 900)
    press(bench, "Undo")
    assert len(bench.samples) == 18


def test_duplicates_outliers_and_strays_are_pointed_out():
    odd = pd.DataFrame({"well": ["twin", "wild", "lost"], "x": [X[0], X[1] + 9, 0], "y": Y[:3]})
    bench = gw.Workbench(pd.concat([FRAME, odd.assign(porosity=[12, 140, 15])]))
    shown = text(bench)
    assert f"share a place with another: Š-12 ({POROSITY[0]}), twin (12)." in shown
    assert "Far from the other wells: lost." in shown
    assert "Outliers in porosity: wild (140)." in shown
    press(bench, "Leave out")
    press(bench, "Leave out")
    assert list(bench.samples.frame["well"]) == [*NAMES, "twin"]
    press(bench, "Put back")
    assert len(bench.samples) == 19


def test_skewed_values_are_not_outliers():
    values = np.exp(2 * np.random.default_rng(0).normal(size=len(X)))
    assert "No duplicates or outliers" in text(gw.Workbench(FRAME.assign(porosity=values)))


def test_a_click_leaves_a_well_out_and_puts_it_back(bench):
    wells = panel(bench, "wells")
    click_dot(wells.view.wells, 4)
    click_dot(wells.view.wells, 4)
    assert bench.excluded == (4, 5)
    click_dot(wells.left_out, 0)
    assert bench.excluded == (5,)


def test_one_surface_of_many_can_be_mapped_or_all_averaged():
    tops = pd.concat([FRAME.assign(top="A"), FRAME.assign(top="B", porosity=POROSITY + 2)])
    bench = gw.Workbench(tops)
    assert "comes again in 16 rows" in text(bench)
    control(bench, "Only rows").value = "by top"
    control(bench, "equal to").value = "B"
    assert list(bench.samples.frame["porosity"]) == list(POROSITY + 2)
    bench.where, bench.per_well = None, True
    assert list(bench.samples.frame["porosity"]) == pytest.approx(POROSITY + 1)
    bench.where = ("porosity", 100, 200)
    assert "No row has such a value" in text(bench)


def test_logs_add_up_and_are_averaged(bench):
    upload(bench, las("A", 1000, [10, 14]), "A.las")
    upload(bench, las("B", 1900, [20, 22]), "B.las")
    assert bench.samples.frame[["well", "x", "PHI"]].to_numpy().tolist() == [
        ["A", 1000, 12],
        ["B", 1900, 21],
    ]


def test_python_gets_errors_and_not_notices(tmp_path):
    with pytest.raises(gw.InputError, match="Cannot read"):
        gw.Workbench(tmp_path / "missing.csv")
    with pytest.raises(gw.InputError, match="'porosity', not 'poro'"):
        gw.Workbench(FRAME, "poro")

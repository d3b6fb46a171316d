"""Going back to change something: what must be kept, and what must not."""

import numpy as np
import pandas as pd
import pytest

import geostat_widgets as gw
from geostat_widgets.workflows.mapping.volumes import Volumetrics
from tests.widgets.using import click_dot, control, panel, press, text
from tests.widgets.workbench.samples import NAMES, POROSITY, X, Y, croatian_table, las, upload

pytestmark = pytest.mark.usefixtures("linear_methods_only")
FRAME = pd.DataFrame({"well": NAMES, "x": X, "y": Y, "porosity": POROSITY})
OUTLINE = [(512000, 5071000), (515000, 5071000), (515000, 5073000)]
MODEL = gw.Exponential(9, 900)


def test_a_row_that_is_left_out_stays_out_of_its_wells_average():
    twice = pd.concat([FRAME.assign(md=1), FRAME.assign(md=2, porosity=POROSITY + 2)])
    bench = gw.Workbench(twice, excluded=[0, 17], per_well=True)
    means = bench.samples.frame.set_index("well")["porosity"]
    assert list(means[NAMES[:3]]) == pytest.approx(POROSITY[:3] + np.array([2, 0, 1]))
    assert len(panel(bench, "wells").left_out.x) == 0


def test_an_averaged_well_that_is_left_out_stays_out_at_other_depths():
    bench = gw.Workbench(pd.concat([FRAME.assign(md=1), FRAME.assign(md=2)]), per_well=True)
    wells = panel(bench, "wells")
    click_dot(wells.view.wells, 0)
    bench.where = ("md", 2, 2)
    assert list(bench.samples.frame["well"]) == NAMES[1:]
    click_dot(wells.left_out, 0)
    assert bench.excluded == ()


def test_a_corrected_table_keeps_the_outline_and_one_from_elsewhere_does_not():
    bench = gw.Workbench(FRAME, outline=OUTLINE)
    upload(bench, croatian_table())
    assert len(bench.outline) == 1
    upload(bench, b"x,y,v\n0,0,1\n5,0,2\n0,7,4\n")
    assert bench.outline == ()
    assert "far from the outline" in text(bench)


def test_an_examples_attributes_go_with_it():
    bench = gw.Workbench()
    control(bench, "Example").value = "Porosity with seismic (synthetic)"
    bench.load(gw.datasets.seismic_field().wells)
    assert (bench.attributes, bench.secondary) == ({}, None)


def test_another_log_keeps_the_choices_and_is_asked_for_its_place():
    bench = gw.Workbench(las("A", 1000, [10, 14]), where=("md", 1501, 1501))
    upload(bench, las("B", None, [20, 22]), "B.las")
    control(bench, "Head's east").value, control(bench, "Head's north").value = "1900", "5100"
    press(bench, "Add the log")
    rows = bench.samples.frame[["x", "y", "PHI"]].to_numpy().tolist()
    assert rows == [[1000, 5000, 14], [1900, 5100, 22]]


def test_an_encoding_that_respells_the_columns_keeps_the_work():
    content = "well;x;y;a;È\nA;0;0;1;5\nb;5;0;2;7\nc;0;7;4;6\nd;4;4;3;9".encode("cp1252")
    bench = gw.Workbench()
    bench.load(content, encoding="cp1252")
    bench.column, bench.excluded, bench.model = "È", [1], MODEL
    control(bench, "Encoding").value = "Central European (1250)"
    assert (bench.column, bench.excluded, bench.model) == ("Č", (1,), MODEL)


def test_undoing_later_work_spares_an_upload_of_lines():
    bench = gw.Workbench(FRAME)
    lines = "".join(f"{x} {y} 0\n" for x, y in OUTLINE) + "999 999 999\n"
    upload(bench, lines.encode(), "field.pol")
    press(bench, "An outline")
    assert len(bench.outline) == 1
    bench.model = MODEL
    press(bench, "Undo")
    assert len(bench.outline) == 1
    assert bench.model != MODEL
    press(bench, "Undo")
    assert bench.outline == ()


def test_what_was_said_of_one_variable_is_not_applied_to_the_next():
    frame = FRAME.assign(v=1500 + POROSITY, z=-1500 - POROSITY)
    stated = {"role": "top depth", "contact": 1515, "elevation": False, "thickness": 7}
    for column, role in (("porosity", "porosity"), ("z", "top depth")):
        bench = gw.Workbench(frame, "v", reservoir=stated)
        control(bench, "Map").value = column
        now = Volumetrics(bench._study).assumptions
        assert (now["role"], now["elevation"]) == (role, column == "z")
        assert (now["contact"], now["thickness"]) == (1515, 7)
        control(bench, "Map").value = "v"
        assert bench.reservoir.items() >= stated.items()


def test_the_first_variable_is_no_code_or_running_number():
    frame = FRAME[["x", "y"]].assign(sample_number=range(1, 17), facies=[0, 1] * 8, v=POROSITY)
    assert gw.Workbench(frame.rename(columns={"sample_number": "Ident"})).column == "v"


def test_a_filter_on_a_missing_column_is_named():
    bench = gw.Workbench(FRAME)
    bench.where = ("zone", "A")
    assert "not 'zone'" in text(bench)

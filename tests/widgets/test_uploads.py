"""The reader's own wells in the fitter, the explorer and the correlator."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import geostat_widgets as gw
from geostat_widgets.io.project import project_parts, read_parts
from geostat_widgets.widgets.parts.controls import Upload
from tests.widgets.using import control, drag, markup, panel, press, run, send, text, visible

WELLS, ATTRIBUTES, _ = gw.datasets.seismic_field(n_wells=20)
STRENGTH = ATTRIBUTES["reflection strength"]
FRAME = WELLS.frame.rename(columns={"x": "Easting", "y": "Northing"}).assign(
    thickness=np.linspace(4, 23, 20) ** 1.5 % 17
)
KINDS = [gw.VariogramFitter, gw.KrigingExplorer, gw.CrossplotCorrelator]
MODEL = gw.Nugget(0.31) + gw.Spherical(2.5, 1234)


def upload(widget, content, name="wells.csv", label="Upload your wells"):
    if isinstance(content, pd.DataFrame):
        content = content.to_csv(index=False).encode()
    send(control(widget, label), {"name": name, "size": len(content), "start": 0}, [content])
    return widget


def upload_map(widget, folder, grid=STRENGTH, name="strength.zmap"):
    gw.write_grid(grid, folder / name)
    upload(widget, (folder / name).read_bytes(), name, "Upload a map")


def on_own_wells(kind, frame=FRAME, **options):
    quick = {"fan": False} if kind is gw.VariogramFitter else {}
    return upload(kind(upload=True, **quick | options), frame)


def samples_of(frame):
    return gw.Samples(frame, "Easting", "Northing", well="well")


def figure_of(widget):
    """A number on screen that depends on all the wells."""
    if isinstance(widget, gw.VariogramFitter):
        return widget.validation.rmse
    return widget.system.estimate if isinstance(widget, gw.KrigingExplorer) else widget._shown.r


def figure_in_python(widget):
    names = run(widget.python())
    if "validation" in names:
        return names["validation"].rmse
    return names["system"].estimate if "system" in names else names["result"].r


def expected(widget, frame=FRAME, column="porosity"):
    if isinstance(widget, gw.CrossplotCorrelator):
        return frame["porosity"].corr(frame["thickness"])
    method = gw.OrdinaryKriging(widget.model)
    if isinstance(widget, gw.VariogramFitter):
        return gw.cross_validate(method, samples_of(frame), column).rmse
    return method.explain(samples_of(frame), column, widget.target).estimate


def work_on(widget):
    if isinstance(widget, gw.CrossplotCorrelator):
        widget.selection, widget.tried, widget.log_y = (1, 12), 9, True
        widget.moved = {3: (5.0, 1.0)}
    elif isinstance(widget, gw.VariogramFitter):
        widget.model, widget.lag = MODEL, 345
        widget.pin()
    else:
        widget.model, widget.method = MODEL, "simple"
        widget.move_well(0, 12, 34)
        widget.add_well(55, 66, 7)


def reloaded(widget, **options):
    """A fresh widget that is given what a page keeps, as bytes."""
    quick = {"fan": False} if isinstance(widget, gw.VariogramFitter) else {}
    fresh = type(widget)(upload=True, **quick | options)
    fresh._from_project(read_parts(project_parts(widget._as_project()), "kept"))
    widget._act(lambda: None)  # which clears what was said of the last action
    return fresh


def shown(widget):
    """The words and the state of every control in view."""
    controls = [each for each in visible(widget) if getattr(each, "description", "")]
    return text(widget), [(each.description, getattr(each, "value", None)) for each in controls]


def test_a_good_file_does_not_wipe_the_refusal_of_one_chosen_with_it():
    fitter, content = gw.VariogramFitter(upload=True), FRAME.to_csv(index=False).encode()
    upload(fitter, b"\x89PNG\r\n\x1a\n" + bytes(40), "photo.png")
    piece = {"name": "wells.csv", "size": len(content), "start": 0, "follows": True}
    send(control(fitter, "Upload your wells"), piece, [content])
    assert (len(fitter._samples), "photo.png" in text(fitter)) == (20, True)
    assert "photo.png" not in text(upload(fitter, FRAME))


@pytest.mark.parametrize("kind", KINDS)
def test_only_those_that_ask_for_it_have_the_button(kind):
    assert not [each for each in visible(kind(panels=[])) if isinstance(each, Upload)]


@pytest.mark.parametrize("kind", KINDS)
def test_an_upload_is_worked_on_and_nothing_is_lost_on_the_way_to_the_example(kind):
    widget = on_own_wells(kind)
    assert "wells.csv 20 samples" in text(widget)
    assert "'porosity' looks like a percentage" in text(widget)
    assert figure_of(widget) == pytest.approx(expected(widget))
    work_on(widget)
    assert figure_in_python(widget) == pytest.approx(figure_of(widget))
    widget._act(lambda: None)
    own = shown(widget)

    press(widget, "Back to the example")
    assert figure_of(widget) == figure_of(kind(panels=[]))
    work_on(widget)
    example = figure_of(widget)
    press(widget, "Back to your wells")
    assert shown(widget) == own
    press(widget, "Reset")
    assert figure_of(widget) == pytest.approx(expected(widget))
    press(widget, "Back to the example")
    assert figure_of(widget) == example


@pytest.mark.parametrize("kind", KINDS)
def test_all_the_work_comes_back_after_a_reload(kind, tmp_path):
    widget = kind(upload=True, **{"fan": False} if kind is gw.VariogramFitter else {})
    work_on(widget)
    example = figure_of(widget)
    assert shown(reloaded(widget)) == shown(widget)

    upload(widget, FRAME)
    upload_map(widget, tmp_path)
    work_on(widget)
    again = reloaded(widget)
    assert shown(again) == shown(widget)
    assert again.python() == widget.python()
    press(again, "Back to the example")
    assert figure_of(again) == example
    again = reloaded(again)
    press(again, "Back to your wells")
    assert shown(again) == shown(widget)


def test_the_columns_that_were_chosen_come_back_after_a_reload():
    fitter = on_own_wells(gw.VariogramFitter, panels=["validation"])
    control(fitter, "Variable").value = "thickness"
    control(fitter, "Only rows").value = "by facies"
    control(fitter, "equal to").value = "sand"
    again = reloaded(fitter, panels=["validation"])
    sand = FRAME[FRAME["facies"] == "sand"]
    assert figure_of(again) == pytest.approx(expected(again, sand, "thickness"))
    assert shown(again) == shown(fitter)


def test_what_is_kept_of_an_upload_cannot_be_mistaken_for_another_class():
    """Kept work names its classes without their modules, and a server has loaded them all."""
    source = "".join(file.read_text("utf-8") for file in Path(gw.__file__).parent.rglob("*.py"))
    fitter = on_own_wells(gw.VariogramFitter, panels=[])
    press(fitter, "Back to the example")
    names = set(re.findall(r'"class": "(\w+)"', project_parts(fitter._as_project())[0].decode()))
    assert {"WellTable", "WellPrint", "Shelved", "Table"} <= names
    assert [n for n in names if len(re.findall(rf"^class {n}\b", source, re.MULTILINE)) > 1] == []


def test_work_that_cannot_be_put_back_changes_nothing():
    correlator = gw.CrossplotCorrelator(upload=True, panels=["verdict"])
    work, before = on_own_wells(gw.CrossplotCorrelator, panels=[])._work(), shown(correlator)
    with pytest.raises(gw.InputError, match="x must be one of"):
        correlator._restore(work | {"x": "phase"})
    assert shown(correlator) == before


@pytest.mark.parametrize("kind", KINDS)
def test_a_bad_file_is_explained_and_loses_nothing(kind):
    widget = on_own_wells(kind, panels=[])
    work_on(widget)
    before = widget.python()
    many = pd.concat([FRAME] * 251).assign(Easting=np.arange(5020.0))
    for content, name, message in [
        (b"", "empty.csv", "empty"),
        (b"%PDF-1.4 and so on", "report.pdf", "report.pdf is a PDF document, not a table"),
        (b"well,note\nA,dry\nB,wet\n", "notes.csv", "notes.csv has no column of numbers"),
        (b"0 0\n1 1\n2 0\n0 0\n", "field.pol", "Open it with the Workbench"),
        (FRAME[["well", "porosity"]], "one.csv", "one.csv is not in use yet"),
        (FRAME.assign(Easting=["34O0", *FRAME["Easting"][1:]]), "slip.csv", "34O0"),
        (many, "many.csv", "draws up to 5,000 samples, and there are 5,020. Pick some with Only"),
    ]:
        assert message in text(panel(upload(widget, content, name), "upload").box)
        assert widget.python() == before
    assert "many.csv is not in use yet" in text(reloaded(widget, panels=[]))
    press(widget, "Cancel")
    assert "wells.csv 20 samples" in text(widget)
    assert widget.python() == before
    upload(widget, b"", "empty.csv")
    press(widget, "Back to the example")
    assert "empty" not in text(widget)


def test_columns_that_cannot_be_guessed_are_asked_for():
    fitter = gw.VariogramFitter(upload=True, panels=["pairs"])
    upload(fitter, FRAME.rename(columns={"Easting": "first", "Northing": "second"}))
    assert "Choose the columns for Variable, East and North. The plots still show" in text(fitter)
    control(fitter, "East").value = "second"
    control(fitter, "North").value = "first"
    control(fitter, "East").value = "first"
    assert control(fitter, "North").value == "second"
    assert figure_of(fitter) == pytest.approx(expected(fitter))
    assert list(panel(fitter, "pairs")._wells.x) == list(FRAME["Easting"])
    assert panel(fitter, "pairs").view.holds(WELLS.coords).all()


@pytest.mark.parametrize(
    ("answer", "factor"), [("Comma: 1,200 is 1.2", 1), ("Point: 1,200 is 1200", 1000)]
)
def test_an_ambiguous_file_is_asked_about(answer, factor):
    explorer = gw.KrigingExplorer(upload=True, panels=[])
    upload(explorer, b"x\ty\tv\n0\t0\t1,200\n90\t0\t2,400\n0\t70\t3,100\n")
    assert "Which is the decimal mark?" in text(explorer)
    assert explorer.preset == "table 6.1"
    press(explorer, answer)
    assert list(explorer.samples.frame["v"]) == pytest.approx(factor * np.array([1.2, 2.4, 3.1]))


def test_a_workbook_offers_its_sheets_and_a_code_can_be_called_missing():
    book = io.BytesIO()
    with pd.ExcelWriter(book) as writer:
        FRAME.to_excel(writer, sheet_name="Upper", index=False)
        lower = FRAME.assign(porosity=np.r_[77, FRAME["porosity"][1:]])[:12]
        lower.to_excel(writer, sheet_name="Lower", index=False)
    explorer = upload(gw.KrigingExplorer(upload=True, panels=[]), book.getvalue(), "wells.xlsx")
    control(explorer, "Sheet").value = "Lower"
    assert "Outliers in porosity: B-1 (77)" in text(explorer)
    control(explorer, "Missing is").value = "77"
    assert figure_of(explorer) == pytest.approx(expected(explorer, FRAME[1:12]))


def test_logs_add_up_and_one_without_a_place_is_asked_about():
    def log(name, place, value):
        head = "X.M {} :\nY.M {} :\n".format(*place) if place else ""
        return (
            f"~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\nWELL. {name} :\n{head}"
            f"~C\nDEPT.M :\nPHI.% :\n~A\n1500 {value - 1}\n1501 {value + 1}\n"
        ).encode()

    fitter = gw.VariogramFitter(upload=True, panels=[])
    upload(fitter, log("A", (1000, 5000), 10), "a.las")
    upload(fitter, log("B", (1900, 5200), 14), "b.las")
    assert "A variogram needs 3 samples or more, and this gives 2" in text(fitter)
    upload(fitter, log("C", None, 19), "c.las")
    control(fitter, "Head's east").value, control(fitter, "Head's north").value = "1400", "5900"
    press(fitter, "Add the log")
    assert list(fitter.validation.table["observed"]) == [10, 14, 19]


@pytest.mark.parametrize("kind", KINDS[:2])
def test_each_variable_keeps_its_own_model(kind):
    widget = on_own_wells(kind, panels=[])
    widget.model = MODEL
    control(widget, "Variable").value = "thickness"
    assert widget.model.sill > 3 * MODEL.sill
    assert figure_of(widget) == pytest.approx(expected(widget, column="thickness"))
    control(widget, "Variable").value = "porosity"
    assert widget.model == MODEL


@pytest.mark.parametrize("kind", KINDS[:2])
def test_a_corrected_table_keeps_the_model_and_another_field_does_not(kind):
    widget = on_own_wells(kind, panels=[])
    work_on(widget)
    corrected = FRAME.assign(porosity=np.r_[11.5, FRAME["porosity"][1:]])
    upload(widget, corrected)
    if kind is gw.KrigingExplorer:
        assert "What you did to single wells stays with the earlier rows" in text(widget)
        widget.method = "ordinary"
    assert widget.model == MODEL
    assert figure_of(widget) == pytest.approx(expected(widget, corrected))
    upload(widget, FRAME.assign(Easting=FRAME["Easting"] + 1e5), "other.csv")
    assert widget.model != MODEL
    assert upload(widget, corrected).model == MODEL


def test_a_map_is_the_fitters_second_variable_until_it_is_removed(tmp_path):
    fitter = on_own_wells(gw.VariogramFitter)
    upload_map(fitter, tmp_path)
    assert isinstance(fitter.estimator, gw.Cokriging)
    assert figure_in_python(fitter) == pytest.approx(figure_of(fitter))
    press(fitter, "Pin")
    control(fitter, "Remove trend").value = "with strength"
    with pytest.warns(gw.GeostatWarning, match="No estimate"):  # beyond the map's edge
        assert figure_in_python(fitter) == pytest.approx(figure_of(fitter))
    panel(fitter, "upload")._removal.value = "strength"
    assert (fitter.drift, fitter.secondary, fitter.pinned) == (None, None, ())
    assert figure_of(fitter) == pytest.approx(expected(fitter))


def test_each_of_the_explorers_maps_has_its_own_correlation(tmp_path):
    explorer = on_own_wells(gw.KrigingExplorer, panels=["map"])
    r = {n: FRAME["porosity"].corr(gw.sample_grid(g, WELLS)) for n, g in ATTRIBUTES.items()}
    upload_map(explorer, tmp_path)
    explorer.method = "collocated cokriging"
    assert explorer.correlation == round(r["reflection strength"], 2)
    assert figure_in_python(explorer) == pytest.approx(figure_of(explorer))
    explorer.correlation = -0.33
    upload_map(explorer, tmp_path, ATTRIBUTES["phase"], "phase.zmap")
    assert explorer.correlation == round(r["phase"], 2)
    control(explorer, "Attribute").value = "strength"
    assert explorer.correlation == -0.33


def test_the_correlator_reads_a_map_at_the_wells_and_not_one_from_elsewhere(tmp_path):
    correlator = on_own_wells(gw.CrossplotCorrelator)
    drag(panel(correlator, "crossplot").points, 5, 8)
    moved = correlator.moved
    upload_map(correlator, tmp_path)
    r = FRAME["porosity"].corr(gw.sample_grid(STRENGTH, WELLS))
    assert (correlator.x, correlator.tried, correlator.moved) == ("strength", 2, {})
    assert correlator.result.r == pytest.approx(r, abs=1e-4)
    upload_map(correlator, tmp_path, STRENGTH.assign_coords(x=STRENGTH["x"] + 1e6), "far.zmap")
    assert "No well lies on the map of far" in text(correlator)
    assert (correlator.x, correlator.tried) == ("strength", 2)
    correlator.x = "thickness"
    assert correlator.moved == moved != {}


def test_the_correlator_needs_no_places_and_keeps_rows_with_gaps():
    plugs = FRAME[["well", "thickness", "porosity"]].assign(k=FRAME["thickness"] ** 2 + 1)
    plugs.loc[:4, "porosity"] = np.nan
    correlator = on_own_wells(gw.CrossplotCorrelator, plugs)
    assert (correlator.y, correlator.result.n) == ("porosity", 15)
    assert panel(correlator, "map").box not in list(visible(correlator))
    correlator.x, correlator.y = "thickness", "k"
    assert correlator.result.r == pytest.approx(plugs["k"].corr(plugs["thickness"]))
    assert correlator.result.n == 20


def test_one_column_and_a_map_make_a_crossplot(tmp_path):
    correlator = on_own_wells(gw.CrossplotCorrelator, FRAME.drop(columns="thickness"), panels=[])
    assert "Upload a map of an attribute, or a fuller table" in text(correlator)
    upload_map(correlator, tmp_path)
    assert (correlator.x, correlator.y, correlator.result.n) == ("strength", "porosity", 20)


@pytest.mark.parametrize("kind", KINDS)
def test_names_stay_text(kind):
    frame = FRAME.rename(columns={"porosity": "<b>phi"}).assign(well="<b>" + FRAME["well"])
    widget = upload(kind(upload=True), frame, "<b>.csv")
    assert "<b>.csv" in text(widget)
    assert "<b>" not in markup(widget)

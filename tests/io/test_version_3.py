"""What version 3 of the format wrote must open for ever, and give the same numbers."""

import json
import zipfile
from pathlib import Path

import pytest

import geostat_widgets as gw
from geostat_widgets import course
from tests.io.test_version_1 import flattened
from tests.widgets.keeping import Browser
from tests.widgets.using import control, inner, text

FOLDER = Path(__file__).parents[1] / "fixtures" / "version_3"
pytestmark = pytest.mark.filterwarnings("ignore::geostat_widgets.GeostatWarning")  # of few wells


def page():
    """The widgets whose work is in kept.zip."""
    return {
        "choice": course.Choice("Which way?", {"up": "", "down": ""}, "down", hint="Drop it."),
        "prediction": course.Prediction("And now?", {"up": "", "down": ""}, "down"),
        "number": course.Number("How far?", 1200, tolerance=1, unit="m"),
        "goal": course.Goal(
            "Make a weight negative.",
            gw.KrigingExplorer(panels=["map", "matrix"], toolbar=False),
            lambda explorer: explorer.system.weights.min() < 0,
        ),
        "fitter": gw.VariogramFitter(upload=True),
        "correlator": gw.CrossplotCorrelator(upload=True),
        "game": course.WhereToDrill(),
    }


def has_lost_nothing(app, name, folder):
    app.save(folder / name)
    old, new = flattened(FOLDER / name), flattened(folder / name)
    return {key: new.get(key) for key in old} == old


def test_a_workbench_project(tmp_path):
    bench = gw.Workbench(FOLDER / "field.geostat", step="simulate")
    assert inner(bench, gw.RealisationBrowser).cutoff == 17.25
    assert bench.reservoir["thickness"] == (20, 30)
    assert float(bench.result["estimate"].mean()) == pytest.approx(8.7261319)
    assert float(bench.realisations.mean()) == pytest.approx(9.40906)
    assert bench.volumes["oil"].values == pytest.approx([24191132, 32812241, 31458301, 26892751])
    assert has_lost_nothing(bench, "field.geostat", tmp_path)


def test_a_workbench_project_that_left_its_realisations_to_their_seed():
    whole, seeded = (gw.Workbench(FOLDER / name) for name in ("field.geostat", "seeded.geostat"))
    assert seeded.realisations.values == pytest.approx(whole.realisations.values, nan_ok=True)


def test_a_reservoir_project(tmp_path):
    app = gw.ReservoirApp()
    app.load(FOLDER / "dome.geostat")
    assert (app.layers, app.seed, app.bo) == ((3, 4), 7, 1.3)
    assert float(app.model["porosity"].mean()) == pytest.approx(0.150107459)
    assert has_lost_nothing(app, "dome.geostat", tmp_path)


def test_the_work_that_a_browser_kept(caplog):
    browser = Browser()
    with zipfile.ZipFile(FOLDER / "kept.zip") as archive:
        browser.contents = {name: archive.read(name) for name in archive.namelist()}
    browser.work = json.loads(browser.contents.pop("work.json"))
    with browser.kernel():
        widgets = page()
        browser.connect()
    choice, prediction, number, goal, fitter, correlator, game = widgets.values()
    assert [each.correct for each in (choice, prediction, number, goal)] == [True, None, True, True]
    assert "Drop it." in text(choice)
    assert "Noted." in text(prediction)
    assert control(number, "Your answer").value == "1,200 m"
    assert (len(fitter._samples), fitter.model) == (20, gw.Nugget(0.3) + gw.Spherical(2.5, 1234))
    assert fitter.pinned == (fitter.estimator,)
    assert (len(correlator._own.samples), correlator.method) == (20, "spearman")
    assert game.drilled == ((550, 650),)
    assert not caplog.records

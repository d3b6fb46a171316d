"""The fitter, the explorer and the correlator speak a geologist's words, and never Python's."""

import re

import numpy as np
import pytest
import xarray as xr

import geostat_widgets as gw
from geostat_widgets.compute.variogram import editing
from geostat_widgets.widgets.explorer.state import METHODS
from geostat_widgets.widgets.parts import upload_bar, wording
from tests.compute.helpers import samples_at, scattered
from tests.widgets.test_uploads import FRAME, KINDS, on_own_wells
from tests.widgets.using import control, press, text, visible

# An argument, a name with an underscore or an inner capital, or something of the package's.
PYTHON = re.compile(r"\w=|[a-z]_[a-z]|\b[A-Z][a-z]+[A-Z]|gw\.|\bNone\b|\bSamples\b")
NOT_THESE = ("Reset", "Show the Python", "More", "Cancel")


def assert_plain(widget):
    labels = [
        word
        for each in visible(widget)
        for word in (*map(each.trait_values().get, ("description", "tooltip")), *options_of(each))
    ]
    words = " ".join([text(widget), *filter(None, labels)])
    assert not PYTHON.search(words), words


def options_of(each):
    return getattr(each, "options", ())


def misuse(widget):
    """Type what will not do in every number box, and press every button."""
    for box in [each for each in visible(widget) if "gw-number" in each._dom_classes]:
        good = box.value
        for bad in (-1, 0, 2.5, 2000, good):
            box.value = bad
            assert_plain(widget)
    for button in [each for each in visible(widget) if hasattr(each, "click")]:
        if button.description not in NOT_THESE and not button.disabled:
            button.click()
            assert_plain(widget)


def test_the_fitters_boxes_and_buttons():
    wells, attributes, _ = gw.datasets.seismic_field()
    fitter = gw.VariogramFitter(
        wells,
        "porosity",
        gw.Matern(3, 1500, minor_range=900),
        secondary=attributes["phase"],
        fan=False,
        panels=["model", "cross", "secondary"],
    )
    press(fitter, "More")
    misuse(fitter)
    for kind in editing.KINDS.values():
        fitter.model = kind(1.0, 900)
        press(fitter, "Auto-fit")
        assert_plain(fitter)


@pytest.mark.parametrize("method", METHODS)
def test_the_explorers_boxes_and_buttons(method):
    explorer = gw.KrigingExplorer(method=method, panels=["estimate"])
    press(explorer, "More")
    misuse(explorer)
    for settings in ({"model": gw.Linear(1)}, {"secondary": None}):
        explorer._change(**settings)
        assert_plain(explorer)


def test_the_correlators_boxes_and_buttons():
    correlator = gw.CrossplotCorrelator(log_x=True, panels=["verdict", "chance"])
    press(correlator, "More")
    misuse(correlator)
    control(correlator, "Attributes tried").value = 0
    assert "The number of attributes tried must be at least 1" in text(correlator)


def auto_fitted(samples, by, **traits):
    model = gw.Spherical(1, 20) + gw.Spherical(1, 50)
    fitter = gw.VariogramFitter(samples, "v", model, panels=[], **traits)
    press(fitter, "More")
    control(fitter, "Auto-fit by").value = by
    press(fitter, "Auto-fit")
    return fitter


def overshooting():
    wells = samples_at([(0, 0), (10, 0), (20, 0)], [10, 0, 0])
    return gw.VariogramFitter(wells, "v", gw.Gaussian(1, 30), panels=["map"])


def with_a_vast_map():
    axis = np.linspace(-10, 110, 1500)
    grid = xr.DataArray(np.add.outer(axis, axis), {"y": axis, "x": axis})
    return gw.KrigingExplorer(scattered(9), "v", secondary=grid, method="cokriging", panels=[])


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: auto_fitted(scattered(20), "least squares", n_lags=2), "tick some to hold"),
        (lambda: auto_fitted(scattered(4), "likelihood"), "tick some to hold"),
        (lambda: auto_fitted(scattered(2100), "likelihood"), "choose least squares"),
        (overshooting, "add a nugget"),
        (with_a_vast_map, "export it with larger cells"),
    ],
)
def test_advice_names_what_is_on_the_page(make, words):
    widget = make()
    assert words in text(widget)
    assert_plain(widget)


@pytest.mark.parametrize("kind", KINDS)
def test_the_row_of_an_upload(kind):
    assert_plain(on_own_wells(kind, FRAME.assign(Easting=15.1, Northing=45.2), panels=[]))


def test_no_advice_names_a_step_or_a_button_of_the_workbench():
    unreachable = ("Map step", "realisations")  # of volumes
    for kind in {**wording.PAGE, **upload_bar.WORDING}.values():
        words = re.sub(r"\{.*?\}", "", f"{kind.finding} {kind.remedy}")
        if not any(each in words for each in unreachable):
            assert not PYTHON.search(words), words
            assert not re.search(r"[A-Z][a-z]+ step|Undo|Open project", words), words

"""The RealisationBrowser on amounts, worked through its state and its marks."""

import io
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import geostat_widgets as gw
from tests.widgets.using import (
    beat,
    click_dot,
    click_item,
    click_map,
    control,
    drag,
    panel,
    press,
    run,
    sent,
    text,
)

GRID = gw.Grid((25, 20), (50, 40), (30, 20))
METHOD = gw.SpectralGaussian(gw.Spherical(1, 500), limits=(5, 35), decluster=False)
WELLS = gw.Samples(
    {
        "x": [125, 1325, 725, 425, 1025, 275],
        "y": [100, 700, 380, 660, 140, 420],
        "porosity": [12.0, 27.0, 18.5, 21.0, 15.0, 24.0],
    },
    units={"x": "m", "y": "m", "porosity": "%"},
)
FIELDS = METHOD.simulate(WELLS, "porosity", GRID, n=29, seed=1, start=100)


def opened(**options):
    return gw.RealisationBrowser(FIELDS, samples=WELLS, column="porosity", method=METHOD, **options)


def painted(browser, name):
    """The colour levels on a map, from 0 to 1, with the first row in the south."""
    image = Image.open(io.BytesIO(panel(browser, name).view.raster.image.value))
    return np.array(image)[::-1] / 254


def assert_painted(browser, name, values, limits=None):
    low, high = limits or (FIELDS.min().item(), FIELDS.max().item())
    np.testing.assert_allclose(painted(browser, name), (values - low) / (high - low), atol=0.0021)


def test_stepping_paints_each_realisation_in_the_same_colours():
    browser = opened()
    press(browser, "▶")
    assert_painted(browser, "realisation", FIELDS[1])
    press(browser, "◀")
    press(browser, "◀")
    assert browser.index == control(browser, "Realisation").value == 28
    assert "Realisation 128" in text(browser)
    assert_painted(browser, "realisation", FIELDS[28])


def test_a_step_sends_only_what_depends_on_the_index():
    browser = opened()
    with sent() as messages:
        browser.index = 5
    assert panel(browser, "realisation").view.raster in [widget for widget, *_ in messages]
    assert len(messages) <= 8


def test_playing_takes_a_step_for_each_beat_until_it_is_stopped():
    browser = opened(index=27)
    ticker = panel(browser, "realisation").ticker
    press(browser, "Play")
    for _ in range(3):
        beat(ticker)
    assert (browser.index, ticker.answered) == (1, 3)
    press(browser, "Stop")
    beat(ticker)  # it was on its way
    assert (browser.index, browser.playing, ticker.running) == (1, False, False)


def test_the_kriged_map_is_made_from_the_method_unless_one_is_given():
    kriging = gw.SimpleKriging(METHOD.model, WELLS.frame["porosity"].mean())
    assert_painted(opened(), "summary", kriging.estimate(WELLS, "porosity", GRID)["estimate"])
    given = gw.InverseDistance().estimate(WELLS, "porosity", GRID)
    assert_painted(opened(kriged=given.isel(y=slice(None, None, -1))), "summary", given["estimate"])
    assert "Hatched" in text(opened(kriged=given["estimate"] + 20))
    coarse = given["estimate"].coarsen(x=2).mean()
    assert "on another grid" in text(opened(kriged=coarse))


def test_summary_maps():
    browser, ordered = opened(summary="mean", cutoff=20), np.sort(FIELDS, axis=0)
    assert_painted(browser, "summary", FIELDS.mean("realisation"))
    browser.summary = "P10"
    assert_painted(browser, "summary", ordered[2])  # rank 3 of 29
    browser.convention = "reserves"
    assert_painted(browser, "summary", ordered[-3])
    assert "P10 (10 % above)" in text(panel(browser, "summary").box)
    browser.summary, spread = "std", FIELDS.std("realisation", ddof=1)
    assert_painted(browser, "summary", spread, (0, spread.max().item()))
    browser.summary, browser.cutoff = "probability", 23
    assert_painted(browser, "summary", (FIELDS > 23).mean("realisation"), (0, 1))


def test_thumbnails_open_realisations_and_follow_the_index():
    browser = opened()
    sheet = panel(browser, "thumbnails").sheet
    click_item(sheet, "7")
    assert (browser.index, sheet.picked, sheet.value.count("<img")) == (7, "7", 20)
    press(browser, "Next page")
    assert (browser.index, sheet.value.count("<img")) == (20, 9)


def test_dragging_the_cutoff_ranks_again_and_a_click_opens_a_realisation():
    browser = opened()
    drag(panel(browser, "histogram").handle, 22.5031, 3)
    areas, curve = (FIELDS.values > 22.5).sum(axis=(1, 2)) * 2000, panel(browser, "ranking").curve
    assert browser.cutoff == 22.5
    assert curve.points.x * 1000 == pytest.approx(np.sort(areas))
    click_dot(curve.points, 28)
    assert browser.index == areas.argmax()
    assert curve._current.x * 1000 == pytest.approx([areas.max()])


def test_the_convention_is_stated_and_swaps_p10_for_p90():
    browser = opened(rank_by="mean")
    low = np.argsort(FIELDS.values.mean(axis=(1, 2)))[2]
    press(browser, "P10")
    assert browser.index == low
    assert "P10 is the low case" in text(browser)
    browser.index, browser.convention = 0, "reserves"
    press(browser, "P90")
    assert browser.index == low
    assert "P90 (90 % above)" in text(panel(browser, "ranking").box)


@pytest.mark.parametrize("cutoff", [20, None])
def test_a_sum_of_percentages_is_pore_volume_per_metre(cutoff):
    ranking = opened(rank_by="sum", cutoff=cutoff).ranking
    pore = gw.volumes(
        0 * FIELDS[0].drop_vars("realisation").drop_attrs() + 1000,
        thickness=1,
        porosity=FIELDS,
        porosity_cutoff=cutoff,
    )["pore"]
    assert ranking.table["value"].sort_index().to_numpy() == pytest.approx(pore.values)


def test_a_click_on_the_map_shows_that_cells_histogram():
    browser = opened(index=4)
    click_map(panel(browser, "summary").view, 910, 590)
    cell, values = panel(browser, "cell"), FIELDS.sel(x=925, y=580).values
    assert (browser.point, browser.view) == ((925, 580), "section")
    assert cell.plot.bars.y[1::4].sum() == 29
    assert cell.own.x[0] == values[4]
    assert f"mean {values.mean():.4g} %" in text(cell.box)


def test_the_section_follows_its_ends_and_pinches_at_a_well():
    browser = opened(view="section", index=2)
    ends, section = panel(browser, "realisation").ends, panel(browser, "section")
    drag(ends, 120, 100, 0)
    drag(ends, 1430, 100, 1)
    assert browser.line == ((120, 100), (1430, 100))
    browser.line = (125, 100), (1425, 100)
    row = FIELDS.sel(y=100, x=slice(125, 1425, 2))
    assert section.own.y[::5] == pytest.approx(row[2].values)
    assert section.mean.y[::5] == pytest.approx(row.mean("realisation").values)
    low, high = np.split(section.band.y, 2)
    assert low[::5] == pytest.approx(np.sort(row, axis=0)[2])
    assert (low[0], high[-1]) == (12, 12)
    browser.line = (125, 100), (125, 100)
    assert "The line has no length" in text(browser)
    assert not len(section.own.x)


def test_the_checks_draw_the_librarys_curves():
    browser = opened(view="checks", index=3)
    histogram = gw.check_histogram(FIELDS, WELLS, "porosity", weights=np.ones(6))
    variogram = gw.check_variogram(FIELDS, METHOD, WELLS, "porosity")
    accuracy = gw.check_accuracy(METHOD, WELLS, "porosity")
    assert panel(browser, "distribution").data.x == pytest.approx(histogram["data"].values)
    assert panel(browser, "distribution").own.x == pytest.approx(
        histogram["realisations"][3].values
    )
    control(browser, "Direction").index = 1
    own = variogram["realisations"][3, 1].dropna("lag").values
    assert panel(browser, "variogram").own.y == pytest.approx(own)
    assert panel(browser, "accuracy").curve.y == pytest.approx(
        100 * accuracy.curve["inside"].values
    )


def test_cell_by_cell_steps_plays_and_finishes():
    small = METHOD.simulate(WELLS, "porosity", gw.Grid((100, 100), (250, 200), (6, 4)))
    browser = gw.RealisationBrowser(small, samples=WELLS, method=METHOD, panels=["walk"])
    walk = panel(browser, "walk")

    def seen():
        return (painted(browser, "walk") <= 1).sum(), len(walk.distribution.drawn.x) > 0

    assert "not one of the realisations shown" in text(browser)
    states = [seen()]
    for _ in range(3):
        press(browser, "Step")
        states.append(seen())
    assert states == [(6, False), (7, True), (7, False), (8, True)]
    system = run(browser.python())["system"]
    assert f"mean {system.estimate:.3g}".replace("-", "−") in text(browser)
    assert f"{system.weights[0]:.3f}" in text(browser)
    press(browser, "Play")
    beat(walk.ticker)
    assert browser.visited == 3
    press(browser, "Finish")
    assert (seen(), browser.walking, control(browser, "Step").disabled) == ((24, True), False, True)
    first = painted(browser, "walk")
    press(browser, "Another")
    press(browser, "Finish")
    assert (painted(browser, "walk") != first).any()


def test_the_example_repeats_in_python_and_resets():
    browser = gw.RealisationBrowser()
    opening = text(browser)
    browser.cutoff, browser.rank_by, browser.convention, browser.index = 10, "sum", "reserves", 31
    names = run(browser.python())
    assert names["ranking"].table.to_numpy() == pytest.approx(browser.ranking.table.to_numpy())
    assert_painted(browser, "summary", names["kriged"]["estimate"], browser._ensemble.limits)
    browser.view = "checks"
    assert f"goodness {run(browser.python())['accuracy'].goodness:.2f}" in text(browser)
    press(browser, "Reset")
    assert text(browser) == opening


def test_the_example_needs_no_compiler():
    code = "import sys, geostat_widgets as gw; b = gw.RealisationBrowser(); b.view = 'checks'; "
    code += "b.view = 'walk'; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("index", 29),
        ("index", -1),
        ("convention", "oil"),
        ("cutoff", float("nan")),
        ("category", "sand"),
        ("rank_by", "share"),
        ("summary", "likeliest"),
        ("view", "slices"),
        ("layer", 1),
        ("point", (1e6, 0)),
        ("line", [(0, 0)]),
        ("visited", 1.5),
    ],
)
def test_a_bad_value_is_refused(name, value):
    with pytest.raises(gw.InputError):
        opened(**{name: value})


def test_the_axes_take_the_names_of_the_wells_columns():
    table = WELLS.frame.rename(columns={"x": "Easting", "y": "Northing"})
    wells = gw.Samples(table, "Easting", "Northing", units={"Northing": "ft"})
    axes = panel(gw.RealisationBrowser(FIELDS, samples=wells), "realisation").view.axes
    assert (axes["x"].label, axes["y"].label) == ("Easting", "Northing (ft)")

"""A real mouse on the served apps and in JupyterLab."""

import os

import pytest
from playwright.sync_api import expect

import geostat_widgets as gw
from tests.browser import driving
from tests.browser.driving import centre, click, drag, handle


def field(page, label):
    return page.locator(".gw-fitter").get_by_label(label, exact=True)


def drag_the_range(page):
    """The error on screen is that of the model on screen."""
    score = page.locator(".gw-validation .gw-result")
    before = score.inner_text()
    drag(handle(page, "variogram", "sill, range"), -60, 25)
    expect(score).not_to_have_text(before)
    centre(handle(page, "variogram", "sill, range"))
    sill, size = (float(field(page, label).input_value()) for label in ("Sill", "Range"))
    assert 1000 < size < 3000
    assert sill < 70000
    model = gw.Spherical(sill, size, minor_range=2200, azimuth=45)
    rmse = gw.cross_validate(gw.OrdinaryKriging(model), gw.datasets.sandrovac(), "depth").rmse
    expect(score).to_have_text(f"RMSE {rmse:.4g} m")


def drag_a_well_onto_the_target(page):
    explorer = page.locator(".gw-explorer")
    expect(explorer.locator(".gw-weight")).to_have_text(["0.250"] * 4)
    target, well = (centre(handle(explorer, "map", label)) for label in ("target", "A:"))
    drag(handle(explorer, "map", "A:"), target[0] - well[0], target[1] - well[1])
    expect(explorer.locator(".gw-weight")).to_have_text(["1.000", "0.000", "0.000", "0.000"])
    expect(explorer.locator(".gw-result")).to_have_text("12 ± 0 %")


def test_the_fitter(visit):
    page = visit("app-variogram-fitter")
    image = page.locator(".gw-map image")
    before = image.get_attribute("href")
    drag_the_range(page)
    expect(image).not_to_have_attribute("href", before)

    drag(handle(page, "surface", "major"), 10, 70)
    expect(field(page, "Azimuth")).not_to_have_value("45")
    click(page.locator(".gw-variogram .object_grp[transform] path[d]:visible").nth(5))
    expect(page.locator(".gw-pairs .gw-lit")).to_contain_text("apart")
    click(image, 60, -50)
    expect(page.locator(".gw-weight")).to_have_count(18)
    weights = page.locator(".gw-weight").all_inner_texts()
    assert sum(float(text.replace("−", "-")) for text in weights) == pytest.approx(1, abs=0.01)


def test_the_explorer(visit):
    page = visit("app-kriging-explorer")
    page.locator('[data-pair="[0,3]"]').click()
    expect(page.locator(".gw-curve .gw-lit")).to_contain_text("A to D: 100 m, γ = 0.6875")
    drag_a_well_onto_the_target(page)

    page.get_by_role("button", name="adds a well").click()
    click(page.locator(".gw-map image"), 90, -70)
    expect(page.locator(".gw-weight")).to_have_count(5)
    page.get_by_role("button", name="removes a well").click()
    click(handle(page, "map", "B:"))
    expect(page.locator(".gw-weight")).to_have_count(4)


def test_the_correlator(visit):
    page, (wells, attributes, _) = visit("app-crossplot-correlator"), gw.datasets.seismic_field()
    score, frame = page.locator(".gw-verdict .gw-result"), wells.frame
    frame = frame.assign(s=gw.sample_grid(attributes["reflection strength"], wells))

    def shows(rows):
        r = gw.correlate(rows, "s", "porosity").r
        expect(score).to_have_text(f"r = {r:.2f}".replace("-", "−"))

    shows(frame)
    box = page.locator(".gw-crossplot .plotarea_background").bounding_box()
    page.mouse.move(box["x"] + 5, centre(handle(page, "crossplot", "B-14"))[1] - 15)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] - 5, box["y"] + box["height"] - 5, steps=8)
    page.mouse.up()
    shows(frame[frame["porosity"] > 7])
    click(handle(page, "map", "B-14"))
    shows(frame[(frame["porosity"] > 7) | (frame["well"] == "B-14")])
    drag(handle(page, "crossplot", "B-12"), 0, 300)
    expect(page.locator(".gw-verdict")).to_contain_text("A sandbox")
    page.locator('[data-key="3,2"]').click()
    expect(page.locator(".gw-crossplot")).to_contain_text("absolute amplitude")


def test_both_widgets_in_jupyterlab(page, tmp_path):
    port, own = driving.free_port(), {"JUPYTER_CONFIG_DIR": str(tmp_path / "config")}
    cells = ("import geostat_widgets as gw\ngw.VariogramFitter()", "gw.KrigingExplorer()")
    driving.write_notebook(tmp_path / "both.ipynb", *cells)
    command = [*driving.COMMAND, "lab", str(tmp_path), "--no-browser", f"--port={port}"]
    with driving.running(command, port, env=os.environ | own | {"JUPYTER_TOKEN": "t"}) as address:
        page.set_viewport_size({"width": 1600, "height": 1900})
        page.goto(f"{address}/lab/tree/both.ipynb?token=t")
        page.get_by_text("Python 3 | Idle").wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator('.lm-Menu [data-command="runmenu:run-all"]').click()
        page.locator(".gw-explorer .gw-weight").first.wait_for()
        driving.wait_for_plots(page)
        drag_the_range(page)
        drag_a_well_onto_the_target(page)
        page.goto("about:blank")
    assert (tmp_path / "06-inside-kriging.ipynb").exists()

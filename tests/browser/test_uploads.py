"""The three small apps take the reader's own wells."""

from playwright.sync_api import expect

import geostat_widgets as gw
from tests.browser.driving import drag, handle, wait_for_plots

WELLS = gw.datasets.seismic_field(n_wells=20).wells


def choose(page, label, path):
    page.locator(f'input[type="file"][aria-label="{label}"]').set_input_files(path)


def test_the_fitter_on_uploaded_wells(visit, tmp_path):
    WELLS.frame.to_csv(tmp_path / "wells.csv", index=False)
    page = visit("app-variogram-fitter")
    choose(page, "Upload your wells", tmp_path / "wells.csv")
    expect(page.locator(".gw-pairs .gw-title")).to_have_text("20 wells")
    expect(page.locator(".gw-pairs .dot_text", has_text="B-20")).to_be_visible()

    size = page.get_by_label("Range", exact=True)
    before = size.input_value()
    drag(handle(page, "variogram", "sill, range"), -40, 0)
    expect(size).not_to_have_value(before)
    page.get_by_role("button", name="Back to the example").click()
    expect(page.locator(".gw-pairs .gw-title")).to_have_text("18 wells")
    page.get_by_role("button", name="Back to your wells").click()
    expect(page.locator(".gw-pairs .gw-title")).to_have_text("20 wells")
    expect(size).not_to_have_value("3400")
    dragged = size.input_value()
    assert dragged != before

    page.wait_for_function("document.documentElement.dataset.saved === 'saved'")
    page.reload()
    wait_for_plots(page)
    expect(page.locator(".gw-pairs .gw-title")).to_have_text("20 wells")
    expect(size).to_have_value(dragged)

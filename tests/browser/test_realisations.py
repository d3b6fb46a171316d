"""A real mouse on the RealisationBrowser."""

from playwright.sync_api import expect

import geostat_widgets as gw
from tests.browser.driving import centre, click, drag, handle


def test_ranking_playing_and_cutting_a_section(visit):
    page = visit("app-realisation-browser")
    title, index = page.locator(".gw-realisation .gw-title"), page.get_by_label("Number")
    cutoff = page.locator(".gw-histogram").get_by_label("Cut-off")

    before = cutoff.input_value()
    drag(handle(page, "histogram", "cut-off"), 90, 0)
    expect(cutoff).not_to_have_value(before)
    centre(handle(page, "histogram", "cut-off"))
    ranking = gw.RealisationBrowser(cutoff=float(cutoff.input_value())).ranking
    click(page.locator(".gw-ranking .dot[d]").nth(-4))  # the last before P10, P50 and P90
    expect(title).to_have_text(f"Realisation {ranking.table.index[-1]}")

    index.fill("3")
    index.press("Enter")
    click(page.get_by_title("Realisation 12", exact=True))
    expect(page.locator(".gw-thumbnails [aria-current]")).to_have_text("12")

    page.get_by_role("button", name="Play").click()
    page.wait_for_function("document.querySelector('.gw-realisation input').value > 15")
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    stopped = title.inner_text()
    page.wait_for_timeout(1000)
    assert title.inner_text() == stopped

    click(page.locator(".gw-realisation image"), -60, 50)
    expect(page.locator(".gw-cell .gw-caption")).to_contain_text("above the cut-off")
    assert float(page.locator(".gw-cell").get_by_label("x", exact=True).input_value()) < 2000
    end = page.get_by_label("A y")
    drag(handle(page, "realisation", "A"), 0, -100)
    centre(handle(page, "summary", "A"))
    assert float(end.input_value()) > 1500

    page.get_by_role("button", name="Cell by cell").click()
    page.get_by_role("button", name="Step", exact=True).click()
    expect(page.locator(".gw-working")).to_contain_text("The cell now counts as data")
    expect(page.locator(".gw-error")).to_have_count(0)

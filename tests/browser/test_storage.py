"""Drafts, Forget, and a browser that will not keep anything."""

import pytest
from playwright.sync_api import expect

from tests.browser import driving

APP = "import geostat_widgets as gw\ngw.Workbench(step='simulate', n=2, spacing=200, exact=True)"
QUIZ = """
from geostat_widgets import course
import pathlib, time

def hold(change):
    while pathlib.Path("busy").exists():
        time.sleep(0.05)

quiz = course.Number("How many?", 1200, tolerance=0, unit="m")
quiz._entry.observe(hold, "value")
quiz
"""
REFUSED = """
for (const name of ["localStorage", "sessionStorage", "indexedDB"]) {
  const get = () => { throw new DOMException("No.", "SecurityError"); };
  Object.defineProperty(window, name, { get });
}
"""
SPACE = """
const put = IDBObjectStore.prototype.put;
IDBObjectStore.prototype.put = function (...all) {
  if (window.isFull) throw new DOMException("No room.", "QuotaExceededError");
  return put.apply(this, all);
};
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("pages")


@pytest.fixture(scope="module")
def pages(folder):
    driving.write_notebook(folder / "app.ipynb", APP)
    driving.write_notebook(folder / "quiz.ipynb", QUIZ)
    with driving.serving(folder) as served:
        yield f"{served}/voila/render"


@pytest.fixture
def context(browser):
    context, faults = browser.new_context(viewport={"width": 1366, "height": 768}), []
    context.set_default_timeout(90_000)
    context.on("weberror", lambda fault: faults.append(fault.error.message))
    yield context
    context.close()
    assert set(faults) <= {"[anywidget] Failed to initialize model."}


def opened(context, address):
    page = context.new_page()
    page.goto(address)
    return ready(page)


def ready(page):
    page.wait_for_selector("html[data-keeping]:not([data-resuming]) .gw")
    return page


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")


def saved(page):
    expect(page.locator("#gw-keeping")).to_contain_text("Saved in this browser")


def test_two_tabs_keep_two_drafts_until_all_is_forgotten(context, pages):
    first = opened(context, f"{pages}/app.ipynb")
    enter(first, "Seed", "11")
    saved(first)
    second = opened(context, f"{pages}/app.ipynb")
    expect(second.get_by_label("Earlier work")).to_contain_text("Šandrovac")
    enter(second, "Seed", "22")  # a new start, with the offer passed over
    saved(second)
    first.reload()
    expect(ready(first).get_by_label("Seed")).to_have_value("11")
    second.close()

    third = opened(context, f"{pages}/app.ipynb")
    expect(third.get_by_role("button", name="Resume")).to_have_count(2)
    third.get_by_role("button", name="Resume").last.click()  # the older of the two
    expect(third.get_by_label("Seed")).to_have_value("22")
    saved(third)
    fourth = opened(context, f"{pages}/app.ipynb")
    fourth.get_by_role("button", name="Resume").last.click()  # the first tab's
    saved(fourth)
    fourth.close()
    first.reload()
    expect(ready(first).get_by_label("Seed")).to_have_value("11")

    third.once("dialog", lambda dialog: dialog.accept())
    with first.expect_navigation(), third.expect_navigation():
        third.get_by_role("button", name="Forget my work").click()
    for page in (first, third):
        expect(ready(page).get_by_label("Seed")).to_have_value("1")
        expect(page.get_by_label("Earlier work")).to_have_count(0)
    stores = context.storage_state(indexed_db=True)["origins"][0]["indexedDB"][0]["stores"]
    assert [store["records"] for store in stores] == [[], []]


def test_full_storage_is_said_and_leaving_is_asked_about(context, pages, folder):
    context.add_init_script(SPACE)
    page = opened(context, f"{pages}/quiz.ipynb")
    (folder / "busy").touch()
    page.get_by_label("Your answer").click()
    enter(page, "Your answer", "5")
    expect(page.locator("#gw-keeping")).to_contain_text("Saving…")  # while the kernel works
    (folder / "busy").unlink()
    saved(page)

    page.evaluate("window.isFull = true")
    enter(page, "Your answer", "1,200")
    expect(page.get_by_role("alert")).to_contain_text("storage is full")
    with page.expect_event("dialog") as leaving:
        page.once("dialog", lambda dialog: dialog.dismiss())
        page.evaluate("setTimeout(() => location.reload())")
    assert leaving.value.type == "beforeunload"
    enter(page, "Your answer", "1300")  # the reader who stays still has a kernel
    expect(page.locator(".gw-verdict")).to_contain_text("too high")

    page.evaluate("window.isFull = false")
    page.get_by_role("button", name="Try again").click()
    saved(page)
    expect(page.get_by_role("alert")).to_have_count(0)
    page.reload()
    expect(ready(page).get_by_label("Your answer")).to_have_value("1300")


def test_work_that_storage_refuses_outlives_its_kernel(context, pages):
    context.add_init_script(REFUSED)
    page = opened(context, f"{pages}/app.ipynb")
    enter(page, "Seed", "33")
    expect(page.get_by_role("alert")).to_contain_text("cannot keep your work")
    page.evaluate(
        "fetch(`/voila/api/shutdown/${jupyterapp.widgetManager.kernel.id}`, {method: 'POST'})"
    )
    with context.expect_page() as new:
        page.get_by_role("button", name="Bring it back").click()
    expect(ready(new.value).get_by_label("Seed")).to_have_value("33")

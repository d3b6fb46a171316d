"""Readers who share a server: their data, and their kernels."""

import nbformat
import psutil
import pytest
from nbformat import v4
from playwright.sync_api import expect

from tests.browser import driving
from tests.browser.readers import WORKBENCH, Reader, check_privacy


def test_two_readers_see_only_their_own_wells(browser, address):
    readers = [Reader(browser, number, WORKBENCH) for number in range(2)]
    for reader in readers:
        reader.open(address)
    for reader in readers:
        reader.wait_for_figure()
        reader.upload()
    check_privacy(readers, address)

    for reader in readers:
        assert not reader.errors()
        reader.leave()


LESSON = [
    "# Lesson\n\n" + "Some prose.\n\n" * 60,
    """import os, pathlib, time
import ipywidgets as ipw
import geostat_widgets as gw

def wait_for(name):
    while not pathlib.Path(name).exists():
        time.sleep(0.05)

wait_for("first")
print("kernel", os.getpid())""",
    "gw.KrigingExplorer(panels=['map', 'estimate'])",
    "Then $z^*$." + "\n\nMore prose." * 60,
    "wait_for('second')\nbox = ipw.Output()\nwith box:\n    print('caught')\nbox",
    """button = ipw.Button(description="Press")
button.on_click(lambda _: setattr(button, "description", "Pressed"))
button""",
    "import pandas as pd\npd.DataFrame({'porosity': [12]})",
]


@pytest.fixture(scope="module")
def lessons(tmp_path_factory):
    """A lecturer's folder, and its server, which has room for one page."""
    folder = tmp_path_factory.mktemp("lessons")
    cells = [
        (v4.new_markdown_cell if "prose" in text else v4.new_code_cell)(text) for text in LESSON
    ]
    nbformat.write(v4.new_notebook(cells=cells), folder / "lesson #1.ipynb")
    nbformat.write(v4.new_notebook(cells=cells[3:4]), folder / "formulas.ipynb")
    with driving.course(folder, "--token=sesame", "--max-kernels=1") as served:
        yield folder, served


def test_a_lesson_from_the_token_to_leaving(page, lessons):
    folder, served = lessons
    page.goto(served)
    page.get_by_label("Token").fill("sesame")
    page.keyboard.press("Enter")
    page.locator("a[href='lesson%20%231.ipynb']").first.click()

    # The prose needs no cell to have run, and the first figure no later cell.
    expect(page.locator("h1")).to_contain_text("Lesson")
    expect(page.locator("mjx-container")).to_have_count(1)
    (folder / "first").touch()
    expect(page.locator(".gw-map .dot[d]").first).to_be_visible(timeout=90_000)
    expect(page.locator("html[data-running] .gw-awaited")).to_have_count(3)
    (folder / "second").touch()
    driving.wait_for_plots(page)
    expect(page.locator(".gw-awaited")).to_have_count(0)
    expect(page.locator("[cell-index='5']")).to_have_text("caught", use_inner_text=True)
    expect(page.locator("table.dataframe")).to_contain_text("porosity")
    kernel = psutil.Process(int(page.locator("pre", has_text="kernel").inner_text().split()[1]))

    # A reader who is asked before leaving, and stays, keeps the kernel.
    page.evaluate(
        "addEventListener('beforeunload', (event) => event.preventDefault(), {once: true})"
    )
    page.locator("h1").click()
    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    page.evaluate("location = 'formulas.ipynb'")
    page.get_by_role("button", name="Press").click()
    expect(page.get_by_role("button", name="Pressed")).to_be_visible()
    assert asked == ["beforeunload"]

    with page.expect_popup() as opened:
        page.evaluate("open(location.href)")
    other = opened.value
    other.wait_for_function("performance.getEntriesByType('navigation')[0]?.type === 'reload'")
    expect(other.locator("h1")).to_have_text("The server is full")  # though it has tried twice
    other.goto(f"{served}/voila/render/formulas.ipynb")
    expect(other.locator("mjx-container")).to_have_count(1)
    other.close()

    page.close()
    assert psutil.wait_procs([kernel], timeout=45)[1] == []  # sooner than it would be culled


def test_a_reader_who_scrolls_before_the_scripts_have_started_stays_there(page, address):
    held = []
    page.route("**/voila/labextensions/**", lambda route: held.append(route))
    page.goto(f"{address}/voila/render/06-inside-kriging.ipynb")
    heading = page.locator("h2", has_text="Known and unknown means")
    page.mouse.move(600, 400)
    page.mouse.wheel(0, heading.bounding_box()["y"] - 100)
    expect(heading).to_be_in_viewport()
    for route in held:
        route.continue_()
    page.unroute("**/voila/labextensions/**")
    driving.wait_for_plots(page)
    expect(heading).to_be_in_viewport()

"""From a mouse event to the repaint of its whole result, with 20 wells and a 100 x 100 map.

Run from the checkout: python -m tests.benchmarks.response [fitter] [explorer/well] ...

Each figure is a median, with the worst in brackets. "One event" is a click, a key or one move on
an idle widget. A drag moves at 60 Hz, and is timed from its last move: if events queued, the long
drag would settle later than the short one.
"""

import itertools
import statistics
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser import driving

EVENTS = 9
# Seconds. They differ, so that the last move comes at all stages of the update before it.
SHORT, LONG = [0.3 + 0.017 * k for k in range(5)], [3 + 0.027 * k for k in range(3)]
SWING = [abs(k) / 15 for k in range(-10, 10)]  # shares of a reach: each move is some pixels
QUIET = 150  # milliseconds of stillness that show a picture to have settled
WELLS = """
import numpy as np
import geostat_widgets as gw

x, y, *noise = np.random.default_rng(1).uniform(0, 1000, (6, 20))
x[:2] = y[:2] = 0, 1000  # a square field, for a square map
value = np.sin(x / 250) + np.cos(y / 200)
wells = gw.Samples({"x": x, "y": y, "value": value})
model = gw.Spherical(0.8, 600, minor_range=400, azimuth=30)
"""
ATTRIBUTES = """
grid = gw.Grid((0, 0), (10.2, 10.2), (100, 100))
maps = {
    f"attribute {k}": gw.OrdinaryKriging(model)
    .estimate(gw.Samples({"x": x, "y": y, "a": value + each / 400}), "a", at=grid)["estimate"]
    for k, each in enumerate(noise)
}
"""
FIELDS = """
method = gw.SpectralGaussian(gw.Nugget(0.1) + gw.Spherical(0.9, 400))
grid = gw.Grid((0, 0), (1020 / {0},) * 2, ({0},) * 2)
fields = method.simulate(wells, "value", grid, n=100, seed=1)
gw.RealisationBrowser(fields, samples=wells, method=method)
"""
NOTEBOOKS = {
    "fitter": "gw.VariogramFitter(wells, 'value', model)",
    "explorer": "gw.KrigingExplorer(wells, 'value', model, background='estimate')",
    "correlator": ATTRIBUTES + "gw.CrossplotCorrelator(wells, attributes=maps)",
    "browser": FIELDS.format(100),
    "browser-200x200": FIELDS.format(200),
}


def settled(page):
    return page.evaluate(f"readWatch({QUIET})")


def delay(page):
    reading = settled(page)
    assert reading["proved"], "The event had no result."
    return reading["delay"]


def summary(delays):
    return f"{statistics.median(delays):3.0f} ({max(delays):3.0f}) ms"


def presses(page, *actions):
    """The first turn of each is a warm-up."""
    delays = []
    for action in itertools.islice(itertools.cycle(actions), len(actions) + EVENTS):
        action()
        delays.append(delay(page))
    return f"one event {summary(delays[len(actions) :])}"


def clicks(page, *locators):
    places = [driving.centre(locator) for locator in locators]
    return presses(page, *(lambda place=place: page.mouse.click(*place) for place in places))


def drags(page, start, reach=(-45, 30)):
    """The pointer swings about `start`, and ends each drag with a jump that must have a result."""

    def move(share):
        page.mouse.move(start[0] + share * reach[0], start[1] + share * reach[1])

    def swing(seconds):
        began, shares = time.perf_counter(), itertools.cycle(SWING)
        while (elapsed := time.perf_counter() - began) < seconds:
            move(next(shares))
            time.sleep(max(began + elapsed + 1 / 60 - time.perf_counter(), 0))
        move(1)
        reading = settled(page)
        assert reading["proved"], "The drag had no result."
        return reading["delay"], reading["answers"] / (seconds + reading["delay"] / 1000)

    page.mouse.move(*start)
    page.mouse.down()
    move(0.5)
    settled(page)
    single = presses(page, lambda: move(1), lambda: move(0.2))
    short, _ = zip(*map(swing, SHORT), strict=True)
    long, rates = zip(*map(swing, LONG), strict=True)
    move(0)
    page.mouse.up()
    settled(page)
    rate = f"{statistics.median(rates):.0f} updates a second"
    return f"{single}, short drag {summary(short)}, long drag {summary(long)}, {rate}"


def handle(panel, label):
    return lambda page: drags(page, driving.centre(driving.handle(page, panel, label)))


def point(page):
    return page.locator(".gw-crossplot .object_grp", has_text="7").first.locator("path")


def sweep(page):
    x, y = driving.centre(page.locator(".gw-crossplot .plotarea_background"))
    return drags(page, (x - 170, y - 200), (340, 330))


def cells(page):
    return clicks(page, *(page.locator(f"[data-key='{row},0']") for row in (1, 2, 3)))


def step(page):
    return clicks(page, page.get_by_title("Next realisation"))


def arrow(page):
    page.locator(".gw-realisation [role=slider]").focus()
    return presses(page, lambda: page.keyboard.press("ArrowRight"))


# Each gesture, and the part of the page that proves that the kernel has answered it.
GESTURES = {
    "fitter/range": (handle("variogram", "range"), ".gw-map image"),
    "fitter/ellipse": (handle("surface", "major"), ".gw-map image"),
    "explorer/well": (handle("map", ":"), ".gw-map image"),
    "explorer/target": (handle("map", "target"), ".gw-working"),
    "correlator/brush": (sweep, ".gw-verdict"),
    "correlator/click": (lambda page: clicks(page, point(page)), ".gw-verdict"),
    "correlator/point": (lambda page: drags(page, driving.centre(point(page))), ".gw-verdict"),
    "correlator/matrix": (cells, ".gw-map image"),
    "browser/step": (step, ".gw-realisation image"),
    "browser/key": (arrow, ".gw-realisation image"),
    "browser/cut-off": (handle("histogram", "cut-off"), ".gw-ranking .gw-caption"),
    "browser-200x200/step": (step, ".gw-realisation image"),
}


@contextmanager
def served():
    with tempfile.TemporaryDirectory() as folder:
        for widget, cell in NOTEBOOKS.items():
            driving.write_notebook(Path(folder, f"{widget}.ipynb"), WELLS + cell)
        with driving.serving(folder) as address:
            yield address


def opened(browser, address, widget):
    page = browser.new_page(viewport={"width": 1366, "height": 900})
    page.add_init_script(path=Path(__file__).with_name("stopwatch.js"))
    page.goto(f"{address}/voila/render/{widget}.ipynb")
    driving.wait_for_plots(page)
    return page


def main(wanted):
    names = [name for name in GESTURES if not wanted or {name, name.split("/")[0]} & wanted]
    with sync_playwright() as playwright, served() as address:
        browser = driving.launch(playwright)
        for widget, group in itertools.groupby(names, lambda name: name.split("/")[0]):
            page = opened(browser, address, widget)
            for name in group:
                gesture, proof = GESTURES[name]
                page.evaluate("(proof) => startWatch(proof)", proof)
                print(f"{name:21}{gesture(page)}", flush=True)
            page.close()


if __name__ == "__main__":
    main(set(sys.argv[1:]))

"""A drag does not queue behind a slow kernel. Messages are counted, and nothing is timed."""

import re

import pytest

from tests.browser import driving

MOVES, PIXELS = 30, 2

# Each computation is logged, and then waits for the test to open the gate.
SLOW_FITTER = """
import time
from pathlib import Path

import geostat_widgets as gw

def compute_slowly(change):
    with open({log!r}, "a") as log:
        print(change.new.structures[-1].range, file=log)
    while not Path({gate!r}).exists():
        time.sleep(0.02)

fitter = gw.VariogramFitter()
fitter.observe(compute_slowly, "model")
fitter
"""
KINDS = {
    "move": r'"event": ?"drag"',
    "drop": r'"event": ?"drag_end"',
    "answer": r'"method": ?"update", ?"state": ?\{"answer"',
    "update": r'"method": ?"update"',
}


class Traffic:
    """The moves and the changes of state that pass between a page and its kernel, in order."""

    def __init__(self, page):
        self._page, self.kinds, self.places = page, [], []
        page.on("websocket", self._listen)

    def wait_until(self, condition):
        for _ in range(900):
            if condition():
                return
            self._page.wait_for_timeout(100)
        pytest.fail(f"Still waiting, after {self.kinds}")

    def _listen(self, socket):
        socket.on("framesent", self._record)
        socket.on("framereceived", self._record)

    def _record(self, frame):
        text = frame if isinstance(frame, str) else frame.decode(errors="replace")
        if kind := next((kind for kind in KINDS if re.search(KINDS[kind], text)), None):
            self.kinds.append(kind)
        if kind in ("move", "drop"):
            self.places.append(float(re.search(r'"point": ?\{"x": ?([\d.]+)', text)[1]))


def test_a_burst_of_moves_is_computed_only_at_its_first_and_last_place(page, tmp_path):
    log, gate, traffic = tmp_path / "log", tmp_path / "gate", Traffic(page)
    driving.write_notebook(
        tmp_path / "slow.ipynb", SLOW_FITTER.format(log=str(log), gate=str(gate))
    )
    with driving.serving(tmp_path) as address:
        page.goto(f"{address}/voila/render/slow.ipynb")
        driving.wait_for_plots(page)
        shown = page.get_by_label("Range", exact=True)
        x, y = driving.centre(driving.handle(page, "variogram", "sill, range"))
        page.mouse.move(x, y)
        page.mouse.down()
        traffic.kinds.clear()
        try:
            page.mouse.move(x + MOVES * PIXELS, y, steps=MOVES)
            page.evaluate("new Promise(requestAnimationFrame)")
        finally:
            gate.touch()
        traffic.wait_until(lambda: float(shown.input_value()) > 4000)  # with the dot still held
        page.mouse.up()
        traffic.wait_until(lambda: "drop" in traffic.kinds and traffic.kinds[-1] == "update")

        assert traffic.kinds[: traffic.kinds.index("drop")] == ["move", "answer"] * 2
        first, last, dropped = traffic.places
        assert first < 3600
        assert last == dropped
        computed = [float(size) for size in log.read_text().split()]
        assert computed == [round(first, -1), round(last, -1)]
        assert float(shown.input_value()) == computed[-1]
        page.goto("about:blank")

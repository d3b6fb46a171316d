"""A tab that is worked in the same way in Chromium and in Firefox. Elements are named by XPath.

Playwright drives only its own build of Firefox, so Debian's is driven through Mozilla's Marionette.
"""

import os
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from marionette_driver import By, errors
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette

from tests.browser import driving

SHOWN = """(path) => {
    const found = document.evaluate(path, document, null, XPathResult.ORDERED_NODE_SNAPSHOT_TYPE);
    const all = Array.from({ length: found.snapshotLength }, (_, k) => found.snapshotItem(k));
    return all.find((element) => element.getClientRects().length);
}"""


class Tab:
    def until(self, expression, patience=90):
        """The value of some JavaScript, once it is truthy. It may call `shown(path)`."""
        deadline = time.monotonic() + patience
        while not (value := self._try(f"((shown) => {expression})({SHOWN})")):
            assert time.monotonic() < deadline, f"Never true: {expression}"
            time.sleep(0.1)
        return value

    def see(self, path, patience=90):
        self.until(f"!!shown({path!r})", patience)

    def text(self, path):
        return self.until(f"((each) => each?.value ?? each?.innerText)(shown({path!r}))")

    def centre(self, path):
        """Scrolls to it, and waits until it holds still."""
        script = f"""((each) => {{
            each?.scrollIntoView({{ block: "center", behavior: "instant" }});
            const box = each?.getBoundingClientRect();
            return box && [box.x + box.width / 2, box.y + box.height / 2].map(Math.round);
        }})(shown({path!r}))"""
        place = None
        while place != (place := self.until(script)):
            time.sleep(0.3)
        return place

    def click(self, path):
        self.drag(path, 0, 0)

    def type(self, path, text):
        self.click(path)
        self.until("document.activeElement.select() || true")
        self.keys(text)


class ChromiumTab(Tab):
    def __init__(self, page):
        self.page = page

    def _try(self, expression):
        try:
            return self.page.evaluate(expression)
        except Exception as error:
            if "Execution context was destroyed" not in str(error):
                raise

    def go(self, address):
        self.page.goto(address, wait_until="commit")

    def keys(self, text):
        self.page.keyboard.type(f"{text}\n")

    def drag(self, path, right, down):
        mouse, (x, y) = self.page.mouse, self.centre(path)
        mouse.move(x, y)
        mouse.down()
        if right or down:
            mouse.move(x + right, y + down, steps=6)
        mouse.up()

    def upload(self, path, file):
        self.page.locator(f"xpath={path}").first.set_input_files(file)


class FirefoxTab(Tab):
    def __init__(self, client):
        self._client = client
        self._handle = client.open(type="window")["handle"]
        self.client.set_window_rect(width=1366, height=900)

    @property
    def client(self):
        self._client.switch_to_window(self._handle)
        return self._client

    def _try(self, expression):
        try:
            return self.client.execute_script(f"return {expression}", sandbox=None)
        except errors.JavascriptException as error:
            if "unloaded" not in str(error):
                raise

    def go(self, address):
        self.client.navigate(address)

    def keys(self, text):
        self.client.actions.sequence("key", "keys").send_keys(f"{text}{Keys.RETURN}").perform()

    def drag(self, path, right, down):
        x, y = self.centre(path)
        mouse = self.client.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        mouse.pointer_move(x, y).pointer_down()
        if right or down:
            mouse.pointer_move(x + right, y + down, duration=200)
        mouse.pointer_up().perform()

    def upload(self, path, file):
        self.client.find_element(By.XPATH, path).send_keys(str(file))


def find_firefox():
    names = [os.environ.get("FIREFOX"), "firefox-esr", "firefox"]
    return next(filter(None, map(shutil.which, filter(None, names))), None)


@contextmanager
def firefox():
    """Yields a Marionette client of a new profile."""
    port = driving.free_port()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        Path(profile, "user.js").write_text(f'user_pref("marionette.port", {port});')
        command = [
            find_firefox(),
            "--headless",
            "--marionette",
            "--no-remote",
            "--profile",
            profile,
        ]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        try:
            client = Marionette("127.0.0.1", port)
            client.start_session({"pageLoadStrategy": "eager"}, timeout=90)
            yield client
            client.delete_session()
        finally:
            process.terminate()
            process.wait(30)

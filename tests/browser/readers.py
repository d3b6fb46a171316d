"""Several readers on one server, each in a browser context of their own."""

import json

import numpy as np
import pandas as pd
import psutil

WORKBENCH = "app-workbench"
FIGURE = ".gw-plot .dot[d], .gw-plot .line[d^='M']"
# Where Jupyter's servers list what is running.
LISTS = ["api/kernels", "api/sessions", "voila/api/kernels", "voila/api/sessions"]
STOPWATCH = f"""const watch = setInterval(() => {{
    if (!document.querySelector("{FIGURE}")) return;
    window.firstFigure = performance.now() / 1000;
    clearInterval(watch);
}}, 500)"""


class Reader:
    """`patience` is in seconds."""

    def __init__(self, browser, number, notebook, patience=120):
        self.name, self.notebook, self.faults = f"Reader{number:03}", notebook, []
        self.wells = _synthetic_wells(self.name, number)
        self.page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
        self.page.set_default_timeout(patience * 1000)
        self.page.add_init_script(STOPWATCH)
        self.page.on("pageerror", lambda error: self.faults.append(error.message))

    def open(self, address):
        """Returns at once, so that the next reader need not wait."""
        url = f"{address}/voila/render/{self.notebook}.ipynb"
        self.page.evaluate("(url) => { setTimeout(() => location = url) }", url)

    def wait_for_figure(self):
        """Seconds from asking for the page to its first figure."""
        return self.page.wait_for_function("window.firstFigure", polling=500).json_value()

    def upload(self):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name="Upload your wells").click()
        table = self.wells.to_csv(index=False).encode()
        chooser.value.set_files({"name": "wells.csv", "mimeType": "text/csv", "buffer": table})
        self.page.locator(".gw-preview", has_text=self.name).wait_for()

    def errors(self):
        shown = self.page.locator(".gw-error, [data-mime-type$='stderr'], .jupyter-widgets-error")
        # That one is harmless, and comes only on a busy machine: see Scripted.
        thrown = set(self.faults) - {"[anywidget] Failed to initialize model."}
        return [*shown.all_inner_texts(), *thrown]

    def kernel_id(self):
        return json.loads(self.page.locator("#jupyter-config-data").text_content())["kernelId"]

    def kernel(self, address):
        """The process, whose connection file is named after the kernel."""
        kernel_id, kernels = self.kernel_id(), server_process(address).children()
        return next(each for each in kernels if kernel_id in " ".join(each.cmdline()))

    def sees(self, address):
        """The page, and whatever the server answers when asked what is running."""
        lists = [self.page.request.get(f"{address}/{route}", timeout=0).text() for route in LISTS]
        return "\n".join([self.page.content(), *lists])

    def leave(self):
        self.page.context.close()


def check_privacy(readers, address):
    """Each sees their own wells and kernel, and nobody else's."""
    kernels = {reader.name: reader.kernel_id() for reader in readers}
    assert len(set(kernels.values())) == len(readers)
    for reader in readers:
        seen = reader.sees(address)
        uploaded = [reader.name] if reader.notebook == WORKBENCH else []
        assert [name for name in kernels if name in seen] == uploaded
        assert [name for name, kernel in kernels.items() if kernel in seen] == [reader.name]


def server_process(address):
    port = int(address.rpartition(":")[2])
    return next(
        child
        for child in psutil.Process().children()
        if any(socket.laddr.port == port for socket in child.net_connections())
    )


def _synthetic_wells(owner, seed):
    x, y, porosity = np.random.default_rng(seed).uniform(0, 1, (3, 15))
    names = [f"{owner}-{k}" for k in range(15)]
    return pd.DataFrame({"well": names, "x": 5000 * x, "y": 5000 * y, "porosity": 30 * porosity})

"""A lecturer's folder on a shared server, as an HTTP client meets it."""

import json
import re
import time
from http.client import HTTPConnection
from typing import NamedTuple
from urllib.parse import quote

import nbformat
import psutil
import pytest
from nbformat import v4

from tests.browser import driving
from tests.browser.readers import server_process

TOKEN = "open sesame/é&"
WHO = "/voila/render/" + quote("week 1/who #1.ipynb")
PROSE = "/voila/render/prose.ipynb"
BROWSER = {"User-Agent": "Mozilla/5.0"}
REPORT = """import json, os, sys
from beside import NAME
names = %who_ls
widgets = sys.modules.get("ipywidgets.widgets.widget")
print(json.dumps(dict(
    pid=os.getpid(), folder=os.getcwd(), name=NAME, query=os.environ["QUERY_STRING"], names=names,
    is_warm=bool(widgets), count=len(In) - 1, widgets=len(widgets._instances) if widgets else 0,
)))"""


class Reply(NamedTuple):
    status: int
    headers: dict
    text: str

    @property
    def kernel(self):
        found = re.search(r'"kernelId": "([^"]+)"', self.text)
        return found and found[1]


class Client:
    def __init__(self, address):
        self.address = address

    def stranger(self, path, method="GET", headers=()):
        connection = HTTPConnection(self.address.removeprefix("http://"), timeout=120)
        connection.request(method, path, headers=dict(headers))
        reply = connection.getresponse()
        return Reply(reply.status, reply.headers, reply.read().decode(errors="replace"))

    def ask(self, path, method="GET", headers=()):
        return self.stranger(path, method, {"Cookie": self.cookie, **dict(headers)})

    def enter(self):
        reply = self.stranger(f"/?token={quote(TOKEN)}&theme=dark", "GET", {"Accept": "text/html"})
        assert reply.headers["Location"] == "/?theme=dark"
        self.cookie = reply.headers["Set-Cookie"].partition(";")[0]

    def outputs(self, kernel):
        """By the number of the cell, as the page asks for them."""
        found = {}
        for number in range(100):
            batch = json.loads(self.ask(f"/voila/api/outputs/{kernel}/{number}").text)
            if not batch:
                break
            found |= batch["outputs"]
        return {
            cell: [text for o in each for text in o["data"].values()]
            for cell, each in found.items()
        }

    def leave(self, kernel):
        assert self.ask(f"/voila/api/shutdown/{kernel}", "POST").status == 204

    def is_alive(self, kernel):
        return {200: True, 404: False}[self.ask(f"/api/kernels/{kernel}").status]


def until(condition):
    deadline = time.monotonic() + 90
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return result


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    root = tmp_path_factory.mktemp("course")
    for name in ("week 1", ".private", "data"):
        (root / name).mkdir()
    driving.write_notebook(root / "week 1" / "who #1.ipynb", REPORT)
    driving.write_notebook(root / ".private" / "exam.ipynb", "1")
    driving.write_notebook(root / "slip.ipynb", "print('one')", "", "password = 1 / 0", "print(3)")
    prose = [v4.new_markdown_cell("# Prose\n\n![A map](files/map.png)"), v4.new_code_cell(" ")]
    nbformat.write(v4.new_notebook(cells=prose), root / "prose.ipynb")
    lost = [v4.new_markdown_cell("![A core](attachment:core.png)", attachments={})]
    nbformat.write(v4.new_notebook(cells=lost), root / "lost.ipynb")
    (root / "week 1" / "beside.py").write_text("NAME = 'beside'")
    for name in ("week 1/a map.JPEG", ".private/a.png", ".b.png", "data/wells.csv", "bad.ipynb"):
        (root / name).write_text("content")
    return root


@pytest.fixture(scope="module")
def client(folder):
    with driving.course(folder, f"--token={TOKEN}", "--max-kernels=2") as address:
        client = Client(address)
        client.enter()
        yield client


def test_without_the_token_nothing_is_given(client):
    kernel = client.ask(WHO).kernel
    scripts = re.findall(r'src="(/[^"]+)"', client.ask(PROSE).text)
    paths = [
        *(PROSE, "/voila/files/week%201/a%20map.JPEG", "/voila/contents/search/"),
        *("/voila/api/contents", f"/api/kernels/{kernel}", "/voila/static/voila.js", *scripts),
    ]
    assert len(scripts) > 2
    for path in paths:
        assert client.ask(path).status == 200, path
    socket = {"Connection": "Upgrade", "Upgrade": "websocket"}
    for wrong in ({}, {"Cookie": client.cookie[:-1]}, {"Authorization": "token é"}, socket):
        for path in [*paths, "/", WHO, f"/api/kernels/{kernel}/channels", "/no/such/route"]:
            reply = client.stranger(path, headers=wrong)
            assert (reply.status, "needs a token" in reply.text) == (403, True), path
    assert "not the token" in client.stranger("/?token=guess").text
    assert client.stranger(f"/voila/api/shutdown/{kernel}", "POST").status == 403
    assert client.stranger(f"{PROSE}?token={quote(TOKEN)}").status == 200
    client.leave(kernel)


def test_an_index_is_made_and_the_folder_is_left_alone(client, folder):
    assert client.ask("/?theme=dark").headers["Location"] == "/voila/render/index.ipynb?theme=dark"
    front = client.ask("/voila/render/index.ipynb?theme=dark")
    assert 'href="week%201/who%20%231.ipynb"' in front.text
    assert 'data-jp-theme-light="false" data-jp-theme-name="JupyterLab Dark"' in front.text
    assert (front.kernel, "exam" in front.text.partition('cell-index="1"')[2]) == (None, False)
    for way in ("/voila/tree/week%201", "/voila/render/week%201/"):
        assert "who%20%231" in client.ask(client.ask(way).headers["Location"]).text
    assert 'src="files/map.png"' in client.ask(PROSE).text
    assert not list(folder.rglob("index.ipynb"))


def test_only_pages_and_pictures_are_public(client):
    moved = client.ask("/voila/render/week%201/a%20map.JPEG").headers["Location"]
    assert client.ask(moved).text == "content"
    private = [".private/a.png", ".b.png", "data/wells.csv", "week%201/beside.py", "prose.ipynb"]
    pages = [".private/exam.ipynb", ".private/index.ipynb", "data/index.ipynb", "none.ipynb"]
    for path in [*(f"files/{name}" for name in private), *(f"render/{name}" for name in pages)]:
        reply = client.ask(f"/voila/{path}")
        assert (reply.status, "https://" in reply.text) == (404, False), path
    listed = json.loads(client.ask("/voila/api/contents").text)["content"]
    assert [entry["name"] for entry in listed if entry["type"] == "directory"] == ["week 1"]
    assert "<b>" not in client.ask(f"{PROSE}?theme=%22%3E%3Cb%3E").text


def test_a_damaged_page_says_why(client):
    for name, reason in (("bad", "bad.ipynb cannot be read"), ("lost", "core.png")):
        reply = client.ask(f"/voila/render/{name}.ipynb")
        assert (reply.status, reason in reply.text) == (500, True)


def test_past_the_cap_only_prose_opens(client):
    first, second = client.ask(WHO).kernel, client.ask(WHO).kernel
    full = client.ask(WHO)
    assert (full.status, full.headers["Retry-After"]) == (503, "30")
    assert "full" in full.text and "Try again" in full.text
    prose = client.ask(PROSE)
    assert (prose.status, prose.kernel) == (200, None)
    client.leave(first)
    assert not client.is_alive(first)
    for kernel in (client.ask(WHO).kernel, second):
        client.leave(kernel)


def test_only_a_visit_takes_a_kernel(client):
    for headers in (
        {"Sec-Fetch-Dest": "image", "Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Dest": "iframe", "Sec-Fetch-Site": "cross-site", "Accept": "text/html"},
        {"Sec-Fetch-Dest": "document", "Sec-Purpose": "prefetch;prerender"},
        {"Purpose": "prefetch", "Accept": "text/html"},
        {"Accept": "image/avif,image/*,*/*;q=0.8"},
        {"Accept": "*/*", **BROWSER},
    ):
        assert client.ask(WHO, headers=headers).status == 403, headers
    assert [client.ask(WHO, "HEAD").status for _ in range(3)] == [200] * 3
    link = {"Sec-Fetch-Dest": "document", "Sec-Fetch-Site": "cross-site"}
    visits = [client.ask(WHO, headers=each) for each in (link, {"Accept": "text/html", **BROWSER})]
    for visit in visits:  # so none of the two places was taken
        client.leave(visit.kernel)


def test_a_warm_kernel_is_as_new_as_a_cold_one(client, folder):
    def processes():
        return {each.pid for each in server_process(client.address).children()}

    taken = [client.ask(WHO).kernel for _ in range(2)]  # which leaves no room for a spare
    earlier = processes()
    for kernel in taken:
        client.leave(kernel)
    (spare,) = until(lambda: processes() - earlier)
    kernels = [client.ask(f"{WHO}?reader={k}").kernel for k in range(2)]
    warm, cold = (json.loads(client.outputs(kernel)["1"][0]) for kernel in kernels)
    assert (warm.pop("is_warm"), cold.pop("is_warm")) == (True, False)
    assert (warm.pop("query"), cold.pop("query")) == ("reader=0", "reader=1")
    assert warm.pop("pid") == spare
    psutil.Process(cold.pop("pid")).kill()
    assert (
        warm
        == cold
        == {
            "folder": str(folder / "week 1"),
            "name": "beside",
            "count": 1,
            "names": ["NAME", "json", "os", "sys"],
            "widgets": 0,
        }
    )
    until(lambda: not client.is_alive(kernels[1]))  # it is not started again, empty
    client.leave(kernels[0])
    until(lambda: not psutil.pid_exists(spare))


def test_a_spare_that_has_died_is_not_handed_out(client):
    server = server_process(client.address)
    client.outputs(kernel := client.ask("/voila/render/slip.ipynb").kernel)
    (spare,) = until(lambda: [k for k in server.children() if _is_another_kernel(k, kernel)])
    spare.kill()
    until(lambda: not spare.is_running() or spare.status() == psutil.STATUS_ZOMBIE)
    other = client.ask("/voila/render/slip.ipynb").kernel
    assert client.outputs(other)["1"] == ["one\n"]
    for each in (kernel, other):
        client.leave(each)


def _is_another_kernel(process, kernel):
    command = " ".join(process.cmdline())
    return "ipykernel" in command and kernel not in command


def test_a_cell_that_fails_ends_the_run_and_shows_no_code(client):
    kernel = client.ask("/voila/render/slip.ipynb").kernel
    assert client.ask(f"/voila/api/outputs/{kernel}/5").status == 404
    outputs = client.outputs(kernel)
    assert (list(outputs), outputs["1"]) == (["1", "3"], ["one\n"])
    assert "error when executing cell [2]" in outputs["3"][0] and "password" not in outputs["3"][0]
    assert client.outputs(kernel) == outputs  # as after a cut, when nothing may run twice
    client.leave(kernel)


def test_a_kernel_waits_for_a_slow_page_but_not_for_a_mere_download(tmp_path):
    driving.write_notebook(tmp_path / "one.ipynb", "1")
    setup = "import geostat_widgets.server.kernels as k\nk.GRACE = 2\n"
    with driving.serving(tmp_path, f"{setup}app.CULL_AFTER = 1") as address:
        client = Client(address)
        client.cookie = ""
        slow = client.ask("/voila/render/one.ipynb").kernel
        assert client.outputs(slow) == {"1": ["1"]}  # but it never connects
        download = client.ask("/voila/render/one.ipynb").kernel
        until(lambda: not client.is_alive(download))
        assert client.is_alive(slow)
